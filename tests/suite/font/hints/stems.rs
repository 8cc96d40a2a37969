//! Stems, zones and masks in simple glyphs.

use bezfit::font;
use bezfit::kurbo::{BezPath, Shape};
use fastrand::Rng;
use skrifa::FontRef;
use skrifa::outline::{SmoothMode, Target};

use crate::support::faces::{self, points};
use crate::support::hinted::{
    BLUES, ROUNDING, assert_alike, assert_carries, bars, gaps, hinted, ladder, random_stems,
    with_hints, zoned,
};
use crate::support::otf::{self, Flavour, Font, Glyph, Hints};
use crate::support::{EFFORTS, sample, within};

const E: [[f64; 2]; 3] = [[0.0, 71.0], [309.0, 379.0], [586.0, 656.0]];

fn random_ladders(seed: u64) -> Vec<Glyph> {
    let mut chance = Rng::with_seed(seed);
    (0..25)
        .map(|number| ladder(&format!("g{number}"), &random_stems(&mut chance)))
        .collect()
}

/// Bars that have points only on the edges of their stems. That of a ghost stem has no height.
fn edges(stems: &[[f64; 2]]) -> BezPath {
    let span = |&[a, b]: &[f64; 2]| match b - a {
        -21.0 => [b, b],
        -20.0 => [a, a],
        _ => [a, b],
    };
    bars(&stems.iter().map(span).collect::<Vec<_>>())
}

/// The share of the sizes and glyphs at which the two fonts differ by more than rounding.
fn share_changed(source: &[u8], result: &[u8]) -> f64 {
    let [source, result] = [source, result].map(|file| FontRef::new(file).unwrap());
    let gaps = gaps(&source, &result, &[]);
    gaps.iter().filter(|&&(_, _, gap)| gap > ROUNDING).count() as f64 / gaps.len() as f64
}

#[test]
fn every_letter_of_the_sample_is_hinted_as_its_source_is_and_would_not_be_without() {
    let source = sample("Pebble.otf");
    for effort in EFFORTS {
        let settings = font::Settings::default().with_hints(true);
        let output = font::convert(&source, &within(1.0).with_effort(effort), &settings).unwrap();
        // Between the stems, a cubic and its quadratics bend a little differently.
        assert_alike(&source, &output.bytes, &[], 0.2);
    }
    let plain = font::convert(&source, &within(1.0), &font::Settings::default()).unwrap();
    assert!(share_changed(&source, &plain.bytes) > 0.8);
}

#[test]
fn a_stem_in_a_zone_is_on_the_grid_and_keeps_its_width() {
    let glyph = Glyph {
        outline: bars(&[[430.0, 498.0]]),
        ..ladder("o", &[[430.0, 498.0]])
    };
    let output = with_hints(&zoned([glyph]).build()).bytes;
    let face = FontRef::new(&output).unwrap();
    // The flat edge of 486 is pushed up from 5.35, and the overshoot is a whole pixel at last.
    for (size, top) in [(11.0, 6.0), (25.0, 12.0), (50.0, 25.0), (51.0, 26.0)] {
        let ink = hinted(&face, size, &[], SmoothMode::Normal.into())[1]
            .0
            .bounding_box();
        assert_eq!(ink.y1, top, "at {size}");
        assert!(
            (ink.height() - 0.068 * f64::from(size)).abs() < 0.02,
            "at {size}"
        );
    }
}

#[test]
fn random_stems_under_every_kind_of_zone() {
    let blues = || otf::zones(&[6], &[&BLUES]);
    let number = |operator: &'static [u8], value: f64| (operator, vec![vec![value]]);
    let privates = [
        vec![],
        vec![blues(), otf::zones(&[7], &[&[-217.0, -205.0]])],
        vec![
            blues(),
            otf::zones(&[8], &[&[-12.0, 0.0, 510.0, 522.0, 700.0, 712.0]]),
        ],
        // BlueScale, BlueShift and BlueFuzz.
        vec![
            blues(),
            number(&[12, 9], 0.0205),
            number(&[12, 10], 3.0),
            number(&[12, 11], 0.0),
        ],
        vec![blues(), number(&[12, 9], 0.5), number(&[12, 11], 3.0)],
        // An ideographic font, with its two zones out of the way.
        vec![
            otf::zones(&[6], &[&[-250.0, -250.0, 1100.0, 1100.0]]),
            number(&[12, 17], 1.0),
        ],
    ];
    for (private, seed) in privates.into_iter().zip(0..) {
        let mut font = Font {
            privates: vec![private],
            ..Font::new(random_ladders(seed))
        };
        // When a crowded stem moves a second time, skrifa leaves the points beside it behind, and we do not.
        let share = share_changed(&font.build(), &with_hints(&font.build()).bytes);
        assert!(share < 0.05, "{share} with seed {seed}");
        for glyph in &mut font.glyphs {
            glyph.outline = edges(&glyph.hints.stems);
        }
        // A narrow gap that is opened to a pixel magnifies the rounding.
        assert_carries(&font, 2.0 * ROUNDING);
    }
}

#[test]
fn other_ems_and_sizes_with_fractions() {
    for em in [750, 2048] {
        let scale = f64::from(em).recip();
        let font = Font {
            em,
            top_matrix: Some([scale, 0.0, 0.0, scale, 0.0, 0.0]),
            ..zoned([ladder("E", &E)])
        };
        let source = font.build();
        let result = assert_carries(&font, ROUNDING);
        let [before, after] = [&source, &result].map(|file| {
            let glyphs = hinted(
                &FontRef::new(file).unwrap(),
                13.4,
                &[],
                SmoothMode::Normal.into(),
            );
            glyphs[1].0.bounding_box()
        });
        assert!(
            (before.y1 - after.y1).abs() < ROUNDING,
            "{before} became {after}"
        );
    }
}

/// Two stems that overlap each have their own contour, and their own mask.
fn masked(counters: Option<u128>) -> Glyph {
    let stems = [[0.0, 70.0], [215.0, 290.0], [262.0, 345.0], [380.0, 430.0]];
    let hints = Hints {
        stems: stems.to_vec(),
        counters,
        // A bar is a move and three lines. The last mask starts in the middle of one.
        masks: vec![(0, 0b0011), (8, 0b1101), (14, 0b1011)],
        ..Hints::default()
    };
    Glyph {
        hints,
        ..ladder("s", &stems)
    }
}

#[test]
fn hint_masks_and_counter_masks_are_followed() {
    let follows = [None, Some(0b1010)].map(|counters| zoned([masked(counters)]));
    for font in &follows {
        assert_carries(font, ROUNDING);
    }
    let mut unmasked = masked(None);
    unmasked.hints.masks.clear();
    let others = [zoned([unmasked]).build(), follows[1].build()];
    let result = with_hints(&follows[0].build()).bytes;
    for other in others {
        assert!(share_changed(&other, &result) > 0.0);
    }
}

#[test]
fn random_masks() {
    let mut chance = Rng::with_seed(1);
    let mut glyph = |number: u8| {
        let mut stems = [random_stems(&mut chance), random_stems(&mut chance)].concat();
        stems.retain(|stem| stem[0] < stem[1]);
        stems.sort_by(|a, b| a[0].total_cmp(&b[0]));
        let mut masks = Vec::new();
        for own in 0..stems.len() {
            let mut others: Vec<usize> = (0..stems.len()).collect();
            chance.shuffle(&mut others);
            let mut used = vec![own];
            for other in others {
                let is_clear = |&used: &usize| {
                    stems[used][1] < stems[other][0] || stems[other][1] < stems[used][0]
                };
                if used.iter().all(is_clear) {
                    used.push(other);
                }
            }
            masks.push((4 * own, used.iter().map(|stem| 1 << stem).sum()));
        }
        let mut glyph = Glyph::new(&format!("g{number}"), bars(&stems));
        glyph.hints = Hints {
            stems,
            masks,
            ..Hints::default()
        };
        glyph
    };
    let source = zoned((0..60).map(&mut glyph)).build();
    let share = share_changed(&source, &with_hints(&source).bytes);
    // Where stems are too crowded to all fit, which gives way can depend on the order of the points.
    assert!(share < 0.01, "{share}");
}

#[test]
fn each_font_dict_of_a_cid_font_has_its_own_zones() {
    let mut font = zoned(["a", "b", "c"].map(|name| ladder(name, &E)));
    font.flavour = Flavour::Cid;
    font.privates
        .push(vec![otf::zones(&[6], &[&[-10.0, 0.0, 370.0, 380.0]])]);
    font.glyphs[2].font_dict = 1;
    let result = assert_carries(&font, ROUNDING);
    let glyphs = hinted(
        &FontRef::new(&result).unwrap(),
        12.0,
        &[],
        SmoothMode::Normal.into(),
    );
    assert!(glyphs[1] == glyphs[3] && glyphs[1] != glyphs[2]);
}

#[test]
fn the_points_are_those_without_hints_and_move_only_upright() {
    let font = zoned([ladder("E", &E), masked(None)]);
    let plain = faces::convert(&font, &within(1.0)).bytes;
    let result = with_hints(&font.build()).bytes;
    for glyph in 1..=2 {
        assert_eq!(points(&result, glyph), points(&plain, glyph));
    }
    // Without smoothing, the interpreter lets instructions move points sideways.
    let [before, after] =
        [&plain, &result].map(|file| hinted(&FontRef::new(file).unwrap(), 13.0, &[], Target::Mono));
    for (before, after) in before.iter().zip(&after).skip(1) {
        let xs = |path: &BezPath| -> Vec<f64> {
            path.iter()
                .filter_map(|element| Some(element.end_point()?.x))
                .collect()
        };
        assert_eq!((xs(&before.0), before.1), (xs(&after.0), after.1));
        assert_ne!(before.0, after.0);
    }
}

#[test]
fn stems_that_end_on_the_em_box_stay_inside_it() {
    let mut glyph = ladder("box", &[[-120.0, -50.0], [810.0, 880.0]]);
    glyph.outline = bars(&glyph.hints.stems);
    let ideographic = (&[12, 17][..], vec![vec![1.0]]);
    let font = Font {
        privates: vec![vec![ideographic]],
        ..Font::new([glyph])
    };
    assert_carries(&font, ROUNDING);
}
