//! Contours as SWF's edge records.

use kurbo::{Affine, ParamCurve, PathSeg, Point, Rect};
use swf::{PointDelta, ShapeRecord, StyleChangeData, Twips};

use crate::geometry::contour::{Contour, control_points};
use crate::proof::certified::Proof;
use crate::proof::measured::{Measured, Rendered, SourceOutline};

/// An edge's steps have 17 signed bits. This leaves room for rounding.
const LONGEST_STEP: f64 = 65_000.0;

/// Rounding both coordinates of every control point moves a curve by less than this many twips.
pub(super) const ROUNDING: f64 = 0.71;

/// A contour as a movie stores it.
pub(super) struct Edges {
    /// Lines and quadratics between whole twips.
    twips: Contour,
    to_drawing: Affine,
}

impl Rendered for Edges {
    fn rendered(&self, _: f64) -> Measured<Contour> {
        SourceOutline::new(self.twips.clone()).transformed(self.to_drawing)
    }
}

impl Edges {
    /// A contour with its long edges split and every point on a whole twip.
    pub(super) fn round(
        contour: &Measured<Contour>,
        to_twips: Affine,
        tolerance: f64,
    ) -> Proof<Self> {
        let exact = contour.outline().transformed(to_twips);
        let mut split = Contour::at(exact.start());
        for segment in exact.segments() {
            let count = (longest_step(segment) / LONGEST_STEP).ceil();
            if count <= 1.0 {
                split.extend([*segment]);
            } else {
                split.extend((0..count as usize).map(|part| {
                    segment.subsegment(part as f64 / count..(part + 1) as f64 / count)
                }));
            }
        }
        let edges = Self {
            twips: split.mapped(Point::round).closed_exactly(exact.is_closed()),
            to_drawing: to_twips.inverse(),
        };
        let limit = contour.bound() + ROUNDING * edges.to_drawing.spectral_norm();
        contour.measure(edges, limit).against(tolerance)
    }

    pub(super) fn segments(&self) -> usize {
        self.twips.segments().len()
    }
}

fn longest_step(segment: &PathSeg) -> f64 {
    let steps = control_points(segment)
        .zip(control_points(segment).skip(1))
        .map(|(from, to)| to - from);
    steps
        .map(|step| step.x.abs().max(step.y.abs()))
        .fold(0.0, f64::max)
}

/// The box round the control points of some contours, in twips.
pub(super) fn control_box(contours: &[Measured<Contour>], to_twips: Affine) -> Rect {
    let boxes = contours
        .iter()
        .map(|contour| to_twips.transform_rect_bbox(contour.outline().control_box()));
    boxes.reduce(|a, b| a.union(b)).unwrap_or_default()
}

/// Appends a contour in the shape's one fill style, or else in its one line style.
pub(super) fn append(edges: &Proof<Edges>, is_filled: bool, records: &mut Vec<ShapeRecord>) {
    let contour = &edges.outline().twips;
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
    for segment in contour.segments() {
        records.push(match segment {
            PathSeg::Quad(quad) => ShapeRecord::CurvedEdge {
                control_delta: delta(quad.p0, quad.p1),
                anchor_delta: delta(quad.p1, quad.p2),
            },
            line => ShapeRecord::StraightEdge {
                delta: delta(line.start(), line.end()),
            },
        });
    }
}
