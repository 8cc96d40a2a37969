//! CFF2 variable fonts, checked all over their design space.

use bezfit::{
    font,
    kurbo::{Affine, BezPath, PathEl, Point},
};
use fastrand::Rng;
use read_fonts::{FontRef, TableProvider, types::GlyphId};
use skrifa::{
    MetadataProvider,
    instance::{NormalizedCoord, Size},
};

use crate::support::{
    faces::{D, O, assert_draws, convert, drawn_at},
    otf::{Flavour, Font, Glyph, Region},
    shapes::{self, path},
    within,
};

fn variable(regions: Vec<Region>, outline: &str, masters: Vec<BezPath>) -> Font {
    let glyph = Glyph {
        masters,
        advance_deltas: vec![80],
        ..Glyph::new("v", path(outline))
    };
    Font {
        flavour: Flavour::Cff2,
        regions,
        ..Font::new([glyph])
    }
}

fn points(element: &mut PathEl) -> Vec<&mut Point> {
    match element {
        PathEl::MoveTo(a) | PathEl::LineTo(a) => vec![a],
        PathEl::QuadTo(a, b) => vec![a, b],
        PathEl::CurveTo(a, b, c) => vec![a, b, c],
        PathEl::ClosePath => Vec::new(),
    }
}

/// Glyph 1 at a place, by the specification's formula.
fn instance(font: &Font, place: &[f64]) -> BezPath {
    let tent = |(&[start, peak, end], &at): (&[f64; 3], &f64)| match at {
        _ if peak == 0.0 || at == peak => 1.0,
        _ if at < peak => ((at - start) / (peak - start)).max(0.0),
        _ => ((end - at) / (end - peak)).max(0.0),
    };
    let (glyph, mut sum) = (&font.glyphs[1], font.glyphs[1].outline.clone());
    for (region, master) in font.regions.iter().zip(&glyph.masters) {
        let weight: f64 = region.iter().zip(place).map(tent).product();
        for ((sum, mut default), mut master) in sum
            .elements_mut()
            .iter_mut()
            .zip(glyph.outline.iter())
            .zip(master.iter())
        {
            for ((sum, default), master) in points(sum)
                .into_iter()
                .zip(points(&mut default))
                .zip(points(&mut master))
            {
                *sum += (*master - *default) * weight;
            }
        }
    }
    sum
}

#[track_caller]
fn assert_holds_everywhere(font: &Font, tolerance: f64) -> Vec<u8> {
    let output = convert(font, &within(tolerance));
    assert!(output.report.bound <= tolerance, "{:?}", output.report);
    let mut chance = Rng::with_seed(1);
    for round in 0..24 {
        let mut coordinate = || {
            if round < 8 {
                f64::from(chance.i8(0..=2)) / 2.0
            } else {
                f64::from(chance.i8(-16..=64)) / 64.0
            }
        };
        let place: Vec<f64> = font.regions[0].iter().map(|_| coordinate()).collect();
        assert_draws(
            &drawn_at(&FontRef::new(&output.bytes).unwrap(), 1, &place),
            &instance(font, &place),
            tolerance,
        );
    }
    output.bytes
}

#[test]
fn two_axes_with_a_corner_an_intermediate_master_and_a_shared_peak() {
    let (up, none) = ([0.0, 1.0, 1.0], [0.0; 3]);
    let regions = vec![
        vec![up, none],
        vec![none, up],
        vec![up, up],
        vec![[0.0, 0.5, 1.0], none],
        vec![[0.5, 1.0, 1.0], none],
        vec![[-1.0, -1.0, 0.0], none],
    ];
    let mut chance = Rng::with_seed(2);
    let master = |_| {
        let mut master = path(D);
        master
            .elements_mut()
            .iter_mut()
            .flat_map(points)
            .for_each(|point| {
                *point += (shapes::point(&mut chance, 160.0).round().to_vec2()) / 4.0
            });
        master
    };
    assert_holds_everywhere(&variable(regions, D, (0..6).map(master).collect()), 1.0);
}

#[test]
fn a_cubic_that_is_straight_in_one_master_and_bent_in_another() {
    let masters = vec![path("M0 0C100 90 200-90 300 0V200z")];
    assert_holds_everywhere(
        &variable(
            vec![vec![[0.0, 1.0, 1.0]]],
            "M0 0C100 0 200 0 300 0V200z",
            masters,
        ),
        1.0,
    );
}

#[test]
fn many_axes() {
    let region = |axis: usize| {
        (0..14)
            .map(|other| {
                if other == axis {
                    [0.0, 1.0, 1.0]
                } else {
                    [0.0; 3]
                }
            })
            .collect()
    };
    let masters = (1..=14)
        .map(|i| Affine::translate((f64::from(i), 2.0)) * path(D))
        .collect();
    assert_holds_everywhere(&variable((0..14).map(region).collect(), D, masters), 1.0);
}

#[test]
fn deltas_that_can_be_inferred_are_left_out_and_advances_vary() {
    let font = variable(
        vec![vec![[0.0, 1.0, 1.0]]],
        O,
        vec![Affine::translate((30.0, 0.0)) * path(O)],
    );
    let bytes = assert_holds_everywhere(&font, 1.0);
    let (face, heavy) = (
        FontRef::new(&bytes).unwrap(),
        [NormalizedCoord::from_f32(1.0)],
    );
    let gvar = face.gvar().unwrap();
    let tuple = gvar
        .glyph_variation_data(GlyphId::new(1))
        .unwrap()
        .unwrap()
        .tuples()
        .next()
        .unwrap();
    let deltas: Vec<i32> = tuple.deltas().map(|delta| delta.x_delta).collect();
    assert_eq!(deltas, [30, 30, 80]);
    assert_eq!(
        face.glyph_metrics(Size::unscaled(), &heavy[..])
            .advance_width(GlyphId::new(1)),
        Some(680.0)
    );
}

#[test]
fn refitting_is_refused() {
    let font = variable(vec![vec![[0.0, 1.0, 1.0]]], D, vec![path(D)]).build();
    assert!(
        font::simplify(&font, &within(1.0), &font::Settings::default())
            .unwrap_err()
            .to_string()
            .contains("variable font")
    );
}
