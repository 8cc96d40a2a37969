//! Damped Gauss–Newton steps on the distance from samples to a chain.
//!
//! A sample's error is taken along the curve's normal at its foot. That is the joint system in
//! control points and parameters with the parameters eliminated, so the curve is free to slide along
//! the samples, and it converges far faster than fitting and projecting by turns.

use kurbo::Vec2;
use multiversion::multiversion;

use crate::fit::chain::feet::{Sample, Span};
use crate::fit::chain::knot::{Freedom, Knot, handle_range};
use crate::fit::chain::unknowns::{AXES, Column, Unknowns};
use crate::geometry::skyline::Skyline;

/// Damping, which is a share of the weight on one segment, never falls below this.
const LEAST_DAMPING: f64 = 1e-9;
/// Holds a handle that is at one of its bounds and pulled beyond it.
const RIGID: f64 = 1e9;

#[derive(Clone, Debug, Default)]
pub(crate) struct Solver {
    unknowns: Unknowns,
    columns: Vec<Column>,
    first: Vec<usize>,
    matrix: Skyline,
    /// The way downhill, which solving turns into the step.
    gradient: Vec<f64>,
    saved: Span,
    damping: f64,
}

/// What a step did.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Progress {
    /// The weighted root mean square error, before and after.
    pub(crate) before: f64,
    pub(crate) after: f64,
    /// What the linear model expected. No reweighting can bring the worst error far below it.
    pub(crate) predicted: f64,
}

impl Solver {
    /// Prepares to optimise `span`, and measures it as it stands.
    ///
    /// The first step is damped so that moving a control point by a whole chord costs as much as an `error`.
    pub(crate) fn start(&mut self, span: &mut Span, error: f64) {
        span.conform();
        span.seed_feet();
        span.project(is_tethered);
        self.unknowns.number(span);
        let chord = span
            .knots
            .windows(2)
            .map(|pair| pair[0].at.distance(pair[1].at))
            .sum::<f64>()
            / span.segments() as f64;
        self.damping = (error / chord.max(error)).powi(2).max(LEAST_DAMPING);
        self.first.clear();
        self.first.extend(0..self.unknowns.count);
        for segment in 0..span.segments() {
            self.unknowns.columns(span, segment, &mut self.columns);
            let lowest = self
                .columns
                .iter()
                .map(|column| column.unknown)
                .min()
                .unwrap_or(0);
            for column in &self.columns {
                self.first[column.unknown] = self.first[column.unknown].min(lowest);
            }
        }
    }

    /// Takes one step. If it makes things worse, it is undone and the next one is shorter.
    /// A step that is expected to leave an error above `hopeless` is not taken.
    pub(crate) fn step(&mut self, span: &mut Span, hopeless: f64) -> Progress {
        let (cost, weight) = weighted_cost(span);
        let rms = |cost: f64| (cost.max(0.0) / weight).sqrt();
        let mut progress = Progress {
            before: rms(cost),
            after: rms(cost),
            predicted: rms(cost),
        };
        self.assemble(span, weight / span.segments() as f64);
        let Some(gain) = self.matrix.solve(&mut self.gradient) else {
            self.damping *= 100.0;
            return progress;
        };
        progress.predicted = rms(cost - gain);
        if progress.predicted > hopeless {
            return progress;
        }
        self.saved.copy_from(span);
        self.unknowns.apply(span, &self.gradient);
        span.project(is_tethered);
        let (new_cost, _) = weighted_cost(span);
        if new_cost <= cost {
            progress.after = rms(new_cost);
            self.damping = (self.damping
                * if cost - new_cost > 0.5 * gain {
                    0.3
                } else {
                    2.0
                })
            .max(LEAST_DAMPING);
        } else {
            std::mem::swap(span, &mut self.saved);
            self.damping *= 12.0;
        }
        progress
    }

    /// Builds the normal equations.
    fn assemble(&mut self, span: &Span, segment_weight: f64) {
        self.matrix.reset(self.first.iter().copied());
        self.gradient.clear();
        self.gradient.resize(self.unknowns.count, 0.0);
        for segment in 0..span.segments() {
            self.unknowns.columns(span, segment, &mut self.columns);
            self.add_segment(&moments(span.samples_of(segment)));
        }
        for (tether, slots) in span.tethers.iter().zip(&self.unknowns.slots) {
            let Some(tether) = tether else { continue };
            let pulls = || {
                slots
                    .place
                    .into_iter()
                    .zip(AXES)
                    .filter_map(|(slot, axis)| Some((slot?, axis.dot(tether.normal))))
            };
            for (row, pull) in pulls() {
                self.gradient[row] -= tether.weight * pull * tether.residual;
                for (column, other) in pulls().filter(|&(column, _)| column <= row) {
                    self.matrix.add(row, column, tether.weight * pull * other);
                }
            }
        }
        for unknown in 0..self.unknowns.count {
            self.matrix
                .add(unknown, unknown, self.damping * segment_weight);
        }
        self.hold_bounded_handles(span, segment_weight);
    }

    fn add_segment(&mut self, moments: &Moments) {
        for a in &self.columns {
            let points = [3 * a.end, 1 + a.end];
            self.gradient[a.unknown] -=
                moments.pull(points[0]).dot(a.knot) + moments.pull(points[1]).dot(a.control);
            let force: [Vec2; 4] = std::array::from_fn(|i| {
                moments.stiffness(i, points[0], a.knot) + moments.stiffness(i, points[1], a.control)
            });
            for b in self.columns.iter().filter(|b| b.unknown <= a.unknown) {
                self.matrix.add(
                    a.unknown,
                    b.unknown,
                    force[3 * b.end].dot(b.knot) + force[1 + b.end].dot(b.control),
                );
            }
        }
    }

    fn hold_bounded_handles(&mut self, span: &Span, segment_weight: f64) {
        for (knots, slots) in span.knots.windows(2).zip(self.unknowns.slots.windows(2)) {
            let (shortest, longest) = handle_range(knots[0].at.distance(knots[1].at));
            for (slot, length) in [
                (slots[0].length[1], knots[0].leave.length),
                (slots[1].length[0], knots[1].arrive.length),
            ] {
                let Some(unknown) = slot else { continue };
                if if self.gradient[unknown] < 0.0 {
                    length <= 1.001 * shortest
                } else {
                    length >= 0.999 * longest
                } {
                    self.matrix.add(unknown, unknown, RIGID * segment_weight);
                }
            }
        }
    }
}

fn is_tethered(knot: &Knot) -> bool {
    !knot.is_smooth && knot.freedom == Freedom::Free
}

fn weighted_cost(span: &Span) -> (f64, f64) {
    span.terms()
        .fold((0.0, f64::MIN_POSITIVE), |(cost, weight), s| {
            (cost + s.weight * s.squared_error, weight + s.weight)
        })
}

/// One segment's normal equations in its four control points.
///
/// The product of the Bernstein polynomials i and j is a multiple of tᵏ(1 − t)⁶⁻ᵏ with k = i + j, so
/// seven sums of the normals' outer products give all sixteen blocks.
struct Moments {
    /// The sums for xx, xy and yy, by k. Two vector registers hold each, and both have k = 3.
    outer: [[f64; 8]; 3],
    /// The sums for x and y, by control point.
    pulls: [[f64; 4]; 2],
}

#[multiversion(targets("x86_64+avx2"))]
fn moments(samples: &[Sample]) -> Moments {
    let (mut outer, mut pulls) = ([[0.0; 8]; 3], [[0.0; 4]; 2]);
    for sample in samples {
        let (t, s, normal) = (sample.t, 1.0 - sample.t, sample.normal);
        let cubes = [s * s * s, s * s * t, s * t * t, t * t * t];
        let powers: [f64; 8] = std::array::from_fn(|k| cubes[k % 4] * cubes[k / 4 * 3]);
        let weighted = normal * sample.weight;
        for (sums, entry) in outer.iter_mut().zip([
            weighted.x * normal.x,
            weighted.x * normal.y,
            weighted.y * normal.y,
        ]) {
            *sums = std::array::from_fn(|k| sums[k] + powers[k] * entry);
        }
        for (sums, entry) in pulls
            .iter_mut()
            .zip([weighted.x * sample.residual, weighted.y * sample.residual])
        {
            *sums = std::array::from_fn(|k| sums[k] + cubes[k] * entry);
        }
    }
    Moments { outer, pulls }
}

impl Moments {
    const BINOMIAL: [f64; 4] = [1.0, 3.0, 3.0, 1.0];

    /// The gradient for a control point.
    #[inline]
    fn pull(&self, i: usize) -> Vec2 {
        Vec2::new(self.pulls[0][i], self.pulls[1][i]) * Self::BINOMIAL[i]
    }

    /// The block for control points `i` and `j`, times a move of `j`.
    #[inline]
    fn stiffness(&self, i: usize, j: usize, by: Vec2) -> Vec2 {
        let [xx, xy, yy] = self
            .outer
            .each_ref()
            .map(|sums| sums[i + j + usize::from(i + j > 3)]);
        Vec2::new(xx * by.x + xy * by.y, xy * by.x + yy * by.y)
            * (Self::BINOMIAL[i] * Self::BINOMIAL[j])
    }
}
