//! The bound that is printed, held against what other readers draw from the bytes that were written.

use bezfit::job::{Format, Job};
use bezfit::kurbo::{Affine, BezPath};
use bezfit::{Contour, Output, WarningKind};
use fastrand::Rng;

use crate::support::faces::{self, D, O};
use crate::support::otf::{Font, Glyph};
use crate::support::shapes::{self, path};
use crate::support::{curves, oracle, within};

/// Awkward outlines, letters, a traced letter, and a glyph that is two of the others.
fn font(seed: u64) -> Font {
    let mut chance = Rng::with_seed(seed);
    let mut outlines = Vec::new();
    for _ in 0..4 {
        let mut outline = shapes::awkward(&mut chance, 200.0).to_path();
        outline.close_path();
        outlines.push(outline);
    }
    let traced = shapes::traced(&shapes::contour(D), 12.0, 0.3, &mut chance);
    outlines.extend([path(O), path(D), traced.to_path()]);
    outlines.push(
        path(O)
            .into_iter()
            .chain(Affine::translate((37.0, 600.0)) * path(D))
            .collect(),
    );
    let glyph = |(index, outline): (usize, BezPath)| Glyph::new(&format!("g{index}"), outline);
    Font::new(outlines.into_iter().enumerate().map(glyph))
}

/// Each glyph of an output, in the direction of CFF.
fn glyphs(bytes: &[u8], format: Format, count: usize) -> Vec<Vec<Contour>> {
    let plain = match format {
        Format::Json => return curves::in_json(bytes),
        Format::Svg => return curves::in_path_data(bytes),
        Format::Woff => wuff::decompress_woff1(bytes).unwrap(),
        Format::Woff2 => wuff::decompress_woff2(bytes).unwrap(),
        _ => bytes.to_vec(),
    };
    let glyph = |id: u32| match faces::table(&plain, b"CFF ") {
        Some(_) => faces::drawn_from_cff(&plain, id),
        None => faces::drawn(&plain, id)
            .iter()
            .map(Contour::reversed)
            .collect(),
    };
    (0..count as u32).map(glyph).collect()
}

/// Every glyph is within the printed bound, and within the tolerance too unless a warning names it.
#[track_caller]
fn assert_true(font: &Font, output: &Output, format: Format) {
    let report = &output.report;
    let drawn = glyphs(&output.bytes, format, font.glyphs.len());
    assert_eq!(drawn.len(), font.glyphs.len());
    for (glyph, drawn) in font.glyphs.iter().zip(drawn) {
        let is_excused = report.coded_warnings.iter().any(|warning| {
            warning.kind == WarningKind::OverTolerance && warning.subjects.contains(&glyph.name)
        });
        let limit = if is_excused {
            report.bound
        } else {
            report.bound.min(report.tolerance)
        };
        oracle::assert_within(&Contour::from_path(&glyph.outline), &drawn, limit);
    }
}

#[test]
fn in_every_format() {
    let formats = [
        Format::Ttf,
        Format::Otf,
        Format::Ttc,
        Format::Woff,
        Format::Woff2,
        Format::Svg,
        Format::Json,
    ];
    for (seed, format) in (1..).zip(formats) {
        let font = font(seed);
        let job = Job::new(within(2.0)).with_format(format).with_strict(true);
        assert_true(&font, &job.convert(&font.build()).unwrap(), format);
        assert_true(&font, &job.simplify(&font.build()).unwrap(), format);
    }
}

#[test]
fn where_the_grid_is_too_coarse_for_some_glyphs() {
    let font = Font::new([
        Glyph::new("whole", path("M0 0H90V70z")),
        Glyph::new("halves", path("M.5 .5H90.5V70.5z")),
        Glyph::new("quarters", path("M.25 0H90V70z")),
    ]);
    for format in [Format::Ttf, Format::Json] {
        let output = Job::new(within(0.3))
            .with_format(format)
            .convert(&font.build())
            .unwrap();
        assert_eq!(output.report.coded_warnings[0].subjects, ["halves"]);
        assert_true(&font, &output, format);
    }
}

#[test]
fn cff_takes_fractions_where_whole_numbers_would_not_hold() {
    let font = Font::new([Glyph::new("halves", path("M.5 .5H90.3V70.5z"))]);
    let job = Job::new(within(0.1))
        .with_format(Format::Otf)
        .with_strict(true);
    assert_true(&font, &job.simplify(&font.build()).unwrap(), Format::Otf);
}
