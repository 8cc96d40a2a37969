//! Which of two contours for one source is the better.

use kurbo::{ParamCurve, PathSeg};

use crate::base::math;
use crate::fit::polygon::Polygon;
use crate::fit::recovery::Recovered;
use crate::geometry::circular;
use crate::geometry::contour::{Contour, control_points};
use crate::geometry::cubic;
use crate::geometry::decimal::written_length;
use crate::topology::recipe::Recipe;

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
/// A copy of another ring's drawing is worth as many times a chain's segments as a smoother drawing is.
pub(super) const COPY_COMMANDS_SHARE: f64 = FOR_SMOOTHER.commands_share;

/// Any other may be arcs that happen to follow a coast or a pen. It has to save numbers, and far more
/// of them if it takes more segments: its share of the chain's numbers, times the cube of its share of
/// the segments, is at most this.
const SIMPLER: f64 = 1.8;

/// Whether a chain is better for jagged data than lines through its own vertices are.
pub(super) fn beats_polygon(chain: &Contour, polygon: &Polygon) -> bool {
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

/// Clean curves are the drawing already, and are refitted only to spare nodes. Even so, a shape that
/// is regular all round, such as a circle, is not given up for fewer.
pub(super) fn spares_as_many(drawing: &Recovered, chain: &Contour) -> bool {
    /// The share that is the whole, but for rounding.
    const ALL: f64 = 0.999;
    let is_regular_ring = chain.is_closed() && drawing.regular_share >= ALL;
    is_regular_ring || circular::count_commands(drawing.sketch.contour()) <= chain.segments().len()
}

/// Whether a drawing is so regular, and stands for so many samples, that no chain need be fitted to compare.
pub(super) fn is_beyond_doubt(drawing: &Recovered, source: &Contour) -> bool {
    const REGULAR_SHARE: f64 = 0.5;
    const SAMPLES_TO_A_COMMAND: usize = 6;
    let commands = circular::count_commands(drawing.sketch.contour());
    source.is_closed()
        && !drawing.is_from_tracer
        && drawing.regular_share >= REGULAR_SHARE
        && SAMPLES_TO_A_COMMAND * commands <= source.segments().len()
}

/// Whether a drawing explains a source better than a chain does.
pub(super) fn is_simpler(drawing: &Recovered, chain: &Contour) -> bool {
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
pub(super) fn bytes(contour: &Contour, node_bytes: usize) -> usize {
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

pub(super) fn count_corners(contour: &Contour) -> usize {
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
