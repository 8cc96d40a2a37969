//! Whether a selector matches an element: no, yes or perhaps.

use std::cell::Cell;

use foldhash::HashSet;
use roxmltree::{Node, NodeId};

use crate::base::limits::Limit;
use crate::formats::svg::document::attribute;
use crate::formats::svg::style::selector::{Combinator, Compound, Operator, Selector, Test};

/// The test of a short attribute is one step. These weigh other work by the time that it takes.
const STEPS_TO_NEIGHBOUR: usize = 3;
const BYTES_IN_STEP: usize = 4;

/// In this order, "and" is the lesser of two and "or" is the greater.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Truth {
    No,
    Perhaps,
    Yes,
}

impl Truth {
    fn of(holds: bool) -> Self {
        if holds { Self::Yes } else { Self::No }
    }

    fn negated(self) -> Self {
        match self {
            Self::No => Self::Yes,
            Self::Perhaps => Self::Perhaps,
            Self::Yes => Self::No,
        }
    }
}

/// The work done towards [`Limit::StyleMatches`].
#[derive(Default)]
pub(super) struct MatchingSteps(Cell<usize>);

impl MatchingSteps {
    /// Counts some work, and fails if all of it is past the limit.
    pub(super) fn take(&self, steps: usize) -> Result<(), Limit> {
        self.0.set(self.0.get().saturating_add(steps));
        Limit::StyleMatches.check(self.0.get() as f64)
    }
}

pub(super) struct Matcher<'a> {
    /// The element that a `use` copies, if the element to match is in such a copy.
    ///
    /// Browsers match in the copy, where it has no parent and no siblings. Other renderers match in the
    /// file. So a match that looks past it is uncertain.
    pub(super) copied: Option<NodeId>,
    /// The elements whose class is animated.
    pub(super) reclassed: &'a HashSet<NodeId>,
    pub(super) steps: &'a MatchingSteps,
    /// A name such as `inkscape:label` means the attribute that is written so. To a browser it does not.
    pub(super) reads_prefixes: bool,
}

impl Matcher<'_> {
    pub(super) fn matches(&self, selector: &Selector, node: Node<'_, '_>) -> Result<Truth, Limit> {
        self.chain_matches(&selector.0, node)
    }

    /// The most that can be said of a match that looks at a node's parent or siblings.
    fn certainty_beyond(&self, node: Node<'_, '_>) -> Truth {
        if self.copied == Some(node.id()) {
            Truth::Perhaps
        } else {
            Truth::Yes
        }
    }

    fn chain_matches(&self, compounds: &[Compound], node: Node<'_, '_>) -> Result<Truth, Limit> {
        let Some((subject, rest)) = compounds.split_last() else {
            return Ok(Truth::Yes);
        };
        let mut own = Truth::Yes;
        for test in &subject.tests {
            own = own.min(self.passes(test, node)?);
            if own == Truth::No {
                return Ok(own);
            }
        }
        if rest.is_empty() {
            return Ok(own);
        }

        let is_upwards = matches!(
            subject.combinator,
            Combinator::Descendant | Combinator::Child
        );
        let is_adjacent = matches!(
            subject.combinator,
            Combinator::Child | Combinator::NextSibling
        );
        let mut best = Truth::No;
        let mut ceiling = own;
        let mut at = node;
        while let Some(next) = if is_upwards {
            at.parent()
        } else {
            at.prev_sibling()
        } {
            self.steps.take(STEPS_TO_NEIGHBOUR)?;
            ceiling = ceiling.min(self.certainty_beyond(at));
            at = next;
            if at.is_element() {
                best = best.max(ceiling.min(self.chain_matches(rest, at)?));
                if is_adjacent || best >= ceiling {
                    break;
                }
            }
        }
        Ok(best)
    }

    fn passes(&self, test: &Test, node: Node<'_, '_>) -> Result<Truth, Limit> {
        self.steps.take(1)?;
        let is_copied = self.copied == Some(node.id());
        match test {
            Test::Any => Ok(Truth::Yes),
            Test::State | Test::Unknown => Ok(Truth::Perhaps),
            Test::Element(name) => Ok(Truth::of(node.tag_name().name() == name)),
            Test::Id(id) => self.attribute_passes(node, "id", Operator::Equals, id),
            Test::Class(_) if self.reclassed.contains(&node.id()) => Ok(Truth::Perhaps),
            Test::Class(class) => self.attribute_passes(node, "class", Operator::HasWord, class),
            Test::Attribute {
                name,
                operator,
                value,
            } => self.attribute_passes(node, name, *operator, value),
            Test::Root => Ok(Truth::of(node.parent_element().is_none())),
            Test::Nth { .. } if is_copied => Ok(Truth::Perhaps),
            Test::Nth {
                step,
                first,
                is_from_end,
            } => {
                // Unless the places rise without end, none after the first can match.
                let last = if *step > 0 {
                    i64::MAX
                } else {
                    i64::from(*first)
                };
                let beyond_first = self.place(node, *is_from_end, last)? - i64::from(*first);
                Ok(Truth::of(match i64::from(*step) {
                    0 => beyond_first == 0,
                    step => beyond_first % step == 0 && beyond_first / step >= 0,
                }))
            }
            Test::Is(list) | Test::Where(list) => self.any_matches(list, node),
            Test::Not(list) => Ok(self.any_matches(list, node)?.negated()),
        }
    }

    pub(super) fn any_matches(
        &self,
        list: &[Selector],
        node: Node<'_, '_>,
    ) -> Result<Truth, Limit> {
        let mut best = Truth::No;
        for selector in list {
            best = best.max(self.matches(selector, node)?);
        }
        Ok(best)
    }

    /// An element's place among its siblings, counted from one until it is past `last`.
    fn place(&self, node: Node<'_, '_>, is_from_end: bool, last: i64) -> Result<i64, Limit> {
        let siblings = if is_from_end {
            node.next_siblings()
        } else {
            node.prev_siblings()
        };
        let mut place = 0;
        for sibling in siblings {
            self.steps.take(1)?;
            place += i64::from(sibling.is_element());
            if place > last {
                break;
            }
        }
        Ok(place)
    }

    fn attribute_passes(
        &self,
        node: Node<'_, '_>,
        name: &str,
        operator: Operator,
        wanted: &str,
    ) -> Result<Truth, Limit> {
        self.steps.take(node.attributes().len() / BYTES_IN_STEP)?;
        let value = match name.split_once(':') {
            Some((prefix, local)) if self.reads_prefixes => node
                .lookup_namespace_uri(Some(prefix))
                .and_then(|namespace| node.attribute((namespace, local))),
            _ => attribute(node, name),
        };
        let Some(value) = value else {
            return Ok(Truth::No);
        };
        self.steps.take(value.len() / BYTES_IN_STEP)?;
        Ok(Truth::of(match operator {
            Operator::Exists => true,
            Operator::Equals => value == wanted,
            Operator::HasWord => value.split_ascii_whitespace().any(|word| word == wanted),
            Operator::HasLanguage => value
                .strip_prefix(wanted)
                .is_some_and(|rest| rest.is_empty() || rest.starts_with('-')),
            Operator::StartsWith => !wanted.is_empty() && value.starts_with(wanted),
            Operator::EndsWith => !wanted.is_empty() && value.ends_with(wanted),
            Operator::Contains => !wanted.is_empty() && value.contains(wanted),
        }))
    }
}
