//! What a fit is asked for.

use std::cmp::Ordering;

use kurbo::Point;

use crate::base::effort::Effort;
use crate::fit::noise::Trace;
use crate::geometry::cone::Cone;
use crate::geometry::contour::Contour;
use crate::geometry::decimal::Decimals;
use crate::geometry::{circular, cubic};

#[derive(Clone, Copy, Debug)]
pub(crate) struct FitTerms<'a> {
    pub(crate) tolerance: f64,
    /// For each segment of the source, the share of the tolerance that it allows. Empty means all of it.
    pub(crate) allowances: &'a [f64],
    /// How the source was traced, if it was.
    pub(crate) trace: Option<Trace>,
    /// The trace is of lettering or the like, where free curves are likelier than arcs.
    pub(crate) is_freehand: bool,
    /// The source is measurements and no picture, so a smooth curve is wanted wherever it runs.
    pub(crate) is_data: bool,
    pub(crate) effort: Effort,
    /// The least turn that is a corner, in radians.
    pub(crate) corner_angle: f64,
    /// The directions in which an open contour may leave its start and reach its end.
    pub(crate) cones: [Option<Cone>; 2],
    /// Where an open contour has to start and end, if not on the grid points nearest to its ends.
    pub(crate) ends: [Option<Point>; 2],
    /// The coarsest grid to round to, if any.
    pub(crate) grid: Option<Decimals>,
    /// The result will be written with its [arcs](crate::geometry::circular) as arcs.
    pub(crate) keeps_arcs: bool,
}

impl FitTerms<'_> {
    /// Whether a contour starts and ends in the directions that are asked for.
    pub(super) fn keeps_cones(&self, contour: &Contour) -> bool {
        let segments = contour.segments();
        let leaving = segments
            .first()
            .and_then(|first| cubic::leaving(&cubic::raise(first)));
        let arriving = segments
            .last()
            .and_then(|last| cubic::arriving(&cubic::raise(last)));
        let mut ends = self.cones.iter().zip([leaving, arriving]);
        ends.all(|(cone, direction)| cone.is_none_or(|cone| cone.contains(direction)))
    }

    /// Whether a refit is better than its source, which is written with `before` segments.
    ///
    /// As many segments are better if they are straighter or smoother, or clear the noise of a trace.
    /// Lines and arcs may even outnumber a trace's cubics, if they take fewer numbers.
    pub(crate) fn gains(&self, refit: &Contour, source: &Contour, before: usize) -> bool {
        match self.count(refit).cmp(&before) {
            Ordering::Less => true,
            Ordering::Equal => {
                self.trace.is_some()
                    || refit.count_lines() > source.count_lines()
                    || refit.count_kinks(self.corner_angle) < source.count_kinks(self.corner_angle)
            }
            Ordering::Greater => {
                self.trace.is_some()
                    && self.keeps_arcs
                    && circular::count_numbers(refit) < circular::count_numbers(source)
            }
        }
    }

    /// How many segments a contour will be written with.
    pub(crate) fn count(&self, contour: &Contour) -> usize {
        if self.keeps_arcs {
            circular::count_commands(contour)
        } else {
            contour.segments().len()
        }
    }

    /// How far the segment that is held most closely may move.
    pub(crate) fn least_allowance(&self) -> f64 {
        self.tolerance * self.allowances.iter().copied().fold(1.0, f64::min)
    }

    /// How far a segment of the source may move.
    pub(crate) fn allowance(&self, segment: usize) -> f64 {
        self.tolerance * self.allowances.get(segment).unwrap_or(&1.0)
    }
}
