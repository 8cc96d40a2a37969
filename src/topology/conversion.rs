//! How a refit and a conversion share one tolerance.

use crate::geometry::contour::Contour;
use crate::proof::certified::Certified;
use crate::proof::measured::{Measured, Rendered};

/// Where an outline is both refitted and converted, the refit gets this share of the tolerance.
pub(crate) const REFIT_SHARE: f64 = 0.5;
/// The shares that the conversion then tries. The two errors seldom peak together, so more than
/// what is left usually holds.
const CONVERSION_SHARES: [f64; 2] = [1.0 - REFIT_SHARE / 2.0, 1.0 - REFIT_SHARE];

/// Converts a refit as coarsely as can be proved against the refit's own source.
///
/// `convert` is given the share of the tolerance that it may use.
pub(super) fn convert_refit<T: Rendered>(
    source: &Measured<Contour>,
    tolerance: f64,
    convert: impl Fn(f64) -> T,
) -> Option<Certified<T>> {
    CONVERSION_SHARES
        .into_iter()
        .find_map(|share| source.certify(convert(share), tolerance))
}
