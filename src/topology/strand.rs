//! A stretch of outline that is redrawn as one.

use std::sync::OnceLock;

use kurbo::Point;

use crate::base::limits::Limit;
use crate::fit::drawing::Draft;
use crate::fit::drawing::copies::Original;
use crate::fit::merge::reprinted;
use crate::fit::noise::Noise;
use crate::fit::refit::{Refit, is_fine_print};
use crate::fit::terms::FitTerms;
use crate::geometry::contour::Contour;
use crate::geometry::cubic;
use crate::geometry::decimal::Decimals;
use crate::geometry::extremes::with_extremes;
use crate::geometry::nearest::nearest_on_cubic;
use crate::proof::measured::SourceOutline;
use crate::quadratic::decimal::to_quadratics;
use crate::topology::conversion::{REFIT_SHARE, convert_refit};
use crate::topology::outline::Outline;
use crate::topology::recipe::Recipe;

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
    recipe: Recipe,
    /// Its tolerance is the most that any segment may move, and its allowances are kept beside it.
    pub(super) terms: FitTerms<'static>,
    allowances: Vec<f64>,
    /// How far round a spot the next tightening goes, in tolerances.
    reach: f64,
    /// How often the whole strand has been redone at half the tolerance.
    halvings: u8,
    is_frozen: bool,
    is_fine_print: bool,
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
        recipe: Recipe,
    ) -> Self {
        let count = outline.contour().segments().len();
        let mut tolerance = outline.room();
        let mut allowances = Vec::new();
        if !outline.shares.is_empty() {
            let segments = first..first + source.segments().len();
            allowances.extend(segments.map(|segment| outline.allowance(segment % count)));
            tolerance = most_usable(allowances.clone(), &source);
            for allowance in &mut allowances {
                *allowance = allowance.min(tolerance) / tolerance;
            }
        }
        Self {
            owner,
            plain: OnceLock::new(),
            plain_grid: None,
            has_moved: false,
            recipe,
            terms: FitTerms {
                tolerance,
                ..outline.terms(recipe)
            },
            allowances,
            reach: FIRST_REACH,
            halvings: 0,
            is_frozen: false,
            is_fine_print: is_fine_print(&source, &outline.terms(recipe)),
            source,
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
            let plain = self.source.with_ends(self.terms.ends);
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
    pub(super) fn start(&mut self) -> Result<(), Limit> {
        if self.is_frozen || !self.recipe.operation.refits() {
            return Ok(());
        }
        let refit = Refit::new(&self.source, || self.plain(), &self.refit_terms());
        self.refit = match refit {
            Ok(refit) => refit,
            // Being held to a width may take a source past a limit that it is otherwise within.
            Err(_) if !self.allowances.is_empty() => None,
            Err(limit) => return Err(limit),
        };
        Ok(())
    }

    /// Fits the pieces that [`Self::start`] has chosen. It starts again if they turn out to be freehand,
    /// which depends on the rest of the drawing too.
    pub(super) fn solve(&mut self, is_among_freehand: bool) -> Result<(), Limit> {
        let lengths = self.draft().map(|draft| draft.lengths());
        let is_freehand = lengths.is_some_and(|lengths| lengths.is_freehand(is_among_freehand));
        if is_freehand && !self.terms.is_freehand && self.terms.trace.is_some() {
            self.terms.is_freehand = true;
            self.start()?;
        }
        let refit = self.refit.take();
        self.refit = refit.and_then(|refit| refit.solved(&self.source, &self.refit_terms()));
        Ok(())
    }

    pub(super) fn draft(&mut self) -> Option<&mut Draft> {
        match &mut self.refit {
            Some(Refit::Draft(draft)) => Some(draft),
            _ => None,
        }
    }

    /// Takes a copy of one of some earlier rings if it is that shape, and else joins them.
    pub(super) fn repeat(&mut self, originals: &mut Vec<Original>) {
        let Some(Refit::Done(contour)) = &self.refit else {
            return;
        };
        if !contour.is_closed() || self.terms.trace.is_none() || self.recipe.operation.converts() {
            return;
        }
        let own = Original::new(contour.clone());
        let terms = self.refit_terms();
        match originals
            .iter()
            .find_map(|original| original.copy_for(&own, &self.source, &terms))
        {
            Some(copy) => {
                self.refit = Some(Refit::Done(copy));
                self.take_refit();
            }
            None => originals.push(own),
        }
    }

    fn terms(&self) -> FitTerms<'_> {
        FitTerms {
            allowances: &self.allowances,
            ..self.terms
        }
    }

    fn refit_terms(&self) -> FitTerms<'_> {
        let share = if self.recipe.has_extremes {
            1.0 - EXTREMES_SHARE
        } else if self.recipe.operation.converts() {
            REFIT_SHARE
        } else {
            1.0
        };
        FitTerms {
            tolerance: share * self.terms.tolerance,
            ..self.terms()
        }
    }

    /// Brings the strand closer to its source round some spots. Quadratics are redone along all of it.
    pub(super) fn tighten(&mut self, spots: &[Point]) {
        if self.refit.is_some() && !self.recipe.operation.converts() && self.reach < WIDEST_REACH {
            self.allowances.resize(self.source.segments().len(), 1.0);
            let reach = self.reach * self.terms.tolerance;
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
            self.terms.tolerance /= 2.0;
            self.halvings += 1;
        } else {
            return;
        }
        match self.start().and_then(|()| self.solve(false)) {
            Ok(()) => self.finish(),
            Err(_) => self.freeze(),
        }
    }

    /// Rounds and proves what [`Self::solve`] has left.
    pub(super) fn finish(&mut self) {
        if self.is_frozen {
            return;
        }
        let refit = self.refit.take();
        self.refit = refit.and_then(|refit| refit.finished(&self.source, &self.refit_terms()));
        self.take_refit();
    }

    /// Takes the fit if it gains anything, and converts it or the source if that is asked for.
    fn take_refit(&mut self) {
        let before = self.terms.count(&self.source);
        let refit = match &self.refit {
            Some(Refit::Done(refit)) if self.terms.gains(refit, &self.source, before) => {
                Some(refit.clone())
            }
            _ if self.is_fine_print => reprinted(&self.source, &self.terms()),
            _ => None,
        };
        let result = if self.recipe.operation.converts() {
            Some(self.converted(refit))
        } else if self.recipe.has_extremes {
            let slack = EXTREMES_SHARE * self.terms().least_allowance();
            Some(with_extremes(refit.as_ref().unwrap_or(self.plain()), slack))
        } else {
            refit
        };
        self.has_moved |= result.is_some() || self.result.is_some();
        self.result = result;
    }

    fn converted(&self, refit: Option<Contour>) -> Contour {
        let FitTerms { ends, effort, .. } = self.terms;
        // Quadratics take one tolerance for the whole strand. Their number goes only as its cube root.
        let tolerance = self.terms().least_allowance();
        if let Some(refit) = refit {
            let source = SourceOutline::new(self.source.clone());
            let convert = |share: f64| to_quadratics(&refit, ends, share * tolerance, effort);
            if let Some(proved) = convert_refit(&source, self.terms.tolerance, convert) {
                return proved.into_outline();
            }
        }
        let start_moved = self.plain().start().distance(self.source.start());
        let end_moved = self.plain().end().distance(self.source.end());
        let left = (self.terms.tolerance - start_moved.max(end_moved))
            .clamp(LEAST_CONVERSION_SHARE * tolerance, tolerance);
        to_quadratics(self.plain(), ends, left, effort)
    }
}

/// The largest allowance, or the upper quartile if that cannot clear a noise that the largest could.
/// The noise has to be followed then, and a fit that sets out to clear it spends many rounds on failing.
fn most_usable(mut allowances: Vec<f64>, source: &Contour) -> f64 {
    allowances.sort_by(f64::total_cmp);
    let count = allowances.len();
    let [usual, most] = [3 * count / 4, count - 1].map(|rank| allowances[rank]);
    let clears = |allowance| Noise::of(source, None, allowance).is_blurred();
    let is_followed = clears(most) && !clears(usual);
    if is_followed { usual } else { most }
}
