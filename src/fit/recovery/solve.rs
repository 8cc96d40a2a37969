//! Fitting a few neighbouring pieces together, with their smooth joins tangent.
//!
//! Least squares comes first, as it averages the noise away. Tangency, and an open model's ends, are
//! further residuals with a weight so large that they hold exactly. Only where the result is still
//! too far from the source is it then pulled there, just enough.

use std::ops::Range;

use crate::fit::recovery::form::{Residual, tangency};
use crate::fit::recovery::model::Model;
use crate::fit::recovery::trace::Pull;
use crate::geometry::skyline::Skyline;

/// The weight of a residual that has to vanish.
const BINDING: f64 = 1e6;
/// This keeps the system regular where a number does nothing, or a short piece hardly decides it.
const DAMPING: f64 = 1e-4;
/// Gauss–Newton needs three or four steps from a fair start. After this many, the start was not fair.
const MOST_STEPS: usize = 8;
/// A step that takes less than this off the cost is the last.
const SETTLED: f64 = 1e-3;
/// How often the joins may move along the trace, or pulls be added, before the result stands.
const MOST_ROUNDS: usize = 5;
/// A pull outweighs the piece that it acts on by this factor.
const PULL_WEIGHT: f64 = 4.0;

/// The normal equations for three numbers of each piece in a window.
struct System {
    /// For each piece of the window, where the model stores it, and which of its numbers are fixed.
    slots: Vec<(usize, [bool; 3])>,
    matrix: Skyline,
    gradient: Vec<f64>,
}

impl System {
    /// The unknowns of a piece, each with its slope in a residual. Other pieces have none.
    fn terms(
        &self,
        slot: Option<usize>,
        residual: Residual,
    ) -> impl Iterator<Item = (usize, f64)> + use<> {
        let rank = self.slots.iter().position(|&(own, _)| Some(own) == slot);
        let is_fixed = rank.map_or([true; 3], |rank| self.slots[rank].1);
        let first = 3 * rank.unwrap_or(0);
        (0..3)
            .filter(move |&number| !is_fixed[number])
            .map(move |number| (first + number, residual.slopes[number]))
    }

    fn bind(&mut self, value: f64, terms: &[(usize, f64)]) {
        for &(row, slope) in terms {
            self.gradient[row] -= BINDING * slope * value;
            for &(column, other) in terms.iter().filter(|(column, _)| *column <= row) {
                self.matrix.add(row, column, BINDING * slope * other);
            }
        }
    }

    /// Adds the weighted residuals of the piece with a rank in the window.
    fn add_piece(&mut self, rank: usize, residuals: impl Iterator<Item = (Residual, f64)>) {
        let mut products = [[0.0; 3]; 3];
        let mut pulls = [0.0; 3];
        for (Residual { value, slopes }, weight) in residuals {
            for row in 0..3 {
                pulls[row] -= weight * slopes[row] * value;
                for column in 0..=row {
                    products[row][column] += weight * slopes[row] * slopes[column];
                }
            }
        }
        let is_fixed = self.slots[rank].1;
        for row in (0..3).filter(|&row| !is_fixed[row]) {
            self.gradient[3 * rank + row] += pulls[row];
            for column in (0..=row).filter(|&column| !is_fixed[column]) {
                self.matrix
                    .add(3 * rank + row, 3 * rank + column, products[row][column]);
            }
        }
    }
}

impl Model<'_> {
    /// Fits the pieces in a window while the others stay, and measures all that this can have changed.
    pub(super) fn settle(&mut self, window: Range<isize>) {
        let window = if self.brief.trace.is_ring {
            window.start..window.end.min(window.start + self.len())
        } else {
            window.start.max(0)..window.end.min(self.len())
        };
        let mut pulls: Vec<Vec<Pull>> = vec![Vec::new(); window.len()];
        for round in 0..MOST_ROUNDS {
            for _ in 0..MOST_STEPS {
                if self
                    .step(window.clone(), &pulls)
                    .is_none_or(|gain| gain < SETTLED)
                {
                    break;
                }
            }
            if self.follow_joins(window.clone()) && round == 0 {
                continue;
            }
            if !self.measure_window(window.clone(), &mut pulls) {
                break;
            }
        }
    }

    /// Measures a window and the piece on each side, and adds what pulls it needs. False if none.
    fn measure_window(&mut self, window: Range<isize>, pulls: &mut [Vec<Pull>]) -> bool {
        let mut is_pulled = false;
        for index in window.start - 1..=window.end {
            let Some(slot) = self.slot(index) else {
                continue;
            };
            let finding = self.measure(index);
            self.pieces[slot].cost = finding.cost;
            for (piece, at) in [
                (index, finding.piece_pull),
                (index, finding.join_pull),
                (index - 1, finding.join_pull),
            ] {
                if let Some(at) = at
                    && window.contains(&piece)
                {
                    let allowance = self.brief.trace.allowance(self.start(index));
                    let weight = PULL_WEIGHT * self.length(piece) / (allowance * allowance);
                    pulls[(piece - window.start) as usize].push(Pull { at, weight });
                    is_pulled = true;
                }
            }
        }
        is_pulled
    }

    /// One Gauss–Newton step. Returns what it should take off the cost.
    fn step(&mut self, window: Range<isize>, pulls: &[Vec<Pull>]) -> Option<f64> {
        let slots = window.clone().filter_map(|index| self.slot(index));
        let mut system = System {
            slots: slots
                .map(|slot| (slot, self.pieces[slot].is_fixed))
                .collect(),
            matrix: Skyline::default(),
            gradient: vec![0.0; 3 * window.len()],
        };
        system
            .matrix
            .reset(std::iter::repeat_n(0, system.gradient.len()));
        for row in 0..system.gradient.len() {
            system.matrix.add(row, row, DAMPING);
        }
        for (rank, index) in window.clone().enumerate() {
            let Some(form) = self.form(index) else {
                continue;
            };
            let along = (self.start(index)..self.start(index + 1))
                .flat_map(|edge| self.brief.trace.pulls(edge));
            let all = along.chain(pulls[rank].iter().copied());
            system.add_piece(rank, all.map(|pull| (form.distance(pull.at), pull.weight)));
        }
        let is_whole_ring = self.brief.trace.is_ring && window.len() == self.pieces.len();
        for join in window.start..window.end + isize::from(!is_whole_ring) {
            self.bind_join(join, &mut system);
        }

        let gain = system.matrix.solve(&mut system.gradient)?;
        for (&(slot, _), by) in system.slots.iter().zip(system.gradient.chunks_exact(3)) {
            let piece = &mut self.pieces[slot];
            piece.form = piece.form.map(|form| form.moved([by[0], by[1], by[2]]));
        }
        Some(gain)
    }

    fn bind_join(&self, join: isize, system: &mut System) {
        if let Some(end) = self.end_at(join) {
            let index = join - end as isize;
            let Some(form) = self.form(index) else { return };
            let at = self.brief.ends[end];
            let heading = self.brief.cones[end].map(|cone| form.misalignment(at, cone.axis));
            for residual in std::iter::once(form.distance(at)).chain(heading) {
                let terms: Vec<_> = system.terms(self.slot(index), residual).collect();
                system.bind(residual.value, &terms);
            }
        } else if self.piece(join).is_some_and(|piece| piece.is_smooth)
            && let Some([before, after]) = self
                .form(join - 1)
                .zip(self.form(join))
                .and_then(|(a, b)| tangency(a, b))
        {
            let terms: Vec<_> = system
                .terms(self.slot(join - 1), before)
                .chain(system.terms(self.slot(join), after))
                .collect();
            system.bind(before.value, &terms);
        }
    }

    /// Moves each join's vertex to where its forms now meet. False if none has moved.
    fn follow_joins(&mut self, window: Range<isize>) -> bool {
        let mut has_moved = false;
        for join in window.start..=window.end {
            let is_between_forms = self.form(join - 1).is_some() && self.form(join).is_some();
            if is_between_forms
                && let Some(at) = self.join(join)
                && let Some(slot) = self.slot(join)
            {
                let old = self.start(join);
                let new = self.brief.trace.walk_towards(
                    at,
                    old,
                    [self.start(join - 1) + 1, self.start(join + 1) - 1],
                );
                self.pieces[slot].start += new - old;
                has_moved |= new != old;
            }
        }
        has_moved
    }
}
