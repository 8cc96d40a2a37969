//! Where the titles and headings of a table end, and which row names its columns.

use crate::formats::points::date;
use crate::formats::points::number::is_number;
use crate::formats::points::rows::{Row, Rows, is_spreadsheet_error};

/// What programs write in place of a missing value, in lower case.
const MISSING: [&str; 5] = ["na", "n/a", "nan", "null", "none"];

/// Two columns whose headings say that they are x and y, in that order.
pub(super) struct NamedAxes {
    /// The words for each.
    words: [&'static [&'static str]; 2],
    /// Why they are likely to be meant.
    pub(super) reason: &'static str,
}

const PAIRS: [NamedAxes; 3] = [
    NamedAxes {
        words: [&["lon", "lng", "long", "longitude"], &["lat", "latitude"]],
        reason: "a map has longitude as x and latitude as y",
    },
    NamedAxes {
        words: [&["east", "easting"], &["north", "northing"]],
        reason: "a map has eastings as x and northings as y",
    },
    NamedAxes {
        words: [&["x"], &["y"]],
        reason: "the headings name x and y otherwise",
    },
];

/// The first pair that a header has, and its columns.
pub(super) fn named_pair(header: &Row) -> Option<(&'static NamedAxes, [usize; 2])> {
    let column = |wanted: &[&str]| {
        let has_word = |field: &String| words(field).iter().any(|word| wanted.contains(&&**word));
        let exact = wanted.iter().find_map(|word| header.column_headed(word));
        exact.or_else(|| header.fields.iter().position(has_word))
    };
    PAIRS.iter().find_map(|pair| match pair.words.map(column) {
        [Some(x), Some(y)] if x != y => Some((pair, [x, y])),
        _ => None,
    })
}

/// The words of a heading such as `Position X (mm)` or `gpsLatitude`, in lower case.
fn words(heading: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut follows_lower_case = false;
    for character in heading.chars() {
        if character.is_uppercase() && follows_lower_case {
            spaced.push(' ');
        }
        spaced.extend(character.to_lowercase());
        follows_lower_case = character.is_lowercase();
    }
    let words = spaced.split(|character: char| !character.is_alphanumeric());
    words.map(str::to_owned).collect()
}

fn is_value(field: &str) -> bool {
    is_number(field) || date::days(field).is_some()
}

fn is_missing(field: &str) -> bool {
    MISSING.contains(&field.to_ascii_lowercase().as_str()) || is_spreadsheet_error(field)
}

/// Where the titles and headings end, given the columns that hold values.
///
/// A row with a missing or spoilt value is data, so that it is reported. Above a row of headings it
/// is not: instruments list their settings there.
pub(super) fn first_data_row(rows: &[Row], columns: &[usize]) -> Option<usize> {
    if columns.len() < 2 {
        return None;
    }
    let count = |row: &Row, test: fn(&str) -> bool| {
        let fields = columns.iter().map(|&column| row.field(column));
        fields.filter(|field| test(field)).count()
    };
    let is_word = |field: &str| !field.is_empty() && !is_value(field) && !is_missing(field);
    let is_heading = |row: &Row| count(row, is_word) == columns.len() || is_numbering(row);
    let is_sound = |row: &Row| count(row, is_value) > 1 && !is_numbering(row);
    let preamble = &rows[..rows.iter().position(is_sound).unwrap_or(rows.len())];
    let heading = preamble.iter().rposition(is_heading);

    let start = heading.map_or(0, |index| index + 1);
    (start..rows.len()).find(|&index| {
        let row = &rows[index];
        let follows_heading = heading.is_some() && index == start;
        match count(row, is_value) {
            0 => count(row, is_missing) == columns.len(),
            1 => follows_heading || row.has_separator && !is_word(row.field(columns[0])),
            _ => true,
        }
    })
}

/// Whether a row is `,0,1`, as pandas heads columns that have no names.
fn is_numbering(row: &Row) -> bool {
    let mut numbers = row.fields.iter().skip(1).enumerate();
    row.fields.len() > 2
        && row.field(0).is_empty()
        && numbers.all(|(number, field)| field.parse() == Ok(number))
}

/// The header of some rows, whose data starts at the index `first`.
pub(super) fn find(rows: &Rows<'_>, sample: &[Row], first: usize) -> Option<Row> {
    let (before, data) = sample.split_at(first);
    let names_axes =
        |row: &&Row| row.column_headed("x").is_some() && row.column_headed("y").is_some();
    let last = before.last().filter(|row| row.fields.len() > 1);
    let Some(header) = before.iter().rev().find(names_axes).or(last) else {
        // numpy and gnuplot put the header in a comment, but so they do any remark.
        let comment = rows.comment_before(data[0].line)?;
        let fits = comment.fields.len() == data[0].fields.len();
        return (fits && named_pair(&comment).is_some()).then_some(comment);
    };
    let mut header = header.clone();
    // R gives no heading to the column that numbers the rows.
    let is_numbered = |(row, number): (&Row, usize)| {
        row.fields.len() == header.fields.len() + 1 && row.field(0).parse() == Ok(number)
    };
    if rows.separator != Some(b',') && data.iter().zip(1..).all(is_numbered) {
        header.fields.insert(0, String::new());
    }
    Some(header)
}
