//! Contours that are their own mirror image. Only one half is converted, so the result is one too.

use kurbo::{ParamCurve, PathSeg, Point};

use crate::geometry::contour::{Contour, control_points};
use crate::quadratic::request::Target;
use crate::quadratic::spline::{Node, NodeChain};

/// Points mirror each other if they do to within this many steps of the grid, which is only rounding.
const EXACT: f64 = 1e-4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum SymmetryAxis {
    Upright,
    Level,
}

/// A reflection that maps the grid on to itself.
#[derive(Clone, Copy, Debug)]
struct Reflection {
    axis: SymmetryAxis,
    /// Twice the place of the axis, which is a whole number.
    twice_place: f64,
}

impl Reflection {
    fn through_middle_of(contour: &Contour, axis: SymmetryAxis) -> Option<Self> {
        let bounds = contour.control_box();
        let sum = match axis {
            SymmetryAxis::Upright => bounds.x0 + bounds.x1,
            SymmetryAxis::Level => bounds.y0 + bounds.y1,
        };
        let twice_place = sum.round();
        ((sum - twice_place).abs() < EXACT).then_some(Self { axis, twice_place })
    }

    fn image(self, point: Point) -> Point {
        match self.axis {
            SymmetryAxis::Upright => Point::new(self.twice_place - point.x, point.y),
            SymmetryAxis::Level => Point::new(point.x, self.twice_place - point.y),
        }
    }

    /// Whether the line through two points meets the axis at a right angle.
    fn is_square_to(self, a: Point, b: Point) -> bool {
        match self.axis {
            SymmetryAxis::Upright => a.y == b.y,
            SymmetryAxis::Level => a.x == b.x,
        }
    }

    /// Whether one segment is the image of the other, travelled backwards.
    fn pairs(self, a: &PathSeg, b: &PathSeg) -> bool {
        // This settles nearly every pair.
        if self.image(a.start()).distance_squared(b.end()) >= EXACT * EXACT {
            return false;
        }
        let mut points = control_points(a).zip(control_points(&b.reverse()));
        std::mem::discriminant(a) == std::mem::discriminant(b)
            && points.all(|(a, b)| self.image(a).distance(b) < EXACT)
    }
}

/// Where a contour crosses its axis.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Seam {
    Vertex,
    /// The middle of a segment, where the source has no point.
    Cut,
}

/// One half of a symmetric contour.
pub(super) struct Half {
    pub(super) contour: Contour,
    mirror: Reflection,
    /// Only the half of a ring starts on the axis.
    start: Option<Seam>,
    end: Seam,
}

impl Half {
    pub(super) fn of(source: &Contour, axis: SymmetryAxis) -> Option<Self> {
        let mirror = Reflection::through_middle_of(source, axis)?;
        // A segment of no length needs no image.
        let has_length =
            |segment: &PathSeg| control_points(segment).any(|at| at != segment.start());
        let segments: Vec<PathSeg> = source
            .segments()
            .iter()
            .copied()
            .filter(has_length)
            .collect();
        let count = segments.len();
        // Segment i mirrors segment `sum` − i, counted round the ring.
        let sum = if source.is_closed() {
            let first = segments.first()?;
            segments
                .iter()
                .position(|other| mirror.pairs(first, other))?
        } else {
            count.checked_sub(1)?
        };
        if !(0..count).all(|i| mirror.pairs(&segments[i], &segments[(sum + count - i) % count])) {
            return None;
        }
        // Counted in half segments, a ring crosses the axis at `sum` + 1, and again `count` further on.
        let from = if source.is_closed() { sum + 1 } else { 0 };
        let to = from + count;
        let mut kept = Vec::new();
        for index in from / 2..to.div_ceil(2) {
            let segment = segments[index % count];
            kept.push(if 2 * index < from {
                segment.subsegment(0.5..1.0)
            } else if 2 * index + 2 > to {
                segment.subsegment(0.0..0.5)
            } else {
                segment
            });
        }
        let seam = |place: usize| {
            if place.is_multiple_of(2) {
                Seam::Vertex
            } else {
                Seam::Cut
            }
        };
        let half = Self {
            contour: Contour::from_segments(kept[0].start(), kept),
            mirror,
            start: source.is_closed().then_some(seam(from)),
            end: seam(to),
        };
        // A vertex on an axis between two grid lines has to be rounded to one side.
        let has_vertex = half.end == Seam::Vertex || half.start == Some(Seam::Vertex);
        let is_on_grid_line = mirror.twice_place % 2.0 == 0.0;
        (is_on_grid_line || !has_vertex).then_some(half)
    }

    /// The whole outline, from the nodes that the half was given.
    pub(super) fn unfolded(&self, half: &NodeChain, target: Target) -> NodeChain {
        let last = half.nodes.len() - 1;
        let start = half.nodes[0];
        let end = half.nodes[last];
        let inner = &half.nodes[1..last];
        let image = |node: &Node| Node {
            at: self.mirror.image(node.at),
            ..*node
        };
        let is_needed = |seam: Seam, node: Node, neighbour: Node| {
            // The outline then runs straight through the node, from the neighbour to the neighbour's image.
            let is_implied = self.mirror.is_square_to(node.at, neighbour.at);
            // Of the source's own points, only an upright extreme may go, as elsewhere.
            let is_upright_extreme =
                self.mirror.axis == SymmetryAxis::Level && !neighbour.is_on_curve;
            let may_go = seam == Seam::Cut || is_upright_extreme && target == Target::Glyph;
            // A ring of two seams would have no point left.
            (inner.is_empty() && self.start.is_some()) || !(is_implied && may_go)
        };
        let mut nodes = Vec::with_capacity(2 * half.nodes.len());
        if self
            .start
            .is_none_or(|seam| is_needed(seam, start, half.nodes[1]))
        {
            nodes.push(start);
        }
        nodes.extend(inner);
        if is_needed(self.end, end, half.nodes[last - 1]) {
            nodes.push(end);
        }
        nodes.extend(inner.iter().rev().map(image));
        if self.start.is_none() {
            nodes.push(image(&start));
        }
        NodeChain {
            nodes,
            is_closed: self.start.is_some(),
        }
    }
}

#[cfg(test)]
mod tests {
    use kurbo::BezPath;

    use super::*;

    fn half(data: &str, axis: SymmetryAxis) -> Option<String> {
        let contour = &Contour::from_path(&BezPath::from_svg(data).unwrap())[0];
        Half::of(contour, axis).map(|half| half.contour.to_path().to_svg())
    }

    #[test]
    fn a_half_runs_from_one_crossing_of_the_axis_to_the_other() {
        assert_eq!(
            half("M0 0H8L4 9z", SymmetryAxis::Upright).unwrap(),
            "M4,0 L8,0 L4,9"
        );
        assert_eq!(
            half("M0 0H8H8L4 9z", SymmetryAxis::Upright).unwrap(),
            "M4,0 L8,0 L4,9"
        );
        assert_eq!(half("M0 0H8L4 9z", SymmetryAxis::Level), None);
        assert_eq!(half("M0 0H8L5 9z", SymmetryAxis::Upright), None);
        assert_eq!(
            half("M0 0Q6 4 0 8", SymmetryAxis::Level).unwrap(),
            "M0,0 Q3,2 3,4"
        );
    }
}
