//! How rough a source is, and the polygon that is left once roughness is ignored.

use kurbo::{ParamCurve, Point};

use crate::fit::engine::sampled::Sampled;
use crate::geometry::contour::Contour;
use crate::geometry::decimal::Decimals;

/// Anything rougher than this, in tolerances, is the drawing and not its noise.
const LOUDEST: f64 = 1.5;
/// It takes this many rough edges to tell a level at all.
const FEWEST_ROUGH: usize = 4;
/// Fewer zigzags than this are likely to be drawn.
const FEWEST_ZIGZAGS: usize = 24;
/// So is a zigzag larger than this share of its contour.
const LARGEST_ZIGZAG: f64 = 0.05;
/// In noise, at least this share of all edges zigzag. On a coast, about half do.
const ZIGZAG_SHARE: f64 = 0.6;
/// A tolerance is worth suggesting if it is this many times the present one.
const CLEARLY_MORE: f64 = 1.2;

/// The typical size of the source's roughness: the step of a staircase, the shake of a pen, or the
/// gap between a flattened curve and its chords.
pub(super) fn level(source: &Sampled) -> f64 {
    let points: Vec<Point> = source
        .vertices
        .iter()
        .map(|&vertex| source.sample(vertex as isize))
        .collect();
    let mut sizes: Vec<f64> = points
        .windows(4)
        .map(roughness)
        .filter(|&size| size <= LOUDEST)
        .collect();
    // Noise is everywhere. What is on under a third of the edges is detail.
    if sizes.len() < FEWEST_ROUGH || 3 * sizes.len() < points.len() {
        return 0.0;
    }
    typical(&mut sizes)
}

/// The size that two thirds are under.
fn typical(sizes: &mut [f64]) -> f64 {
    let rank = sizes.len() * 2 / 3;
    *sizes.select_nth_unstable_by(rank, f64::total_cmp).1
}

/// The size of the zigzag in some contours, if most of their edges have it.
///
/// Each contour comes with the factor that takes its lengths to the result's units.
pub(crate) fn zigzag<'a>(contours: impl IntoIterator<Item = (&'a Contour, f64)>) -> Option<f64> {
    let mut sizes = Vec::new();
    let mut edges = 0;
    for (contour, stretch) in contours {
        let points: Vec<Point> = contour.segments().iter().map(ParamCurve::start).collect();
        let largest = LARGEST_ZIGZAG * contour.control_box().size().max_side();
        for four in points.windows(4) {
            let middle = four[2] - four[1];
            let turns_both_ways =
                (four[1] - four[0]).cross(middle) * middle.cross(four[3] - four[2]) < 0.0;
            if turns_both_ways && roughness(four) <= largest {
                sizes.push(roughness(four) * stretch);
            }
        }
        edges += points.len();
    }
    if sizes.len() < FEWEST_ZIGZAGS || (sizes.len() as f64) < ZIGZAG_SHARE * edges as f64 {
        return None;
    }
    Some(typical(&mut sizes))
}

/// A tolerance of two digits that clears the [`zigzag`] in some contours, if `tolerance` does not.
#[cfg_attr(
    not(any(feature = "svg", feature = "points")),
    allow(dead_code, reason = "only those formats suggest one")
)]
pub(crate) fn tolerance_over_noise<'a>(
    contours: impl Iterator<Item = (&'a Contour, f64)>,
    tolerance: f64,
) -> Option<f64> {
    let size = zigzag(contours)?;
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

/// The samples from `from` to `to` that Douglas and Peucker's method keeps at a width, in order.
pub(super) fn polygon(source: &Sampled, from: isize, to: isize, width: f64) -> Vec<isize> {
    let mut kept = vec![from];
    let mut waiting = vec![to];
    let mut start = from;
    while let Some(&end) = waiting.last() {
        match farthest_beyond(source, start, end, width) {
            Some(farthest) => waiting.push(farthest),
            None => {
                kept.push(end);
                waiting.pop();
                start = end;
            }
        }
    }
    kept
}

/// The sample that is farthest from the chord between two others, if it is further than `width`.
fn farthest_beyond(source: &Sampled, start: isize, end: isize, width: f64) -> Option<isize> {
    /// Longer stretches are halved unseen, as the method is quadratic on a zigzag.
    const LONGEST: isize = 2048;
    if end - start > LONGEST {
        return Some(start + (end - start) / 2);
    }
    let origin = source.sample(start);
    let chord = source.sample(end) - origin;
    let scale = (chord.hypot2() + f64::MIN_POSITIVE).recip();
    let mut farthest = None;
    let mut squared_gap = width * width;
    for index in start + 1..end {
        let offset = source.sample(index) - origin;
        let gap = offset - chord * (offset.dot(chord) * scale).clamp(0.0, 1.0);
        if gap.hypot2() > squared_gap {
            farthest = Some(index);
            squared_gap = gap.hypot2();
        }
    }
    farthest
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::fit::engine::sampled::tests::sampled;

    fn staircase(step: f64) -> Vec<(f64, f64)> {
        (0..200_u32)
            .map(|i| (f64::from(i.div_ceil(2)) * step, f64::from(i / 2) * step))
            .collect()
    }

    #[test]
    fn a_staircase_is_as_rough_as_its_step() {
        assert!((level(&sampled(&staircase(0.8), false)) - 0.8).abs() < 1e-9);
    }

    #[test]
    fn steps_far_over_the_tolerance_are_the_drawing() {
        assert_eq!(level(&sampled(&staircase(5.0), false)), 0.0);
    }

    #[test]
    fn the_polygon_of_a_staircase_is_its_diagonal() {
        let source = sampled(&staircase(0.8), false);
        let end = source.len() as isize;
        assert_eq!(polygon(&source, 0, end, 1.0), [0, end]);
    }
}
