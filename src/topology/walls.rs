//! Hairlines that are drawn as a ring and a hole just inside it.
//!
//! Each side could move by a whole tolerance, which would turn a faint line into a plain one.

use kurbo::{ParamCurveExtrema, Rect};

use crate::topology::outline::Outline;

/// However thin a wall is, its sides keep this share of the tolerance.
const THINNEST: f64 = 0.1;

/// A ring is compared with this many of those that start next, from the left.
const NEIGHBOURS: usize = 8;

/// Holds both sides of each wall to the wall's own width. The outlines are those of one filled shape.
pub(crate) fn hold_walls(outlines: &mut [Outline]) {
    if outlines.len() < 2 {
        return;
    }
    let ring = |(index, outline): (usize, &Outline)| {
        let boxes = outline
            .contour()
            .segments()
            .iter()
            .map(ParamCurveExtrema::bounding_box);
        Some((
            index,
            outline
                .contour()
                .is_closed()
                .then(|| boxes.reduce(|a, b| a.union(b)))??,
            outline.tolerance,
        ))
    };
    let mut rings: Vec<(usize, Rect, f64)> = outlines.iter().enumerate().filter_map(ring).collect();
    rings.sort_by(|a, b| a.1.x0.total_cmp(&b.1.x0));
    for (rank, &(first, ours, tolerance)) in rings.iter().enumerate() {
        for &(second, theirs, _) in rings[rank + 1..].iter().take(NEIGHBOURS) {
            let gaps = [
                ours.x0 - theirs.x0,
                ours.y0 - theirs.y0,
                ours.x1 - theirs.x1,
                ours.y1 - theirs.y1,
            ];
            if gaps.iter().all(|gap| gap.abs() < 2.0 * tolerance) {
                let [a, b] = [first, second].map(|side| outlines[side].contour());
                let width = (a.area().abs() - b.area().abs()).abs() / a.polygon_length();
                for side in [first, second] {
                    outlines[side].tolerance = outlines[side]
                        .tolerance
                        .min(width.max(THINNEST * tolerance));
                }
            }
        }
    }
}
