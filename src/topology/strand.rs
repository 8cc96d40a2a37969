//! A stretch of outline that is refitted as one.

use kurbo::{Affine, PathSeg, Point};

use crate::quadratic;

use crate::base::limits::Limit;
use crate::fit::chain::knot::Cone;
use crate::fit::engine::window::Bench;
use crate::fit::engine::{Fit, Request};
use crate::geometry::contour::Contour;
use crate::geometry::decimal::Decimals;
use crate::topology::outline::Outline;
use crate::topology::recipe::{Operation, Recipe};

/// Where a strand is both refitted and converted, refitting gets this share of the tolerance.
const REFIT_SHARE: f64 = 0.55;

/// How far round a spot the first tightening goes, in tolerances, and how much further each next one.
const REACH: (f64, f64) = (2.0, 1.5);

/// Crossings are not seen more finely than the tolerance after this many halvings.
const MOST_HALVINGS: u8 = 6;

#[derive(Debug)]
pub(super) struct Strand {
    /// The outline in whose coordinates the strand is.
    pub(super) owner: usize,
    pub(super) source: Contour,
    pub(super) tolerance: f64,
    grid: Option<Decimals>,
    cones: [Option<Cone>; 2],
    /// The junctions that it has to start and end on.
    junctions: [Option<Point>; 2],
    /// How far round a spot the next tightening goes, in tolerances.
    reach: f64,
    /// How often the whole strand has been redone at half the tolerance.
    halvings: u8,
    is_frozen: bool,
    fit: Option<Fit>,
    /// The source, with its ends on their junctions.
    pub(super) plain: Contour,
    result: Option<Contour>,
    /// It has changed since crossings were last looked for.
    pub(super) has_moved: bool,
}

impl Strand {
    pub(super) fn new(
        owner: usize,
        outline: &Outline,
        source: Contour,
        cones: [Option<Cone>; 2],
        junctions: [Option<Point>; 2],
    ) -> Self {
        let Outline {
            tolerance, grid, ..
        } = *outline;
        let plain = source.with_ends(junctions);
        Self {
            owner,
            source,
            tolerance,
            grid,
            cones,
            junctions,
            reach: REACH.0,
            halvings: 0,
            is_frozen: false,
            fit: None,
            plain,
            result: None,
            has_moved: false,
        }
    }

    /// Notes that another contour runs along the strand, and needs it within `tolerance`.
    pub(super) fn share(&mut self, tolerance: f64) {
        self.tolerance = self.tolerance.min(tolerance);
    }

    pub(super) fn contour(&self) -> &Contour {
        self.result.as_ref().unwrap_or(&self.plain)
    }

    /// Whether tightening could still change the strand.
    pub(super) fn may_move(&self) -> bool {
        self.result.is_some() && self.halvings < MOST_HALVINGS
    }

    pub(super) fn freeze(&mut self) {
        self.has_moved |= self.result.take().is_some();
        (self.is_frozen, self.fit) = (true, None);
    }

    pub(super) fn refit(&mut self, recipe: Recipe, bench: &mut Bench) -> Result<(), Limit> {
        if self.is_frozen {
            return Ok(());
        }
        Limit::Range.check(self.source.magnitude() / self.tolerance)?;
        if recipe.operation != Operation::Convert && self.source.segments().len() > 1 {
            let is_final = recipe.operation == Operation::Refit;
            let request = Request {
                tolerance: self.tolerance * if is_final { 1.0 } else { REFIT_SHARE },
                effort: recipe.effort,
                corner_angle: recipe.corner_angle,
                cones: self.cones,
                ends: self.ends(),
                grid: self.grid.filter(|_| is_final),
            };
            self.fit = Fit::new(&self.source, &request, bench)?;
        }
        self.finish(recipe);
        Ok(())
    }

    /// A cut that is no junction keeps the source's digits too, as the strand beyond may be frozen.
    fn ends(&self) -> [Option<Point>; 2] {
        let own = [self.source.start(), self.source.end()];
        std::array::from_fn(|end| self.junctions[end].or(self.cones[end].map(|_| own[end])))
    }

    /// Brings the strand closer to its source at some spots, each a segment and a point on it.
    /// Quadratics are redone along the whole strand.
    pub(super) fn tighten(&mut self, spots: &[(usize, Point)], recipe: Recipe) {
        match (&mut self.fit, recipe.operation) {
            (Some(fit), Operation::Refit) => {
                fit.tighten(spots, self.reach);
                self.reach *= REACH.1;
                self.finish(recipe);
            }
            _ if self.halvings == MOST_HALVINGS => {}
            _ => {
                (self.tolerance, self.halvings) = (self.tolerance / 2.0, self.halvings + 1);
                if self.refit(recipe, &mut Bench::default()).is_err() {
                    self.freeze();
                }
            }
        }
    }

    fn finish(&mut self, recipe: Recipe) {
        let fitted = self
            .fit
            .as_ref()
            .map(Fit::contour)
            .filter(|fitted| cost(fitted) < cost(&self.source));
        let result = match (recipe.operation, fitted) {
            (Operation::Refit, fitted) => fitted,
            (_, Some(fitted)) => {
                Some(self.to_quadratics(&fitted, self.tolerance * (1.0 - REFIT_SHARE), recipe))
            }
            (_, None) => {
                let moved = self
                    .plain
                    .start()
                    .distance(self.source.start())
                    .max(self.plain.end().distance(self.source.end()));
                Some(self.to_quadratics(
                    &self.plain,
                    (self.tolerance - moved).max(0.1 * self.tolerance),
                    recipe,
                ))
            }
        };
        self.has_moved |= result.is_some() || self.result.is_some();
        self.result = result;
    }

    fn to_quadratics(&self, contour: &Contour, tolerance: f64, recipe: Recipe) -> Contour {
        // The ends go back on their junctions afterwards, which moves them by under a step of the grid.
        let is_pinned = self.junctions.iter().any(Option::is_some);
        let grid = Decimals::at_most(tolerance / if is_pinned { 50.0 } else { 8.0 });
        let steps = tolerance * grid.scale() * 0.995 - if is_pinned { 0.71 } else { 0.0 };
        let request = quadratic::Request {
            tolerance: steps,
            effort: recipe.effort,
            target: quadratic::Target::Path,
        };
        let spline =
            quadratic::convert(&contour.transformed(Affine::scale(grid.scale())), &request);
        spline
            .contour()
            .mapped(|point| (point.to_vec2() / grid.scale()).to_point())
            .with_ends(self.junctions)
    }
}

/// Fewer segments are better. Of as many, those with fewer curves have had their edges straightened.
fn cost(contour: &Contour) -> (usize, usize) {
    let curves = contour
        .segments()
        .iter()
        .filter(|segment| !matches!(segment, PathSeg::Line(_)));
    (contour.segments().len(), curves.count())
}
