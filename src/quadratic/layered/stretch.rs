//! A contour in layers, and the stretches into which it is converted.

use std::ops::Range;

use kurbo::Vec2;

use crate::geometry::contour::Contour;
use crate::proof::layered::Moment;
use crate::proof::space::Places;

/// Segments between two extremes or points that stay, and how many control points they get.
#[derive(Clone, Debug)]
pub(super) struct Quota {
    pub(super) segments: Range<usize>,
    pub(super) controls: usize,
}

/// A point in every layer.
pub(super) type LayeredPoint = Vec<Vec2>;

/// Some segments in a row, and the control points that stand for them. With none, it is a line.
#[derive(Clone, Debug)]
pub(super) struct LayeredStretch {
    pub(super) quotas: Vec<Quota>,
    pub(super) controls: Vec<LayeredPoint>,
    /// Counted from the stretch's own start.
    pub(super) matching: Vec<Moment>,
}

impl LayeredStretch {
    pub(super) fn segments(&self) -> Range<usize> {
        self.quotas[0].segments.start..self.quotas[self.quotas.len() - 1].segments.end
    }
}

/// The source, and where its vertices are rounded to.
pub(super) struct Ring<'a> {
    pub(super) layers: &'a [Contour],
    pub(super) places: &'a Places,
    pub(super) tolerance: f64,
    pub(super) vertices: Vec<LayeredPoint>,
}
