//! Lines, arcs and cubics in the source's coordinates, and how they are rounded.

use kurbo::{Point, Vec2};

use crate::fit::frame::Frame;
use crate::geometry::contour::Contour;
use crate::geometry::decimal::Decimals;
use crate::geometry::subpath::{Arc, PathCommand, Subpath};

/// The grid has at least this many steps to the least that any part may move.
const LEAST_STEPS: f64 = 4.0;
/// Cubics that will be written as an arc are this close to it, in tolerances.
const ARC_ACCURACY: f64 = 0.01;
/// Those that stay cubics are this close. A quarter turn then takes one up to a radius of 1,100.
const CUBIC_ACCURACY: f64 = 0.35;
/// A rounded radius may move the middle of its arc by this much, in tolerances,
const RISE_ERROR: f64 = 0.12;
/// and by this share of the chord, which turns each end by about two degrees.
const RISE_SHARE: f64 = 0.01;
/// A radius gets up to so many more digits than the knots have.
const MOST_EXTRA_DIGITS: u8 = 3;

#[derive(Clone, Copy, Debug)]
pub(super) struct Leg {
    pub(super) from: Point,
    pub(super) course: Course,
    pub(super) to: Point,
}

/// How a leg gets from one end to the other.
#[derive(Clone, Copy, Debug)]
pub(super) enum Course {
    Line,
    /// The radius is the one to write if it will do. The arc's middle has to be near `middle`.
    Arc {
        middle: Point,
        radius: f64,
    },
    Cubic(Point, Point),
}

impl Leg {
    /// The leg under a map that keeps lengths.
    pub(super) fn under(self, map: impl Fn(Point) -> Point) -> Self {
        let course = match self.course {
            Course::Line => Course::Line,
            Course::Arc { middle, radius } => Course::Arc {
                middle: map(middle),
                radius,
            },
            Course::Cubic(first, second) => Course::Cubic(map(first), map(second)),
        };
        Self {
            from: map(self.from),
            course,
            to: map(self.to),
        }
    }

    /// The same, travelled the other way.
    pub(super) fn reversed_under(self, map: impl Fn(Point) -> Point) -> Self {
        let course = match self.course {
            Course::Cubic(first, second) => Course::Cubic(second, first),
            either_way => either_way,
        };
        Self {
            from: self.to,
            course,
            to: self.from,
        }
        .under(map)
    }
}

/// What rounds a drawing.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pencil {
    pub(super) frame: Frame,
    pub(super) grid: Option<Decimals>,
    keeps_arcs: bool,
}

impl Pencil {
    /// `least_allowance` is in tolerances.
    pub(super) fn new(
        frame: Frame,
        grid: Option<Decimals>,
        least_allowance: f64,
        keeps_arcs: bool,
    ) -> Self {
        let needed = Decimals::at_most(least_allowance * frame.unit / LEAST_STEPS);
        Self {
            frame,
            grid: grid.map(|grid| grid.max(needed)),
            keeps_arcs,
        }
    }

    /// The pencil with one more digit.
    pub(super) fn sharpened(self) -> Self {
        Self {
            grid: self.grid.map(|grid| grid.finer(1)),
            ..self
        }
    }

    pub(super) fn round(&self, point: Point) -> Point {
        self.grid.map_or(point, |grid| grid.round_point(point))
    }

    /// A point without the noise that adding grid points leaves in its last bits.
    pub(super) fn tidy(&self, point: Point) -> Point {
        self.grid.map_or(point, |grid| {
            grid.finer(MOST_EXTRA_DIGITS + 1).round_point(point)
        })
    }

    pub(super) fn round_length(&self, length: f64) -> f64 {
        self.grid.map_or(length, |grid| grid.round(length))
    }

    pub(super) fn contour(&self, legs: &[Leg], is_closed: bool) -> Option<Contour> {
        let command = |leg: &Leg| match leg.course {
            Course::Line => PathCommand::Line(leg.to),
            Course::Cubic(first, second) => PathCommand::Cubic(first, second, leg.to),
            Course::Arc { middle, radius } => {
                PathCommand::Arc(self.arc(leg, middle, radius), leg.to)
            }
        };
        let subpath = Subpath {
            start: legs.first()?.from,
            commands: legs.iter().map(command).collect(),
            is_closed,
        };
        let accuracy = if self.keeps_arcs {
            ARC_ACCURACY
        } else {
            CUBIC_ACCURACY
        };
        let contour = subpath.contour(accuracy * self.frame.unit).into_outline();
        Some(match self.grid {
            Some(grid) if !self.keeps_arcs => {
                let ends = [contour.start(), contour.end()].map(Some);
                contour
                    .mapped(|point| grid.finer(1).round_point(point))
                    .with_ends(ends)
            }
            _ => contour,
        })
    }

    /// The arc for a leg, with the shortest radius that keeps its middle in place.
    ///
    /// Near half a turn, the rise over the chord goes as the square root of the radius's excess over
    /// half of the chord. So the radius is chosen for the rounded ends, as a renderer will read it.
    fn arc(&self, leg: &Leg, middle: Point, wanted: f64) -> Arc {
        let chord = leg.to - leg.from;
        let half = chord.hypot() / 2.0;
        let signed_rise = (middle - leg.from).cross(chord) / chord.hypot();
        let rise = signed_rise.abs();
        let is_large = rise > half;
        let rise_for = |radius: f64| {
            let to_centre = (radius * radius - half * half).max(0.0).sqrt();
            radius.max(half) + if is_large { to_centre } else { -to_centre }
        };
        let most_error = (RISE_ERROR * self.frame.unit).min(RISE_SHARE * chord.hypot());
        let exact = (half * half + rise * rise) / (2.0 * rise);

        let mut candidates = vec![self.round_length(wanted)];
        if let Some(grid) = self.grid {
            candidates.push((half * grid.scale()).floor() / grid.scale());
            candidates
                .extend((0..=MOST_EXTRA_DIGITS).map(|digits| grid.finer(digits).round(exact)));
        }
        let fits = |&radius: &f64| radius > 0.0 && (rise_for(radius) - rise).abs() <= most_error;
        let radius = candidates.into_iter().find(fits).unwrap_or(exact);
        Arc {
            radii: Vec2::new(radius, radius),
            degrees: 0.0,
            is_large,
            sweeps: signed_rise > 0.0,
        }
    }
}

#[cfg(test)]
mod tests {
    use kurbo::ParamCurve;

    use super::*;

    #[test]
    fn a_radius_near_half_a_turn_is_chosen_for_the_rounded_ends() {
        let frame = Frame {
            origin: Point::ZERO,
            unit: 1.0,
        };
        let pencil = Pencil::new(frame, Some(Decimals::at_most(0.1)), 1.0, false);
        // A radius of 50.1 on this chord would rise to 46.9 only.
        for middle in [Point::new(50.0, 50.02), Point::new(50.0, -49.5)] {
            let leg = Leg {
                from: Point::ZERO,
                course: Course::Arc {
                    middle,
                    radius: 50.07,
                },
                to: Point::new(100.0, 0.0),
            };
            let contour = pencil.contour(&[leg], false).unwrap();
            assert!(contour.segments()[0].end().distance(middle) <= RISE_ERROR);
        }
    }
}
