//! How far a source strays from what was drawn.
//!
//! A trace strays by a part of its [pixel], and a pen's stroke by its [zigzag]. An exact source does
//! not stray at all, so the fitter takes a share of the tolerance for the finest detail that counts.

mod lattice;
pub(crate) mod pixel;
mod signs;
pub(crate) mod zigzag;

pub(crate) use crate::fit::noise::pixel::Trace;
pub(crate) use crate::fit::noise::signs::Tracing;
use crate::geometry::contour::Contour;

/// Detail under this share of the tolerance need not be kept, so no noise counts as smaller.
const FINEST_SHARE: f64 = 0.25;
/// A shaky line strays by up to so many times the size of its zigzag.
const SHAKE_IN_ZIGZAGS: f64 = 3.0;
/// Noise over so many tolerances cannot be cleared, and is followed as if it had been drawn.
const LOUDEST: f64 = 3.0;
/// Noise that the tolerance clears only in part counts as so many tolerances at most.
const MOST_CLEARED: f64 = 1.4;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Noise {
    /// The source is about a fifth of this from the drawing on average, and seldom more than this.
    pub(crate) size: f64,
    /// How it is blurred, unless it is exact.
    pub(crate) tracing: Option<Tracing>,
}

impl Noise {
    /// The noise of a contour that is part of a trace, or that may have its own.
    pub(crate) fn of(source: &Contour, trace: Option<Trace>, tolerance: f64) -> Self {
        let finest = FINEST_SHARE * tolerance;
        let shake = || {
            let zigzag =
                zigzag::size([(source, 1.0)]).filter(|&size| SHAKE_IN_ZIGZAGS * size > finest)?;
            let size = (SHAKE_IN_ZIGZAGS * zigzag).min(tolerance).max(zigzag);
            Some((size, Tracing::Shaky))
        };
        let traced = trace.map(|trace| (trace.pixel, trace.tracing));
        match traced.or_else(shake) {
            Some((size, tracing)) if size < LOUDEST * tolerance => Self {
                size: size.clamp(finest, MOST_CLEARED * tolerance),
                tracing: Some(tracing),
            },
            _ => Self {
                size: finest,
                tracing: None,
            },
        }
    }

    /// Whether its corners are rounded off, and all of it strays, not only its vertices.
    pub(crate) fn is_blurred(self) -> bool {
        self.tracing.is_some()
    }
}
