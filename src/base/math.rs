//! The elementary functions, with the same result on every platform.
//!
//! The standard library leaves `sin` and its like to the system, and systems differ in the last bit.
//! One bit can tip a choice in the fitter, and so change the bytes written. These come from a library
//! in pure Rust instead. kurbo calls the system's too, so the few of its functions that do are
//! replaced here. `clippy.toml` forbids the originals.

use kurbo::{Affine, Vec2};

pub(crate) use libm::{acos, atan2, cbrt, cos, exp2, log2, log10, pow, sin, tan};

/// The vector of length one at `angle` radians from the x axis.
pub(crate) fn direction(angle: f64) -> Vec2 {
    Vec2::new(cos(angle), sin(angle))
}

/// The angle of `vector` from the x axis, in radians.
pub(crate) fn angle_of(vector: Vec2) -> f64 {
    atan2(vector.y, vector.x)
}

/// How far an angle is from the nearest direction that is level or upright, in radians.
#[cfg(feature = "trace")]
pub(crate) fn from_nearest_axis(angle: f64) -> f64 {
    const QUARTER: f64 = std::f64::consts::FRAC_PI_2;
    angle - QUARTER * (angle / QUARTER).round()
}

/// The map that turns the plane about the origin by `angle` radians.
pub(crate) fn rotation(angle: f64) -> Affine {
    let axis = direction(angle);
    Affine::new([axis.x, axis.y, -axis.y, axis.x, 0.0, 0.0])
}

/// A small whole power, by multiplication alone. The precision of `f64::powi` is unspecified.
#[inline]
pub(crate) fn power(base: f64, exponent: u32) -> f64 {
    let mut result = 1.0;
    let mut square = base;
    let mut rest = exponent;
    while rest > 0 {
        if rest % 2 == 1 {
            result *= square;
        }
        square *= square;
        rest /= 2;
    }
    result
}

/// The largest whole number that is at most `value`. Where the processor has no instruction for it,
/// `f64::floor` is a call, which is slow in a loop.
#[inline]
pub(crate) fn floor(value: f64) -> f64 {
    /// From here on every number is whole, so adding this rounds to the nearest one.
    const ALL_WHOLE: f64 = (1u64 << 52) as f64;
    let shift = if value.abs() < ALL_WHOLE {
        ALL_WHOLE.copysign(value)
    } else {
        0.0
    };
    let nearest = (value + shift) - shift;
    if nearest > value {
        nearest - 1.0
    } else {
        nearest
    }
}

/// The least whole number that is at least `value`.
#[inline]
pub(crate) fn ceil(value: f64) -> f64 {
    -floor(-value)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn floor_and_ceil_agree_with_the_standard_library() {
        let largest_half = (1u64 << 52) as f64 - 0.5;
        let sizes = [0.0, 1e-300, 0.3, 0.5, 1.0, 1.5, 2.5, 7.999];
        let large_sizes = [largest_half, largest_half + 1.5, 1e300, f64::INFINITY];
        for size in sizes.into_iter().chain(large_sizes) {
            for value in [size, -size] {
                assert_eq!(floor(value), value.floor(), "{value}");
                assert_eq!(ceil(value), value.ceil(), "{value}");
            }
        }
        assert!(floor(f64::NAN).is_nan());
    }
}
