//! The buffers that the windows of one fit share.

use crate::fit::chain::feet::Span;
use crate::fit::chain::solver::Solver;

/// The optimiser's buffers, kept between windows.
#[derive(Clone, Debug, Default)]
pub(super) struct Scratch {
    pub(super) span: Span,
    pub(super) solver: Solver,
    /// The source's index of the span's first sample, before any rotation.
    pub(super) first_sample: isize,
}
