//! Files of ordered points, and curves fitted to them.

mod columns;
pub(crate) mod content;
mod counts;
mod date;
mod excerpt;
pub(crate) mod fitted;
pub(crate) mod fitting;
mod header;
mod json;
mod method;
mod number;
mod plot;
mod rows;
pub(crate) mod settings;
mod space;
mod strokes;
mod table;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::base::error::{Error, Result};
use crate::base::limits::Limit;
use crate::formats::points::content::{LINES_PER_POINT, Table};
use crate::formats::points::settings::Dialect;

/// Reads points from CSV, TSV, columns set apart by spaces, or JSON.
///
/// Titles, headers, blank rows, comments, extra columns, decimal commas, dates and UTF-16 are recognised.
/// A value that is not a number, or could be two different numbers, is an error that names its line.
/// What else is in doubt gets a [warning](Table::warnings).
pub fn read(input: &[u8], dialect: &Dialect) -> Result<Table> {
    Limit::FileBytes.check(input.len() as f64)?;
    let encoding = match (Encoding::for_bom(input), input) {
        (Some((marked, _)), _) => marked,
        (None, [1..=127, 0, _, 0, ..]) => UTF_16LE,
        (None, [0, 1..=127, 0, _, ..]) => UTF_16BE,
        // Digits are the same in every code page, so a wrong guess can spoil only a label.
        (None, _) if std::str::from_utf8(input).is_err() => WINDOWS_1252,
        (None, _) => UTF_8,
    };
    let text = encoding
        .decode(input)
        .0
        .replace("\r\n", "\n")
        .replace('\r', "\n");
    if text.contains('\0') {
        return Err(Error::Malformed(
            "not a text file; save the points as CSV or JSON".into(),
        ));
    }
    Limit::Segments.check(text.lines().count() as f64 / LINES_PER_POINT)?;
    let text = json::without_brackets(&text).unwrap_or(text);
    let table = if json::is_json(&text) {
        json::read(&text, dialect)?
    } else {
        table::read(&text, dialect)?
    };
    Limit::Segments.check(table.points.len() as f64)?;
    if table.points.len() < 2 {
        return Err(Error::Malformed(format!(
            "a fit needs at least two points, and the file has {}",
            table.points.len()
        )));
    }
    Ok(table)
}
