//! Putting a node at each extreme of a contour, as people who edit outlines like it.

use kurbo::{CubicBez, ParamCurve, ParamCurveExtrema, PathSeg, Point, Vec2};

use crate::geometry::circular;
use crate::geometry::contour::Contour;

/// The contour with a node wherever it runs level or upright, and handles that do so there.
///
/// A node that is all but at an extreme is made into one, which moves the contour by up to `slack`.
pub(crate) fn with_extremes(contour: &Contour, slack: f64) -> Contour {
    let mut segments = Vec::with_capacity(2 * contour.segments().len());
    for segment in contour.segments() {
        if let Some(parts) = circular::between_extremes(segment, slack) {
            segments.extend(parts.into_iter().map(PathSeg::Cubic));
            continue;
        }
        let segment = match *segment {
            PathSeg::Cubic(curve) => PathSeg::Cubic(squared_up(curve, slack)),
            other => other,
        };
        let mut from = 0.0;
        for t in segment.extrema() {
            let at = segment.eval(t);
            let is_apart = |other: f64| segment.eval(other).distance(at) > slack;
            if is_apart(from) && is_apart(1.0) {
                segments.push(segment.subsegment(from..t));
                from = t;
            }
        }
        segments.push(if from == 0.0 {
            segment
        } else {
            segment.subsegment(from..1.0)
        });
    }
    Contour::from_segments(contour.start(), segments).closed_exactly(contour.is_closed())
}

/// A cubic with each handle that is nearly level or upright made exactly so.
fn squared_up(curve: CubicBez, slack: f64) -> CubicBez {
    /// A handle turns by at most this many radians, which is about a degree.
    const MOST_TURN: f64 = 0.02;
    let squared = |node: Point, end: Point| {
        let Vec2 { x, y } = end - node;
        if y.abs() <= slack.min(MOST_TURN * x.abs()) {
            Point::new(end.x, node.y)
        } else if x.abs() <= slack.min(MOST_TURN * y.abs()) {
            Point::new(node.x, end.y)
        } else {
            end
        }
    };
    CubicBez::new(
        curve.p0,
        squared(curve.p0, curve.p1),
        squared(curve.p3, curve.p2),
        curve.p3,
    )
}
