//! `docs/hints.png`: small text from CFF fonts, beside the same text from three conversions of each.

use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use bezfit::Options;
use bezfit::font::{self, Settings};
use resvg::tiny_skia::Mask;
use skrifa::FontRef;
use skrifa::outline::Engine;

use crate::letters::Writer;
use crate::save;

const SIZES: std::ops::RangeInclusive<u8> = 9..=16;
const TITLES: [&str; 4] = ["The source", "--hints", "No hints", "ttfautohint"];
const TITLE_SIZE: u8 = 13;
/// These are in pixels of the text.
const COLUMN: u32 = 140;
const LEADING: u32 = 4;
/// Each of those is this many pixels of the picture.
const ZOOM: u32 = 2;
/// Enough for any text. The picture is cut to what is used.
const TALLEST: u32 = 1000;

/// `alphabet` has Latin and Cyrillic letters, and `ideographs` has Japanese.
pub(crate) fn draw(alphabet: &Path, ideographs: &Path) -> Result<()> {
    let alphabet = versions(alphabet)?;
    let ideographs = versions(ideographs)?;
    let mut picture =
        Mask::new(COLUMN * TITLES.len() as u32, TALLEST).context("no room for a picture")?;
    let mut baseline = u32::from(TITLE_SIZE) + LEADING;
    for (column, title) in (0..).zip(TITLES) {
        write(
            &alphabet[0],
            TITLE_SIZE,
            title,
            [column * COLUMN, baseline],
            &mut picture,
        )?;
    }
    let blocks = [
        (&alphabet, "Éclairs à 25 € = ½"),
        (&alphabet, "Съешь ещё чай"),
        (&ideographs, "書体の量産と電車"),
    ];
    for (fonts, text) in blocks {
        baseline += 2 * LEADING;
        for size in SIZES {
            baseline += u32::from(size) + LEADING;
            for (column, font) in (0..).zip(fonts) {
                write(font, size, text, [column * COLUMN, baseline], &mut picture)?;
            }
        }
    }
    save(
        "docs/hints.png",
        enlarged(&picture, baseline + 2 * LEADING)?.encode_png()?,
    )
}

/// The font for each column.
fn versions(path: &Path) -> Result<[Vec<u8>; 4]> {
    let source = fs::read(path).with_context(|| format!("cannot read {}", path.display()))?;
    let first = Settings::default().with_face_index(0);
    let convert = |settings| {
        font::convert(&source, &Options::default(), &settings).map(|output| output.bytes)
    };
    let folder = tempfile::tempdir()?;
    let [unhinted, guessed] = ["unhinted.ttf", "guessed.ttf"].map(|name| folder.path().join(name));
    fs::write(&unhinted, convert(first.with_keep_points(true))?)?;
    let status = Command::new("ttfautohint")
        .args([&unhinted, &guessed])
        .status();
    ensure!(
        status.context("cannot run ttfautohint")?.success(),
        "ttfautohint failed"
    );
    let [hinted, plain] = [convert(first.with_hints(true))?, convert(first)?];
    Ok([source, hinted, plain, fs::read(guessed)?])
}

fn write(
    file: &[u8],
    size: u8,
    text: &str,
    [left, baseline]: [u32; 2],
    picture: &mut Mask,
) -> Result<()> {
    let font = FontRef::from_index(file, 0)?;
    let writer = Writer::new(&font, size, Engine::Interpreter)?;
    let mut x = (left + LEADING) as f32;
    for character in text.chars() {
        x += writer
            .draw(character, [x, baseline as f32], picture)?
            .round();
    }
    Ok(())
}

/// The first rows of a picture, in black on white.
fn enlarged(picture: &Mask, rows: u32) -> Result<Mask> {
    let width = picture.width();
    let mut large = Mask::new(ZOOM * width, ZOOM * rows).context("no room for a picture")?;
    for (index, level) in (0..).zip(large.data_mut()) {
        let [x, y] = [index % (ZOOM * width) / ZOOM, index / (ZOOM * width) / ZOOM];
        *level = u8::MAX - picture.data()[(y * width + x) as usize];
    }
    Ok(large)
}
