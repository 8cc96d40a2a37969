//! Points in rows and columns of text.

use kurbo::Point;

use crate::base::error::{Error, Result};
use crate::formats::points::settings::{DecimalMark, Dialect};
use crate::formats::points::{Table, number};

/// The layout is judged from this many rows.
const SAMPLE_ROWS: usize = 200;
/// No more columns than this are looked at.
const MOST_COLUMNS: usize = 256;
/// Headings of columns that only number the rows.
const COUNTERS: [&str; 8] = ["", "#", "id", "index", "idx", "no", "nr", "row"];

/// What programs write in place of a missing value, in lower case.
const MISSING: [&str; 6] = ["na", "n/a", "#n/a", "nan", "null", "none"];

struct Row {
    line: usize,
    /// With empty ones at the end left out.
    fields: Vec<String>,
    has_separator: bool,
}

impl Row {
    fn field(&self, column: usize) -> &str {
        self.fields.get(column).map_or("", String::as_str)
    }

    fn fault(&self, cause: String) -> Error {
        Error::Line {
            line: self.line,
            cause,
        }
    }
}

pub(super) fn read(text: &str, dialect: &Dialect) -> Result<Table> {
    let lines = || {
        text.lines().zip(1..).filter(|(line, _)| {
            !line
                .trim_matches(|c: char| c.is_whitespace() || ",;|\"\u{1a}".contains(c))
                .is_empty()
        })
    };
    let is_comment = |line: &str| {
        line.trim_start().starts_with(['#', '%']) && !line.starts_with("#N/A")
            || line.trim_start().starts_with("//")
    };
    let separator = separator(
        &lines()
            .map(|(line, _)| line)
            .filter(|line| !is_comment(line))
            .take(SAMPLE_ROWS)
            .collect::<Vec<_>>(),
    );
    let mut splitter = csv::ReaderBuilder::new();
    splitter
        .has_headers(false)
        .delimiter(separator.unwrap_or(b','))
        .buffer_capacity(256);
    let rows = || {
        lines()
            .filter(|(line, _)| !is_comment(line))
            .map(|(text, line)| Row {
                line,
                fields: split(text, separator, &splitter),
                has_separator: text
                    .trim_matches(' ')
                    .contains(separator.map_or(' ', char::from)),
            })
    };
    let sample: Vec<Row> = rows().take(SAMPLE_ROWS).collect();
    let numeric = numeric_columns(&sample);
    let Some(first) = first_data_row(&sample, &numeric) else {
        let cause =
            "no row has two numbers; expected x and y set apart by commas, semicolons, tabs or spaces".to_owned();
        let row = sample
            .iter()
            .find(|row| row.fields.iter().any(|field| number::is_number(field)))
            .or(sample.last());
        return Err(
            row.map_or(Error::Malformed("the file has no points".into()), |row| {
                row.fault(cause)
            }),
        );
    };
    let is_named = |row: &&Row| {
        ["x", "y"].iter().all(|name| {
            row.fields
                .iter()
                .any(|field| field.eq_ignore_ascii_case(name))
        })
    };
    let header = sample[..first]
        .iter()
        .rev()
        .find(is_named)
        .or(sample[..first].last().filter(|row| row.fields.len() > 1));
    let (columns, note) = choose_columns(header, &numeric, dialect)?;
    let values = || {
        rows()
            .skip(first)
            .filter(|row| header.is_none_or(|header| header.fields != row.fields))
    };
    let mark = dialect
        .decimal_mark
        .map_or_else(|| decimal_mark(values(), columns, separator), Ok)?;
    let width = header
        .filter(|_| separator == Some(b',') && dialect.columns.is_none())
        .map(|header| header.fields.len());
    let points = values()
        .map(|row| point(&row, columns, mark, width))
        .collect::<Result<_>>()?;
    Ok(Table {
        points,
        labels: header.map(|header| columns.map(|column| header.field(column).to_owned())),
        note,
    })
}

/// Where the titles and headings end. A row with a missing or spoilt value is data, so that it is reported.
fn first_data_row(rows: &[Row], numeric: &[usize]) -> Option<usize> {
    let fields = |index: usize| numeric.iter().map(move |&column| rows[index].field(column));
    let is_heading =
        |index: usize| fields(index).all(|field| !field.is_empty() && !number::is_number(field));
    let is_data = |&index: &usize| match fields(index)
        .filter(|field| number::is_number(field))
        .count()
    {
        0 => fields(index).all(|field| MISSING.contains(&field.to_ascii_lowercase().as_str())),
        1 => {
            let lead = rows[index].field(numeric[0]);
            index > 0 && is_heading(index - 1)
                || rows[index].has_separator && (lead.is_empty() || number::is_number(lead))
        }
        _ => true,
    };
    (0..rows.len()).find(is_data).filter(|_| numeric.len() > 1)
}

/// What sets the fields apart in most lines, or `None` for spaces.
fn separator(lines: &[&str]) -> Option<u8> {
    let with_digits: Vec<&str> = lines
        .iter()
        .copied()
        .filter(|line| line.contains(|c: char| c.is_ascii_digit()))
        .collect();
    let is_common = |test: &dyn Fn(&str) -> bool| {
        2 * with_digits.iter().filter(|line| test(line)).count() > with_digits.len()
    };
    let separates = |separator: u8, line: &str| {
        line.trim()
            .split('"')
            .step_by(2)
            .any(|unquoted| unquoted.contains(char::from(separator)))
    };
    // In `1,5 2,5` the commas are decimal marks.
    let is_spaced = |line: &str| {
        line.split_whitespace().count() > 1
            && line
                .split_whitespace()
                .all(|field| number::is_number(field) && !field.ends_with(','))
            && !line
                .split(',')
                .all(|field| number::is_number(field.trim()) && field.contains('.'))
    };
    let found = [b';', b'\t', b'|', b',']
        .into_iter()
        .find(|&separator| is_common(&|line| separates(separator, line)));
    found.filter(|&separator| separator != b',' || !is_common(&is_spaced))
}

fn split(line: &str, separator: Option<u8>, splitter: &csv::ReaderBuilder) -> Vec<String> {
    let clean = |field: &str| field.trim().trim_matches('"').trim().to_owned();
    let mut fields: Vec<String> = match separator {
        None => line
            .split_whitespace()
            .take(MOST_COLUMNS)
            .map(clean)
            .collect(),
        Some(_) if line.contains('"') => splitter
            .from_reader(line.as_bytes())
            .records()
            .take(1)
            .flatten()
            .flat_map(|record| {
                record
                    .iter()
                    .take(MOST_COLUMNS)
                    .map(clean)
                    .collect::<Vec<_>>()
            })
            .collect(),
        Some(separator) => line
            .split(char::from(separator))
            .take(MOST_COLUMNS)
            .map(clean)
            .collect(),
    };
    while fields.pop_if(|field| field.is_empty()).is_some() {}
    fields
}

/// The columns in which most of the rows that have any number have one.
fn numeric_columns(rows: &[Row]) -> Vec<usize> {
    let with_numbers: Vec<&Row> = rows
        .iter()
        .filter(|row| row.fields.iter().any(|field| number::is_number(field)))
        .collect();
    let is_numeric = |&column: &usize| {
        2 * with_numbers
            .iter()
            .filter(|row| number::is_number(row.field(column)))
            .count()
            >= with_numbers.len().max(1)
    };
    (0..rows.iter().map(|row| row.fields.len()).max().unwrap_or(0))
        .filter(is_numeric)
        .collect()
}

fn choose_columns(
    header: Option<&Row>,
    numeric: &[usize],
    dialect: &Dialect,
) -> Result<([usize; 2], Option<String>)> {
    let headed = |name: &str| {
        header?
            .fields
            .iter()
            .position(|field| field.eq_ignore_ascii_case(name))
    };
    if let Some(names) = &dialect.columns {
        let find = |name: &String| {
            headed(name)
                .or_else(|| name.parse::<usize>().ok()?.checked_sub(1))
                .ok_or_else(|| Error::Argument(format!("there is no column {name:?}")))
        };
        return Ok(([find(&names[0])?, find(&names[1])?], None));
    }
    let axis = |letter: &str| {
        let is_axis = |field: &String| {
            field
                .to_ascii_lowercase()
                .strip_prefix(letter)
                .is_some_and(|rest| !rest.starts_with(char::is_alphanumeric))
        };
        headed(letter).or_else(|| header?.fields.iter().position(is_axis))
    };
    if let (Some(x), Some(y)) = (axis("x"), axis("y")) {
        return Ok(([x, y], None));
    }
    let is_counter = header.is_some_and(|header| {
        COUNTERS.contains(&header.field(numeric[0]).to_ascii_lowercase().as_str())
    });
    let rest = &numeric[usize::from(numeric.len() > 2 && is_counter)..];
    Ok((
        [rest[0], rest[1]],
        (numeric != [0, 1]).then(|| {
            format!(
                "x and y are taken from columns {} and {}",
                rest[0] + 1,
                rest[1] + 1
            )
        }),
    ))
}

/// The mark that the values show. If none does, semicolons imply commas, and anything else a point.
fn decimal_mark(
    rows: impl Iterator<Item = Row>,
    columns: [usize; 2],
    separator: Option<u8>,
) -> Result<DecimalMark> {
    let (mut with_comma, mut has_point) = (None, false);
    for row in rows {
        for field in columns.map(|column| row.field(column)) {
            if let Some(mark) = number::evidence(field) {
                return Ok(mark);
            }
            has_point |= field.contains('.');
            if with_comma.is_none() && field.contains(',') && number::is_number(field) {
                with_comma = Some(row.fault(format!(
                    "in {field:?} the comma may mark decimals or thousands; say which is the decimal mark"
                )));
            }
        }
    }
    match with_comma {
        Some(_) if separator == Some(b';') && !has_point => Ok(DecimalMark::Comma),
        Some(ambiguous) => Err(ambiguous),
        None => Ok(DecimalMark::Point),
    }
}

fn point(row: &Row, columns: [usize; 2], mark: DecimalMark, width: Option<usize>) -> Result<Point> {
    if let Some(width) = width.filter(|&width| {
        row.fields.len() > width
            && row.fields[width..]
                .iter()
                .any(|field| number::is_number(field))
    }) {
        let cause = format!(
            "the row has {} fields and the header {width}; if commas mark decimals, set the fields apart with semicolons",
            row.fields.len()
        );
        return Err(row.fault(cause));
    }
    let value = |column: usize| {
        let field = row.field(column);
        number::parse(field, mark).ok_or_else(|| {
            let shown: String = field.chars().take(40).collect();
            row.fault(match field {
                "" => format!("column {} is empty", column + 1),
                _ if number::is_number(field) => {
                    format!(
                        "{shown:?} in column {} has another decimal mark than the rest",
                        column + 1
                    )
                }
                _ => format!("{shown:?} in column {} is not a number", column + 1),
            })
        })
    };
    Ok(Point::new(value(columns[0])?, value(columns[1])?))
}
