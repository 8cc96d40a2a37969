//! Lines of text as rows of fields.

use crate::base::error::Error;
use crate::formats::points::number::is_number;

/// The layout is judged from this many rows.
pub(super) const SAMPLE_ROWS: usize = 200;
/// No more columns than this are looked at.
pub(super) const MOST_COLUMNS: usize = 256;
/// The separators to try. The comma is last, as it may also be a decimal mark.
const SEPARATORS: [u8; 4] = [b';', b'\t', b'|', b','];
/// Each quoted line gets a reader of its own, so that needs no large buffer.
const QUOTED_BUFFER_BYTES: usize = 256;

#[derive(Clone)]
pub(super) struct Row {
    pub(super) line: usize,
    /// With empty ones at the end left out.
    pub(super) fields: Vec<String>,
    pub(super) has_separator: bool,
    pub(super) follows_blank: bool,
}

impl Row {
    pub(super) fn field(&self, column: usize) -> &str {
        self.fields.get(column).map_or("", String::as_str)
    }

    pub(super) fn has_number(&self) -> bool {
        self.fields.iter().any(|field| is_number(field))
    }

    /// The column with this heading, in either case.
    pub(super) fn column_headed(&self, name: &str) -> Option<usize> {
        self.fields
            .iter()
            .position(|field| field.eq_ignore_ascii_case(name))
    }

    pub(super) fn fault(&self, cause: String) -> Error {
        Error::Line {
            line: self.line,
            cause,
        }
    }
}

/// A text, and how its lines are split.
pub(super) struct Rows<'a> {
    text: &'a str,
    /// `None` for spaces.
    pub(super) separator: Option<u8>,
    quoted: csv::ReaderBuilder,
}

impl<'a> Rows<'a> {
    pub(super) fn new(text: &'a str) -> Self {
        let sample: Vec<&str> = text
            .lines()
            .filter(|line| has_content(line))
            .map(without_remark)
            .take(SAMPLE_ROWS)
            .collect();
        let separator = separator(&sample);
        let mut quoted = csv::ReaderBuilder::new();
        quoted
            .has_headers(false)
            .delimiter(separator.unwrap_or(b','))
            .buffer_capacity(QUOTED_BUFFER_BYTES);
        Self {
            text,
            separator,
            quoted,
        }
    }

    /// The rows that are neither blank nor comments.
    pub(super) fn iter(&self) -> impl Iterator<Item = Row> {
        let mut has_seen_blank = false;
        self.text.lines().zip(1..).filter_map(move |(text, line)| {
            has_seen_blank |= is_blank(text);
            let text = without_remark(text);
            has_content(text).then(|| Row {
                line,
                fields: self.split(text),
                has_separator: text
                    .trim_matches(' ')
                    .contains(self.separator.map_or(' ', char::from)),
                follows_blank: std::mem::take(&mut has_seen_blank),
            })
        })
    }

    /// The words of the comment that ends just before a line, as a row.
    pub(super) fn comment_before(&self, line: usize) -> Option<Row> {
        let text = self.text.lines().nth(line.checked_sub(2)?)?;
        is_comment(text).then(|| Row {
            line: line - 1,
            fields: self.split(text.trim_start_matches([' ', '#', '%', '/'])),
            has_separator: true,
            follows_blank: false,
        })
    }

    fn split(&self, line: &str) -> Vec<String> {
        let line = unbracketed(line).unwrap_or(line);
        let mut fields = match self.separator {
            None => cleaned(line.split_whitespace()),
            Some(_) if line.contains('"') => {
                match self.quoted.from_reader(line.as_bytes()).records().next() {
                    Some(Ok(record)) => cleaned(record.iter()),
                    _ => Vec::new(),
                }
            }
            Some(separator) => cleaned(line.split(char::from(separator))),
        };
        while fields.last().is_some_and(String::is_empty) {
            fields.pop();
        }
        fields
    }
}

/// A line without the comment that may follow its last number.
///
/// The mark needs a space on both sides, as `#N/A` is a value and `5 %` has a unit.
fn without_remark(line: &str) -> &str {
    for mark in [" # ", "\t# ", " // ", "\t// "] {
        if let Some((data, rest)) = line.split_once(mark)
            && !data.contains('"')
            && !is_within_label(data, rest)
            && data
                .trim_end()
                .ends_with(|last: char| last.is_ascii_digit() || ")},;".contains(last))
        {
            return data;
        }
    }
    line
}

/// Whether a mark between these two parts of a line is in a field of words, as in `Lot 5 # 2,10,20`.
fn is_within_label(before: &str, after: &str) -> bool {
    let separators = SEPARATORS.map(char::from);
    let field = before.rsplit(separators).next().unwrap_or(before);
    let is_word = |part: &str| part.starts_with(char::is_alphabetic);
    field.split_whitespace().any(is_word) && after.contains(separators)
}

/// The inside of a line such as `(1, 2)` or `{1, 2, 0}`, as CAD programs and scripts print a point.
fn unbracketed(line: &str) -> Option<&str> {
    let point = line.trim().trim_end_matches(',');
    let inside = point.strip_prefix(['(', '{'])?.strip_suffix([')', '}'])?;
    (!inside.contains(['(', '{'])).then_some(inside)
}

fn cleaned<'a>(fields: impl Iterator<Item = &'a str>) -> Vec<String> {
    let clean = |field: &str| field.trim().trim_matches('"').trim().to_owned();
    fields.take(MOST_COLUMNS).map(clean).collect()
}

fn has_content(line: &str) -> bool {
    !is_blank(line) && !is_comment(line)
}

fn is_blank(line: &str) -> bool {
    // DOS ended its files with the last of these.
    line.chars()
        .all(|character| character.is_whitespace() || ",;|\"\u{1a}".contains(character))
}

fn is_comment(line: &str) -> bool {
    let line = line.trim_start();
    if !line.starts_with('#') {
        return line.starts_with('%') || line.starts_with("//");
    }
    let Some((first, rest)) = line.split_once([',', ';', '|', '\t', ' ']) else {
        return !line.starts_with("#N/A");
    };
    // A cell that is too narrow shows only hashes, but a heading in a comment has a space after them.
    let is_overflow = first.len() > 2
        && first.bytes().all(|byte| byte == b'#')
        && !line[first.len()..].starts_with(' ');
    let has_values =
        rest.contains(|character: char| character.is_ascii_digit() || character == '#');
    !(has_values && (is_overflow || is_spreadsheet_error(first)))
}

/// Whether a field is what a spreadsheet shows for a formula that failed, in any language.
pub(super) fn is_spreadsheet_error(field: &str) -> bool {
    /// These do not end in a mark, as `#DIV/0!` and `#NAME?` do.
    const NOT_AVAILABLE: [&str; 4] = ["N/A", "N/B", "N/D", "NV"];
    let Some(name) = field.strip_prefix('#') else {
        return false;
    };
    let is_in_capitals = name.contains(char::is_uppercase) && !name.contains(char::is_lowercase);
    is_in_capitals && name.ends_with(['!', '?']) || NOT_AVAILABLE.contains(&name)
}

/// What sets the fields apart in most lines, or `None` for spaces.
fn separator(lines: &[&str]) -> Option<u8> {
    let has_digit = |line: &&str| line.contains(|character: char| character.is_ascii_digit());
    let with_digits: Vec<&str> = lines.iter().copied().filter(has_digit).collect();
    let is_common = |test: &dyn Fn(&str) -> bool| {
        2 * with_digits.iter().filter(|line| test(line)).count() > with_digits.len()
    };
    let found = SEPARATORS
        .into_iter()
        .find(|&separator| is_common(&|line| separates(separator, line)))?;
    if found == b',' && is_common(&has_decimal_commas_between_spaces) {
        return None;
    }
    Some(found)
}

fn separates(separator: u8, line: &str) -> bool {
    let mut unquoted = line.trim().split('"').step_by(2);
    unquoted.any(|part| part.contains(char::from(separator)))
}

/// As in `1,5 2,5`.
fn has_decimal_commas_between_spaces(line: &str) -> bool {
    let reads_by_spaces = line.split_whitespace().count() > 1
        && line
            .split_whitespace()
            .all(|field| is_number(field) && !field.ends_with(','));
    let reads_by_commas = line
        .split(',')
        .all(|field| is_number(field.trim()) && field.contains('.'));
    reads_by_spaces && !reads_by_commas
}
