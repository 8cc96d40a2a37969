//! Points in JSON: a list of pairs or of objects, bare or as a field of an object.

use std::collections::BTreeMap;

use kurbo::Point;
use serde_json::Value;
use serde_json::value::RawValue;

use crate::base::error::{Error, Result};
use crate::formats::points::settings::{DecimalMark, Dialect};
use crate::formats::points::{Table, number};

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

fn list(value: &RawValue) -> Option<Vec<&RawValue>> {
    serde_json::from_str(value.get()).ok().or_else(|| {
        let mut fields: BTreeMap<String, &RawValue> = serde_json::from_str(value.get()).ok()?;
        fields.retain(|_, field| field.get().starts_with('['));
        let only = fields.values().next().filter(|_| fields.len() == 1);
        serde_json::from_str(fields.get("points").or(only)?.get()).ok()
    })
}

fn point(item: &RawValue, dialect: &Dialect) -> Result<Point, String> {
    let shown = || item.get().chars().take(40).collect::<String>();
    let value: Value = serde_json::from_str(item.get())
        .map_err(|error| format!("{:?} cannot be read: {error}", shown()))?;
    let coordinate = |axis: usize| {
        let name = dialect
            .columns
            .as_ref()
            .map_or(["x", "y"][axis], |columns| &columns[axis]);
        let field = match &value {
            Value::Object(fields) => fields.get(name).or_else(|| {
                fields
                    .iter()
                    .find(|(key, _)| key.trim().eq_ignore_ascii_case(name))
                    .map(|(_, field)| field)
            }),
            _ => value.get(
                name.parse::<usize>()
                    .map_or(axis, |column| column.wrapping_sub(1)),
            ),
        };
        let number = field.and_then(|field| {
            field.as_f64().or_else(|| {
                number::parse(
                    field.as_str().filter(|text| !text.contains(','))?.trim(),
                    DecimalMark::Point,
                )
            })
        });
        number.ok_or_else(|| format!("{:?} has no number for {name}", shown()))
    };
    Ok(Point::new(coordinate(0)?, coordinate(1)?))
}
