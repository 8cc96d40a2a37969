//! Jobs that read one format and write another.

#[cfg(feature = "svg")]
pub use crate::jobs::flat::svg_to_json;
#[cfg(feature = "swf")]
pub use crate::jobs::flat::svg_to_swf;
#[cfg(feature = "font")]
pub use crate::jobs::glyphs::{Selection, converted_glyphs, simplified_glyphs};
