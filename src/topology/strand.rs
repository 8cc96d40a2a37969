//! A stretch of outline that is redrawn as one.

use std::sync::OnceLock;

use kurbo::Point;

use crate::base::limits::Limit;
use crate::fit::chain::knot::Cone;
use crate::fit::engine::FitTerms;
use crate::fit::engine::window::Scratch;
use crate::fit::polygon::Polygon;
use crate::fit::recovery::{Precedents, Sketch};
use crate::geometry::contour::Contour;
use crate::geometry::decimal::Decimals;
use crate::proof::certified::Certified;
use crate::topology::conversion::{REFIT_SHARE, convert_refit, to_quadratics};
use crate::topology::merit::gains;
use crate::topology::outline::Outline;
use crate::topology::recipe::{Care, Recipe};
use crate::topology::refit::Refit;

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
    /// Where it has to be, to meet the strand beyond.
    pub(super) point: Option<Point>,
}

#[derive(Debug)]
pub(super) struct Strand {
    /// The outline in whose coordinates the strand is.
    pub(super) owner: usize,
    pub(super) source: Contour,
    plain: OnceLock<Contour>,
    /// What the plain contour is rounded to, unless it keeps the source's digits.
    pub(super) plain_grid: Option<Decimals>,
    /// It has changed since crossings were last looked for.
    pub(super) has_moved: bool,
    /// The most that any of its segments may move.
    tolerance: f64,
    /// For each segment, the share of that which it allows. Empty means all of it.
    allowances: Vec<f64>,
    grid: Option<Decimals>,
    ends: [End; 2],
    /// How far round a spot the next tightening goes, in tolerances.
    reach: f64,
    /// How often the whole strand has been redone at half the tolerance.
    halvings: u8,
    is_frozen: bool,
    /// Another contour runs along it.
    pub(super) is_shared: bool,
    refit: Option<Refit>,
    result: Option<Contour>,
}

impl Strand {
    /// `source` is the owner's segments from `first` on.
    pub(super) fn new(
        owner: usize,
        outline: &Outline,
        source: Contour,
        first: usize,
        ends: [End; 2],
    ) -> Self {
        let count = outline.contour().segments().len();
        let mut tolerance = outline.room();
        let mut allowances = Vec::new();
        if outline.is_held_unevenly() {
            allowances.extend(
                (first..first + source.segments().len())
                    .map(|segment| outline.allowance(segment % count)),
            );
            tolerance = allowances.iter().copied().fold(0.0, f64::max);
            for allowance in &mut allowances {
                *allowance /= tolerance;
            }
        }
        Self {
            owner,
            plain: OnceLock::new(),
            plain_grid: None,
            source,
            has_moved: false,
            tolerance,
            allowances,
            grid: outline.grid,
            ends,
            reach: FIRST_REACH,
            halvings: 0,
            is_frozen: false,
            is_shared: false,
            refit: None,
            result: None,
        }
    }

    pub(super) fn is_redrawn_border(&self) -> bool {
        self.is_shared && self.result.is_some()
    }

    /// The source, with its ends on their junctions. It stands for the strand if no refit gains anything.
    pub(super) fn plain(&self) -> &Contour {
        self.plain.get_or_init(|| {
            let plain = self.source.with_ends(self.ends.map(|end| end.point));
            match self.plain_grid {
                Some(grid) => plain.mapped(|point| grid.round_point(point)),
                None => plain,
            }
        })
    }

    pub(super) fn contour(&self) -> &Contour {
        self.result.as_ref().unwrap_or_else(|| self.plain())
    }

    /// Whether tightening could still change the strand.
    pub(super) fn may_move(&self) -> bool {
        self.result.is_some() && self.halvings < MOST_HALVINGS
    }

    pub(super) fn freeze(&mut self) {
        self.has_moved |= self.result.is_some();
        self.result = None;
        self.refit = None;
        self.is_frozen = true;
    }

    pub(super) fn redraw(&mut self, recipe: Recipe, scratch: &mut Scratch) -> Result<(), Limit> {
        if self.is_frozen {
            return Ok(());
        }
        if recipe.operation.refits() {
            let terms = self.terms(recipe);
            self.refit = match Refit::best(&self.source, || self.plain(), &terms, recipe, scratch) {
                Ok(refit) => refit,
                // Being held to a width may take a source past a limit that it is otherwise within.
                Err(_) if !self.allowances.is_empty() => None,
                Err(limit) => return Err(limit),
            };
        }
        self.finish(recipe);
        Ok(())
    }

    /// The artist's drawing, if that is what stands for the strand.
    pub(super) fn sketch(&self) -> Option<&Sketch> {
        match &self.refit {
            Some(Refit::Drawing(sketch)) if self.result.is_some() => Some(sketch),
            _ => None,
        }
    }

    /// Whether the strand is a drawing, or a ring that could become a copy of one.
    pub(super) fn has_kin(&self) -> bool {
        self.sketch().is_some()
            || self.source.is_closed() && matches!(self.refit, Some(Refit::Chain(_)))
    }

    /// Lets the strand's drawing take values from others.
    pub(super) fn follow(
        &mut self,
        precedents: &Precedents,
        recipe: Recipe,
        scratch: &mut Scratch,
    ) {
        let mut refit = self.refit.take();
        let is_revised = match &mut refit {
            Some(Refit::Drawing(sketch)) => {
                sketch.follow(precedents, &self.source, &self.terms(recipe), scratch)
            }
            _ => false,
        };
        self.refit = refit;
        if is_revised {
            self.finish(recipe);
        }
    }

    /// Becomes a copy of the first of some drawings that suits it, if any does.
    pub(super) fn repeat<'a>(
        &mut self,
        originals: impl Iterator<Item = &'a Sketch>,
        recipe: Recipe,
    ) {
        let Some(refit) = self.refit.take() else {
            return;
        };
        let terms = self.terms(recipe);
        self.refit = Some(originals.fold(refit, |refit, original| {
            refit.repeating(original, &self.source, &terms)
        }));
        if matches!(self.refit, Some(Refit::Copy(_))) {
            self.finish(recipe);
        }
    }

    fn terms(&self, recipe: Recipe) -> FitTerms<'_> {
        let is_final = !recipe.operation.converts();
        FitTerms {
            tolerance: if is_final {
                self.tolerance
            } else {
                REFIT_SHARE * self.tolerance
            },
            allowances: &self.allowances,
            is_coarse: recipe.care != Care::Close,
            effort: recipe.effort,
            corner_angle: recipe.corner_angle,
            cones: self.ends.map(|end| end.cone),
            ends: self.ends.map(|end| end.point),
            grid: if is_final { self.grid } else { None },
        }
    }

    /// Brings the strand closer to its source at some spots. Quadratics are redone along all of it.
    pub(super) fn tighten(&mut self, spots: &[Spot], recipe: Recipe) {
        match &mut self.refit {
            Some(Refit::Chain(fit)) if !recipe.operation.converts() => {
                fit.tighten(spots.iter().map(|spot| (spot.segment, spot.at)), self.reach);
                self.reach *= REACH_GROWTH;
                self.finish(recipe);
            }
            Some(Refit::Lines(polygon)) if !recipe.operation.converts() => {
                self.allowances.resize(self.source.segments().len(), 1.0);
                let mut lines: Vec<usize> = spots.iter().map(|spot| spot.segment).collect();
                lines.sort_unstable();
                lines.dedup();
                for ends in lines
                    .into_iter()
                    .filter_map(|line| polygon.kept.get(line..line + 2))
                {
                    for allowance in &mut self.allowances[ends[0]..ends[1]] {
                        *allowance /= 2.0;
                    }
                }
                self.refit = Polygon::new(&self.source, &self.terms(recipe)).map(Refit::Lines);
                self.finish(recipe);
            }
            // A drawing cannot give way in places, so a chain takes over.
            Some(Refit::Drawing(_) | Refit::Copy(_)) if !recipe.operation.converts() => {
                let chain =
                    Refit::chain(&self.source, &self.terms(recipe), &mut Scratch::default());
                self.refit = chain.unwrap_or_default();
                self.finish(recipe);
            }
            _ if self.halvings < MOST_HALVINGS => {
                self.tolerance /= 2.0;
                self.halvings += 1;
                if self.redraw(recipe, &mut Scratch::default()).is_err() {
                    self.freeze();
                }
            }
            _ => {}
        }
    }

    /// Takes the fit if it gains anything, and converts it or the source if that is asked for.
    fn finish(&mut self, recipe: Recipe) {
        let refit = self.refit.as_ref().map(Refit::contour);
        let refit = refit.filter(|refit| gains(refit, &self.source, recipe));
        let result = if recipe.operation.converts() {
            Some(self.converted(refit, recipe))
        } else {
            refit
        };
        self.has_moved |= result.is_some() || self.result.is_some();
        self.result = result;
    }

    fn converted(&self, refit: Option<Contour>, recipe: Recipe) -> Contour {
        let junctions = self.ends.map(|end| end.point);
        // Quadratics take one tolerance for the whole strand. Their number goes only as its cube root.
        let tolerance = self.tolerance * self.allowances.iter().copied().fold(1.0, f64::min);
        if let Some(refit) = refit {
            let source = Certified::source(self.source.clone());
            let convert =
                |share: f64| to_quadratics(&refit, junctions, share * tolerance, recipe.effort);
            if let Some(proved) = convert_refit(&source, self.tolerance, convert) {
                return proved.into_outline();
            }
        }
        let start_moved = self.plain().start().distance(self.source.start());
        let end_moved = self.plain().end().distance(self.source.end());
        let left = (self.tolerance - start_moved.max(end_moved))
            .clamp(LEAST_CONVERSION_SHARE * tolerance, tolerance);
        to_quadratics(self.plain(), junctions, left, recipe.effort)
    }
}
