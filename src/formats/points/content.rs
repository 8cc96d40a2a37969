//! The points that a file holds, whatever its format.

use kurbo::Point;

use crate::base::warning::{Warning, WarningKind};

/// JSON may spread one point over this many lines.
pub(super) const LINES_PER_POINT: f64 = 8.0;

/// A file with a row or a list for each coordinate has no more of them than x, y and a third.
pub(super) const MOST_COORDINATES: usize = 3;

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
    pub(super) breaks: Vec<usize>,
}

impl Table {
    /// The points of each stroke. There is only one, unless the dialect [splits](crate::points::Dialect::with_split)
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

    pub(super) fn with_strokes(mut self, strokes: Vec<Vec<Point>>) -> Self {
        for stroke in strokes {
            if !self.points.is_empty() && !stroke.is_empty() {
                self.breaks.push(self.points.len());
            }
            self.points.extend(stroke);
        }
        self
    }

    pub(super) fn doubt(&mut self, message: String) {
        self.warnings.push(Warning {
            kind: WarningKind::Ambiguous,
            message,
            subjects: Vec::new(),
        });
    }

    /// `argument` is that of the flag which splits the rows.
    pub(super) fn doubt_strokes(&mut self, count: usize, argument: &str) {
        self.doubt(format!(
            "the points seem to be {count} strokes, and are joined into one; \
            to fit each as a contour of its own, give --split {argument}"
        ));
    }
}
