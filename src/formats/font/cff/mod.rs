//! Outlines from a CFF or CFF2 table, exactly as its charstrings give them.
//!
//! <https://learn.microsoft.com/typography/opentype/spec/cff2>

mod charstring;
mod damage;
mod description;
mod dict;
mod matrix;
mod private;
pub(super) mod stems;
pub(super) mod write;

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};

use kurbo::Affine;
use read_fonts::ps::cff::CffFontRef;
use read_fonts::ps::cff::blend::BlendState;
use read_fonts::ps::cff::index::Index;
use read_fonts::ps::{HintingParams, Sid};
use read_fonts::tables::variations::ItemVariationStore;
use read_fonts::tables::{cff, cff2};
use read_fonts::types::{F2Dot14, GlyphId};
use read_fonts::{FontData, FontRead};

use write_fonts::tables::variations::{
    self as owned, RegionAxisCoordinates, VariationRegion, VariationRegionList,
};

use crate::base::error::{Error, Result};
use crate::base::limits::Limit;
use crate::formats::font::cff::matrix::{matrix, to_font_units};
use crate::formats::font::cff::stems::HintedOutline;
use crate::geometry::contour::Contour;

/// The work on a table is limited by its size, but a small one is counted as this large.
const SMALLEST_TABLE: usize = 100_000;
/// What starting a charstring costs, in bytes run.
const OVERHEAD: usize = 16;
/// No real font has nearly this many font dicts.
const MOST_SUBFONTS: u16 = 1024;
/// A name is cut to this many bytes, which is one too many to be stored again.
const LONGEST_NAME: usize = 256;
/// Offsets can make a small store look endless, so it may name no more regions than this in all.
const MOST_REGION_INDICES: usize = 1 << 20;

struct Subfont<'a> {
    subroutines: Index<'a>,
    matrix: Affine,
    store_index: u16,
    private: &'a [u8],
}

pub(crate) struct Cff<'a> {
    font: CffFontRef<'a>,
    top: &'a [u8],
    subfonts: Vec<Subfont<'a>>,
    /// The variation store, with region i moved to the single coordinate i + 1 of a single axis.
    ///
    /// Running a charstring there adds the deltas of that one region, even if others share its peak.
    isolating_store: Option<Vec<u8>>,
    work: AtomicUsize,
    has_met_stems: AtomicBool,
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
                .and_then(|dicts| dicts.get(index.into()));
            Some(Subfont {
                subroutines,
                matrix: to_font_units(matrix(top), own.and_then(matrix), em),
                private: private::find(data, own.unwrap_or(top)).unwrap_or_default(),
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
            top,
            subfonts,
            isolating_store,
            work: AtomicUsize::new(0),
            has_met_stems: AtomicBool::new(false),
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

    fn top_string(&self, operator: u16) -> Option<&'a [u8]> {
        let id = dict::operands(self.top, operator)?.pop()?;
        self.font.string(Sid::new(id as u16))
    }

    pub(super) fn font_dict_count(&self) -> usize {
        self.subfonts.len()
    }

    pub(super) fn font_dict_of(&self, glyph: usize) -> Result<usize> {
        let index = self.font.subfont_index(GlyphId::new(glyph as u32));
        index
            .map(usize::from)
            .filter(|&index| index < self.subfonts.len())
            .ok_or_else(|| Error::Malformed("it has no font dict".into()))
    }

    /// What a font dict's heights are multiplied by, unless its matrix turns, flips or raises them.
    pub(super) fn upright_scale(&self, dict: usize) -> Option<f64> {
        let [_, yx, _, yy, _, rise] = self.subfonts[dict].matrix.as_coeffs();
        (yx == 0.0 && yy > 0.0 && rise == 0.0).then_some(yy)
    }

    /// A font dict's zones, unless they are damaged: the default ones, or with one region's deltas added.
    pub(super) fn zones(&self, dict: usize, region: Option<usize>) -> Option<HintingParams> {
        let subfont = &self.subfonts[dict];
        private::zones(subfont.private, self.blend(subfont, &isolated(region)))
    }

    /// Whether any glyph whose contours have been read has level stems.
    pub(super) fn has_met_stems(&self) -> bool {
        self.has_met_stems.load(Ordering::Relaxed)
    }

    /// A glyph's contours, still open: the default ones, or those with one region's deltas added.
    pub(super) fn contours(&self, glyph: usize, region: Option<usize>) -> Result<Vec<Contour>> {
        let (subfont, program) = self.charstring(glyph)?;
        let place = isolated(region);
        let run = charstring::run(
            self.code(subfont),
            program,
            || self.blend(subfont, &place),
            subfont.matrix,
            self.font.version() == 2,
        );
        if run.has_level_stems && !self.has_met_stems() {
            self.has_met_stems.store(true, Ordering::Relaxed);
        }
        let cost = run.bytes + OVERHEAD;
        let work = self.work.fetch_add(cost, Ordering::Relaxed) + cost;
        Limit::CharstringWork
            .check(work as f64 / self.font.data().len().max(SMALLEST_TABLE) as f64)?;
        run.contours.map_err(Error::Malformed)
    }

    /// The hints of a glyph whose [contours](Self::contours) have been read.
    pub(super) fn hints(&self, glyph: usize, region: Option<usize>) -> Result<Vec<HintedOutline>> {
        let (subfont, program) = self.charstring(glyph)?;
        let coordinates = isolated(region);
        let blend = self.blend(subfont, &coordinates);
        charstring::hints(self.code(subfont), program, blend, subfont.matrix)
            .ok_or_else(|| Error::Malformed("its hints cannot be read".into()))
    }

    fn charstring(&self, glyph: usize) -> Result<(&Subfont<'a>, &[u8])> {
        let subfont = &self.subfonts[self.font_dict_of(glyph)?];
        let program = self.font.charstrings().get(glyph);
        let outside = || Error::Malformed("its charstring lies outside the table".into());
        Ok((subfont, program.ok_or_else(outside)?))
    }

    fn code<'s>(&'s self, subfont: &'s Subfont<'a>) -> charstring::Code<'s> {
        (
            self.font.data(),
            self.font.charstrings(),
            self.font.global_subrs(),
            &subfont.subroutines,
        )
    }

    fn blend<'s>(&'s self, subfont: &Subfont<'_>, place: &'s [F2Dot14]) -> Option<BlendState<'s>> {
        let store = ItemVariationStore::read(FontData::new(self.isolating_store.as_ref()?)).ok()?;
        BlendState::new(store, place, subfont.store_index).ok()
    }
}

/// The place in the isolating store at which only one region has any weight, or none.
fn isolated(region: Option<usize>) -> [F2Dot14; 1] {
    [F2Dot14::from_bits(
        region.map_or(0, |region| region as i16 + 1),
    )]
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
