//! Points in JSON: a list of pairs or of objects, a list of such lists, or a list for each axis.

use std::collections::BTreeMap;

use kurbo::Point;
use serde_json::Value;
use serde_json::value::RawValue;

use crate::base::error::{Error, Result};
use crate::formats::points::content::{MOST_COORDINATES, Table};
use crate::formats::points::excerpt::excerpt;
use crate::formats::points::settings::{DecimalMark, Dialect, Split};
use crate::formats::points::strokes::{self, Grouping};
use crate::formats::points::{date, number};

/// A point has no more coordinates and attributes than this.
const LONGEST_POINT: usize = 4;
const TRANSPOSED: &str = "each list is read as one coordinate of all the points";

/// Whether the text opens as JSON does, and not with a title in brackets or a point in braces.
pub(super) fn is_json(text: &str) -> bool {
    let mut characters = text.chars().filter(|character| !character.is_whitespace());
    match (characters.next(), characters.next()) {
        (Some('{'), next) => !matches!(next, Some('0'..='9' | '-' | '.')),
        (Some('['), next) => !next.is_some_and(char::is_alphabetic),
        _ => false,
    }
}

/// The rows of a text that is no JSON, but has one point to a line in square brackets, as Python prints them.
pub(super) fn without_brackets(text: &str) -> Option<String> {
    let text = text.trim_end();
    let list = if text.starts_with("[[") {
        text.strip_prefix('[')?.strip_suffix(']')?
    } else {
        text
    };
    let mut rows = Vec::new();
    for line in list.lines() {
        let point = line.trim().trim_end_matches(',');
        let inside = point.strip_prefix('[')?.strip_suffix(']')?;
        if inside.contains(['[', ']']) {
            return None;
        }
        rows.push(inside);
    }
    (rows.len() > 1 && values(text).is_err()).then(|| rows.join("\n"))
}

fn values(text: &str) -> serde_json::Result<Vec<&RawValue>> {
    serde_json::Deserializer::from_str(text)
        .into_iter()
        .collect()
}

pub(super) fn read(text: &str, dialect: &Dialect) -> Result<Table> {
    let broken = |error: serde_json::Error| Error::Line {
        line: error.line(),
        cause: format!("not valid JSON: {error}"),
    };
    let values = values(text).map_err(broken)?;
    let mut reader = Reader {
        text,
        names: match &dialect.columns {
            Some([x, y]) => [x, y],
            None => ["x", "y"],
        },
        split: dialect.split.as_ref(),
        has_dates: false,
    };
    let mut table = match values[..] {
        [only] => reader.document(only)?,
        _ => reader.list(&values)?,
    };
    table.labels = dialect.columns.clone();
    if reader.has_dates {
        table.notes.push(date::NOTE.to_owned());
    }
    Ok(table)
}

struct Reader<'a> {
    text: &'a str,
    /// Those of the fields that hold x and y.
    names: [&'a str; 2],
    split: Option<&'a Split>,
    has_dates: bool,
}

impl Reader<'_> {
    /// A list, or an object that has one or has a list for each axis.
    fn document(&mut self, value: &RawValue) -> Result<Table> {
        if let Some(items) = items_of(value) {
            return self.list(&items);
        }
        let mut lists: BTreeMap<String, &RawValue> =
            serde_json::from_str(value.get()).unwrap_or_default();
        lists.retain(|_, field| field.get().starts_with('['));
        let named = |name: &str| {
            let (_, list) = lists.iter().find(|(key, _)| is_namesake(key, name))?;
            items_of(list)
        };
        let chosen = match lists.values().next() {
            Some(only) if lists.len() == 1 => items_of(only),
            _ => named("points"),
        };
        match (chosen, self.names.map(named)) {
            (Some(items), _) => self.list(&items),
            (None, [Some(xs), Some(ys)]) => self.columns(&xs, &ys),
            _ => Err(Error::Malformed(
                "expected a list of points, or an object with one such list; \
                if there is a list for each axis, --columns names the two"
                    .into(),
            )),
        }
    }

    fn list(&mut self, items: &[&RawValue]) -> Result<Table> {
        let first = items.first().and_then(|first| items_of(first));
        let first = first.unwrap_or_default();
        if first
            .first()
            .is_some_and(|item| item.get().starts_with(['[', '{']))
        {
            return self.strokes(items);
        }
        // Nobody fits two points, and a point has no more coordinates than a few.
        let is_transposed = match items.len() {
            2 => first.len() > 2,
            count => count > 2 && first.len() > 2 * count,
        };
        if !is_transposed {
            return self.rows(items);
        }
        Ok(Table {
            points: self.transposed(items)?,
            notes: vec![TRANSPOSED.to_owned()],
            ..Table::default()
        })
    }

    /// The points of some lists that each hold one coordinate.
    fn transposed(&mut self, lists: &[&RawValue]) -> Result<Vec<Point>> {
        let [xs, ys] = [0, 1].map(|axis| {
            let index = index_of(self.names[axis], axis)?;
            items_of(lists.get(index)?)
        });
        let (Some(xs), Some(ys)) = (xs, ys) else {
            return Err(Error::Argument(format!(
                "x and y have to be two of the file's {} lists",
                lists.len()
            )));
        };
        Ok(self.columns(&xs, &ys)?.points)
    }

    fn strokes<'v>(&mut self, lists: &[&'v RawValue]) -> Result<Table> {
        let items = |list: &&'v RawValue| {
            items_of(list).ok_or_else(|| self.fault(list, "is not a list of points"))
        };
        let lists: Vec<Vec<&RawValue>> = lists.iter().map(items).collect::<Result<_>>()?;
        let is_long =
            |item: &&RawValue| items_of(item).is_some_and(|values| values.len() > LONGEST_POINT);
        let is_transposed = lists.iter().all(|items| items.len() <= MOST_COORDINATES)
            && lists.iter().flatten().any(is_long);

        let mut strokes = Vec::new();
        for items in &lists {
            strokes.push(if is_transposed {
                self.transposed(items)?
            } else {
                self.points(items)?
            });
        }
        let mut table = Table::default().with_strokes(strokes);
        if is_transposed {
            table.notes.push(TRANSPOSED.to_owned());
        }
        Ok(table)
    }

    fn columns(&mut self, xs: &[&RawValue], ys: &[&RawValue]) -> Result<Table> {
        if xs.len() != ys.len() {
            return Err(Error::Malformed(format!(
                "there are {} values of x and {} of y",
                xs.len(),
                ys.len()
            )));
        }
        if self.split.is_some() {
            return Err(Error::Argument(
                "lists of x and y cannot be split into strokes".into(),
            ));
        }
        let mut number = |item: &RawValue| {
            self.number(&self.parsed(item)?)
                .ok_or_else(|| self.fault(item, "is not a number"))
        };
        let mut table = Table::default();
        for (x, y) in xs.iter().zip(ys) {
            table.points.push(Point::new(number(x)?, number(y)?));
        }
        Ok(table)
    }

    fn rows(&mut self, items: &[&RawValue]) -> Result<Table> {
        let points = self.points(items)?;
        let mut table = Table::default();
        match self.split {
            Some(Split::Column(name)) => {
                let keys = self.keys(items, name)?.into_iter();
                return Ok(table.with_strokes(strokes::grouped(&points, keys)));
            }
            Some(Split::BlankLines) => {
                return Err(Error::Argument(
                    "blank lines mean nothing in JSON; name the field that tells the strokes apart"
                        .into(),
                ));
            }
            None => {}
        }
        if let Some((count, name)) = self.likely_split(items, &points) {
            table.doubt_strokes(count, &name);
        }
        Ok(Table { points, ..table })
    }

    /// How many strokes the points seem to be, and the name of the field that says so.
    fn likely_split(&self, items: &[&RawValue], points: &[Point]) -> Option<(usize, String)> {
        let first = self.parsed(items.first()?).ok()?;
        let name = first
            .as_object()?
            .keys()
            .find(|key| strokes::is_heading(key))?;
        let mut grouping = Grouping::new(points);
        for key in self.keys(items, name).ok()? {
            grouping.add(&key);
        }
        Some((grouping.strokes(true)?, name.clone()))
    }

    /// One field of each item, as text.
    fn keys(&self, items: &[&RawValue], name: &str) -> Result<Vec<String>> {
        let key = |item: &&RawValue| match field(&self.parsed(item)?, name, usize::MAX) {
            Some(value) => Ok(value.to_string()),
            None => Err(self.fault(item, &format!("has no field {name:?}"))),
        };
        items.iter().map(key).collect()
    }

    fn points(&mut self, items: &[&RawValue]) -> Result<Vec<Point>> {
        items.iter().map(|item| self.point(item)).collect()
    }

    fn point(&mut self, item: &RawValue) -> Result<Point> {
        let value = self.parsed(item)?;
        let mut coordinate = |axis: usize| {
            let name = self.names[axis];
            let field = field(&value, name, axis);
            let advice = if field.is_none() && value.is_object() {
                "; --columns names the fields that hold x and y"
            } else {
                ""
            };
            field
                .and_then(|field| self.number(field))
                .ok_or_else(|| self.fault(item, &format!("has no number for {name}{advice}")))
        };
        Ok(Point::new(coordinate(0)?, coordinate(1)?))
    }

    /// A number, or a string that is a date or is a number beyond doubt.
    fn number(&mut self, field: &Value) -> Option<f64> {
        let Some(text) = field.as_str().map(str::trim) else {
            return field.as_f64();
        };
        if let Some(days) = date::days(text) {
            self.has_dates = true;
            return Some(days);
        }
        if text.contains(',') {
            return None;
        }
        number::parse(text, DecimalMark::Point)
    }

    fn parsed(&self, item: &RawValue) -> Result<Value> {
        serde_json::from_str(item.get())
            .map_err(|error| self.fault(item, &format!("cannot be read: {error}")))
    }

    /// An error that quotes a part of the text, and names its line.
    fn fault(&self, item: &RawValue, cause: &str) -> Error {
        let offset = item.get().as_ptr() as usize - self.text.as_ptr() as usize;
        Error::Line {
            line: self.text[..offset].matches('\n').count() + 1,
            cause: format!("{:?} {cause}", excerpt(item.get())),
        }
    }
}

fn items_of(list: &RawValue) -> Option<Vec<&RawValue>> {
    serde_json::from_str(list.get()).ok()
}

fn is_namesake(key: &str, name: &str) -> bool {
    key.trim().eq_ignore_ascii_case(name)
}

/// The index that a name stands for if it is a number from 1, or else `default`.
fn index_of(name: &str, default: usize) -> Option<usize> {
    match name.parse::<usize>() {
        Ok(column) => column.checked_sub(1),
        Err(_) => Some(default),
    }
}

/// An object's field by its name, or a list's item by the number that the name is, or else by `default`.
fn field<'a>(value: &'a Value, name: &str, default: usize) -> Option<&'a Value> {
    let Value::Object(fields) = value else {
        return value.get(index_of(name, default)?);
    };
    fields
        .get(name)
        .or_else(|| fields.get(fields.keys().find(|key| is_namesake(key, name))?))
}
