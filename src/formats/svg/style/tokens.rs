//! The value of a declaration, in one spelling.
//!
//! Comments go, escapes are resolved, keywords and units are put in lower case, and a link is written
//! `url(target)` with no quotes. What reads a value after this need not know CSS's syntax.

use cssparser::{ParseError, Parser, Token};
use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};

/// Blocks are followed this deep, which is short of the parser's own limit.
pub(super) const DEEPEST_BLOCK: usize = 24;

/// Stands for a value that cannot be told from the file.
pub(super) const UNKNOWN: &str = "var()";

/// What would end a link early.
const ESCAPED_IN_LINK: &AsciiSet = &CONTROLS.add(b' ').add(b'(').add(b')').add(b'"').add(b'\'');

/// A browser drops what does not parse without a word, so the cause is not kept.
pub(super) type Parsed<T> = Result<T, ParseError<()>>;

pub(super) fn invalid<T>() -> Parsed<T> {
    Err(ParseError::custom(()))
}

pub(super) struct Spelled {
    pub(super) text: String,
    pub(super) is_important: bool,
}

/// Reads a value to its end. Only a custom property may hold a `{}` block.
pub(super) fn value(input: &mut Parser<'_>, allows_blocks: bool) -> Parsed<Spelled> {
    let mut text = String::new();
    loop {
        if input.try_parse(cssparser::parse_important).is_ok() {
            input.expect_exhausted()?;
            return Ok(Spelled {
                text: text.trim().to_owned(),
                is_important: true,
            });
        }
        if !append_token(input, &mut text, allows_blocks, 0)? {
            return Ok(Spelled {
                text: text.trim().to_owned(),
                is_important: false,
            });
        }
    }
}

/// Appends the next token, with all that it encloses. False if there is none.
fn append_token(
    input: &mut Parser<'_>,
    text: &mut String,
    allows_blocks: bool,
    depth: usize,
) -> Parsed<bool> {
    let start = input.position();
    let Ok(token) = input.next_including_whitespace_and_comments().cloned() else {
        return Ok(false);
    };
    match token {
        Token::WhiteSpace(_) | Token::Comment(_) => {
            if !text.ends_with(' ') {
                text.push(' ');
            }
        }
        Token::Ident(word) => text.push_str(&word.to_ascii_lowercase()),
        Token::UnquotedUrl(target) => append_link(&target, text),
        Token::Function(name) if name.eq_ignore_ascii_case("url") => {
            let target = input.parse_nested_block(|inner| Ok(inner.expect_string_cloned()?))?;
            append_link(&target, text);
        }
        Token::Function(name) => {
            text.push_str(&name.to_ascii_lowercase());
            append_block(input, text, ['(', ')'], depth)?;
        }
        Token::ParenthesisBlock => append_block(input, text, ['(', ')'], depth)?,
        Token::SquareBracketBlock => append_block(input, text, ['[', ']'], depth)?,
        Token::CurlyBracketBlock if allows_blocks => append_block(input, text, ['{', '}'], depth)?,
        Token::CurlyBracketBlock => return invalid(),
        // Set apart, so that `1.` is not taken for a number.
        Token::Delim(sign) => text.extend([' ', sign, ' ']),
        token if token.is_parse_error() => return invalid(),
        // The parser holds numbers in single precision, so they are taken from the text.
        _ => text.push_str(&input.slice_from(start).to_ascii_lowercase()),
    }
    Ok(true)
}

fn append_block(
    input: &mut Parser<'_>,
    text: &mut String,
    [open, close]: [char; 2],
    depth: usize,
) -> Parsed<()> {
    text.push(open);
    if depth < DEEPEST_BLOCK {
        input.parse_nested_block(|inner| {
            while append_token(inner, text, true, depth + 1)? {}
            Ok(())
        })?;
    } else {
        text.push_str(UNKNOWN);
    }
    text.push(close);
    Ok(())
}

fn append_link(target: &str, text: &mut String) {
    text.push_str("url(");
    text.extend(utf8_percent_encode(target.trim(), ESCAPED_IN_LINK));
    text.push(')');
}

/// The targets of the links in a value.
pub(super) fn links(value: &str) -> impl Iterator<Item = &str> {
    value
        .split("url(")
        .skip(1)
        .filter_map(|rest| rest.split(')').next())
}

#[cfg(test)]
mod tests {
    use super::*;

    fn spelled(css: &str) -> Option<String> {
        value(&mut Parser::new(css), false)
            .ok()
            .map(|value| value.text)
    }

    #[test]
    fn spellings_of_one_value_agree() {
        for css in [
            "url(#A) red",
            "URL( '#A' )/**/RED",
            r"\75rl(\23 A)  r\65 d !IMPORTANT",
        ] {
            assert_eq!(spelled(css).unwrap(), "url(#A) red");
        }
    }

    #[test]
    fn numbers_keep_every_digit() {
        assert_eq!(spelled("20000000.9PX").unwrap(), "20000000.9px");
    }

    #[test]
    fn broken_tokens_spoil_the_value() {
        for css in ["none)", "url(a b)", "'a\nb'", "none !important none"] {
            assert_eq!(spelled(css), None, "{css}");
        }
    }
}
