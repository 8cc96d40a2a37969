//! The font matrices of a CFF table.

use kurbo::Affine;

use crate::formats::font::cff::dict;

/// A matrix that scales by more than this is not one from font units to ems.
const LARGEST_EM_SCALE: f64 = 0.05;
/// Matrices are stored with few digits, so 1/2048 times 2048 is only this close to one.
const MATRIX_PRECISION: f64 = 2e-6;

pub(super) fn matrix(dict: &[u8]) -> Option<Affine> {
    let matrix = Affine::new(dict::operands(dict, dict::FONT_MATRIX)?.try_into().ok()?);
    matrix.determinant().is_normal().then_some(matrix)
}

/// From charstring space to font units. As in FreeType, a top matrix that is for ems slants but does
/// not scale, as the size of the em is for the `head` table to say.
pub(super) fn to_font_units(top: Option<Affine>, own: Option<Affine>, em: f64) -> Affine {
    let scale = |matrix: Affine| match matrix.as_coeffs() {
        [_, yx, _, 0.0, ..] => yx.abs(),
        [_, _, _, yy, ..] => yy.abs(),
    };
    let unscaled = |matrix: Affine| matrix.then_scale(scale(matrix).recip());
    let matrix = match (top, own) {
        (None, None) => Affine::IDENTITY,
        (Some(top), None) => unscaled(top),
        (Some(top), Some(own)) if scale(top) <= LARGEST_EM_SCALE => unscaled(top) * own,
        (Some(top), Some(own)) => (top * own).then_scale(em),
        // A font dict's matrix that is nowhere near an em is meant to go under the default top one.
        (None, Some(own)) if scale(own) > LARGEST_EM_SCALE => own,
        (None, Some(own)) => own.then_scale(em),
    };
    let tidied = |value: f64| {
        if (value - value.round()).abs() < MATRIX_PRECISION {
            value.round()
        } else {
            value
        }
    };
    Affine::new(matrix.as_coeffs().map(tidied))
}
