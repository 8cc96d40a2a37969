//! How rough a source is, and the polygon that is left once roughness is ignored.

use kurbo::{ParamCurve, Point};

use crate::fit::engine::guide::Guide;
use crate::geometry::contour::Contour;
use crate::geometry::decimal::Decimals;

/// Anything rougher than this, in tolerances, is the drawing and not its noise.
const LOUDEST: f64 = 1.5;

/// The typical size of the source's roughness: the step of a staircase, the shake of a pen, or the
/// gap between a flattened curve and its chords.
pub(super) fn level(guide: &Guide) -> f64 {
    let points: Vec<Point> = guide
        .vertices
        .iter()
        .map(|&vertex| guide.sample(vertex as isize))
        .collect();
    let mut sizes: Vec<f64> = points
        .windows(4)
        .map(roughness)
        .filter(|&size| size <= LOUDEST)
        .collect();
    if sizes.len() < 4 || 3 * sizes.len() < points.len() {
        return 0.0;
    }
    let middle = sizes.len() * 2 / 3;
    *sizes.select_nth_unstable_by(middle, f64::total_cmp).1
}

/// A tolerance that clears the zigzag in some contours, if `tolerance` does not.
///
/// Each contour comes with the factor that takes its lengths to the tolerance's units.
pub(crate) fn tolerance_over_noise<'a>(
    contours: impl Iterator<Item = (&'a Contour, f64)>,
    tolerance: f64,
) -> Option<f64> {
    /// Fewer zigzags than this, or larger ones, as a share of their contour, are likely to be drawn.
    const NOISE: (usize, f64) = (24, 0.05);
    let (mut sizes, mut total) = (Vec::new(), 0);
    for (contour, stretch) in contours {
        let points: Vec<Point> = contour.segments().iter().map(ParamCurve::start).collect();
        let is_zigzag = |p: &&[Point]| {
            (p[1] - p[0]).cross(p[2] - p[1]) * (p[2] - p[1]).cross(p[3] - p[2]) < 0.0
        };
        let largest = NOISE.1 * contour.control_box().size().max_side();
        sizes.extend(
            points
                .windows(4)
                .filter(is_zigzag)
                .map(roughness)
                .filter(|&size| size <= largest)
                .map(|size| size * stretch),
        );
        total += points.len();
    }
    if sizes.len() < NOISE.0 || 5 * sizes.len() < 3 * total {
        return None;
    }
    let middle = sizes.len() * 2 / 3;
    let size = *sizes.select_nth_unstable_by(middle, f64::total_cmp).1;
    let digits = Decimals::at_most(size / 10.0);
    (size > 1.2 * tolerance).then(|| digits.round(size))
}

/// How far the middle one of three edges is from any smooth curve through them.
fn roughness(points: &[Point]) -> f64 {
    let edges = [
        points[1] - points[0],
        points[2] - points[1],
        points[3] - points[2],
    ];
    let lengths = edges.map(|edge| edge.hypot2().sqrt());
    let sine = |i: usize| {
        let sine = edges[i].cross(edges[i + 1]) / (lengths[i] * lengths[i + 1]);
        if edges[i].dot(edges[i + 1]) < 0.0 {
            sine.signum()
        } else {
            sine
        }
    };
    let (first, second) = (sine(0), sine(1));
    let turn = first.abs().min(second.abs());
    if first * second < 0.0 {
        turn * lengths[0].min(lengths[1]).min(lengths[2])
    } else {
        turn * lengths[1] / 8.0
    }
}

/// The samples from `from` to `to` that Douglas and Peucker's method keeps at a width, in order.
pub(super) fn polygon(guide: &Guide, from: isize, to: isize, width: f64) -> Vec<isize> {
    /// Longer stretches are halved unseen, as the method is quadratic on a zigzag.
    const LONGEST: isize = 2048;
    let (mut kept, mut waiting) = (vec![from], vec![to]);
    let mut start = from;
    while let Some(&end) = waiting.last() {
        let (a, b) = (guide.sample(start), guide.sample(end));
        let (chord, scale) = (b - a, (a.distance_squared(b) + f64::MIN_POSITIVE).recip());
        let gap = |index: isize| {
            let offset = guide.sample(index) - a;
            (
                index,
                (offset - chord * (offset.dot(chord) * scale).clamp(0.0, 1.0)).hypot2(),
            )
        };
        let farthest = match end - start {
            count if count > LONGEST => (start + count / 2, f64::INFINITY),
            _ => (start + 1..end).map(gap).fold((start, 0.0), |far, other| {
                if other.1 > far.1 { other } else { far }
            }),
        };
        if farthest.1 > width * width {
            waiting.push(farthest.0);
        } else {
            kept.push(end);
            waiting.pop();
            start = end;
        }
    }
    kept
}
