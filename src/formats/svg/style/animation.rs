//! What the animation elements may do to a style.

use roxmltree::Node;

use crate::formats::svg::document::{attribute, name};
use crate::formats::svg::shapes::geometry_attributes;
use crate::formats::svg::style::declaration::Declaration;
use crate::formats::svg::style::property::Property;
use crate::formats::svg::style::tokens::UNKNOWN;

/// Attributes that set the scale or the place of an element's content.
const FRAMING: [&str; 17] = [
    "transform",
    "patternTransform",
    "viewBox",
    "preserveAspectRatio",
    "x",
    "y",
    "width",
    "height",
    "markerWidth",
    "markerHeight",
    "markerUnits",
    "orient",
    "clipPathUnits",
    "maskContentUnits",
    "primitiveUnits",
    "patternUnits",
    "patternContentUnits",
];

pub(in crate::formats::svg) fn is_animation(node: Node<'_, '_>) -> bool {
    matches!(
        name(node),
        "animate" | "set" | "animateTransform" | "animateMotion"
    )
}

/// The name of the attribute that an animation changes.
pub(super) fn animated_attribute<'a>(animation: Node<'a, '_>) -> &'a str {
    attribute(animation, "attributeName")
        .unwrap_or_default()
        .trim()
}

/// The values that an animation may give to the properties of `target`.
pub(super) fn declarations(animation: Node<'_, '_>, target: Node<'_, '_>) -> Vec<Declaration> {
    let unknown = |property| vec![Declaration::possible(property, UNKNOWN)];
    let mut values = Vec::new();
    for list in ["from", "to", "values"] {
        values.extend(
            attribute(animation, list)
                .unwrap_or_default()
                .split(';')
                .map(str::trim),
        );
    }
    if attribute(animation, "by").is_some()
        || attribute(animation, "additive") == Some("sum")
        || attribute(animation, "accumulate") == Some("sum")
    {
        values.push(UNKNOWN);
    }
    match (name(animation), animated_attribute(animation)) {
        ("animateMotion", _) => unknown(Property::OffsetPath),
        ("animateTransform", _) => unknown(Property::Transform),
        (_, measure) if geometry_attributes(name(target)).contains(&measure) => {
            unknown(Property::Geometry)
        }
        (_, framing) if FRAMING.contains(&framing) => unknown(Property::Transform),
        (_, "href" | "xlink:href") => {
            let link = |target| Declaration::possible(Property::Link, &format!("url({target})"));
            values.into_iter().map(link).collect()
        }
        (_, property) => values
            .into_iter()
            .filter_map(|value| Declaration::of_attribute(property, value))
            .collect(),
    }
}
