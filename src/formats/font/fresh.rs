//! A TrueType font made from nothing but glyphs: one style, with no layout tables and no hints.

use read_fonts::types::{Fixed, GlyphId, NameId, Tag};
use write_fonts::tables::cmap::Cmap;
use write_fonts::tables::head::{Flags, Head};
use write_fonts::tables::hhea::Hhea;
use write_fonts::tables::hmtx::{Hmtx, LongMetric};
use write_fonts::tables::maxp::Maxp;
use write_fonts::tables::name::{Name, NameRecord};
use write_fonts::tables::os2::{Os2, SelectionFlags};
use write_fonts::tables::post::Post;

use crate::base::effort::Effort;
use crate::base::error::{Error, Result};
use crate::formats::font::dump::dump;
use crate::formats::font::glyph::Glyph;
use crate::formats::font::settings::Container;
use crate::formats::font::tables::{GlyphSet, font_bounds, put, smoothing};
use crate::formats::font::{container, glyf, names, read_back, woff2};
use crate::proof::certified::Proof;
use crate::quadratic::spline::NodeChain;

/// Bits 0 and 1 of `head.flags`: the baseline is at y = 0, and the left side bearing point at x = 0.
const ORIGIN_FLAGS: u16 = 0b11;

/// Windows, Unicode and American English: the one kind of name that every system reads.
const NAME_PLATFORM: u16 = 3;
const NAME_ENCODING: u16 = 1;
const NAME_LANGUAGE: u16 = 0x409;

/// Bit 60 of the Unicode ranges in `OS/2`, which is in their second word.
const PRIVATE_USE_RANGE: u32 = 1 << (60 - 32);

/// Windows loads no font that claims no code page. This is Latin 1.
const CODE_PAGES: u32 = 1;

pub(crate) struct Measures<'a> {
    pub(crate) family: &'a str,
    pub(crate) units_per_em: u16,
    pub(crate) descent: u16,
}

pub(crate) struct Character<'a> {
    pub(crate) code: char,
    pub(crate) name: &'a str,
    pub(crate) advance: u16,
    /// Clockwise round the paint.
    pub(crate) splines: &'a [Proof<NodeChain>],
}

/// A font of some characters, which are in the order of their codes.
pub(crate) fn write(
    measures: &Measures<'_>,
    characters: &[Character<'_>],
    container: Container,
    effort: Effort,
) -> Result<Vec<u8>> {
    if characters.len() >= names::MOST_IN_POST {
        return Err(Error::Unsupported(format!(
            "a font cannot name more than {} glyphs",
            names::MOST_IN_POST - 1
        )));
    }
    // The first glyph stands for missing characters, and is blank.
    let mut glyphs = vec![Glyph::default()];
    let mut advances = vec![measures.units_per_em];
    let mut glyph_names = vec![".notdef".to_owned()];
    for character in characters {
        let in_glyph = |error: Error| Error::Glyph {
            name: character.name.to_owned(),
            cause: error.to_string(),
        };
        glyphs.push(glyf::simple(character.splines, false).map_err(in_glyph)?);
        advances.push(character.advance);
        glyph_names.push(character.name.to_owned());
    }

    let set = GlyphSet::of_truetype(glyphs)?;
    let mut tables = set.tables.clone();
    let metrics = metrics(&set.glyphs, &advances);
    let glyph_names = names::storable(&glyph_names).names;
    put(&mut tables, b"head", dump(&head(measures, &set))?);
    put(
        &mut tables,
        b"hhea",
        dump(&hhea(measures, &set.glyphs, &advances, &metrics))?,
    );
    put(&mut tables, b"hmtx", dump(&metrics)?);
    put(&mut tables, b"maxp", dump(&maxp(&set.glyphs))?);
    put(
        &mut tables,
        b"OS/2",
        dump(&os2(measures, &set.glyphs, characters))?,
    );
    put(&mut tables, b"cmap", dump(&cmap(characters)?)?);
    put(&mut tables, b"name", dump(&name(measures.family))?);
    put(
        &mut tables,
        b"post",
        dump(&Post::new_v2(glyph_names.iter().map(String::as_str)))?,
    );
    put(&mut tables, b"gasp", dump(&smoothing())?);

    let font = container::single(&tables);
    let file = match container {
        Container::Single => font,
        Container::Collection => container::collection(&[tables])?,
        Container::Woff => container::woff(&font)?,
        Container::Woff2 => woff2::encode(&font, effort)?,
    };
    read_back::check(&container::unwrapped(&file)?, 0, &set.glyphs)?;
    Ok(file)
}

impl Measures<'_> {
    fn ascender(&self) -> i16 {
        (self.units_per_em - self.descent) as i16
    }

    fn descender(&self) -> i16 {
        -(self.descent as i16)
    }

    /// A share of the em.
    fn ems(&self, share: f64) -> i16 {
        (f64::from(self.units_per_em) * share).round() as i16
    }
}

/// The dates are left at zero, so that the same glyphs give the same bytes.
fn head(measures: &Measures<'_>, set: &GlyphSet) -> Head {
    let bounds = font_bounds(&set.glyphs);
    Head {
        font_revision: Fixed::ONE,
        flags: Flags::from_bits_truncate(ORIGIN_FLAGS),
        units_per_em: measures.units_per_em,
        x_min: bounds.x_min,
        y_min: bounds.y_min,
        x_max: bounds.x_max,
        y_max: bounds.y_max,
        lowest_rec_ppem: 8,
        index_to_loc_format: set.has_long_offsets.into(),
        ..Head::default()
    }
}

fn metrics(glyphs: &[Glyph], advances: &[u16]) -> Hmtx {
    let mut bearings: Vec<i16> = glyphs
        .iter()
        .map(|glyph| glyph.bounds.unwrap_or_default().x_min)
        .collect();
    // The last advance that is stored holds for all the glyphs after it.
    let stored = advances
        .windows(2)
        .rposition(|pair| pair[0] != pair[1])
        .map_or(1, |change| change + 2);
    let rest = bearings.split_off(stored);
    Hmtx::new(
        advances
            .iter()
            .zip(bearings)
            .map(|(&advance, bearing)| LongMetric::new(advance, bearing))
            .collect(),
        rest,
    )
}

fn hhea(measures: &Measures<'_>, glyphs: &[Glyph], advances: &[u16], metrics: &Hmtx) -> Hhea {
    let bounds = font_bounds(glyphs);
    let right_bearing = |(glyph, &advance): (&Glyph, &u16)| {
        Some((advance as i16).saturating_sub(glyph.bounds?.x_max))
    };
    Hhea {
        ascender: measures.ascender().into(),
        descender: measures.descender().into(),
        advance_width_max: advances.iter().copied().max().unwrap_or(0).into(),
        min_left_side_bearing: bounds.x_min.into(),
        min_right_side_bearing: glyphs
            .iter()
            .zip(advances)
            .filter_map(right_bearing)
            .min()
            .unwrap_or(0)
            .into(),
        x_max_extent: bounds.x_max.into(),
        caret_slope_rise: 1,
        number_of_h_metrics: metrics.h_metrics.len() as u16,
        ..Hhea::default()
    }
}

fn maxp(glyphs: &[Glyph]) -> Maxp {
    let most =
        |measure: fn(&Glyph) -> usize| Some(glyphs.iter().map(measure).max().unwrap_or(0) as u16);
    Maxp {
        num_glyphs: glyphs.len() as u16,
        max_points: most(|glyph| glyph.points),
        max_contours: most(|glyph| glyph.contours),
        max_composite_points: Some(0),
        max_composite_contours: Some(0),
        max_zones: Some(1),
        max_twilight_points: Some(0),
        max_storage: Some(0),
        max_function_defs: Some(0),
        max_instruction_defs: Some(0),
        max_stack_elements: Some(0),
        max_size_of_instructions: Some(0),
        max_component_elements: Some(0),
        max_component_depth: Some(0),
    }
}

/// The measures of scripts and strikeouts are the usual ones for text.
fn os2(measures: &Measures<'_>, glyphs: &[Glyph], characters: &[Character<'_>]) -> Os2 {
    let bounds = font_bounds(glyphs);
    let short_code = |character: Option<&Character<'_>>| {
        character
            .and_then(|character| u16::try_from(character.code).ok())
            .unwrap_or(u16::MAX)
    };
    let total_advance: usize = characters
        .iter()
        .map(|character| usize::from(character.advance))
        .sum();
    let script_size = measures.ems(0.65);
    Os2 {
        x_avg_char_width: (total_advance / characters.len().max(1)) as i16,
        us_weight_class: 400,
        us_width_class: 5,
        fs_type: 0,
        y_subscript_x_size: script_size,
        y_subscript_y_size: script_size,
        y_subscript_y_offset: measures.ems(0.15),
        y_superscript_x_size: script_size,
        y_superscript_y_size: script_size,
        y_superscript_y_offset: measures.ems(0.45),
        y_strikeout_size: measures.ems(0.05),
        y_strikeout_position: measures.ems(0.25),
        ul_unicode_range_2: PRIVATE_USE_RANGE,
        ach_vend_id: Tag::new(b"NONE"),
        fs_selection: SelectionFlags::REGULAR | SelectionFlags::USE_TYPO_METRICS,
        us_first_char_index: short_code(characters.first()),
        us_last_char_index: short_code(characters.last()),
        s_typo_ascender: measures.ascender(),
        s_typo_descender: measures.descender(),
        us_win_ascent: measures.ascender().max(bounds.y_max).unsigned_abs(),
        us_win_descent: measures.descender().min(bounds.y_min).unsigned_abs(),
        ul_code_page_range_1: Some(CODE_PAGES),
        ul_code_page_range_2: Some(0),
        sx_height: Some(0),
        s_cap_height: Some(0),
        us_default_char: Some(0),
        us_break_char: Some(u16::from(b' ')),
        us_max_context: Some(0),
        ..Os2::default()
    }
}

fn cmap(characters: &[Character<'_>]) -> Result<Cmap> {
    let mappings = characters
        .iter()
        .zip(1..)
        .map(|(character, glyph)| (character.code, GlyphId::new(glyph)));
    Cmap::from_mappings(mappings).map_err(|error| Error::Argument(error.to_string()))
}

fn name(family: &str) -> Name {
    let mut postscript: String = family
        .chars()
        .filter(|&character| character.is_ascii_alphanumeric() || character == '-')
        .collect();
    if postscript.is_empty() {
        postscript = "Icons".to_owned();
    }
    let strings = [
        (NameId::FAMILY_NAME, family),
        (NameId::SUBFAMILY_NAME, "Regular"),
        (NameId::UNIQUE_ID, family),
        (NameId::FULL_NAME, family),
        (NameId::VERSION_STRING, "Version 1.0"),
        (NameId::POSTSCRIPT_NAME, &postscript),
    ];
    let record = |(id, string): (NameId, &str)| {
        NameRecord::new(
            NAME_PLATFORM,
            NAME_ENCODING,
            NAME_LANGUAGE,
            id,
            string.to_owned().into(),
        )
    };
    Name::new(strings.map(record).into())
}
