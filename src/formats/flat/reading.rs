//! The outlines that a file holds, with nothing about how they are painted.

use crate::base::picture::Picture;
use crate::base::warning::Warning;
use crate::geometry::contour::Named;

/// What a reader found in one file.
#[derive(Clone, Debug, Default)]
pub(crate) struct Reading {
    /// The paths or glyphs, in the file's order.
    pub(crate) shapes: Vec<Named>,
    /// The drawing's larger side, or the font's em.
    pub(crate) side: f64,
    /// A shape that a warning of the kind `Unbounded` names may be drawn otherwise than it was read.
    pub(crate) warnings: Vec<Warning>,
    /// What the file paints, if that is more than its outlines filled.
    pub(crate) picture: Option<Picture>,
}
