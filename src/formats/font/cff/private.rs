//! The Private dict, which has a font dict's alignment zones.

use read_fonts::ps::HintingParams;
use read_fonts::ps::cff::blend::BlendState;
use read_fonts::ps::cff::dict::{Entry, entries};

use crate::formats::font::cff::dict;

/// The Private dict that a top or font dict points to.
pub(super) fn find<'a>(table: &'a [u8], parent: &[u8]) -> Option<&'a [u8]> {
    let [size, offset] = dict::operands(parent, dict::PRIVATE)?.try_into().ok()?;
    table.get(offset as usize..)?.get(..size as usize)
}

pub(super) fn zones(private: &[u8], blend: Option<BlendState<'_>>) -> Option<HintingParams> {
    let mut params = HintingParams::default();
    for entry in entries(private, blend) {
        match entry.ok()? {
            Entry::BlueValues(blues) => params.blues = blues,
            Entry::OtherBlues(blues) => params.other_blues = blues,
            Entry::FamilyBlues(blues) => params.family_blues = blues,
            Entry::FamilyOtherBlues(blues) => params.family_other_blues = blues,
            Entry::BlueScale(scale) => params.blue_scale = scale,
            Entry::BlueShift(shift) => params.blue_shift = shift,
            Entry::BlueFuzz(fuzz) => params.blue_fuzz = fuzz,
            Entry::LanguageGroup(group) => params.language_group = group,
            _ => {}
        }
    }
    Some(params)
}
