//! Refitting a face that is TrueType already. What would gain nothing keeps its bytes.

use kurbo::Affine;
use read_fonts::tables::glyf::{CompositeGlyph, CompositeGlyphFlags, Glyph as Entry};
use write_fonts::from_obj::ToOwnedTable;
use write_fonts::tables::glyf::{self as owned, Bbox};

use crate::base::error::Result;
use crate::formats::font::dump::dump;
use crate::formats::font::face::FaceJob;
use crate::formats::font::glyf;
use crate::formats::font::glyph::{Glyph, Provenance};
use crate::formats::font::truetype::{self, Glyf};
use crate::proof::certified::{Bound, Proof};
use crate::quadratic::spline::NodeChain;

/// A glyph after refitting.
pub(super) struct Refitted {
    pub(super) glyph: Glyph,
    pub(super) has_lost_hints: bool,
}

/// New contours for a simple glyph.
struct NewContours {
    splines: Vec<Proof<NodeChain>>,
    /// Their bound at the largest scale at which they are drawn.
    bound: Bound,
}

pub(super) fn refit(job: &FaceJob<'_>, table: &Glyf<'_>) -> Result<Vec<Refitted>> {
    let converter = job.converter();
    let stretches = stretches(job, table)?;
    let refits = job.source.for_each_glyph(|index| {
        job.options.advance(job.step);
        let (Some(Entry::Simple(old)), Some(stretch)) = (table.glyph(index)?, stretches[index])
        else {
            return Ok(None);
        };
        let splines = converter.glyph(&job.source.contours(index)?, stretch.recip())?;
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
    job.source
        .for_each_glyph(|index| rebuilt(job, table, index, &refits))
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
) -> Result<Refitted> {
    let mut glyph = Glyph::default();
    glyph.source.shift = job.source.shift(index)?;
    let Some(old) = table.glyph(index)? else {
        return Ok(Refitted {
            glyph,
            has_lost_hints: false,
        });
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
        Entry::Composite(old) => return rebuilt_composite(glyph, &old, table, index, refits),
    };
    let source = Provenance {
        points: old.num_points(),
        ..glyph.source
    };
    Ok(match &refits[index] {
        Some(refit) => Refitted {
            glyph: Glyph {
                source,
                bound: refit.bound,
                ..glyf::simple(&refit.splines, false)?
            },
            has_lost_hints: !old.instructions().is_empty(),
        },
        None => Refitted {
            glyph: Glyph {
                source,
                points: old.num_points(),
                contours: old.end_pts_of_contours().len(),
                ..glyph
            },
            has_lost_hints: false,
        },
    })
}

/// A composite with a refitted part gets a new box, and loses its instructions, which number the points.
fn rebuilt_composite(
    mut glyph: Glyph,
    old: &CompositeGlyph<'_>,
    table: &Glyf<'_>,
    index: usize,
    refits: &[Option<NewContours>],
) -> Result<Refitted> {
    let new_splines = |part: usize| -> Option<Vec<NodeChain>> {
        let refit = refits.get(part)?.as_ref()?;
        Some(
            refit
                .splines
                .iter()
                .map(|spline| spline.outline().clone())
                .collect(),
        )
    };
    let parts = table.resolve(index, &new_splines)?;
    if !parts
        .iter()
        .any(|part| matches!(refits.get(part.glyph), Some(Some(_))))
    {
        return Ok(Refitted {
            glyph,
            has_lost_hints: false,
        });
    }
    let bounds = glyf::node_bounds(truetype::nodes(&parts))?.unwrap_or_default();
    let hinted: owned::CompositeGlyph = old.to_owned_table();
    let components = hinted
        .components()
        .iter()
        .map(|component| (component.clone(), bounds));
    if let Ok(bare) = owned::CompositeGlyph::try_from_iter(components) {
        glyph.bytes = dump(&bare)?;
    }
    glyph.bounds = Some(bounds);
    let has_lost_hints = old.components().any(|component| {
        component
            .flags
            .contains(CompositeGlyphFlags::WE_HAVE_INSTRUCTIONS)
    });
    Ok(Refitted {
        glyph,
        has_lost_hints,
    })
}
