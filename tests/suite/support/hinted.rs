//! Fonts with hints, and their glyphs as skrifa hints them: by the CFF rules, or by their instructions.

use bezfit::kurbo::{self, BezPath, Line, ParamCurveNearest, Point, Rect, Shape};
use bezfit::{Output, font};
use fastrand::Rng;
use read_fonts::tables::glyf::Glyph as Entry;
use skrifa::instance::{NormalizedCoord, Size};
use skrifa::outline::{DrawSettings, Engine, HintingInstance, HintingOptions, SmoothMode, Target};
use skrifa::{FontRef, GlyphId, MetadataProvider};

use super::faces::{Pen, stored};
use super::otf::{self, Font, Glyph, Hints};
use super::within;

/// Text sizes, and some at which overshoots have appeared.
pub(crate) const SIZES: [f32; 14] = [
    8., 9., 10., 11., 12., 13., 14., 16., 19., 24., 31., 40., 47., 48.,
];
/// Each hinter rounds its points to 64ths of a pixel, and in another way.
pub(crate) const ROUNDING: f64 = 0.05;

pub(crate) const BLUES: [f64; 6] = [-12.0, 0.0, 486.0, 498.0, 656.0, 671.0];

pub(crate) fn with_hints(input: &[u8]) -> Output {
    font::convert(
        input,
        &within(1.0),
        &font::Settings::default().with_hints(true),
    )
    .unwrap()
}

/// A font with zones for the baseline, the x-height, the capitals and the descenders.
pub(crate) fn zoned(glyphs: impl IntoIterator<Item = Glyph>) -> Font {
    Font {
        privates: vec![vec![
            otf::zones(&[6], &[&BLUES]),
            otf::zones(&[7], &[&[-217.0, -205.0]]),
        ]],
        ..Font::new(glyphs)
    }
}

/// A bar between each two heights, side by side, with no hints.
pub(crate) fn bars(spans: &[[f64; 2]]) -> BezPath {
    let bar = |(&[a, b], place): (&[f64; 2], u16)| {
        let left = 120.0 * f64::from(place);
        Rect::new(left, a.min(b), left + 80.0, a.max(b)).to_path(0.0)
    };
    spans.iter().zip(0..).flat_map(bar).collect()
}

/// A glyph with these horizontal stems and no other hints.
pub(crate) fn glyph(name: &str, outline: BezPath, stems: &[[f64; 2]]) -> Glyph {
    let hints = Hints {
        stems: stems.to_vec(),
        ..Hints::default()
    };
    Glyph {
        hints,
        ..Glyph::new(name, outline)
    }
}

/// A bar for each stem, and a slanted stroke across them all that has no stem.
pub(crate) fn ladder(name: &str, stems: &[[f64; 2]]) -> Glyph {
    let mut outline = bars(stems);
    outline.move_to((-400.0, -260.0));
    for corner in [(-300.0, 110.0), (-200.0, 905.0), (-350.0, 570.0)] {
        outline.line_to(corner);
    }
    outline.close_path();
    glyph(name, outline, stems)
}

/// Stems in order that do not overlap, of which some are ghosts and some have an edge in a zone.
pub(crate) fn random_stems(chance: &mut Rng) -> Vec<[f64; 2]> {
    let mut stems = Vec::new();
    let mut low = f64::from(chance.i16(-230..0));
    while low < 800.0 {
        if low < -12.0 && chance.bool() {
            low = f64::from(chance.i16(-12..=0));
        }
        let mut high = low + f64::from(chance.i16(22..100));
        if let Some(zone) = [486.0, 656.0]
            .into_iter()
            .find(|zone| (0.0..120.0).contains(&(zone - high)))
        {
            high = zone + f64::from(chance.i16(-2..16));
        }
        stems.push(match chance.u8(..8) {
            0 => [low + 21.0, low],
            1 => [high, high - 20.0],
            _ => [low, high],
        });
        low = high + f64::from(chance.i16(30..250));
    }
    stems
}

pub(crate) fn instructions(file: &[u8], glyph: u32) -> &[u8] {
    match stored(file, glyph) {
        Some(Entry::Simple(simple)) => simple.instructions(),
        Some(Entry::Composite(composite)) => composite.instructions().unwrap_or_default(),
        None => &[],
    }
}

/// Every glyph of a face with its advance. Any error in an instruction fails the test.
pub(crate) fn hinted(
    face: &FontRef<'_>,
    size: f32,
    place: &[f32],
    target: Target,
) -> Vec<(BezPath, Option<f32>)> {
    let place: Vec<_> = place
        .iter()
        .map(|&at| NormalizedCoord::from_f32(at))
        .collect();
    let outlines = face.outline_glyphs();
    let options = HintingOptions {
        engine: Engine::Interpreter,
        target,
    };
    let hinter = HintingInstance::new(&outlines, Size::new(size), &place[..], options).unwrap();
    let draw = |(id, glyph): (GlyphId, skrifa::OutlineGlyph<'_>)| {
        let mut pen = Pen::default();
        let drawn = glyph.draw(DrawSettings::hinted(&hinter, true), &mut pen);
        let metrics = drawn.unwrap_or_else(|error| panic!("{id} at {size}: {error}"));
        (pen.0, metrics.advance_width)
    };
    outlines.iter().map(draw).collect()
}

/// The furthest that a vertex of either outline, once flattened, is from the other outline.
#[allow(
    clippy::disallowed_methods,
    reason = "the last bit does not matter here"
)]
fn gap(a: &BezPath, b: &BezPath) -> f64 {
    let lines = |path: &BezPath| {
        let mut flat = BezPath::new();
        kurbo::flatten(path, 0.005, |element| flat.push(element));
        flat.segments()
            .filter_map(|segment| segment.as_line())
            .collect::<Vec<Line>>()
    };
    let reach = |from: &[Line], to: &[Line]| {
        let nearest = |point: Point| {
            let squares = to.iter().map(|line| line.nearest(point, 0.0).distance_sq);
            squares.fold(f64::INFINITY, f64::min).sqrt()
        };
        from.iter().map(|line| nearest(line.p0)).fold(0.0, f64::max)
    };
    let [a, b] = [a, b].map(lines);
    reach(&a, &b).max(reach(&b, &a))
}

/// For each size and glyph, how far the two hinted outlines are apart, in pixels.
pub(crate) fn gaps(
    source: &FontRef<'_>,
    result: &FontRef<'_>,
    place: &[f32],
) -> Vec<(f32, usize, f64)> {
    let mut gaps = Vec::new();
    for size in SIZES {
        let [before, after] =
            [source, result].map(|face| hinted(face, size, place, SmoothMode::Normal.into()));
        assert_eq!(before.len(), after.len());
        for (glyph, (before, after)) in before.iter().zip(&after).enumerate() {
            gaps.push((size, glyph, gap(&before.0, &after.0)));
        }
    }
    gaps
}

/// Fails unless every glyph at every size is within `limit` pixels of its source.
#[track_caller]
pub(crate) fn assert_alike(source: &[u8], result: &[u8], place: &[f32], limit: f64) {
    let [source, result] = [source, result].map(|file| FontRef::new(file).unwrap());
    let mut beyond = gaps(&source, &result, place);
    beyond.retain(|&(_, _, gap)| gap > limit);
    assert!(
        beyond.is_empty(),
        "at {place:?}, by size and glyph: {beyond:?}"
    );
}

/// Converts a font with its hints, and fails unless it then hints as it did.
#[track_caller]
pub(crate) fn assert_carries(font: &Font, limit: f64) -> Vec<u8> {
    let source = font.build();
    let output = with_hints(&source);
    assert_eq!(output.report.warnings, [] as [String; 0]);
    assert_alike(&source, &output.bytes, &[], limit);
    output.bytes
}
