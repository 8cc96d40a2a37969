//! XML, parsed within limits.

use std::collections::HashMap;

use percent_encoding::percent_decode_str;
use roxmltree::{Document, Node, ParsingOptions};

use crate::base::error::{Error, Result};
use crate::base::limits::Limit;
use crate::formats::svg::screen::screen;
use crate::formats::svg::text::Shifts;

pub(super) const SVG: &str = "http://www.w3.org/2000/svg";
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
    check_depth(&document)?;
    Ok(document)
}

fn check_depth(document: &Document<'_>) -> Result<(), Limit> {
    let mut depths = vec![0u16; document.descendants().count()];
    for node in document.descendants() {
        let depth = node
            .parent()
            .map_or(0, |parent| depths[parent.id().get_usize()] + 1);
        Limit::Nesting.check(f64::from(depth))?;
        depths[node.id().get_usize()] = depth;
    }
    Ok(())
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

/// Whether an element is a viewport within the root's: a `symbol` or a nested `svg`.
pub(super) fn opens_viewport(node: Node<'_, '_>) -> bool {
    matches!(name(node), "svg" | "symbol") && node.parent_element().is_some()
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

/// The value of a node's `href`.
pub(super) fn link<'a>(node: Node<'a, '_>) -> Option<&'a str> {
    attribute(node, "href")
        .or_else(|| node.attribute((XLINK, "href")))
        .map(str::trim)
}

/// The elements that have an id. Where several share one, it is the first's.
pub(super) struct Ids<'a, 'input>(HashMap<&'a str, Node<'a, 'input>>);

impl<'a, 'input> Ids<'a, 'input> {
    pub(super) fn new(document: &'a Document<'input>) -> Self {
        let mut ids = HashMap::new();
        for node in document.descendants() {
            if let Some(id) = attribute(node, "id") {
                ids.entry(id).or_insert(node);
            }
        }
        Self(ids)
    }

    /// The element that a link within the file names.
    pub(super) fn target(&self, link: &str) -> Option<Node<'a, 'input>> {
        let fragment = link.strip_prefix('#')?;
        let decoded = || {
            self.0
                .get(&*percent_decode_str(fragment).decode_utf8_lossy())
        };
        self.0.get(fragment).or_else(decoded).copied()
    }

    /// As [`Self::target`], but a link to any file may be one to this.
    pub(super) fn possible_target(&self, link: &str) -> Option<Node<'a, 'input>> {
        self.target(&link[link.find('#')?..])
    }

    /// The element that a node's `href` names.
    pub(super) fn linked(&self, node: Node<'_, '_>) -> Option<Node<'a, 'input>> {
        self.target(link(node)?)
    }

    /// A node, and then the templates that it takes attributes and content from.
    pub(super) fn templates(
        &self,
        node: Node<'a, 'input>,
    ) -> impl Iterator<Item = Node<'a, 'input>> {
        /// Real chains have two or three links, and one that loops has to end.
        const MOST_TEMPLATES: usize = 16;
        std::iter::successors(Some(node), |&node| self.linked(node)).take(MOST_TEMPLATES)
    }

    /// An attribute of a node or of its templates.
    pub(super) fn templated(&self, node: Node<'a, 'input>, name: &str) -> Option<&'a str> {
        self.templates(node)
            .find_map(|template| attribute(template, name))
    }
}

/// Names elements for messages.
#[derive(Clone)]
pub(super) struct Names {
    line_ends: Vec<usize>,
    shifts: Shifts,
}

impl Names {
    pub(super) fn new(document: &Document<'_>) -> Self {
        Self {
            line_ends: document
                .input_text()
                .match_indices('\n')
                .map(|(offset, _)| offset)
                .collect(),
            shifts: Shifts::default(),
        }
    }

    /// Names the elements of a spliced copy of the document by the places that they had.
    pub(super) fn after(self, shifts: Shifts) -> Self {
        Self { shifts, ..self }
    }

    /// Where an element starts in the text as the user gave it.
    pub(super) fn start_of(&self, node: Node<'_, '_>) -> usize {
        self.shifts.origin(node.range().start)
    }

    pub(super) fn of(&self, node: Node<'_, '_>) -> String {
        let start = self.start_of(node);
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
