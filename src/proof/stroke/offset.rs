//! One side of a stroke: the curve p + w n, where n is the unit normal of the centre line p.
//!
//! A piece of it becomes the cubic with the same ends and the same velocities there. That is Hermite's
//! interpolation, whose error at equal parameters is at most 1/384 of the greatest fourth derivative. The
//! cubic p has none, so only n counts.
//!
//! Take the velocity v as a complex number, so that n = i exp(i Im log v). About any point,
//! v(t + x) = v(t)(1 + ax + bx²). If |a| ≤ α and |b| ≤ β, the Taylor series of n is dominated by that of
//! exp(−log(1 − αx − βx²)) = 1/(1 − αx − βx²), whose coefficient of x⁴ is α⁴ + 3α²β + β². The fourth
//! derivative is 24 times that at most, so the error is at most w(α⁴ + 3α²β + β²)/16.

use std::f64::consts::{FRAC_PI_2, PI};
use std::ops::Range;

use kurbo::{CubicBez, Line, ParamCurve, PathSeg, Point, Vec2};

use crate::base::math;
use crate::geometry::contour::Contour;
use crate::geometry::cubic;
use crate::geometry::hodograph::Hodograph;

/// What still turns sharply within this range of the parameter is a cusp.
const CUSP_WIDTH: f64 = 1e-9;

/// A cubic for an angle θ of the unit circle, up to a quarter turn, is within θ⁶ over this of it.
const ARC_DIVISOR: f64 = 5e4;

/// A contour that is drawn at a fixed distance to the left of a moving point.
pub(super) struct Side {
    start: Point,
    segments: Vec<PathSeg>,
    half_width: f64,
    accuracy: f64,
    /// The direction in which the point last moved.
    pub(super) heading: Vec2,
    /// The last segment is a line along the heading, so it can be drawn out.
    is_running_straight: bool,
    /// The greatest error of any segment, and the greatest gap that a segment's start was moved over.
    error: f64,
    gap: f64,
}

impl Side {
    pub(super) fn new(at: Point, heading: Vec2, half_width: f64, accuracy: f64) -> Self {
        Self {
            start: at + heading.turn_90() * half_width,
            segments: Vec::new(),
            half_width,
            accuracy,
            heading,
            is_running_straight: false,
            error: 0.0,
            gap: 0.0,
        }
    }

    pub(super) fn segments(&self) -> usize {
        self.segments.len()
    }

    /// The ring that was drawn, and a bound on its distance from the exact one.
    pub(super) fn close(self) -> (Contour, f64) {
        let open = Contour::from_segments(self.start, self.segments);
        let gap = self.gap.max(open.end().distance(open.start()));
        (open.closed_exactly(true), self.error + self.gap + gap)
    }

    fn end(&self) -> Point {
        self.segments.last().map_or(self.start, PathSeg::end)
    }

    /// The point beside `at`, for one who heads along `heading`.
    pub(super) fn beside(&self, at: Point, heading: Vec2) -> Point {
        at + heading.turn_90() * self.half_width
    }

    pub(super) fn line_to(&mut self, end: Point) {
        self.segments.push(Line::new(self.end(), end).into());
        self.is_running_straight = false;
    }

    /// Draws a line along the heading.
    pub(super) fn run_to(&mut self, end: Point) {
        match self.segments.last_mut() {
            Some(PathSeg::Line(last)) if self.is_running_straight => last.p1 = end,
            _ => self.line_to(end),
        }
        self.is_running_straight = true;
    }

    /// Takes a new heading without drawing.
    pub(super) fn face(&mut self, heading: Vec2) {
        self.is_running_straight &= heading == self.heading;
        self.heading = heading;
    }

    fn curve_to(&mut self, first: Point, second: Point, end: Point, error: f64) {
        self.segments
            .push(CubicBez::new(self.end(), first, second, end).into());
        self.is_running_straight = false;
        self.error = self.error.max(error);
    }

    /// The angle to a new heading. It is negative for a turn away from this side, as a full reversal is.
    pub(super) fn angle_to(&self, heading: Vec2) -> f64 {
        let angle = cubic::turn(self.heading, heading);
        if angle == PI { -PI } else { angle }
    }

    /// Whether a turn is so slight that the next segment can simply start where the last one ended.
    pub(super) fn is_slight(&self, angle: f64) -> bool {
        self.half_width * angle.abs() <= self.accuracy
    }

    /// Swings round `at` to a new heading.
    pub(super) fn swing(&mut self, at: Point, heading: Vec2) {
        let angle = self.angle_to(heading);
        if self.is_slight(angle) {
            self.gap = self.gap.max(self.end().distance(self.beside(at, heading)));
        } else {
            self.arc(at, angle, heading);
        }
        self.face(heading);
    }

    /// Draws the arc round `at` through `angle`, which leads to `heading`.
    pub(super) fn arc(&mut self, at: Point, angle: f64, heading: Vec2) {
        let widest =
            math::pow(ARC_DIVISOR * self.accuracy / self.half_width, 1.0 / 6.0).min(FRAC_PI_2);
        let count = (angle.abs() / widest).ceil().max(1.0) as usize;
        let step = angle / count as f64;
        let handle = self.half_width * 4.0 / 3.0 * math::tan(step / 4.0);
        let error = self.half_width * math::power(step, 6) / ARC_DIVISOR;
        let first = self.heading;
        let mut from = first;
        for piece in 1..=count {
            let turned = (math::rotation(step * piece as f64) * first.to_point()).to_vec2();
            let to = if piece == count { heading } else { turned };
            let end = self.beside(at, to);
            // As the heading turns to the left, the point to the left of it moves backwards.
            self.curve_to(
                self.beside(at, from) - from * handle,
                end + to * handle,
                end,
                error,
            );
            from = to;
        }
        self.face(heading);
    }

    /// Draws beside a segment that leaves along the heading.
    pub(super) fn follow(&mut self, segment: &PathSeg) {
        if let PathSeg::Line(line) = segment {
            self.run_to(self.beside(line.p1, self.heading));
        } else {
            let curve = cubic::raise(segment);
            self.follow_part(&curve, Hodograph::of(&curve), 0.0..1.0);
        }
    }

    fn follow_part(&mut self, curve: &CubicBez, whole: Hodograph, range: Range<f64>) {
        let velocity = whole.part(&range);
        let (Some(leaving), Some(arriving)) = (velocity.leaving(), velocity.arriving()) else {
            return;
        };
        let width = range.end - range.start;
        let part = curve.subsegment(range.clone());
        // The heading differs only at a cusp.
        self.swing(part.p0, leaving);

        let start = self.beside(part.p0, leaving);
        let end = self.beside(part.p3, arriving);
        let hermite_error = self.half_width * hermite_error(velocity);
        // A piece that hardly turns is merely moved: each normal is a mean of two that are close to the true one.
        let shift_error = self.half_width * velocity.spread();
        if hermite_error <= self.accuracy {
            let [a, b, c] = velocity.0;
            let first = start + self.offset_velocity(a, (b - a) * (2.0 / width)) * (width / 3.0);
            let second = end - self.offset_velocity(c, (c - b) * (2.0 / width)) * (width / 3.0);
            self.curve_to(first, second, end, hermite_error);
        } else if shift_error <= self.accuracy {
            self.curve_to(
                self.beside(part.p1, leaving),
                self.beside(part.p2, arriving),
                end,
                shift_error,
            );
        } else if width <= CUSP_WIDTH {
            self.gap = self.gap.max(width * velocity.top_speed());
            self.swing(part.p3, arriving);
        } else {
            let middle = range.start + width / 2.0;
            self.follow_part(curve, whole, range.start..middle);
            self.follow_part(curve, whole, middle..range.end);
        }
        self.face(arriving);
    }

    /// The side moves at 1 − wκ times the centre line's velocity, where κ is its curvature.
    fn offset_velocity(&self, velocity: Vec2, acceleration: Vec2) -> Vec2 {
        let curvature = velocity.cross(acceleration) / math::power(velocity.length(), 3);
        velocity * (1.0 - self.half_width * curvature)
    }
}

/// The bound of this module's header, for a half width of one.
fn hermite_error(velocity: Hodograph) -> f64 {
    let [a, b, c] = velocity.0;
    let least_speed = velocity.least_speed();
    if least_speed == 0.0 {
        return f64::INFINITY;
    }
    let alpha = 2.0 * (b - a).length().max((c - b).length()) / least_speed;
    let beta = ((c - b) - (b - a)).length() / least_speed;
    (math::power(alpha, 4) + 3.0 * alpha * alpha * beta + beta * beta) / 16.0
}

#[cfg(test)]
mod tests {
    use kurbo::ParamCurveDeriv;

    use super::*;
    use crate::proof::frechet::frechet_distance;

    #[test]
    fn a_side_is_within_its_error_of_the_exact_offset() {
        let bend = CubicBez::new((0.0, 0.0), (30.0, 0.0), (50.0, 20.0), (50.0, 50.0));
        let hairpin = CubicBez::new((0.0, 0.0), (60.0, 0.0), (60.0, 6.0), (0.0, 9.0));
        let handleless = CubicBez::new((0.0, 0.0), (0.0, 0.0), (20.0, 0.0), (30.0, -40.0));
        for curve in [bend, hairpin, handleless] {
            for accuracy in [0.3, 0.01] {
                let mut side = Side::new(curve.p0, Vec2::new(1.0, 0.0), 8.0, accuracy);
                side.follow(&curve.into());
                let exact = |step: u32| {
                    let t = (f64::from(step) / 20_000.0).max(1e-9);
                    curve.eval(t) + curve.deriv().eval(t).to_vec2().normalize().turn_90() * 8.0
                };
                let exact =
                    Contour::polyline(&(0..=20_000).map(exact).collect::<Vec<_>>(), false).unwrap();
                let drawn = Contour::from_segments(side.start, side.segments);
                assert!(side.error <= accuracy && side.gap < 1e-9);
                assert!(
                    frechet_distance(&exact, &drawn) <= side.error,
                    "{curve:?} at {accuracy}"
                );
            }
        }
    }
}
