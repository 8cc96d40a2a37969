//! Whole jobs: bytes in, and bytes and a report out.

pub(crate) mod comparison;
#[cfg(feature = "svg")]
pub(crate) mod flat;
#[cfg(feature = "font")]
pub(crate) mod font;
#[cfg(feature = "font")]
pub(crate) mod glyphs;
#[cfg(any(feature = "svg", feature = "font", feature = "points"))]
pub(crate) mod outlines;
pub(crate) mod output;
pub(crate) mod paths;
#[cfg(feature = "svg")]
pub(crate) mod svg;
