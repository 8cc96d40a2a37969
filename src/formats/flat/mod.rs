//! A flat list of painted contours: what the formats that are written from scratch have in common.

pub(crate) mod json;
pub(crate) mod markup;
pub(crate) mod reading;

use kurbo::{Affine, Cap, Join, Point, Rect};

use crate::geometry::contour::Contour;

#[derive(Clone, Debug, Default)]
pub(crate) struct Drawing {
    /// The part of the plane that is shown.
    pub(crate) view: Rect,
    /// From the bottom to the top.
    pub(crate) shapes: Vec<Shape>,
    /// Each clip lets through the union of its shapes.
    pub(crate) clips: Vec<Vec<Shape>>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Shape {
    pub(crate) name: String,
    pub(crate) contours: Vec<Contour>,
    pub(crate) fill: Option<Fill>,
    /// Painted over the fill.
    pub(crate) stroke: Option<Stroke>,
    /// Indices of the drawing's clips, all of which apply.
    pub(crate) clips: Vec<usize>,
    /// A glyph's advance width.
    pub(crate) advance: Option<f64>,
}

#[derive(Clone, Debug)]
pub(crate) struct Fill {
    pub(crate) paint: Paint,
    pub(crate) is_even_odd: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Stroke {
    pub(crate) paint: Paint,
    pub(crate) width: f64,
    pub(crate) cap: Cap,
    pub(crate) join: Join,
    pub(crate) miter_limit: f64,
}

/// Red, green, blue and opacity.
pub(crate) type Colour = [u8; 4];

#[derive(Clone, Debug)]
pub(crate) enum Paint {
    Solid(Colour),
    Gradient(Gradient),
}

/// A linear gradient runs from x = 0 to x = 1, and a radial one from its focus out to the unit circle.
#[derive(Clone, Debug)]
pub(crate) struct Gradient {
    pub(crate) focus: Option<Point>,
    /// From the gradient's space to the drawing's.
    pub(crate) map: Affine,
    pub(crate) spread: Spread,
    pub(crate) stops: Vec<(f64, Colour)>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Spread {
    Pad,
    Reflect,
    Repeat,
}

impl Stroke {
    /// The area that the stroke paints along `path`, to be filled by the non-zero rule.
    pub(crate) fn outline(&self, path: &kurbo::BezPath, accuracy: f64) -> kurbo::BezPath {
        let style = kurbo::Stroke::new(self.width)
            .with_caps(self.cap)
            .with_join(self.join)
            .with_miter_limit(self.miter_limit);
        kurbo::stroke(
            path.iter(),
            &style,
            &kurbo::StrokeOpts::default(),
            accuracy.max(1e-7 * self.width),
        )
    }
}

/// A format for bare curves.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum CurveFormat {
    /// An SVG file.
    #[default]
    Svg,
    /// Versioned JSON, with a list of points for each segment.
    Json,
}
