//! What the fits of points ask of their input.

use kurbo::Point;

use crate::base::error::{Error, Result};

/// Sums of squares of coordinates below this cannot overflow.
const LARGEST: f64 = 1e100;

/// Checks that there are two points or more, all finite, and that `knots` are rising indices of them.
pub(crate) fn check(points: &[Point], knots: &[usize]) -> Result<()> {
    let fault = |cause: &str| Err(Error::Argument(cause.to_owned()));
    let is_in_range = |point: &Point| point.x.abs() < LARGEST && point.y.abs() < LARGEST;
    let count = points.len();
    if count < 2 {
        return fault("a fit needs at least two points");
    }
    if !points.iter().all(is_in_range) {
        return fault("a coordinate is too large, or is not a number");
    }
    if !knots.is_sorted_by(|a, b| a < b) || knots.last().is_some_and(|&last| last >= count) {
        let cause = format!("the knots must rise, and be among the {count} points");
        return fault(&cause);
    }
    Ok(())
}
