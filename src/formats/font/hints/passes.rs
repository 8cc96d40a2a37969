//! Which mask moves each TrueType point, and the fewest passes that say so.

use kurbo::{ParamCurve, PathSeg, Point};

use crate::formats::font::cff::stems::{Mask, MaskedContour};
use crate::formats::font::hints::program::Pass;
use crate::geometry::cubic;
use crate::geometry::nearest::nearest_on_line;
use crate::quadratic::request::snap;
use crate::quadratic::spline::Node;

/// A segment is taken for this many lines, to tell which one a point is on.
const CHORDS: u32 = 16;

/// The mask of each node of a contour: that of the stretch of its source which the node shapes.
pub(super) fn masks_of_nodes(nodes: &[Node], source: &MaskedContour) -> Vec<Mask> {
    let first = source.masks[0];
    if source.masks.iter().all(|&mask| mask == first) {
        return vec![first; nodes.len()];
    }
    // The closing line goes back to the start, under its mask.
    let contour = source.contour.clone().closed_if(true);
    let masks = source.masks[1..].iter().copied().chain([first]);
    let segments: Vec<(&PathSeg, Mask)> = contour.segments().iter().zip(masks).collect();
    let mask_of = |index: usize| {
        let node = nodes[index];
        let is_at = |vertex: Point| node.is_on_curve && snap(vertex) == node.at;
        if is_at(contour.start()) {
            return first;
        }
        match segments.iter().find(|(segment, _)| is_at(segment.end())) {
            Some(&(_, mask)) => mask,
            None => nearest_mask(&segments, point_on_curve(nodes, index)),
        }
    };
    (0..nodes.len()).map(mask_of).collect()
}

/// The node, or the middle of the quadratic that it controls.
fn point_on_curve(nodes: &[Node], index: usize) -> Point {
    let node = nodes[index];
    if node.is_on_curve {
        return node.at;
    }
    let [from, to] = [index + nodes.len() - 1, index + 1].map(|beside| {
        let beside = nodes[beside % nodes.len()];
        if beside.is_on_curve {
            beside.at
        } else {
            beside.at.midpoint(node.at)
        }
    });
    from.midpoint(to).midpoint(node.at)
}

fn nearest_mask(segments: &[(&PathSeg, Mask)], point: Point) -> Mask {
    // No part of a segment is nearer than its box, so the boxes rule most of them out.
    let gap_to_box = |segment: &PathSeg| {
        let hull = cubic::hull_box(&cubic::raise(segment));
        point.distance_squared(
            (
                point.x.clamp(hull.x0, hull.x1),
                point.y.clamp(hull.y0, hull.y1),
            )
                .into(),
        )
    };
    let mut candidates: Vec<_> = (segments.iter())
        .map(|&(segment, mask)| (gap_to_box(segment), segment, mask))
        .collect();
    candidates.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut nearest = (f64::INFINITY, 0);
    for (least, segment, mask) in candidates {
        if least >= nearest.0 {
            break;
        }
        for chord in 0..CHORDS {
            let [from, to] =
                [chord, chord + 1].map(|end| segment.eval(f64::from(end) / f64::from(CHORDS)));
            let gap = point.distance_squared(from.lerp(to, nearest_on_line(from, to, point)));
            if gap < nearest.0 {
                nearest = (gap, mask);
            }
        }
    }
    nearest.1
}

/// The passes that move `points`, each a height and its mask, as the source does.
///
/// `order` has the source's masks as they take effect. `free` has the stems that no zone locks, which
/// the first mask to use them places. Where `spans` gives the heights of the stems, a point may join a
/// pass of any mask that has the same stems round it.
pub(super) fn plan(
    points: &[(f64, Mask)],
    order: &[Mask],
    free: Mask,
    spans: Option<&[[f64; 2]]>,
) -> Vec<Pass> {
    let acts_alike = |height: f64, own: Mask, other: Mask| {
        own == other
            || spans
                .is_some_and(|spans| bracket(spans, own, height) == bracket(spans, other, height))
    };
    let mut known = order.to_vec();
    known.sort_unstable();
    known.dedup();
    let mut passes = Vec::new();
    let mut rest = points;
    while let Some(&(_, own)) = rest.first() {
        let pass_of = |&mask: &Mask| Pass {
            mask,
            points: (rest.iter())
                .take_while(|&&(height, own)| acts_alike(height, own, mask))
                .count(),
        };
        // Of passes that reach equally far, the last wins, which is that of the point's own mask.
        let candidates = known.iter().chain([&own]).map(pass_of);
        let longest = candidates
            .max_by_key(|pass| pass.points)
            .unwrap_or(pass_of(&own));
        passes.push(longest);
        rest = &rest[longest.points..];
    }
    with_placing(&passes, &placing(order.iter().copied(), free), free)
}

/// The stems of a mask that are nearest below and above a height. They are one if it is in that stem.
fn bracket(spans: &[[f64; 2]], mask: Mask, height: f64) -> [Option<usize>; 2] {
    let stems = || (0..spans.len()).filter(move |index| mask >> index & 1 == 1);
    let below = stems().filter(|&stem| spans[stem][0] <= height);
    let above = stems().filter(|&stem| spans[stem][1] >= height);
    [
        below.max_by(|&a, &b| spans[a][0].total_cmp(&spans[b][0])),
        above.min_by(|&a, &b| spans[a][1].total_cmp(&spans[b][1])),
    ]
}

/// Those of some masks that are the first to have a free stem.
fn placing(masks: impl Iterator<Item = Mask>, mut free: Mask) -> Vec<Mask> {
    let places_any = |mask: &Mask| {
        let new = free & mask;
        free &= !mask;
        new != 0
    };
    masks.filter(places_any).collect()
}

/// Points are in another order than the source's segments, so some of the masks that place stems may
/// have to come first, in passes of no points.
fn with_placing(passes: &[Pass], wanted: &[Mask], free: Mask) -> Vec<Pass> {
    let is_enough = |&count: &usize| {
        let masks = wanted[..count]
            .iter()
            .copied()
            .chain(passes.iter().map(|pass| pass.mask));
        wanted.starts_with(&placing(masks, free))
    };
    let count = (0..wanted.len()).find(is_enough).unwrap_or(wanted.len());
    let first = wanted[..count].iter().map(|&mask| Pass { mask, points: 0 });
    first.chain(passes.iter().copied()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn planned(points: &[(f64, Mask)], order: &[Mask], free: Mask) -> Vec<(Mask, usize)> {
        let spans = [[0.0, 50.0], [300.0, 350.0], [320.0, 400.0]];
        let passes = plan(points, order, free, Some(&spans));
        passes.iter().map(|pass| (pass.mask, pass.points)).collect()
    }

    #[test]
    fn a_point_in_a_stem_of_both_masks_goes_with_either() {
        let points = [(0.0, 0b011), (400.0, 0b101), (200.0, 0b101), (200.0, 0b011)];
        assert_eq!(
            planned(&points, &[0b011, 0b101], 0),
            [(0b101, 3), (0b011, 1)]
        );
    }

    #[test]
    fn free_stems_are_placed_in_the_order_of_the_source() {
        let points = [(400.0, 0b101), (300.0, 0b011)];
        let expected = [(0b011, 0), (0b101, 1), (0b011, 1)];
        assert_eq!(planned(&points, &[0b011, 0b101], 0b110), expected);
    }
}
