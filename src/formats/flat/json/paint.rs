//! Fills and strokes as JSON.

use serde_json::{Map, Value, json};

use crate::formats::flat::drawing::Shape;
use crate::formats::flat::json::number::number;
use crate::formats::flat::paint::{Colour, ColourStop, Paint};

/// The fields of a shape that say how it is painted.
pub(super) fn fields(shape: &Shape) -> Map<String, Value> {
    let mut fields = Map::new();
    if let Some(fill) = &shape.fill {
        let mut value = paint(&fill.paint);
        value["rule"] = json!(fill.rule());
        fields.insert("fill".into(), value);
    }
    if let Some(stroke) = &shape.stroke {
        let nib = stroke.nib();
        let mut value = paint(&stroke.paint);
        value["width"] = short(nib.width);
        value["cap"] = json!(stroke.cap_name());
        value["join"] = json!(stroke.join_name());
        value["miter_limit"] = short(nib.miter_limit);
        fields.insert("stroke".into(), value);
    }
    fields
}

/// A number to seven digits, which is more than a painter can show.
fn short(value: f64) -> Value {
    number(format!("{value:.6e}").parse().unwrap_or(value))
}

fn colour(colour: Colour) -> Value {
    json!({ "color": colour.hex(), "opacity": number(colour.opacity()) })
}

fn stop(stop: &ColourStop) -> Value {
    json!({
        "offset": short(stop.offset),
        "color": stop.colour.hex(),
        "opacity": number(stop.colour.opacity()),
    })
}

fn paint(paint: &Paint) -> Value {
    let gradient = match paint {
        Paint::Solid(solid) => return colour(*solid),
        Paint::Gradient(gradient) => gradient,
    };
    let mut value = match gradient.focus {
        Some(focus) => json!({ "gradient": "radial", "focus": [short(focus.x), short(focus.y)] }),
        None => json!({ "gradient": "linear" }),
    };
    value["transform"] = json!(gradient.map.as_coeffs().map(short));
    value["spread"] = json!(gradient.spread.name());
    if gradient.is_linear_light {
        value["interpolation"] = json!("linearRGB");
    }
    value["stops"] = gradient.stops.iter().map(stop).collect();
    value
}
