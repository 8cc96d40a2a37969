//! What people see and download of a converted font: its size, and its letters under the autohinter.

use std::fs;
use std::path::Path;

use anyhow::{Context, Result, anyhow};
use bezfit::Options;
use bezfit::font::{self, Container, Settings};
use resvg::tiny_skia::{FillRule, Mask, PathBuilder, Transform};
use skrifa::instance::{LocationRef, Size};
use skrifa::outline::{Engine, HintingInstance, HintingOptions, OutlinePen, SmoothMode};
use skrifa::{FontRef, MetadataProvider, Tag};

use crate::bench::tools::{self, Staged};

/// Text sizes, in pixels to the em.
const SIZES: std::ops::RangeInclusive<u8> = 9..=24;
/// A pixel has plainly changed if it differs by this much, of 255.
const PLAIN_CHANGE: u8 = 96;
/// A letter is drawn on a square of this many pixels, with its origin here.
const CANVAS: u32 = 64;
const ORIGIN: [f32; 2] = [16.0, 40.0];

#[derive(Default)]
pub(super) struct FontQuality {
    /// Of `glyf` and `gvar`.
    pub(super) outline_bytes: usize,
    /// Every tool's TrueType is packed by bezfit, so that only the fonts differ.
    pub(super) woff2_bytes: usize,
    /// The letters and digits, at each size, that have a pixel which plainly differs from the source's.
    pub(super) changed_letters: usize,
}

pub(super) fn quality(staged: &Staged, output: &Path) -> Result<FontQuality> {
    let mut quality = FontQuality::default();
    for file in &staged.files {
        let before = fs::read(file)?;
        let after = fs::read(tools::result(file, output))?;
        let web = Settings::default().with_container(Container::Woff2);
        quality.woff2_bytes += font::convert(&after, &Options::default(), &web)?
            .bytes
            .len();
        let before = FontRef::from_index(&before, 0)?;
        let after = FontRef::from_index(&after, 0)?;
        for tag in [b"glyf", b"gvar"] {
            quality.outline_bytes += after
                .table_data(Tag::new(tag))
                .map_or(0, |table| table.len());
        }
        for size in SIZES {
            let pairs = letters(&before, size)?
                .into_iter()
                .zip(letters(&after, size)?);
            quality.changed_letters += pairs.filter(|(a, b)| differ(a, b)).count();
        }
    }
    Ok(quality)
}

fn differ(a: &Mask, b: &Mask) -> bool {
    a.data()
        .iter()
        .zip(b.data())
        .any(|(a, b)| a.abs_diff(*b) >= PLAIN_CHANGE)
}

/// Each letter and digit under skrifa's port of FreeType's light autohinter.
fn letters(font: &FontRef<'_>, size: u8) -> Result<Vec<Mask>> {
    let outlines = font.outline_glyphs();
    let options = HintingOptions {
        engine: Engine::Auto(None),
        target: SmoothMode::Light.into(),
    };
    let hinter = HintingInstance::new(
        &outlines,
        Size::new(size.into()),
        LocationRef::default(),
        options,
    )
    .map_err(|error| anyhow!("{error}"))?;
    let mut pictures = Vec::new();
    for character in ('0'..='z').filter(char::is_ascii_alphanumeric) {
        let mut pen = Pen::default();
        if let Some(glyph) = font
            .charmap()
            .map(character)
            .and_then(|id| outlines.get(id))
        {
            glyph
                .draw(&hinter, &mut pen)
                .map_err(|error| anyhow!("{error}"))?;
        }
        let mut picture = Mask::new(CANVAS, CANVAS).context("no room for a picture")?;
        if let Some(path) = pen.0.finish() {
            let upright = Transform::from_row(1.0, 0.0, 0.0, -1.0, ORIGIN[0], ORIGIN[1]);
            picture.fill_path(&path, FillRule::Winding, true, upright);
        }
        pictures.push(picture);
    }
    Ok(pictures)
}

#[derive(Default)]
struct Pen(PathBuilder);

impl OutlinePen for Pen {
    fn move_to(&mut self, x: f32, y: f32) {
        self.0.move_to(x, y);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.0.line_to(x, y);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.0.quad_to(x1, y1, x, y);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.0.cubic_to(x1, y1, x2, y2, x, y);
    }

    fn close(&mut self) {
        self.0.close();
    }
}
