//! Many contours, refitted together so that the drawing keeps its topology.
//!
//! Contours are cut into strands at junctions and at the vertices that have to stay. A strand that
//! several contours [share](borders) is refitted once, so no gap opens between them. Then strands that
//! have come to [cross](crossings) are tightened there until they no longer do.
//!
//! Nothing here is trusted: the caller proves each contour as written, and freezes any that fails.

mod borders;
mod crossings;
mod cuts;
pub(crate) mod holes;
pub(crate) mod outline;
mod plan;
pub(crate) mod recipe;
pub(crate) mod strand;
pub(crate) mod walls;

use kurbo::{ParamCurve, Point};
use rayon::prelude::*;

use crate::base::effort::Effort;
use crate::base::limits::Limit;
use crate::fit::engine::window::Bench;
use crate::geometry::contour::Contour;
use crate::geometry::cubic;
use crate::geometry::nearest::nearest_on_cubic;
use crate::proof::certified::Certified;
use crate::topology::outline::Outline;
use crate::topology::plan::Passage;
use crate::topology::recipe::{Operation, Recipe};
use crate::topology::strand::Strand;

#[derive(Debug)]
pub(crate) struct Scene {
    outlines: Vec<Outline>,
    strands: Vec<Strand>,
    /// For each outline, the strands that make it up.
    routes: Vec<Vec<Passage>>,
    recipe: Recipe,
    met: crossings::Met,
}

impl Scene {
    /// Refits every outline.
    pub(crate) fn new(outlines: Vec<Outline>, recipe: Recipe) -> Result<Self, Limit> {
        Self::with_progress(outlines, recipe, &|_| {})
    }

    /// Refits every outline, and calls `advance` with each number of segments done.
    pub(crate) fn with_progress(
        outlines: Vec<Outline>,
        recipe: Recipe,
        advance: &(impl Fn(usize) + Sync),
    ) -> Result<Self, Limit> {
        let (mut strands, routes) = plan::plan(&outlines, &borders::find(&outlines));
        for (_, route) in outlines
            .iter()
            .zip(&routes)
            .filter(|(outline, _)| outline.is_frozen)
        {
            route
                .iter()
                .for_each(|passage| strands[passage.strand].freeze());
        }
        strands
            .par_iter_mut()
            .try_for_each_init(Bench::default, |bench, strand| {
                strand
                    .refit(recipe, bench)
                    .map(|()| advance(strand.source.segments().len()))
            })?;
        Ok(Self {
            outlines,
            strands,
            routes,
            recipe,
            met: crossings::Met::default(),
        })
    }

    /// Tightens or freezes strands until none crosses another that its source did not meet. False if none did.
    ///
    /// A strand that has to be converted cannot fall back on its source. It stays at its tightest instead.
    pub(crate) fn untangle(&mut self) -> bool {
        /// After this many rounds, what still crosses is frozen.
        const PATIENCE: usize = 14;
        if self.recipe.operation == Operation::Convert && self.recipe.effort == Effort::Fast {
            return false;
        }
        let mut round = 0;
        loop {
            let mut faults = vec![Vec::new(); self.strands.len()];
            crossings::faults(self)
                .into_iter()
                .for_each(|(strand, spot)| faults[strand].push(spot));
            let mut faulty: Vec<_> = self
                .strands
                .iter_mut()
                .zip(faults)
                .filter(|(strand, faults)| !faults.is_empty() && strand.may_move())
                .collect();
            if faulty.is_empty() {
                return round > 0;
            }
            faulty.par_iter_mut().for_each(|(strand, faults)| {
                let is_hopeless = round >= PATIENCE && self.recipe.operation == Operation::Refit;
                if is_hopeless {
                    strand.freeze()
                } else {
                    strand.tighten(faults, self.recipe)
                }
            });
            round += 1;
        }
    }

    /// Every outline with its proof. One that cannot be proved stays as it was.
    pub(crate) fn certify(mut self) -> Vec<Certified<Contour>> {
        loop {
            self.untangle();
            let prove = |(index, outline): (usize, &Outline)| match self.contour(index) {
                Some(contour) => Certified::prove(
                    contour.clone(),
                    &contour,
                    &outline.contour,
                    outline.tolerance,
                ),
                None => Some(Certified::unchanged(outline.contour.clone())),
            };
            let proofs: Vec<_> = self.outlines.par_iter().enumerate().map(prove).collect();
            (0..proofs.len())
                .filter(|&index| proofs[index].is_none())
                .for_each(|index| _ = self.freeze(index));
            if let Some(proofs) = proofs.into_iter().collect() {
                return proofs;
            }
        }
    }

    /// The outline as it stands, in its own coordinates, unless it is frozen.
    pub(crate) fn contour(&self, index: usize) -> Option<Contour> {
        let outline = &self.outlines[index];
        let mut parts = self.routes[index]
            .iter()
            .map(|&passage| self.part(index, passage));
        let mut contour = parts.next().filter(|_| !outline.is_frozen)?;
        parts.for_each(|part| contour.extend(part.segments().iter().copied()));
        Some(contour.closed_exactly(outline.contour.is_closed()))
    }

    fn part(&self, index: usize, passage: Passage) -> Contour {
        let strand = &self.strands[passage.strand];
        let part = if passage.is_reversed {
            strand.contour().reversed()
        } else {
            strand.contour().clone()
        };
        match (
            self.outlines[strand.owner].to_scene,
            self.outlines[index].to_scene,
        ) {
            (theirs, ours) if theirs == ours => part,
            (theirs, ours) => part.transformed(ours.inverse() * theirs),
        }
    }

    /// Keeps an outline as it was, with the borders that it shares. False if it already was kept.
    pub(crate) fn freeze(&mut self, index: usize) -> bool {
        self.routes[index]
            .iter()
            .for_each(|passage| self.strands[passage.strand].freeze());
        !std::mem::replace(&mut self.outlines[index].is_frozen, true)
    }

    /// Brings an outline closer to its source round some points, given in its own coordinates.
    pub(crate) fn tighten_near(&mut self, index: usize, points: &[Point]) {
        let reach = 2.0 * self.outlines[index].tolerance;
        for passage in self.routes[index].clone() {
            let (curves, own) = (
                self.part(
                    index,
                    Passage {
                        is_reversed: false,
                        ..passage
                    },
                )
                .cubics(),
                self.strands[passage.strand].contour().cubics(),
            );
            let spots = |i: usize| {
                let (curve, own) = (curves[i], own[i]);
                let bounds = cubic::hull_box(&curve).inflate(reach, reach);
                let feet = points
                    .iter()
                    .filter(move |&&point| bounds.contains(point))
                    .map(move |&point| nearest_on_cubic(curve, point));
                feet.filter(move |foot| foot.distance <= reach)
                    .map(move |foot| (i, own.eval(foot.t)))
            };
            let near: Vec<(usize, Point)> = (0..curves.len()).flat_map(spots).collect();
            if !near.is_empty() {
                self.strands[passage.strand].tighten(&near, self.recipe);
            }
        }
    }
}
