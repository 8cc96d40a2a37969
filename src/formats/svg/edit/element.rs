//! The splices that give an element new path data.

use roxmltree::Node;

use crate::formats::svg::document::{attribute_node, name};
use crate::formats::svg::shapes::geometry_attributes;
use crate::formats::svg::text::Splice;

/// Whether the element and its geometry are written out where they stand, and not in an entity.
pub(super) fn is_spliceable(node: Node<'_, '_>) -> bool {
    let text = node.document().input_text();
    let has_entity = |value: &str| {
        value
            .split('&')
            .skip(1)
            .any(|reference| !reference.starts_with('#'))
    };
    let mut attributes = geometry_attributes(name(node))
        .iter()
        .filter_map(|name| attribute_node(node, name));
    node.range().start > node.document().root_element().range().start
        && attributes.all(|attribute| {
            text.get(attribute.range_value())
                .is_some_and(|value| !has_entity(value) && !value.contains(['"', '\'', '=']))
        })
}

/// Replaces the geometry of a shape with `data`. Any other shape becomes a `path`.
pub(super) fn splices(node: Node<'_, '_>, data: String) -> Vec<Splice> {
    let (element, text, range) = (name(node), node.document().input_text(), node.range());
    let mut attributes = geometry_attributes(element)
        .iter()
        .filter_map(|name| attribute_node(node, name));
    let Some(first) = attributes.next() else {
        return Vec::new();
    };
    let mut splices = vec![(first.range_value(), data)];
    if element == "path" {
        return splices;
    }
    splices.push((first.range_qname(), "d".to_owned()));
    let others = attributes
        .chain(attribute_node(node, "d"))
        .map(|attribute| attribute.range());
    splices.extend(others.map(|range| {
        (
            text[..range.start].trim_end().len()..range.end,
            String::new(),
        )
    }));
    let tag = &text[range.clone()];
    let opening = tag.find([' ', '\t', '\r', '\n']).unwrap_or(0);
    let closing = (!tag.ends_with("/>")).then(|| tag.trim_end_matches('>').trim_end().len());
    splices.extend([opening].into_iter().chain(closing).map(|end| {
        (
            range.start + end - element.len()..range.start + end,
            "path".to_owned(),
        )
    }));
    splices
}
