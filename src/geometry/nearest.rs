//! The point of a curve that is nearest to a given point.

use kurbo::{CubicBez, ParamCurveNearest, Point, QuadBez};

use crate::geometry::cubic::Polynomial;

/// Where a curve comes nearest to a point.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Foot {
    /// The parameter there, from 0 to 1.
    pub t: f64,
    /// The distance between the point and the curve.
    pub distance: f64,
}

/// The exact distance from `point` to a quadratic.
///
/// The squared distance is a quartic in the parameter, so it is least at an end or at a root of a
/// cubic, which is solved in closed form.
pub fn nearest_on_quadratic(curve: QuadBez, point: Point) -> Foot {
    // The closed form loses its digits as the curve straightens, just where the chord is a good guess.
    let guesses = [
        curve.nearest(point, 0.0).t,
        nearest_on_line(curve.p0, curve.p2, point),
    ];
    best_foot(&curve.raise(), point, guesses)
}

/// The distance from `point` to a cubic, from the roots of a quintic.
pub fn nearest_on_cubic(curve: CubicBez, point: Point) -> Foot {
    let guesses = [
        curve.nearest(point, 1e-9).t,
        nearest_on_line(curve.p0, curve.p3, point),
    ];
    best_foot(&curve, point, guesses)
}

fn best_foot(curve: &CubicBez, point: Point, guesses: [f64; 2]) -> Foot {
    let curve = Polynomial::new(curve);
    let foot = |t: f64| Foot {
        t,
        distance: curve.at(t).distance(point),
    };
    let polished = guesses.map(|guess| (0..3).fold(guess, |t, _| refine_foot(&curve, point, t)));
    let candidates = guesses.into_iter().chain(polished).chain([1.0]).map(foot);
    candidates.fold(foot(0.0), |best, other| {
        if other.distance < best.distance {
            other
        } else {
            best
        }
    })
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
