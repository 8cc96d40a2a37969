//! Bytes to contours and back. No format imports another, but all may use [`flat`].

#[cfg(feature = "trace")]
pub(crate) mod bitmap;
#[cfg(any(feature = "svg", feature = "font", feature = "points"))]
pub(crate) mod flat;
#[cfg(feature = "font")]
pub(crate) mod font;
#[cfg(feature = "points")]
pub(crate) mod points;
#[cfg(feature = "svg")]
pub(crate) mod svg;
#[cfg(feature = "swf")]
pub(crate) mod swf;
