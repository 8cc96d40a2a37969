//! The coordinates in which fitting works, so that it behaves alike at every scale.

use kurbo::{Affine, Point};

/// Coordinates in some unit, such as the tolerance, from a contour's start.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Frame {
    pub(crate) origin: Point,
    pub(crate) unit: f64,
}

impl Frame {
    pub(crate) fn to_local(self, point: Point) -> Point {
        ((point - self.origin) / self.unit).to_point()
    }

    pub(crate) fn local_map(self) -> Affine {
        Affine::scale(self.unit.recip()) * Affine::translate(-self.origin.to_vec2())
    }

    pub(crate) fn to_source(self, point: Point) -> Point {
        self.origin + point.to_vec2() * self.unit
    }
}
