//! How outlines may be written.

use crate::geometry::circular::ArcBreaks;
use crate::geometry::decimal::Decimals;

#[derive(Clone, Copy)]
pub(crate) struct Manner {
    pub(crate) tolerance: f64,
    pub(crate) grid: Decimals,
    /// Where arcs are broken, unless they are written as cubics.
    pub(crate) arcs: Option<ArcBreaks>,
    /// A circle, an ellipse or a rectangle may stand for a refit that is so near to it.
    pub(crate) likeness: f64,
}
