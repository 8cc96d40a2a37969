//! Hashes by which contours that repeat are known again.

use std::hash::Hasher;

use kurbo::Point;

use crate::geometry::contour::{Contour, control_points};

fn hash_point(point: Point, hasher: &mut impl Hasher) {
    // Adding zero turns −0 into 0.
    hasher.write_u64((point.x + 0.0).to_bits());
    hasher.write_u64((point.y + 0.0).to_bits());
}

pub(super) fn hash_contour(contour: &Contour, hasher: &mut impl Hasher) {
    for segment in contour.segments() {
        hasher.write_usize(control_points(segment).count());
    }
    for point in contour.points() {
        hash_point(point, hasher);
    }
}
