//! Which columns of a table hold x and y.

use crate::base::error::{Error, Result};
use crate::formats::points::rows::Row;
use crate::formats::points::settings::{Dialect, Split};
use crate::formats::points::{date, header, number, strokes};

/// Headings of columns that only number the rows.
const COUNTERS: [&str; 8] = ["", "#", "id", "index", "idx", "no", "nr", "row"];

/// The columns that could hold a coordinate, in order.
pub(super) struct Candidates {
    /// Those of numbers, and those of dates too if that leaves fewer than two.
    pub(super) values: Vec<usize>,
    pub(super) dates: Vec<usize>,
    /// The first column of dates or times that cannot be read, and why not.
    unread: Option<(usize, String)>,
}

impl Candidates {
    pub(super) fn of(rows: &[Row]) -> Self {
        let dates = columns_of(rows, |field| date::days(field).is_some());
        let mut values = columns_of(rows, number::is_number);
        if values.len() < 2 {
            values.extend(&dates);
            values.sort_unstable();
        }
        let unread = columns_of(rows, |field| date::why_unread(field).is_some())
            .first()
            .and_then(|&column| {
                let cause = rows
                    .iter()
                    .rev()
                    .find_map(|row| date::why_unread(row.field(column)))?;
                Some((column, cause))
            });
        Self {
            values,
            dates,
            unread,
        }
    }
}

/// The columns in which most of the rows that have any number have a field of some kind.
fn columns_of(rows: &[Row], is_of_kind: impl Fn(&str) -> bool) -> Vec<usize> {
    let with_numbers: Vec<&Row> = rows.iter().filter(|row| row.has_number()).collect();
    let is_mostly_so = |&column: &usize| {
        let count = with_numbers
            .iter()
            .filter(|row| is_of_kind(row.field(column)))
            .count();
        2 * count >= with_numbers.len().max(1)
    };
    let width = rows.iter().map(|row| row.fields.len()).max().unwrap_or(0);
    (0..width).filter(is_mostly_so).collect()
}

/// The columns that are read.
pub(super) struct ChosenColumns {
    pub(super) axes: [usize; 2],
    /// The one that tells strokes apart, if the user named it.
    pub(super) stroke: Option<usize>,
    /// Which columns were taken, if there was a choice.
    pub(super) note: Option<String>,
    /// Why others may have been meant.
    pub(super) doubt: Option<String>,
}

pub(super) fn choose(
    header: Option<&Row>,
    candidates: &Candidates,
    dialect: &Dialect,
) -> Result<ChosenColumns> {
    let stroke = match &dialect.split {
        Some(Split::Column(name)) => Some(named_column(header, name)?),
        _ => None,
    };
    let certain = |axes| ChosenColumns {
        axes,
        stroke,
        note: None,
        doubt: None,
    };
    if let Some([x, y]) = &dialect.columns {
        return Ok(certain([
            named_column(header, x)?,
            named_column(header, y)?,
        ]));
    }
    if let Some(header) = header
        && let (Some(x), Some(y)) = (headed(header, "x"), headed(header, "y"))
    {
        return Ok(certain([x, y]));
    }

    let mut axes = guess(header, &candidates.values, stroke)?;
    // Time runs along x, wherever its column is.
    axes.sort_by_key(|column| !candidates.dates.contains(column));
    let [x, y] = axes.map(|column| column + 1);
    let note = format!("x and y are taken from columns {x} and {y}");
    Ok(ChosenColumns {
        note: (candidates.values != [0, 1] || axes != [0, 1]).then_some(note),
        doubt: doubt(header, candidates, axes),
        ..certain(axes)
    })
}

/// The first two columns of values that do not just number the rows or the strokes.
fn guess(header: Option<&Row>, values: &[usize], stroke: Option<usize>) -> Result<[usize; 2]> {
    let mut columns = values.to_vec();
    columns.retain(|&column| Some(column) != stroke);
    while let Some(header) = header
        && columns.len() > 2
    {
        let heading = header.field(columns[0]).to_ascii_lowercase();
        if !COUNTERS.contains(&heading.as_str()) && !strokes::is_heading(&heading) {
            break;
        }
        columns.remove(0);
    }
    match columns[..] {
        [x, y, ..] => Ok([x, y]),
        _ => Err(Error::Argument(
            "x and y need two columns besides the one that tells the strokes apart".into(),
        )),
    }
}

fn doubt(header: Option<&Row>, candidates: &Candidates, axes: [usize; 2]) -> Option<String> {
    if let Some(header) = header
        && let Some((pair, named)) = header::named_pair(header)
        && named
            .iter()
            .all(|column| candidates.values.contains(column))
    {
        if axes == named {
            return None;
        }
        let [x, y] = axes.map(|column| header.field(column));
        let [across, up] = named.map(|column| argument(Some(header), column));
        return Some(format!(
            "x is {x:?} and y is {y:?}, but {}; for that, give --columns {across},{up}",
            pair.reason
        ));
    }
    if let Some((column, cause)) = &candidates.unread
        && *column < axes[0]
        && candidates.dates.is_empty()
    {
        let [x, y] = axes.map(|column| argument(header, column));
        return Some(format!(
            "column {} is not used: {cause}; if it is not needed, give --columns {x},{y}",
            column + 1
        ));
    }
    let &dates = candidates.dates.first().filter(|&&dates| dates < axes[0])?;
    let [x, y] = [dates, axes[0]].map(|column| argument(header, column));
    Some(format!(
        "the dates in column {} are not used; to take them as x, give --columns {x},{y}",
        dates + 1
    ))
}

/// How a flag names a column: by its heading if a shell takes that as it is, or else by its number.
pub(super) fn argument(header: Option<&Row>, column: usize) -> String {
    if let Some(header) = header {
        let heading = header.field(column);
        let is_plain = heading.starts_with(char::is_alphabetic)
            && heading.chars().all(|c| c.is_alphanumeric() || c == '_');
        if is_plain && header.column_headed(heading) == Some(column) {
            return heading.to_owned();
        }
    }
    (column + 1).to_string()
}

/// The column with a heading, or with a number from 1.
fn named_column(header: Option<&Row>, name: &str) -> Result<usize> {
    let by_heading = header.and_then(|header| header.column_headed(name));
    let by_number = || name.parse::<usize>().ok()?.checked_sub(1);
    by_heading
        .or_else(by_number)
        .ok_or_else(|| Error::Argument(format!("there is no column {name:?}")))
}

/// The column headed by a word, alone or as in `x (mm)`.
fn headed(header: &Row, word: &str) -> Option<usize> {
    let starts_with_word = |field: &String| {
        let mut parts = field.split(|character: char| !character.is_alphanumeric());
        parts
            .next()
            .is_some_and(|first| first.eq_ignore_ascii_case(word))
    };
    header
        .column_headed(word)
        .or_else(|| header.fields.iter().position(starts_with_word))
}
