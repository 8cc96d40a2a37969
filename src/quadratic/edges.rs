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
fn heights(polygon: impl IntoIterator<Item = Point>) -> impl Iterator<Item = f64> {
    let mut points = polygon.into_iter();
    let mut last = points.next().unwrap_or_default();
    std::iter::from_fn(move || {
        // The lowest and the highest point of the edge so far.
        let mut range: Option<[f64; 2]> = None;
        for to in points.by_ref() {
            let from = std::mem::replace(&mut last, to);
            if is_level(to - from) {
                let [low, high] = range.unwrap_or([from.y; 2]);
                range = Some([low.min(to.y), high.max(to.y)]);
            } else if from != to && range.is_some() {
                break;
            }
        }
        range.map(|[low, high]| low.midpoint(high))
    })
}

/// Whether two polygons have the same edges.
pub(super) fn agree(
    source: impl IntoIterator<Item = Point>,
    result: impl IntoIterator<Item = Point>,
) -> bool {
    let mut result = heights(result);
    let is_kept = |height: f64| {
        result
            .next()
            .is_some_and(|other| (height - other).abs() <= SAME_HEIGHT)
    };
    heights(source).all(is_kept) && result.next().is_none()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_second_level_leg_moves_the_edge() {
        let source = [(0.0, 0.0), (60.0, 0.0), (100.0, 40.0)].map(Point::from);
        let longer = [(0.0, 0.0), (30.0, 0.0), (90.0, 4.0), (100.0, 40.0)].map(Point::from);
        assert!(heights(source).eq([0.0]));
        assert!(heights(longer).eq([2.0]));
        assert!(!agree(source, longer));
    }
}
