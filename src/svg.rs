//! SVG files, edited in place.
//!
//! Only geometry is rewritten, and every other byte stays. The tolerance is in the root `viewBox`'s
//! units, so each path is held to it at the largest scale at which it is drawn. A path whose rewriting
//! could change the picture in any other way is [left alone](crate::Report::skipped). Nothing outside
//! the file is ever read.
//!
//! ```
//! let icon = br#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 24 24">
//!   <path class="box" d="M2 2 L12 2 L22 2 L22 12 L22 22 L2 22 Z"/></svg>"#;
//! let output = bezfit::svg::simplify(icon, &bezfit::Options::default())?;
//! assert!(String::from_utf8_lossy(&output.bytes).contains(r#"<path class="box" d="M2 2h20v20H2z"/>"#));
//! # Ok::<(), bezfit::Error>(())
//! ```

pub use crate::jobs::svg::{convert, simplify};
