//! The splices that give an element new path data.

use roxmltree::{Attribute, Node};

use crate::formats::svg::document::{attribute_node, name};
use crate::formats::svg::edit::proved::ProvedData;
use crate::formats::svg::shapes::geometry_attributes;
use crate::formats::svg::text::Splice;

/// Whether the element and its geometry are written out where they stand, and not in an entity.
pub(in crate::formats::svg) fn is_spliceable(node: Node<'_, '_>) -> bool {
    let document = node.document();
    let is_literal = |attribute: Attribute<'_, '_>| {
        let Some(value) = document.input_text().get(attribute.range_value()) else {
            return false;
        };
        let has_entity = value
            .split('&')
            .skip(1)
            .any(|reference| !reference.starts_with('#'));
        !has_entity && !value.contains(['"', '\'', '='])
    };
    // Entities are declared before the root, and that is where their elements seem to be.
    node.range().start > document.root_element().range().start && geometry_of(node).all(is_literal)
}

/// Replaces the geometry of a shape with proved data. Any other shape becomes a `path`.
pub(in crate::formats::svg) fn splices(node: Node<'_, '_>, data: &ProvedData) -> Vec<Splice> {
    replacements(node, data.text())
}

/// How many more bytes the element would take with `data` as its geometry, if any.
pub(super) fn growth(node: Node<'_, '_>, data: &str) -> usize {
    let mut removed = 0;
    let mut added = 0;
    for (range, text) in replacements(node, data) {
        removed += range.len();
        added += text.len();
    }
    added.saturating_sub(removed)
}

fn geometry_of<'a, 'input>(node: Node<'a, 'input>) -> impl Iterator<Item = Attribute<'a, 'input>> {
    geometry_attributes(name(node))
        .iter()
        .filter_map(move |name| attribute_node(node, name))
}

fn replacements(node: Node<'_, '_>, data: &str) -> Vec<Splice> {
    let mut attributes = geometry_of(node);
    let Some(first) = attributes.next() else {
        return Vec::new();
    };
    let mut splices = vec![(first.range_value(), data.to_owned())];
    if name(node) == "path" {
        return splices;
    }

    splices.push((first.range_qname(), "d".to_owned()));
    let text = node.document().input_text();
    for other in attributes.chain(attribute_node(node, "d")) {
        let range = other.range();
        let after_previous = text[..range.start].trim_end().len();
        splices.push((after_previous..range.end, String::new()));
    }

    let tag = &text[node.range()];
    let mut name_ends = vec![tag.find([' ', '\t', '\r', '\n']).unwrap_or(0)];
    if !tag.ends_with("/>") {
        name_ends.push(tag.trim_end_matches('>').trim_end().len());
    }
    for end in name_ends {
        let end = node.range().start + end;
        splices.push((end - name(node).len()..end, "path".to_owned()));
    }
    splices
}
