//! How rough a polyline is.

use kurbo::{ParamCurve, Point};

use crate::geometry::contour::Contour;
use crate::geometry::decimal::Decimals;

/// Fewer zigzags than this are likely to be drawn.
const FEWEST_ZIGZAGS: usize = 24;
/// So is a zigzag larger than this share of its contour.
const LARGEST_ZIGZAG: f64 = 0.05;
/// In noise, at least this share of all edges zigzag. On a coast, about half do.
const ZIGZAG_SHARE: f64 = 0.6;
/// A tolerance is worth suggesting if it is this many times the present one.
pub(crate) const CLEARLY_MORE: f64 = 1.2;

/// The size of the zigzag in some contours, if most of their edges have it.
///
/// Each contour comes with the factor that takes its lengths to the result's units.
pub(crate) fn size<'a>(contours: impl IntoIterator<Item = (&'a Contour, f64)>) -> Option<f64> {
    let mut sizes = Vec::new();
    let mut edges = 0;
    for (contour, stretch) in contours {
        let points = bends(contour);
        let largest = LARGEST_ZIGZAG * contour.control_box().size().max_side();
        for four in points.windows(4) {
            if turns_both_ways(four) && roughness(four) <= largest {
                sizes.push(roughness(four) * stretch);
            }
        }
        edges += points.len();
    }
    if sizes.len() < FEWEST_ZIGZAGS || (sizes.len() as f64) < ZIGZAG_SHARE * edges as f64 {
        return None;
    }
    let rank = sizes.len() * 2 / 3;
    Some(*sizes.select_nth_unstable_by(rank, f64::total_cmp).1)
}

/// The nodes of a contour, but for those that only cut a level or upright line in two.
fn bends(contour: &Contour) -> Vec<Point> {
    let mut points: Vec<Point> = Vec::with_capacity(contour.segments().len());
    for point in contour.segments().iter().map(ParamCurve::start) {
        if let [.., before, last] = points[..]
            && (before.x == last.x && last.x == point.x || before.y == last.y && last.y == point.y)
        {
            points.pop();
        }
        points.push(point);
    }
    points
}

/// Whether a polyline shakes as a pen's stroke or a series of measurements does, if only a little.
pub(crate) fn is_shaky(contour: &Contour, tolerance: f64) -> bool {
    /// Of so many edges or more, this share step aside.
    const FEWEST_EDGES: usize = 12;
    const SHAKY_SHARE: f64 = 0.1;
    /// A step is between these sizes, in tolerances. A smaller one is rounding, and a larger one was drawn.
    const STEPS: std::ops::Range<f64> = 0.01..1.0;
    if contour.segments().len() < FEWEST_EDGES || contour.has_cubics() {
        return false;
    }
    let points: Vec<Point> = contour.segments().iter().map(ParamCurve::start).collect();
    let is_step =
        |four: &&[Point]| turns_both_ways(four) && STEPS.contains(&(roughness(four) / tolerance));
    points.windows(4).filter(is_step).count() as f64 >= SHAKY_SHARE * points.len() as f64
}

/// Whether the middle one of three edges is a step aside.
fn turns_both_ways(points: &[Point]) -> bool {
    let middle = points[2] - points[1];
    (points[1] - points[0]).cross(middle) * middle.cross(points[3] - points[2]) < 0.0
}

/// A tolerance of two digits that clears the [zigzag](size) in some contours, if `tolerance` does not.
#[cfg_attr(
    not(any(feature = "svg", feature = "points")),
    allow(dead_code, reason = "only those formats suggest one")
)]
pub(crate) fn tolerance_over_noise<'a>(
    contours: impl Iterator<Item = (&'a Contour, f64)>,
    tolerance: f64,
) -> Option<f64> {
    let size = size(contours)?;
    if size <= CLEARLY_MORE * tolerance {
        return None;
    }
    Some(Decimals::at_most(size / 10.0).round(size))
}

/// How far the middle one of three edges is from any smooth curve through them.
fn roughness(points: &[Point]) -> f64 {
    let edges = [
        points[1] - points[0],
        points[2] - points[1],
        points[3] - points[2],
    ];
    let lengths = edges.map(|edge| edge.hypot2().sqrt());
    // Past a right angle, a turn counts as a right angle.
    let sine = |i: usize| {
        let sine = edges[i].cross(edges[i + 1]) / (lengths[i] * lengths[i + 1]);
        if edges[i].dot(edges[i + 1]) < 0.0 {
            sine.signum()
        } else {
            sine
        }
    };
    let first = sine(0);
    let second = sine(1);
    let turn = first.abs().min(second.abs());
    if first * second < 0.0 {
        // A step aside.
        turn * lengths[0].min(lengths[1]).min(lengths[2])
    } else {
        // The sagitta of an arc that turns by so much over the middle edge.
        turn * lengths[1] / 8.0
    }
}
