//! Lines and circles without ends, and where two of them meet.
//!
//! "Left" is the side that the x axis has towards the y axis.

use kurbo::{Point, Vec2};

use crate::base::math;
use crate::geometry::cubic::unit;

/// A directed line or circle. Each has three numbers, which a fit may change.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Form {
    /// The line along `direction` that passes `offset` to the left of `origin`. Its numbers are its
    /// angle, its offset, and one that does nothing.
    Line {
        origin: Point,
        direction: Vec2,
        offset: f64,
    },
    /// Its numbers are the centre's x and y, and the radius, which is negative if it turns right.
    Circle { centre: Point, radius: f64 },
}

/// Some quantity that should be zero, and its derivatives by the numbers of one form.
#[derive(Clone, Copy)]
pub(super) struct Residual {
    pub(super) value: f64,
    pub(super) slopes: [f64; 3],
}

impl Form {
    pub(super) fn line(origin: Point, direction: Vec2) -> Self {
        Self::Line {
            origin,
            direction,
            offset: 0.0,
        }
    }

    pub(super) fn is_line(self) -> bool {
        matches!(self, Self::Line { .. })
    }

    /// The form under a map that only moves, and scales by `scale`.
    pub(super) fn under(self, map: impl Fn(Point) -> Point, scale: f64) -> Self {
        match self {
            Self::Line {
                origin, direction, ..
            } => Self::line(map(self.foot(origin)), direction),
            Self::Circle { centre, radius } => Self::Circle {
                centre: map(centre),
                radius: radius * scale,
            },
        }
    }

    /// The form with a change to each of its numbers.
    pub(super) fn moved(self, by: [f64; 3]) -> Self {
        match self {
            Self::Line {
                origin,
                direction,
                offset,
            } => {
                let turned = unit(direction + direction.turn_90() * by[0]).unwrap_or(direction);
                Self::Line {
                    origin,
                    direction: if by[0] == 0.0 { direction } else { turned },
                    offset: offset + by[1],
                }
            }
            Self::Circle { centre, radius } => Self::Circle {
                centre: centre + Vec2::new(by[0], by[1]),
                radius: radius + by[2],
            },
        }
    }

    /// How far a point is to the left.
    #[inline]
    pub(super) fn distance(self, point: Point) -> Residual {
        match self {
            Self::Line {
                origin,
                direction,
                offset,
            } => Residual {
                value: direction.cross(point - origin) - offset,
                slopes: [-direction.dot(point - origin), -1.0, 0.0],
            },
            Self::Circle { centre, radius } => {
                let length = point.distance(centre).max(f64::MIN_POSITIVE);
                let outwards = (point - centre) * (radius.signum() / length);
                Residual {
                    value: radius - radius.signum() * length,
                    slopes: [outwards.x, outwards.y, 1.0],
                }
            }
        }
    }

    /// The direction of travel at the foot of a point.
    pub(super) fn tangent(self, point: Point) -> Vec2 {
        match self {
            Self::Line { direction, .. } => direction,
            Self::Circle { centre, radius } => {
                unit(point - centre).unwrap_or_default().turn_90() * radius.signum()
            }
        }
    }

    pub(super) fn foot(self, point: Point) -> Point {
        point - self.tangent(point).turn_90() * self.distance(point).value
    }

    /// A length that is zero if the form runs along `heading` where it passes `point`.
    pub(super) fn misalignment(self, point: Point, heading: Vec2) -> Residual {
        match self {
            Self::Line { direction, .. } => Residual {
                value: heading.cross(direction),
                slopes: [heading.dot(direction), 0.0, 0.0],
            },
            Self::Circle { centre, .. } => Residual {
                value: heading.dot(centre - point),
                slopes: [heading.x, heading.y, 0.0],
            },
        }
    }

    /// The angle that a circle turns through from one point on it to another, up to a whole turn.
    pub(super) fn sweep(self, from: Point, to: Point) -> f64 {
        let Self::Circle { centre, radius } = self else {
            return 0.0;
        };
        let turn = math::atan2(
            (from - centre).cross(to - centre),
            (from - centre).dot(to - centre),
        );
        (turn * radius.signum()).rem_euclid(std::f64::consts::TAU)
    }
}

/// The gap that keeps two forms from touching with one direction, for each of them. Two lines have none.
///
/// A circle touches a line if its centre is one radius to the left of it. Two circles touch if their
/// centres are as far apart as their signed radii differ.
pub(super) fn tangency(a: Form, b: Form) -> Option<[Residual; 2]> {
    match (a, b) {
        (Form::Line { .. }, Form::Line { .. }) => None,
        (Form::Line { direction, .. }, Form::Circle { centre, radius }) => {
            let of_centre = a.distance(centre);
            let value = of_centre.value - radius;
            let left = direction.turn_90();
            Some([
                Residual { value, ..of_centre },
                Residual {
                    value,
                    slopes: [left.x, left.y, -1.0],
                },
            ])
        }
        (Form::Circle { .. }, Form::Line { .. }) => {
            tangency(b, a).map(|[line, circle]| [circle, line])
        }
        (
            Form::Circle { centre, radius },
            Form::Circle {
                centre: other,
                radius: other_radius,
            },
        ) => {
            let apart = unit(centre - other)?;
            let sign = (radius - other_radius).signum();
            let value = centre.distance(other) - (radius - other_radius).abs();
            Some([
                Residual {
                    value,
                    slopes: [apart.x, apart.y, -sign],
                },
                Residual {
                    value,
                    slopes: [-apart.x, -apart.y, sign],
                },
            ])
        }
    }
}

/// Where two forms that are tangent touch.
pub(super) fn touching_point(a: Form, b: Form) -> Option<Point> {
    match (a, b) {
        (Form::Line { .. }, Form::Line { .. }) => None,
        (line @ Form::Line { .. }, Form::Circle { centre, .. })
        | (Form::Circle { centre, .. }, line @ Form::Line { .. }) => Some(line.foot(centre)),
        (
            Form::Circle { centre, radius },
            Form::Circle {
                centre: other,
                radius: other_radius,
            },
        ) => {
            let left = unit(centre - other)? * (radius - other_radius).signum();
            Some(centre - left * radius)
        }
    }
}

/// The point near `seed` at which two forms cross, by Newton's method, if they do.
pub(super) fn crossing_point(a: Form, b: Form, seed: Point) -> Option<Point> {
    const MOST_STEPS: usize = 8;
    const SETTLED: f64 = 1e-7;
    let mut point = seed;
    for _ in 0..MOST_STEPS {
        let [first, second] = [a, b].map(|form| form.distance(point).value);
        if first.abs() + second.abs() < SETTLED {
            return Some(point);
        }
        // Going along one form changes only the distance from the other.
        let [along_first, along_second] = [a, b].map(|form| form.tangent(point));
        point += (along_first * second - along_second * first) / along_first.cross(along_second);
    }
    None
}

#[cfg(test)]
mod tests {
    use super::*;

    const FLOOR: Form = Form::Line {
        origin: Point::ZERO,
        direction: Vec2::new(1.0, 0.0),
        offset: 0.0,
    };
    const WHEEL: Form = Form::Circle {
        centre: Point::new(3.0, 5.0),
        radius: 5.0,
    };

    #[test]
    fn a_wheel_touches_the_floor_and_a_wheel_that_turns_the_other_way() {
        let under = Form::Circle {
            centre: Point::new(3.0, -2.0),
            radius: -2.0,
        };
        for other in [FLOOR, under] {
            assert_eq!(tangency(WHEEL, other).unwrap()[0].value, 0.0);
            assert_eq!(touching_point(WHEEL, other), Some(Point::new(3.0, 0.0)));
        }
    }

    #[test]
    fn the_crossing_is_the_one_near_the_seed() {
        let wall = Form::line(Point::new(6.0, 0.0), Vec2::new(0.0, 1.0));
        let crossing = crossing_point(WHEEL, wall, Point::new(5.0, 8.0)).unwrap();
        assert!(crossing.distance(Point::new(6.0, 9.0)) < 1e-6);
    }

    #[test]
    fn slopes_are_the_derivatives_of_the_distance() {
        let point = Point::new(7.0, 2.0);
        for form in [
            FLOOR,
            WHEEL,
            Form::Circle {
                centre: Point::ZERO,
                radius: -4.0,
            },
        ] {
            for number in 0..3 {
                let mut by = [0.0; 3];
                by[number] = 1e-6;
                let change = form.moved(by).distance(point).value - form.distance(point).value;
                assert!((change / 1e-6 - form.distance(point).slopes[number]).abs() < 1e-4);
            }
        }
    }
}
