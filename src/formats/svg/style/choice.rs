//! Selectors that a user gives to choose elements.

use cssparser::Parser;
use foldhash::HashSet;
use roxmltree::{Document, Node};

use crate::base::error::{Error, Result};
use crate::base::limits::Limit;
use crate::formats::svg::style::matching::{Matcher, MatchingSteps, Truth};
use crate::formats::svg::style::selector::{self, Selector};
use crate::formats::svg::style::tokens::Parsed;

/// One selector of a list.
pub(in crate::formats::svg) struct Choice {
    pub(in crate::formats::svg) text: String,
    selectors: Vec<Selector>,
}

impl Choice {
    /// Each selector of a list that is set apart by commas.
    pub(in crate::formats::svg) fn list(text: &str) -> Result<Vec<Self>> {
        let parsed: Parsed<Vec<Self>> = Parser::new(text).parse_comma_separated(|input| {
            let start = input.position();
            let selectors = selector::list(input, 0)?;
            Ok(Self {
                text: input.slice_from(start).trim().to_owned(),
                selectors,
            })
        });
        match parsed {
            Ok(choices) if choices.iter().all(Self::is_understood) => Ok(choices),
            _ => Err(Error::Argument(format!(
                "{text:?} is not a selector that bezfit can follow; \
                 give one such as '#logo', '.cut > path' or '[inkscape\\:label=\"Cut\"]'"
            ))),
        }
    }

    fn is_understood(&self) -> bool {
        self.selectors.iter().all(Selector::is_understood)
    }

    /// The elements that it matches, in any state.
    pub(in crate::formats::svg) fn elements<'a, 'input>(
        &self,
        document: &'a Document<'input>,
    ) -> Result<Vec<Node<'a, 'input>>, Limit> {
        let matcher = Matcher {
            copied: None,
            reclassed: &HashSet::default(),
            steps: &MatchingSteps::default(),
            reads_prefixes: true,
        };
        let mut chosen = Vec::new();
        for node in document.descendants().filter(Node::is_element) {
            if matcher.any_matches(&self.selectors, node)? != Truth::No {
                chosen.push(node);
            }
        }
        Ok(chosen)
    }
}
