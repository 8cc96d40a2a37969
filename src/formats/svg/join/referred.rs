//! The ids that anything in a file may refer to.

use std::borrow::Cow;

use foldhash::HashSet;
use percent_encoding::percent_decode_str;
use roxmltree::{Document, Node};

use crate::formats::svg::document::attribute;

/// Every word that could be a reference. One too many only keeps an element from being joined.
pub(super) struct Referred<'a>(HashSet<Cow<'a, str>>);

impl<'a> Referred<'a> {
    pub(super) fn of(document: &'a Document<'_>) -> Self {
        let mut referred = Self(HashSet::default());
        for node in document.descendants() {
            if node.is_text() {
                referred.take_fragments(node.text().unwrap_or_default());
            }
            for attribute in node.attributes() {
                let name = attribute.name();
                if name.starts_with("aria-") || matches!(name, "begin" | "end") {
                    referred.take_words(attribute.value());
                } else {
                    referred.take_fragments(attribute.value());
                }
            }
        }
        referred
    }

    pub(super) fn includes(&self, node: Node<'_, '_>) -> bool {
        attribute(node, "id").is_some_and(|id| self.0.contains(first_word(id)))
    }

    /// Takes in what follows each `#`, as in links and selectors.
    fn take_fragments(&mut self, text: &'a str) {
        for rest in text.split('#').skip(1) {
            let decoded = percent_decode_str(rest).decode_utf8_lossy();
            self.0.insert(first_word(&decoded).to_owned().into());
        }
    }

    fn take_words(&mut self, text: &'a str) {
        self.0.extend(text.split(ends_word).map(Cow::Borrowed));
    }
}

/// Ids are told apart only by their first word, as each kind of reference escapes the rest in its own way.
fn first_word(text: &str) -> &str {
    text.split(ends_word).next().unwrap_or_default()
}

fn ends_word(character: char) -> bool {
    !character.is_alphanumeric() && !matches!(character, '-' | '_')
}
