//! What keeps a converted glyph looking like its source: heights, tangents and symmetry.

use std::collections::BTreeSet;

use bezfit::font;
use bezfit::kurbo::Shape;
use skrifa::instance::{LocationRef, Size};
use skrifa::outline::{Engine, HintingInstance, HintingOptions, SmoothMode};
use skrifa::{FontRef, MetadataProvider};

use crate::support::faces::{O, Pen, convert, points};
use crate::support::otf::{Font, Glyph};
use crate::support::shapes::path;
use crate::support::{sample, within};

fn converted(data: &str) -> Vec<(i16, i16, bool)> {
    points(
        &convert(&Font::new([Glyph::new("a", path(data))]), &within(1.0)).bytes,
        1,
    )
}

#[test]
fn an_extreme_that_is_a_unit_off_level_keeps_its_point_and_its_height() {
    let points =
        converted("M500 340C500 150 380-11 280-12 190-13 60 140 60 340 60 600 500 600 500 340z");
    assert!(points.contains(&(280, -12, true)));
    assert!(points.iter().all(|&(_, y, _)| y >= -13), "{points:?}");
}

#[test]
fn level_extremes_keep_their_points_and_upright_ones_need_not() {
    let on_curve: Vec<_> = converted(O)
        .into_iter()
        .filter(|point| point.2)
        .map(|(x, y, _)| (x, y))
        .collect();
    assert_eq!(on_curve, [(300, -12), (300, 512), (300, 70), (300, 430)]);
}

#[test]
fn a_shallow_tangent_at_a_corner_keeps_its_direction() {
    let points = converted("M440 650L370 710C250 708 50 500 50 230H180z");
    let corner = points
        .iter()
        .position(|&point| point == (370, 710, true))
        .unwrap();
    let (x, y, _) = points[corner - 1];
    let slope = f64::from(710 - y) / f64::from(370 - x);
    assert!((slope - 2.0 / 120.0).abs() < 0.02, "{points:?}");
}

#[test]
fn a_symmetric_contour_stays_symmetric() {
    // The axes run through vertices, through a line and a curve, and between two lines of the grid.
    let cases = [
        (O, 600),
        (
            "M0 0H301C340 170 290 333 217 410 180 470 121 470 84 410 11 333-39 170 0 0z",
            301,
        ),
        ("M100 0C233 41 317 190 100 391-117 190-33 41 100 0z", 200),
    ];
    for (data, twice_axis) in cases {
        let points: BTreeSet<_> = converted(data).into_iter().collect();
        let images = points
            .iter()
            .map(|&(x, y, is_on)| (twice_axis - x, y, is_on));
        assert_eq!(points, images.collect(), "{data}");
    }
}

/// The bottom and top of each letter in pixels, as the autohinter draws it at text sizes.
fn hinted_heights(file: &[u8]) -> Vec<[f64; 2]> {
    let font = FontRef::new(file).unwrap();
    let outlines = font.outline_glyphs();
    let mut heights = Vec::new();
    for size in 10..=16u8 {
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
        .unwrap();
        for letter in 'a'..='z' {
            let mut pen = Pen::default();
            let glyph = outlines.get(font.charmap().map(letter).unwrap()).unwrap();
            glyph.draw(&hinter, &mut pen).unwrap();
            let ink = pen.0.bounding_box();
            heights.push([ink.y0, ink.y1]);
        }
    }
    heights
}

#[test]
fn autohinted_letters_are_as_high_as_their_sources() {
    let source = sample("Pebble.otf");
    let output = font::convert(&source, &within(1.0), &font::Settings::default()).unwrap();
    let before = hinted_heights(&source);
    let after = hinted_heights(&output.bytes);
    for (before, after) in before.as_flattened().iter().zip(after.as_flattened()) {
        assert!((before - after).abs() < 0.1, "{before} became {after}");
    }
}
