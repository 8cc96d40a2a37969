//! Points in rows and columns of text: where the data starts, and which columns hold it.

use kurbo::Point;

use crate::base::error::{Error, Result};
use crate::formats::points::number::{self, is_number};
use crate::formats::points::rows::{Row, Rows, SAMPLE_ROWS};
use crate::formats::points::settings::{DecimalMark, Dialect};
use crate::formats::points::{Table, excerpt};

/// Headings of columns that only number the rows.
const COUNTERS: [&str; 8] = ["", "#", "id", "index", "idx", "no", "nr", "row"];
/// What programs write in place of a missing value, in lower case.
const MISSING: [&str; 6] = ["na", "n/a", "#n/a", "nan", "null", "none"];

pub(super) fn read(text: &str, dialect: &Dialect) -> Result<Table> {
    let rows = Rows::new(text);
    let sample: Vec<Row> = rows.iter().take(SAMPLE_ROWS).collect();
    let numeric = numeric_columns(&sample);
    let first = first_data_row(&sample, &numeric).ok_or_else(|| no_data(&sample))?;
    let header = header(&sample[..first]);
    let (columns, note) = choose_columns(header, &numeric, dialect)?;
    // Files that were joined together repeat their header.
    let is_data = |row: &Row| header.is_none_or(|header| header.fields != row.fields);
    let data = || rows.iter().skip(first).filter(is_data);
    let mark = match dialect.decimal_mark {
        Some(mark) => mark,
        None => decimal_mark(data(), columns, rows.separator)?,
    };
    let may_split_numbers = rows.separator == Some(b',') && dialect.columns.is_none();
    let mut points = Vec::new();
    for row in data() {
        if may_split_numbers && let Some(header) = header {
            check_width(&row, header.fields.len())?;
        }
        points.push(Point::new(
            value(&row, columns[0], mark)?,
            value(&row, columns[1], mark)?,
        ));
    }
    let labels = header.map(|header| columns.map(|column| header.field(column).to_owned()));
    Ok(Table {
        points,
        labels,
        note,
    })
}

fn no_data(rows: &[Row]) -> Error {
    let cause =
        "no row has two numbers; expected x and y set apart by commas, semicolons, tabs or spaces";
    match rows.iter().find(|row| row.has_number()).or(rows.last()) {
        Some(row) => row.fault(cause.to_owned()),
        None => Error::Malformed("the file has no points".into()),
    }
}

/// Of the rows before the data, the last that names x and y, or else the last if it has several fields.
fn header(rows: &[Row]) -> Option<&Row> {
    let names_axes =
        |row: &&Row| row.column_headed("x").is_some() && row.column_headed("y").is_some();
    let last = rows.last().filter(|row| row.fields.len() > 1);
    rows.iter().rev().find(names_axes).or(last)
}

/// Where the titles and headings end. A row with a missing or spoilt value is data, so that it is reported.
fn first_data_row(rows: &[Row], numeric: &[usize]) -> Option<usize> {
    if numeric.len() < 2 {
        return None;
    }
    let mut follows_heading = false;
    for (index, row) in rows.iter().enumerate() {
        let fields = || numeric.iter().map(|&column| row.field(column));
        let lead = row.field(numeric[0]);
        let is_data = match fields().filter(|field| is_number(field)).count() {
            0 => fields().all(|field| MISSING.contains(&field.to_ascii_lowercase().as_str())),
            1 => follows_heading || row.has_separator && (lead.is_empty() || is_number(lead)),
            _ => true,
        };
        if is_data {
            return Some(index);
        }
        follows_heading = fields().all(|field| !field.is_empty() && !is_number(field));
    }
    None
}

/// The columns in which most of the rows that have any number have one.
fn numeric_columns(rows: &[Row]) -> Vec<usize> {
    let with_numbers: Vec<&Row> = rows.iter().filter(|row| row.has_number()).collect();
    let is_numeric = |&column: &usize| {
        let numbers = with_numbers
            .iter()
            .filter(|row| is_number(row.field(column)))
            .count();
        2 * numbers >= with_numbers.len().max(1)
    };
    let width = rows.iter().map(|row| row.fields.len()).max().unwrap_or(0);
    (0..width).filter(is_numeric).collect()
}

/// The columns of x and y, and a note if they were a guess.
fn choose_columns(
    header: Option<&Row>,
    numeric: &[usize],
    dialect: &Dialect,
) -> Result<([usize; 2], Option<String>)> {
    if let Some([x, y]) = &dialect.columns {
        return Ok(([named_column(header, x)?, named_column(header, y)?], None));
    }
    let mut candidates = numeric;
    if let Some(header) = header {
        if let (Some(x), Some(y)) = (axis_column(header, "x"), axis_column(header, "y")) {
            return Ok(([x, y], None));
        }
        let first_heading = header.field(numeric[0]).to_ascii_lowercase();
        if numeric.len() > 2 && COUNTERS.contains(&first_heading.as_str()) {
            candidates = &numeric[1..];
        }
    }
    let columns = [candidates[0], candidates[1]];
    let note = format!(
        "x and y are taken from columns {} and {}",
        columns[0] + 1,
        columns[1] + 1
    );
    Ok((columns, (numeric != [0, 1]).then_some(note)))
}

/// The column with a heading, or with a number from 1.
fn named_column(header: Option<&Row>, name: &str) -> Result<usize> {
    let by_heading = header.and_then(|header| header.column_headed(name));
    let by_number = || name.parse::<usize>().ok()?.checked_sub(1);
    by_heading
        .or_else(by_number)
        .ok_or_else(|| Error::Argument(format!("there is no column {name:?}")))
}

/// The column headed by a letter, alone or as in `x (mm)`.
fn axis_column(header: &Row, letter: &str) -> Option<usize> {
    let starts_with_letter = |field: &String| {
        let field = field.to_ascii_lowercase();
        field
            .strip_prefix(letter)
            .is_some_and(|rest| !rest.starts_with(char::is_alphanumeric))
    };
    header
        .column_headed(letter)
        .or_else(|| header.fields.iter().position(starts_with_letter))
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
                ambiguity = Some(row.fault(format!("in {field:?} the comma may mark decimals or thousands; say which is the decimal mark")));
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

fn value(row: &Row, column: usize, mark: DecimalMark) -> Result<f64> {
    let field = row.field(column);
    if let Some(value) = number::parse(field, mark) {
        return Ok(value);
    }
    let shown = excerpt(field);
    let column = column + 1;
    Err(row.fault(if field.is_empty() {
        format!("column {column} is empty")
    } else if is_number(field) {
        format!("{shown:?} in column {column} has another decimal mark than the rest")
    } else {
        format!("{shown:?} in column {column} is not a number")
    }))
}
