//! A range of directions, to which a tangent is held.

use kurbo::Vec2;

use crate::base::math;
use crate::geometry::cubic;

/// The directions within an angle of an axis.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Cone {
    pub(crate) axis: Vec2,
    pub(crate) half_angle: f64,
}

impl Cone {
    pub(crate) fn contains(self, direction: Option<Vec2>) -> bool {
        direction
            .is_some_and(|direction| cubic::turn(self.axis, direction).abs() <= self.half_angle)
    }

    pub(crate) fn reversed(self) -> Self {
        Self {
            axis: -self.axis,
            ..self
        }
    }

    /// The nearest direction in the inner part of the cone, which leaves room for rounding.
    pub(crate) fn confine(self, direction: Vec2) -> Vec2 {
        const INNER_PART: f64 = 0.7;
        let angle = cubic::turn(self.axis, direction);
        let room = INNER_PART * self.half_angle;
        if angle.abs() <= room {
            direction
        } else {
            self.axis
                .rotate_scale(math::direction(room.copysign(angle)))
        }
    }
}
