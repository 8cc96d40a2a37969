//! The ways to refit a strand, and the choice between them.

use kurbo::{ParamCurve, PathSeg};

use crate::base::effort::Effort;
use crate::base::limits::Limit;
use crate::base::math;
use crate::fit::engine::window::Scratch;
use crate::fit::engine::{Fit, FitTerms, is_plain_polygon};
use crate::fit::merge::{are_printed, can_merge, merge};
use crate::fit::polygon::Polygon;
use crate::fit::recovery::{Recovered, Sketch, recover};
use crate::geometry::circular;
use crate::geometry::contour::{Contour, control_points};
use crate::geometry::cubic;
use crate::geometry::decimal::{Decimals, written_length};
use crate::topology::outline::Outline;
use crate::topology::recipe::{Care, Operation, Recipe};

/// Curves of which merging leaves under this share had far more nodes than an artist would put. If there
/// were at least so many, a fresh fit is likely to spare more.
const DENSE: f64 = 0.6;
const FEWEST_DENSE: usize = 8;
/// How many numbers a line of a chain takes, and a cubic that leaves a smooth join.
const LINE_NUMBERS: f64 = 2.0;
const CUBIC_NUMBERS: f64 = 5.0;
/// A drawing with at least this share of its length in some regularity was drawn so, and is worth up
/// to so many times the chain's segments.
#[derive(Clone, Copy)]
struct Standard {
    regular_share: f64,
    commands_share: f64,
}

const FOR_RING: Standard = Standard {
    regular_share: 0.3,
    commands_share: 4.0,
};
/// A pen often runs level or turns at one rate by chance.
const FOR_STROKE: Standard = Standard {
    regular_share: 0.45,
    commands_share: 2.5,
};
/// A tracer's curves follow the pixel grid, which makes much of any shape look level or diagonal.
const FOR_TRACED: Standard = Standard {
    regular_share: 0.85,
    commands_share: 1.5,
};
/// Hardly all of one, though.
const FOR_ANY: Standard = Standard {
    regular_share: 0.95,
    commands_share: 3.0,
};
/// A chain saves segments by making corners of tight curves. Less is asked of a drawing that has at
/// most the share `FEWER_CORNERS` of its corners.
const FOR_SMOOTHER: Standard = Standard {
    regular_share: 0.5,
    commands_share: 2.5,
};
const FEWER_CORNERS: f64 = 0.7;

/// Any other may be arcs that happen to follow a coast or a pen. It has to save numbers, and far more
/// of them if it takes more segments: its share of the chain's numbers, times the cube of its share of
/// the segments, is at most this.
const SIMPLER: f64 = 1.1;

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
                FOR_SMOOTHER.commands_share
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

/// Whether an outline is drawn curves that cannot spare a node even where nothing is near them.
///
/// Most of an artist's outlines are, and then nobody need measure the widths beside them.
pub(super) fn is_settled(outline: &Outline, recipe: Recipe) -> bool {
    let source = outline.contour();
    let terms = FitTerms {
        tolerance: outline.room(),
        allowances: &[],
        is_coarse: false,
        effort: recipe.effort,
        corner_angle: recipe.corner_angle,
        cones: [None; 2],
        ends: [None; 2],
        grid: outline.grid,
    };
    recipe.operation == Operation::Refit
        && recipe.care == Care::Close
        && recipe.effort < Effort::Best
        && is_drawn(source, &terms)
        && !is_fine_print(source, &terms)
        && !can_merge(source, &terms, recipe.keeps_arcs)
}

/// Whether a chain is better for jagged data than lines through its own vertices are.
fn beats_polygon(chain: &Contour, polygon: &Polygon) -> bool {
    /// A node counts as so many bytes more than it takes, as whoever edits the path has to deal with it.
    const NODE_BYTES: usize = 8;
    /// Nobody edits the spikes of a chart. They are data, and give way only to this share of their bytes.
    const SPIKY_SHARE: f64 = 0.9;
    if polygon.is_spiky() {
        bytes(chain, 0) as f64 <= SPIKY_SHARE * bytes(&polygon.contour, 0) as f64
    } else {
        bytes(chain, NODE_BYTES) <= bytes(&polygon.contour, NODE_BYTES)
    }
}

/// Whether to look for lines and arcs. In a clean source the search is slow, and seldom spares a node.
fn is_worth_searching(source: &Contour, terms: &FitTerms<'_>, recipe: Recipe) -> bool {
    /// So many commands take in circles, capsules and rounded rectangles.
    const SMALL_RING: usize = 8;
    /// Fewer lines than this are a polygon, and do not stand for an arc.
    const FEWEST_SAMPLES: usize = 8;
    if recipe.effort == Effort::Fast {
        return false;
    }
    if recipe.care != Care::Close {
        return true;
    }
    if !source.has_cubics() {
        let count = source.segments().len();
        return count >= FEWEST_SAMPLES || count_lines(source) < count;
    }
    let is_letter = || is_fine_print(source, terms) && count_corners(source) > 0;
    let may_be_round = source.is_closed() || circular::has_arcs(source);
    may_be_round && circular::count_commands(source) <= SMALL_RING && !is_letter()
}

/// Whether a source is small curves that a program has printed, such as the letters of a page. They
/// were drawn for a far finer tolerance, so a fresh fit spares many more nodes than merging does.
fn is_fine_print(source: &Contour, terms: &FitTerms<'_>) -> bool {
    /// Its segments are on average shorter than this, in tolerances.
    const LONGEST_MEAN: f64 = 60.0;
    /// Fewer segments than this have none to spare.
    const FEWEST: usize = 4;
    let segments = source.segments();
    segments.len() >= FEWEST
        && terms
            .grid
            .is_some_and(|grid| are_printed(segments, grid.max(Decimals::at_most(terms.tolerance))))
        && source.polygon_length() < LONGEST_MEAN * terms.tolerance * segments.len() as f64
}

/// Whether a source is curves whose nodes somebody may have chosen: few of its segments are short.
fn is_drawn(source: &Contour, terms: &FitTerms<'_>) -> bool {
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
        let allowance = terms.tolerance * terms.allowances.get(index).unwrap_or(&1.0);
        let least = if matches!(segment, PathSeg::Line(_)) {
            SHORT_LINE
        } else {
            SHORT_CURVE
        };
        segment.start().distance(segment.end()) < least * allowance
    };
    let short = (0..segments.len()).filter(is_short).count();
    let lines = count_lines(source);
    source.has_cubics()
        && lines <= SPARE + LINES_TO_A_CURVE * (segments.len() - lines)
        && short.saturating_sub(SPARE) as f64 <= SHORT_SHARE * segments.len() as f64
}

/// Clean curves are the drawing already, and are refitted only to spare nodes. Even so, a shape that
/// is regular all round, such as a circle, is not given up for fewer.
fn spares_as_many(drawing: &Recovered, chain: &Contour) -> bool {
    /// The share that is the whole, but for rounding.
    const ALL: f64 = 0.999;
    let is_regular_ring = chain.is_closed() && drawing.regular_share >= ALL;
    is_regular_ring || circular::count_commands(drawing.sketch.contour()) <= chain.segments().len()
}

/// Whether a drawing is so regular, and stands for so many samples, that no chain need be fitted to compare.
fn is_beyond_doubt(drawing: &Recovered, source: &Contour) -> bool {
    const REGULAR_SHARE: f64 = 0.5;
    const SAMPLES_TO_A_COMMAND: usize = 6;
    let commands = circular::count_commands(drawing.sketch.contour());
    source.is_closed()
        && !drawing.is_from_tracer
        && drawing.regular_share >= REGULAR_SHARE
        && SAMPLES_TO_A_COMMAND * commands <= source.segments().len()
}

/// Whether a drawing explains a source better than a chain does.
fn is_simpler(drawing: &Recovered, chain: &Contour) -> bool {
    let lines = count_lines(chain);
    // Nothing is simpler than the lines of a polygon.
    if lines == chain.segments().len() && circular::count_commands(drawing.sketch.contour()) > lines
    {
        return false;
    }
    let numbers =
        LINE_NUMBERS * lines as f64 + CUBIC_NUMBERS * (chain.segments().len() - lines) as f64;
    let numbers_share = drawing.numbers / numbers;
    let commands_share =
        circular::count_commands(drawing.sketch.contour()) as f64 / chain.segments().len() as f64;
    let standard = if drawing.is_from_tracer {
        FOR_TRACED
    } else if chain.is_closed() {
        FOR_RING
    } else {
        FOR_STROKE
    };
    let meets = |standard: Standard| {
        drawing.regular_share >= standard.regular_share && commands_share <= standard.commands_share
    };
    let is_smoother = || {
        (count_corners(drawing.sketch.contour()) as f64)
            < FEWER_CORNERS * count_corners(chain) as f64
    };
    meets(standard)
        || meets(FOR_ANY)
        || meets(FOR_SMOOTHER) && is_smoother()
        || numbers_share * math::power(commands_share, 3) <= SIMPLER
}

fn count_corners(contour: &Contour) -> usize {
    /// A join that turns by more than this many radians shows.
    const VISIBLE_TURN: f64 = 0.09;
    let is_corner = |&vertex: &usize| {
        contour
            .tangents_at(vertex)
            .is_some_and(|[arriving, leaving]| cubic::turn(arriving, leaving).abs() > VISIBLE_TURN)
    };
    (0..contour.segments().len()).filter(is_corner).count()
}

pub(super) fn count_lines(contour: &Contour) -> usize {
    contour
        .segments()
        .iter()
        .filter(|segment| matches!(segment, PathSeg::Line(_)))
        .count()
}

/// Whether a refit has fewer segments than its source, or as many and more of them straight.
pub(super) fn gains(refit: &Contour, source: &Contour, recipe: Recipe) -> bool {
    let by_segments = recipe
        .count_segments(refit)
        .cmp(&recipe.count_segments(source));
    by_segments
        .then(count_lines(source).cmp(&count_lines(refit)))
        .is_lt()
}

/// About how many bytes a contour takes in relative decimals.
fn bytes(contour: &Contour, node_bytes: usize) -> usize {
    let mut bytes = 0;
    for segment in contour.segments() {
        bytes += node_bytes;
        for point in control_points(segment).skip(1) {
            let step = point - segment.start();
            bytes += written_length(step.x) + written_length(step.y);
        }
    }
    bytes
}
