//! Refitting a face that is TrueType already. What would gain nothing keeps its points.

use kurbo::Affine;
use read_fonts::tables::glyf::{CompositeGlyph, Glyph as Entry};
use write_fonts::from_obj::ToOwnedTable;
use write_fonts::tables::glyf::{self as owned, Bbox};

use crate::base::error::{Error, Result};
use crate::formats::font::dump::dump;
use crate::formats::font::face::FaceJob;
use crate::formats::font::glyf;
use crate::formats::font::glyph::{Glyph, Glyphs, Hinting};
use crate::formats::font::truetype::{self, Glyf, Placed};
use crate::proof::certified::{Bound, Proof};
use crate::proof::measured::SourceOutline;
use crate::quadratic::spline::NodeChain;

/// New contours for a simple glyph.
struct NewContours {
    splines: Vec<Proof<NodeChain>>,
    /// Their bound at the largest scale at which they are drawn.
    bound: Bound,
}

/// Instructions number the points, so a refitted glyph cannot keep its own. If any has to lose them, all
/// do, as hinted and unhinted letters would have different heights in one word.
pub(super) fn refit(job: &FaceJob<'_>, table: &Glyf<'_>) -> Result<Glyphs> {
    let converter = job.converter();
    let stretches = stretches(job, table)?;
    let refits = job.source.for_each_glyph(|index| {
        job.options.advance(job.step);
        let (Some(Entry::Simple(old)), Some(stretch)) = (table.glyph(index)?, stretches[index])
        else {
            return Ok(None);
        };
        let mut splines = converter.glyph(&job.source.contours(index)?, stretch.recip())?;
        for (new, old) in splines.iter_mut().zip(truetype::splines(&old)?) {
            if new.outline().nodes.len() >= old.nodes.len() {
                let source = SourceOutline::new(old.contour());
                *new = source.measure(old, job.tolerance).against(job.tolerance);
            }
        }
        let points: usize = splines
            .iter()
            .map(|spline| glyf::stored_nodes(spline.outline()).count())
            .sum();
        let enlarged: Vec<_> = splines
            .iter()
            .map(|spline| {
                spline
                    .to_contour()
                    .transformed(Affine::scale(stretch))
                    .against(job.tolerance)
            })
            .collect();
        let bound = Bound::of(&enlarged);
        let gains = points < old.num_points() && !bound.is_beyond_tolerance();
        Ok(gains.then_some(NewContours { splines, bound }))
    })?;
    let is_hinted = job.source.for_each_glyph(|index| table.is_hinted(index))?;
    let hinted: Vec<usize> = (0..is_hinted.len())
        .filter(|&index| is_hinted[index])
        .collect();
    let has_changed = |index: usize| Ok(is_refitted(&table.resolve(index, &|_| None)?, &refits));
    let drops_hints = job.source.for_glyphs(&hinted, has_changed)?.contains(&true);
    let glyphs = job.source.for_each_glyph(|index| {
        rebuilt(job, table, index, &refits, drops_hints && is_hinted[index])
    })?;
    let mut glyphs = Glyphs::from(glyphs);
    if drops_hints {
        glyphs.hints.hinting = Some(Hinting::default());
        glyphs.hints.lost = hinted;
    }
    Ok(glyphs)
}

fn is_refitted(parts: &[Placed], refits: &[Option<NewContours>]) -> bool {
    parts
        .iter()
        .any(|part| matches!(refits.get(part.glyph), Some(Some(_))))
}

/// The most that any composite enlarges each glyph, or `None` if one needs its point numbers.
fn stretches(job: &FaceJob<'_>, table: &Glyf<'_>) -> Result<Vec<Option<f64>>> {
    let composites = job.source.for_each_glyph(|index| {
        let mut parts = table.resolve(index, &|_| None)?;
        // Only how the parts are placed matters here, and a whole font's points would fill the memory.
        for part in &mut parts {
            part.splines = Vec::new();
        }
        Ok(parts)
    })?;
    let mut stretches = vec![Some(1.0); job.source.glyph_count];
    for part in composites.into_iter().flatten() {
        if let Some(known) = stretches.get_mut(part.glyph) {
            *known = match *known {
                Some(stretch) if !part.is_anchored => Some(part.stretch.max(stretch)),
                _ => None,
            };
        }
    }
    Ok(stretches)
}

fn rebuilt(
    job: &FaceJob<'_>,
    table: &Glyf<'_>,
    index: usize,
    refits: &[Option<NewContours>],
    drops_hints: bool,
) -> Result<Glyph> {
    let mut glyph = Glyph::default();
    glyph.source.shift = job.source.shift(index)?;
    let Some(old) = table.glyph(index)? else {
        return Ok(glyph);
    };
    glyph.bytes = table.bytes(index)?.to_vec();
    glyph.bounds = Some(Bbox {
        x_min: old.x_min(),
        y_min: old.y_min(),
        x_max: old.x_max(),
        y_max: old.y_max(),
    });
    glyph.source.top = old.y_max().into();
    let old = match old {
        Entry::Simple(old) => old,
        Entry::Composite(old) => {
            let new_bounds = refitted_bounds(table, index, refits)?;
            if drops_hints || new_bounds.is_some() {
                glyph.bounds = new_bounds.or(glyph.bounds);
                glyph.bytes = bare_composite(&old, glyph.bounds.unwrap_or_default())?;
            }
            return Ok(glyph);
        }
    };
    glyph.source.points = old.num_points();
    if let Some(refit) = &refits[index] {
        return Ok(Glyph {
            source: glyph.source,
            bound: refit.bound,
            ..glyf::simple(&refit.splines, false)?
        });
    }
    glyph.points = old.num_points();
    glyph.contours = old.end_pts_of_contours().len();
    if drops_hints {
        let count = glyf::HEADER_BYTES + 2 * glyph.contours;
        glyph
            .bytes
            .splice(count..count + 2 + old.instructions().len(), [0, 0]);
    }
    Ok(glyph)
}

/// The new box of a composite, if any of its parts is refitted.
fn refitted_bounds(
    table: &Glyf<'_>,
    index: usize,
    refits: &[Option<NewContours>],
) -> Result<Option<Bbox>> {
    let new_splines = |part: usize| -> Option<Vec<NodeChain>> {
        let splines = refits.get(part)?.as_ref()?.splines.iter();
        Some(splines.map(|spline| spline.outline().clone()).collect())
    };
    let parts = table.resolve(index, &new_splines)?;
    if !is_refitted(&parts, refits) {
        return Ok(None);
    }
    glyf::node_bounds(truetype::nodes(&parts))
}

/// A composite's entry with a new box and no instructions.
fn bare_composite(old: &CompositeGlyph<'_>, bounds: Bbox) -> Result<Vec<u8>> {
    let hinted: owned::CompositeGlyph = old.to_owned_table();
    let components = hinted.components().iter();
    let bare = owned::CompositeGlyph::try_from_iter(components.map(|own| (own.clone(), bounds)));
    dump(&bare.map_err(|_| Error::Malformed("it is a composite with no components".into()))?)
}
