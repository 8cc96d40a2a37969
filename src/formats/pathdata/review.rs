//! Deciding whether a shape's redrawn contours can be written, and proving them as written.

use std::sync::atomic::{AtomicBool, Ordering};

use kurbo::Point;

use crate::base::report::Reason;
use crate::formats::pathdata::found::FoundShape;
use crate::formats::pathdata::proved::{ProvedData, Unproved};
use crate::formats::pathdata::shape::EditedShape;
use crate::formats::pathdata::write::write;
use crate::geometry::circular::{self, ArcBreaks};
use crate::geometry::contour::Contour;
use crate::geometry::decimal::Decimals;
use crate::geometry::subpath::Subpath;
use crate::topology::network::Network;
use crate::topology::pen::Pen;
use crate::topology::pipeline::Verdict;
use crate::topology::recipe::Recipe;

/// Numbers that are not refitted keep this many more digits than the coarsest grid has.
const SPARE_DIGITS: u8 = 5;

/// One round's look at the shapes of a network.
pub(super) struct Review<'a> {
    pub(super) network: &'a Network,
    pub(super) recipe: Recipe,
    pub(super) may_tighten: bool,
    /// The two sides of a border have to be drawn alike, so all shapes that have one break their arcs alike.
    pub(super) border_breaks: ArcBreaks,
    /// Such a shape has failed with its arcs whole.
    pub(super) needs_breaks: AtomicBool,
}

impl Review<'_> {
    /// Gives a shape its proved rewrite, or returns the verdicts on the outlines that stop that.
    ///
    /// Its subpaths are the network's outlines from `first` on.
    pub(super) fn of(&self, shape: &mut EditedShape, first: usize) -> Vec<(usize, Verdict)> {
        let contours: Vec<Option<Contour>> = (0..shape.parts.len())
            .map(|part| self.network.contour(first + part))
            .collect();
        if shape.reviewed.as_ref() == Some(&contours) {
            return Vec::new();
        }
        shape.rewrite = None;
        shape.reviewed = None;

        let mut verdicts = Vec::new();
        for (part, contour) in contours.iter().enumerate() {
            if let Some(contour) = contour
                && let Some(verdict) = self.inspect(shape, part, first + part, contour)
            {
                verdicts.push((first + part, verdict));
            }
        }
        if verdicts.is_empty() && contours.iter().any(Option::is_some) {
            match self.rewritten(shape, first, &contours) {
                Ok(rewrite) => shape.rewrite = Some(rewrite),
                Err(parts) => verdicts.extend(
                    parts
                        .into_iter()
                        .map(|part| (first + part, Verdict::Freeze)),
                ),
            }
        }
        if verdicts.is_empty() {
            shape.reviewed = Some(contours);
        }
        verdicts
    }

    /// Whether the job could leave a subpath as it is.
    fn may_stay(&self, subpath: &Subpath) -> bool {
        !self.recipe.operation.converts() || subpath.is_quadratic()
    }

    /// The verdict on a subpath that gains nothing, or whose stroke would look different.
    fn inspect(
        &self,
        shape: &mut EditedShape,
        part: usize,
        outline: usize,
        contour: &Contour,
    ) -> Option<Verdict> {
        let part = &shape.parts[part];
        let may_stay = self.may_stay(&part.subpath);
        if may_stay
            && self
                .network
                .gains_nothing(outline, part.subpath.segments(), contour)
        {
            return Some(Verdict::Freeze);
        }
        let faults = stroke_faults(&shape.found, part.source.outline(), contour);
        if faults.is_empty() {
            None
        } else if self.may_tighten {
            Some(Verdict::Tighten(faults))
        } else if may_stay {
            shape.reason = Some(Reason::Stroke);
            Some(Verdict::Freeze)
        } else {
            None
        }
    }

    /// The new geometry, or else the subpaths that have to stay as they were.
    fn rewritten(
        &self,
        shape: &EditedShape,
        first: usize,
        contours: &[Option<Contour>],
    ) -> Result<ProvedData, Vec<usize>> {
        if self.recipe.has_extremes {
            return self.written(shape, first, contours, ArcBreaks::AtExtremes);
        }
        let has_arcs = self.recipe.keeps_arcs && contours.iter().flatten().any(circular::has_arcs);
        if (first..first + contours.len()).any(|outline| self.network.has_redrawn_border(outline)) {
            let written = self.written(shape, first, contours, self.border_breaks);
            self.needs_breaks
                .fetch_or(written.is_err() && has_arcs, Ordering::Relaxed);
            return written;
        }
        let whole = self.written(shape, first, contours, ArcBreaks::Nowhere);
        if whole.is_ok() || !has_arcs {
            return whole;
        }
        // There may be no room for the error with which browsers draw half a turn.
        self.written(shape, first, contours, ArcBreaks::InHalfTurns)
            .or(whole)
    }

    fn written(
        &self,
        shape: &EditedShape,
        first: usize,
        contours: &[Option<Contour>],
        breaks: ArcBreaks,
    ) -> Result<ProvedData, Vec<usize>> {
        let finest = shape.grid().finer(SPARE_DIGITS);
        let subpath = |contour: &Contour| {
            if self.recipe.keeps_arcs {
                Subpath::with_arcs(contour, shape.grid(), finest, breaks)
            } else {
                Subpath::from_contour(contour)
            }
        };
        let redrawn: Vec<Option<Subpath>> = contours
            .iter()
            .map(|contour| contour.as_ref().map(subpath))
            .collect();
        let all_redrawn: Vec<usize> = (0..redrawn.len())
            .filter(|&part| redrawn[part].is_some())
            .collect();
        let parts = shape.written_parts();
        let subpaths: Vec<&Subpath> = redrawn
            .iter()
            .zip(parts)
            .map(|(new, part)| new.as_ref().unwrap_or(&part.subpath))
            .collect();
        let text = write(&subpaths, finest, shape.found.syntax);

        if !self.recipe.has_extremes && shape.parts.iter().all(|part| self.may_stay(&part.subpath))
        {
            let segments: usize = subpaths.iter().map(|subpath| subpath.segments()).sum();
            let is_traced = self.network.outlines()[first].trace.is_some();
            if segments > shape.segments_before() && !is_traced {
                return Err(all_redrawn);
            }
            let extra_bytes = text.len().saturating_sub(shape.found.room);
            if extra_bytes > 0 {
                return Err(costliest(shape, &redrawn, extra_bytes, finest).unwrap_or(all_redrawn));
            }
        }

        let sources: Vec<_> = parts.iter().map(|part| &part.source).collect();
        ProvedData::new(text, shape.found.syntax, &sources, shape.found.tolerance).map_err(
            |unproved| match unproved {
                Unproved::TooFar(parts) if parts.iter().all(|&part| contours[part].is_some()) => {
                    parts
                }
                _ => all_redrawn,
            },
        )
    }
}

/// The vertices at which the stroke of `result` looks different, in either way of drawing it.
fn stroke_faults(found: &FoundShape, source: &Contour, result: &Contour) -> Vec<Point> {
    let mut faults = found.pen.faults(source, result, found.tolerance);
    if let Some(map) = found.before_stroking {
        // The pen stays round, and is scaled by the least stretch.
        let pen = Pen {
            half_width: found.pen.half_width * map.determinant().abs() / map.spectral_norm(),
            ..found.pen.clone()
        };
        let tolerance = found.tolerance * map.spectral_norm();
        let placed = pen.faults(
            &source.transformed(map),
            &result.transformed(map),
            tolerance,
        );
        faults.extend(placed.into_iter().map(|point| map.inverse() * point));
    }
    faults
}

/// The fewest subpaths whose sources take `excess` bytes less in all than their `redrawn` forms.
fn costliest(
    shape: &EditedShape,
    redrawn: &[Option<Subpath>],
    excess: usize,
    finest: Decimals,
) -> Option<Vec<usize>> {
    let size = |subpath: &Subpath| write(&[subpath], finest, shape.found.syntax).len();
    let mut growths = Vec::new();
    for (index, (new, part)) in redrawn.iter().zip(&shape.parts).enumerate() {
        if let Some(new) = new {
            growths.push((size(new).saturating_sub(size(&part.subpath)), index));
        }
    }
    growths.sort_unstable();
    let mut parts = Vec::new();
    let mut saved = 0;
    while saved < excess {
        let (growth, part) = growths.pop()?;
        saved += growth;
        parts.push(part);
    }
    Some(parts)
}
