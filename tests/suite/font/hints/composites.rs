//! Glyphs that are made of others hint as their sources do.

use bezfit::kurbo::{Affine, BezPath, Shape};
use fastrand::Rng;
use skrifa::FontRef;
use skrifa::outline::SmoothMode;

use crate::support::faces::{self, O, components};
use crate::support::hinted::{
    ROUNDING, assert_carries, bars, glyph, hinted, instructions, with_hints, zoned,
};
use crate::support::otf::{self, Glyph};
use crate::support::shapes::path;
use crate::support::within;

/// A composite may be an eighth of a pixel off.
const LIMIT: f64 = 0.125 + ROUNDING;
const SQUARE_O: &str =
    "M50-12H500L550 40V450L500 498H50L0 450V40z M90 56L70 80V410L90 430H460L480 410V80L460 56z";
const O_STEMS: [[f64; 2]; 2] = [[-12.0, 56.0], [430.0, 498.0]];
/// Its bottom stem has the first four points, and its top one the others.
const TILDE: &str = "M200 560L310 560 380 680 300 620 190 690 80 690 10 570 90 630z";

fn raised(outline: &BezPath, rise: f64) -> BezPath {
    Affine::translate((90.0, rise)) * outline
}

fn accented(mark: BezPath, stems: &[[f64; 2]]) -> Glyph {
    let outline = path(SQUARE_O).into_iter().chain(mark).collect();
    glyph("accented", outline, &[&O_STEMS, stems].concat())
}

#[test]
fn a_mark_is_hinted_where_it_stands_however_far_it_is_raised() {
    let mut chance = Rng::with_seed(1);
    let spans = [[560.0, 620.0], [680.0, 730.0]];
    let mark = bars(&spans);
    for _ in 0..12 {
        let rise = f64::from(chance.i16(-30..200));
        let stems = spans.map(|span| span.map(|edge| edge + rise));
        // Either glyph may lack some of the mark's stems.
        let font = zoned([
            glyph("o", path(SQUARE_O), &O_STEMS),
            glyph("mark", mark.clone(), &spans[..chance.usize(..=2)]),
            accented(raised(&mark, rise), &stems[..chance.usize(..=2)]),
        ]);
        assert_eq!(components(&assert_carries(&font, LIMIT), 3).len(), 2);
    }
}

#[test]
fn a_mark_with_masks_is_too() {
    let stems =
        |rise: f64| [[560.0, 620.0], [610.0, 690.0]].map(|span| span.map(|edge| edge + rise));
    let mut mark = glyph("tilde", path(TILDE), &stems(0.0));
    mark.hints.masks = vec![(0, 0b01), (4, 0b10)];
    let mut both = accented(raised(&path(TILDE), 47.0), &stems(47.0));
    both.hints.masks = vec![(0, 0b0111), (20, 0b1011)];
    let font = zoned([glyph("o", path(SQUARE_O), &O_STEMS), mark, both]);
    assert_eq!(components(&assert_carries(&font, LIMIT), 3).len(), 2);
}

#[test]
fn a_composite_that_is_right_as_it_is_gets_no_instructions() {
    let moved = raised(&path(SQUARE_O), 0.0);
    let font = zoned([
        glyph("o", path(SQUARE_O), &O_STEMS),
        glyph("moved", moved, &O_STEMS),
    ]);
    let result = assert_carries(&font, ROUNDING);
    assert_eq!(components(&result, 2).len(), 1);
    assert!(instructions(&result, 2).is_empty());
}

#[test]
fn each_bar_of_an_equals_sign_that_is_two_hyphens_is_on_the_grid() {
    let hyphen = bars(&[[220.0, 282.0]]);
    let twice = [raised(&hyphen, -40.0), raised(&hyphen, 175.0)];
    let font = zoned([
        glyph("hyphen", hyphen, &[[220.0, 282.0]]),
        glyph(
            "equal",
            twice.into_iter().flatten().collect(),
            &[[180.0, 242.0], [395.0, 457.0]],
        ),
    ]);
    assert_eq!(components(&assert_carries(&font, ROUNDING), 2).len(), 2);
}

#[test]
fn a_glyph_is_stored_in_full_if_its_part_is_hinted_past_mending() {
    // At small sizes both ghost stems go to one zone, which leaves the part with no height at all.
    let flattened = path("M0 486H300L320 500 340 520 360 540H60L40 525 20 505z");
    let mut font = zoned([
        glyph("part", flattened.clone(), &[[486.0, 466.0], [540.0, 520.0]]),
        glyph("whole", raised(&flattened, -200.0), &[]),
    ]);
    font.privates = vec![vec![otf::zones(&[6], &[&[-12.0, 0.0, 486.0, 540.0]])]];
    assert_eq!(components(&assert_carries(&font, ROUNDING), 2), []);
    assert_eq!(
        components(&faces::convert(&font, &within(1.0)).bytes, 2).len(),
        1
    );
}

#[test]
fn the_accent_of_a_seac_glyph_takes_its_stems_with_it() {
    // 100 100 68 194 endchar: the standard codes of "D" and "acute".
    let composed = Glyph {
        program: Some(vec![239, 239, 207, 247, 86, 14]),
        ..Glyph::new("Dacute", BezPath::new())
    };
    let font = zoned([
        glyph("D", path(O), &[[-12.0, 70.0]]),
        glyph("acute", bars(&[[500.0, 560.0]]), &[[500.0, 560.0]]),
        composed,
    ]);
    let result = with_hints(&font.build()).bytes;
    // Its top is then at 660, in the zone of the capitals.
    let ink = hinted(
        &FontRef::new(&result).unwrap(),
        11.0,
        &[],
        SmoothMode::Normal.into(),
    )[3]
    .0
    .bounding_box();
    assert_eq!([ink.y0, ink.y1], [0.0, 8.0]);
}
