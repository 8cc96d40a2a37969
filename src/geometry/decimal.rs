//! Numbers with few decimal digits.

use kurbo::Point;

use crate::base::math;

/// The multiples of one power of ten.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Decimals(u8);

impl Decimals {
    /// No grid has more digits after the point than this, which is well inside the range of an f64.
    pub(crate) const MOST_DIGITS: usize = 220;

    /// The coarsest grid whose step is at most `step`. Steps over one would save no digits.
    pub(crate) fn at_most(step: f64) -> Self {
        /// A step that is a power of ten but for rounding counts as that power.
        const SLACK: f64 = 1e-9;
        let digits = (-math::log10(step) - SLACK).ceil();
        Self(0).finer(digits as u8)
    }

    /// The grid with `digits` more digits.
    pub(crate) fn finer(self, digits: u8) -> Self {
        Self(self.0.saturating_add(digits).min(Self::MOST_DIGITS as u8))
    }

    /// The grid with one digit less, unless it has none.
    pub(crate) fn coarser(self) -> Self {
        Self(self.0.saturating_sub(1))
    }

    /// Digits after the decimal point.
    #[cfg_attr(not(feature = "svg"), allow(dead_code))]
    pub(crate) fn digits(self) -> usize {
        self.0.into()
    }

    /// Steps in one unit.
    pub(crate) fn scale(self) -> f64 {
        math::power(10.0, self.0.into())
    }

    pub(crate) fn round(self, value: f64) -> f64 {
        let scale = self.scale();
        // Adding zero turns a negative zero into a plain one.
        (value * scale).round() / scale + 0.0
    }

    pub(crate) fn round_point(self, point: Point) -> Point {
        Point::new(self.round(point.x), self.round(point.y))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_grid_is_the_coarsest_that_is_fine_enough() {
        for (step, digits) in [
            (250.0, 0),
            (1.0, 0),
            (0.99, 1),
            (0.1, 1),
            (0.001, 3),
            (0.000_999, 4),
        ] {
            assert_eq!(Decimals::at_most(step).digits(), digits);
        }
        assert_eq!(Decimals::at_most(0.0).digits(), Decimals::MOST_DIGITS);
    }

    #[test]
    fn rounding_gives_no_negative_zero() {
        assert_eq!(Decimals::at_most(0.1).round(-0.04).to_string(), "0");
        assert_eq!(Decimals::at_most(0.1).round(-0.26), -0.3);
    }
}
