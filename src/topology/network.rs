//! The strands of a drawing as they stand, and the outlines that they make up.

use kurbo::{ParamCurve, Point};
use rayon::prelude::*;

use crate::base::effort::Effort;
use crate::base::limits::Limit;
use crate::fit::drawing::Lengths;
use crate::fit::merge::is_printed;
use crate::fit::noise::pixel;
use crate::fit::refit;
use crate::geometry::contour::Contour;
use crate::geometry::cubic;
use crate::geometry::nearest::nearest_on_cubic;
use crate::topology::crossings::Crossings;
use crate::topology::outline::Outline;
use crate::topology::plan::{self, Layout, Passage};
use crate::topology::recipe::{Operation, Recipe, WidthShare};
use crate::topology::strand::Strand;
use crate::topology::{borders, kinship, widths};

/// After this many rounds of tightening, what still crosses is frozen.
const UNTANGLING_ROUNDS: usize = 14;
/// A fault this close to a strand, in tolerances, may be its doing: both may have moved by one.
const FAULT_REACH: f64 = 2.0;

#[derive(Debug)]
pub(crate) struct Network {
    layout: Layout,
    recipe: Recipe,
    crossings: Crossings,
}

impl Network {
    /// Redraws every outline, and calls `advance` with each number of segments done.
    pub(super) fn new(
        mut outlines: Vec<Outline>,
        recipe: Recipe,
        advance: &(impl Fn(usize) + Sync),
    ) -> Result<Self, Limit> {
        for outline in outlines.iter().filter(|outline| !outline.is_frozen) {
            Limit::Range.check(outline.contour().magnitude() / outline.room())?;
        }
        let placed = outlines
            .iter()
            .map(|outline| (outline.contour(), outline.placement));
        let is_drawing = recipe.operation.refits() && recipe.width_share != WidthShare::Data;
        let is_known = outlines.iter().any(|outline| outline.trace.is_some());
        if let Some(trace) = (is_drawing && !is_known)
            .then(|| pixel::of(placed))
            .flatten()
        {
            for outline in &mut outlines {
                outline.trace = Some(trace.in_units(outline.stretch()));
            }
        }
        let noises = widths::hold_to_own(&mut outlines, recipe.width_share);
        outlines.par_iter_mut().for_each(|outline| {
            outline.is_frozen = outline.is_frozen || is_settled(outline, recipe);
        });
        widths::hold_to_neighbours(&mut outlines, &noises, recipe.width_share);
        let borders = borders::find(&outlines);
        let mut network = Self {
            layout: plan::plan(outlines, &borders, recipe),
            recipe,
            crossings: Crossings::default(),
        };
        for index in 0..network.layout.outlines.len() {
            if network.layout.outlines[index].is_frozen {
                network.freeze(index);
            }
        }
        let strands = &mut network.layout.strands;
        strands.par_iter_mut().try_for_each(|strand| {
            strand.start()?;
            advance(strand.source.segments().len());
            Ok(())
        })?;
        let drafts = strands.iter_mut().filter_map(Strand::draft);
        let is_freehand = Lengths::are_freehand(drafts.map(|draft| draft.lengths()));
        strands
            .par_iter_mut()
            .try_for_each(|strand| strand.solve(is_freehand))?;
        kinship::harmonise(strands, &network.layout.outlines);
        strands.par_iter_mut().for_each(|strand| strand.finish());
        kinship::repeat(strands, &network.layout.outlines);
        Ok(network)
    }

    pub(crate) fn outlines(&self) -> &[Outline] {
        &self.layout.outlines
    }

    /// An outline as it stands, in its own coordinates, unless it is frozen.
    pub(crate) fn contour(&self, index: usize) -> Option<Contour> {
        self.layout.contour(index)
    }

    /// Whether `contour` is no better for an outline than its source, which has `before` segments.
    ///
    /// An outline follows a border that was redrawn even if that saves it nothing, as long as it costs
    /// nothing, since freezing it would hold back its neighbour. Fine print gains by losing digits.
    pub(crate) fn gains_nothing(&self, index: usize, before: usize, contour: &Contour) -> bool {
        let outline = &self.layout.outlines[index];
        let terms = outline.terms(self.recipe);
        let is_reprinted =
            || refit::is_fine_print(outline.contour(), &terms) && !is_printed(contour, &terms);
        let is_wanted = self.recipe.has_extremes && contour != outline.contour()
            || terms.gains(contour, outline.contour(), before)
            || terms.count(contour) == before && (self.has_redrawn_border(index) || is_reprinted());
        !is_wanted
    }

    /// Whether an outline shares a strand that has changed.
    pub(crate) fn has_redrawn_border(&self, index: usize) -> bool {
        let is_redrawn_border =
            |passage: &Passage| self.layout.strands[passage.strand].is_redrawn_border();
        self.layout.routes[index].iter().any(is_redrawn_border)
    }

    /// Tightens or freezes strands until none crosses another that its source did not meet.
    /// Returns whether any did.
    ///
    /// A strand that has to be converted cannot fall back on its source. It stays at its tightest.
    pub(super) fn untangle(&mut self) -> bool {
        let recipe = self.recipe;
        if recipe.operation == Operation::Convert && recipe.effort == Effort::Fast {
            return false;
        }
        let mut round = 0;
        loop {
            let faults = self.crossings.faults(&mut self.layout);
            let mut faulty: Vec<_> = self.layout.strands.iter_mut().zip(faults).collect();
            faulty.retain(|(strand, spots)| !spots.is_empty() && strand.may_move());
            if faulty.is_empty() {
                return round > 0;
            }
            let is_hopeless = round >= UNTANGLING_ROUNDS && recipe.operation == Operation::Refit;
            faulty.into_par_iter().for_each(|(strand, spots)| {
                if is_hopeless {
                    strand.freeze();
                } else {
                    strand.tighten(&spots);
                }
            });
            round += 1;
        }
    }

    /// Keeps an outline as it was, with the borders that it shares. False if it already was kept.
    pub(super) fn freeze(&mut self, index: usize) -> bool {
        for passage in &self.layout.routes[index] {
            self.layout.strands[passage.strand].freeze();
        }
        !std::mem::replace(&mut self.layout.outlines[index].is_frozen, true)
    }

    /// Brings an outline closer to its source round some points, given in its own coordinates.
    pub(super) fn tighten_near(&mut self, index: usize, points: &[Point]) {
        let reach = FAULT_REACH * self.layout.outlines[index].tolerance;
        for passage in self.layout.routes[index].clone() {
            let seen = self.layout.strand_in(index, passage.strand).cubics();
            let strand = &mut self.layout.strands[passage.strand];
            let mut spots = Vec::new();
            for (curve, own) in seen.iter().zip(strand.contour().cubics()) {
                let bounds = cubic::hull_box(curve).inflate(reach, reach);
                let near = points.iter().filter(|&&point| bounds.contains(point));
                let feet = near.map(|&point| nearest_on_cubic(*curve, point));
                spots.extend(
                    feet.filter(|foot| foot.distance <= reach)
                        .map(|foot| own.eval(foot.t)),
                );
            }
            if !spots.is_empty() {
                strand.tighten(&spots);
            }
        }
    }
}

/// Whether an outline cannot spare a node even where nothing is near it. Then nobody need measure the
/// widths beside it.
fn is_settled(outline: &Outline, recipe: Recipe) -> bool {
    recipe.operation == Operation::Refit
        && !recipe.has_extremes
        && refit::is_settled(outline.contour(), &outline.terms(recipe))
}
