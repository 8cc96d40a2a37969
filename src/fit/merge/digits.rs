//! Dropping the digits that a program has printed and nobody can see.

use kurbo::{CubicBez, Line, ParamCurve, PathSeg, Point};

use crate::fit::merge::part::{Part, PartKind};
use crate::geometry::circular;
use crate::geometry::cubic;
use crate::geometry::decimal::Decimals;
use crate::geometry::rounding::rounded_handle;

/// The grid has at least this many steps to the least allowance, so no point moves by half of that.
const LEAST_STEPS: f64 = 3.0;
/// An artist's nodes stay exact if they have no more than so many digits over the grid's.
const SPARE_DIGITS: u8 = 2;

/// Whether most nodes of some segments have far more digits than a grid.
pub(crate) fn are_printed(segments: &[PathSeg], grid: Decimals) -> bool {
    /// Adding up relative coordinates leaves them this many steps off their grid, at the most.
    const SLIP: f64 = 1e-3;
    let is_long = |segment: &&PathSeg| {
        let steps = segment.end().to_vec2() * grid.finer(SPARE_DIGITS).scale();
        (steps - steps.round()).hypot() > SLIP && !circular::is_arc(segment)
    };
    2 * segments.iter().filter(is_long).count() > segments.len()
}

/// Rounds the segments that stand for some parts, if they have far more digits than `coarsest` needs.
///
/// The ends of an open contour stay, as others may meet them. So does all of a contour with arcs.
pub(super) fn shorten(segments: &mut [PathSeg], parts: &[Part], is_ring: bool, coarsest: Decimals) {
    let least = parts
        .iter()
        .map(|part| part.allowance)
        .fold(f64::INFINITY, f64::min);
    let grid = coarsest.max(Decimals::at_most(least / LEAST_STEPS));
    if !are_printed(segments, grid) || parts.iter().any(|part| part.kind == PartKind::Arc) {
        return;
    }
    let last = segments.len() - 1;
    for (index, segment) in segments.iter_mut().enumerate() {
        let node = |at: Point, is_end: bool| {
            if is_end && !is_ring {
                at
            } else {
                grid.round_point(at)
            }
        };
        let from = node(segment.start(), index == 0);
        let to = node(segment.end(), index == last);
        *segment = if let PathSeg::Line(_) = segment {
            Line::new(from, to).into()
        } else {
            let curve = cubic::raise(segment);
            let first = rounded_handle(from, curve.p1 - curve.p0, grid);
            let second = rounded_handle(to, curve.p2 - curve.p3, grid);
            CubicBez::new(from, first, second, to).into()
        };
    }
}
