//! XML, parsed within limits.

use std::collections::HashMap;

use percent_encoding::percent_decode_str;
use roxmltree::{Document, Node, ParsingOptions};

use crate::base::error::{Error, Result};
use crate::base::limits::Limit;
use crate::formats::svg::screen::screen;

const SVG: &str = "http://www.w3.org/2000/svg";
const XLINK: &str = "http://www.w3.org/1999/xlink";

pub(super) fn parse(text: &str) -> Result<Document<'_>> {
    screen(text)?;
    let options = ParsingOptions {
        allow_dtd: true,
        nodes_limit: Limit::Nodes.most() as u32,
        ..ParsingOptions::default()
    };
    let document = Document::parse_with_options(text, options).map_err(|error| match error {
        roxmltree::Error::NodesLimitReached => Limit::Nodes.into(),
        error => Error::Malformed(format!("not well-formed XML: {error}")),
    })?;
    if name(document.root_element()) != "svg" {
        return Err(Error::Malformed(format!(
            "not an SVG file: its root element is {:?}",
            document.root_element().tag_name().name()
        )));
    }
    let mut depths = vec![0u16; document.descendants().count()];
    for node in document.descendants() {
        let depth = node
            .parent()
            .map_or(0, |parent| depths[parent.id().get_usize()] + 1);
        Limit::Nesting.check(f64::from(depth))?;
        depths[node.id().get_usize()] = depth;
    }
    Ok(document)
}

/// The name of an SVG element, or nothing for any other node. Snippets often lack the namespace.
pub(super) fn name<'a>(node: Node<'a, '_>) -> &'a str {
    if node
        .tag_name()
        .namespace()
        .is_none_or(|namespace| namespace == SVG)
    {
        node.tag_name().name()
    } else {
        ""
    }
}

/// An attribute that has no namespace.
pub(super) fn attribute<'a>(node: Node<'a, '_>, name: &str) -> Option<&'a str> {
    attribute_node(node, name).map(|attribute| attribute.value())
}

pub(super) fn attribute_node<'a, 'input>(
    node: Node<'a, 'input>,
    name: &str,
) -> Option<roxmltree::Attribute<'a, 'input>> {
    node.attributes()
        .find(|attribute| attribute.name() == name && attribute.namespace().is_none())
}

/// Whether the DOCTYPE gives default values to attributes other than namespaces. The parser ignores them.
pub(super) fn has_default_attributes(document: &Document<'_>) -> bool {
    let prolog = &document.input_text()[..document.root_element().range().start];
    let mut lists = prolog
        .split("<!ATTLIST")
        .skip(1)
        .filter_map(|rest| rest.split('>').next());
    lists.any(|list| list.matches(['"', '\'']).count() > 2 * list.matches(" xmlns").count())
}

/// The elements that have an id.
pub(super) struct Ids<'a, 'input>(HashMap<&'a str, Node<'a, 'input>>);

impl<'a, 'input> Ids<'a, 'input> {
    pub(super) fn new(document: &'a Document<'input>) -> Self {
        Self(
            document
                .descendants()
                .rev()
                .filter_map(|node| Some((attribute(node, "id")?, node)))
                .collect(),
        )
    }

    /// The element that a node's `href` names.
    pub(super) fn linked(&self, node: Node<'_, '_>) -> Option<Node<'a, 'input>> {
        let link = attribute(node, "href").or_else(|| node.attribute((XLINK, "href")))?;
        self.named(link.trim().strip_prefix('#')?)
    }

    fn named(&self, fragment: &str) -> Option<Node<'a, 'input>> {
        self.0
            .get(fragment)
            .or_else(|| {
                self.0
                    .get(&*percent_decode_str(fragment).decode_utf8_lossy())
            })
            .copied()
    }

    /// The elements that the `url(#id)` terms of a value name.
    pub(super) fn in_value<'s>(
        &'s self,
        value: &'s str,
    ) -> impl Iterator<Item = Node<'a, 'input>> + 's {
        let id = |rest: &'s str| rest.split([')', '"', '\'']).next().map(str::trim);
        value
            .split('#')
            .skip(1)
            .filter(|_| value.contains('('))
            .filter_map(move |rest| self.named(id(rest)?))
    }

    /// A node, and then the templates that it takes attributes and content from.
    pub(super) fn templates(
        &self,
        node: Node<'a, 'input>,
    ) -> impl Iterator<Item = Node<'a, 'input>> {
        std::iter::successors(Some(node), |&node| self.linked(node)).take(16)
    }
}

/// Names elements for messages.
pub(super) struct Names {
    line_ends: Vec<usize>,
}

impl Names {
    pub(super) fn new(document: &Document<'_>) -> Self {
        Self {
            line_ends: document
                .input_text()
                .match_indices('\n')
                .map(|(offset, _)| offset)
                .collect(),
        }
    }

    pub(super) fn of(&self, node: Node<'_, '_>) -> String {
        let start = node.range().start;
        let line = self.line_ends.partition_point(|&end| end < start);
        let column = start
            - line
                .checked_sub(1)
                .map_or(0, |previous| self.line_ends[previous] + 1);
        let id = attribute(node, "id")
            .map(|id| format!(" #{}", id.escape_debug()))
            .unwrap_or_default();
        format!("{}{id} at {}:{}", name(node), line + 1, column + 1)
    }
}
