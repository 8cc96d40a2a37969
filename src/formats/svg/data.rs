//! Path data, read into absolute coordinates with its arcs kept exact.

use kurbo::{Point, SvgArc, Vec2};
use svgtypes::{PathParser, PathSegment};

use crate::geometry::contour::Contour;
use crate::proof::arc;

/// Relative steps that come back to the start may miss it by this share of the coordinates.
const DRIFT: f64 = 1e-12;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Command {
    Line(Point),
    Quad(Point, Point),
    Cubic(Point, Point, Point),
    Arc(Arc, Point),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Arc {
    pub(super) radii: Vec2,
    pub(super) degrees: f64,
    pub(super) is_large: bool,
    pub(super) sweeps: bool,
}

impl Command {
    pub(super) fn end(mut self) -> Point {
        *self.end_mut()
    }

    fn end_mut(&mut self) -> &mut Point {
        match self {
            Self::Line(end) | Self::Quad(_, end) | Self::Cubic(_, _, end) | Self::Arc(_, end) => {
                end
            }
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(super) struct Subpath {
    pub(super) start: Point,
    pub(super) commands: Vec<Command>,
    pub(super) is_closed: bool,
}

impl Subpath {
    pub(super) fn at(start: Point) -> Self {
        Self {
            start,
            commands: Vec::new(),
            is_closed: false,
        }
    }

    pub(super) fn from_contour(contour: &Contour) -> Self {
        let command = |segment: &kurbo::PathSeg| match *segment {
            kurbo::PathSeg::Line(line) => Command::Line(line.p1),
            kurbo::PathSeg::Quad(quad) => Command::Quad(quad.p1, quad.p2),
            kurbo::PathSeg::Cubic(cubic) => Command::Cubic(cubic.p1, cubic.p2, cubic.p3),
        };
        Self {
            start: contour.start(),
            commands: contour.segments().iter().map(command).collect(),
            is_closed: contour.is_closed(),
        }
    }

    pub(super) fn end(&self) -> Point {
        self.commands
            .last()
            .map_or(self.start, |command| command.end())
    }

    /// The number of segments, with a closing line if there is one.
    pub(super) fn segments(&self) -> usize {
        self.commands.len() + usize::from(self.is_closed && self.end() != self.start)
    }

    /// The largest radius of any arc.
    pub(super) fn arc_radius(&self) -> Option<f64> {
        let starts =
            std::iter::once(self.start).chain(self.commands.iter().map(|command| command.end()));
        let radius = |(from, command): (Point, &Command)| match *command {
            Command::Arc(arc, to) => kurbo::Arc::from_svg_arc(&arc.between(from, to))
                .map(|arc| arc.radii.x.max(arc.radii.y)),
            _ => None,
        };
        starts
            .zip(&self.commands)
            .filter_map(radius)
            .reduce(f64::max)
    }

    pub(super) fn is_quadratic(&self) -> bool {
        self.commands
            .iter()
            .all(|command| matches!(command, Command::Line(_) | Command::Quad(..)))
    }

    /// The subpath as a contour, with arcs as cubics that are within `accuracy` of them.
    pub(super) fn contour(&self, accuracy: f64) -> Contour {
        let mut contour = Contour::with_capacity(self.start, self.commands.len() + 1);
        for &command in &self.commands {
            match command {
                Command::Line(end) => contour.line_to(end),
                Command::Quad(control, end) => contour.quad_to(control, end),
                Command::Cubic(first, second, end) => contour.curve_to(first, second, end),
                Command::Arc(shape, end) => {
                    let from = contour.end();
                    arc::append(&mut contour, &shape.between(from, end), accuracy);
                }
            }
        }
        contour.closed_if(self.is_closed)
    }

    /// Puts an end that has drifted from the start back on it.
    fn settle_end(&mut self) {
        let size = self
            .commands
            .iter()
            .fold(0.0, |size: f64, command| {
                size.max(command.end().to_vec2().hypot2())
            })
            .sqrt();
        if let Some(end) = self
            .commands
            .last_mut()
            .map(Command::end_mut)
            .filter(|end| end.distance(self.start) <= DRIFT * size)
        {
            *end = self.start;
        }
    }
}

impl Arc {
    fn between(self, from: Point, to: Point) -> SvgArc {
        SvgArc {
            from,
            to,
            radii: self.radii,
            x_rotation: self.degrees.to_radians(),
            large_arc: self.is_large,
            sweep: self.sweeps,
        }
    }
}

/// The subpaths up to the first error, and whether there was none.
pub(super) fn parse(data: &str) -> (Vec<Subpath>, bool) {
    let mut subpaths: Vec<Subpath> = Vec::new();
    let mut is_sound = true;
    for segment in
        PathParser::from(data).take(crate::base::limits::Limit::Segments.most() as usize + 2)
    {
        match segment {
            Ok(segment) => append(&mut subpaths, segment),
            Err(_) => is_sound = false,
        }
    }
    subpaths.iter_mut().for_each(Subpath::settle_end);
    (subpaths, is_sound || data.trim() == "none")
}

fn append(subpaths: &mut Vec<Subpath>, segment: PathSegment) {
    let at = subpaths.last().map_or(Point::ZERO, |subpath| {
        if subpath.is_closed {
            subpath.start
        } else {
            subpath.end()
        }
    });
    let previous = subpaths
        .last()
        .filter(|subpath| !subpath.is_closed)
        .and_then(|subpath| subpath.commands.last().copied());
    let origin = if segment.is_abs() {
        Vec2::ZERO
    } else {
        at.to_vec2()
    };
    let point = |x: f64, y: f64| Point::new(x, y) + origin;
    let command = match segment {
        PathSegment::MoveTo { x, y, .. } => return subpaths.push(Subpath::at(point(x, y))),
        PathSegment::ClosePath { .. } => {
            return subpaths
                .last_mut()
                .into_iter()
                .for_each(|subpath| subpath.is_closed = true);
        }
        PathSegment::LineTo { x, y, .. } => Command::Line(point(x, y)),
        PathSegment::HorizontalLineTo { x, .. } => Command::Line(Point::new(x + origin.x, at.y)),
        PathSegment::VerticalLineTo { y, .. } => Command::Line(Point::new(at.x, y + origin.y)),
        PathSegment::CurveTo {
            x1,
            y1,
            x2,
            y2,
            x,
            y,
            ..
        } => Command::Cubic(point(x1, y1), point(x2, y2), point(x, y)),
        PathSegment::Quadratic { x1, y1, x, y, .. } => Command::Quad(point(x1, y1), point(x, y)),
        PathSegment::SmoothCurveTo { x2, y2, x, y, .. } => {
            let first = if let Some(Command::Cubic(_, control, _)) = previous {
                at + (at - control)
            } else {
                at
            };
            Command::Cubic(first, point(x2, y2), point(x, y))
        }
        PathSegment::SmoothQuadratic { x, y, .. } => Command::Quad(
            if let Some(Command::Quad(control, _)) = previous {
                at + (at - control)
            } else {
                at
            },
            point(x, y),
        ),
        PathSegment::EllipticalArc {
            rx,
            ry,
            x_axis_rotation,
            large_arc,
            sweep,
            x,
            y,
            ..
        } => Command::Arc(
            Arc {
                radii: Vec2::new(rx, ry),
                degrees: x_axis_rotation,
                is_large: large_arc,
                sweeps: sweep,
            },
            point(x, y),
        ),
    };
    if subpaths.last().is_none_or(|subpath| subpath.is_closed) {
        subpaths.push(Subpath::at(at));
    }
    subpaths
        .last_mut()
        .into_iter()
        .for_each(|subpath| subpath.commands.push(command));
}
