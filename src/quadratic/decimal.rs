//! Quadratics for path data, whose numbers are decimals.

use std::f64::consts::FRAC_1_SQRT_2;

use kurbo::{Affine, Point};

use crate::base::effort::Effort;
use crate::geometry::contour::Contour;
use crate::geometry::decimal::Decimals;
use crate::quadratic;

/// The share of its tolerance that a conversion aims at. The rest is for the final proof.
const AIM: f64 = 0.995;
/// The grid has at least this many steps to a tolerance.
const FREE_STEPS: f64 = 8.0;
/// It has this many where an end has to go back on a junction, so that doing so costs little.
const PINNED_STEPS: f64 = 50.0;

/// Lines and quadratics on a decimal grid, with either end exactly on its junction if it has one.
pub(crate) fn to_quadratics(
    contour: &Contour,
    junctions: [Option<Point>; 2],
    tolerance: f64,
    effort: Effort,
) -> Contour {
    let is_pinned = junctions.iter().any(Option::is_some);
    let grid = Decimals::at_most(tolerance / if is_pinned { PINNED_STEPS } else { FREE_STEPS });
    // Putting a rounded end back moves it by half the diagonal of a grid cell at most.
    let reserve = if is_pinned { FRAC_1_SQRT_2 } else { 0.0 };
    let request = quadratic::Request {
        tolerance: tolerance * grid.scale() * AIM - reserve,
        effort,
        target: quadratic::Target::Path,
    };
    let spline = quadratic::convert(&contour.transformed(Affine::scale(grid.scale())), &request);
    spline
        .contour()
        .mapped(|point| (point.to_vec2() / grid.scale()).to_point())
        .with_ends(junctions)
}
