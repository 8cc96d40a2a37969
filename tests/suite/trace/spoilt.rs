//! Images that are noisy, blurred, enlarged, crooked or no flat colours at all.

use bezfit::{WarningKind, bitmap::Settings};
use fastrand::Rng;

use super::{assert_near, drift, elements, found, numbers, on_white, trace, trace_with};
use crate::support::{bitmaps::Image, pictures::svg};

const SIGN: &str = r#"<circle cx="30.2" cy="32.4" r="18"/><path d="M58 14h28v12H70v24H58zM14 86l22-24 22 24z"/><circle cx="76" cy="78" r="1.6"/>"#;

#[test]
fn a_spoilt_image_gives_the_same_shapes() {
    let clean = Image::of(&on_white(SIGN), 300);
    let small = Image::of(&on_white(SIGN), 80);
    let stairs =
        clean.recoloured(|_, colour| colour.map(|value| if value < 128.0 { 0.0 } else { 255.0 }));
    let mut dusty = stairs.clone();
    let mut chance = Rng::with_seed(2);
    for _ in 0..40 {
        let speck = &mut dusty.pixels[chance.usize(..stairs.pixels.len())];
        *speck = [255.0 - speck[0], 255.0 - speck[1], 255.0 - speck[2], 255.0];
    }
    for (name, image, most_drift) in [
        ("ringing", clean.jpeg(50, 1), 0.04),
        ("grain", clean.grainy(7.0).png(), 0.06),
        ("heavy grain", clean.grainy(20.0).png(), 0.15),
        ("blur", clean.blurred(2).blurred(2).png(), 0.06),
        ("stairs", stairs.png(), 0.1),
        ("dust", dusty.png(), 0.1),
        ("blocks", small.enlarged(320).png(), 0.06),
        ("uneven blocks", small.enlarged(350).png(), 0.06),
        (
            "smooth enlargement",
            small.enlarged(480).blurred(3).blurred(1).png(),
            0.12,
        ),
    ] {
        let output = trace(&image);
        assert_eq!(output.report.warnings, [""; 0], "{name}");
        assert_eq!(
            (found(&output).palette.len(), elements(&output).len()),
            (2, 5),
            "{name}: {:?}",
            found(&output)
        );
        assert!(
            elements(&output).contains(&"circle") && output.report.after <= 19,
            "{name}: {}",
            output.report.after
        );
        let drift = drift(&on_white(SIGN), &output);
        assert!(drift < most_drift, "{name}: {drift}");
    }
}

/// Rows of thin strokes, as dense as small print.
fn hatching(attributes: &str) -> String {
    let stroke = |index: u32| {
        let (x, y) = (6.0 + 1.93 * f64::from(index % 45), 8 + 7 * (index / 45));
        format!("M{x:.2} {y}h.55l.3 4h-.55z")
    };
    let data: String = (0..45 * 6).map(stroke).collect();
    format!(r#"<path {attributes} d="{data}"/>"#)
}

#[test]
fn grain_gives_thin_strokes_no_grey_halo() {
    let print = on_white(&hatching(""));
    let scan =
        Image::of(&print, 300).recoloured(|_, colour| colour.map(|value| 25.0 + 0.8 * value));
    for deviation in [3.0, 6.0, 12.0] {
        let output = trace(&scan.grainy(deviation).png());
        let palette = &found(&output).palette;
        assert!(
            palette.len() == 2 && palette.iter().any(|ink| ink.as_str() < "#4"),
            "{palette:?}"
        );
        assert_eq!(elements(&output).len(), 1 + 45 * 6, "{deviation}");
    }
}

#[test]
fn grain_in_few_shades_of_grey_is_no_pixel_art() {
    let mut chance = Rng::with_seed(4);
    let scan = Image::from_fn(180, 120, |x, y| {
        let is_ink = (20..110).contains(&x) && y == 60;
        let grey = f32::from(chance.u8(..9)) + if is_ink { 25.0 } else { 225.0 };
        [grey, grey, grey, 255.0]
    });
    assert_eq!(elements(&trace(&scan.png())).len(), 2);
}

#[test]
fn pixel_art_with_a_faint_texture_is_no_grain() {
    let mut chance = Rng::with_seed(4);
    let scene = Image::from_fn(128, 96, |x, y| {
        let shade = 8.0 * f32::from(chance.u8(..2));
        match (x / 8 + y / 8) % 7 {
            0 => [200.0, 20.0, 20.0, 255.0],
            1 => [20.0 + shade, 20.0, 120.0, 255.0],
            _ => [60.0 + shade, 140.0 + shade, 60.0 + shade, 255.0],
        }
    });
    assert!(trace(&scene.png()).report.notes[0].contains("square pixels"));
}

#[test]
fn strong_grain_is_measured_on_the_ink_where_white_paper_clips_it() {
    let discs = r##"<circle cx="30" cy="30" r="20" fill="#17b"/><circle cx="68" cy="66" r="22" fill="#c63"/>"##;
    let output = trace(&Image::of(&on_white(discs), 300).grainy(25.0).png());
    assert_eq!(elements(&output), ["rect", "circle", "circle"]);
}

#[test]
fn a_card_whose_hue_changes_is_not_taken_for_paper_under_a_lamp() {
    let card = r##"<linearGradient id="a"><stop stop-color="#36c"/><stop offset="1" stop-color="#f93"/></linearGradient>
        <rect x="5" y="5" width="90" height="90" fill="url(#a)"/>"##;
    let output = trace(&Image::of(&on_white(card), 300).jpeg(75, 1));
    let traced = Image::painted(&output.bytes, 300);
    let ([red, _, blue, _], margin) = (traced.at(30, 150), traced.at(4, 150));
    assert!(blue > red + 80.0 && margin.iter().all(|&channel| channel > 235.0));
}

#[test]
fn thin_strokes_in_a_jpeg_keep_their_own_hue() {
    let shapes =
        r##"<circle cx="25" cy="75" r="18" fill="#123"/><path d="M55 58h36v34H55z" fill="#f50"/>"##;
    // Green is new, and orange is there already, as is a darker colour that it could pass for.
    for (fill, colours, strongest) in [("#2a8", 4, 1), ("#f50", 3, 0)] {
        let logo = on_white(&(hatching(&format!(r#"fill="{fill}""#)) + shapes));
        let output = trace(&Image::of(&logo, 400).jpeg(85, 1));
        assert_eq!(
            found(&output).palette.len(),
            colours,
            "{:?}",
            found(&output)
        );
        let traced = Image::painted(&output.bytes, 400);
        let inked = traced.pixels[..400 * 200]
            .iter()
            .filter(|pixel| pixel[2] < 200.0);
        let has_hue = |pixel: &[f32; 4]| pixel[strongest] > pixel[1 - strongest] + 30.0;
        assert!(
            inked.clone().count() > 5000 && inked.clone().all(has_hue),
            "{fill}"
        );
    }
}

#[test]
fn thin_lines_that_cross_in_a_jpeg_keep_their_hues_apart() {
    let chart = r##"<g stroke-width=".7"><path d="M5 20.2h90" stroke="#17b"/><path d="M50.2 5v90" stroke="#f70"/></g>"##;
    let output = trace(&Image::of(&on_white(chart), 300).jpeg(85, 1));
    assert_eq!(found(&output).palette.len(), 3, "{:?}", found(&output));
    let traced = Image::painted(&output.bytes, 300);
    let [level, upright] = [traced.at(60, 60), traced.at(150, 200)];
    assert!(level[2] > level[0] + 100.0 && upright[0] > upright[2] + 100.0);
}

#[test]
fn a_thin_stroke_beside_a_gradient_does_not_take_one_of_its_bands() {
    let body = r##"<linearGradient id="a"><stop stop-color="orange"/><stop offset="1" stop-color="navy"/></linearGradient>
        <circle cx="50" cy="35" r="28" fill="url(#a)"/><path d="M10 80.25h80v1.5H10z" fill="#1a7"/>"##;
    let output = trace(&Image::of(&on_white(body), 200).png());
    let [red, green, ..] = Image::painted(&output.bytes, 200).at(100, 161);
    assert!(red < 30.0 && green > 160.0, "{:?}", found(&output));
}

#[test]
fn an_unevenly_lit_scan_is_ink_on_one_paper() {
    let lit = Image::of(&on_white(SIGN), 400)
        .blurred(1)
        .recoloured(|x, colour| {
            colour.map(|value| (25.0 + 0.85 * value) * (1.0 - 0.45 * (x as f32 / 400.0).powi(2)))
        });
    let output = trace(&lit.grainy(4.0).jpeg(80, 1));
    assert_eq!(
        (found(&output).palette.len(), elements(&output).len()),
        (2, 5)
    );
    assert!(output.report.notes[0].contains("unevenly lit") && output.report.warnings.is_empty());
}

#[test]
fn a_crooked_drawing_is_turned_upright_by_its_lines() {
    let level = Settings::default().with_level(true);
    for degrees in [-7.0, 0.0, 1.5] {
        let body = format!(
            r#"<rect x="20" y="30" width="60" height="40" transform="rotate({degrees} 50 50)"/>"#
        );
        let output = trace_with(&Image::of(&on_white(&body), 200).grainy(3.0).png(), &level);
        assert_near([found(&output).angle.unwrap()], [degrees], 0.03);
        assert_near(
            numbers(&output, "rect", ["x", "y", "width", "height"]),
            [40.0, 60.0, 120.0, 80.0],
            0.15,
        );
    }
    // Each of these is too short to show its tilt to the fitter.
    let bar = |index: u32| {
        format!(
            r#"<path d="M{} {}h2.5v7h-2.5z"/>"#,
            12 + 7 * (index % 11),
            12 + 11 * (index / 11)
        )
    };
    let bars = format!(
        r#"<g transform="rotate(.6 50 50)">{}</g>"#,
        (0..77).map(bar).collect::<String>()
    );
    let page = trace_with(&Image::of(&on_white(&bars), 300).grainy(4.0).png(), &level);
    assert_near([found(&page).angle.unwrap()], [0.6], 0.08);

    let round = trace_with(
        &Image::of(&on_white(r#"<circle cx="50" cy="50" r="30"/>"#), 100).png(),
        &level,
    );
    assert!(found(&round).angle.is_none() && round.report.notes[0].contains("no angle"));
}

#[test]
fn gradients_shadows_and_photographs_get_a_warning() {
    let gradient = r#"<linearGradient id="a"><stop stop-color="orange"/><stop offset="1" stop-color="navy"/></linearGradient>
        <circle cx="50" cy="50" r="30" fill="url(#a)"/>"#;
    let shadow = r#"<filter id="a" x="-1" y="-1" width="3" height="3"><feDropShadow dx="2" dy="3" stdDeviation="3" flood-opacity=".5"/></filter>
        <rect x="25" y="25" width="45" height="45" fill="teal" filter="url(#a)"/>"#;
    let mut chance = Rng::with_seed(1);
    let clouds = Image::from_fn(16, 16, |_, _| {
        [
            255.0 * chance.f32(),
            255.0 * chance.f32(),
            255.0 * chance.f32(),
            255.0,
        ]
    });
    let dots = Image::from_fn(200, 200, |x, _| {
        if chance.usize(..200) < x {
            [255.0; 4]
        } else {
            [0.0, 0.0, 0.0, 255.0]
        }
    });
    for (image, words) in [
        (Image::of(&svg(gradient), 150), "gradients"),
        (Image::of(&on_white(shadow), 150), "shadows"),
        (clouds.enlarged(192).blurred(5).grainy(3.0), "photograph"),
        (dots, "photograph"),
    ] {
        let warnings = trace(&image.png()).report.coded_warnings;
        assert!(
            matches!(&warnings[..], [only] if only.kind == WarningKind::NotFlat && only.message.contains(words)),
            "{words}: {warnings:?}"
        );
    }
}

#[test]
fn a_shadow_becomes_greys_and_takes_no_colour_from_its_shape() {
    let body = r##"<filter id="a" x="-1" y="-1" width="3" height="3"><feDropShadow dx="2" dy="3" stdDeviation="3" flood-opacity=".5"/></filter>
        <rect x="20" y="20" width="56" height="56" rx="12" fill="#2a9d8f" filter="url(#a)"/>"##;
    let output = trace(&Image::of(&on_white(body), 200).png());
    let painted = Image::painted(&output.bytes, 200);
    let coloured = painted
        .pixels
        .iter()
        .filter(|pixel| pixel[1] - pixel[0] > 57.0)
        .count();
    let area = 4.0 * (56.0 * 56.0 - (4.0 - std::f64::consts::PI) * 144.0);
    assert_near([coloured as f64 / area], [1.0], 0.005);
}
