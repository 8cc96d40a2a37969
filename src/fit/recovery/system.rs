//! The normal equations for three numbers of each piece in a window.

use crate::fit::recovery::form::Residual;
use crate::fit::recovery::moments::Equations;
use crate::geometry::skyline::Skyline;

/// The weight of a residual that has to vanish.
const BINDING: f64 = 1e6;
/// This keeps the system regular where a short piece hardly decides a number.
const DAMPING: f64 = 1e-4;

/// Pieces are known by their rank in the window.
#[derive(Default)]
pub(super) struct System {
    /// For each number of each piece, its unknown, unless it stays as it is.
    unknowns: Vec<[Option<usize>; 3]>,
    /// For each unknown, the first that it shares an equation with.
    first: Vec<usize>,
    matrix: Skyline,
    /// The way downhill, which solving turns into the step.
    gradient: Vec<f64>,
}

impl System {
    /// Numbers the unknowns, given which numbers of each piece are free. If `is_ring`, the last piece
    /// meets the first.
    pub(super) fn number(
        &mut self,
        are_free: impl ExactSizeIterator<Item = [bool; 3]>,
        is_ring: bool,
    ) {
        self.unknowns.clear();
        self.first.clear();
        let count = are_free.len();
        let mut previous = 0;
        for (rank, is_free) in are_free.enumerate() {
            let first = if is_ring && rank + 1 == count {
                0
            } else {
                previous
            };
            previous = self.first.len();
            let mut unknowns = [None; 3];
            for number in (0..3).filter(|&number| is_free[number]) {
                unknowns[number] = Some(self.first.len());
                self.first.push(first);
            }
            self.unknowns.push(unknowns);
        }
    }

    /// Takes out all equations.
    pub(super) fn clear(&mut self) {
        self.matrix.reset(self.first.iter().copied());
        self.gradient.clear();
        self.gradient.resize(self.first.len(), 0.0);
        for row in 0..self.first.len() {
            self.matrix.add(row, row, DAMPING);
        }
    }

    pub(super) fn add(&mut self, rank: usize, equations: &Equations) {
        let unknowns = self.unknowns[rank];
        for (number, row) in unknowns.into_iter().enumerate() {
            let Some(row) = row else { continue };
            self.gradient[row] += equations.downhill[number];
            for (other, column) in unknowns[..=number].iter().enumerate() {
                if let Some(column) = *column {
                    self.matrix
                        .add(row, column, equations.products[number][other]);
                }
            }
        }
    }

    /// Makes a residual vanish. It is given for each of its pieces, with a rank if that is in the window.
    pub(super) fn bind(&mut self, sides: &[(Option<usize>, Residual)]) {
        let mut terms = [(0, 0.0); 6];
        let mut count = 0;
        for &(rank, residual) in sides {
            let unknowns = rank.map_or([None; 3], |rank| self.unknowns[rank]);
            for (unknown, slope) in unknowns.into_iter().zip(residual.slopes) {
                if let Some(unknown) = unknown {
                    terms[count] = (unknown, slope);
                    count += 1;
                }
            }
        }
        for &(row, slope) in &terms[..count] {
            self.gradient[row] -= BINDING * slope * sides[0].1.value;
            for &(column, other) in &terms[..count] {
                if column <= row {
                    self.matrix.add(row, column, BINDING * slope * other);
                }
            }
        }
    }

    /// Finds the step, and returns what it should take off the cost.
    pub(super) fn solve(&mut self) -> Option<f64> {
        self.matrix.solve(&mut self.gradient)
    }

    /// The change to each number of a piece, once the system is solved.
    pub(super) fn step(&self, rank: usize) -> [f64; 3] {
        self.unknowns[rank].map(|unknown| unknown.map_or(0.0, |unknown| self.gradient[unknown]))
    }
}
