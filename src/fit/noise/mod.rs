//! How far a source strays from what was drawn.
//!
//! A trace strays by a part of its [pixel], and a pen's stroke by its [zigzag]. An exact source does
//! not stray at all, so the fitter takes a share of the tolerance for the finest detail that counts.

mod lattice;
pub(crate) mod pixel;
mod signs;
pub(crate) mod zigzag;

use crate::fit::terms::FitTerms;
use crate::geometry::contour::Contour;

/// Detail under this share of the tolerance need not be kept, so no noise counts as smaller.
const FINEST_SHARE: f64 = 0.25;
/// Noise over so many tolerances cannot be cleared, and is followed as if it had been drawn.
const LOUDEST: f64 = 3.0;
/// Noise that the tolerance clears only in part counts as so many tolerances at most.
const MOST_CLEARED: f64 = 1.4;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Noise {
    /// The source is about a fifth of this from the drawing on average, and seldom more than this.
    pub(crate) size: f64,
    /// Its corners are rounded off, and all of it strays, not only its vertices.
    pub(crate) is_blurred: bool,
}

impl Noise {
    pub(crate) fn of(source: &Contour, terms: &FitTerms<'_>) -> Self {
        let finest = FINEST_SHARE * terms.tolerance;
        let shake = || zigzag::size([(source, 1.0)]).filter(|&size| size > finest);
        match terms.pixel.or_else(shake) {
            Some(size) if size < LOUDEST * terms.tolerance => Self {
                size: size.clamp(finest, MOST_CLEARED * terms.tolerance),
                is_blurred: true,
            },
            _ => Self {
                size: finest,
                is_blurred: false,
            },
        }
    }
}
