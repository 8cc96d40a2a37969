//! Contours and the measures taken on them. Nothing here knows a file format.

pub(crate) mod circular;
pub(crate) mod cone;
pub(crate) mod contour;
pub(crate) mod crossing;
pub(crate) mod cubic;
pub(crate) mod decimal;
pub(crate) mod extremes;
#[cfg(feature = "svg")]
pub(crate) mod hodograph;
pub(crate) mod nearest;
#[cfg(feature = "icons")]
pub(crate) mod quadrants;
#[cfg(feature = "icons")]
pub(crate) mod retrace;
pub(crate) mod ring;
pub(crate) mod rounding;
pub(crate) mod sample;
pub(crate) mod segment;
pub(crate) mod skyline;
#[cfg_attr(not(feature = "svg"), allow(dead_code))]
pub(crate) mod subpath;
