//! Lines that control points stay on, to keep the source's tangents.

use kurbo::{Point, Vec2};

use crate::quadratic::edges::is_level;

/// A control point stays at least this many steps of the grid along its rail.
const SHORTEST_HANDLE: f64 = 1.0;
/// Any line passes within this many steps of a grid point in each column or row.
const HALF_STEP: f64 = 0.5;

/// A half-line from a point of the curve, along its tangent.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Rail {
    pub(super) origin: Point,
    /// Of length one, towards the control point's side.
    pub(super) direction: Vec2,
    /// How far from the rail rounding may take the point, as the tangent of an angle.
    pub(super) play: f64,
    /// Whether the tangent matters to an autohinter, and has no smooth neighbour to stay in line with.
    /// The handle then has to stay on its side of being level, but may always take the nearest grid point.
    pub(super) is_hinted: bool,
}

/// A control point has a rail for the curve's end before it, the end after it, both or neither.
pub(super) type Rails = [Option<Rail>; 2];

impl Rail {
    /// The same rail, moved.
    #[cfg(feature = "font")]
    pub(super) fn starting_at(self, origin: Point) -> Self {
        Self { origin, ..self }
    }

    /// How far along the rail `point` is.
    pub(super) fn along(&self, point: Point) -> f64 {
        (point - self.origin).dot(self.direction)
    }

    /// The place on the rail nearest to `point` that a control point may take.
    fn mounted(&self, point: Point) -> Point {
        self.origin + self.direction * self.along(point).max(SHORTEST_HANDLE)
    }

    /// Where two rails cross, if that is ahead of both.
    fn meeting(&self, other: &Self) -> Option<Point> {
        let sine = self.direction.cross(other.direction);
        let gap = other.origin - self.origin;
        let along_own = gap.cross(other.direction) / sine;
        let along_other = gap.cross(self.direction) / sine;
        let meeting = self.origin + self.direction * along_own;
        (along_own > 0.0 && along_other > 0.0 && meeting.is_finite()).then_some(meeting)
    }

    /// The share of the rail's play that a control point at `point` uses, squared.
    fn strain(&self, point: Point) -> f64 {
        let handle = point - self.origin;
        let along = handle.dot(self.direction);
        let across = handle.cross(self.direction);
        let is_ahead = along > 0.0;
        if !is_ahead || self.is_hinted && is_level(handle) != is_level(self.direction) {
            return f64::INFINITY;
        }
        if across == 0.0 {
            return 0.0;
        }
        let least_room = if self.is_hinted { HALF_STEP } else { 0.0 };
        let share = across / (along * self.play).max(least_room);
        share * share
    }
}

/// The place on its rails for a control point near `point`. `None` if two rails do not meet ahead of both.
pub(super) fn mounted(rails: &Rails, point: Point) -> Option<Point> {
    match rails {
        [None, None] => Some(point),
        [Some(rail), None] | [None, Some(rail)] => Some(rail.mounted(point)),
        [Some(first), Some(second)] => first.meeting(second),
    }
}

/// The greatest strain that a control point at `point` puts on its rails. Over one, it has left them.
pub(super) fn strain(rails: &Rails, point: Point) -> f64 {
    rails
        .iter()
        .flatten()
        .map(|rail| rail.strain(point))
        .fold(0.0, f64::max)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn rail(origin: (f64, f64), direction: (f64, f64)) -> Rail {
        Rail {
            origin: origin.into(),
            direction: direction.into(),
            play: 0.1,
            is_hinted: false,
        }
    }

    #[test]
    fn rails_meet_only_ahead_of_both() {
        let up = rail((0.0, 0.0), (0.0, 1.0));
        assert_eq!(
            up.meeting(&rail((5.0, 3.0), (-1.0, 0.0))),
            Some(Point::new(0.0, 3.0))
        );
        assert_eq!(up.meeting(&rail((5.0, 3.0), (1.0, 0.0))), None);
        assert_eq!(up.meeting(&rail((5.0, 3.0), (0.0, 1.0))), None);
    }

    #[test]
    fn strain_is_one_at_the_edge_of_the_play() {
        let rails = [Some(rail((0.0, 0.0), (1.0, 0.0))), None];
        assert_eq!(strain(&rails, Point::new(20.0, 2.0)), 1.0);
        assert_eq!(strain(&rails, Point::new(-1.0, 0.0)), f64::INFINITY);
    }
}
