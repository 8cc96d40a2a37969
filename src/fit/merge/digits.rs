//! Dropping the digits that a program has printed and nobody can see.

use kurbo::{ParamCurve, PathSeg};

use crate::fit::terms::FitTerms;
use crate::geometry::circular;
use crate::geometry::contour::Contour;
use crate::geometry::decimal::Decimals;
use crate::geometry::rounding::rounded;

/// The grid has at least this many steps to the least allowance, so no point moves by half of that.
const LEAST_STEPS: f64 = 3.0;
/// With this many, rounding is as good as exact.
const EXACT_STEPS: f64 = 16.0;
/// An artist's nodes stay exact if they have no more than so many digits over the grid's.
const SPARE_DIGITS: u8 = 2;

/// Whether most nodes of a source have far more digits than its tolerance needs.
pub(crate) fn is_printed(source: &Contour, terms: &FitTerms<'_>) -> bool {
    /// Adding up relative coordinates leaves them this many steps off their grid, at the most.
    const SLIP: f64 = 1e-3;
    let Some(coarsest) = terms.grid else {
        return false;
    };
    let grid = coarsest.max(Decimals::at_most(terms.tolerance));
    let is_long = |segment: &&PathSeg| {
        let steps = segment.end().to_vec2() * grid.finer(SPARE_DIGITS).scale();
        (steps - steps.round()).hypot() > SLIP && !circular::is_arc(segment)
    };
    2 * source.segments().iter().filter(is_long).count() > source.segments().len()
}

/// A ring with no node to spare, at only as many digits as an artist's may have.
pub(crate) fn reprinted(ring: &Contour, terms: &FitTerms<'_>) -> Option<Contour> {
    let needed = Decimals::at_most(terms.least_allowance() / EXACT_STEPS);
    let grid = terms.grid?.finer(SPARE_DIGITS).max(needed);
    let segments = rounded(ring, grid).filter(|_| ring.is_closed())?;
    Some(Contour::from_segments(segments.first()?.start(), segments).closed_exactly(true))
}

/// The segments of a printed source, with as few digits as its allowances need.
pub(super) fn shortened(source: &Contour, terms: &FitTerms<'_>) -> Option<Vec<PathSeg>> {
    let needed = Decimals::at_most(terms.least_allowance() / LEAST_STEPS);
    is_printed(source, terms).then(|| rounded(source, terms.grid?.max(needed)))?
}
