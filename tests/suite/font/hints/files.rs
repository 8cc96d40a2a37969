//! The tables, limits and reports of hinted fonts.

use bezfit::WarningKind;
use bezfit::font::{self, Container, Settings};
use read_fonts::TableProvider;
use read_fonts::types::Tag;
use skrifa::FontRef;
use skrifa::outline::SmoothMode;
use write_fonts::FontBuilder;

use crate::support::faces::{self, D, table, two_letters};
use crate::support::hinted::{
    ROUNDING, assert_carries, gaps, hinted, instructions, ladder, with_hints, zoned,
};
use crate::support::otf::Glyph;
use crate::support::sandbox::Sandbox;
use crate::support::shapes::path;
use crate::support::{sample, within};

fn rungs(count: u16) -> Vec<[f64; 2]> {
    (0..count)
        .map(|rung| [0.0, 61.0].map(|edge| edge + 170.0 * f64::from(rung)))
        .collect()
}

#[test]
fn a_glyph_with_no_hints_gets_no_instructions() {
    let result =
        with_hints(&zoned([ladder("E", &rungs(3)), Glyph::new("D", path(D))]).build()).bytes;
    assert!(!instructions(&result, 1).is_empty() && instructions(&result, 2).is_empty());
}

#[test]
fn a_font_with_no_hints_gets_a_note_and_is_left_to_the_autohinter() {
    let output = with_hints(&two_letters().build());
    assert!(
        output.report.notes[0].contains("no hints"),
        "{:?}",
        output.report
    );
    let plain = faces::convert(&two_letters(), &within(1.0));
    assert_eq!(output.bytes, plain.bytes);
    assert_eq!(plain.report.notes, [] as [String; 0]);
}

#[test]
fn the_command_names_the_flag_until_it_is_given() {
    let sandbox = Sandbox::new();
    sandbox.write("a.otf", sample("Pebble.otf"));
    sandbox.run("convert a.otf").exits(0).says("--hints");
    assert_eq!(table(&sandbox.read("a.ttf"), b"fpgm"), None);
    sandbox
        .run("convert a.otf --hints --strict -o b.ttf")
        .exits(0);
    assert_eq!(
        sandbox.read("b.ttf"),
        with_hints(&sample("Pebble.otf")).bytes
    );
}

#[test]
fn the_limits_in_maxp_are_enough_with_no_allowance() {
    let mut dense = ladder("dense", &rungs(40));
    dense.hints.masks = (0..20)
        .map(|bar| (8 * bar, 0xff_ffff_ffff ^ 1 << bar))
        .collect();
    let result = assert_carries(&zoned([dense]), ROUNDING);
    let face = FontRef::new(&result).unwrap();
    let maxp = face.maxp().unwrap();
    assert_eq!(
        maxp.max_size_of_instructions(),
        Some(instructions(&result, 1).len() as u16)
    );
    // skrifa gives a font this much more stack than it asks for.
    let tight = maxp.max_stack_elements().unwrap() - 32;
    let mut table = table(&result, b"maxp").unwrap().to_vec();
    table[24..26].copy_from_slice(&tight.to_be_bytes());
    let file = FontBuilder::new()
        .add_raw(Tag::new(b"maxp"), table)
        .copy_missing_tables(face.clone())
        .build();
    let draw = |face: &FontRef<'_>| hinted(face, 12.0, &[], SmoothMode::Normal.into());
    assert_eq!(draw(&FontRef::new(&file).unwrap()), draw(&face));
}

#[test]
fn the_instructions_run_at_any_size() {
    let result = with_hints(&sample("Pebble.otf")).bytes;
    for size in [0.01, 1.0, 3.0, 255.0, 256.0, 5000.0] {
        hinted(
            &FontRef::new(&result).unwrap(),
            size,
            &[],
            SmoothMode::Normal.into(),
        );
    }
}

#[test]
fn hints_that_no_renderer_would_finish_or_reach_are_left_out_by_name() {
    let mut busy = ladder("busy", &rungs(40));
    busy.hints.masks = (0..160)
        .map(|at| (at, 0xff_ffff_ffff ^ 3 << (at / 4 % 39) ^ (at as u128 % 2)))
        .collect();
    let font = zoned([
        ladder("E", &rungs(3)),
        busy,
        ladder("far", &[[9000.0, 9100.0]]),
    ]);
    let output = with_hints(&font.build());
    let warning = &output.report.coded_warnings[0];
    assert_eq!(warning.kind, WarningKind::HintsLost);
    assert_eq!(warning.subjects, ["busy", "far"]);
    assert_eq!(
        [1, 2, 3].map(|glyph| instructions(&output.bytes, glyph).is_empty()),
        [false, true, true]
    );
}

#[test]
fn each_face_of_a_collection_has_its_own() {
    let faces = [3, 3, 5].map(|count| zoned([ladder("E", &rungs(count))]).build());
    let result = with_hints(&faces::collection(&faces)).bytes;
    for (source, index) in faces.iter().zip(0..) {
        let face = FontRef::from_index(&result, index).unwrap();
        let gaps = gaps(&FontRef::new(source).unwrap(), &face, &[]);
        assert!(
            gaps.iter().all(|&(_, _, gap)| gap <= ROUNDING),
            "face {index}"
        );
    }
}

#[test]
fn a_web_font_unpacks_to_the_same_instructions() {
    let source = sample("Pebble.otf");
    let web = Settings::default()
        .with_hints(true)
        .with_container(Container::Woff2);
    let packed = font::convert(&source, &within(1.0), &web).unwrap().bytes;
    let unpacked = font::convert(&packed, &within(1.0), &Settings::default())
        .unwrap()
        .bytes;
    let draw = |file: &[u8]| {
        hinted(
            &FontRef::new(file).unwrap(),
            12.0,
            &[],
            SmoothMode::Normal.into(),
        )
    };
    assert_eq!(draw(&unpacked), draw(&with_hints(&source).bytes));
}
