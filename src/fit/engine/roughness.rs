//! How rough a source is, and the polygon that is left once roughness is ignored.

use kurbo::Point;

use crate::fit::engine::sampled::Sampled;
use crate::fit::noise::zigzag::{roughness, typical};

/// Anything rougher than this, in tolerances, is the drawing and not its noise.
const LOUDEST: f64 = 1.5;
/// It takes this many rough edges to tell a level at all.
const FEWEST_ROUGH: usize = 4;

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
