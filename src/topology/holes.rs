//! Which contours of a shape are certainly no holes in it.

use kurbo::Rect;

use crate::topology::outline::Outline;

/// In a shape with more contours than this, any may be a hole. That keeps the search short.
const MOST_CONTOURS: usize = 256;

/// Marks the outlines that no other one could enclose. They are those of one filled shape.
pub(crate) fn mark_outermost(outlines: &mut [Outline]) {
    if outlines.len() > MOST_CONTOURS {
        return;
    }
    let boxes: Vec<Rect> = outlines
        .iter()
        .map(|outline| outline.contour.control_box())
        .collect();
    let areas: Vec<f64> = outlines
        .iter()
        .map(|outline| outline.contour.area().abs())
        .collect();
    for (own, outline) in outlines.iter_mut().enumerate() {
        let may_enclose = |other: usize| {
            other != own
                && areas[other] >= areas[own]
                && boxes[other].contains(outline.contour.start())
        };
        outline.is_outermost = !(0..boxes.len()).any(may_enclose);
    }
}
