//! One outline as SVG describes it, with its arcs kept exact.

use kurbo::{PathSeg, Point, Vec2};

use crate::geometry::contour::Contour;

/// A step from wherever the last one ended. The last point of each is its end.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum PathCommand {
    Line(Point),
    Quad(Point, Point),
    Cubic(Point, Point, Point),
    Arc(Arc, Point),
}

/// Which of the elliptical arcs between two points is meant.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Arc {
    pub(crate) radii: Vec2,
    /// The angle from the x axis to the first radius.
    pub(crate) degrees: f64,
    /// The arc goes more than half way round.
    pub(crate) is_large: bool,
    /// The arc turns from the x axis towards the y axis.
    pub(crate) sweeps: bool,
}

impl PathCommand {
    pub(crate) fn end(mut self) -> Point {
        *self.end_mut()
    }

    pub(crate) fn end_mut(&mut self) -> &mut Point {
        match self {
            Self::Line(end) | Self::Quad(_, end) | Self::Cubic(_, _, end) | Self::Arc(_, end) => {
                end
            }
        }
    }
}

/// A start and the steps from it. Unlike a [`Contour`], it leaves its closing line implied.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Subpath {
    pub(crate) start: Point,
    pub(crate) commands: Vec<PathCommand>,
    pub(crate) is_closed: bool,
}

impl Subpath {
    pub(crate) fn at(start: Point) -> Self {
        Self {
            start,
            commands: Vec::new(),
            is_closed: false,
        }
    }

    pub(crate) fn from_contour(contour: &Contour) -> Self {
        let command = |segment: &PathSeg| match *segment {
            PathSeg::Line(line) => PathCommand::Line(line.p1),
            PathSeg::Quad(quad) => PathCommand::Quad(quad.p1, quad.p2),
            PathSeg::Cubic(cubic) => PathCommand::Cubic(cubic.p1, cubic.p2, cubic.p3),
        };
        Self {
            start: contour.start(),
            commands: contour.segments().iter().map(command).collect(),
            is_closed: contour.is_closed(),
        }
    }

    pub(crate) fn end(&self) -> Point {
        self.commands
            .last()
            .map_or(self.start, |command| command.end())
    }

    /// The number of segments, with a closing line if there is one.
    pub(crate) fn segments(&self) -> usize {
        let has_closing_line = self.is_closed && self.end() != self.start;
        self.commands.len() + usize::from(has_closing_line)
    }

    /// Whether it is all lines and quadratics.
    pub(crate) fn is_quadratic(&self) -> bool {
        self.commands
            .iter()
            .all(|command| matches!(command, PathCommand::Line(_) | PathCommand::Quad(..)))
    }
}
