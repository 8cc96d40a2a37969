//! Biły's subdivision rule.
//!
//! The quadratic that shares a cubic's ends and has the control point (3(P₁ + P₂) − (P₀ + P₃)) / 4 is
//! within |h| / (6√3) of it, where h = (3(P₂ − P₁) − (P₃ − P₀)) / 2. Each of N equal parts has h / N³,
//! so N = ⌈∛(|h| / (6√3·d))⌉ parts are within d. Their joins are midway between their control points.

use kurbo::{CubicBez, PathSeg, Point, Vec2};

use crate::geometry::contour::Contour;
use crate::geometry::cubic::{self, Polynomial};
use crate::proof::march::{march, parametric_gap};
use crate::quadratic::spline::{Node, Spline, piece, pieces};
use crate::quadratic::{Request, Target, snap};

/// How many parts may be added to make room for rounding.
const MOST_ADDED: usize = 6;
/// Rounding alone moves a point by more than a tenth of a step, so finer parts would gain nothing.
const FINEST: f64 = 0.1;
/// A cut is on a cusp if the speed there is below this share of the control polygon's length.
const CUSP: f64 = 1e-3;

/// The number of parts that a tolerance calls for, before it is rounded up.
pub(crate) fn exact_parts(curve: &CubicBez, tolerance: f64) -> f64 {
    (excess(curve) / tolerance).cbrt()
}

/// |h| / (6√3): how far a single quadratic is from the cubic.
fn excess(curve: &CubicBez) -> f64 {
    excess_vector(curve).hypot2().sqrt()
}

/// h / (6√3), which is linear in the cubic's points.
pub(crate) fn excess_vector(curve: &CubicBez) -> Vec2 {
    ((curve.p2 - curve.p1) * 3.0 - (curve.p3 - curve.p0)) / (12.0 * 3f64.sqrt())
}

/// The fewest parts, `least` or more, that meet a tolerance with no cut on a cusp.
fn parts(curve: &CubicBez, tolerance: f64, least: usize) -> usize {
    let (excess, polynomial) = (excess(curve), Polynomial::new(curve));
    let slow = CUSP
        * CUSP
        * (curve.p1 - curve.p0)
            .hypot2()
            .max((curve.p2 - curve.p1).hypot2())
            .max((curve.p3 - curve.p2).hypot2());
    let is_cusp_cut = |count: usize| {
        (1..count).any(|i| polynomial.velocity(i as f64 / count as f64).hypot2() < slow)
    };
    let enough = (least..)
        .find(|&count| count >= 1 << 16 || tolerance * (count as f64).powi(3) >= excess)
        .unwrap_or(least);
    (enough..enough + 3)
        .find(|&count| !is_cusp_cut(count))
        .unwrap_or(enough)
}

/// The control point of part `index` out of `count`.
///
/// With `on_tangents`, the first and last of several lie on the cubic's end tangents. Either way the
/// result is linear in the cubic's points, so it can be taken of a variable font's deltas.
pub(crate) fn control(curve: &CubicBez, index: usize, count: usize, on_tangents: bool) -> Point {
    let step = 1.0 / count as f64;
    if on_tangents && count > 1 && index == 0 {
        return curve.p0.lerp(curve.p1, 1.5 * step);
    } else if on_tangents && count > 1 && index + 1 == count {
        return curve.p3.lerp(curve.p2, 1.5 * step);
    }
    let (polynomial, from, to) = (
        Polynomial::new(curve),
        index as f64 * step,
        (index + 1) as f64 * step,
    );
    polynomial.at(from).midpoint(polynomial.at(to))
        + (polynomial.velocity(from) - polynomial.velocity(to)) * (step / 4.0)
}

/// The one control point that is on both end tangents, if they meet between the ends.
fn apex(curve: &CubicBez) -> Option<Point> {
    let (leaving, arriving, chord) = (
        cubic::leaving(curve)?,
        cubic::arriving(curve)?,
        curve.p3 - curve.p0,
    );
    let sine = leaving.cross(arriving);
    if sine.abs() < 1e-9 {
        return (leaving.cross(chord).abs() < 1e-9).then(|| control(curve, 0, 1, false));
    }
    let (out, back) = (chord.cross(arriving) / sine, leaving.cross(chord) / sine);
    (out > 0.0 && back > 0.0).then(|| curve.p0 + leaving * out)
}

/// Rounded control points for one cubic: the first set that is proved to hold, or else the closest.
pub(super) fn controls(
    curve: &CubicBez,
    tolerance: f64,
    on_tangents: bool,
    found: &mut Vec<Point>,
) {
    let ends = [snap(curve.p0), snap(curve.p3)];
    let fill = |count: usize, found: &mut Vec<Point>| {
        found.clear();
        match count {
            1 if on_tangents => found.extend(apex(curve).map(snap)),
            _ => found.extend((0..count).map(|i| snap(control(curve, i, count, on_tangents)))),
        }
        !found.is_empty()
    };
    let holds = |found: &[Point], limit: f64| {
        let mut rest = *curve;
        let at_equal_parameters = (0..found.len()).all(|i| {
            let part;
            (part, rest) = cubic::split(&rest, 1.0 / (found.len() - i) as f64);
            parametric_gap(&part, &piece(ends, found, i).raise()) <= limit
        });
        at_equal_parameters || march([*curve], pieces(ends, found), limit).is_some()
    };
    let mut limit = tolerance;
    for _ in 0..64 {
        let mut count = parts(curve, limit.max(FINEST), 1);
        for _ in 0..=MOST_ADDED {
            if fill(count, found) && holds(found, limit) {
                return;
            }
            count = parts(curve, limit.max(FINEST), count + 1);
        }
        limit = (limit * 1.1).max(FINEST);
    }
}

pub(super) fn convert(source: &Contour, request: &Request) -> Spline {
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
    Spline::new(nodes, source.is_closed())
}
