//! Every value that a property may take on an element, by attribute, style, style sheet or animation.

mod sheet;
pub(super) mod unresolved;

use std::cell::Cell;
use std::collections::HashMap;

use roxmltree::{Document, Node, NodeId};

use crate::base::limits::Limit;
use crate::formats::svg::document::{Ids, attribute, name};
use crate::formats::svg::shapes::geometry_attributes;
use crate::formats::svg::style::sheet::{Declaration, Sheet};

/// More possible values than this are summed up as [`UNKNOWN`].
const MOST_VALUES: usize = 32;
/// Stands for a value that cannot be told from the file.
pub(super) const UNKNOWN: &str = "var()";

/// The properties that bear on whether an outline may change.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Property {
    Fill,
    Stroke,
    StrokeWidth,
    LineCap,
    LineJoin,
    MiterLimit,
    DashArray,
    MarkerStart,
    MarkerMid,
    MarkerEnd,
    Transform,
    Scale,
    /// Any property that moves an element rigidly, or about an origin of its own.
    Shift,
    /// A filter, mask or clip path.
    Effect,
    VectorEffect,
    OffsetPath,
    Animation,
    /// Any of a shape's or a viewport's own measures.
    Geometry,
}

/// The properties before [`Property::Transform`] are inherited.
pub(super) const INHERITED: usize = Property::Transform as usize;

fn properties(name: &str) -> &'static [Property] {
    use Property::*;
    let lower = name
        .bytes()
        .any(|byte| byte.is_ascii_uppercase())
        .then(|| name.to_ascii_lowercase());
    match lower
        .as_deref()
        .unwrap_or(name)
        .trim_start_matches("-webkit-")
    {
        "fill" => &[Fill],
        "stroke" => &[Stroke],
        "stroke-width" => &[StrokeWidth],
        "stroke-linecap" => &[LineCap],
        "stroke-linejoin" => &[LineJoin],
        "stroke-miterlimit" => &[MiterLimit],
        "stroke-dasharray" => &[DashArray],
        "marker" => &[MarkerStart, MarkerMid, MarkerEnd],
        "marker-start" => &[MarkerStart],
        "marker-mid" => &[MarkerMid],
        "marker-end" => &[MarkerEnd],
        "transform" => &[Transform],
        "scale" | "zoom" => &[Scale],
        "translate" | "rotate" | "transform-origin" => &[Shift],
        "filter" | "mask" | "mask-image" | "clip-path" => &[Effect],
        "vector-effect" => &[VectorEffect],
        "offset-path" | "offset" => &[OffsetPath],
        "animation" | "animation-name" => &[Animation],
        "d" | "cx" | "cy" | "r" | "rx" | "ry" | "x" | "y" | "width" | "height" => &[Geometry],
        _ => &[],
    }
}

/// What one element says of itself. An inherited property that may be unset has the value `inherit`.
#[derive(Clone, Debug, Default)]
pub(super) struct Declared<'a>(Vec<(Property, &'a str)>);

impl<'a> Declared<'a> {
    pub(super) fn values(&self, property: Property) -> impl Iterator<Item = &'a str> + '_ {
        self.0
            .iter()
            .filter(move |entry| entry.0 == property)
            .map(|entry| entry.1)
    }

    /// The length of all the values.
    pub(super) fn bytes(&self) -> usize {
        self.0.iter().map(|entry| entry.1.len() + 1).sum()
    }

    pub(super) fn has(&self, property: Property) -> bool {
        self.values(property)
            .any(|value| !matches!(value, "none" | "inherit"))
    }

    /// Overrides what came before, unless several CSS properties are folded into this one.
    fn set(&mut self, property: Property, value: &'a str) {
        if (property as usize) <= INHERITED {
            self.0.retain(|entry| entry.0 != property);
        }
        self.0.push((property, value));
    }

    fn allow(&mut self, property: Property, value: &'a str) {
        let count = self.values(property).count();
        if count == 0 {
            self.0.push((
                property,
                if (property as usize) < INHERITED {
                    "inherit"
                } else {
                    "none"
                },
            ));
        }
        let entry = (property, if count < MOST_VALUES { value } else { UNKNOWN });
        if !self.0.contains(&entry) {
            self.0.push(entry);
        }
    }
}

/// The possible values of the inherited properties. None means the initial value.
#[derive(Clone, Debug, Default)]
pub(super) struct Inherited<'a>([Vec<&'a str>; INHERITED]);

impl<'a> Inherited<'a> {
    /// What an element that declares `declared` has, if that differs from what it inherits.
    pub(super) fn overridden(&self, declared: &Declared<'a>) -> Option<Self> {
        let own = || {
            declared
                .0
                .iter()
                .filter(|entry| (entry.0 as usize) < INHERITED)
        };
        let mut result = own().next().map(|_| self.clone())?;
        own().for_each(|entry| result.0[entry.0 as usize].clear());
        for &(property, value) in own() {
            let values = &mut result.0[property as usize];
            match value {
                "inherit" | "unset" => {
                    values.extend(self.values(property).iter().take(MOST_VALUES))
                }
                "initial" => values.extend(Self::default().values(property)),
                _ => values.push(value),
            }
        }
        Some(result)
    }

    pub(super) fn values(&self, property: Property) -> &[&'a str] {
        match (&self.0[property as usize][..], property) {
            ([], Property::Fill) => &["black"],
            ([], Property::StrokeWidth) => &["1"],
            ([], Property::LineCap) => &["butt"],
            ([], Property::LineJoin) => &["miter"],
            ([], Property::MiterLimit) => &["4"],
            ([], _) => &["none"],
            (values, _) => values,
        }
    }

    /// The length of all the values.
    pub(super) fn bytes(&self) -> usize {
        self.0.iter().flatten().map(|value| value.len()).sum()
    }

    pub(super) fn has(&self, property: Property) -> bool {
        self.values(property).iter().any(|&value| value != "none")
    }
}

/// The CSS of a document without its comments: each style sheet, and each `style` attribute that had one.
pub(super) fn texts(document: &Document<'_>) -> Vec<(NodeId, String)> {
    let css = |node: Node<'_, '_>| match node.tag_name().name() {
        "style" => Some(
            node.children()
                .filter(Node::is_text)
                .filter_map(|child| child.text())
                .collect(),
        ),
        _ => attribute(node, "style")
            .filter(|style| style.contains("/*"))
            .map(str::to_owned),
    };
    document
        .descendants()
        .filter_map(|node| Some((node.id(), sheet::without_comments(&css(node)?))))
        .collect()
}

pub(super) struct Styles<'a, 'input> {
    sheet: Sheet<'a>,
    inline: HashMap<NodeId, &'a str>,
    animations: HashMap<NodeId, Vec<Node<'a, 'input>>>,
    /// A script or another file may have a say.
    pub(super) is_open: bool,
    /// The work of matching so far, which counts towards [`Limit::StyleMatches`].
    pub(super) steps: Cell<f64>,
}

impl<'a, 'input> Styles<'a, 'input> {
    pub(super) fn new(
        document: &'a Document<'input>,
        texts: &'a [(NodeId, String)],
        ids: &Ids<'a, 'input>,
    ) -> Result<Self, Limit> {
        let mut styles = Self {
            sheet: Sheet::default(),
            inline: HashMap::new(),
            animations: HashMap::new(),
            is_open: false,
            steps: Cell::new(0.0),
        };
        for (node, text) in texts
            .iter()
            .filter_map(|(id, text)| Some((document.get_node(*id)?, text)))
        {
            if node.tag_name().name() == "style" {
                styles
                    .sheet
                    .add(text, attribute(node, "media").is_some(), |name| {
                        !properties(name).is_empty()
                    });
            } else {
                styles.inline.insert(node.id(), text);
            }
        }
        styles.sheet.rules.sort_by_key(sheet::Rule::specificity);
        let mut elements = 0;
        for node in document.descendants() {
            elements += usize::from(node.is_element());
            styles.is_open |= node
                .pi()
                .is_some_and(|instruction| instruction.target == "xml-stylesheet")
                || node.tag_name().name() == "script"
                    && (node.has_children() || node.attributes().any(|a| a.name() == "href"))
                || node.tag_name().name() == "link" && attribute(node, "rel") == Some("stylesheet");
            if matches!(
                name(node),
                "animate" | "set" | "animateTransform" | "animateMotion"
            ) {
                ids.linked(node)
                    .or(node.parent_element())
                    .into_iter()
                    .for_each(|target| {
                        styles.animations.entry(target.id()).or_default().push(node)
                    });
            }
        }
        styles.is_open |= styles.sheet.has_imports;
        let work = styles.sheet.keyframes.len()
            + styles
                .sheet
                .rules
                .iter()
                .map(|rule| rule.declarations.len())
                .sum::<usize>();
        Limit::StyleMatches.check(work as f64 * elements as f64)?;
        Ok(styles)
    }

    /// Whether a selector could tell an element from the rewritten `path` that stands for it.
    pub(super) fn selects_by_name(&self, element: &str) -> bool {
        let is_word = |c: char| c.is_alphanumeric() || matches!(c, '-' | '_');
        self.sheet.selectors.iter().any(|selector| {
            let names = |word: &str, is_attribute: bool| {
                selector.match_indices(word).any(|(start, _)| {
                    let (before, after) = (&selector[..start], &selector[start + word.len()..]);
                    !before.ends_with(|c| is_word(c) || c == '.' || c == '#')
                        && !after.starts_with(is_word)
                        && before.trim_end().ends_with('[') == is_attribute
                })
            };
            element != "path"
                && (selector.contains("-of-type") || names(element, false) || names("path", false))
                || geometry_attributes(element)
                    .iter()
                    .chain(&["d"])
                    .any(|word| names(word, true))
        })
    }

    pub(super) fn declared(&self, node: Node<'a, 'input>) -> Declared<'a> {
        let mut declared = Declared::default();
        for attribute in node
            .attributes()
            .filter(|attribute| attribute.namespace().is_none())
        {
            let presented = properties(attribute.name()).iter().filter(|property| {
                !matches!(
                    property,
                    Property::Geometry | Property::Scale | Property::OffsetPath
                )
            });
            presented.for_each(|&property| declared.set(property, attribute.value().trim()));
        }
        let (certain, possible): (Vec<_>, Vec<_>) = self
            .sheet
            .rules
            .iter()
            .filter(|rule| rule.may_match(node, &self.steps))
            .partition(|rule| rule.is_certain);
        let style = self
            .inline
            .get(&node.id())
            .copied()
            .or_else(|| attribute(node, "style"))
            .unwrap_or_default();
        let cascade = || {
            certain
                .iter()
                .flat_map(|rule| rule.declarations.iter().copied())
                .chain(sheet::declarations(style))
        };
        for Declaration { name, value, .. } in
            cascade().chain(cascade().filter(|declaration| declaration.is_important))
        {
            properties(name)
                .iter()
                .for_each(|&property| declared.set(property, value));
        }
        let allow = |declared: &mut Declared<'a>, name: &str, value| {
            properties(name)
                .iter()
                .for_each(|&property| declared.allow(property, value));
        };
        possible
            .iter()
            .flat_map(|rule| rule.declarations.iter())
            .for_each(|rule| allow(&mut declared, rule.name, rule.value));
        if declared.has(Property::Animation) {
            self.sheet
                .keyframes
                .iter()
                .for_each(|frame| allow(&mut declared, frame.name, frame.value));
        }
        for &animation in self.animations.get(&node.id()).into_iter().flatten() {
            let values = ["from", "to", "values"]
                .into_iter()
                .filter_map(|name| attribute(animation, name))
                .flat_map(|list| list.split(';'));
            let is_additive = attribute(animation, "by").is_some()
                || attribute(animation, "additive") == Some("sum");
            match (
                name(animation),
                attribute(animation, "attributeName").unwrap_or_default(),
            ) {
                ("animateMotion", _) => declared.allow(Property::Shift, UNKNOWN),
                ("animateTransform", _) | (_, "transform" | "viewBox" | "href" | "xlink:href") => {
                    declared.allow(Property::Transform, UNKNOWN);
                }
                (_, "points" | "markerWidth" | "markerHeight") => {
                    declared.allow(Property::Geometry, UNKNOWN)
                }
                (_, "class") => self
                    .sheet
                    .rules
                    .iter()
                    .flat_map(|rule| rule.declarations.iter())
                    .for_each(|rule| allow(&mut declared, rule.name, rule.value)),
                (_, name) => values
                    .map(str::trim)
                    .chain(is_additive.then_some(UNKNOWN))
                    .for_each(|value| allow(&mut declared, name, value)),
            }
        }
        declared
    }
}
