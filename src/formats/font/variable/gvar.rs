//! The `gvar` table: each glyph's deltas, with those left out that a reader can infer.
//!
//! <https://learn.microsoft.com/typography/opentype/spec/gvar>

use std::borrow::Cow;
use std::collections::BTreeMap;

use kurbo::{Point, Vec2};
use read_fonts::tables::variations::{DeltaSetIndex, DeltaSetIndexMap, ItemVariationStore};
use read_fonts::types::{F2Dot14, GlyphId};
use read_fonts::{ReadError, TableProvider};
use write_fonts::tables::gvar::iup::iup_delta_optimize;
use write_fonts::tables::gvar::{GlyphDelta, GlyphDeltas, GlyphVariations, Gvar, Tent};

use crate::base::error::{Error, Result};
use crate::formats::font::damaged;
use crate::formats::font::glyph::Glyph;
use crate::formats::font::region::Region;
use crate::formats::font::source::Source;
use crate::formats::font::tables::dump;

/// The points after a glyph's own, which carry its metrics: left, right, top and bottom.
const PHANTOMS: usize = 4;
const MOST_TUPLES: usize = 4095;

/// One contour's deltas, with those marked as not required that can be inferred to within `error`.
pub(super) fn thin(points: &[Point], deltas: &[Vec2], error: f64) -> Result<Vec<GlyphDelta>> {
    if deltas
        .iter()
        .any(|delta| delta.x.abs().max(delta.y.abs()) > f64::from(i16::MAX))
    {
        return Err(Error::Unsupported(
            "a delta is beyond TrueType's range of ±32767".into(),
        ));
    }
    let thinned = iup_delta_optimize(
        [deltas, &[Vec2::ZERO; PHANTOMS]].concat(),
        [points, &[Point::ZERO; PHANTOMS]].concat(),
        error,
        &[points.len() - 1],
    );
    let all = || {
        deltas
            .iter()
            .map(|delta| GlyphDelta::required(delta.x as i16, delta.y as i16))
            .collect()
    };
    let mut thinned = thinned.unwrap_or_else(|_| all());
    thinned.truncate(points.len());
    Ok(thinned)
}

/// The deltas that a reader gets for one contour, inferring those that are not required.
pub(super) fn inferred(points: &[Point], deltas: &[GlyphDelta]) -> Vec<Vec2> {
    let stored: Vec<usize> = (0..deltas.len()).filter(|&i| deltas[i].required).collect();
    let value = |i: usize| Vec2::new(deltas[i].x.into(), deltas[i].y.into());
    let infer = |i: usize| {
        let next = stored.partition_point(|&other| other < i);
        let (&before, &after) = (
            stored.get(next.wrapping_sub(1)).or(stored.last())?,
            stored.get(next).or(stored.first())?,
        );
        let along = |coordinate: fn(Vec2) -> f64| {
            let ([low, high, at], [first, second]) = (
                [before, after, i].map(|j| coordinate(points[j].to_vec2())),
                [before, after].map(|j| coordinate(value(j))),
            );
            match low == high {
                true if first == second => first,
                true => 0.0,
                false => first + (second - first) * ((at - low) / (high - low)).clamp(0.0, 1.0),
            }
        };
        Some(Vec2::new(along(|v| v.x), along(|v| v.y)))
    };
    (0..deltas.len())
        .map(|i| {
            if deltas[i].required {
                value(i)
            } else {
                infer(i).unwrap_or_default()
            }
        })
        .collect()
}

/// One metric's deltas, from `HVAR` or `VVAR`.
struct Metric<'a> {
    store: ItemVariationStore<'a>,
    regions: Vec<Region>,
    map: Option<DeltaSetIndexMap<'a>>,
    /// How a change in the metric moves each phantom point.
    moves: [[i32; 2]; PHANTOMS],
}

impl Metric<'_> {
    fn deltas(&self, glyph: usize) -> Option<Vec<(&Region, i32)>> {
        let DeltaSetIndex { outer, inner } = self
            .map
            .as_ref()
            .map_or(
                Ok(DeltaSetIndex {
                    outer: 0,
                    inner: glyph as u16,
                }),
                |map| map.get(glyph as u32),
            )
            .ok()?;
        let data = self
            .store
            .item_variation_data()
            .get(outer.into())?
            .ok()
            .filter(|data| inner < data.item_count())?;
        data.region_indexes()
            .iter()
            .zip(data.delta_set(inner))
            .map(|(region, delta)| Some((self.regions.get(usize::from(region.get()))?, delta)))
            .collect()
    }
}

fn metrics<'a>(source: &Source<'a>, axes: usize) -> Result<Vec<Metric<'a>>> {
    let metric = |store: Result<ItemVariationStore<'a>, ReadError>,
                  map: Option<Result<DeltaSetIndexMap<'a>, ReadError>>,
                  moves| {
        let store = store.map_err(damaged("HVAR or VVAR"))?;
        Ok(Metric {
            regions: Region::all(&store, axes)?,
            store,
            map: map.transpose().map_err(damaged("HVAR or VVAR"))?,
            moves,
        })
    };
    let (hvar, vvar) = (source.font.hvar().ok(), source.font.vvar().ok());
    let width = hvar.map(|hvar| {
        metric(
            hvar.item_variation_store(),
            hvar.advance_width_mapping(),
            [[0, 0], [1, 0], [0, 0], [0, 0]],
        )
    });
    let height = vvar.as_ref().map(|vvar| {
        metric(
            vvar.item_variation_store(),
            vvar.advance_height_mapping(),
            [[0, 0], [0, 0], [0, 0], [0, -1]],
        )
    });
    let origin = vvar.and_then(|vvar| {
        Some(metric(
            vvar.item_variation_store(),
            Some(vvar.v_org_mapping()?),
            [[0, 0], [0, 0], [0, 1], [0, 1]],
        ))
    });
    [width, height, origin].into_iter().flatten().collect()
}

pub(in crate::formats::font) fn gvar(
    source: &Source<'_>,
    glyphs: &[Glyph],
) -> Result<Cow<'static, [u8]>> {
    let axes = source.font.fvar().map_err(damaged("fvar"))?.axis_count();
    let metrics = metrics(source, axes.into())?;
    let variations = source.for_each_glyph(|index| {
        Ok(GlyphVariations::new(
            GlyphId::new(index as u32),
            tuples(&glyphs[index], index, &metrics)?,
        ))
    })?;
    dump(&Gvar::new(variations, axes).map_err(|error| {
        Error::Unsupported(format!("the gvar table cannot be written: {error}"))
    })?)
}

fn tuples(glyph: &Glyph, index: usize, metrics: &[Metric<'_>]) -> Result<Vec<GlyphDeltas>> {
    let mut phantoms: BTreeMap<&Region, [[i64; 2]; PHANTOMS]> = glyph
        .variations
        .iter()
        .map(|(region, _)| (region, Default::default()))
        .collect();
    for metric in metrics {
        for (region, delta) in metric
            .deltas(index)
            .into_iter()
            .flatten()
            .filter(|&(_, delta)| delta != 0)
        {
            let sums = phantoms.entry(region).or_default().as_flattened_mut();
            sums.iter_mut()
                .zip(metric.moves.as_flattened())
                .for_each(|(sum, &sense)| *sum += i64::from(sense) * i64::from(delta));
        }
    }
    // A tuple's size and the offset to the first are 16 bits, and a point takes up to seven bytes.
    let axes = phantoms.keys().next().map_or(0, |region| region.0.len());
    if phantoms.len() > MOST_TUPLES
        || phantoms.len() * (4 + 6 * axes) > 65_000
        || !phantoms.is_empty() && glyph.points > 9000
    {
        return Err(Error::Unsupported(
            "it has more regions or points than the gvar table can hold".into(),
        ));
    }
    let tuple = |(region, phantoms): (&Region, [[i64; 2]; PHANTOMS])| {
        let own = glyph.variations.iter().find(|(other, _)| other == region);
        let mut deltas = own.map_or_else(
            || vec![GlyphDelta::optional(0, 0); glyph.points],
            |(_, deltas)| deltas.clone(),
        );
        for moved in phantoms {
            let [Ok(x), Ok(y)] = moved.map(i16::try_from) else {
                return Err(Error::Unsupported(
                    "a metric's delta is beyond TrueType's range of ±32767".into(),
                ));
            };
            deltas.push(GlyphDelta::new(x, y, moved != [0, 0]));
        }
        let tents = region
            .0
            .iter()
            .map(|tent| tent.map(F2Dot14::from_bits))
            .map(|[start, peak, end]| Tent::new(peak, Some((start, end))));
        Ok(deltas
            .iter()
            .any(|delta| delta.required)
            .then(|| GlyphDeltas::new(tents.collect(), deltas)))
    };
    phantoms
        .into_iter()
        .map(tuple)
        .filter_map(Result::transpose)
        .collect()
}
