//! What a file paints, kept so that a browser can show it.

use kurbo::{Affine, Size};

/// An SVG image. It may come from a user's file, so it is to be shown only as an image.
#[derive(Clone, Debug)]
pub(crate) struct Picture {
    pub(crate) markup: String,
    pub(crate) stage: Stage,
}

/// The page that a drawing is shown on.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stage {
    /// In pixels.
    pub(crate) size: Size,
    /// From the drawing's units.
    pub(crate) to_pixels: Affine,
}
