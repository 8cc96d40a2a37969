//! Style sheets, read so that no rule is missed.
//!
//! A rule under a media query, a pseudo-class or a selector that is not understood may or may not
//! apply. It is kept as a possibility, for every element that its last compound selector could match.

use std::cell::Cell;

use roxmltree::Node;
use simplecss::{AttributeOperator, PseudoClass, Selector};

use crate::base::limits::Limit;
use crate::formats::svg::document::attribute;

/// Matching takes time exponential in the number of compounds, so longer selectors are loosened.
const MOST_COMPOUNDS: usize = 3;
const MOST_NESTED_BLOCKS: usize = 16;
/// The test of a short attribute is one step. These weigh other work by the time that it takes.
const STEPS_TO_NEIGHBOUR: usize = 3;
const BYTES_IN_STEP: usize = 4;

#[derive(Clone, Copy, Debug)]
pub(super) struct Declaration<'a> {
    pub(super) name: &'a str,
    pub(super) value: &'a str,
    pub(super) is_important: bool,
}

pub(super) struct Rule<'a> {
    /// `None` matches every element.
    selector: Option<Selector<'a>>,
    /// The rule applies for certain wherever its selector matches.
    pub(super) is_certain: bool,
    pub(super) declarations: std::rc::Rc<[Declaration<'a>]>,
}

impl Rule<'_> {
    /// The work is added to `steps`. Past their limit, the answer means nothing.
    pub(super) fn may_match(&self, node: Node<'_, '_>, steps: &Cell<f64>) -> bool {
        self.selector
            .as_ref()
            .is_none_or(|selector| selector.matches(&Element(node, steps)))
    }

    pub(super) fn specificity(&self) -> [u8; 3] {
        self.selector.as_ref().map_or([0; 3], Selector::specificity)
    }
}

#[derive(Default)]
pub(super) struct Sheet<'a> {
    pub(super) rules: Vec<Rule<'a>>,
    /// What any animation may set.
    pub(super) keyframes: Vec<Declaration<'a>>,
    /// The text of every selector.
    pub(super) selectors: Vec<&'a str>,
    pub(super) has_imports: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Context {
    Certain,
    Conditional,
    Keyframes,
}

impl<'a> Sheet<'a> {
    /// Adds the rules of `text`, which has no comments, keeping the declarations that `matters` picks.
    pub(super) fn add(&mut self, text: &'a str, is_conditional: bool, matters: fn(&str) -> bool) {
        self.has_imports |= text.to_ascii_lowercase().contains("@import");
        self.add_blocks(
            text,
            if is_conditional {
                Context::Conditional
            } else {
                Context::Certain
            },
            matters,
            0,
        );
    }

    fn add_blocks(
        &mut self,
        text: &'a str,
        context: Context,
        matters: fn(&str) -> bool,
        depth: usize,
    ) {
        for (prelude, body) in blocks(text).filter(|_| depth < MOST_NESTED_BLOCKS) {
            let kept: std::rc::Rc<[_]> = declarations(body)
                .filter(|declaration| matters(declaration.name))
                .collect();
            let is_at_rule = prelude.starts_with('@');
            if context == Context::Keyframes {
                self.keyframes.extend(kept.iter());
            } else if !is_at_rule || depth > 0 {
                self.selectors.extend((!is_at_rule).then_some(prelude));
                for selector in split_outside_brackets(prelude, b',').filter(|_| !kept.is_empty()) {
                    let (selector, is_exact) = loosened(selector.trim());
                    self.rules.push(Rule {
                        selector,
                        is_certain: is_exact && context == Context::Certain,
                        declarations: kept.clone(),
                    });
                }
            }
            let is_keyframes = context == Context::Keyframes
                || is_at_rule && prelude.to_ascii_lowercase().contains("keyframes");
            self.add_blocks(
                body,
                if is_keyframes {
                    Context::Keyframes
                } else {
                    Context::Conditional
                },
                matters,
                depth + 1,
            );
        }
    }
}

/// A selector that matches at least what `text` does, and whether it matches exactly that.
fn loosened(text: &str) -> (Option<Selector<'_>>, bool) {
    let compounds = || {
        text.split([' ', '\t', '\r', '\n', '>', '+', '~'])
            .filter(|compound| !compound.is_empty())
    };
    let is_plain =
        !text.contains([':', '\\', '|', '&', '~', '@']) && compounds().count() <= MOST_COMPOUNDS;
    if let Some(selector) = is_plain.then(|| Selector::parse(text)).flatten() {
        return (Some(selector), true);
    }
    let last = compounds()
        .next_back()
        .filter(|_| !text.contains(['(', '[', '\\', '|', '@']));
    (
        last.and_then(|compound| compound.split(':').next())
            .filter(|name| !name.is_empty() && !name.contains('&'))
            .and_then(Selector::parse),
        false,
    )
}

/// The offsets of the bytes that are outside strings, each with the depth of the brackets round it.
fn scan(text: &str) -> impl Iterator<Item = (usize, u8, usize)> {
    let (mut quote, mut depth, mut is_escaped) = (None, 0usize, false);
    text.bytes().enumerate().filter_map(move |(offset, byte)| {
        let was_escaped = is_escaped;
        is_escaped = !was_escaped && byte == b'\\';
        match (byte, quote) {
            _ if was_escaped => return None,
            (_, Some(open)) => quote = (byte != open && byte != b'\n').then_some(open),
            (b'"' | b'\'', None) => quote = Some(byte),
            (b'{' | b'(' | b'[', None) => {
                depth += 1;
                return Some((offset, byte, depth - 1));
            }
            (b'}' | b')' | b']', None) => depth = depth.saturating_sub(1),
            _ => {}
        }
        quote.is_none().then_some((offset, byte, depth))
    })
}

fn split_outside_brackets(text: &str, separator: u8) -> impl Iterator<Item = &str> {
    let ends = scan(text)
        .filter(move |&(_, byte, depth)| depth == 0 && (byte == separator || byte == b'}'))
        .map(|(offset, ..)| offset);
    let mut start = 0;
    ends.chain([text.len()])
        .map(move |end| &text[std::mem::replace(&mut start, end + 1)..end])
}

/// Each outermost `prelude { body }`.
fn blocks(text: &str) -> impl Iterator<Item = (&str, &str)> {
    split_outside_brackets(text, b';')
        .filter_map(|item| item.split_once('{'))
        .map(|(prelude, body)| (prelude.trim(), body))
}

pub(super) fn declarations(body: &str) -> impl Iterator<Item = Declaration<'_>> {
    split_outside_brackets(body, b';')
        .filter(|item| !item.contains('{'))
        .filter_map(|item| {
            let (name, value) = item.split_once(':')?;
            let (value, is_important) = value
                .split_once('!')
                .map_or((value, false), |(value, _)| (value, true));
            Some(Declaration {
                name: name.trim(),
                value: value.trim(),
                is_important,
            })
        })
}

pub(super) fn without_comments(text: &str) -> String {
    let (mut result, mut rest) = (String::new(), text);
    while let Some((before, after)) = rest.split_once("/*") {
        result.push_str(before);
        rest = after.split_once("*/").map_or("", |(_, rest)| rest);
    }
    (result + rest).replace("<!--", " ").replace("-->", " ")
}

struct Element<'a, 'input>(Node<'a, 'input>, &'a Cell<f64>);

impl<'a, 'input> Element<'a, 'input> {
    /// Counts some work, and says whether it is still within the limit.
    fn may_take(&self, steps: usize) -> bool {
        Limit::StyleMatches
            .check(self.1.replace(self.1.get() + steps as f64))
            .is_ok()
    }

    /// The first element among some nodes.
    fn first_of(&self, nodes: impl Iterator<Item = Node<'a, 'input>>) -> Option<Self> {
        nodes
            .take_while(|_| self.may_take(STEPS_TO_NEIGHBOUR))
            .find(Node::is_element)
            .map(|node| Self(node, self.1))
    }
}

impl simplecss::Element for Element<'_, '_> {
    fn parent_element(&self) -> Option<Self> {
        self.first_of(self.0.ancestors().skip(1))
    }

    fn prev_sibling_element(&self) -> Option<Self> {
        self.first_of(self.0.prev_siblings().skip(1))
    }

    fn has_local_name(&self, name: &str) -> bool {
        self.0.tag_name().name() == name
    }

    fn attribute_matches(&self, name: &str, operator: AttributeOperator<'_>) -> bool {
        self.may_take(self.0.attributes().len() / BYTES_IN_STEP)
            && attribute(self.0, name).is_some_and(|value| {
                self.may_take((value.len() / BYTES_IN_STEP).max(1)) && operator.matches(value)
            })
    }

    fn pseudo_class_matches(&self, _: PseudoClass<'_>) -> bool {
        true
    }
}
