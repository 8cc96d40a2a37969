//! Elliptical arcs as cubics, to a known accuracy.
//!
//! Arcs are read as SVG defines them (<https://www.w3.org/TR/SVG2/implnote.html>): radii that are
//! too small for the chord grow until they fit, however small they are, and only a radius of zero
//! gives a line. Points are found from the arc's start and not from its centre, so that a nearly
//! straight arc with a huge radius loses no digits.

use std::f64::consts::PI;

use kurbo::{Affine, Point, Vec2};

use crate::base::math;
use crate::geometry::contour::Contour;
use crate::geometry::subpath::{Arc, PathCommand, Subpath};
use crate::proof::measured::{Measured, Rendered};

/// The share of a tolerance that is spent on reading arcs.
pub(crate) const ARC_SHARE: f64 = 0.001;

/// More pieces than this would be finer than an f64 can hold.
const MOST_PIECES: f64 = 512.0;

/// A cubic for an angle θ of a unit circle is within θ⁶ over this of it.
///
/// With handles of 4/3 tan(θ/4), it strays outwards by at most 2/27 sin⁶(θ/4) / cos²(θ/4), which is
/// less up to a third of a turn. It never turns back, so matching points by angle is monotone.
const SIXTH_POWER_PER_ERROR: f64 = 5e4;

/// A hundred degrees, so that a corner of about a quarter turn takes one cubic.
const WIDEST_PIECE: f64 = PI / 1.8;

/// A generous share for the rounding of the few operations that give any one number here.
const ROUNDING: f64 = 8.0 * f64::EPSILON;

impl Subpath {
    /// The subpath as a contour. Arcs become cubics that are within `accuracy` of them, where the
    /// arithmetic allows that, and the bound says what was reached.
    pub(crate) fn contour(&self, accuracy: f64) -> Measured<Contour> {
        let mut contour = Contour::with_capacity(self.start, self.commands.len() + 1);
        let mut bound: f64 = 0.0;
        for &command in &self.commands {
            match command {
                PathCommand::Line(end) => contour.line_to(end),
                PathCommand::Quad(control, end) => contour.quad_to(control, end),
                PathCommand::Cubic(first, second, end) => contour.curve_to(first, second, end),
                PathCommand::Arc(arc, end) => {
                    bound = bound.max(append(&mut contour, arc, end, accuracy));
                }
            }
        }
        Measured {
            outline: contour.closed_if(self.is_closed),
            bound,
        }
    }
}

impl Rendered for Subpath {
    fn rendered(&self, limit: f64) -> Measured<Contour> {
        let mut drawn = self.contour(ARC_SHARE * limit);
        let mut from = self.start;
        let mut worst: f64 = 0.0;
        for &command in &self.commands {
            if let PathCommand::Arc(arc, to) = command {
                worst = worst.max(single_precision_error(arc, from, to));
            }
            from = command.end();
        }
        drawn.bound += worst;
        drawn
    }
}

/// How far a renderer that works in single precision may draw an arc from where it is.
///
/// It finds the centre's distance from the chord as a square root, which is nearly zero at half a
/// turn. So a radius of 176 can be drawn 0.1 off.
fn single_precision_error(arc: Arc, from: Point, to: Point) -> f64 {
    let circular = Circular::new(arc, from, to);
    // Away from half a turn, an arc is as good as any other segment in single precision.
    if circular.sweep.abs() < PI / 2.0 || !circular.doubt.is_finite() {
        return 0.0;
    }
    let stated = arc.radii.x.abs().max(arc.radii.y.abs());
    let magnitude = [from.x, from.y, to.x, to.y]
        .into_iter()
        .map(f64::abs)
        .fold(0.0, f64::max);
    let slip = f64::from(f32::EPSILON) / 2.0 * (magnitude + stated);
    if stated + slip < circular.radius {
        return 0.0;
    }
    let to_centre = circular.radius * math::cos(circular.sweep / 2.0).abs();
    let squared_slip = 2.0 * circular.radius * slip;
    let outwards = (to_centre * to_centre + squared_slip).sqrt() - to_centre;
    let inwards = to_centre - (to_centre * to_centre - squared_slip).max(0.0).sqrt();
    outwards.max(inwards)
}

/// An arc of a circle, which a linear map takes to the ellipse.
struct Circular {
    /// It stretches no length.
    to_ellipse: Affine,
    radius: f64,
    /// The direction of travel at the start.
    heading: Vec2,
    /// The signed angle that the arc turns through.
    sweep: f64,
    /// How far rounding may have moved the arc.
    doubt: f64,
}

impl Circular {
    fn new(arc: Arc, from: Point, to: Point) -> Self {
        let largest = arc.radii.x.abs().max(arc.radii.y.abs());
        let shares = Vec2::new(arc.radii.x.abs() / largest, arc.radii.y.abs() / largest);
        let tilt = (arc.degrees % 360.0).to_radians();
        let upright = (math::rotation(-tilt) * (to - from).to_point()).to_vec2();
        let chord = Vec2::new(upright.x / shares.x, upright.y / shares.y);
        let half_chord = libm::hypot(chord.x, chord.y) / 2.0;
        let radius = largest.max(half_chord);

        // The chord subtends twice the angle with this sine and cosine.
        let sine = half_chord / radius;
        let cosine = ((1.0 - sine) * (1.0 + sine)).sqrt();
        let minor = math::atan2(sine, cosine);
        let half_turn = if arc.is_large { PI - minor } else { minor };
        let sweep = if arc.sweeps {
            2.0 * half_turn
        } else {
            -2.0 * half_turn
        };

        // The chord is known only to the rounding of its ends. That turns the whole arc about its
        // start, and changes the sine. Near half a turn the angle goes as the square root of that.
        let magnitude = from.to_vec2().hypot().max(to.to_vec2().hypot());
        let chord_doubt = ROUNDING * (1.0 + magnitude / (shares.x.min(shares.y) * half_chord));
        let sine_doubt = 2.0 * sine * chord_doubt;
        let is_surely_half = half_chord > largest * (1.0 + chord_doubt);
        let angle_doubt = if is_surely_half {
            0.0
        } else {
            (sine_doubt / cosine).min(2.0 * sine_doubt.sqrt())
        };
        let extent = 2.0 * if arc.is_large { radius } else { half_chord };

        Self {
            to_ellipse: math::rotation(tilt).pre_scale_non_uniform(shares.x, shares.y),
            radius,
            heading: (chord / (2.0 * half_chord)).rotate_scale(math::direction(-sweep / 2.0)),
            sweep,
            doubt: extent * (chord_doubt + angle_doubt),
        }
    }

    /// From the start to where the arc has turned by `angle`. That chord has turned by half as much.
    fn offset(&self, angle: f64) -> Vec2 {
        let length = 2.0 * (self.radius * math::sin(angle.abs() / 2.0));
        self.along(angle / 2.0) * length
    }

    /// The direction of travel on the circle once it has turned by `angle`, mapped to the ellipse.
    fn along(&self, angle: f64) -> Vec2 {
        let direction = self.heading.rotate_scale(math::direction(angle));
        (self.to_ellipse * direction.to_point()).to_vec2()
    }
}

/// Appends cubics for an arc from the contour's end to `to`, and returns a bound on their Fréchet
/// distance from it. It is infinite for an arc that is beyond the range of the arithmetic.
fn append(contour: &mut Contour, arc: Arc, to: Point, accuracy: f64) -> f64 {
    let from = contour.end();
    if from == to || arc.radii.x == 0.0 || arc.radii.y == 0.0 {
        contour.line_to(to);
        return 0.0;
    }
    let circular = Circular::new(arc, from, to);
    if !(circular.doubt.is_finite() && circular.heading.is_finite()) {
        contour.line_to(to);
        return f64::INFINITY;
    }

    let accurate = math::pow(
        SIXTH_POWER_PER_ERROR * accuracy / circular.radius,
        1.0 / 6.0,
    );
    let pieces = (circular.sweep.abs() / accurate.min(WIDEST_PIECE)).ceil();
    let pieces = if pieces >= 1.0 {
        pieces.min(MOST_PIECES)
    } else {
        1.0
    };
    let step = circular.sweep / pieces;
    let handle = circular.radius * math::tan(step.abs() / 4.0) * (4.0 / 3.0);
    for piece in 1..=pieces as usize {
        let angle = step * piece as f64;
        let end = if piece == pieces as usize {
            to
        } else {
            from + circular.offset(angle)
        };
        let first = contour.end() + circular.along(angle - step) * handle;
        let second = end - circular.along(angle) * handle;
        contour.curve_to(first, second, end);
    }
    circular.radius * math::power(step, 6) / SIXTH_POWER_PER_ERROR + circular.doubt
}

#[cfg(test)]
mod tests {
    use kurbo::ParamCurve;

    use super::*;

    fn read(from: Point, arc: Arc, to: Point, accuracy: f64) -> Measured<Contour> {
        let subpath = Subpath {
            commands: vec![PathCommand::Arc(arc, to)],
            ..Subpath::at(from)
        };
        subpath.contour(accuracy)
    }

    fn round(radius: f64, is_large: bool) -> Arc {
        Arc {
            radii: Vec2::new(radius, radius),
            degrees: 0.0,
            is_large,
            sweeps: true,
        }
    }

    fn points(contour: &Contour) -> Vec<Point> {
        let mut points = Vec::new();
        for segment in contour.segments() {
            points.extend((0..=50).map(|i| segment.eval(f64::from(i) / 50.0)));
        }
        points
    }

    #[test]
    fn cubics_stay_within_their_bound_of_the_circle() {
        for accuracy in [1.0, 0.03, 1e-3, 1e-7] {
            let to = Point::new(0.0, -100.0);
            let read = read(Point::new(100.0, 0.0), round(100.0, true), to, accuracy);
            assert_eq!(read.outline().end(), to);
            assert!(read.bound() <= 1.001 * accuracy);
            for point in points(read.outline()) {
                assert!((point.to_vec2().hypot() - 100.0).abs() <= read.bound());
            }
        }
    }

    #[test]
    fn radii_of_any_smallness_grow_to_fit() {
        for radius in [39.0, 1e-6, 1e-300] {
            let read = read(
                Point::new(10.0, 50.0),
                round(radius, false),
                Point::new(90.0, 50.0),
                1e-4,
            );
            assert!(read.bound() <= 1e-4);
            for point in points(read.outline()) {
                assert!((point.distance(Point::new(50.0, 50.0)) - 40.0).abs() <= read.bound());
                assert!(point.y <= 50.0);
            }
        }
    }

    #[test]
    fn a_huge_radius_keeps_its_tiny_rise() {
        let read = read(
            Point::ZERO,
            round(1e12, false),
            Point::new(2000.0, 0.0),
            1e-9,
        );
        let middle = read.outline().segments()[0].eval(0.5);
        assert!((middle.y + 5e-7).abs() < 1e-12 && read.bound() < 1e-9);
    }

    #[test]
    fn a_tilted_ellipse_passes_through_the_end_of_its_short_axis() {
        let arc = Arc {
            radii: Vec2::new(5.0, 2.5),
            degrees: 90.0,
            is_large: false,
            sweeps: true,
        };
        let read = read(Point::new(0.0, -10.0), arc, Point::new(0.0, 10.0), 1.0);
        assert!(
            read.outline().segments()[0]
                .end()
                .distance(Point::new(5.0, 0.0))
                < 1e-12
        );
    }
}
