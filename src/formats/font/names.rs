//! The names of glyphs, in and out of the `post` table.
//!
//! <https://learn.microsoft.com/typography/opentype/spec/post>

use std::collections::HashSet;

use read_fonts::tables::post::DEFAULT_GLYPH_NAMES;
use read_fonts::types::{GlyphId16, Tag, Version16Dot16};
use read_fonts::{FontRef, TableProvider};
use write_fonts::tables::post::Post;

use crate::base::error::Result;
use crate::formats::font::dump::dump;

/// The version, and then the fields that have nothing to do with names.
const VERSION_BYTES: usize = 4;
const HEADER_BYTES: usize = 32;
/// A name's index has 16 bits, and the standard names have the first of them.
pub(super) const MOST_IN_POST: usize = u16::MAX as usize - DEFAULT_GLYPH_NAMES.len();
/// The length of a name is stored in one byte.
const LONGEST_NAME: usize = 255;

/// The names in a font's `post` table, if it has one for every glyph.
pub(super) fn read(font: &FontRef<'_>, count: usize) -> Option<Vec<String>> {
    let post = font.post().ok()?;
    let Some(indices) = post.glyph_name_index() else {
        let name = |glyph: usize| Some(post.glyph_name(GlyphId16::new(glyph as u16))?.to_owned());
        return (0..count).map(name).collect();
    };
    // Looking each name up would walk the strings from the start every time.
    let strings: Vec<_> = post
        .string_data()
        .iter()
        .flat_map(|data| data.iter())
        .map_while(Result::ok)
        .collect();
    let mut names = Vec::with_capacity(count);
    for index in indices.get(..count)? {
        let index = usize::from(index.get());
        let name = match DEFAULT_GLYPH_NAMES.get(index) {
            Some(standard) => standard,
            None => strings.get(index - DEFAULT_GLYPH_NAMES.len())?.as_str(),
        };
        names.push(name.to_owned());
    }
    Some(names)
}

/// Names that a font can store.
pub(super) struct Storable {
    pub(super) names: Vec<String>,
    /// The glyphs whose own names had to be replaced.
    pub(super) renamed: Vec<usize>,
}

/// Replaces each name that is not plain ASCII, is too long or is taken with the glyph's number.
pub(super) fn storable(names: &[String]) -> Storable {
    let mut taken = HashSet::new();
    let mut renamed = Vec::new();
    for (glyph, name) in names.iter().enumerate() {
        let is_plain = (1..=LONGEST_NAME).contains(&name.len())
            && name.bytes().all(|byte| byte.is_ascii_graphic());
        if !is_plain || !taken.insert(name.clone()) {
            renamed.push(glyph);
        }
    }
    let mut names = names.to_vec();
    for &glyph in &renamed {
        let mut name = format!("gid{glyph}");
        while !taken.insert(name.clone()) {
            name.push('_');
        }
        names[glyph] = name;
    }
    Storable { names, renamed }
}

/// The font's old header, with these names or with none.
pub(super) fn post(font: &FontRef<'_>, names: Option<&[String]>) -> Result<Vec<u8>> {
    let mut table = match names {
        Some(names) => dump(&Post::new_v2(names.iter().map(String::as_str)))?,
        None => dump(&Post {
            version: Version16Dot16::VERSION_3_0,
            ..Post::default()
        })?,
    };
    if let Some(old) = font.table_data(Tag::new(b"post"))
        && let Some(header) = old.as_bytes().get(VERSION_BYTES..HEADER_BYTES)
    {
        table[VERSION_BYTES..HEADER_BYTES].copy_from_slice(header);
    }
    Ok(table)
}
