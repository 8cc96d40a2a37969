//! Contours as SWF's edge records.

use kurbo::{ParamCurve, PathSeg, Point};
use swf::{PointDelta, ShapeRecord, StyleChangeData, Twips};

use crate::geometry::contour::{Contour, control_points};
use crate::proof::certified::Certified;

/// An edge's steps have 17 signed bits. This leaves room for rounding.
const LONGEST_STEP: f64 = 65_000.0;

/// A contour that is measured in twips, with long edges split and every point on a whole twip.
pub(super) fn on_twips(contour: &Contour, limit: f64) -> Certified<Contour> {
    let parts = |segment: &PathSeg| {
        let (segment, steps) = (
            *segment,
            control_points(segment).zip(control_points(segment).skip(1)),
        );
        let count = (steps
            .map(|(a, b)| (b.x - a.x).abs().max((b.y - a.y).abs()))
            .fold(1.0, f64::max)
            / LONGEST_STEP)
            .ceil();
        (0..count as usize).map(move |i| {
            if count > 1.0 {
                segment.subsegment(i as f64 / count..(i + 1) as f64 / count)
            } else {
                segment
            }
        })
    };
    let rounded =
        Contour::from_segments(contour.start(), contour.segments().iter().flat_map(parts))
            .mapped(Point::round)
            .closed_if(contour.is_closed());
    Certified::measure(rounded.clone(), &rounded, contour, limit)
}

/// Appends a contour in the shape's one fill style, or else in its one line style.
pub(super) fn append(
    contour: &Certified<Contour>,
    is_filled: bool,
    records: &mut Vec<ShapeRecord>,
) {
    let contour = contour.outline();
    let twips = |value: f64| Twips::new(value as i32);
    let delta =
        |from: Point, to: Point| PointDelta::new(twips(to.x - from.x), twips(to.y - from.y));
    records.push(ShapeRecord::StyleChange(Box::new(StyleChangeData {
        move_to: Some(swf::Point::new(
            twips(contour.start().x),
            twips(contour.start().y),
        )),
        fill_style_0: None,
        fill_style_1: is_filled.then_some(1),
        line_style: (!is_filled).then_some(1),
        new_styles: None,
    })));
    records.extend(contour.segments().iter().map(|segment| match segment {
        PathSeg::Quad(quad) => ShapeRecord::CurvedEdge {
            control_delta: delta(quad.p0, quad.p1),
            anchor_delta: delta(quad.p1, quad.p2),
        },
        line => ShapeRecord::StraightEdge {
            delta: delta(line.start(), line.end()),
        },
    }));
    if contour.segments().is_empty() {
        records.push(ShapeRecord::StraightEdge {
            delta: delta(Point::ZERO, Point::ZERO),
        });
    }
}
