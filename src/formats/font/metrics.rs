//! The `hmtx` and `vmtx` tables and their headers, for new outlines.

use read_fonts::TableProvider;
use read_fonts::types::{FWord, GlyphId};
use write_fonts::from_obj::ToOwnedTable;
use write_fonts::tables::hhea::Hhea;
use write_fonts::tables::vhea::Vhea;

use crate::base::error::{Error, Result};
use crate::formats::font::dump::dump;
use crate::formats::font::glyph::Glyph;
use crate::formats::font::source::Source;
use crate::formats::font::{damaged, out_of_range};

/// `hhea` and `hmtx`, or `vhea` and `vmtx`.
pub(super) struct MetricTables {
    pub(super) header: Vec<u8>,
    pub(super) metrics: Vec<u8>,
}

/// How a glyph is spaced along one axis.
struct Spacing {
    advance: u16,
    bearing: i32,
    /// The size of its box that way, if it has any ink.
    size: Option<i32>,
}

/// What a header says of the glyphs that have ink.
struct Extremes {
    least_near_bearing: FWord,
    least_far_bearing: FWord,
    greatest_extent: FWord,
}

impl Extremes {
    fn of(spacings: &[Spacing]) -> Self {
        let inked = || {
            spacings
                .iter()
                .filter_map(|spacing| Some((spacing, spacing.bearing + spacing.size?)))
        };
        let word = |value: Option<i32>| {
            FWord::new(value.unwrap_or(0).clamp(i16::MIN.into(), i16::MAX.into()) as i16)
        };
        Self {
            least_near_bearing: word(inked().map(|(spacing, _)| spacing.bearing).min()),
            least_far_bearing: word(
                inked()
                    .map(|(spacing, extent)| i32::from(spacing.advance) - extent)
                    .min(),
            ),
            greatest_extent: word(inked().map(|(_, extent)| extent).max()),
        }
    }
}

/// The table in which only the first `long` glyphs have an advance of their own.
fn table(source: &Source<'_>, spacings: &[Spacing], long: u16) -> Result<Vec<u8>> {
    let mut table = Vec::with_capacity(4 * spacings.len());
    for (glyph, spacing) in spacings.iter().enumerate() {
        if glyph < usize::from(long) {
            table.extend(spacing.advance.to_be_bytes());
        }
        let bearing = i16::try_from(spacing.bearing)
            .map_err(|_| source.blame(glyph, out_of_range("its side bearing")))?;
        table.extend(bearing.to_be_bytes());
    }
    Ok(table)
}

fn too_short(tag: &str) -> Error {
    Error::Malformed(format!("the font's {tag} table is too short"))
}

/// TrueType places an outline by its side bearing, so that has to follow the new box.
pub(super) fn horizontal(source: &Source<'_>, glyphs: &[Glyph]) -> Result<MetricTables> {
    let old: Hhea = source
        .font
        .hhea()
        .map_err(damaged("hhea"))?
        .to_owned_table();
    let hmtx = source.font.hmtx().map_err(damaged("hmtx"))?;
    let mut spacings = Vec::new();
    for (id, glyph) in (0..).map(GlyphId::new).zip(glyphs) {
        spacings.push(Spacing {
            advance: hmtx.advance(id).ok_or_else(|| too_short("hmtx"))?,
            bearing: glyph.bounds.map_or(0, |bounds| bounds.x_min.into()) + glyph.source.shift,
            size: glyph
                .bounds
                .map(|bounds| i32::from(bounds.x_max) - i32::from(bounds.x_min)),
        });
    }
    let extremes = Extremes::of(&spacings);
    let hhea = Hhea {
        min_left_side_bearing: extremes.least_near_bearing,
        min_right_side_bearing: extremes.least_far_bearing,
        x_max_extent: extremes.greatest_extent,
        advance_width_max: spacings
            .iter()
            .map(|spacing| spacing.advance)
            .max()
            .unwrap_or(0)
            .into(),
        number_of_h_metrics: old.number_of_h_metrics.min(glyphs.len() as u16),
        ..old
    };
    Ok(MetricTables {
        metrics: table(source, &spacings, hhea.number_of_h_metrics)?,
        header: dump(&hhea)?,
    })
}

/// The vertical origin stays where it was, so the top side bearing follows the new box.
pub(super) fn vertical(source: &Source<'_>, glyphs: &[Glyph]) -> Result<MetricTables> {
    let old_header = source.font.vhea().map_err(damaged("vhea"))?;
    let old: Vhea = old_header.to_owned_table();
    let vmtx = source.font.vmtx().map_err(damaged("vmtx"))?;
    let origins = if source.is_truetype() {
        None
    } else {
        source.font.vorg().ok()
    };
    let mut spacings = Vec::new();
    for (id, glyph) in (0..).map(GlyphId::new).zip(glyphs) {
        let origin = match &origins {
            Some(origins) => origins.vertical_origin_y(id).into(),
            None => {
                i32::from(vmtx.side_bearing(id).ok_or_else(|| too_short("vmtx"))?)
                    + glyph.source.top.round() as i32
            }
        };
        spacings.push(Spacing {
            advance: vmtx.advance(id).ok_or_else(|| too_short("vmtx"))?,
            bearing: origin - glyph.bounds.map_or(0, |bounds| i32::from(bounds.y_max)),
            size: glyph
                .bounds
                .map(|bounds| i32::from(bounds.y_max) - i32::from(bounds.y_min)),
        });
    }
    let extremes = Extremes::of(&spacings);
    let vhea = Vhea {
        min_top_side_bearing: extremes.least_near_bearing,
        min_bottom_side_bearing: extremes.least_far_bearing,
        y_max_extent: extremes.greatest_extent,
        number_of_long_ver_metrics: old.number_of_long_ver_metrics.min(glyphs.len() as u16),
        ..old
    };
    // write-fonts gives every vhea one version, and the versions name its fields differently.
    let mut header = dump(&vhea)?;
    let version = old_header.version().to_be_bytes();
    header[..version.len()].copy_from_slice(&version);
    Ok(MetricTables {
        metrics: table(source, &spacings, vhea.number_of_long_ver_metrics)?,
        header,
    })
}
