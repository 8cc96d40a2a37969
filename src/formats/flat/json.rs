//! Curves as JSON, in the format that `docs/json.md` describes.

use kurbo::{Cap, CubicBez, Join, Line, PathSeg, Point, QuadBez};
use serde_json::{Map, Value, json};

use crate::base::error::{Error, Result};
use crate::formats::flat::{Colour, Drawing, Paint, Shape, Spread};
use crate::geometry::contour::{Contour, Named, control_points};

const VERSION: u64 = 1;

/// The drawing, one shape to a line. `fields` come after the version.
pub(crate) fn write(drawing: &Drawing, fields: Value) -> Vec<u8> {
    let mut head = Map::from_iter([("version".to_owned(), json!(VERSION))]);
    head.extend(fields.as_object().cloned().unwrap_or_default());
    if !drawing.clips.is_empty() {
        head.insert(
            "clips".into(),
            drawing
                .clips
                .iter()
                .map(|clip| clip.iter().map(shape).collect::<Value>())
                .collect(),
        );
    }
    let head = Value::Object(head).to_string();
    let shapes: Vec<String> = drawing
        .shapes
        .iter()
        .map(|item| format!("\n{}", shape(item)))
        .collect();
    format!(
        "{},\"shapes\":[{}\n]}}\n",
        &head[..head.len() - 1],
        shapes.join(",")
    )
    .into_bytes()
}

/// A number with no needless `.0`.
pub(crate) fn number(value: f64) -> Value {
    if value.fract() == 0.0 && value.abs() < 1e15 {
        json!(value as i64)
    } else {
        json!(value)
    }
}

fn point(point: Point) -> Value {
    json!([number(point.x), number(point.y)])
}

fn shape(shape: &Shape) -> Value {
    let contour = |contour: &Contour| {
        let dot = contour
            .segments()
            .is_empty()
            .then(|| Line::new(contour.start(), contour.start()).into());
        let segments: Value = contour
            .segments()
            .iter()
            .chain(&dot)
            .map(|segment| control_points(segment).map(point).collect::<Value>())
            .collect();
        json!({ "closed": contour.is_closed(), "segments": segments })
    };
    let fill = shape.fill.as_ref().map(|fill| {
        with(
            paint(&fill.paint),
            json!({ "rule": if fill.is_even_odd { "evenodd" } else { "nonzero" } }),
        )
    });
    let stroke = shape.stroke.as_ref().map(|stroke| {
        let cap = [(Cap::Round, "round"), (Cap::Square, "square")]
            .into_iter()
            .find(|entry| entry.0 == stroke.cap)
            .map_or("butt", |entry| entry.1);
        let join = [(Join::Round, "round"), (Join::Bevel, "bevel")]
            .into_iter()
            .find(|entry| entry.0 == stroke.join)
            .map_or("miter", |entry| entry.1);
        with(
            paint(&stroke.paint),
            json!({ "width": short(stroke.width), "cap": cap, "join": join, "miter_limit": short(stroke.miter_limit) }),
        )
    });
    let fields = [
        ("name", (!shape.name.is_empty()).then(|| json!(shape.name))),
        ("advance", shape.advance.map(number)),
        ("fill", fill),
        ("stroke", stroke),
        (
            "clips",
            (!shape.clips.is_empty()).then(|| json!(shape.clips)),
        ),
        (
            "contours",
            Some(shape.contours.iter().map(contour).collect()),
        ),
    ];
    fields
        .into_iter()
        .filter_map(|(name, value)| Some((name, value?)))
        .collect()
}

fn with(mut object: Value, more: Value) -> Value {
    if let (Some(object), Value::Object(more)) = (object.as_object_mut(), more) {
        object.extend(more);
    }
    object
}

/// A number that was resolved in single precision, with the digits that it has there.
fn short(value: f64) -> Value {
    number(format!("{:.6e}", value).parse().unwrap_or(value))
}

fn colour([red, green, blue, opacity]: Colour) -> Value {
    json!({ "color": format!("#{red:02x}{green:02x}{blue:02x}"), "opacity": number((f64::from(opacity) / 0.255).round() / 1000.0) })
}

fn paint(paint: &Paint) -> Value {
    let gradient = match paint {
        Paint::Solid(solid) => return colour(*solid),
        Paint::Gradient(gradient) => gradient,
    };
    let spread = match gradient.spread {
        Spread::Pad => "pad",
        Spread::Reflect => "reflect",
        Spread::Repeat => "repeat",
    };
    let stops: Value = gradient
        .stops
        .iter()
        .map(|&(offset, solid)| with(json!({ "offset": short(offset) }), colour(solid)))
        .collect();
    let kind = gradient.focus.map_or(
        json!({ "gradient": "linear" }),
        |focus| json!({ "gradient": "radial", "focus": [short(focus.x), short(focus.y)] }),
    );
    with(
        kind,
        json!({ "transform": gradient.map.as_coeffs().map(short), "spread": spread, "stops": stops }),
    )
}

/// The shapes of a file of curves.
pub(crate) fn read(input: &[u8]) -> Result<Vec<Named>> {
    let root: Value = serde_json::from_slice(input)
        .map_err(|error| Error::Malformed(format!("not valid JSON: {error}")))?;
    match root["version"].as_u64() {
        Some(VERSION) => {}
        Some(version) => {
            return Err(Error::Unsupported(format!(
                "the curves are of version {version}, and this release reads version {VERSION}"
            )));
        }
        None => {
            return Err(Error::Malformed(
                "not a file of curves: it has no version".into(),
            ));
        }
    }
    let segment = |segment: &Value| -> Option<PathSeg> {
        let points: Vec<Point> = segment
            .as_array()?
            .iter()
            .map(|pair| Some(Point::new(pair[0].as_f64()?, pair[1].as_f64()?)))
            .collect::<Option<_>>()?;
        Some(match points[..] {
            [a, b] => Line::new(a, b).into(),
            [a, b, c] => QuadBez::new(a, b, c).into(),
            [a, b, c, d] => CubicBez::new(a, b, c, d).into(),
            _ => return None,
        })
    };
    let contour = |contour: &Value| {
        let segments: Vec<PathSeg> = contour["segments"]
            .as_array()?
            .iter()
            .map(segment)
            .collect::<Option<_>>()?;
        let joined = Contour::from_segments(
            control_points(segments.first()?).next()?,
            segments.iter().copied(),
        );
        (joined.segments() == segments).then(|| joined.closed_if(contour["closed"] == true))
    };
    let shape = |(index, shape): (usize, &Value)| {
        let name = shape["name"]
            .as_str()
            .map_or_else(|| format!("shape {}", index + 1), str::to_owned);
        let contours = shape["contours"]
            .as_array()
            .and_then(|contours| contours.iter().map(contour).collect::<Option<Vec<_>>>());
        let contours = contours.ok_or_else(|| {
            Error::Malformed(format!(
                "{name:?} does not consist of connected segments of 2, 3 or 4 points"
            ))
        })?;
        Ok((name, contours))
    };
    root["shapes"]
        .as_array()
        .ok_or_else(|| Error::Malformed("not a file of curves: it has no shapes".into()))?
        .iter()
        .enumerate()
        .map(shape)
        .collect()
}
