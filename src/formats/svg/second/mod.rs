//! usvg as a second reader, because a proof is only as good as the reading of the file.
//!
//! It is given the XML that is already parsed, and no means to open a file or a font.

pub(super) mod ground;
pub(super) mod reading;
mod scales;
pub(super) mod shapes;
