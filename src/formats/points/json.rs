//! Points in JSON: a list of pairs or of objects, bare or as a field of an object.

use std::collections::BTreeMap;

use kurbo::Point;
use serde_json::Value;
use serde_json::value::RawValue;

use crate::base::error::{Error, Result};
use crate::formats::points::settings::{DecimalMark, Dialect};
use crate::formats::points::{Table, excerpt, number};

/// Whether the text opens as JSON does, and not with a title in brackets.
pub(super) fn is_json(text: &str) -> bool {
    let text = text.trim_start();
    text.starts_with('{')
        || text
            .strip_prefix('[')
            .is_some_and(|rest| !rest.trim_start().starts_with(char::is_alphabetic))
}

pub(super) fn read(text: &str, dialect: &Dialect) -> Result<Table> {
    let broken = |error: serde_json::Error| Error::Line {
        line: error.line(),
        cause: format!("not valid JSON: {error}"),
    };
    let values: Vec<&RawValue> = serde_json::Deserializer::from_str(text)
        .into_iter()
        .collect::<Result<_, _>>()
        .map_err(broken)?;
    let items = match values[..] {
        [only] => list(only).ok_or_else(|| {
            Error::Malformed("expected a list of points, or an object with one such list".into())
        })?,
        _ => values,
    };
    let point = |item: &&RawValue| {
        point(item, dialect).map_err(|cause| {
            let offset = item.get().as_ptr() as usize - text.as_ptr() as usize;
            Error::Line {
                line: text[..offset].matches('\n').count() + 1,
                cause,
            }
        })
    };
    Ok(Table {
        points: items.iter().map(point).collect::<Result<_>>()?,
        labels: dialect.columns.clone(),
        note: None,
    })
}

/// The items of a list: the value itself, its field `points`, or its only field that is one.
fn list(value: &RawValue) -> Option<Vec<&RawValue>> {
    if let Ok(items) = serde_json::from_str(value.get()) {
        return Some(items);
    }
    let mut lists: BTreeMap<String, &RawValue> = serde_json::from_str(value.get()).ok()?;
    lists.retain(|_, field| field.get().starts_with('['));
    let chosen = if lists.len() == 1 {
        lists.values().next()
    } else {
        lists.get("points")
    };
    serde_json::from_str(chosen?.get()).ok()
}

fn point(item: &RawValue, dialect: &Dialect) -> Result<Point, String> {
    let value: Value = serde_json::from_str(item.get())
        .map_err(|error| format!("{:?} cannot be read: {error}", excerpt(item.get())))?;
    let coordinate = |axis: usize| {
        let name = match &dialect.columns {
            Some(columns) => &columns[axis],
            None => ["x", "y"][axis],
        };
        field(&value, name, axis)
            .and_then(as_number)
            .ok_or_else(|| format!("{:?} has no number for {name}", excerpt(item.get())))
    };
    Ok(Point::new(coordinate(0)?, coordinate(1)?))
}

/// An object's field by its name, or a list's item by the number that the name is, or else by `axis`.
fn field<'a>(value: &'a Value, name: &str, axis: usize) -> Option<&'a Value> {
    let Value::Object(fields) = value else {
        return match name.parse::<usize>() {
            Ok(column) => value.get(column.checked_sub(1)?),
            Err(_) => value.get(axis),
        };
    };
    let is_namesake = |key: &&String| key.trim().eq_ignore_ascii_case(name);
    fields
        .get(name)
        .or_else(|| fields.get(fields.keys().find(is_namesake)?))
}

/// A number, or a string that is one beyond doubt.
fn as_number(field: &Value) -> Option<f64> {
    match field.as_str() {
        Some(text) if text.contains(',') => None,
        Some(text) => number::parse(text.trim(), DecimalMark::Point),
        None => field.as_f64(),
    }
}
