//! A stretch of outline that is redrawn as one.

use kurbo::{PathSeg, Point};

use crate::base::limits::Limit;
use crate::fit::chain::knot::Cone;
use crate::fit::engine::window::Scratch;
use crate::fit::engine::{Fit, FitTerms};
use crate::geometry::contour::Contour;
use crate::geometry::decimal::Decimals;
use crate::proof::certified::Certified;
use crate::topology::conversion::{REFIT_SHARE, convert_refit, to_quadratics};
use crate::topology::outline::Outline;
use crate::topology::recipe::{Operation, Recipe};

/// How far round a spot the first tightening goes, in tolerances.
const FIRST_REACH: f64 = 2.0;
/// Each later tightening goes this many times further, as the cause may lie beside the fault.
const REACH_GROWTH: f64 = 1.5;
/// Crossings are not seen more finely than the tolerance after this many halvings.
const MOST_HALVINGS: u8 = 6;
/// However far its ends have moved to their junctions, a conversion keeps this share of the tolerance.
const LEAST_CONVERSION_SHARE: f64 = 0.1;

/// A point on one of the segments of a strand as it stands.
#[derive(Clone, Copy, Debug)]
pub(super) struct Spot {
    pub(super) segment: usize,
    pub(super) at: Point,
}

/// What is asked of the start or the end of a strand.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct End {
    /// The directions allowed there.
    pub(super) cone: Option<Cone>,
    /// The junction that it has to be on.
    pub(super) junction: Option<Point>,
}

#[derive(Debug)]
pub(super) struct Strand {
    /// The outline in whose coordinates the strand is.
    pub(super) owner: usize,
    pub(super) source: Contour,
    /// The source, with its ends on their junctions.
    pub(super) plain: Contour,
    /// It has changed since crossings were last looked for.
    pub(super) has_moved: bool,
    tolerance: f64,
    grid: Option<Decimals>,
    ends: [End; 2],
    /// How far round a spot the next tightening goes, in tolerances.
    reach: f64,
    /// How often the whole strand has been redone at half the tolerance.
    halvings: u8,
    is_frozen: bool,
    is_shared: bool,
    fit: Option<Fit>,
    result: Option<Contour>,
}

impl Strand {
    pub(super) fn new(owner: usize, outline: &Outline, source: Contour, ends: [End; 2]) -> Self {
        Self {
            owner,
            plain: source.with_ends(ends.map(|end| end.junction)),
            source,
            has_moved: false,
            tolerance: outline.room(),
            grid: outline.grid,
            ends,
            reach: FIRST_REACH,
            halvings: 0,
            is_frozen: false,
            is_shared: false,
            fit: None,
            result: None,
        }
    }

    /// Notes that another contour runs along the strand, and needs it within `tolerance`.
    pub(super) fn share(&mut self, tolerance: f64) {
        self.tolerance = self.tolerance.min(tolerance);
        self.is_shared = true;
    }

    pub(super) fn is_redrawn_border(&self) -> bool {
        self.is_shared && self.result.is_some()
    }

    pub(super) fn contour(&self) -> &Contour {
        self.result.as_ref().unwrap_or(&self.plain)
    }

    /// Whether tightening could still change the strand.
    pub(super) fn may_move(&self) -> bool {
        self.result.is_some() && self.halvings < MOST_HALVINGS
    }

    pub(super) fn freeze(&mut self) {
        self.has_moved |= self.result.is_some();
        self.result = None;
        self.fit = None;
        self.is_frozen = true;
    }

    pub(super) fn redraw(&mut self, recipe: Recipe, scratch: &mut Scratch) -> Result<(), Limit> {
        if self.is_frozen {
            return Ok(());
        }
        Limit::Range.check(self.source.magnitude() / self.tolerance)?;
        if recipe.operation.refits() && self.source.segments().len() > 1 {
            let mut terms = FitTerms {
                tolerance: self.tolerance,
                allowances: &[],
                effort: recipe.effort,
                corner_angle: recipe.corner_angle,
                cones: self.ends.map(|end| end.cone),
                ends: self.fixed_ends(),
                grid: self.grid,
            };
            if recipe.operation.converts() {
                terms.tolerance *= REFIT_SHARE;
                terms.grid = None;
            }
            self.fit = Fit::new(&self.source, &terms, scratch)?;
        }
        self.finish(recipe);
        Ok(())
    }

    /// A cut that holds a tangent keeps the source's digits too, as the strand beyond may be frozen.
    fn fixed_ends(&self) -> [Option<Point>; 2] {
        let fixed = |end: End, own: Point| match end {
            End {
                junction: Some(junction),
                ..
            } => Some(junction),
            End { cone: Some(_), .. } => Some(own),
            _ => None,
        };
        [
            fixed(self.ends[0], self.source.start()),
            fixed(self.ends[1], self.source.end()),
        ]
    }

    /// Brings the strand closer to its source at some spots. Quadratics are redone along all of it.
    pub(super) fn tighten(&mut self, spots: &[Spot], recipe: Recipe) {
        if let Some(fit) = &mut self.fit
            && recipe.operation == Operation::Refit
        {
            fit.tighten(spots.iter().map(|spot| (spot.segment, spot.at)), self.reach);
            self.reach *= REACH_GROWTH;
            self.finish(recipe);
        } else if self.halvings < MOST_HALVINGS {
            self.tolerance /= 2.0;
            self.halvings += 1;
            if self.redraw(recipe, &mut Scratch::default()).is_err() {
                self.freeze();
            }
        }
    }

    /// Takes the fit if it gains anything, and converts it or the source if that is asked for.
    fn finish(&mut self, recipe: Recipe) {
        let refit = self.fit.as_ref().map(Fit::contour);
        let refit = refit.filter(|refit| Cost::of(refit) < Cost::of(&self.source));
        let result = if recipe.operation.converts() {
            Some(self.converted(refit, recipe))
        } else {
            refit
        };
        self.has_moved |= result.is_some() || self.result.is_some();
        self.result = result;
    }

    fn converted(&self, refit: Option<Contour>, recipe: Recipe) -> Contour {
        let junctions = self.ends.map(|end| end.junction);
        if let Some(refit) = refit {
            let source = Certified::source(self.source.clone());
            let convert = |share: f64| {
                to_quadratics(&refit, junctions, share * self.tolerance, recipe.effort)
            };
            if let Some(proved) = convert_refit(&source, self.tolerance, convert) {
                return proved.into_outline();
            }
        }
        let start_moved = self.plain.start().distance(self.source.start());
        let end_moved = self.plain.end().distance(self.source.end());
        let left = (self.tolerance - start_moved.max(end_moved))
            .max(LEAST_CONVERSION_SHARE * self.tolerance);
        to_quadratics(&self.plain, junctions, left, recipe.effort)
    }
}

/// Fewer segments are better. Of as many, those with fewer curves have had their edges straightened.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Cost {
    segments: usize,
    curves: usize,
}

impl Cost {
    fn of(contour: &Contour) -> Self {
        let segments = contour.segments();
        let lines = segments
            .iter()
            .filter(|segment| matches!(segment, PathSeg::Line(_)))
            .count();
        Self {
            segments: segments.len(),
            curves: segments.len() - lines,
        }
    }
}
