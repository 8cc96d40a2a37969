//! One face of an input font: its glyphs, their names and their outlines.

use rayon::prelude::*;
use read_fonts::types::{GlyphId, GlyphId16, Tag};
use read_fonts::{FontRef, TableProvider};

use crate::base::error::{Error, Result};
use crate::formats::flat::reading::Reading;
use crate::formats::font::cff::Cff;
use crate::formats::font::truetype::Glyf;
use crate::formats::font::{container, damaged};
use crate::geometry::contour::Contour;

pub(crate) enum Outlines<'a> {
    Cff(Box<Cff<'a>>),
    TrueType(Glyf<'a>),
}

pub(crate) struct Source<'a> {
    pub(super) font: FontRef<'a>,
    pub(super) outlines: Outlines<'a>,
    /// The table that holds the outlines, which faces of a collection may share.
    pub(super) table: &'a [u8],
    pub(crate) em: f64,
    pub(crate) glyph_count: usize,
    pub(super) names: Option<Vec<String>>,
}

/// Calls `with` on the chosen faces of a font file, and says whether they are a whole collection.
pub(crate) fn open<T>(
    input: &[u8],
    face_index: Option<u32>,
    with: impl FnOnce(&[Source<'_>], bool) -> Result<T>,
) -> Result<T> {
    let bytes = container::unwrap(input)?;
    let (faces, is_collection) = container::faces(&bytes, face_index)?;
    with(
        &faces
            .into_iter()
            .map(Source::new)
            .collect::<Result<Vec<_>>>()?,
        is_collection,
    )
}

/// Every glyph of the chosen faces at its default place in the design space, and the first em.
pub(crate) fn outlines(input: &[u8], face_index: Option<u32>) -> Result<Reading> {
    open(input, face_index, |faces, is_collection| {
        let mut all = Vec::new();
        for (index, face) in faces
            .iter()
            .enumerate()
            .filter(|(i, face)| !faces[..*i].iter().any(|other| face.shares_outlines(other)))
        {
            let prefix = if is_collection {
                format!("face {index}: ")
            } else {
                String::new()
            };
            all.extend(face.for_each_glyph(|glyph| {
                Ok((
                    format!("{prefix}{}", face.name(glyph)),
                    face.contours(glyph)?,
                ))
            })?);
        }
        Ok(Reading {
            shapes: all,
            side: faces[0].em,
            ..Reading::default()
        })
    })
}

impl<'a> Source<'a> {
    fn new(font: FontRef<'a>) -> Result<Self> {
        container::tables(&font)?;
        let em = f64::from(font.head().map_err(damaged("head"))?.units_per_em());
        let glyph_count = usize::from(font.maxp().map_err(damaged("maxp"))?.num_glyphs());
        if em == 0.0 || glyph_count == 0 {
            return Err(Error::Malformed(
                "the font has no glyphs, or no units per em".into(),
            ));
        }
        let data = |tag: &[u8; 4]| font.table_data(Tag::new(tag)).map(|data| data.as_bytes());
        let (outlines, table, names) = match (data(b"CFF2").or(data(b"CFF ")), data(b"glyf")) {
            (Some(table), _) => {
                let cff = Cff::new(table, em)?;
                if cff.glyph_count() != glyph_count {
                    return Err(Error::Malformed(format!(
                        "the font's CFF table has {} glyphs, and its maxp table {glyph_count}",
                        cff.glyph_count()
                    )));
                }
                let names = cff.names();
                (Outlines::Cff(Box::new(cff)), table, names)
            }
            (None, Some(table)) => (Outlines::TrueType(Glyf::new(&font)?), table, None),
            (None, None) => {
                return Err(Error::Unsupported(
                    "the font has no CFF, CFF2 or glyf table, so it has no outlines".into(),
                ));
            }
        };
        let names = names.or_else(|| post_names(&font, glyph_count));
        Ok(Self {
            font,
            outlines,
            table,
            em,
            glyph_count,
            names,
        })
    }

    pub(super) fn shares_outlines(&self, other: &Self) -> bool {
        let loca = |face: &Self| {
            face.font
                .table_data(Tag::new(b"loca"))
                .map(|data| data.as_bytes())
        };
        (std::ptr::eq(self.table, other.table) || self.table == other.table)
            && self.em == other.em
            && self.glyph_count == other.glyph_count
            && loca(self) == loca(other)
    }

    pub(crate) fn is_variable(&self) -> bool {
        self.font.fvar().is_ok_and(|fvar| fvar.axis_count() > 0)
    }

    pub(crate) fn is_truetype(&self) -> bool {
        matches!(self.outlines, Outlines::TrueType(_))
    }

    pub(crate) fn name(&self, glyph: usize) -> String {
        self.names
            .as_ref()
            .map_or_else(|| format!("gid{glyph}"), |names| names[glyph].clone())
    }

    /// The glyph with a name, or with the number in `12` or `gid12`.
    pub(crate) fn glyph_named(&self, name: &str) -> Option<usize> {
        let by_name = self
            .names
            .as_ref()
            .and_then(|names| names.iter().position(|other| other == name));
        by_name
            .or_else(|| name.trim_start_matches("gid").parse().ok())
            .filter(|&glyph| glyph < self.glyph_count)
    }

    pub(crate) fn glyph_for(&self, character: char) -> Option<usize> {
        Some(self.font.cmap().ok()?.map_codepoint(character)?.to_u32() as usize)
            .filter(|glyph| (1..self.glyph_count).contains(glyph))
    }

    pub(crate) fn advance(&self, glyph: usize) -> f64 {
        self.font
            .hmtx()
            .ok()
            .and_then(|hmtx| hmtx.advance(GlyphId::new(glyph as u32)))
            .map_or(0.0, f64::from)
    }

    /// A glyph's closed contours, with any components resolved.
    pub(crate) fn contours(&self, glyph: usize) -> Result<Vec<Contour>> {
        Ok(match &self.outlines {
            Outlines::Cff(cff) => cff
                .contours(glyph, None)?
                .into_iter()
                .map(|contour| contour.closed_if(true))
                .collect(),
            Outlines::TrueType(glyf) => glyf
                .resolve(glyph, &|_| None)?
                .iter()
                .flat_map(|part| &part.splines)
                .map(|spline| spline.contour())
                .collect(),
        })
    }

    /// Runs `work` on some glyphs in parallel. The error is the first glyph's that fails, with its name.
    pub(crate) fn for_glyphs<T: Send>(
        &self,
        glyphs: &[usize],
        work: impl Fn(usize) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};
        let first_failure = AtomicUsize::new(usize::MAX);
        let run = |(order, &glyph): (usize, &usize)| {
            let result = (order < first_failure.load(Relaxed)).then(|| work(glyph))?;
            Some(result.map_err(|error| {
                first_failure.fetch_min(order, Relaxed);
                match error {
                    Error::Malformed(cause) | Error::Unsupported(cause) => Error::Glyph {
                        name: self.name(glyph),
                        cause,
                    },
                    other => other,
                }
            }))
        };
        glyphs
            .par_iter()
            .enumerate()
            .with_max_len(64)
            .map(run)
            .collect::<Vec<_>>()
            .into_iter()
            .flatten()
            .collect()
    }

    pub(super) fn for_each_glyph<T: Send>(
        &self,
        work: impl Fn(usize) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        self.for_glyphs(&(0..self.glyph_count).collect::<Vec<_>>(), work)
    }
}

fn post_names(font: &FontRef<'_>, count: usize) -> Option<Vec<String>> {
    let post = font.post().ok()?;
    let Some(indices) = post.glyph_name_index() else {
        return (0..count)
            .map(|glyph| {
                post.glyph_name(GlyphId16::new(glyph as u16))
                    .map(str::to_owned)
            })
            .collect();
    };
    // Looking each name up would walk the strings from the start every time.
    let strings: Vec<_> = post.string_data()?.iter().map_while(Result::ok).collect();
    let standard = &read_fonts::tables::post::DEFAULT_GLYPH_NAMES;
    let name = |index: usize| {
        standard
            .get(index)
            .copied()
            .or_else(|| Some(strings.get(index - standard.len())?.as_str()))
    };
    indices
        .get(..count)?
        .iter()
        .map(|index| name(index.get().into()).map(str::to_owned))
        .collect()
}
