//! The velocity of a cubic, whose control vectors bound its speed and its direction.

use std::f64::consts::FRAC_PI_2;
use std::ops::Range;

use kurbo::{CubicBez, Vec2};

use crate::geometry::cubic;

/// A side of the control polygon that is under this share of the coordinates is only their rounding.
const ROUNDING: f64 = 1e-15;

/// The control vectors of a quadratic. The velocity never leaves their convex hull.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Hodograph(pub(crate) [Vec2; 3]);

impl Hodograph {
    pub(crate) fn of(curve: &CubicBez) -> Self {
        let noise = ROUNDING * curve.p0.to_vec2().length().max(curve.p3.to_vec2().length());
        let sides = [
            curve.p1 - curve.p0,
            curve.p2 - curve.p1,
            curve.p3 - curve.p2,
        ];
        Self(sides.map(|side| {
            if side.length() > noise {
                side * 3.0
            } else {
                Vec2::ZERO
            }
        }))
    }

    fn blossom(self, s: f64, t: f64) -> Vec2 {
        let [a, b, c] = self.0;
        a * ((1.0 - s) * (1.0 - t)) + b * ((1.0 - s) * t + s * (1.0 - t)) + c * (s * t)
    }

    pub(crate) fn at(self, t: f64) -> Vec2 {
        self.blossom(t, t)
    }

    /// The velocity over a part of the curve, still with respect to the parameter of the whole.
    pub(crate) fn part(self, range: &Range<f64>) -> Self {
        Self([
            self.at(range.start),
            self.blossom(range.start, range.end),
            self.at(range.end),
        ])
    }

    /// The direction at the start, unless the curve is a mere point.
    pub(crate) fn leaving(self) -> Option<Vec2> {
        self.0.into_iter().find_map(cubic::unit)
    }

    /// The direction at the end, unless the curve is a mere point.
    pub(crate) fn arriving(self) -> Option<Vec2> {
        self.0.into_iter().rev().find_map(cubic::unit)
    }

    pub(crate) fn top_speed(self) -> f64 {
        self.0.into_iter().map(Vec2::length).fold(0.0, f64::max)
    }

    /// A speed that the curve never falls below: the least advance along its mean direction.
    pub(crate) fn least_speed(self) -> f64 {
        let [a, b, c] = self.0;
        let Some(mean) = cubic::unit(a + b + c) else {
            return 0.0;
        };
        a.dot(mean).min(b.dot(mean)).min(c.dot(mean)).max(0.0)
    }

    /// An angle that no two directions of the curve differ by more than. It is infinite for a wide turn.
    pub(crate) fn spread(self) -> f64 {
        let [a, b, c] = self.0.map(cubic::unit);
        let between = |from: Option<Vec2>, to| {
            from.zip(to)
                .map_or(0.0, |(from, to)| cubic::turn(from, to).abs())
        };
        let widest = between(a, b).max(between(b, c)).max(between(a, c));
        // Further apart, three vectors may have the origin between them.
        if widest <= FRAC_PI_2 {
            widest
        } else {
            f64::INFINITY
        }
    }
}

#[cfg(test)]
mod tests {
    use kurbo::{ParamCurve, ParamCurveDeriv};

    use super::*;

    #[test]
    fn a_part_bounds_the_velocities_in_it() {
        let curve = CubicBez::new((0.0, 0.0), (30.0, 0.0), (40.0, 50.0), (10.0, 20.0));
        let part = Hodograph::of(&curve).part(&(0.2..0.4));
        assert!(part.least_speed() > 0.0 && part.spread() < 1.0);
        for step in 1..20 {
            let velocity = curve.deriv().eval(0.2 + 0.01 * f64::from(step)).to_vec2();
            assert!((part.least_speed()..=part.top_speed()).contains(&velocity.length()));
            assert!(cubic::turn(part.leaving().unwrap(), velocity).abs() <= part.spread());
        }
    }
}
