//! A stretch of outline that is redrawn as one.

use std::sync::OnceLock;

use kurbo::Point;

use crate::base::limits::Limit;
use crate::fit::drawing::{Draft, Original};
use crate::fit::engine::window::Scratch;
use crate::fit::noise::Trace;
use crate::fit::refit::Refit;
use crate::fit::terms::FitTerms;
use crate::geometry::cone::Cone;
use crate::geometry::contour::Contour;
use crate::geometry::cubic;
use crate::geometry::decimal::Decimals;
use crate::geometry::extremes::with_extremes;
use crate::geometry::nearest::nearest_on_cubic;
use crate::proof::certified::Certified;
use crate::quadratic::decimal::to_quadratics;
use crate::topology::conversion::{REFIT_SHARE, convert_refit};
use crate::topology::outline::Outline;
use crate::topology::recipe::{Recipe, WidthShare};

/// How far round a spot the first tightening goes, in tolerances.
const FIRST_REACH: f64 = 2.0;
/// Each later tightening goes this many times further, as the cause may lie beside the fault.
const REACH_GROWTH: f64 = 1.5;
/// Crossings are not seen more finely than the tolerance after this many halvings.
const MOST_HALVINGS: u8 = 6;
/// However far its ends have moved to their junctions, a conversion keeps this share of the tolerance.
const LEAST_CONVERSION_SHARE: f64 = 0.1;
/// This share of the tolerance is kept back for making nodes into extremes.
const EXTREMES_SHARE: f64 = 0.04;
/// Once a drawing has been tightened this far round its faults, in tolerances, all of it is.
const WIDEST_REACH: f64 = 100.0;

/// What is asked of the start or the end of a strand.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct StrandEnd {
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
    trace: Option<Trace>,
    is_freehand: bool,
    grid: Option<Decimals>,
    ends: [StrandEnd; 2],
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
        ends: [StrandEnd; 2],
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
            trace: outline.trace,
            // Only glyphs keep their levels, and they are lettering.
            is_freehand: outline.keeps_levels,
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

    /// Refits the source as far as that can be done without its neighbours.
    pub(super) fn start(&mut self, recipe: Recipe, scratch: &mut Scratch) -> Result<(), Limit> {
        if self.is_frozen || !recipe.operation.refits() {
            return Ok(());
        }
        let terms = self.terms(recipe);
        let refit = if recipe.width_share == WidthShare::Data {
            Refit::chain(&self.source, &terms, scratch)
        } else {
            Refit::new(&self.source, || self.plain(), &terms, scratch)
        };
        self.refit = match refit {
            Ok(refit) => refit,
            // Being held to a width may take a source past a limit that it is otherwise within.
            Err(_) if !self.allowances.is_empty() => None,
            Err(limit) => return Err(limit),
        };
        Ok(())
    }

    /// Starts again if the draft turns out to be freehand, which depends on the rest of the drawing too.
    pub(super) fn restyle(
        &mut self,
        is_among_freehand: bool,
        recipe: Recipe,
        scratch: &mut Scratch,
    ) -> Result<(), Limit> {
        let lengths = self.draft().map(|draft| draft.lengths());
        let is_freehand = lengths.is_some_and(|lengths| lengths.is_freehand(is_among_freehand));
        if self.is_freehand || self.trace.is_none() || !is_freehand {
            return Ok(());
        }
        self.is_freehand = true;
        self.start(recipe, scratch)
    }

    /// Fits the pieces that [`Self::start`] has chosen.
    pub(super) fn solve(&mut self, recipe: Recipe, scratch: &mut Scratch) {
        let refit = self.refit.take();
        self.refit =
            refit.and_then(|refit| refit.solved(&self.source, &self.terms(recipe), scratch));
    }

    pub(super) fn draft(&mut self) -> Option<&mut Draft> {
        match &mut self.refit {
            Some(Refit::Draft(draft)) => Some(draft),
            _ => None,
        }
    }

    /// Takes a copy of one of some earlier rings if it is that shape, and else joins them.
    pub(super) fn repeat(&mut self, originals: &mut Vec<Original>, recipe: Recipe) {
        let Some(Refit::Done(contour)) = &self.refit else {
            return;
        };
        if !contour.is_closed() || self.trace.is_none() || recipe.operation.converts() {
            return;
        }
        let own = Original::new(contour.clone());
        let terms = self.terms(recipe);
        match originals
            .iter()
            .find_map(|original| original.copy_for(&own, &self.source, &terms))
        {
            Some(copy) => {
                self.refit = Some(Refit::Done(copy));
                self.take_refit(recipe);
            }
            None => originals.push(own),
        }
    }

    fn terms(&self, recipe: Recipe) -> FitTerms<'_> {
        let is_final = !recipe.operation.converts();
        FitTerms {
            tolerance: if recipe.has_extremes {
                (1.0 - EXTREMES_SHARE) * self.tolerance
            } else if is_final {
                self.tolerance
            } else {
                REFIT_SHARE * self.tolerance
            },
            allowances: &self.allowances,
            trace: self.trace,
            is_freehand: self.is_freehand,
            keeps_arcs: recipe.keeps_arcs,
            effort: recipe.effort,
            corner_angle: recipe.corner_angle,
            cones: self.ends.map(|end| end.cone),
            ends: self.ends.map(|end| end.point),
            grid: if is_final { self.grid } else { None },
        }
    }

    /// Brings the strand closer to its source round some spots. Quadratics are redone along all of it.
    pub(super) fn tighten(&mut self, spots: &[Point], recipe: Recipe) {
        if self.refit.is_some() && !recipe.operation.converts() && self.reach < WIDEST_REACH {
            self.allowances.resize(self.source.segments().len(), 1.0);
            let reach = self.reach * self.tolerance;
            for (segment, allowance) in self.source.segments().iter().zip(&mut self.allowances) {
                let curve = cubic::raise(segment);
                let bounds = cubic::hull_box(&curve).inflate(reach, reach);
                let is_near = |&spot: &Point| {
                    bounds.contains(spot) && nearest_on_cubic(curve, spot).distance <= reach
                };
                if spots.iter().any(is_near) {
                    *allowance /= 2.0;
                }
            }
            self.reach *= REACH_GROWTH;
        } else if self.halvings < MOST_HALVINGS {
            self.tolerance /= 2.0;
            self.halvings += 1;
        } else {
            return;
        }
        self.redraw(recipe);
    }

    fn redraw(&mut self, recipe: Recipe) {
        let mut scratch = Scratch::default();
        match self.start(recipe, &mut scratch) {
            Ok(()) => {
                self.solve(recipe, &mut scratch);
                self.finish(recipe, &mut scratch);
            }
            Err(_) => self.freeze(),
        }
    }

    /// Rounds and proves what [`Self::solve`] has left.
    pub(super) fn finish(&mut self, recipe: Recipe, scratch: &mut Scratch) {
        if self.is_frozen {
            return;
        }
        let refit = self.refit.take();
        self.refit =
            refit.and_then(|refit| refit.finished(&self.source, &self.terms(recipe), scratch));
        self.take_refit(recipe);
    }

    /// Takes the fit if it gains anything, and converts it or the source if that is asked for.
    fn take_refit(&mut self, recipe: Recipe) {
        let refit = self.refit.as_ref().and_then(Refit::contour);
        let refit = refit.filter(|refit| gains(refit, &self.source, self.trace.is_some(), recipe));
        let result = if recipe.operation.converts() {
            Some(self.converted(refit, recipe))
        } else if recipe.has_extremes {
            let slack = EXTREMES_SHARE * self.least_allowance();
            Some(with_extremes(refit.as_ref().unwrap_or(self.plain()), slack))
        } else {
            refit
        };
        self.has_moved |= result.is_some() || self.result.is_some();
        self.result = result;
    }

    fn least_allowance(&self) -> f64 {
        self.tolerance * self.allowances.iter().copied().fold(1.0, f64::min)
    }

    fn converted(&self, refit: Option<Contour>, recipe: Recipe) -> Contour {
        let junctions = self.ends.map(|end| end.point);
        // Quadratics take one tolerance for the whole strand. Their number goes only as its cube root.
        let tolerance = self.least_allowance();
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

/// Whether a refit has fewer segments than its source. As many are a gain if more of them are
/// straight, or if they clear the noise of a trace.
fn gains(refit: &Contour, source: &Contour, is_traced: bool, recipe: Recipe) -> bool {
    let by_segments = recipe
        .count_segments(refit)
        .cmp(&recipe.count_segments(source));
    by_segments.is_lt()
        || by_segments.is_eq() && (is_traced || refit.count_lines() > source.count_lines())
}
