//! The one way from a source to fewer segments.

use kurbo::{ParamCurve, PathSeg};

use crate::base::effort::Effort;
use crate::base::limits::Limit;
use crate::fit::drawing::{Draft, Folding};
use crate::fit::engine::{Fit, is_plain_polygon};
use crate::fit::merge::{can_merge, is_printed, merge};
use crate::fit::noise::{Noise, zigzag};
use crate::fit::polygon::Polygon;
use crate::fit::terms::FitTerms;
use crate::geometry::contour::Contour;

/// Curves of which merging leaves under this share had far more nodes than an artist would put, if
/// there were at least so many. They are searched afresh.
const DENSE: f64 = 0.5;
const FEWEST_DENSE: usize = 8;

/// Fewer segments for a source.
#[derive(Debug)]
pub(crate) enum Refit {
    /// A drawing that may still take values from its neighbours.
    Draft(Box<Draft>),
    /// Lines, arcs and curves that are final.
    Done(Contour),
}

impl Refit {
    /// The refit of a source, unless it is plainly as simple as it can be.
    ///
    /// `plain` gives the source as it would be written.
    pub(crate) fn new<'a>(
        source: &Contour,
        plain: impl FnOnce() -> &'a Contour,
        terms: &FitTerms<'_>,
    ) -> Result<Option<Self>, Limit> {
        Limit::Range.check(source.magnitude() / terms.tolerance)?;
        if terms.is_data {
            return Self::chain(source, terms);
        }
        if is_sparse(source, terms) {
            let merged = merge(source, plain(), terms);
            let count = source.segments().len();
            let was_dense =
                count >= FEWEST_DENSE && (merged.segments().len() as f64) < DENSE * count as f64;
            if terms.effort == Effort::Fast || !was_dense && !is_fine_print(source, terms) {
                return Ok(Some(Self::Done(merged)));
            }
        }
        if source.segments().len() < 2 || is_plain_polygon(source, terms) {
            return Ok(None);
        }
        let noise = Noise::of(source, terms.trace, terms.tolerance);
        if terms.trace.is_none()
            && let Some(polygon) = Polygon::if_jagged(source, terms)
        {
            // A gear is jagged too, but measurements never repeat.
            let draft = source
                .is_closed()
                .then(|| Draft::new(source, terms, noise, Folding::Required));
            return match draft.flatten() {
                Some(draft) => Ok(Some(Self::Draft(Box::new(draft)))),
                None if polygon.is_worth_curves(source, terms.tolerance) => {
                    Self::chain(source, terms)
                }
                None => Ok(Some(Self::Done(polygon.0))),
            };
        }
        if terms.trace.is_none() && !source.is_closed() && zigzag::is_shaky(source, terms.tolerance)
        {
            return Self::chain(source, terms);
        }
        match Draft::new(source, terms, noise, Folding::Allowed) {
            Some(draft) => Ok(Some(Self::Draft(Box::new(draft)))),
            None => Self::chain(source, terms),
        }
    }

    fn chain(source: &Contour, terms: &FitTerms<'_>) -> Result<Option<Self>, Limit> {
        Ok(Fit::new(source, None, terms)?.map(|fit| Self::Done(fit.contour())))
    }

    /// What stands in for a draft: merged curves, which keep the lines of an exact source, or else free
    /// ones. A chain takes all that it is allowed, so it is allowed only enough to clear the noise.
    fn fallback(source: &Contour, terms: &FitTerms<'_>) -> Option<Self> {
        if is_sparse(source, terms) {
            let plain = source.with_ends(terms.ends);
            return Some(Self::Done(merge(source, &plain, terms)));
        }
        let noise = Noise::of(source, terms.trace, terms.tolerance);
        let tolerance = if noise.is_blurred() {
            terms.tolerance.min(noise.size)
        } else {
            terms.tolerance
        };
        let widened = |share: &f64| (share * terms.tolerance / tolerance).min(1.0);
        let allowances: Vec<f64> = terms.allowances.iter().map(widened).collect();
        let terms = FitTerms {
            tolerance,
            allowances: &allowances,
            ..*terms
        };
        Self::chain(source, &terms).unwrap_or_default()
    }

    /// Fits the pieces of a draft. One that does not suit its source is given up.
    pub(crate) fn solved(mut self, source: &Contour, terms: &FitTerms<'_>) -> Option<Self> {
        if let Self::Draft(draft) = &mut self
            && !draft.solve()
        {
            return Self::fallback(source, terms);
        }
        Some(self)
    }

    /// Rounds and proves a draft. One that cannot be proved is given up.
    pub(crate) fn finished(self, source: &Contour, terms: &FitTerms<'_>) -> Option<Self> {
        let Self::Draft(draft) = self else {
            return Some(self);
        };
        match draft.finish(source, terms) {
            Some(contour) if terms.gains(&contour, source, terms.count(source)) => {
                Some(Self::Done(contour))
            }
            // A tolerance under the noise breaks a drawing into more pieces than free curves need.
            Some(_)
                if terms
                    .trace
                    .is_none_or(|trace| terms.tolerance > trace.stray()) =>
            {
                None
            }
            _ => Self::fallback(source, terms),
        }
    }
}

/// Whether a source is exact curves that cannot spare a node. Most of an artist's outlines are.
pub(crate) fn is_settled(source: &Contour, terms: &FitTerms<'_>) -> bool {
    is_sparse(source, terms) && !is_fine_print(source, terms) && !can_merge(source, terms)
}

/// Whether a source is exact curves whose nodes somebody may have chosen: few of its segments are short.
fn is_sparse(source: &Contour, terms: &FitTerms<'_>) -> bool {
    /// A line is short under this many allowances, and a curve under so many.
    const SHORT_LINE: f64 = 8.0;
    const SHORT_CURVE: f64 = 3.0;
    /// So many may be short, and this share of the rest.
    const SPARE: usize = 3;
    const SHORT_SHARE: f64 = 0.4;
    /// More lines than so many to a curve are a polyline with a few curves in it.
    const LINES_TO_A_CURVE: usize = 3;
    let segments = source.segments();
    let is_short = |&index: &usize| {
        let segment = segments[index];
        let least = if matches!(segment, PathSeg::Line(_)) {
            SHORT_LINE
        } else {
            SHORT_CURVE
        };
        segment.start().distance(segment.end()) < least * terms.allowance(index)
    };
    let short = (0..segments.len()).filter(is_short).count();
    let lines = source.count_lines();
    source.has_cubics()
        && lines <= SPARE + LINES_TO_A_CURVE * (segments.len() - lines)
        && short.saturating_sub(SPARE) as f64 <= SHORT_SHARE * segments.len() as f64
        && !Noise::of(source, terms.trace, terms.tolerance).is_blurred()
}

/// Whether a source is small curves that a program has printed, such as the letters of a page. They
/// were drawn for a far finer tolerance, so a fresh fit spares many more nodes than merging does.
pub(crate) fn is_fine_print(source: &Contour, terms: &FitTerms<'_>) -> bool {
    /// Its segments are on average shorter than this, in tolerances.
    const LONGEST_MEAN: f64 = 60.0;
    source.polygon_length() < LONGEST_MEAN * terms.tolerance * source.segments().len() as f64
        && is_printed(source, terms)
}
