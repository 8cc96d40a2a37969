//! Points in rows and columns of text: where the data starts, and what its fields are worth.

use kurbo::Point;

use crate::base::error::{Error, Result};
use crate::formats::points::columns::{self, Candidates, ChosenColumns};
use crate::formats::points::content::{MOST_COORDINATES, Table};
use crate::formats::points::counts::{self, FirstRow};
use crate::formats::points::excerpt::excerpt;
use crate::formats::points::number::{self, is_number};
use crate::formats::points::rows::{MOST_COLUMNS, Row, Rows, SAMPLE_ROWS};
use crate::formats::points::settings::{DecimalMark, Dialect, Split};
use crate::formats::points::strokes::{self, Grouping};
use crate::formats::points::{date, header};

/// No more columns than this are searched for one that tells strokes apart.
const MOST_SEARCHED: usize = 16;

pub(super) fn read(text: &str, dialect: &Dialect) -> Result<Table> {
    let rows = Rows::new(text);
    let sample: Vec<Row> = rows.iter().take(SAMPLE_ROWS).collect();
    let candidates = Candidates::of(&sample);
    let first =
        header::first_data_row(&sample, &candidates.values).ok_or_else(|| no_data(&sample))?;
    let header = header::find(&rows, &sample, first);
    let mut data = Data {
        rows,
        first,
        header: header.as_ref(),
        choice: columns::choose(header.as_ref(), &candidates, dialect)?,
    };
    let mut points = data.points(&candidates.dates, dialect)?;
    let mut table = data.description(&candidates.dates);
    if dialect.columns.is_none()
        && let Some(doubt) = data.doubt_layout(&points, &candidates.values, &sample[first..])
    {
        table.doubt(doubt);
    }
    if let Some(line) = data.short_line(&candidates.values) {
        table.doubt(format!(
            "line {line} has fewer values than the others, and spaces do not show which is missing; \
             fill it in, or set the fields apart with commas"
        ));
    }

    let line = sample[first].line;
    let is_set_apart = sample.get(first + 1).is_some_and(|row| row.follows_blank);
    match counts::first_row(&points, is_set_apart) {
        FirstRow::Surfaces(upper) => {
            points.remove(0);
            data.first += 1;
            table.notes.push(format!(
                "line {line} is read as the numbers of points on the two surfaces of an airfoil"
            ));
            if dialect.split.is_none() {
                points = counts::round_airfoil(&points[..upper], &points[upper..]);
                return Ok(Table { points, ..table });
            }
        }
        FirstRow::Doubtful => table.doubt(format!(
            "line {line} is read as a point, but may count the points or number the columns; \
             if it does, remove it"
        )),
        FirstRow::Point => {}
    }

    if dialect.split.is_some() {
        return Ok(table.with_strokes(strokes::grouped(&points, data.stroke_keys())));
    }
    if let Some((count, argument)) = data.likely_split(&points, sample[first].fields.len()) {
        table.doubt_strokes(count, &argument);
    }
    Ok(Table { points, ..table })
}

/// The rows that hold points.
struct Data<'a> {
    rows: Rows<'a>,
    /// How many rows of titles and headings come before them.
    first: usize,
    header: Option<&'a Row>,
    choice: ChosenColumns,
}

impl Data<'_> {
    /// Each row, with the number of its block. A blank line starts a new block, and so does the header
    /// where it comes again, as in files that were joined together.
    fn iter(&self) -> impl Iterator<Item = (usize, Row)> {
        let mut block = 0;
        self.rows.iter().skip(self.first).filter_map(move |row| {
            let is_header = self
                .header
                .is_some_and(|header| header.fields == row.fields);
            block += usize::from(is_header || row.follows_blank);
            (!is_header).then_some((block, row))
        })
    }

    fn points(&self, dates: &[usize], dialect: &Dialect) -> Result<Vec<Point>> {
        let rows = || self.iter().map(|(_, row)| row);
        let axes = self.choice.axes;
        let mark = match dialect.decimal_mark {
            Some(mark) => mark,
            None => decimal_mark(rows(), axes, self.rows.separator)?,
        };
        let value = |row: &Row, column: usize| {
            if dates.contains(&column) {
                day_in(row, column)
            } else {
                number_in(row, column, mark)
            }
        };
        let may_split_numbers = self.rows.separator == Some(b',') && dialect.columns.is_none();
        let mut points = Vec::new();
        for row in rows() {
            if may_split_numbers && let Some(header) = self.header {
                check_width(&row, header.fields.len())?;
            }
            points.push(Point::new(value(&row, axes[0])?, value(&row, axes[1])?));
        }
        Ok(points)
    }

    /// A table with no points yet, which says how the columns are read.
    fn description(&self, dates: &[usize]) -> Table {
        let axes = self.choice.axes;
        let labels = |header: &Row| axes.map(|column| header.field(column).to_owned());
        let mut table = Table {
            labels: self.header.map(labels),
            note: self.choice.note.clone(),
            ..Table::default()
        };
        if let Some(doubt) = &self.choice.doubt {
            table.doubt(doubt.clone());
        } else if let Some(note) = &self.choice.note {
            table
                .notes
                .push(format!("{note}; --columns chooses others"));
        }
        if axes.iter().any(|column| dates.contains(column)) {
            table.notes.push(date::NOTE.to_owned());
        }
        table
    }

    /// Why the points may be laid out otherwise than they were read. `values` are the columns that have any.
    fn doubt_layout(&self, points: &[Point], values: &[usize], sample: &[Row]) -> Option<String> {
        if points.len() <= MOST_COORDINATES && values.len() > 2 * points.len() {
            return Some(
                "each of the few long rows is read as one point; \
                 if a row holds one coordinate of all the points, transpose the table"
                    .to_owned(),
            );
        }
        let first = points.first()?;
        let [x, y] = self.choice.axes;
        let (flat, kept) = if points.iter().all(|point| point.x == first.x) {
            (x, y)
        } else if points.iter().all(|point| point.y == first.y) {
            (y, x)
        } else {
            return None;
        };
        let varies = |column: usize| {
            sample
                .iter()
                .any(|row| row.field(column) != sample[0].field(column))
        };
        let other = values
            .iter()
            .copied()
            .find(|&column| column > x.max(y) && varies(column))?;
        let [x, y] = [kept, other].map(|column| columns::argument(self.header, column));
        Some(format!(
            "column {} has one value throughout, so the points are on a line; \
             to leave it out, give --columns {x},{y}",
            flat + 1
        ))
    }

    /// The first line whose values may have slipped into the wrong columns.
    fn short_line(&self, values: &[usize]) -> Option<usize> {
        let last = *values.last()?;
        // With no column beyond x and y, such a line is an error.
        if self.rows.separator.is_some() || self.choice.axes.contains(&last) {
            return None;
        }
        let (_, row) = self.iter().find(|(_, row)| row.fields.len() <= last)?;
        Some(row.line)
    }

    /// What tells the stroke of each row: its field in the column for that, or else its block.
    fn stroke_keys(&self) -> impl Iterator<Item = String> {
        self.iter().map(|(block, row)| match self.choice.stroke {
            Some(column) => row.field(column).to_owned(),
            None => block.to_string(),
        })
    }

    /// How many strokes the rows seem to be, and the argument of the flag that would set them apart.
    fn likely_split(&self, points: &[Point], width: usize) -> Option<(usize, String)> {
        let mut by_block = Grouping::new(points);
        let mut by_column: Vec<(usize, Grouping<'_>)> = (0..width.min(MOST_SEARCHED))
            .filter(|column| !self.choice.axes.contains(column))
            .map(|column| (column, by_block.clone()))
            .collect();
        for (block, row) in self.iter() {
            by_block.add(&block.to_string());
            for (column, grouping) in &mut by_column {
                grouping.add(row.field(*column));
            }
        }
        if let Some(count) = by_block.strokes(false) {
            return Some((count, Split::BLANK_LINES.to_owned()));
        }
        by_column.into_iter().find_map(|(column, grouping)| {
            let heading = self.header.map_or("", |header| header.field(column));
            let count = grouping.strokes(strokes::is_heading(heading))?;
            Some((count, columns::argument(self.header, column)))
        })
    }
}

fn no_data(rows: &[Row]) -> Error {
    let Some(row) = rows.iter().find(|row| row.has_number()).or(rows.last()) else {
        return Error::Malformed("the file has no points".into());
    };
    if let Some(cause) = row.fields.iter().find_map(|field| date::why_unread(field)) {
        return row.fault(cause);
    }
    let is_spoilt = |field: &&String| {
        field.contains(|character: char| character.is_ascii_digit()) && !is_number(field)
    };
    let advice = match row.fields.iter().find(is_spoilt) {
        Some(field) if row.fields.len() > 1 => {
            format!(
                "{:?} is none, as a number has no unit or label",
                excerpt(field)
            )
        }
        _ => "expected x and y set apart by commas, semicolons, tabs or spaces".to_owned(),
    };
    row.fault(format!("no row has two numbers; {advice}"))
}

/// The mark that the values show. If none does, semicolons imply commas, and anything else a point.
fn decimal_mark(
    rows: impl Iterator<Item = Row>,
    columns: [usize; 2],
    separator: Option<u8>,
) -> Result<DecimalMark> {
    let mut ambiguity = None;
    let mut has_point = false;
    for row in rows {
        for field in columns.map(|column| row.field(column)) {
            if let Some(mark) = number::evidence(field) {
                return Ok(mark);
            }
            has_point |= field.contains('.');
            if ambiguity.is_none() && field.contains(',') && is_number(field) {
                ambiguity = Some(row.fault(format!(
                    "in {field:?} the comma may mark decimals or thousands; \
                     --decimal comma or --decimal point settles it"
                )));
            }
        }
    }
    match ambiguity {
        Some(_) if separator == Some(b';') && !has_point => Ok(DecimalMark::Comma),
        Some(error) => Err(error),
        None => Ok(DecimalMark::Point),
    }
}

/// Numbers beyond the header's width are likely the halves of numbers with decimal commas.
fn check_width(row: &Row, width: usize) -> Result<()> {
    if row.fields.iter().skip(width).any(|field| is_number(field)) {
        return Err(row.fault(format!(
            "the row has {} fields and the header {width}; \
            if commas mark decimals, set the fields apart with semicolons",
            row.fields.len()
        )));
    }
    Ok(())
}

fn number_in(row: &Row, column: usize, mark: DecimalMark) -> Result<f64> {
    let field = row.field(column);
    if let Some(value) = number::parse(field, mark) {
        return Ok(value);
    }
    let shown = excerpt(field);
    let column = column + 1;
    Err(row.fault(if column > MOST_COLUMNS {
        format!("column {column} is beyond the {MOST_COLUMNS} that are read")
    } else if field.is_empty() {
        format!("column {column} is empty")
    } else if let Some(cause) = date::why_unread(field) {
        cause
    } else if is_number(field) {
        format!("{shown:?} in column {column} has another decimal mark than the rest")
    } else {
        format!("{shown:?} in column {column} is not a number")
    }))
}

fn day_in(row: &Row, column: usize) -> Result<f64> {
    let field = row.field(column);
    date::days_with_time(field, row.field(column + 1)).ok_or_else(|| {
        row.fault(format!(
            "{:?} in column {} is not a date such as 2024-02-29",
            excerpt(field),
            column + 1
        ))
    })
}
