//! OpenType fonts: CFF and CFF2 outlines to TrueType, and refitting of any static font.
//!
//! The input may be a single font, a collection, WOFF or WOFF2. The tolerance is in font units, or a
//! share of the em. Metrics, glyph order and layout tables are kept. Every font is read back by a
//! second parser before it is returned.
//!
//! ```
//! //!
//! let otf = std::fs::read("samples/Pebble.otf")?;
//! let ttf = font::convert(&otf, &Options::default(), &font::Settings::default())?;
//! assert!(ttf.report.bound <= 1.0);
//! assert!(ttf.bytes.starts_with(&[0, 1, 0, 0]));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod cff;
mod container;
mod face;
mod glyph;
pub(crate) mod job;
mod layout;
mod metrics;
pub(crate) mod outline;
mod overlap;
mod read_back;
mod region;
pub(crate) mod settings;
pub(crate) mod source;
mod tables;
mod truetype;
mod variable;

fn damaged(table: &str) -> impl Fn(read_fonts::ReadError) -> crate::base::error::Error {
    move |error| {
        crate::base::error::Error::Malformed(format!(
            "the font's {table} table is missing or damaged: {error}"
        ))
    }
}
