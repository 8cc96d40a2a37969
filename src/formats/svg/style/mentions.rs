//! The names that selectors test, which tell whether a rewritten element would still be selected.

use cssparser::{Parser, Token};
use foldhash::HashSet;

use crate::formats::svg::shapes::geometry_attributes;
use crate::formats::svg::style::tokens::{DEEPEST_BLOCK, Parsed};

/// Gathered from bare tokens, so that selectors that are not understood count too.
#[derive(Default)]
pub(super) struct Mentions {
    elements: HashSet<String>,
    attributes: HashSet<String>,
    /// Some selector counts the siblings of one name, as `:first-of-type` does.
    counts_by_name: bool,
}

impl Mentions {
    /// Takes in the rest of `input`, which holds selectors.
    pub(super) fn gather(&mut self, input: &mut Parser<'_>) {
        self.gather_block(input, false, 0);
    }

    fn gather_block(&mut self, input: &mut Parser<'_>, is_attribute: bool, depth: usize) {
        let mut previous = Token::Comma;
        while let Ok(token) = input.next().cloned() {
            match (&previous, &token) {
                (Token::Delim('.'), Token::Ident(_)) => {}
                (Token::Colon, Token::Ident(name) | Token::Function(name)) => {
                    self.counts_by_name |= name.to_ascii_lowercase().ends_with("-of-type");
                }
                (Token::Comma | Token::Delim('|'), Token::Ident(name)) if is_attribute => {
                    self.attributes.insert(name.to_string());
                }
                (_, Token::Ident(name)) if !is_attribute => {
                    self.elements.insert(name.to_string());
                }
                _ => {}
            }
            let is_square = token == Token::SquareBracketBlock;
            let opens_block =
                is_square || matches!(token, Token::Function(_) | Token::ParenthesisBlock);
            if opens_block && depth < DEEPEST_BLOCK {
                let gathered: Parsed<()> = input.parse_nested_block(|inner| {
                    self.gather_block(inner, is_square, depth + 1);
                    Ok(())
                });
                debug_assert!(gathered.is_ok(), "the block is read to its end");
            }
            previous = token;
        }
    }

    /// Whether a selector could tell an element from the rewritten `path` that stands for it.
    pub(super) fn tell_apart(&self, element: &str) -> bool {
        let tests_name = self.counts_by_name
            || self.elements.contains(element)
            || self.elements.contains("path");
        let mut geometry = geometry_attributes(element).iter().chain(&["d"]);
        element != "path" && tests_name || geometry.any(|&name| self.attributes.contains(name))
    }
}
