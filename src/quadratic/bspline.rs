//! A row of control points between two fixed ends, fitted to samples by their normal error.

use kurbo::{Point, Vec2};

use crate::geometry::skyline::Skyline;
use crate::quadratic::spline::piece;

/// A line that a control point has to stay on, to keep a tangent.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Rail {
    pub(super) origin: Point,
    /// Away from the origin, on the control point's side.
    pub(super) direction: Vec2,
    /// How far from the rail rounding may take the point, as the tangent of an angle.
    pub(super) play: f64,
}

/// A control point has a rail for the curve's end before it, the end after it, both or neither.
pub(super) type Rails = [Option<Rail>; 2];

#[derive(Clone, Copy, Debug)]
pub(super) struct Sample {
    pub(super) at: Point,
    /// The index of the piece that its foot is on, and the parameter there.
    pub(super) piece: usize,
    pub(super) t: f64,
    pub(super) weight: f64,
    pub(super) normal: Vec2,
    /// The curve's offset from the sample, along the normal.
    pub(super) residual: f64,
    /// How much the control points before, of and after the piece move the foot.
    pub(super) shares: [f64; 3],
}

impl Sample {
    /// A sample whose foot is `place` pieces along the curve.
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
}

#[derive(Clone, Debug, Default)]
pub(super) struct BSpline {
    pub(super) ends: [Point; 2],
    pub(super) controls: Vec<Point>,
    pub(super) rails: Vec<Rails>,
    pub(super) samples: Vec<Sample>,
}

/// Buffers that are kept between fits.
#[derive(Debug, Default)]
pub(super) struct Workspace {
    matrix: Skyline,
    step: Vec<f64>,
    /// For each control point, the directions that it can move in. An unused one is zero.
    axes: Vec<[Vec2; 2]>,
    /// Each piece in powers of its parameter.
    powers: Vec<[Vec2; 3]>,
}

/// Keeps a step short in the directions that the samples do not decide, as a share of a sample's weight.
const DAMPING: f64 = 3e-4;
/// A control point stays at least this many steps of the grid along its rail.
const SHORTEST_HANDLE: f64 = 1.0;

impl BSpline {
    /// Puts the control points on their rails. False if one has two rails that do not meet ahead of both.
    pub(super) fn mount(&mut self) -> bool {
        self.controls
            .iter_mut()
            .zip(&self.rails)
            .all(|(control, rails)| match *rails {
                [None, None] => true,
                [Some(rail), None] | [None, Some(rail)] => {
                    *control = rail.origin
                        + rail.direction
                            * (*control - rail.origin)
                                .dot(rail.direction)
                                .max(SHORTEST_HANDLE);
                    true
                }
                [Some(first), Some(second)] => {
                    let (sine, gap) = (
                        first.direction.cross(second.direction),
                        second.origin - first.origin,
                    );
                    let (out, back) = (
                        gap.cross(second.direction) / sine,
                        gap.cross(first.direction) / sine,
                    );
                    *control = first.origin + first.direction * out;
                    out > 0.0 && back > 0.0 && control.is_finite()
                }
            })
    }

    /// Moves each foot towards its sample, and returns the largest error.
    pub(super) fn project(&mut self, work: &mut Workspace) -> f64 {
        let last = self.controls.len() - 1;
        work.powers.clear();
        work.powers.extend((0..=last).map(|i| {
            let quad = piece(self.ends, &self.controls, i);
            [
                quad.p0.to_vec2(),
                (quad.p1 - quad.p0) * 2.0,
                (quad.p2 - quad.p1) - (quad.p1 - quad.p0),
            ]
        }));
        let mut worst: f64 = 0.0;
        for sample in &mut self.samples {
            let offset_and_velocity = |piece: usize, t: f64| {
                let [a, b, c] = work.powers[piece];
                (a + (b + c * t) * t - sample.at.to_vec2(), b + c * (2.0 * t))
            };
            let (offset, velocity) = offset_and_velocity(sample.piece.min(last), sample.t);
            let place = sample.piece as f64 + sample.t
                - (offset.dot(velocity) / (velocity.hypot2() + 1e-12)).clamp(-0.5, 0.5);
            let piece = (place as usize).min(last);
            let t = (place - piece as f64).clamp(0.0, 1.0);
            let (offset, velocity) = offset_and_velocity(piece, t);
            let normal = velocity.turn_90() * (velocity.hypot2() + 1e-12).sqrt().recip();
            let before = if piece > 0 {
                0.5 * (1.0 - t) * (1.0 - t)
            } else {
                0.0
            };
            let after = if piece < last { 0.5 * t * t } else { 0.0 };
            (sample.piece, sample.t, sample.normal, sample.residual) =
                (piece, t, normal, normal.dot(offset));
            sample.shares = [before, before + 2.0 * t * (1.0 - t) + after, after];
            worst = worst.max(sample.residual.abs());
        }
        worst
    }

    /// Optimises towards the least worst error, until that is under `goal` or cannot come under `limit`.
    pub(super) fn optimise(
        &mut self,
        work: &mut Workspace,
        goal: f64,
        limit: f64,
        steps: usize,
    ) -> f64 {
        let mut worst = self.project(work);
        work.axes.clear();
        work.axes
            .extend(self.rails.iter().map(|rails| match *rails {
                [None, None] => [Vec2::new(1.0, 0.0), Vec2::new(0.0, 1.0)],
                [Some(rail), None] | [None, Some(rail)] => [rail.direction, Vec2::ZERO],
                [Some(_), Some(_)] => [Vec2::ZERO; 2],
            }));
        if work.axes.iter().all(|axes| axes[0] == Vec2::ZERO) {
            return worst;
        }
        for step in 0..steps {
            if worst <= goal {
                break;
            }
            if step > 0 {
                self.reweight(limit);
            }
            let Some(predicted) = self.step(work) else {
                break;
            };
            if predicted > limit * if step == 0 { 1.1 } else { 0.97 } {
                return worst.max(predicted);
            }
            self.controls
                .iter_mut()
                .zip(&work.axes)
                .zip(work.step.chunks(2))
                .for_each(|((control, axes), by)| *control += axes[0] * by[0] + axes[1] * by[1]);
            self.mount();
            worst = self.project(work);
        }
        worst
    }

    /// Lawson's rule, with a floor so that no weight dies out.
    fn reweight(&mut self, limit: f64) {
        self.samples
            .iter_mut()
            .for_each(|sample| sample.weight *= sample.residual.abs() + 0.05 * limit);
        let scale = self.samples.len() as f64
            / self.samples.iter().map(|sample| sample.weight).sum::<f64>();
        self.samples
            .iter_mut()
            .for_each(|sample| sample.weight = sample.weight * scale + 0.02);
    }

    /// Solves for a Gauss–Newton step, and returns the root mean square error that it should leave.
    fn step(&self, work: &mut Workspace) -> Option<f64> {
        let Workspace {
            matrix, step, axes, ..
        } = work;
        let count = self.controls.len();
        matrix.reset((0..2 * count).map(|row| (row & !1).saturating_sub(4)));
        step.clear();
        step.resize(2 * count, 0.0);
        let (mut cost, mut weight) = (0.0, 0.0);
        for group in self.samples.chunk_by(|a, b| a.piece == b.piece) {
            let piece = group[0].piece;
            let near = [piece.saturating_sub(1), piece, (piece + 1).min(count - 1)];
            let (mut block, mut pull) = ([[0.0; 6]; 6], [0.0; 6]);
            let directions: [Vec2; 6] = std::array::from_fn(|i| axes[near[i / 2]][i % 2]);
            for sample in group {
                let row: [f64; 6] = std::array::from_fn(|i| {
                    sample.shares[i / 2] * directions[i].dot(sample.normal)
                });
                for i in 0..6 {
                    let weighted = row[i] * sample.weight;
                    pull[i] -= weighted * sample.residual;
                    (0..=i | 1).for_each(|j| block[i][j] += weighted * row[j]);
                }
                (cost, weight) = (
                    cost + sample.weight * sample.residual * sample.residual,
                    weight + sample.weight,
                );
            }
            let used = if piece > 0 { 0 } else { 2 }..if piece + 1 < count { 6 } else { 4 };
            for i in used.clone() {
                step[2 * piece + i - 2] += pull[i];
                (used.start..=i)
                    .for_each(|j| matrix.add(2 * piece + i - 2, 2 * piece + j - 2, block[i][j]));
            }
        }
        (0..2 * count).for_each(|row| matrix.add(row, row, DAMPING));
        let gain = matrix.solve(step)?;
        Some(((cost - gain).max(0.0) / weight).sqrt())
    }
}
