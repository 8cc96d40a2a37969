//! Rings that an artist drew once, and then moved, turned or mirrored.

use kurbo::{Affine, Point, Rect, Shape, Vec2};

use crate::fit::legs::Leg;
use crate::fit::recovery::sheet::Inked;
use crate::geometry::contour::Contour;

/// The ways to lay a shape on the grid again, as the first four numbers of a map. The plainest is first.
const TURNS_AND_FLIPS: [[f64; 4]; 8] = [
    [1.0, 0.0, 0.0, 1.0],
    [-1.0, 0.0, 0.0, 1.0],
    [1.0, 0.0, 0.0, -1.0],
    [-1.0, 0.0, 0.0, -1.0],
    [0.0, 1.0, -1.0, 0.0],
    [0.0, -1.0, 1.0, 0.0],
    [0.0, 1.0, 1.0, 0.0],
    [0.0, -1.0, -1.0, 0.0],
];

/// `original`, laid over `ring` in each way that matches its size to within `slack` on every side.
///
/// A copy that is nearly in the original's row or column is exactly so.
pub(super) fn copies(
    original: &Inked,
    ring: &Contour,
    slack: f64,
) -> impl Iterator<Item = Contour> {
    let [from, to] = [&original.contour, ring].map(bounds);
    let is_opposed = original.contour.area() * ring.area() < 0.0;
    TURNS_AND_FLIPS.into_iter().filter_map(move |[a, b, c, d]| {
        let linear = Affine::new([a, b, c, d, 0.0, 0.0]);
        let turned = linear.transform_rect_bbox(from);
        let misfit = (turned.size() - to.size()).to_vec2();
        if misfit.x.abs().max(misfit.y.abs()) > 2.0 * slack {
            return None;
        }
        let step = to.center() - from.center();
        let aligned = |step: f64| if step.abs() < slack / 2.0 { 0.0 } else { step };
        let centre = from.center() + Vec2::new(aligned(step.x), aligned(step.y));
        let offset = original
            .pencil
            .round((centre - turned.center()).to_point())
            .to_vec2();
        let map = move |point: Point| original.pencil.tidy(linear * point + offset);
        let legs = original.legs.iter();
        let is_flipped = linear.determinant() < 0.0;
        let legs: Vec<Leg> = if is_flipped == is_opposed {
            legs.map(|leg| leg.under(map)).collect()
        } else {
            legs.rev().map(|leg| leg.reversed_under(map)).collect()
        };
        original.pencil.contour(&legs, true)
    })
}

fn bounds(contour: &Contour) -> Rect {
    let boxes = contour.segments().iter().map(Shape::bounding_box);
    boxes
        .reduce(|all, next| all.union(next))
        .unwrap_or_default()
}
