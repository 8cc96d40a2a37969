//! The ways to refit a strand, and the choice between them.

use crate::base::effort::Effort;
use crate::base::limits::Limit;
use crate::fit::engine::window::Scratch;
use crate::fit::engine::{Fit, FitTerms, is_plain_polygon};
use crate::fit::merge::merge;
use crate::fit::polygon::Polygon;
use crate::fit::recovery::{Sketch, recover};
use crate::geometry::circular;
use crate::geometry::contour::Contour;
use crate::topology::merit::{
    COPY_COMMANDS_SHARE, beats_polygon, bytes, is_beyond_doubt, is_simpler, spares_as_many,
};
use crate::topology::prospects::{is_drawn, is_fine_print, is_worth_searching};
use crate::topology::recipe::{Care, Recipe};

/// Curves of which merging leaves under this share had far more nodes than an artist would put. If there
/// were at least so many, a fresh fit is likely to spare more.
const DENSE: f64 = 0.6;
const FEWEST_DENSE: usize = 8;

/// Fewer segments for a strand.
#[derive(Debug)]
pub(super) enum Refit {
    /// The fewest cubics and lines.
    Chain(Box<Fit>),
    /// Lines, for jagged data.
    Lines(Polygon),
    /// Drawn curves, with some neighbours merged.
    Merged(Contour),
    /// What an artist drew.
    Drawing(Box<Sketch>),
    /// The drawing of another ring.
    Copy(Contour),
}

impl Refit {
    /// The refit that suits a source best, unless it is plainly as simple as it can be.
    ///
    /// `plain` gives the source as it would be written.
    pub(super) fn best<'a>(
        source: &Contour,
        plain: impl FnOnce() -> &'a Contour,
        terms: &FitTerms<'_>,
        recipe: Recipe,
        scratch: &mut Scratch,
    ) -> Result<Option<Self>, Limit> {
        let count = source.segments().len();
        if recipe.care != Care::Close || !is_drawn(source, terms) {
            return if count > 1 {
                Self::afresh(source, terms, recipe, scratch)
            } else {
                Ok(None)
            };
        }
        let merged = merge(source, plain(), terms, recipe.keeps_arcs);
        let left = merged.segments().len();
        let was_dense = count >= FEWEST_DENSE && (left as f64) < DENSE * count as f64;
        let is_worth_more = left > 1
            && match recipe.effort {
                Effort::Fast => false,
                Effort::Default => was_dense || is_fine_print(source, terms),
                Effort::Best => true,
            };
        let size = |contour: &Contour| (recipe.count_segments(contour), bytes(contour, 0));
        if is_worth_more
            && let Some(refit) = Self::afresh(source, terms, recipe, scratch)?
            && size(&refit.contour()) < size(&merged)
        {
            return Ok(Some(refit));
        }
        Ok(Some(Self::Merged(merged)))
    }

    /// The best of the refits that make nothing of where the source's nodes are.
    fn afresh(
        source: &Contour,
        terms: &FitTerms<'_>,
        recipe: Recipe,
        scratch: &mut Scratch,
    ) -> Result<Option<Self>, Limit> {
        if recipe.care == Care::Data {
            return Self::chain(source, terms, scratch);
        }
        Limit::Range.check(source.magnitude() / terms.tolerance)?;
        if is_plain_polygon(source, terms) {
            return Ok(None);
        }
        if let Some(polygon) = Polygon::if_jagged(source, terms) {
            return Ok(match Self::chain(source, terms, scratch)? {
                Some(chain) if !beats_polygon(&chain.contour(), &polygon) => {
                    Some(Self::Lines(polygon))
                }
                chain => chain,
            });
        }

        let is_clean = recipe.care == Care::Close && source.has_cubics();
        let drawing = if is_worth_searching(source, terms, recipe) {
            recover(source, terms, recipe.keeps_arcs, scratch)
        } else {
            None
        };
        let Some(drawing) = drawing else {
            return Self::chain(source, terms, scratch);
        };
        if is_clean || !is_beyond_doubt(&drawing, source) {
            let Some(chain) = Self::chain(source, terms, scratch)? else {
                return Ok(None);
            };
            let contour = chain.contour();
            if !is_simpler(&drawing, &contour) || is_clean && !spares_as_many(&drawing, &contour) {
                return Ok(Some(chain));
            }
        }
        Ok(Some(Self::Drawing(Box::new(drawing.sketch))))
    }

    pub(super) fn chain(
        source: &Contour,
        terms: &FitTerms<'_>,
        scratch: &mut Scratch,
    ) -> Result<Option<Self>, Limit> {
        Ok(Fit::new(source, terms, scratch)?.map(|fit| Self::Chain(Box::new(fit))))
    }

    /// Takes a copy of another ring's drawing instead, if that suits the source and is worth its segments.
    pub(super) fn repeating(
        self,
        original: &Sketch,
        source: &Contour,
        terms: &FitTerms<'_>,
    ) -> Self {
        /// Any two specks are alike, so a chain has to be this many tolerances across.
        const SMALLEST: f64 = 20.0;
        let commands_share = match &self {
            Self::Drawing(_) => 1.0,
            Self::Chain(_)
                if source.control_box().size().max_side() >= SMALLEST * terms.tolerance =>
            {
                COPY_COMMANDS_SHARE
            }
            _ => return self,
        };
        let own = self.contour();
        if circular::count_commands(original.contour()) as f64
            > commands_share * circular::count_commands(&own) as f64
        {
            return self;
        }
        original
            .repeated(&own, source, terms)
            .map_or(self, Self::Copy)
    }

    pub(super) fn contour(&self) -> Contour {
        match self {
            Self::Chain(fit) => fit.contour(),
            Self::Lines(polygon) => polygon.contour.clone(),
            Self::Merged(contour) | Self::Copy(contour) => contour.clone(),
            Self::Drawing(sketch) => sketch.contour().clone(),
        }
    }
}
