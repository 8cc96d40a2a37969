//! What an autohinter sees of a row of points.
//!
//! FreeType hints a font that has no instructions by itself. It looks at the control polygon and not at
//! the curve: each run of nearly level legs is an edge, which it moves on to the pixel grid. An outline
//! is hinted as its source is only if its polygon has the same edges.

use kurbo::{Point, Vec2};

/// FreeType takes a leg for level if it is over this many times as wide as it is high.
const LEVEL_RATIO: f64 = 14.0;
/// Two edges are the same if their heights differ by no more than a step of the grid.
const SAME_HEIGHT: f64 = 1.0;

pub(super) fn is_level(leg: Vec2) -> bool {
    leg.x.abs() > LEVEL_RATIO * leg.y.abs()
}

/// The height of each edge of a polygon, in order.
fn heights(polygon: &[Point]) -> Vec<f64> {
    let mut heights = Vec::new();
    let legs: Vec<&[Point]> = polygon.windows(2).filter(|leg| leg[0] != leg[1]).collect();
    let is_edge = |leg: &[Point]| is_level(leg[1] - leg[0]);
    for run in legs.chunk_by(|a, b| is_edge(a) == is_edge(b)) {
        if is_edge(run[0]) {
            let ys = || run.iter().copied().flatten().map(|point| point.y);
            let lowest = ys().fold(f64::INFINITY, f64::min);
            let highest = ys().fold(f64::NEG_INFINITY, f64::max);
            heights.push(lowest.midpoint(highest));
        }
    }
    heights
}

/// Whether two polygons have the same edges.
pub(super) fn agree(source: &[Point], result: &[Point]) -> bool {
    let source = heights(source);
    let result = heights(result);
    source.len() == result.len()
        && source
            .iter()
            .zip(result)
            .all(|(a, b)| (a - b).abs() <= SAME_HEIGHT)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_second_level_leg_moves_the_edge() {
        let source = [(0.0, 0.0), (60.0, 0.0), (100.0, 40.0)].map(Point::from);
        let longer = [(0.0, 0.0), (30.0, 0.0), (90.0, 4.0), (100.0, 40.0)].map(Point::from);
        assert_eq!(heights(&source), [0.0]);
        assert_eq!(heights(&longer), [2.0]);
        assert!(!agree(&source, &longer));
    }
}
