//! Quadratic outlines as TrueType stores them.

use kurbo::{CubicBez, Point, QuadBez, Vec2};

use crate::geometry::contour::Contour;
use crate::geometry::cubic;

/// A point on the curve, or a control point. Two control points in a row imply the point midway.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Node {
    pub(crate) at: Point,
    pub(crate) is_on_curve: bool,
}

impl Node {
    pub(crate) fn on(at: Point) -> Self {
        Self {
            at,
            is_on_curve: true,
        }
    }

    pub(crate) fn off(at: Point) -> Self {
        Self {
            at,
            is_on_curve: false,
        }
    }
}

/// A list of nodes, never empty. A closed one does not repeat its first.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Spline {
    pub(crate) nodes: Vec<Node>,
    pub(crate) is_closed: bool,
}

impl Spline {
    /// From nodes that start and end on the curve, at one place if `is_closed`.
    pub(super) fn new(mut nodes: Vec<Node>, is_closed: bool) -> Self {
        nodes.dedup_by(|a, b| a == b && a.is_on_curve);
        if is_closed && nodes.len() > 1 {
            nodes.pop();
        } else if nodes.len() == 1 && !is_closed {
            nodes.push(nodes[0]);
        }
        Self { nodes, is_closed }
    }

    pub(crate) fn moved(mut self, by: Vec2) -> Self {
        self.nodes.iter_mut().for_each(|node| node.at += by);
        self
    }

    /// The same outline the other way round. A closed one keeps its first node.
    pub(crate) fn reversed(mut self) -> Self {
        self.nodes[usize::from(self.is_closed)..].reverse();
        self
    }

    /// What the nodes draw.
    pub(crate) fn contour(&self) -> Contour {
        let (nodes, count) = (&self.nodes, self.nodes.len());
        let (first, last) = (nodes[0], nodes[count - 1]);
        let start = match (first.is_on_curve, last.is_on_curve) {
            (true, _) => first.at,
            (false, true) => last.at,
            (false, false) => last.at.midpoint(first.at),
        };
        let mut contour = Contour::with_capacity(start, count);
        for (i, node) in nodes.iter().enumerate() {
            let next = if i + 1 < count { nodes[i + 1] } else { first };
            if !node.is_on_curve {
                contour.quad_to(
                    node.at,
                    if next.is_on_curve {
                        next.at
                    } else {
                        node.at.midpoint(next.at)
                    },
                );
            } else if i > 0 && nodes[i - 1].is_on_curve {
                contour.line_to(node.at);
            }
        }
        contour.closed_if(self.is_closed)
    }
}

/// The quadratic that belongs to one of a row of control points.
#[inline]
pub(super) fn piece([start, end]: [Point; 2], controls: &[Point], i: usize) -> QuadBez {
    let from = if i == 0 {
        start
    } else {
        controls[i - 1].midpoint(controls[i])
    };
    QuadBez::new(
        from,
        controls[i],
        controls
            .get(i + 1)
            .map_or(end, |next| controls[i].midpoint(*next)),
    )
}

/// The curve with a row of control points between two ends, as cubics. With none, it is a line.
pub(super) fn pieces(ends: [Point; 2], controls: &[Point]) -> impl Iterator<Item = CubicBez> + '_ {
    let line = controls.is_empty().then(|| cubic::line(ends[0], ends[1]));
    (0..controls.len())
        .map(move |i| piece(ends, controls, i).raise())
        .chain(line)
}
