//! The grid of twips on which a movie's shapes are stored.

use kurbo::Affine;

use crate::base::math;
use crate::base::picture::Stage;
use crate::formats::flat::drawing::Shape;
use crate::formats::swf::edges::ROUNDING;

pub(super) const TWIPS_PER_PIXEL: f64 = 20.0;

/// Shapes are doubled at most this many times, so that the matrix which undoes it keeps some digits.
pub(super) const MOST_DOUBLINGS: f64 = 12.0;

/// The twips in which shapes are defined.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Grid {
    pub(super) stage: Stage,
    pub(super) room: f64,
    /// From the drawing's units.
    pub(super) to_twips: Affine,
    /// How many of them make one twip of the stage.
    pub(super) enlargement: f64,
}

impl Grid {
    /// The coarsest grid on which rounding moves a drawing by no more than `room`, in its own units.
    pub(crate) fn new(stage: Stage, room: f64) -> Self {
        let to_stage = stage.to_pixels.then_scale(TWIPS_PER_PIXEL);
        let rounding = ROUNDING * to_stage.inverse().spectral_norm();
        let enlargement = math::exp2(
            math::log2(rounding / room)
                .ceil()
                .clamp(0.0, MOST_DOUBLINGS),
        );
        Self {
            stage,
            room,
            to_twips: to_stage.then_scale(enlargement),
            enlargement,
        }
    }

    /// The grid for one shape, which may be finer.
    pub(super) fn for_shape(self, shape: &Shape) -> Self {
        Self::new(self.stage, shape.allowed(self.room))
    }
}
