//! A short quotation from a file, for a message.

/// A message quotes no more of a file than this many characters.
pub(super) const LONGEST_EXCERPT: usize = 40;

pub(super) fn excerpt(text: &str) -> String {
    text.chars().take(LONGEST_EXCERPT).collect()
}
