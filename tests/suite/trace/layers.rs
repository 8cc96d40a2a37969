//! Colours, and how shapes lie on each other.

use bezfit::{Output, bitmap::Settings, kurbo::Shape};
use fastrand::Rng;

use super::{assert_near, drift, elements, found, numbers, on_white, trace, trace_with};
use crate::support::{
    bitmaps::Image,
    pictures::{contours, svg},
    text,
};

const COLOURS: [&str; 5] = ["#1d3557", "#e63946", "#f4a63b", "#2a9d8f", "#a8dadc"];

/// Discs and turned boxes that overlap at random.
fn scene(seed: u64) -> String {
    let mut chance = Rng::with_seed(seed);
    let shape = |colour: &&str| {
        let [x, y] = [(); 2].map(|()| 30.0 + 40.0 * chance.f64());
        let size = 10.0 + 14.0 * chance.f64();
        if chance.bool() {
            return format!(r#"<circle cx="{x}" cy="{y}" r="{size}" fill="{colour}"/>"#);
        }
        let turn = chance.u32(..180);
        format!(
            r#"<path transform="translate({x} {y}) rotate({turn})" d="M-{size} -9H{size}V9H-{size}z" fill="{colour}"/>"#
        )
    };
    COLOURS.iter().map(shape).collect()
}

/// The pixels that are well inside a drawing, and through which a result lets the page show.
fn seams(drawing: &str, output: &Output) -> usize {
    const WIDTH: usize = 437;
    let inside = Image::painted(drawing.as_bytes(), WIDTH).blurred(6);
    let result = Image::painted(&output.bytes, WIDTH);
    let pixels = inside.pixels.iter().zip(&result.pixels);
    pixels
        .filter(|(inside, result)| inside[3] > 254.9 && result[3] < 240.0)
        .count()
}

#[test]
fn overlapping_shapes_come_back_in_their_true_colours_with_no_seam() {
    for seed in 0..12 {
        let drawing = svg(&scene(seed));
        let output = trace(&Image::of(&drawing, 160).png());
        // A shape may show only as a sliver, whose colour no pixel has.
        let palette = &found(&output).palette;
        let guesses = palette
            .iter()
            .filter(|colour| !COLOURS.contains(&colour.as_str()));
        assert!(
            palette.len() <= COLOURS.len() && guesses.count() <= 1,
            "seed {seed}: {palette:?}"
        );
        assert!(drift(&drawing, &output) < 0.04, "seed {seed}");
        // A seam is hundreds of pixels long. The tip of a thin wedge may leave a speck.
        assert!(seams(&drawing, &output) <= 4, "seed {seed}");
    }
}

#[test]
fn a_disc_goes_on_behind_what_covers_it() {
    let face = r##"<circle cx="50" cy="55" r="35" fill="#f4a63b"/><circle cx="38" cy="58" r="5"/>
        <rect x="30.3" y="8.4" width="40" height="30" fill="#1d3557"/>"##;
    let output = trace(&Image::of(&svg(face), 100).png());
    let mut names = elements(&output);
    assert_eq!(names.remove(0), "circle");
    names.sort_unstable();
    assert_eq!(names, ["circle", "rect"]);
    assert_near(numbers(&output, "rect", ["y", "height"]), [8.4, 30.0], 0.1);
}

#[test]
fn in_a_cutout_the_shapes_tile_the_image_exactly() {
    for seed in 0..8 {
        let drawing = on_white(&scene(seed));
        let output = trace_with(
            &Image::of(&drawing, 160).png(),
            &Settings::default().with_cutout(true),
        );
        // Both sides of each border cancel in the sum of the areas only if they are the same.
        let rings = contours(&output.bytes);
        let area: f64 = rings.iter().map(|ring| ring.to_path().area()).sum();
        assert!(
            (area - 160.0 * 160.0).abs() < 0.3,
            "seed {seed}: {area} {}",
            text(&output.bytes)
        );
        assert!(drift(&drawing, &output) < 0.1, "seed {seed}");
    }
}

#[test]
fn a_background_is_one_rectangle_which_can_be_left_out_with_its_holes() {
    let ring = r#"<circle cx="50" cy="50" r="30" fill="none" stroke="navy" stroke-width="12"/>"#;
    let image = Image::of(&on_white(ring), 100).png();
    assert_eq!(elements(&trace(&image)), ["rect", "path"]);
    let open = trace_with(&image, &Settings::default().with_background(false));
    assert_eq!(found(&open).background.as_deref(), Some("#ffffff"));
    assert!(drift(&svg(ring), &open) < 0.05);
}

#[test]
fn stripes_that_fill_the_image_leave_no_gap() {
    let flag = svg(
        r#"<path d="M0 0h100v100H0z" fill="navy"/><path d="M0 33.3h100V100H0z" fill="gold"/><path d="M0 66.6h100V100H0z" fill="red"/>"#,
    );
    let output = trace(&Image::of(&flag, 100).png());
    assert!(
        Image::painted(&output.bytes, 437)
            .pixels
            .iter()
            .all(|pixel| pixel[3] == 255.0)
    );
    assert!(drift(&flag, &output) < 0.05);
}

#[test]
fn a_translucent_colour_keeps_its_opacity_and_hides_nothing() {
    let body = r#"<circle cx="60" cy="50" r="30" fill="red" fill-opacity=".4"/><rect x="10" y="30" width="45" height="40" fill="navy"/>"#;
    let output = trace(&Image::of(&svg(body), 100).png());
    assert_eq!(found(&output).palette, ["#ff000066", "#000080"]);
    assert!(drift(&svg(body), &output) < 0.05);
}

#[test]
fn fewer_or_other_colours_merge_their_shapes() {
    let body = r##"<circle cx="40" cy="50" r="25" fill="#d00"/><circle cx="40" cy="50" r="10" fill="#e22"/><circle cx="82" cy="50" r="10" fill="#00d"/>"##;
    let image = Image::of(&on_white(body), 100).png();
    let fewer = trace_with(&image, &Settings::default().with_colors(3).unwrap());
    assert_eq!(found(&fewer).palette, ["#ffffff", "#dd0000", "#0000dd"]);
    let given = trace_with(
        &image,
        &Settings::default()
            .with_palette(&["ivory", "rgb(200, 0, 0)", "#123"])
            .unwrap(),
    );
    assert_eq!(found(&given).palette, ["#fffff0", "#c80000", "#112233"]);
    for output in [fewer, given] {
        assert_eq!(elements(&output), ["rect", "circle", "circle"]);
    }
    assert!(
        Settings::default().with_colors(0).is_err()
            && Settings::default().with_palette(&["reed"]).is_err()
    );
}
