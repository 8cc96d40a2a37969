//! The name that an icon has in a style sheet.

/// What follows `icon-` in an icon's class. A space would end the class.
pub(super) fn class_suffix(name: &str) -> String {
    name.replace(|character: char| character.is_ascii_whitespace(), "-")
}
