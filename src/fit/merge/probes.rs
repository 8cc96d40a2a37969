//! A few points along some segments, and the one cubic or arc that passes near them all.
//!
//! These only forecast what will hold. They take a fraction of a microsecond, so the proof is
//! spent only on what is likely to pass it.

use kurbo::{CubicBez, Point, Vec2};

use crate::fit::merge::part::{Part, PartKind, Tip};
use crate::geometry::cubic::{Polynomial, bernstein, unit};
use crate::geometry::nearest::refine_foot;
use crate::geometry::skyline::Skyline;

/// Each segment is probed at these parameters.
const PLACES: [f64; 4] = [0.25, 0.5, 0.75, 1.0];
/// The share of its allowance by which a cubic may miss a probe. The rest is for what lies between
/// the probes, and for rounding.
const CUBIC_SHARE: f64 = 0.93;
/// An arc has to come much nearer, so that only what was drawn round becomes so.
const ARC_SHARE: f64 = 0.35;
/// So many steps of least squares come first. Later ones lean towards the worst probes.
const PLAIN_STEPS: usize = 2;
const MOST_STEPS: usize = 7;
/// No handles can help once the root mean square of the errors is over this many allowances.
const HOPELESS: f64 = 1.2;
/// A handle stays between these shares of the curve's length.
const SHORTEST_HANDLE: f64 = 0.03;
const LONGEST_HANDLE: f64 = 0.9;
/// At a corner it leans by up to this share of its length, which turns it by 17°.
const MOST_LEAN: f64 = 0.3;
/// Each handle has a length and a lean.
const UNKNOWNS: usize = 4;
/// Near an arc, one handle can grow as the other shrinks with hardly any effect. This share of the
/// system's trace keeps a step from running off that way.
const DAMPING: f64 = 2e-4;

#[derive(Clone, Copy, Debug)]
struct Probe {
    at: Point,
    allowance: f64,
    /// The length of the polyline through the probes, up to this one.
    along: f64,
    /// Its foot on the cubic, and how much it counts.
    t: f64,
    weight: f64,
}

/// A buffer that is kept between stretches.
#[derive(Debug, Default)]
pub(super) struct Probes {
    probes: Vec<Probe>,
    length: f64,
    matrix: Skyline,
}

/// A stretch of a circle between two known ends.
pub(super) struct Round {
    pub(super) middle: Point,
    pub(super) radius: f64,
}

impl Probes {
    pub(super) fn lay(&mut self, parts: &[Part]) {
        self.probes.clear();
        self.length = 0.0;
        let mut last = parts[0].curve.p0;
        for part in parts.iter().filter(|part| part.kind != PartKind::Speck) {
            let curve = Polynomial::new(&part.curve);
            for place in PLACES {
                let at = curve.at(place);
                self.length += last.distance(at);
                self.probes.push(Probe {
                    at,
                    allowance: part.allowance,
                    along: self.length,
                    t: 0.0,
                    weight: 0.0,
                });
                last = at;
            }
        }
        // The last is where the result ends.
        self.probes.pop();
    }

    /// The arc of up to half a turn between two points that all the probes lie on.
    pub(super) fn arc(&self, from: Point, to: Point) -> Option<Round> {
        /// Rounding in the source leaves half a circle this share too deep.
        const HALF_TURN_SLACK: f64 = 0.02;
        let half = from.distance(to) / 2.0;
        let across = unit(to - from)?.turn_90();
        let foot = from.midpoint(to);
        let through = self.probes.get(self.probes.len() / 2)?.at - foot;
        let depth = (through.hypot2() - half * half) / (2.0 * through.dot(across));
        let centre = foot + across * depth;
        let radius = centre.distance(from);
        let middle = centre + across * radius.copysign(through.dot(across));
        let is_on_it = |probe: &Probe| {
            (probe.at.distance(centre) - radius).abs() <= ARC_SHARE * probe.allowance
        };
        let is_minor = middle.distance(foot) <= (1.0 + HALF_TURN_SLACK) * half;
        (is_minor && self.probes.iter().all(is_on_it)).then_some(Round { middle, radius })
    }

    /// The cubic between two tips that holds at all the probes.
    ///
    /// Its handles are found by Gauss–Newton steps on the distances along its normals. Each has a
    /// length along its tip's direction, and at a corner it may also lean across that.
    pub(super) fn cubic(&mut self, tips: [Tip; 2]) -> Option<CubicBez> {
        for probe in &mut self.probes {
            probe.t = probe.along / self.length;
            probe.weight = 1.0;
        }
        let lean = |tip: Tip| {
            if tip.cone.is_none() {
                tip.direction.turn_90()
            } else {
                Vec2::ZERO
            }
        };
        let axes = [
            tips[0].direction,
            lean(tips[0]),
            -tips[1].direction,
            lean(tips[1]),
        ];
        let mut handles = [self.length / 3.0, 0.0, self.length / 3.0, 0.0];
        for step in 0..MOST_STEPS {
            let curve = CubicBez::new(
                tips[0].at,
                tips[0].at + axes[0] * handles[0] + axes[1] * handles[1],
                tips[1].at + axes[2] * handles[2] + axes[3] * handles[3],
                tips[1].at,
            );
            let sums = self.measure(&curve, axes, step > PLAIN_STEPS);
            if step >= PLAIN_STEPS && sums.worst <= CUBIC_SHARE {
                return Some(curve);
            }
            let (change, mean_square) = sums.solve(&mut self.matrix)?;
            if step > 0 && mean_square > HOPELESS * HOPELESS {
                return None;
            }
            for along in [0, 2] {
                let length = (handles[along] + change[along])
                    .max(SHORTEST_HANDLE * self.length)
                    .min(LONGEST_HANDLE * self.length);
                handles[along] = length;
                handles[along + 1] = (handles[along + 1] + change[along + 1])
                    .max(-MOST_LEAN * length)
                    .min(MOST_LEAN * length);
            }
        }
        None
    }

    /// Moves the probes' feet on to a curve, and sums their errors in allowances.
    ///
    /// The first two `axes` are those of the first handle, and the others those of the second.
    fn measure(&mut self, curve: &CubicBez, axes: [Vec2; UNKNOWNS], reweights: bool) -> Sums {
        /// A probe with no error keeps this share of its weight.
        const LEAST_WEIGHT: f64 = 0.1;
        let curve = Polynomial::new(curve);
        let mut sums = Sums::default();
        for probe in &mut self.probes {
            probe.t = refine_foot(&curve, probe.at, probe.t);
            probe.t = refine_foot(&curve, probe.at, probe.t);
            let normal =
                unit(curve.velocity(probe.t)).unwrap_or_default().turn_90() / probe.allowance;
            let miss = probe.at - curve.at(probe.t);
            let error = normal.dot(miss);
            if reweights {
                probe.weight *= error.abs().max(LEAST_WEIGHT);
            }
            let [_, first, second, _] = bernstein(probe.t);
            let pulls = [first, first, second, second];
            let slopes = std::array::from_fn(|index| pulls[index] * normal.dot(axes[index]));
            sums.add(slopes, error, probe.weight);
            sums.worst = sums.worst.max(miss.hypot() / probe.allowance);
        }
        sums
    }
}

/// The normal equations for the handles.
#[derive(Default)]
struct Sums {
    products: [[f64; UNKNOWNS]; UNKNOWNS],
    pulls: [f64; UNKNOWNS],
    squared_error: f64,
    weight: f64,
    worst: f64,
}

impl Sums {
    fn add(&mut self, slopes: [f64; UNKNOWNS], error: f64, weight: f64) {
        for (row, slope) in slopes.into_iter().enumerate() {
            for (product, other) in self.products[row].iter_mut().zip(slopes) {
                *product += weight * slope * other;
            }
            self.pulls[row] += weight * slope * error;
        }
        self.squared_error += weight * error * error;
        self.weight += weight;
    }

    /// The change to each unknown, and the mean squared error that it is expected to leave.
    fn solve(&self, matrix: &mut Skyline) -> Option<([f64; UNKNOWNS], f64)> {
        let trace: f64 = (0..UNKNOWNS).map(|index| self.products[index][index]).sum();
        matrix.reset([0; UNKNOWNS]);
        for (row, products) in self.products.iter().enumerate() {
            for (column, &product) in products[..=row].iter().enumerate() {
                matrix.add(row, column, product);
            }
            matrix.add(row, row, DAMPING * trace);
        }
        let mut change = self.pulls;
        let gain = matrix.solve(&mut change)?;
        Some((change, (self.squared_error - gain) / self.weight))
    }
}
