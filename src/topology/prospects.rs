//! What a look at a source tells of the refits that are worth trying on it.

use kurbo::{ParamCurve, PathSeg, Point};

use crate::base::effort::Effort;
use crate::fit::engine::FitTerms;
use crate::fit::merge::{are_printed, can_merge};
use crate::geometry::circular;
use crate::geometry::contour::Contour;
use crate::geometry::decimal::Decimals;
use crate::topology::merit::{count_corners, count_lines};
use crate::topology::outline::Outline;
use crate::topology::recipe::{Care, Operation, Recipe};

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

/// Whether a source is curves whose nodes somebody may have chosen: few of its segments are short.
pub(super) fn is_drawn(source: &Contour, terms: &FitTerms<'_>) -> bool {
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

/// Whether a source is small curves that a program has printed, such as the letters of a page. They
/// were drawn for a far finer tolerance, so a fresh fit spares many more nodes than merging does.
pub(super) fn is_fine_print(source: &Contour, terms: &FitTerms<'_>) -> bool {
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
        && !has_centre(source, terms)
}

/// Whether a source is the same after half a turn, as an ellipse is. A fresh fit would make an egg of it.
fn has_centre(source: &Contour, terms: &FitTerms<'_>) -> bool {
    /// Printing moves a point by far less than this many tolerances.
    const SLIP: f64 = 0.03;
    let points: Vec<Point> = source.points().skip(1).collect();
    let (first_half, second_half) = points.split_at(points.len() / 2);
    let centre = source.control_box().center();
    let are_opposite =
        |(a, b): (&Point, &Point)| a.midpoint(*b).distance(centre) <= SLIP * terms.tolerance;
    source.is_closed() && first_half.iter().zip(second_half).all(are_opposite)
}

/// Whether to look for lines and arcs. In a clean source the search is slow, and seldom spares a node.
pub(super) fn is_worth_searching(source: &Contour, terms: &FitTerms<'_>, recipe: Recipe) -> bool {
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
