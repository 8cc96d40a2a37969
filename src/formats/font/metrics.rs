//! The `hmtx` and `vmtx` tables and their headers, for new outlines.

use read_fonts::TableProvider;
use read_fonts::types::{FWord, GlyphId};
use write_fonts::from_obj::ToOwnedTable;
use write_fonts::tables::hhea::Hhea;
use write_fonts::tables::vhea::Vhea;

use crate::base::error::{Error, Result};
use crate::formats::font::damaged;
use crate::formats::font::glyph::Glyph;
use crate::formats::font::source::Source;

/// A glyph's advance and bearing along one axis, and its size that way if it has any ink.
struct Metric {
    advance: u16,
    bearing: i32,
    size: Option<i32>,
}

/// An `hmtx` or `vmtx` table, and the least bearings on both sides and the greatest extent.
fn metrics(
    source: &Source<'_>,
    tag: &str,
    long: u16,
    metric: impl Fn(usize, GlyphId) -> Option<Metric>,
) -> Result<(Vec<u8>, [FWord; 3])> {
    let (mut table, mut extremes) = (Vec::with_capacity(4 * source.glyph_count), None);
    for glyph in 0..source.glyph_count {
        let Metric {
            advance,
            bearing,
            size,
        } = metric(glyph, GlyphId::new(glyph as u32))
            .ok_or_else(|| Error::Malformed(format!("the font's {tag} table is too short")))?;
        let too_large = |_| Error::Glyph {
            name: source.name(glyph),
            cause: "its side bearing is beyond TrueType's range of ±32767".into(),
        };
        table.extend(
            (glyph < usize::from(long))
                .then(|| advance.to_be_bytes())
                .into_iter()
                .flatten(),
        );
        table.extend(i16::try_from(bearing).map_err(too_large)?.to_be_bytes());
        if let Some(size) = size {
            let [near, far, extent] = extremes.unwrap_or([i32::MAX, i32::MAX, i32::MIN]);
            extremes = Some([
                near.min(bearing),
                far.min(i32::from(advance) - bearing - size),
                extent.max(bearing + size),
            ]);
        }
    }
    Ok((
        table,
        extremes
            .unwrap_or_default()
            .map(|value| FWord::new(value.clamp(i16::MIN.into(), i16::MAX.into()) as i16)),
    ))
}

/// TrueType places an outline by its side bearing, so that has to follow the new box.
pub(super) fn horizontal(source: &Source<'_>, glyphs: &[Glyph]) -> Result<(Hhea, Vec<u8>)> {
    let old: Hhea = source
        .font
        .hhea()
        .map_err(damaged("hhea"))?
        .to_owned_table();
    let hmtx = source.font.hmtx().map_err(damaged("hmtx"))?;
    let (table, [min_left_side_bearing, min_right_side_bearing, x_max_extent]) =
        metrics(source, "hmtx", old.number_of_h_metrics, |index, id| {
            let glyph = &glyphs[index];
            let shift = glyph.source.left.map_or(Some(0), |left| {
                Some(i32::from(hmtx.side_bearing(id)?) - i32::from(left))
            })?;
            let bearing = glyph.bounds.map_or(0, |bounds| bounds.x_min.into()) + shift;
            Some(Metric {
                advance: hmtx.advance(id)?,
                bearing,
                size: glyph
                    .bounds
                    .map(|b| i32::from(b.x_max) - i32::from(b.x_min)),
            })
        })?;
    let advance_width_max = hmtx
        .h_metrics()
        .iter()
        .map(|metric| metric.advance())
        .max()
        .unwrap_or(0)
        .into();
    let number_of_h_metrics = old.number_of_h_metrics.min(glyphs.len() as u16);
    Ok((
        Hhea {
            min_left_side_bearing,
            min_right_side_bearing,
            x_max_extent,
            advance_width_max,
            number_of_h_metrics,
            ..old
        },
        table,
    ))
}

/// The vertical origin stays where it was, so the top side bearing follows the new box.
pub(super) fn vertical(source: &Source<'_>, glyphs: &[Glyph]) -> Result<(Vhea, Vec<u8>)> {
    let old: Vhea = source
        .font
        .vhea()
        .map_err(damaged("vhea"))?
        .to_owned_table();
    let vmtx = source.font.vmtx().map_err(damaged("vmtx"))?;
    let origins = source.font.vorg().ok().filter(|_| !source.is_truetype());
    let (table, [min_top_side_bearing, min_bottom_side_bearing, y_max_extent]) = metrics(
        source,
        "vmtx",
        old.number_of_long_ver_metrics,
        |index, id| {
            let glyph = &glyphs[index];
            let origin = match &origins {
                Some(origins) => origins.vertical_origin_y(id).into(),
                None => i32::from(vmtx.side_bearing(id)?) + glyph.source.top.round() as i32,
            };
            let bearing = origin - glyph.bounds.map_or(0, |bounds| i32::from(bounds.y_max));
            Some(Metric {
                advance: vmtx.advance(id)?,
                bearing,
                size: glyph
                    .bounds
                    .map(|b| i32::from(b.y_max) - i32::from(b.y_min)),
            })
        },
    )?;
    let number_of_long_ver_metrics = old.number_of_long_ver_metrics.min(glyphs.len() as u16);
    Ok((
        Vhea {
            min_top_side_bearing,
            min_bottom_side_bearing,
            y_max_extent,
            number_of_long_ver_metrics,
            ..old
        },
        table,
    ))
}
