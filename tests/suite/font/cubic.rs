//! Refitted fonts with CFF outlines.

use bezfit::font::{self, OutlineFormat, Settings};
use bezfit::kurbo::{Affine, ParamCurve, Point};
use bezfit::{Contour, Outlines};
use read_fonts::FontRef;
use read_fonts::ps::cff::CffFontRef;
use read_fonts::types::Tag;
use write_fonts::FontBuilder;

use crate::support::faces::{self, D, O, convert, drawn_from_cff, shaped, table, two_letters};
use crate::support::hinted::{BLUES, zoned};
use crate::support::otf::{self, Font, Glyph, words};
use crate::support::sandbox::Sandbox;
use crate::support::shapes::flattened;
use crate::support::{oracle, within};

fn to_cff(input: &[u8]) -> bezfit::Output {
    let settings = Settings::default().with_outline_format(OutlineFormat::Cff);
    font::simplify(input, &within(2.0), &settings).unwrap()
}

/// An "o" and a "D" as TrueType polygons, with a kerning pair and an em of 2048.
fn traced() -> Vec<u8> {
    let glyph = |name: &str, data: &str| Glyph::new(name, flattened(data, 15.0).to_path());
    let mut font = Font::new([glyph("o", O), glyph("D", D)]);
    font.em = 2048;
    font.tables.insert(b"GPOS", otf::kerning([2, 1], -45));
    convert(&font, &within(1.0)).bytes
}

fn knots(contour: &Contour) -> Vec<Point> {
    contour.segments().iter().map(ParamCurve::end).collect()
}

#[test]
fn a_traced_font_comes_out_with_whole_points_at_its_extremes() {
    let output = to_cff(&traced());
    let ring = &drawn_from_cff(&output.bytes, 1)[0];
    assert_eq!(ring.segments().len(), 4, "{}", ring.to_path().to_svg());
    for segment in ring.segments() {
        let curve = segment.to_cubic();
        let handle = curve.p1 - curve.p0;
        assert!(handle.x == 0.0 || handle.y == 0.0);
        assert!(
            [curve.p1, curve.p2, curve.p3]
                .iter()
                .all(|point| point.round() == *point)
        );
    }
    let heights: Vec<f64> = knots(ring).iter().map(|knot| knot.y).collect();
    assert!(heights.contains(&-12.0) && heights.contains(&512.0));
    let letter = knots(&drawn_from_cff(&output.bytes, 2)[0]);
    assert!(letter.contains(&Point::new(80.0, 0.0)) && letter.contains(&Point::new(80.0, 700.0)));
}

#[test]
fn metrics_names_and_layout_are_kept_and_truetype_tables_are_not() {
    let input = traced();
    let output = to_cff(&input).bytes;
    assert!(output.starts_with(b"OTTO"));
    assert_eq!(shaped(&output, "Do"), [(2, 555), (1, 600)]);
    for tag in [b"glyf", b"loca", b"prep", b"gasp"] {
        assert_eq!(table(&output, tag), None);
    }
    let face = ttf_parser::Face::parse(&output, 0).unwrap();
    let cff = face.tables().cff.unwrap();
    assert_eq!(cff.glyph_name(ttf_parser::GlyphId(2)), Some("D"));
    assert_eq!(cff.matrix().sx, 1.0 / 2048.0);
    assert_eq!(cff.glyph_width(ttf_parser::GlyphId(2)), Some(600));
}

#[test]
fn an_outline_that_its_side_bearing_had_moved_stays_where_it_was_drawn() {
    let plain = convert(&two_letters(), &within(1.0)).bytes;
    let mut builder = FontBuilder::new();
    builder.add_raw(Tag::new(b"hmtx"), words(&[600, 0, 600, 50, 600, 110]));
    let moved = builder
        .copy_missing_tables(FontRef::new(&plain).unwrap())
        .build();
    let output = to_cff(&moved);
    let drawn: Vec<Contour> = faces::drawn(&moved, 2)
        .iter()
        .map(Contour::reversed)
        .collect();
    assert_eq!(drawn[0].start().x, 110.0);
    oracle::assert_within(
        &drawn,
        &drawn_from_cff(&output.bytes, 2),
        output.report.bound,
    );

    let comparison = Outlines::read(&plain)
        .unwrap()
        .compare(Outlines::read(&moved).unwrap());
    assert!((30.0..30.5).contains(&comparison.unwrap().distance()));
}

#[test]
fn the_name_or_the_flag_asks_for_it() {
    let sandbox = Sandbox::new();
    sandbox.write("Traced.ttf", traced());
    let cases: [(&str, &str, &[u8]); 5] = [
        ("simplify Traced.ttf -o Clean.otf", "Clean.otf", b"OTTO"),
        ("simplify Traced.ttf --to otf", "Traced.otf", b"OTTO"),
        ("simplify Clean.otf", "Clean.ttf", &[0, 1, 0, 0]),
        ("simplify Clean.otf --in-place", "Clean.otf", b"OTTO"),
        (
            "convert Clean.otf -o Quadratic.otf",
            "Quadratic.otf",
            &[0, 1, 0, 0],
        ),
    ];
    for (command, output, magic) in cases {
        sandbox.run(command).exits(0);
        assert!(sandbox.read(output).starts_with(magic), "{command}");
    }
}

#[test]
fn the_zones_the_notice_and_the_slant_of_a_cff_font_are_kept() {
    let mut font = zoned([Glyph::new("D", flattened(D, 15.0).to_path())]);
    font.description = Some(("Made for a test", -11.5));
    let output = to_cff(&font.build()).bytes;
    let cff = CffFontRef::new(table(&output, b"CFF ").unwrap(), 0, None).unwrap();
    let metadata = cff.metadata().unwrap();
    assert_eq!(metadata.italic_angle().to_f64(), -11.5);
    assert!(
        cff.data()
            .windows(15)
            .any(|bytes| bytes == b"Made for a test")
    );
    let (_, zones) = cff.subfont_hinted(0, &[]).unwrap();
    let edges = zones
        .blues
        .values()
        .iter()
        .flat_map(|zone| [zone.0.to_f64(), zone.1.to_f64()]);
    assert_eq!(edges.collect::<Vec<_>>(), BLUES);
}

#[test]
fn every_use_of_a_component_has_its_one_refit() {
    let part = flattened(D, 15.0).to_path();
    let moved = Affine::translate((700.0, 33.0)) * &part;
    let both = part.iter().chain(moved).collect();
    let font = Font::new([Glyph::new("D", part), Glyph::new("DD", both)]);
    let output = to_cff(&convert(&font, &within(1.0)).bytes).bytes;
    let own = &drawn_from_cff(&output, 1)[0];
    let expected = [
        own.clone(),
        own.transformed(Affine::translate((700.0, 33.0))),
    ];
    assert!(own.segments().len() < 10);
    assert_eq!(drawn_from_cff(&output, 2), expected);
}
