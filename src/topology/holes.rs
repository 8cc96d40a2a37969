//! Which contours of a shape are certainly no holes in it.

use kurbo::Rect;

use crate::topology::outline::Outline;

/// In a shape with more contours than this, any may be a hole. That keeps the search short.
const MOST_CONTOURS: usize = 256;

/// For each outline, whether no other one of its shape could enclose it. Its fill is then inside it.
pub(super) fn outermost(outlines: &[Outline]) -> Vec<bool> {
    let mut is_outermost = Vec::with_capacity(outlines.len());
    for shape in outlines.chunk_by(|a, b| a.shape == b.shape) {
        if shape.len() > MOST_CONTOURS {
            is_outermost.resize(is_outermost.len() + shape.len(), false);
            continue;
        }
        let contours = || shape.iter().map(Outline::contour);
        let boxes: Vec<Rect> = contours().map(|contour| contour.control_box()).collect();
        let areas: Vec<f64> = contours().map(|contour| contour.area().abs()).collect();
        for (own, outline) in shape.iter().enumerate() {
            let start = outline.contour().start();
            let may_enclose = |other: usize| {
                other != own && areas[other] >= areas[own] && boxes[other].contains(start)
            };
            is_outermost.push(!(0..shape.len()).any(may_enclose));
        }
    }
    is_outermost
}
