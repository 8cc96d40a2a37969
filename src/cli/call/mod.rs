//! The commands as functions, for the packages in `bindings/`: bytes and keywords in, bytes and JSON out.
//!
//! Keywords go through the parser of the command line. So an option has one name, one default and one
//! message in every language, and the bytes are those that the command writes.

mod commands;
mod contour;
mod icons;
mod keywords;
mod reply;

pub use commands::{call, preview};
pub use contour::{GlyphContour, glyph_contour};
pub use reply::{Input, Refusal, Reply};
