//! The point of a curve that is nearest to a given point.
//!
//! The squared distance from a point q to a curve C is least at an end, or where its derivative
//! 2 (C − q)·C′ rises through zero. For a cubic that is a polynomial of degree five. In Bernstein form
//! it has no more roots than its coefficients change sign, so halving the range soon isolates each.
//! Only arithmetic is used, so the result is the same on every platform.

use kurbo::{CubicBez, Point, QuadBez};

use crate::geometry::cubic::Polynomial;

/// Roots that this many halvings cannot tell apart count as one.
const MOST_HALVINGS: u32 = 40;
/// Newton's method needs about five steps, and bisection this many to use up an f64.
const MOST_STEPS: usize = 52;

/// Where a curve comes nearest to a point.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Foot {
    /// The parameter there, from 0 to 1.
    pub t: f64,
    /// The distance between the point and the curve.
    pub distance: f64,
}

/// The distance from `point` to a quadratic, from the roots of a cubic.
pub fn nearest_on_quadratic(curve: QuadBez, point: Point) -> Foot {
    nearest_on_cubic(curve.raise(), point)
}

/// The distance from `point` to a cubic, from the roots of a quintic.
pub fn nearest_on_cubic(curve: CubicBez, point: Point) -> Foot {
    let mut search = Search {
        curve: Polynomial::new(&curve),
        point,
        best: Foot {
            t: 0.0,
            distance: curve.p0.distance(point),
        },
    };
    search.consider(1.0);
    search.isolate(slope(&curve, point), 0.0, 1.0, MOST_HALVINGS);
    search.best
}

/// The Bernstein coefficients of (C − q)·C′, up to a positive factor.
fn slope(curve: &CubicBez, point: Point) -> [f64; 6] {
    const CUBIC: [f64; 4] = [1.0, 3.0, 3.0, 1.0];
    const QUADRATIC: [f64; 3] = [1.0, 2.0, 1.0];
    const QUINTIC: [f64; 6] = [1.0, 5.0, 10.0, 10.0, 5.0, 1.0];
    let controls = [curve.p0, curve.p1, curve.p2, curve.p3];
    let mut coefficients = [0.0; 6];
    for i in 0..4 {
        for j in 0..3 {
            let product = (controls[i] - point).dot(controls[j + 1] - controls[j]);
            coefficients[i + j] += product * (CUBIC[i] * QUADRATIC[j] / QUINTIC[i + j]);
        }
    }
    coefficients
}

struct Search {
    curve: Polynomial,
    point: Point,
    best: Foot,
}

impl Search {
    fn consider(&mut self, t: f64) {
        let distance = self.curve.at(t).distance(self.point);
        if distance < self.best.distance {
            self.best = Foot { t, distance };
        }
    }

    /// Considers each minimum between two parameters, given the slope's coefficients on that range.
    fn isolate(&mut self, slope: [f64; 6], low: f64, high: f64, halvings: u32) {
        let changes = slope
            .windows(2)
            .filter(|pair| (pair[0] < 0.0) != (pair[1] < 0.0))
            .count();
        if changes == 1 && slope[0] < 0.0 {
            self.consider(self.root(low, high));
        } else if changes > 1 {
            let middle = (low + high) / 2.0;
            self.consider(middle);
            if halvings > 0 {
                let [head, tail] = halves(slope);
                self.isolate(head, low, middle, halvings - 1);
                self.isolate(tail, middle, high, halvings - 1);
            }
        }
    }

    /// Where the slope rises through zero, by Newton steps that may not leave the bracket.
    fn root(&self, mut low: f64, mut high: f64) -> f64 {
        let mut t = (low + high) / 2.0;
        for _ in 0..MOST_STEPS {
            let offset = self.curve.at(t) - self.point;
            let velocity = self.curve.velocity(t);
            let slope = offset.dot(velocity);
            if slope < 0.0 {
                low = t;
            } else {
                high = t;
            }
            let newton = t - slope / (velocity.hypot2() + offset.dot(self.curve.acceleration(t)));
            if (newton - t).abs() <= 4.0 * f64::EPSILON {
                break;
            }
            t = if low < newton && newton < high {
                newton
            } else {
                (low + high) / 2.0
            };
        }
        t
    }
}

/// The coefficients on each half of the range, by de Casteljau's construction.
fn halves(mut row: [f64; 6]) -> [[f64; 6]; 2] {
    let mut head = [0.0; 6];
    let mut tail = [0.0; 6];
    for level in 0..6 {
        head[level] = row[0];
        tail[5 - level] = row[5 - level];
        for i in 0..5 - level {
            row[i] = (row[i] + row[i + 1]) / 2.0;
        }
    }
    [head, tail]
}

/// The parameter, from 0 to 1, at which the line from `from` to `to` is nearest to `point`.
#[inline]
pub(crate) fn nearest_on_line(from: Point, to: Point, point: Point) -> f64 {
    let along = to - from;
    within_unit((point - from).dot(along) / along.hypot2())
}

/// One Gauss–Newton step from the parameter `t` towards the foot of `point`.
#[inline]
pub(crate) fn refine_foot(curve: &Polynomial, point: Point, t: f64) -> f64 {
    /// Near a cusp the speed is almost nil, and a full step would leap to another branch.
    const LONGEST_STEP: f64 = 0.25;
    let velocity = curve.velocity(t);
    let step = (point - curve.at(t)).dot(velocity) / (velocity.hypot2() + f64::MIN_POSITIVE);
    within_unit(t + step.clamp(-LONGEST_STEP, LONGEST_STEP))
}

/// Clamps to the range from 0 to 1, and takes NaN to 0.
#[inline]
fn within_unit(t: f64) -> f64 {
    let t = if t > 0.0 { t } else { 0.0 };
    if t < 1.0 { t } else { 1.0 }
}

#[cfg(test)]
mod tests {
    use kurbo::ParamCurve;

    use super::*;

    #[test]
    fn no_point_of_a_random_cubic_is_nearer_than_the_foot() {
        let mut chance = fastrand::Rng::with_seed(1);
        for _ in 0..300 {
            // A coarse grid makes loops, cusps and repeated control points common.
            let mut point = || Point::new(chance.i8(-3..4).into(), chance.i8(-3..4).into());
            let curve = CubicBez::new(point(), point(), point(), point());
            let from = point();
            let foot = nearest_on_cubic(curve, from);
            assert!((curve.eval(foot.t).distance(from) - foot.distance).abs() < 1e-12);
            for step in 0..=500 {
                assert!(foot.distance <= curve.eval(f64::from(step) / 500.0).distance(from) + 1e-9);
            }
        }
    }
}
