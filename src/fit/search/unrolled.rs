//! The source as a function of its length, in which every kind of piece is a polynomial.

use std::f64::consts::{FRAC_2_PI, FRAC_PI_2};

use crate::base::math;
use crate::fit::search::sample::Sample;
use crate::geometry::cubic;

/// A sample, with the length `s` up to it and the integral `y` of the direction over that.
#[derive(Clone, Copy, Default)]
pub(super) struct Unrolled {
    pub(super) s: f64,
    pub(super) y: f64,
    /// The direction of the edge that reaches it, and the turn to the next edge.
    pub(super) angle: f64,
    pub(super) turn: f64,
}

impl Unrolled {
    /// Whether the direction passes level or upright here.
    pub(super) fn is_extreme(self) -> bool {
        let middle = self.angle + self.turn / 2.0;
        (nearest_axis(middle, 0.0) - middle).abs() <= self.turn.abs() / 2.0 + 1e-9
    }
}

pub(super) fn unroll(samples: &[Sample]) -> Vec<Unrolled> {
    let mut heading = samples[1].at - samples[0].at;
    let mut here = Unrolled {
        angle: math::angle_of(heading),
        ..Unrolled::default()
    };
    let mut unrolled = Vec::with_capacity(samples.len());
    for pair in samples.windows(2) {
        let edge = pair[1].at - pair[0].at;
        here.turn = cubic::turn(heading, edge);
        unrolled.push(here);
        here.angle += here.turn;
        here.s += edge.hypot();
        here.y += here.angle * edge.hypot();
        heading = edge;
    }
    unrolled.push(Unrolled { turn: 0.0, ..here });
    unrolled
}

/// The nearest direction that is level or upright, in a drawing that is turned by `tilt`.
#[inline(always)]
pub(super) fn nearest_axis(angle: f64, tilt: f64) -> f64 {
    /// Adding this to a number that is far smaller rounds it to a whole one.
    const ALL_WHOLE: f64 = 1.5 * (1u64 << 52) as f64;
    tilt + FRAC_PI_2 * (((angle - tilt) * FRAC_2_PI + ALL_WHOLE) - ALL_WHOLE)
}
