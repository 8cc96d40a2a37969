//! What the caller says of each contour.

use kurbo::Affine;

use crate::fit::chain::knot::Cone;
use crate::geometry::contour::Contour;
use crate::geometry::decimal::Decimals;

/// A contour, and how it may change.
#[derive(Clone, Debug)]
pub(crate) struct Outline {
    pub(crate) contour: Contour,
    /// Into the coordinates that all of the scene's outlines share.
    pub(crate) to_scene: Affine,
    /// In the contour's own coordinates.
    pub(crate) tolerance: f64,
    pub(crate) grid: Option<Decimals>,
    pub(crate) stops: Vec<Stop>,
    /// The contour stays as it is, and so does any border that it shares.
    pub(crate) is_frozen: bool,
    /// The contour is known to be no hole, so its fill is inside it.
    pub(crate) is_outermost: bool,
}

impl Outline {
    pub(crate) fn new(contour: Contour, tolerance: f64) -> Self {
        Self {
            contour,
            to_scene: Affine::IDENTITY,
            tolerance,
            grid: None,
            stops: Vec::new(),
            is_frozen: false,
            is_outermost: false,
        }
    }

    /// The most that `to_scene` stretches any length.
    pub(super) fn stretch(&self) -> f64 {
        self.to_scene.spectral_norm()
    }
}

/// A vertex that has to stay, counted in segments from the start, and the tangents allowed there.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Stop {
    pub(crate) vertex: usize,
    pub(crate) arriving: Option<Cone>,
    pub(crate) leaving: Option<Cone>,
}
