//! What the caller says of each contour.

use kurbo::Affine;

use crate::geometry::contour::Contour;
use crate::geometry::decimal::Decimals;
use crate::proof::certified::Certified;
use crate::topology::pen::Pen;

/// A contour, and how it may change.
#[derive(Clone, Debug)]
pub(crate) struct Outline {
    /// The contour, with whatever reading it has cost.
    pub(crate) source: Certified<Contour>,
    /// How far the result may be from what `source` stands for, in the contour's own coordinates.
    pub(crate) tolerance: f64,
    /// Into the coordinates that all the outlines of a drawing share.
    pub(crate) placement: Affine,
    /// Outlines with the same number are filled as one shape. They have to follow one another.
    pub(crate) shape: usize,
    /// The coarsest grid that a refit may be rounded to.
    pub(crate) grid: Option<Decimals>,
    /// How the contour is stroked, in its own coordinates.
    pub(crate) pen: Pen,
    /// The contour stays as it is, and so does any border that it shares.
    pub(crate) is_frozen: bool,
    /// Its exactly level and upright edges and extremes stay exact, as a glyph needs.
    pub(crate) keeps_levels: bool,
}

impl Outline {
    pub(crate) fn new(source: Certified<Contour>, tolerance: f64) -> Self {
        Self {
            source,
            tolerance,
            placement: Affine::IDENTITY,
            shape: 0,
            grid: None,
            pen: Pen::default(),
            is_frozen: false,
            keeps_levels: false,
        }
    }

    pub(super) fn contour(&self) -> &Contour {
        self.source.outline()
    }

    /// What reading has left of the tolerance.
    pub(super) fn room(&self) -> f64 {
        self.tolerance - self.source.bound()
    }

    /// The most that the placement stretches any length.
    pub(super) fn stretch(&self) -> f64 {
        self.placement.spectral_norm()
    }

    /// The map from another outline's coordinates into this one's, unless they are the same.
    pub(super) fn map_from(&self, other: &Self) -> Option<Affine> {
        if self.placement == other.placement {
            return None;
        }
        Some(self.placement.inverse() * other.placement)
    }
}
