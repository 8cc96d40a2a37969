//! The bounding boxes of groups, as browsers take them: round the boxes of their parts, each in its own space.

use std::rc::Rc;

use kurbo::Point;

use crate::formats::svg::shapes::Geometry;
use crate::geometry::contour::Contour;
use crate::proof::measured::{Measured, SourceOutline};
use crate::proof::placement::Placement;

/// The share of the tolerance to which a bounding box is measured.
const BOX_SHARE: f64 = 1e-4;

/// Something that counts towards the bounding box of the elements round it.
pub(super) enum Extent {
    Shape {
        geometry: Rc<Geometry>,
        placement: Placement,
    },
    /// It takes in so many `parts`, which are the extents just before it.
    Group { parts: usize, placement: Placement },
    /// Text, an image, or a shape whose place is a guess.
    Unknown,
}

/// The box of each of some extents that no group among them takes in, as an outline in `space`.
pub(super) fn boxes(
    mut extents: &[Extent],
    space: Placement,
    tolerance: f64,
) -> Vec<Measured<Contour>> {
    let from_root = Placement::IDENTITY.enter(space.map().inverse());
    let corners = [(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0)].map(Point::from);
    let unit_square = Contour::polyline(&corners, true).map(SourceOutline::new);
    let mut outlines = Vec::new();
    while let Some((last, rest)) = extents.split_last() {
        extents = rest;
        let (content, placement) = match last {
            Extent::Shape {
                geometry,
                placement,
            } => (
                geometry.contours(BOX_SHARE * tolerance / placement.stretch()),
                *placement,
            ),
            Extent::Group { parts, placement } => {
                let (before, inside) = rest.split_at(rest.len().saturating_sub(*parts));
                extents = before;
                (boxes(inside, *placement, tolerance), *placement)
            }
            Extent::Unknown => continue,
        };
        let onto_box = from_root.enter_placement(placement).enter_box(&content);
        outlines.extend(
            onto_box
                .zip(unit_square.as_ref())
                .map(|(map, square)| map.place(square)),
        );
    }
    outlines
}
