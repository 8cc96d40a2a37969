//! What each element declares: by attribute, in its `style`, through a style sheet or by animation.

use std::cell::RefCell;
use std::rc::Rc;

use foldhash::{HashMap, HashSet};
use roxmltree::{Attribute, Document, Node, NodeId};

use crate::base::limits::Limit;
use crate::formats::svg::document::{Ids, attribute, name, opens_viewport};
use crate::formats::svg::shapes::geometry_attributes;
use crate::formats::svg::style::animation::{self, animated_attribute, is_animation};
use crate::formats::svg::style::computed::{Declared, Style};
use crate::formats::svg::style::declaration::Declaration;
use crate::formats::svg::style::matching::{Matcher, MatchingSteps, Truth};
use crate::formats::svg::style::property::Property;
use crate::formats::svg::style::sheet::{Rule, Sheet, holds_on_screen};
use crate::formats::svg::style::tokens;

/// To rank and apply a declaration takes as long as this many tests of an attribute.
const STEPS_TO_APPLY: usize = 8;

/// An element, and the ancestor at which the copy that it is in begins.
#[derive(PartialEq, Eq, Hash)]
struct Occurrence {
    node: NodeId,
    copied: Option<NodeId>,
}

/// The styles of a document.
pub(in crate::formats::svg) struct Cascade<'a, 'input> {
    pub(in crate::formats::svg) ids: Ids<'a, 'input>,
    /// A script or another file may have a say.
    pub(in crate::formats::svg) depends_on_outside: bool,
    /// No page is round the file, so only the file can declare a variable.
    is_alone: bool,
    sheet: Sheet,
    inline: HashMap<NodeId, Vec<Declaration>>,
    animated: HashMap<NodeId, Vec<Declaration>>,
    reclassed: HashSet<NodeId>,
    /// The elements that a `var()` may refer to.
    variable_targets: Vec<Node<'a, 'input>>,
    steps: MatchingSteps,
    declared: RefCell<HashMap<Occurrence, Rc<Declared>>>,
}

impl<'a, 'input> Cascade<'a, 'input> {
    pub(in crate::formats::svg) fn new(document: &'a Document<'input>) -> Self {
        let mut cascade = Self {
            ids: Ids::new(document),
            depends_on_outside: false,
            is_alone: false,
            sheet: Sheet::default(),
            inline: HashMap::default(),
            animated: HashMap::default(),
            reclassed: HashSet::default(),
            variable_targets: Vec::new(),
            steps: MatchingSteps::default(),
            declared: RefCell::default(),
        };
        for node in document.descendants() {
            cascade.take_in(node);
        }
        cascade.depends_on_outside |= cascade.sheet.is_incomplete;
        for link in &cascade.sheet.variable_links {
            cascade
                .variable_targets
                .extend(cascade.ids.possible_target(link));
        }
        cascade.variable_targets.sort_by_key(|node| node.id().get());
        cascade.variable_targets.dedup();
        cascade
    }

    /// The styles of a document that no page is round, in which a `var()` takes its fallback.
    pub(in crate::formats::svg) fn alone(document: &'a Document<'input>) -> Self {
        Self {
            is_alone: true,
            ..Self::new(document)
        }
    }

    fn take_in(&mut self, node: Node<'a, 'input>) {
        self.depends_on_outside |= brings_in_outside(node);
        if let Some(style) = attribute(node, "style") {
            self.inline.insert(node.id(), self.sheet.read_inline(style));
        }
        if node.tag_name().name() == "style" {
            let text: String = node
                .children()
                .filter(Node::is_text)
                .filter_map(|child| child.text())
                .collect();
            let is_css = attribute(node, "type")
                .is_none_or(|kind| kind.is_empty() || kind.eq_ignore_ascii_case("text/css"));
            self.sheet.add(
                &text,
                is_css && attribute(node, "media").is_none_or(holds_on_screen),
            );
        }
        if is_animation(node)
            && let Some(target) = self.ids.linked(node).or(node.parent_element())
        {
            self.animated
                .entry(target.id())
                .or_default()
                .extend(animation::declarations(node, target));
            if animated_attribute(node) == "class" {
                self.reclassed.insert(target.id());
            }
        }
    }

    /// Whether a selector could tell an element from the rewritten `path` that stands for it.
    pub(in crate::formats::svg) fn selects_by_name(&self, element: &str) -> bool {
        self.sheet.mentions.tell_apart(element)
    }

    /// Whether a rule may come to match otherwise once elements are removed or get new attributes.
    pub(in crate::formats::svg) fn selects_by_surroundings(&self) -> bool {
        self.sheet
            .rules
            .iter()
            .any(|rule| !rule.selector.tests_only_names())
    }

    pub(in crate::formats::svg) fn has_rules(&self) -> bool {
        !self.sheet.rules.is_empty()
    }

    /// Whether any declaration of some properties is `!important`.
    pub(in crate::formats::svg) fn insists_on(&self, properties: &[Property]) -> bool {
        let mut rules: Vec<_> = self
            .sheet
            .rules
            .iter()
            .map(|rule| &rule.declarations)
            .collect();
        // The selectors of one list share their declarations.
        rules.dedup_by(|a, b| Rc::ptr_eq(a, b));
        let in_rules = rules
            .into_iter()
            .flat_map(|declarations| declarations.iter());
        in_rules
            .chain(self.inline.values().flatten())
            .any(|declaration| {
                declaration.is_important && properties.contains(&declaration.property)
            })
    }

    /// Every element that a value may refer to.
    pub(in crate::formats::svg) fn possible_targets(
        &self,
        value: &str,
    ) -> Result<Vec<Node<'a, 'input>>, Limit> {
        let mut targets: Vec<_> = tokens::links(value)
            .filter_map(|link| self.ids.possible_target(link))
            .collect();
        if value.contains("var(") {
            self.steps.take(self.variable_targets.len())?;
            targets.extend(&self.variable_targets);
        }
        Ok(targets)
    }

    /// The element that a value's first link names.
    pub(in crate::formats::svg) fn target(&self, value: &str) -> Option<Node<'a, 'input>> {
        self.ids.target(tokens::links(value).next()?)
    }

    /// The style of an element under a parent. `copied` is what the innermost `use` round it refers to.
    pub(in crate::formats::svg) fn style(
        &self,
        node: Node<'_, '_>,
        parent: &Style,
        copied: Option<NodeId>,
    ) -> Result<Style, Limit> {
        let occurrence = Occurrence {
            node: node.id(),
            copied,
        };
        if let Some(declared) = self.declared.borrow().get(&occurrence) {
            return Ok(parent.of_child(declared));
        }
        let declared = Rc::new(self.declared_by(node, copied)?);
        self.declared
            .borrow_mut()
            .insert(occurrence, declared.clone());
        Ok(parent.of_child(&declared))
    }

    /// The styles of the elements from the root down to `node`, where they stand in the file.
    pub(in crate::formats::svg) fn lineage(&self, node: Node<'_, '_>) -> Result<Vec<Style>, Limit> {
        let elements: Vec<_> = node.ancestors().filter(Node::is_element).collect();
        let initial = Style::default();
        let mut styles = Vec::new();
        for element in elements.into_iter().rev() {
            self.steps.take(STEPS_TO_APPLY)?;
            styles.push(self.style(element, styles.last().unwrap_or(&initial), None)?);
        }
        Ok(styles)
    }

    /// The style that an element inherits where it stands in the file.
    pub(in crate::formats::svg) fn inherited_in_place(
        &self,
        node: Node<'_, '_>,
    ) -> Result<Style, Limit> {
        Ok(self
            .lineage(node.parent().unwrap_or(node))?
            .pop()
            .unwrap_or_default())
    }

    /// The value that CSS surely gives to a measure of an element, such as the root's `width`.
    pub(in crate::formats::svg) fn measure(
        &self,
        node: Node<'_, '_>,
        measure: &str,
    ) -> Result<Option<&str>, Limit> {
        let rules = self.matching_rules(node, None)?;
        let sure = rules
            .into_iter()
            .filter(|(rule, truth)| *truth == Truth::Yes && rule.is_unconditional)
            .flat_map(|(rule, _)| rule.declarations.iter())
            .chain(self.inline.get(&node.id()).into_iter().flatten());
        let strongest = sure
            .filter(|declaration| declaration.measure == Some(measure))
            .max_by_key(|declaration| declaration.is_important);
        Ok(strongest.and_then(|declaration| Some(declaration.value.split_once(": ")?.1)))
    }

    fn declared_by(&self, node: Node<'_, '_>, copied: Option<NodeId>) -> Result<Declared, Limit> {
        let mut declared = Declared::default();
        // A browser's own style sheet says so.
        if opens_viewport(node) || matches!(name(node), "marker" | "pattern") {
            declared.apply(&Declaration::new(Property::Overflow, "hidden"));
        }
        for attribute in node
            .attributes()
            .filter(|attribute| attribute.namespace().is_none())
        {
            if let Some(declaration) =
                Declaration::of_attribute(attribute.name(), attribute.value())
            {
                self.apply(&declaration, &mut declared);
            }
        }

        let mut sure: Vec<&Declaration> = Vec::new();
        let mut possible: Vec<&Declaration> = Vec::new();
        for (rule, truth) in self.matching_rules(node, copied)? {
            let list = if truth == Truth::Yes && rule.is_unconditional {
                &mut sure
            } else {
                &mut possible
            };
            list.extend(rule.declarations.iter());
        }
        sure.extend(self.inline.get(&node.id()).into_iter().flatten());
        possible.extend(self.animated.get(&node.id()).into_iter().flatten());
        let is_animated = sure.iter().chain(&possible).any(|declaration| {
            declaration.property == Property::Animation && &*declaration.value != "none"
        });
        if is_animated {
            possible.extend(&self.sheet.keyframes);
        }
        self.steps.take(sure.len() + possible.len())?;

        // The sort is stable, so the order of the rules still decides among the important ones.
        sure.sort_by_key(|declaration| declaration.is_important);
        for declaration in sure {
            if bears_on(declaration, node) {
                self.apply(declaration, &mut declared);
            }
        }
        for declaration in possible {
            if bears_on(declaration, node) {
                declared.allow(declaration);
            }
        }
        Ok(declared)
    }

    fn apply(&self, declaration: &Declaration, declared: &mut Declared) {
        if self.is_alone
            && let Some(replaced) = self.sheet.variables.replace(declaration)
        {
            declared.apply(&replaced.declaration);
            if !replaced.is_sure {
                declared.allow(declaration);
            }
        } else {
            declared.apply(declaration);
        }
    }

    /// The rules that may match an element, from the lowest rank to the highest.
    fn matching_rules(
        &self,
        node: Node<'_, '_>,
        copied: Option<NodeId>,
    ) -> Result<Vec<(&Rule, Truth)>, Limit> {
        let rules = &self.sheet.rules;
        let mut candidates = if self.reclassed.contains(&node.id()) {
            (0..rules.len()).collect()
        } else {
            self.sheet.candidates(node)
        };
        candidates.sort_unstable_by_key(|&index| (rules[index].specificity, index));
        let matcher = Matcher {
            copied,
            reclassed: &self.reclassed,
            steps: &self.steps,
            reads_prefixes: false,
        };
        let mut matching = Vec::new();
        for index in candidates {
            let rule = &rules[index];
            let truth = matcher.matches(&rule.selector, node)?;
            if truth != Truth::No {
                self.steps.take(STEPS_TO_APPLY * rule.declarations.len())?;
                matching.push((rule, truth));
            }
        }
        Ok(matching)
    }
}

fn is_handler(attribute: Attribute<'_, '_>) -> bool {
    /// What the names of events start with.
    const EVENTS: &str = "abort activate animation begin blur click contextmenu dblclick drag drop end error \
        focus key load mouse pointer repeat resize scroll touch transition unload wheel zoom";
    let is_event = |name: &str| EVENTS.split(' ').any(|start| name.starts_with(start));
    attribute.name().strip_prefix("on").is_some_and(is_event) && !attribute.value().is_empty()
}

/// Whether a node has a script, also as an attribute such as `onclick`, or loads a style sheet.
fn brings_in_outside(node: Node<'_, '_>) -> bool {
    if node.attributes().any(is_handler) {
        return true;
    }
    match node.tag_name().name() {
        "script" => {
            node.has_children()
                || node
                    .attributes()
                    .any(|attribute| attribute.name() == "href")
        }
        "link" => attribute(node, "rel")
            .is_some_and(|relation| relation.to_ascii_lowercase().contains("stylesheet")),
        _ => node
            .pi()
            .is_some_and(|instruction| instruction.target == "xml-stylesheet"),
    }
}

/// A measure such as `width` means nothing on most elements. On the root it only sizes the page.
fn bears_on(declaration: &Declaration, node: Node<'_, '_>) -> bool {
    let Some(measure) = declaration.measure else {
        return true;
    };
    match name(node) {
        "svg" | "symbol" | "use" => {
            node.parent_element().is_some() && matches!(measure, "x" | "y" | "width" | "height")
        }
        element => geometry_attributes(element).contains(&measure),
    }
}
