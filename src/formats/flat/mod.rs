//! A flat list of painted contours: what the formats that are written from scratch have in common.

pub(crate) mod accounted;
#[cfg(feature = "svg")]
pub(crate) mod conversion;
pub(crate) mod drawing;
pub(crate) mod json;
pub(crate) mod markup;
#[cfg(feature = "svg")]
pub(crate) mod paint;
#[cfg(feature = "svg")]
pub(crate) mod painted;
pub(crate) mod reading;
#[cfg(feature = "svg")]
pub(crate) mod stroke;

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
