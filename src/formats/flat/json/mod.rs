//! Curves as JSON, in the format that `docs/json.md` describes.

mod number;
#[cfg(feature = "svg")]
mod paint;

use kurbo::{CubicBez, Line, PathSeg, Point, QuadBez};
use serde_json::{Map, Value, json};

use crate::base::error::{Error, Result};
use crate::formats::flat::accounted::Accounted;
use crate::formats::flat::drawing::Shape;
pub(crate) use crate::formats::flat::json::number::number;
use crate::geometry::contour::{Contour, Named, control_points};

const VERSION: u64 = 1;

/// The drawing, one shape to a line. `fields` come after the version.
///
/// Each coordinate is written with the digits that read back as the same number.
pub(crate) fn write(accounted: &Accounted, fields: Value) -> Vec<u8> {
    let drawing = accounted.drawing();
    let mut head = Map::new();
    head.insert("version".into(), json!(VERSION));
    if let Value::Object(fields) = fields {
        head.extend(fields);
    }
    if !drawing.clips.is_empty() {
        let clips = drawing
            .clips
            .iter()
            .map(|parts| parts.iter().map(shape).collect::<Value>());
        head.insert("clips".into(), clips.collect());
    }
    let head = Value::Object(head).to_string();
    let unclosed = &head[..head.len() - 1];
    let lines: Vec<String> = drawing
        .shapes
        .iter()
        .map(|item| format!("\n{}", shape(item)))
        .collect();
    format!("{unclosed},\"shapes\":[{}\n]}}\n", lines.join(",")).into_bytes()
}

fn shape(shape: &Shape) -> Value {
    let mut fields = Map::new();
    if !shape.name.is_empty() {
        fields.insert("name".into(), json!(shape.name));
    }
    if let Some(advance) = shape.advance {
        fields.insert("advance".into(), number(advance));
    }
    #[cfg(feature = "svg")]
    fields.extend(paint::fields(shape));
    if !shape.clips.is_empty() {
        fields.insert("clips".into(), json!(shape.clips));
    }
    fields.insert("contours".into(), shape.outlines().map(contour).collect());
    Value::Object(fields)
}

fn contour(contour: &Contour) -> Value {
    let mut segments: Vec<Value> = contour.segments().iter().map(segment).collect();
    if segments.is_empty() {
        // A dot has to be a line of no length, or it would have no place.
        segments.push(segment(&Line::new(contour.start(), contour.start()).into()));
    }
    json!({ "closed": contour.is_closed(), "segments": segments })
}

fn segment(segment: &PathSeg) -> Value {
    control_points(segment)
        .map(|point| json!([number(point.x), number(point.y)]))
        .collect()
}

/// The shapes of a file of curves.
pub(crate) fn read(input: &[u8]) -> Result<Vec<Named>> {
    let root: Value = serde_json::from_slice(input)
        .map_err(|error| Error::Malformed(format!("not valid JSON: {error}")))?;
    let lacks = |field: &str| Error::Malformed(format!("not a file of curves: it has no {field}"));
    let version = root["version"].as_u64().ok_or_else(|| lacks("version"))?;
    if version != VERSION {
        return Err(Error::Unsupported(format!(
            "the curves are of version {version}, and this release reads version {VERSION}"
        )));
    }
    let mut shapes = Vec::new();
    for (index, shape) in root["shapes"]
        .as_array()
        .ok_or_else(|| lacks("shapes"))?
        .iter()
        .enumerate()
    {
        let name = shape["name"]
            .as_str()
            .map_or_else(|| format!("shape {}", index + 1), str::to_owned);
        let Some(contours) = read_list(&shape["contours"], read_contour) else {
            return Err(Error::Malformed(format!(
                "{name:?} does not consist of connected segments of 2, 3 or 4 points"
            )));
        };
        shapes.push((name, contours));
    }
    Ok(shapes)
}

fn read_list<T>(list: &Value, read_item: fn(&Value) -> Option<T>) -> Option<Vec<T>> {
    list.as_array()?.iter().map(read_item).collect()
}

fn read_contour(contour: &Value) -> Option<Contour> {
    let segments = read_list(&contour["segments"], read_segment)?;
    let start = control_points(segments.first()?).next()?;
    // Joining moves the start of any segment that is not at the end of the one before.
    let joined = Contour::from_segments(start, segments.iter().copied());
    (joined.segments() == segments).then(|| joined.closed_if(contour["closed"] == true))
}

fn read_segment(segment: &Value) -> Option<PathSeg> {
    let points = read_list(segment, |pair| {
        Some(Point::new(pair[0].as_f64()?, pair[1].as_f64()?))
    })?;
    match points[..] {
        [a, b] => Some(Line::new(a, b).into()),
        [a, b, c] => Some(QuadBez::new(a, b, c).into()),
        [a, b, c, d] => Some(CubicBez::new(a, b, c, d).into()),
        _ => None,
    }
}
