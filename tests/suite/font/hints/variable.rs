//! The zones and stems of CFF2 fonts vary.

use bezfit::WarningKind;
use bezfit::kurbo::{Affine, BezPath};

use crate::support::faces::{components, table};
use crate::support::hinted::{ROUNDING, assert_alike, bars, ladder, with_hints};
use crate::support::otf::{self, Flavour, Font, Glyph};

/// A glyph with these stems in the default and in each master.
fn varying(name: &str, masters: [Vec<[f64; 2]>; 3]) -> Glyph {
    let mut glyph = ladder(name, &masters[0]);
    glyph.outline = bars(&masters[0]);
    glyph.masters = masters[1..].iter().map(|stems| bars(stems)).collect();
    glyph.hints.masters = masters[1..].to_vec();
    glyph
}

fn font(glyphs: Vec<Glyph>) -> Font {
    let blues: [&[f64]; 3] = [
        &[-12., 0., 486., 498.],
        &[-16., 0., 538., 554.],
        &[-8., 0., 462., 470.],
    ];
    Font {
        flavour: Flavour::Cff2,
        regions: vec![vec![[0.0, 1.0, 1.0]], vec![[-1.0, -1.0, 0.0]]],
        privates: vec![vec![otf::zones(&[6], &blues)]],
        ..Font::new(glyphs)
    }
}

fn letter() -> [Vec<[f64; 2]>; 3] {
    [
        vec![[-12.0, 57.0], [221.0, 282.0], [429.0, 498.0]],
        vec![[-16.0, 121.0], [213.0, 326.0], [421.0, 554.0]],
        vec![[-8.0, 21.0], [237.0, 262.0], [441.0, 470.0]],
    ]
}

const PLACES: [f32; 5] = [0.0, 1.0, -1.0, 0.25, -0.75];

#[test]
fn they_hold_at_the_masters_and_between_them() {
    let source = font(vec![varying("e", letter())]).build();
    let result = with_hints(&source).bytes;
    assert!(table(&result, b"cvar").is_some());
    for place in PLACES {
        assert_alike(&source, &result, &[place], ROUNDING);
    }
}

#[test]
fn so_does_a_mark_whose_rise_varies() {
    let mark = [[561.0, 622.0], [597.0, 714.0], [549.0, 578.0]];
    let rises = [43.0, 87.0, 11.0];
    let own = varying("mark", mark.map(|stem| vec![stem]));
    let stems = std::array::from_fn(|i| {
        [
            letter()[i].clone(),
            vec![mark[i].map(|edge| edge + rises[i])],
        ]
        .concat()
    });
    let mut both = varying("both", stems);
    let outline = |i: usize| -> BezPath {
        let raised = Affine::translate((0.0, rises[i])) * bars(&[mark[i]]);
        bars(&letter()[i]).into_iter().chain(raised).collect()
    };
    both.outline = outline(0);
    both.masters = vec![outline(1), outline(2)];
    let source = font(vec![varying("e", letter()), own, both]).build();
    let result = with_hints(&source).bytes;
    assert_eq!(components(&result, 3).len(), 2);
    for place in PLACES {
        assert_alike(&source, &result, &[place], 0.125 + ROUNDING);
    }
}

#[test]
fn with_more_heights_than_cvar_can_hold_there_is_a_warning_and_no_hinting() {
    let glyph = |number: u16| {
        let stems = |rise: f64| {
            (0..20)
                .map(|i| [0.0, 20.0].map(|edge| edge + 40.0 * f64::from(i) + rise))
                .collect::<Vec<_>>()
        };
        let mut glyph = varying(
            &format!("g{number}"),
            [0.0, f64::from(number), 0.0].map(stems),
        );
        glyph.outline = bars(&[[0.0, 20.0]]);
        glyph.masters.clear();
        glyph
    };
    let font = font((0..850).map(glyph).collect());
    let settings = bezfit::font::Settings::default()
        .with_hints(true)
        .with_components(false);
    let output =
        bezfit::font::convert(&font.build(), &crate::support::within(1.0), &settings).unwrap();
    assert_eq!(output.report.coded_warnings[0].kind, WarningKind::HintsLost);
    for tag in [b"cvar", b"cvt ", b"fpgm", b"prep"] {
        assert_eq!(table(&output.bytes, tag), None);
    }
}
