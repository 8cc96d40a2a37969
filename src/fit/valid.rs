//! What the fits of points ask of their input.

use kurbo::Point;

use crate::base::error::{Error, Result};

/// Sums of squares of coordinates below this cannot overflow.
pub(super) const LARGEST: f64 = 1e100;

/// Checks that there are two points or more, all finite, and that `knots` are rising indices of them.
pub(crate) fn check(points: &[Point], knots: &[usize]) -> Result<()> {
    let fault = if points.len() < 2 {
        "a fit needs at least two points".to_owned()
    } else if !points
        .iter()
        .all(|point| point.x.abs() < LARGEST && point.y.abs() < LARGEST)
    {
        "a coordinate is too large, or is not a number".to_owned()
    } else if !knots.is_sorted_by(|a, b| a < b)
        || knots.last().is_some_and(|&last| last >= points.len())
    {
        format!(
            "the knots must rise, and be among the {} points",
            points.len()
        )
    } else {
        return Ok(());
    };
    Err(Error::Argument(fault))
}
