//! The curves that a polygon was flattened from, found again along it.
//!
//! A boolean operation gives back polygons that run along parts of the curves that went in. To put those
//! parts back is quicker than to fit new ones, and keeps what the artist drew. Nothing here is trusted:
//! the result is proved against the polygon afterwards.

use kurbo::{CubicBez, Line, ParamCurve, PathSeg, Point, Rect};

use crate::geometry::contour::Contour;
use crate::geometry::crossing::EdgeTree;
use crate::geometry::cubic;
use crate::geometry::nearest::nearest_on_cubic;
use crate::geometry::sample::Polyline;

/// No more edges than this are merged into one line, as each is tested against every candidate for it.
const MOST_MERGED: usize = 64;

/// A line takes in only what is within this share of the reach, so that it does not eat into a curve.
const STRAIGHT_SHARE: f64 = 0.125;

/// A line that gets this many times further than a curve wins. The curve is then only what crossings left.
const LINE_LEAD: f64 = 4.0;

/// A segment that stands for the next few edges.
struct Retraced {
    segment: PathSeg,
    edges: usize,
}

/// Each closed polygon as lines and as parts of `curves`, none further than about `reach` from it.
pub(crate) fn retrace<'a>(
    polygons: impl Iterator<Item = &'a Contour>,
    curves: &[CubicBez],
    reach: f64,
) -> Vec<Contour> {
    let diagonal = |hull: Rect| Polyline {
        points: vec![hull.origin(), Point::new(hull.x1, hull.y1)],
        segments: vec![0],
    };
    let diagonals: Vec<Polyline> = curves.iter().map(cubic::hull_box).map(diagonal).collect();
    let tree = EdgeTree::over(&diagonals);
    let tracer = Tracer {
        curves,
        tree,
        reach,
    };
    polygons.map(|polygon| tracer.ring(polygon)).collect()
}

struct Tracer<'a> {
    curves: &'a [CubicBez],
    tree: EdgeTree<'a>,
    reach: f64,
}

impl Tracer<'_> {
    fn ring(&self, polygon: &Contour) -> Contour {
        let mut points: Vec<Point> = polygon.points().collect();
        // The polygon may start in the middle of a curve, so the ring starts where that one ends.
        let first = self.stretch(&points).edges;
        points.pop();
        let count = points.len();
        points.rotate_left(first % count);
        points.push(points[0]);

        let mut ring = Contour::at(points[0]);
        let mut done = 0;
        while done < count {
            let stretch = self.stretch(&points[done..]);
            ring.extend([stretch.segment]);
            done += stretch.edges;
        }
        ring.closed_if(true)
    }

    /// The segment that follows `points` furthest from the first.
    fn stretch(&self, points: &[Point]) -> Retraced {
        let around = Rect::from_center_size(
            points[0].midpoint(points[1]),
            (2.0 * self.reach, 2.0 * self.reach),
        );
        let mut best: Option<Retraced> = None;
        for edge in self.tree.near(around) {
            if let Some(stretch) = self.along_curve(self.curves[edge.polyline], points)
                && best.as_ref().is_none_or(|best| stretch.edges > best.edges)
            {
                best = Some(stretch);
            }
        }
        let line = self.along_line(points);
        match best {
            Some(curve) if LINE_LEAD * chord(&curve.segment) > chord(&line.segment) => curve,
            _ => line,
        }
    }

    fn along_curve(&self, curve: CubicBez, points: &[Point]) -> Option<Retraced> {
        let start = nearest_on_cubic(curve, points[0]);
        if start.distance > self.reach {
            return None;
        }
        let mut t = start.t;
        let mut edges = 0;
        for pair in points.windows(2) {
            let foot = nearest_on_cubic(curve, pair[1]);
            let goes_on = foot.t != t && (foot.t - t) * (t - start.t) >= 0.0;
            // Both ends of an edge may be on the curve while the edge cuts across.
            let between = |share: f64| gap(curve.eval(t + share * (foot.t - t)), pair[0], pair[1]);
            if !goes_on || foot.distance > self.reach || between(0.3).max(between(0.7)) > self.reach
            {
                break;
            }
            t = foot.t;
            edges += 1;
        }
        if edges == 0 {
            return None;
        }
        // Each handle moves with its end, so the tangents stay.
        let part = curve.subsegment(start.t..t);
        let [from, to] = [points[0], points[edges]];
        Some(Retraced {
            segment: CubicBez::new(
                from,
                from + (part.p1 - part.p0),
                to + (part.p2 - part.p3),
                to,
            )
            .into(),
            edges,
        })
    }

    fn along_line(&self, points: &[Point]) -> Retraced {
        let straightness = self.reach * STRAIGHT_SHARE;
        let is_straight = |&end: &usize| {
            points[1..end]
                .iter()
                .all(|&point| gap(point, points[0], points[end]) <= straightness)
        };
        let edges = (1..points.len().min(MOST_MERGED))
            .take_while(is_straight)
            .last()
            .unwrap_or(1);
        Retraced {
            segment: Line::new(points[0], points[edges]).into(),
            edges,
        }
    }
}

fn chord(segment: &PathSeg) -> f64 {
    segment.start().distance(segment.end())
}

/// The distance from a point to the line between two others.
fn gap(point: Point, from: Point, to: Point) -> f64 {
    let along = to - from;
    if along.hypot2() == 0.0 {
        return point.distance(from);
    }
    let share = ((point - from).dot(along) / along.hypot2()).clamp(0.0, 1.0);
    point.distance(from + along * share)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::geometry::sample::flatten;

    #[test]
    fn a_part_of_a_curve_comes_back_with_the_chord_that_cuts_it_off() {
        let curve = CubicBez::new((0.0, 0.0), (0.0, 100.0), (100.0, 100.0), (100.0, 0.0));
        let part = curve.subsegment(0.9..0.2);
        let mut points = flatten(&[part], 0.01).unwrap();
        points.rotate_left(9);
        let ring = retrace(
            [Contour::polyline(&points, true).unwrap()].iter(),
            &[curve],
            0.04,
        )
        .remove(0);
        let [PathSeg::Line(_), PathSeg::Cubic(found)] = ring.segments() else {
            panic!("{ring:?}")
        };
        assert!(found.p1.distance(part.p1) < 1e-6 && found.p2.distance(part.p2) < 1e-6);
    }
}
