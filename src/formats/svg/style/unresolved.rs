//! Styles that browsers follow and usvg passes over.

use std::str::FromStr;

use roxmltree::{Document, Node};

use crate::formats::svg::document::{attribute, name};
use crate::formats::svg::style::sheet::{self, Declaration, Sheet};
use crate::formats::svg::style::{Property, properties, texts};

/// The first such style, as it is written, and the element that holds it.
pub(in crate::formats::svg) fn first_unresolved<'a, 'input>(
    document: &'a Document<'input>,
) -> Option<(String, Node<'a, 'input>)> {
    let texts = texts(document);
    let in_element = |node: Node<'a, 'input>| {
        let own = texts
            .binary_search_by_key(&node.id().get(), |text| text.0.get())
            .ok()
            .map(|i| texts[i].1.as_str());
        match name(node) {
            "" | "animate" | "animateTransform" | "animateMotion" | "set" => None,
            "style" => in_sheet(
                own?,
                attribute(node, "media").is_some_and(|media| !matches!(media, "all" | "screen")),
            ),
            _ => in_attributes(node).or_else(|| {
                first_of(sheet::declarations(
                    own.or_else(|| attribute(node, "style"))?,
                ))
            }),
        }
    };
    document
        .descendants()
        .find_map(|node| Some((in_element(node)?, node)))
}

fn in_sheet(text: &str, is_conditional: bool) -> Option<String> {
    let mut sheet = Sheet::default();
    sheet.add(text, is_conditional, |_| true);
    if sheet.has_imports {
        return Some("@import".into());
    }
    sheet.rules.iter().find_map(|rule| match rule.is_certain {
        true => first_of(rule.declarations.iter().copied()),
        false => rule
            .declarations
            .iter()
            .find(|declaration| shows(declaration.name))
            .map(|declaration| {
                format!(
                    "{} under a condition or a complex selector",
                    quoted(declaration.name, declaration.value)
                )
            }),
    })
}

fn in_attributes(node: Node<'_, '_>) -> Option<String> {
    let mut attributes = node
        .attributes()
        .map(|attribute| (attribute.name(), attribute.value().trim()));
    let is_passed_over = |&(name, value): &(&str, &str)| match name {
        "href" => value.starts_with('#') && value.contains('%'),
        _ => shows(name) && !is_understood(name, value),
    };
    attributes
        .find(is_passed_over)
        .map(|(name, value)| quoted(name, value))
}

fn first_of<'a>(mut declarations: impl Iterator<Item = Declaration<'a>>) -> Option<String> {
    let is_passed_over = |&Declaration { name, value, .. }: &Declaration<'_>| {
        // usvg takes these only from attributes, if at all.
        let is_ignored = match properties(name) {
            [Property::Scale | Property::OffsetPath | Property::Animation | Property::Geometry] => {
                true
            }
            _ => matches!(name, "translate" | "rotate"),
        };
        is_ignored && !matches!(value, "none" | "auto" | "100%")
            || shows(name) && !is_understood(name, value)
    };
    declarations
        .find(is_passed_over)
        .map(|declaration| quoted(declaration.name, declaration.value))
}

/// Whether a property bears on how a shape is drawn.
fn shows(name: &str) -> bool {
    let families = ["fill", "stroke", "stop-", "clip-", "transform"];
    !properties(name).is_empty()
        || families.iter().any(|family| name.starts_with(family))
        || matches!(
            name,
            "color" | "opacity" | "display" | "visibility" | "paint-order"
        )
}

fn is_understood(name: &str, value: &str) -> bool {
    match name {
        _ if matches!(value, "" | "none" | "inherit" | "currentColor") => true,
        _ if value.contains("var(") || value.contains("calc(") => false,
        "fill" | "stroke" => svgtypes::Paint::from_str(value).is_ok(),
        "color" | "stop-color" => svgtypes::Color::from_str(value).is_ok(),
        "transform" => svgtypes::Transform::from_str(value).is_ok(),
        "transform-box" => value == "view-box",
        "clip-path" => value.starts_with("url("),
        _ => name != "vector-effect",
    }
}

fn quoted(name: &str, value: &str) -> String {
    format!(
        "{:?}",
        format!("{name}: {value}")
            .chars()
            .take(60)
            .collect::<String>()
    )
}
