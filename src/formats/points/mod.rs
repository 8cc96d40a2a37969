//! Files of ordered points, and curves fitted to them.

mod columns;
mod counts;
mod date;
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
use kurbo::Point;

use crate::base::error::{Error, Result};
use crate::base::limits::Limit;
use crate::base::warning::{Warning, WarningKind};
use crate::formats::points::settings::Dialect;

/// JSON may spread one point over this many lines.
const LINES_PER_POINT: f64 = 8.0;
/// A file with a row or a list for each coordinate has no more of them than x, y and a third.
const MOST_COORDINATES: usize = 3;
/// A message quotes no more of a file than this many characters.
const LONGEST_EXCERPT: usize = 40;

fn excerpt(text: &str) -> String {
    text.chars().take(LONGEST_EXCERPT).collect()
}

/// The points of a file.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Table {
    /// In the file's order, or stroke after stroke.
    pub points: Vec<Point>,
    /// The headings of the two columns, if they have any.
    pub labels: Option<[String; 2]>,
    /// Which columns were taken, if there was a choice.
    pub note: Option<String>,
    /// All that is worth knowing about how the file was read.
    pub notes: Vec<String>,
    /// What the file may mean other than it was read as, and how to settle that.
    pub warnings: Vec<Warning>,
    /// The indices of the points at which a stroke ends and the next starts.
    breaks: Vec<usize>,
}

impl Table {
    /// The points of each stroke. There is only one, unless the dialect [splits](Dialect::with_split)
    /// the rows or the file is a JSON list of strokes.
    pub fn strokes(&self) -> Vec<&[Point]> {
        let mut strokes = Vec::new();
        let mut start = 0;
        for &end in &self.breaks {
            strokes.extend(self.points.get(start..end));
            start = end;
        }
        strokes.extend(self.points.get(start..));
        strokes
    }

    fn with_strokes(mut self, strokes: Vec<Vec<Point>>) -> Self {
        for stroke in strokes {
            if !self.points.is_empty() && !stroke.is_empty() {
                self.breaks.push(self.points.len());
            }
            self.points.extend(stroke);
        }
        self
    }

    fn doubt(&mut self, message: String) {
        self.warnings.push(Warning {
            kind: WarningKind::Ambiguous,
            message,
            subjects: Vec::new(),
        });
    }

    /// `argument` is that of the flag which splits the rows.
    fn doubt_strokes(&mut self, count: usize, argument: &str) {
        self.doubt(format!(
            "the points seem to be {count} strokes, and are joined into one; \
            to fit each as a contour of its own, give --split {argument}"
        ));
    }
}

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
