//! The drawing that an image shows, as SVG.
//!
//! It is for logos, icons, lettering, line art and illustrations in flat colours. The edges are measured
//! to a small part of a pixel, and refitted as lines, arcs and curves. The bound is proved against those
//! measured edges, as an image has no outlines of its own.
//!
//! ```
//! use bezfit::Options;
//! use bezfit::bitmap::{self, Settings};
//!
//! let image = std::fs::read("samples/badge.png")?;
//! let output = bitmap::trace(&image, &Options::default(), &Settings::default().with_background(false))?;
//! assert!(String::from_utf8(output.bytes)?.contains("<circle"));
//! assert!(output.report.bound <= output.report.tolerance);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub use crate::jobs::trace::settings::Settings;
pub use crate::jobs::trace::trace;
