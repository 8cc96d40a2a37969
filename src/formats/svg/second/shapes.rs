//! Whether the two readers paint the same shapes in the same places.

use kurbo::Rect;
use roxmltree::NodeId;

use crate::formats::svg::second::reading::{SecondReading, are_alike};

/// Single precision, and usvg's cubics for arcs, explain a difference of this share of a shape's size or
/// of the drawing's.
const SLACK: f64 = 0.004;

/// One instance of a shape that we paint.
#[derive(Clone, Copy)]
pub(in crate::formats::svg) struct PaintedShape {
    pub(in crate::formats::svg) node: NodeId,
    /// The box round its outline, in root units.
    pub(in crate::formats::svg) bounds: Rect,
    pub(in crate::formats::svg) is_in_marker: bool,
    /// How many shapes of the drawing lie under it.
    pub(in crate::formats::svg) level: usize,
}

#[derive(Debug, PartialEq)]
pub(in crate::formats::svg) enum Dispute {
    /// We paint this element where usvg paints nothing like it.
    Misplaced(NodeId),
    /// usvg paints a shape with this box, and we do not.
    Missing(Rect),
}

impl SecondReading {
    /// The first difference between the shapes that we paint and usvg's, in a drawing of that `side`.
    ///
    /// usvg puts markers at other vertices than browsers do, and turns them otherwise, so ours stand.
    pub(in crate::formats::svg) fn dispute(
        &self,
        ours: &[PaintedShape],
        side: f64,
        tolerance: f64,
    ) -> Option<Dispute> {
        let slack = |bounds: Rect| SLACK * side.max(bounds.size().max_side()) + tolerance;
        let lacks = |boxes: &[Rect], bounds: Rect| {
            let slack = slack(bounds);
            let first = boxes.partition_point(|other| order(*other) < order(bounds) - 4.0 * slack);
            let mut near = boxes[first..]
                .iter()
                .take_while(|other| order(**other) <= order(bounds) + 4.0 * slack);
            // usvg drops a shape that is a mere point.
            bounds.size().max_side() > slack && !near.any(|&other| are_alike(bounds, other, slack))
        };
        let theirs = sorted(
            self.instances
                .iter()
                .filter_map(|instance| instance.painted),
        );
        let mut checked = ours.iter().filter(|shape| !shape.is_in_marker);
        if let Some(shape) = checked.find(|shape| lacks(&theirs, shape.bounds)) {
            return Some(Dispute::Misplaced(shape.node));
        }
        if self.has_markers {
            return None;
        }
        let ours = sorted(ours.iter().map(|shape| shape.bounds));
        theirs
            .into_iter()
            .find(|&bounds| lacks(&ours, bounds))
            .map(Dispute::Missing)
    }
}

/// A number that differs little between boxes that are alike.
fn order(bounds: Rect) -> f64 {
    bounds.x0 + bounds.y0 + bounds.x1 + bounds.y1
}

fn sorted(boxes: impl Iterator<Item = Rect>) -> Vec<Rect> {
    let mut boxes: Vec<Rect> = boxes.collect();
    boxes.sort_by(|a, b| order(*a).total_cmp(&order(*b)));
    boxes
}

#[cfg(test)]
mod tests {
    use kurbo::Affine;

    use super::*;
    use crate::formats::svg::second::reading::Instance;

    #[test]
    fn a_shape_that_is_moved_or_missing_is_disputed() {
        let boxes = [
            Rect::new(0.0, 0.0, 9.0, 9.0),
            Rect::new(20.0, 0.0, 50.0, 9.0),
        ];
        let instance = |bounds: Rect| Instance {
            start: bounds.origin(),
            bounds,
            map: Affine::IDENTITY,
            painted: Some(bounds),
        };
        let reading = SecondReading {
            instances: boxes.map(instance).into(),
            has_markers: false,
        };
        let node = NodeId::new(1);
        let dispute = |boxes: &[Rect]| {
            let shape = |&bounds: &Rect| PaintedShape {
                node,
                bounds,
                is_in_marker: false,
                level: 0,
            };
            reading.dispute(&boxes.iter().map(shape).collect::<Vec<_>>(), 100.0, 0.1)
        };
        assert_eq!(dispute(&[boxes[1], boxes[0].inflate(0.01, 0.0)]), None);
        assert_eq!(
            dispute(&[boxes[1], boxes[0].inflate(2.0, 0.0)]),
            Some(Dispute::Misplaced(node))
        );
        assert_eq!(dispute(&boxes[..1]), Some(Dispute::Missing(boxes[1])));
    }
}
