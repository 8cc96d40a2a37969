//! One way in for every kind of file: bytes and options in, bytes and a report out.
//!
//! The command line is a thin layer over this module, and a binding to another language can be one too.
//!
//! ```
//! use bezfit::Options;
//! use bezfit::job::{Format, Job};
//!
//! let job = Job::new(Options::default()).with_format(Format::Woff2).with_strict(true);
//! let output = job.convert(&std::fs::read("samples/Pebble.otf")?)?;
//! assert_eq!(Format::of_content(&output.bytes), Some(Format::Woff2));
//! assert!(output.report.bound <= output.report.tolerance);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

pub use crate::jobs::entry::{FitOutput, Job};
pub use crate::jobs::format::Format;
pub use crate::jobs::json_report::{Delivery, JsonReport};
pub use crate::jobs::page::comparison_page;
