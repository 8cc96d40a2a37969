//! `simplify` on fonts.

use bezfit::{Contour, font};
use read_fonts::{FontRef, tables::glyf, types::Tag};
use write_fonts::FontBuilder;

use crate::support::{
    faces::{self, D, convert, drawn, stored},
    hinted::{instructions, ladder, with_hints, zoned},
    oracle,
    otf::{Font, Glyph, words},
    shapes::{flattened, path},
    within,
};

fn polygon() -> Contour {
    flattened(D, 14.0)
}

/// A hinted polygon, a hinted triangle, and a composite that draws the polygon at one and a half times its size.
fn truetype() -> Vec<u8> {
    let simple = |points: Vec<[i32; 2]>| {
        let steps = |axis: usize| -> Vec<i32> {
            (0..points.len())
                .map(|i| points[i][axis] - if i > 0 { points[i - 1][axis] } else { 0 })
                .collect()
        };
        let header = words(&[1, 80, 0, 560, 700, points.len() as i32 - 1, 2, 0x1819]);
        let mut bytes = [
            header,
            vec![1; points.len()],
            words(&steps(0)),
            words(&steps(1)),
        ]
        .concat();
        bytes.resize(bytes.len().next_multiple_of(2), 0);
        bytes
    };
    let corners = polygon()
        .segments()
        .iter()
        .map(|segment| segment.to_cubic().p0.round())
        .map(|p| [p.x as i32, p.y as i32])
        .collect();
    let glyphs = [
        simple(corners),
        simple(vec![[80, 0], [560, 0], [80, 700]]),
        words(&[-1, 80, 0, 800, 1050, 0x0b, 1, -40, 0, 0x6000]),
    ];
    let ends: Vec<i32> = (0..=3)
        .map(|count| glyphs[..count].concat().len() as i32 / 2)
        .collect();
    let base = convert(
        &Font::new(["a", "b", "c"].map(|name| Glyph::new(name, path(D)))),
        &within(1.0),
    )
    .bytes;
    let mut builder = FontBuilder::new();
    builder
        .add_raw(Tag::new(b"prep"), vec![0x18])
        .add_raw(Tag::new(b"glyf"), glyphs.concat())
        .add_raw(Tag::new(b"loca"), words(&[&[0], &ends[..]].concat()));
    builder
        .copy_missing_tables(FontRef::new(&base).unwrap())
        .build()
}

#[test]
fn a_traced_cff_glyph_loses_most_of_its_points_under_one_tolerance() {
    let input = Font::new([Glyph::new("D", polygon().to_path())]).build();
    let output = font::simplify(&input, &within(2.0), &font::Settings::default()).unwrap();
    assert!(
        output.report.after < 16 && output.report.before > 100,
        "{:?}",
        output.report
    );
    faces::assert_draws(&drawn(&output.bytes, 1), &polygon().to_path(), 2.0);
}

#[test]
fn composites_stay_composite_and_hold_at_their_own_scale() {
    let input = truetype();
    let output = font::simplify(&input, &within(3.0), &font::Settings::default()).unwrap();
    assert!(faces::points(&output.bytes, 1).len() < 30);
    assert!(matches!(
        stored(&output.bytes, 3),
        Some(glyf::Glyph::Composite(_))
    ));
    for glyph in 1..=3 {
        oracle::assert_within(&drawn(&input, glyph), &drawn(&output.bytes, glyph), 3.0);
    }
}

#[test]
fn if_one_glyph_loses_its_instructions_all_do_and_that_is_reported() {
    let output = font::simplify(&truetype(), &within(3.0), &font::Settings::default()).unwrap();
    assert_eq!(
        [1, 2].map(|glyph| instructions(&output.bytes, glyph).len()),
        [0, 0]
    );
    assert_eq!(
        faces::points(&output.bytes, 2),
        faces::points(&truetype(), 2)
    );
    assert_eq!(faces::table(&output.bytes, b"prep"), None);
    assert!(
        output.report.warnings[0].contains("no glyph of the font"),
        "{:?}",
        output.report
    );
}

#[test]
fn if_none_has_to_all_keep_them() {
    let traced = Glyph::new("D", polygon().to_path());
    let input = with_hints(&zoned([ladder("E", &[[0.0, 70.0]]), traced]).build()).bytes;
    let output = font::simplify(&input, &within(3.0), &font::Settings::default()).unwrap();
    assert!(faces::points(&output.bytes, 2).len() < 30 && output.report.warnings.is_empty());
    assert_eq!(instructions(&output.bytes, 1), instructions(&input, 1));
    assert_eq!(
        faces::table(&output.bytes, b"fpgm").unwrap(),
        faces::table(&input, b"fpgm").unwrap()
    );
}

#[test]
fn a_plotters_strokes_gain_no_points_and_start_where_they_did() {
    let strokes = "M100 0V700z M500 500H400 300V400 200 0z";
    let input = convert(&Font::new([Glyph::new("I", path(strokes))]), &within(1.0)).bytes;
    let output = font::simplify(&input, &within(1.0), &font::Settings::default()).unwrap();
    let places: Vec<_> = faces::points(&output.bytes, 1)
        .into_iter()
        .map(|(x, y, _)| (x, y))
        .collect();
    assert_eq!(
        places,
        [(100, 0), (100, 700), (500, 500), (300, 0), (300, 500)]
    );
}

#[test]
fn a_level_edge_stays_exactly_level_beside_a_slope_that_could_swallow_it() {
    let outline = "M0 0H300L600 1C640 100 640 200 600 300H0z";
    let input = Font::new([Glyph::new("a", flattened(outline, 10.0).to_path())]).build();
    let output = font::simplify(&input, &within(4.0), &font::Settings::default()).unwrap();
    let on_baseline = faces::points(&output.bytes, 1)
        .into_iter()
        .filter(|&(_, y, is_on)| y == 0 && is_on);
    assert!(on_baseline.map(|(x, ..)| x).max() >= Some(290));
    assert!(output.report.after < 16);
}
