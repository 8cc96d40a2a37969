//! Biły's subdivision rule.
//!
//! The quadratic that shares a cubic's ends and has the control point (3(P₁ + P₂) − (P₀ + P₃)) / 4 is
//! within |h| / (6√3) of it, where h = (3(P₂ − P₁) − (P₃ − P₀)) / 2. Each of N equal parts has h / N³,
//! so N = ⌈∛(|h| / (6√3·d))⌉ parts are within d. Their joins are midway between their control points.

use kurbo::{CubicBez, PathSeg, Point, Vec2};

use crate::base::math::{cbrt, power};
use crate::geometry::contour::Contour;
use crate::geometry::cubic::{self, Polynomial};
use crate::proof::march::{march, parametric_gap};
use crate::quadratic::request::{Request, Target, snap};
use crate::quadratic::spline::{Node, NodeChain, piece, pieces};

/// How many parts may be added to make room for rounding.
const MOST_ADDED: usize = 6;
/// Rounding alone moves a point by more than a tenth of a step, so finer parts would gain nothing.
pub(super) const FINEST: f64 = 0.1;
/// A cut is on a cusp if the speed there is below this share of the control polygon's length.
const CUSP: f64 = 1e-3;
/// A cubic has one cusp at most, so of this many counts in a row, one makes no cut on it.
const COUNTS_PAST_CUSP: usize = 3;
/// No file could hold more parts of one cubic than this.
const MOST_PARTS: usize = 1 << 16;
/// Tangents are parallel if the sine between them is under this.
const PARALLEL: f64 = 1e-9;
/// Where the grid cannot hold the tolerance, the limit is raised by this factor until it can.
const EASING: f64 = 1.1;
/// That many raises take the limit from `FINEST` to far over what rounding costs.
const MOST_EASINGS: usize = 64;

/// The number of parts that a tolerance calls for, before it is rounded up.
pub(super) fn exact_parts(curve: &CubicBez, tolerance: f64) -> f64 {
    cbrt(excess(curve) / tolerance)
}

/// |h| / (6√3): how far a single quadratic is from the cubic.
fn excess(curve: &CubicBez) -> f64 {
    excess_vector(curve).hypot2().sqrt()
}

/// h / (6√3), which is linear in the cubic's points.
pub(super) fn excess_vector(curve: &CubicBez) -> Vec2 {
    ((curve.p2 - curve.p1) * 3.0 - (curve.p3 - curve.p0)) / (12.0 * 3f64.sqrt())
}

/// The fewest parts, `least` or more, that meet a tolerance with no cut on a cusp.
fn parts(curve: &CubicBez, tolerance: f64, least: usize) -> usize {
    let excess = excess(curve);
    let mut enough = least;
    while enough < MOST_PARTS && tolerance * power(enough as f64, 3) < excess {
        enough += 1;
    }
    let mut counts = enough..enough + COUNTS_PAST_CUSP;
    counts
        .find(|&count| !cuts_cusp(curve, count))
        .unwrap_or(enough)
}

fn cuts_cusp(curve: &CubicBez, count: usize) -> bool {
    let legs = [
        curve.p1 - curve.p0,
        curve.p2 - curve.p1,
        curve.p3 - curve.p2,
    ];
    let longest_squared = legs.into_iter().map(Vec2::hypot2).fold(0.0, f64::max);
    let polynomial = Polynomial::new(curve);
    (1..count).any(|cut| {
        polynomial.velocity(cut as f64 / count as f64).hypot2() < CUSP * CUSP * longest_squared
    })
}

/// The control point of part `index` out of `count`.
///
/// With `on_tangents`, the first and last of several lie on the cubic's end tangents. Either way the
/// result is linear in the cubic's points, so it can be taken of a variable font's deltas.
pub(super) fn control(curve: &CubicBez, index: usize, count: usize, on_tangents: bool) -> Point {
    let step = 1.0 / count as f64;
    if on_tangents && count > 1 && index == 0 {
        return curve.p0.lerp(curve.p1, 1.5 * step);
    } else if on_tangents && count > 1 && index + 1 == count {
        return curve.p3.lerp(curve.p2, 1.5 * step);
    }
    let polynomial = Polynomial::new(curve);
    let from = index as f64 * step;
    let to = (index + 1) as f64 * step;
    polynomial.at(from).midpoint(polynomial.at(to))
        + (polynomial.velocity(from) - polynomial.velocity(to)) * (step / 4.0)
}

/// The one control point that is on both end tangents, if they meet between the ends.
fn apex(curve: &CubicBez) -> Option<Point> {
    let leaving = cubic::leaving(curve)?;
    let arriving = cubic::arriving(curve)?;
    let chord = curve.p3 - curve.p0;
    let sine = leaving.cross(arriving);
    if sine.abs() < PARALLEL {
        return (leaving.cross(chord).abs() < PARALLEL).then(|| control(curve, 0, 1, false));
    }
    let out = chord.cross(arriving) / sine;
    let back = leaving.cross(chord) / sine;
    (out > 0.0 && back > 0.0).then(|| curve.p0 + leaving * out)
}

/// Rounded control points for one cubic: the first set that is proved to hold, or else the closest.
pub(super) fn controls(
    curve: &CubicBez,
    tolerance: f64,
    on_tangents: bool,
    found: &mut Vec<Point>,
) {
    let mut limit = tolerance;
    for _ in 0..MOST_EASINGS {
        let mut count = parts(curve, limit.max(FINEST), 1);
        for _ in 0..=MOST_ADDED {
            found.clear();
            if count == 1 && on_tangents {
                found.extend(apex(curve).map(snap));
            } else {
                found.extend(
                    (0..count).map(|index| snap(control(curve, index, count, on_tangents))),
                );
            }
            if !found.is_empty() && holds(curve, found, limit) {
                return;
            }
            count = parts(curve, limit.max(FINEST), count + 1);
        }
        limit = (limit * EASING).max(FINEST);
    }
}

/// Whether a row of control points between the cubic's rounded ends is within `limit` of it.
fn holds(curve: &CubicBez, controls: &[Point], limit: f64) -> bool {
    let ends = [snap(curve.p0), snap(curve.p3)];
    let mut rest = *curve;
    // Equal parameters are the quickest matching to try, and nearly always do.
    for index in 0..controls.len() {
        let (part, tail) = cubic::split(&rest, 1.0 / (controls.len() - index) as f64);
        let is_close = parametric_gap(&part, &piece(ends, controls, index).raise()) <= limit;
        if !is_close {
            return march([*curve], pieces(ends, controls), limit).is_some();
        }
        rest = tail;
    }
    true
}

pub(super) fn convert(source: &Contour, request: &Request) -> NodeChain {
    let mut nodes = Vec::with_capacity(3 * source.segments().len() + 1);
    nodes.push(Node::on(snap(source.start())));
    let mut found = Vec::new();
    for segment in source.segments() {
        let curve = cubic::raise(segment);
        if !matches!(segment, PathSeg::Line(_)) {
            controls(
                &curve,
                request.tolerance,
                request.target != Target::Path,
                &mut found,
            );
            nodes.extend(found.iter().copied().map(Node::off));
        }
        nodes.push(Node::on(snap(curve.p3)));
    }
    NodeChain::new(nodes, source.is_closed())
}

#[cfg(test)]
mod tests {
    use kurbo::ParamCurve;

    use super::*;

    #[test]
    fn each_of_n_parts_is_off_by_the_excess_over_n_cubed() {
        let curve = CubicBez::new((0.0, 0.0), (10.0, 90.0), (140.0, 120.0), (200.0, 30.0));
        for count in 1..=4 {
            let controls: Vec<Point> = (0..count)
                .map(|index| control(&curve, index, count, false))
                .collect();
            let last = piece([curve.p0, curve.p3], &controls, count - 1);
            // The difference is a multiple of t(1 − t)(1 − 2t), which peaks here.
            let t = 0.5 + 3f64.sqrt() / 6.0;
            let gap = last
                .eval(t)
                .distance(curve.eval(1.0 - (1.0 - t) / count as f64));
            assert!((gap - excess(&curve) / power(count as f64, 3)).abs() < 1e-9);
        }
    }
}
