//! Lines, circular arcs and cubics as the fitter draws them.

use kurbo::{Affine, Point, Vec2};

use crate::base::math;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Segment {
    pub(crate) from: Point,
    pub(crate) course: SegmentKind,
    pub(crate) to: Point,
    pub(crate) starts_smoothly: bool,
}

/// How a segment gets from one end to the other.
#[derive(Clone, Copy, Debug)]
pub(crate) enum SegmentKind {
    Line,
    /// It turns by so many radians, from the x axis towards the y axis. The radius is the one to
    /// write, if that gives about the same turn.
    Arc {
        turn: f64,
        radius: f64,
    },
    Cubic(Point, Point),
}

impl Segment {
    /// The segment under a map that keeps shapes.
    pub(crate) fn transformed(self, map: Affine) -> Self {
        let course = match self.course {
            SegmentKind::Line => SegmentKind::Line,
            SegmentKind::Arc { turn, radius } => SegmentKind::Arc {
                turn: turn * map.determinant().signum(),
                radius: radius * map.determinant().abs().sqrt(),
            },
            SegmentKind::Cubic(first, second) => SegmentKind::Cubic(map * first, map * second),
        };
        Self {
            from: map * self.from,
            course,
            to: map * self.to,
            ..self
        }
    }

    /// The segment travelled the other way, from a join that may be smooth.
    pub(crate) fn reversed(self, starts_smoothly: bool) -> Self {
        let course = match self.course {
            SegmentKind::Line => SegmentKind::Line,
            SegmentKind::Arc { turn, radius } => SegmentKind::Arc {
                turn: -turn,
                radius,
            },
            SegmentKind::Cubic(first, second) => SegmentKind::Cubic(second, first),
        };
        Self {
            from: self.to,
            course,
            to: self.from,
            starts_smoothly,
        }
    }

    /// An arc in so many equal parts.
    pub(super) fn arc_parts(
        self,
        turn: f64,
        radius: f64,
        count: usize,
    ) -> impl Iterator<Item = Self> {
        let chord = self.to - self.from;
        let point = move |part: usize| {
            let turned = turn * part as f64 / count as f64;
            let length = math::sin(turned / 2.0) / math::sin(turn / 2.0);
            self.from + chord.rotate_scale(math::direction((turned - turn) / 2.0)) * length
        };
        (0..count).map(move |part| Self {
            from: if part == 0 { self.from } else { point(part) },
            course: SegmentKind::Arc {
                turn: turn / count as f64,
                radius,
            },
            to: if part + 1 == count {
                self.to
            } else {
                point(part + 1)
            },
            starts_smoothly: self.starts_smoothly || part > 0,
        })
    }

    /// An arc as the one cubic that touches it at its ends and its middle.
    pub(super) fn as_cubic(self) -> Self {
        let SegmentKind::Arc { turn, .. } = self.course else {
            return self;
        };
        let bend = math::direction(turn / 2.0);
        let handle = (self.to - self.from) * (2.0 / (3.0 * (1.0 + bend.x)));
        let first = self.from + handle.rotate_scale(Vec2::new(bend.x, -bend.y));
        Self {
            course: SegmentKind::Cubic(first, self.to - handle.rotate_scale(bend)),
            ..self
        }
    }
}
