//! The distance between two files, whoever made them.

use std::collections::HashMap;

use crate::base::error::{Error, Result};
use crate::formats::flat::json;
use crate::geometry::contour::{Contour, Named};
use crate::jobs::comparison::Comparison;

/// The kinds of file that outlines are read from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum FileKind {
    /// SVG, plain or compressed.
    Svg,
    /// A font or a collection, plain or as WOFF or WOFF2.
    Font,
    /// JSON.
    Json,
}

impl FileKind {
    /// Tells the kind from the first few hundred bytes of a file.
    pub fn of(bytes: &[u8]) -> Option<Self> {
        let is_padding = |byte: &u8| {
            byte.is_ascii_whitespace() || matches!(byte, 0 | 0xef | 0xbb | 0xbf | 0xfe | 0xff)
        };
        match bytes.iter().find(|byte| !is_padding(byte)) {
            _ if [b"\0\x01\0\0", b"OTTO", b"true", b"ttcf", b"wOFF", b"wOF2"]
                .iter()
                .any(|magic| bytes.starts_with(*magic)) =>
            {
                Some(Self::Font)
            }
            _ if bytes.starts_with(&[0x1f, 0x8b]) => Some(Self::Svg),
            Some(b'<') => Some(Self::Svg),
            Some(b'{' | b'[') => Some(Self::Json),
            _ => None,
        }
    }
}

/// The paths or glyphs of one file, ready to be compared with another's.
///
/// ```
/// use bezfit::Outlines;
///
/// let file = |d: &str| format!(r#"<svg xmlns="http://www.w3.org/2000/svg"><path d="{d}"/></svg>"#);
/// let before = Outlines::read(file("M0 0L5 2L10 0").as_bytes())?;
/// let after = Outlines::read(file("M0 0H10").as_bytes())?;
/// assert!((2.0..2.02).contains(&before.compare(after)?.distance()));
/// # Ok::<(), bezfit::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Outlines {
    shapes: Vec<Named>,
    side: f64,
    kind: FileKind,
}

impl Outlines {
    /// Reads the shapes of an SVG file in root units, the glyphs of a font at its default instance, or
    /// curves in bezfit's JSON.
    pub fn read(input: &[u8]) -> Result<Self> {
        let kind = FileKind::of(input)
            .ok_or_else(|| Error::Malformed("not an SVG file, a font or JSON curves".into()))?;
        let (shapes, side) = match kind {
            #[cfg(feature = "svg")]
            FileKind::Svg => crate::formats::svg::outlines(input)?,
            #[cfg(feature = "font")]
            FileKind::Font => crate::formats::font::source::outlines(input, None)?,
            FileKind::Json => {
                crate::base::limits::Limit::FileBytes.check(input.len() as f64)?;
                let shapes = json::read(input)?;
                let bounds = shapes
                    .iter()
                    .flat_map(|shape| &shape.1)
                    .map(Contour::control_box)
                    .reduce(|a, b| a.union(b));
                (shapes, bounds.unwrap_or_default().size().max_side())
            }
            #[cfg(not(all(feature = "svg", feature = "font")))]
            _ => {
                return Err(Error::Unsupported(
                    "this build has no support for the file's format".into(),
                ));
            }
        };
        Ok(Self { shapes, side, kind })
    }

    /// Pairs shapes and contours in order, and proves the distance between each pair. It is an error if
    /// their numbers differ.
    ///
    /// Glyphs are paired by name where each one that is not blank has a namesake, and their contours may
    /// run either way.
    pub fn compare(self, after: Self) -> Result<Comparison> {
        let kinds = [self.kind, after.kind];
        if kinds.contains(&FileKind::Svg) && kinds.contains(&FileKind::Font) {
            return Err(Error::Unsupported(
                "an SVG file cannot be compared with a font".into(),
            ));
        }
        let is_font = kinds.contains(&FileKind::Font);
        let by_name = is_font
            .then(|| paired_by_name(&self.shapes, &after.shapes))
            .flatten();
        let (before, after) = by_name.unwrap_or((self.shapes, after.shapes));
        Comparison::new(before, after, self.side, is_font)
    }
}

/// The glyphs that two fonts share, unless a name is repeated or an outline would be left out.
///
/// Some font tools reorder glyphs, and add blank ones such as `.null`.
fn paired_by_name(before: &[Named], after: &[Named]) -> Option<(Vec<Named>, Vec<Named>)> {
    let [ours, theirs] = [before, after].map(|glyphs| {
        glyphs
            .iter()
            .map(|glyph| (&glyph.0, glyph))
            .collect::<HashMap<_, _>>()
    });
    let is_covered = |(name, contours): &Named| {
        contours.is_empty() || ours.contains_key(name) && theirs.contains_key(name)
    };
    let names_serve = ours.len() == before.len()
        && theirs.len() == after.len()
        && before.iter().chain(after).all(is_covered);
    let pair = |glyph: &Named| Some((glyph.clone(), (*theirs.get(&glyph.0)?).clone()));
    names_serve.then(|| before.iter().filter_map(pair).unzip())
}
