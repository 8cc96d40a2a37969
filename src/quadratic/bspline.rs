//! A row of control points between two fixed ends, fitted to samples by their normal error.
//!
//! Each control point has one quadratic piece, which runs from midway to the control point before it to
//! midway to the one after. The first and last pieces reach the ends instead. A point of piece i is
//! therefore a blend of three control points:
//!
//! ```text
//! (1 − t)²/2 · Cᵢ₋₁  +  ((1 − t)²/2 + 2t(1 − t) + t²/2) · Cᵢ  +  t²/2 · Cᵢ₊₁
//! ```
//!
//! Sliding along the curve changes no distance to first order, so a sample's error is its offset along
//! the normal at its foot. That is linear in the three control points, and the least-squares step solves
//! a banded system. Reweighting the samples by their errors then leans towards the least worst error.

use kurbo::{Point, Vec2};

use crate::geometry::skyline::Skyline;
use crate::quadratic::rail::{Rails, mounted};
use crate::quadratic::spline::piece;

/// Keeps a step short in the directions that the samples do not decide, as a share of a sample's weight.
const DAMPING: f64 = 3e-4;
/// Added to a squared speed, so that a piece that stands still divides by no zero.
const LEAST_SPEED: f64 = 1e-12;
/// A foot moves by at most this many pieces at a time, as Newton's step is good only nearby.
const LONGEST_SLIDE: f64 = 0.5;
/// The worst error is no less than the mean, so a fit is given up once the mean that a step predicts is
/// over this share of the limit. The first step's linear model is rough, and gets the benefit of the doubt.
const HOPELESS_AT_FIRST: f64 = 1.1;
const HOPELESS: f64 = 0.97;
/// Reweighting counts every error as at least this share of the limit.
const LEAST_ERROR: f64 = 0.05;
/// No weight falls below this share of the mean, so that no sample is forgotten.
const LEAST_WEIGHT: f64 = 0.02;

/// A point of the source, and where it stands to the curve.
#[derive(Clone, Copy, Debug)]
pub(super) struct SplineProbe {
    at: Point,
    /// The index of the piece that its foot is on.
    pub(super) piece: usize,
    /// The foot's parameter on that piece.
    t: f64,
    weight: f64,
    pub(super) normal: Vec2,
    /// The curve's offset from the point, along the normal.
    pub(super) residual: f64,
    /// How much the control points before, of and after the piece move the foot.
    pub(super) shares: [f64; 3],
}

impl SplineProbe {
    /// A probe whose foot is `place` pieces along the curve.
    pub(super) fn new(at: Point, place: f64) -> Self {
        let piece = place as usize;
        Self {
            at,
            piece,
            t: place - piece as f64,
            weight: 1.0,
            normal: Vec2::ZERO,
            residual: 0.0,
            shares: [0.0; 3],
        }
    }

    /// The curve's offset from the point at the foot, and its velocity there.
    #[inline]
    fn offset_and_velocity(&self, pieces: &[[Vec2; 3]]) -> (Vec2, Vec2) {
        let [a, b, c] = pieces[self.piece];
        let t = self.t;
        (a + (b + c * t) * t - self.at.to_vec2(), b + c * (2.0 * t))
    }

    /// Takes one Newton step towards the foot, on pieces that are given in powers of their parameter.
    #[inline]
    fn slide(&mut self, pieces: &[[Vec2; 3]]) {
        self.piece = self.piece.min(pieces.len() - 1);
        let (offset, velocity) = self.offset_and_velocity(pieces);
        let slide = offset.dot(velocity) / (velocity.hypot2() + LEAST_SPEED);
        let mut t = self.t - slide.clamp(-LONGEST_SLIDE, LONGEST_SLIDE);
        if t < 0.0 && self.piece > 0 {
            self.piece -= 1;
            t += 1.0;
        } else if t >= 1.0 && self.piece + 1 < pieces.len() {
            self.piece += 1;
            t -= 1.0;
        }
        self.t = t.clamp(0.0, 1.0);
    }

    /// Measures the error at the foot.
    #[inline]
    fn measure(&mut self, pieces: &[[Vec2; 3]]) {
        let last = pieces.len() - 1;
        let t = self.t;
        let (offset, velocity) = self.offset_and_velocity(pieces);
        self.normal = velocity.turn_90() * (velocity.hypot2() + LEAST_SPEED).sqrt().recip();
        self.residual = self.normal.dot(offset);
        // The ends are fixed, so their shares move nothing.
        let before = if self.piece > 0 {
            0.5 * (1.0 - t) * (1.0 - t)
        } else {
            0.0
        };
        let after = if self.piece < last { 0.5 * t * t } else { 0.0 };
        self.shares = [before, before + 2.0 * t * (1.0 - t) + after, after];
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct BSpline {
    pub(super) ends: [Point; 2],
    pub(super) controls: Vec<Point>,
    /// One entry for each control point.
    pub(super) rails: Vec<Rails>,
    /// In order along the curve.
    pub(super) probes: Vec<SplineProbe>,
}

/// Buffers that are kept between fits.
#[derive(Debug, Default)]
pub(super) struct Buffers {
    matrix: Skyline,
    step: Vec<f64>,
    /// For each control point, the directions that it can move in. An unused one is zero.
    freedoms: Vec<[Vec2; 2]>,
    /// Each piece in powers of its parameter.
    powers: Vec<[Vec2; 3]>,
}

impl BSpline {
    /// Puts the control points on their rails. False if one has two rails that do not meet ahead of both.
    pub(super) fn mount(&mut self) -> bool {
        for (control, rails) in self.controls.iter_mut().zip(&self.rails) {
            match mounted(rails, *control) {
                Some(place) => *control = place,
                None => return false,
            }
        }
        true
    }

    /// The largest error at the last projection.
    pub(super) fn worst(&self) -> f64 {
        self.probes
            .iter()
            .map(|probe| probe.residual.abs())
            .fold(0.0, f64::max)
    }

    /// Moves each foot towards its probe, and returns the largest error.
    fn project(&mut self, buffers: &mut Buffers) -> f64 {
        buffers.powers.clear();
        for index in 0..self.controls.len() {
            let quad = piece(self.ends, &self.controls, index);
            let leg = quad.p1 - quad.p0;
            buffers
                .powers
                .push([quad.p0.to_vec2(), leg * 2.0, (quad.p2 - quad.p1) - leg]);
        }
        // Each loop waits on a division. Apart, they are short enough for several probes to overlap.
        for probe in &mut self.probes {
            probe.slide(&buffers.powers);
        }
        for probe in &mut self.probes {
            probe.measure(&buffers.powers);
        }
        self.worst()
    }

    /// Optimises towards the least worst error, until that is under `goal` or cannot come under `limit`.
    pub(super) fn optimise(
        &mut self,
        buffers: &mut Buffers,
        goal: f64,
        limit: f64,
        steps: usize,
    ) -> f64 {
        let mut worst = self.project(buffers);
        buffers.freedoms.clear();
        buffers.freedoms.extend(self.rails.iter().map(freedoms));
        if buffers
            .freedoms
            .iter()
            .all(|freedoms| freedoms[0] == Vec2::ZERO)
        {
            return worst;
        }
        for step in 0..steps {
            if worst <= goal {
                break;
            }
            if step > 0 {
                self.reweight(limit);
            }
            let Some(predicted) = self.solve_step(buffers) else {
                break;
            };
            let hopeless = if step == 0 {
                HOPELESS_AT_FIRST
            } else {
                HOPELESS
            };
            if predicted > limit * hopeless {
                return worst.max(predicted);
            }
            for (index, control) in self.controls.iter_mut().enumerate() {
                let [first, second] = buffers.freedoms[index];
                *control += first * buffers.step[2 * index] + second * buffers.step[2 * index + 1];
            }
            self.mount();
            worst = self.project(buffers);
        }
        worst
    }

    /// Lawson's rule: each weight is multiplied by its error, and all are scaled to a mean of one.
    fn reweight(&mut self, limit: f64) {
        let mut total = 0.0;
        for probe in &mut self.probes {
            probe.weight *= probe.residual.abs() + LEAST_ERROR * limit;
            total += probe.weight;
        }
        let scale = self.probes.len() as f64 / total;
        for probe in &mut self.probes {
            probe.weight = probe.weight * scale + LEAST_WEIGHT;
        }
    }

    /// Solves for a Gauss–Newton step, and returns the root mean square error that it should leave.
    fn solve_step(&self, buffers: &mut Buffers) -> Option<f64> {
        let Buffers {
            matrix,
            step,
            freedoms,
            ..
        } = buffers;
        let count = self.controls.len();
        // A control point has two unknowns, and shares probes with the two control points before it.
        matrix.reset((0..2 * count).map(|row| 2 * (row / 2).saturating_sub(2)));
        step.clear();
        step.resize(2 * count, 0.0);
        for group in self.probes.chunk_by(|a, b| a.piece == b.piece) {
            let piece = group[0].piece;
            let near = [piece.saturating_sub(1), piece, (piece + 1).min(count - 1)];
            let block = NormalBlock::of(group, near.map(|control| freedoms[control]));
            // The first piece has no control point before it, and the last none after.
            let first = if piece > 0 { 0 } else { 2 };
            let end = if piece + 1 < count { 6 } else { 4 };
            for i in first..end {
                let row = 2 * piece + i - 2;
                step[row] += block.pull[i];
                for j in first..=i {
                    matrix.add(row, 2 * piece + j - 2, block.products[i][j]);
                }
            }
        }
        for row in 0..2 * count {
            matrix.add(row, row, DAMPING);
        }
        let gain = matrix.solve(step)?;
        let mut cost = 0.0;
        let mut weight = 0.0;
        for probe in &self.probes {
            cost += probe.weight * probe.residual * probe.residual;
            weight += probe.weight;
        }
        Some(((cost - gain).max(0.0) / weight).sqrt())
    }
}

fn freedoms(rails: &Rails) -> [Vec2; 2] {
    match rails {
        [None, None] => [Vec2::new(1.0, 0.0), Vec2::new(0.0, 1.0)],
        [Some(rail), None] | [None, Some(rail)] => [rail.direction, Vec2::ZERO],
        [Some(_), Some(_)] => [Vec2::ZERO; 2],
    }
}

/// One piece's part of the normal equations, in the six unknowns of its three control points.
#[derive(Default)]
struct NormalBlock {
    /// The lower triangle of JᵀWJ, in pairs of columns, which is what a vector register holds.
    products: [[f64; 6]; 6],
    /// −JᵀWr.
    pull: [f64; 6],
}

impl NormalBlock {
    fn of(probes: &[SplineProbe], freedoms: [[Vec2; 2]; 3]) -> Self {
        let directions = freedoms.as_flattened();
        let mut block = Self::default();
        for probe in probes {
            let row: [f64; 6] =
                std::array::from_fn(|i| probe.shares[i / 2] * directions[i].dot(probe.normal));
            for i in 0..6 {
                let weighted = row[i] * probe.weight;
                block.pull[i] -= weighted * probe.residual;
                for pair in 0..i / 2 + 1 {
                    block.products[i][2 * pair] += weighted * row[2 * pair];
                    block.products[i][2 * pair + 1] += weighted * row[2 * pair + 1];
                }
            }
        }
        block
    }
}

#[cfg(test)]
mod tests {
    use kurbo::ParamCurve;

    use super::*;

    #[test]
    fn a_disturbed_spline_returns_to_the_one_that_was_sampled() {
        let ends = [Point::new(0.0, 0.0), Point::new(300.0, 0.0)];
        let drawn = [(20.0, 120.0), (160.0, 190.0), (290.0, 90.0)].map(Point::from);
        let probe = |index: usize| {
            let place = (index as f64 + 0.5) / 8.0;
            let on_piece = piece(ends, &drawn, place as usize).eval(place.fract());
            SplineProbe::new(on_piece, place)
        };
        let mut fit = BSpline {
            ends,
            controls: drawn
                .iter()
                .map(|&control| control + Vec2::new(3.0, -4.0))
                .collect(),
            rails: vec![[None; 2]; 3],
            probes: (0..24).map(probe).collect(),
        };
        let mut buffers = Buffers::default();
        assert!(fit.project(&mut buffers) > 3.0);
        assert!(fit.optimise(&mut buffers, 0.01, 1.0, 10) <= 0.01);
    }
}
