//! Outlines from a CFF or CFF2 table, exactly as its charstrings give them.
//!
//! <https://learn.microsoft.com/typography/opentype/spec/cff2>

mod charstring;
mod dict;
pub(super) mod write;

use std::sync::atomic::{AtomicUsize, Ordering};

use kurbo::Affine;
use read_fonts::ps::cff::CffFontRef;
use read_fonts::ps::cff::blend::BlendState;
use read_fonts::ps::cff::index::Index;
use read_fonts::tables::variations::ItemVariationStore;
use read_fonts::tables::{cff, cff2};
use read_fonts::types::{F2Dot14, GlyphId};
use read_fonts::{FontData, FontRead};

use write_fonts::tables::variations::{
    self as owned, RegionAxisCoordinates, VariationRegion, VariationRegionList,
};

use crate::base::error::{Error, Result};
use crate::base::limits::Limit;
use crate::geometry::contour::Contour;

/// The work on a table is limited by its size, but a small one is counted as this large.
const SMALLEST_TABLE: usize = 100_000;
/// What starting a charstring costs, in bytes run.
const OVERHEAD: usize = 16;
/// No real font has nearly this many font dicts.
const MOST_SUBFONTS: u16 = 1024;
/// A name is cut to this many bytes, which is one too many to be stored again.
const LONGEST_NAME: usize = 256;
/// A matrix that scales by more than this is not one from font units to ems.
const LARGEST_EM_SCALE: f64 = 0.05;
/// Matrices are stored with few digits, so 1/2048 times 2048 is only this close to one.
const MATRIX_PRECISION: f64 = 2e-6;
/// Offsets can make a small store look endless, so it may name no more regions than this in all.
const MOST_REGION_INDICES: usize = 1 << 20;

struct Subfont<'a> {
    subroutines: Index<'a>,
    matrix: Affine,
    store_index: u16,
}

pub(crate) struct Cff<'a> {
    font: CffFontRef<'a>,
    subfonts: Vec<Subfont<'a>>,
    /// The variation store, with region i moved to the single coordinate i + 1 of a single axis.
    ///
    /// Running a charstring there adds the deltas of that one region, even if others share its peak.
    isolating_store: Option<Vec<u8>>,
    work: AtomicUsize,
}

impl<'a> Cff<'a> {
    pub(super) fn new(data: &'a [u8], em: f64) -> Result<Self> {
        Self::read(data, em)
            .ok_or_else(|| Error::Malformed("the font's CFF table is damaged".into()))
    }

    fn read(data: &'a [u8], em: f64) -> Option<Self> {
        let font = CffFontRef::new(data, 0, None).ok()?;
        let is_cff2 = font.version() == 2;
        let top = if is_cff2 {
            cff2::Cff2::read(FontData::new(data)).ok()?.top_dict_data()
        } else {
            cff::Cff::read(FontData::new(data))
                .ok()?
                .top_dicts()
                .get(0)?
        };
        let font_dicts = dict::operands(top, dict::FD_ARRAY)
            .and_then(|offset| Index::new(data.get(*offset.first()? as usize..)?, is_cff2).ok());
        let subfont = |index: u16| {
            let subfont = font.subfont(index, &[]).ok()?;
            let subroutines = match subfont.subrs_offset() as usize {
                0 => Index::Empty,
                offset => Index::new(data.get(offset..)?, is_cff2).ok()?,
            };
            let own = font_dicts
                .as_ref()
                .and_then(|dicts| matrix(dicts.get(index.into())?));
            Some(Subfont {
                subroutines,
                matrix: to_font_units(matrix(top), own, em),
                store_index: subfont.vs_index(),
            })
        };
        let subfonts = (0..font.num_subfonts().min(MOST_SUBFONTS))
            .map(subfont)
            .collect::<Option<_>>()?;
        let isolating_store = match font.var_store() {
            Some(store) => Some(isolating(store)?),
            None => None,
        };
        Some(Self {
            font,
            subfonts,
            isolating_store,
            work: AtomicUsize::new(0),
        })
    }

    pub(super) fn glyph_count(&self) -> usize {
        self.font.num_glyphs() as usize
    }

    pub(super) fn store(&self) -> Option<&ItemVariationStore<'a>> {
        self.font.var_store()
    }

    /// The names of all glyphs, unless the font has none.
    pub(super) fn names(&self) -> Option<Vec<String>> {
        if self.font.is_cid() || self.font.version() == 2 {
            return None;
        }
        let charset = self.font.charset().or_else(|| {
            read_fonts::ps::cff::charset::Charset::new(
                FontData::default(),
                0,
                self.font.num_glyphs(),
            )
        })?;
        let name = |(_, id)| {
            Some(
                self.font
                    .string(id)?
                    .iter()
                    .take(LONGEST_NAME)
                    .map(|&byte| char::from(byte))
                    .collect(),
            )
        };
        charset
            .iter()
            .map(name)
            .collect::<Option<Vec<_>>>()
            .filter(|names| names.len() == self.glyph_count())
    }

    /// A glyph's contours, still open: the default ones, or those with one region's deltas added.
    pub(super) fn contours(&self, glyph: usize, region: Option<usize>) -> Result<Vec<Contour>> {
        let fault = |cause: &str| Error::Malformed(cause.to_owned());
        let subfont = self
            .font
            .subfont_index(GlyphId::new(glyph as u32))
            .and_then(|index| self.subfonts.get(usize::from(index)));
        let subfont = subfont.ok_or_else(|| fault("it has no font dict"))?;
        let program = self
            .font
            .charstrings()
            .get(glyph)
            .ok_or_else(|| fault("its charstring lies outside the table"))?;
        let coordinates = [F2Dot14::from_bits(
            region.map_or(0, |region| region as i16 + 1),
        )];
        let store = self
            .isolating_store
            .as_ref()
            .and_then(|store| ItemVariationStore::read(FontData::new(store)).ok());
        let blend =
            store.and_then(|store| BlendState::new(store, &coordinates, subfont.store_index).ok());
        let code = (
            self.font.data(),
            self.font.charstrings(),
            self.font.global_subrs(),
            &subfont.subroutines,
        );
        let run = charstring::run(
            code,
            program,
            blend,
            subfont.matrix,
            self.font.version() == 2,
        );
        let cost = run.bytes + OVERHEAD;
        let work = self.work.fetch_add(cost, Ordering::Relaxed) + cost;
        Limit::CharstringWork
            .check(work as f64 / self.font.data().len().max(SMALLEST_TABLE) as f64)?;
        run.contours.map_err(Error::Malformed)
    }
}

fn matrix(dict: &[u8]) -> Option<Affine> {
    let matrix = Affine::new(dict::operands(dict, dict::FONT_MATRIX)?.try_into().ok()?);
    matrix.determinant().is_normal().then_some(matrix)
}

/// From charstring space to font units. As in FreeType, a top matrix that is for ems slants but does
/// not scale, as the size of the em is for the `head` table to say.
fn to_font_units(top: Option<Affine>, own: Option<Affine>, em: f64) -> Affine {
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

fn isolating(store: &ItemVariationStore<'_>) -> Option<Vec<u8>> {
    let count = i16::try_from(store.variation_region_list().ok()?.region_count()).ok()?;
    let region = |index: i16| {
        let place = F2Dot14::from_bits(index + 1);
        VariationRegion::new(vec![RegionAxisCoordinates::new(place, place, place)])
    };
    let mut indices = 0;
    let mut copies = Vec::new();
    for data in store.item_variation_data().iter() {
        let Some(data) = data else {
            copies.push(None);
            continue;
        };
        let data = data.ok()?;
        indices += data.region_indexes().len();
        if indices > MOST_REGION_INDICES {
            return None;
        }
        let regions = data
            .region_indexes()
            .iter()
            .map(|index| index.get())
            .collect();
        copies.push(Some(owned::ItemVariationData::new(
            0,
            0,
            regions,
            Vec::new(),
        )));
    }
    let regions = VariationRegionList::new(1, (0..count).map(region).collect());
    write_fonts::dump_table(&owned::ItemVariationStore::new(regions, copies)).ok()
}
