//! What comes back from clean images.

use bezfit::{
    Options,
    bitmap::{self, Settings},
    kurbo::{ParamCurve, PathSeg, Point, Shape},
};
use fastrand::Rng;

use super::{assert_near, drift, elements, found, numbers, on_white, trace};
use crate::support::{
    bitmaps::Image,
    oracle,
    pictures::{contours, svg},
    text, within,
};

fn traced(body: &str) -> bezfit::Output {
    trace(&Image::of(&svg(body), 100).png())
}

#[test]
fn circles_ellipses_and_rectangles_are_those_elements() {
    let circle = traced(r#"<circle cx="48.3" cy="51.6" r="30.2"/>"#);
    assert_near(
        numbers(&circle, "circle", ["cx", "cy", "r"]),
        [48.3, 51.6, 30.2],
        0.05,
    );
    assert!(text(&circle.bytes).contains(r#"viewBox="0 0 100 100""#));

    let ellipse = traced(r#"<ellipse cx="50.4" cy="40.2" rx="37" ry="19.5"/>"#);
    assert_near(
        numbers(&ellipse, "ellipse", ["cx", "cy", "rx", "ry"]),
        [50.4, 40.2, 37.0, 19.5],
        0.1,
    );

    let card = traced(r#"<rect x="10.4" y="20.7" width="70.2" height="40.5" rx="9"/>"#);
    assert_near(
        numbers(&card, "rect", ["x", "y", "width", "height", "rx"]),
        [10.4, 20.7, 70.2, 40.5, 9.0],
        0.15,
    );

    for (element, body) in [
        (
            "rect",
            r#"<rect x="25" y="35" width="50" height="30" transform="rotate(20 50 50)"/>"#,
        ),
        (
            "ellipse",
            r#"<ellipse cx="50" cy="50" rx="35" ry="15" transform="rotate(-30 50 50)"/>"#,
        ),
    ] {
        let turned = traced(body);
        assert_eq!(elements(&turned), [element]);
        assert!(drift(&svg(body), &turned) < 0.05);
    }
}

#[test]
fn a_polygon_gets_its_corners_back_wherever_it_lies_on_the_pixels() {
    for seed in 0..24 {
        let mut chance = Rng::with_seed(seed);
        let (count, start) = (chance.u32(5..9), 6.3 * chance.f64());
        let corner = |index: u32| {
            let angle = start + std::f64::consts::TAU * f64::from(index) / f64::from(2 * count);
            let radius = if index.is_multiple_of(2) { 40.0 } else { 22.0 } + 3.0 * chance.f64();
            Point::new(50.0 + radius * angle.cos(), 50.0 + radius * angle.sin())
        };
        let corners: Vec<Point> = (0..2 * count).map(corner).collect();
        let list: Vec<String> = corners
            .iter()
            .map(|corner| format!("{},{}", corner.x, corner.y))
            .collect();
        let output = traced(&format!(r#"<polygon points="{}"/>"#, list.join(" ")));
        let ring = &contours(&output.bytes)[0];
        assert_eq!(
            ring.segments().len(),
            corners.len(),
            "seed {seed}: {}",
            text(&output.bytes)
        );
        for segment in ring.segments() {
            assert!(matches!(segment, PathSeg::Line(_)), "seed {seed}");
            assert!(
                corners
                    .iter()
                    .any(|corner| corner.distance(segment.start()) < 0.3),
                "seed {seed}"
            );
        }
    }
}

#[test]
fn a_small_fillet_and_a_round_tip_stay_round() {
    let fillets = traced(r#"<rect x="20.3" y="20.6" width="50" height="40" rx="2.5"/>"#);
    assert_near(numbers(&fillets, "rect", ["rx"]), [2.5], 0.3);

    let wedge = traced(r#"<path d="M20 30 80 48.5a1.55 1.55 0 0 1 0 3L20 70z"/>"#);
    let tip = contours(&wedge.bytes)[0].to_path().bounding_box().x1;
    assert_near([tip], [81.15], 0.3);
}

#[test]
fn the_ends_of_a_thin_stroke_are_square_or_round_as_they_were_drawn() {
    for degrees in [0, 17, 45, 90] {
        for (radius, segments) in [(0.0, 4), (1.2, 2)] {
            let output = traced(&format!(
                r#"<rect x="30.3" y="48.4" width="40.2" height="2.4" rx="{radius}" transform="rotate({degrees} 50 50)"/>"#
            ));
            assert_eq!(
                contours(&output.bytes)[0]
                    .segments()
                    .iter()
                    .filter(|segment| matches!(segment, PathSeg::Line(line) if line.length() > 1.5))
                    .count(),
                segments,
                "{degrees}°: {}",
                text(&output.bytes)
            );
        }
    }
}

#[test]
fn hairlines_and_full_stops_keep_their_weight() {
    let body = r#"<g fill="none" stroke="black"><circle cx="50" cy="50" r="40" stroke-width=".6"/>
        <path d="M25 30 75 42" stroke-width=".5"/><path d="M25 50h50" stroke-width="1"/></g>
        <circle cx="50" cy="62" r="1"/><rect x="40" y="70" width="20" height="8"/>"#;
    let output = trace(&Image::of(&on_white(body), 100).png());
    assert_eq!(found(&output).palette, ["#ffffff", "#000000"]);
    assert_eq!(elements(&output).len(), 6);
    assert!(drift(&on_white(body), &output) < 0.08);
}

#[test]
fn a_line_that_fills_no_pixel_still_has_its_own_colour() {
    let output = traced(r##"<path d="M10 20 90 70" stroke="#e63946" stroke-width=".7"/>"##);
    let [colour] = &found(&output).palette[..] else {
        panic!("{:?}", found(&output))
    };
    let channel =
        |index: usize| f64::from(u8::from_str_radix(&colour[1 + 2 * index..][..2], 16).unwrap());
    assert_eq!(colour.len(), 7);
    assert_near([0, 1, 2].map(channel), [230.0, 57.0, 70.0], 3.0);
}

#[test]
fn a_narrow_grey_stroke_is_not_taken_for_a_thinner_black_one() {
    let body = r##"<circle cx="50" cy="50" r="35" fill="none" stroke="#888" stroke-width="2.8"/><path d="M40 40h20v20H40z"/>"##;
    let output = trace(&Image::of(&on_white(body), 100).png());
    assert_eq!(found(&output).palette, ["#ffffff", "#000000", "#888888"]);
}

#[test]
fn white_on_transparent_is_ink() {
    let output = traced(r#"<circle cx="50" cy="50" r="30" fill="white"/>"#);
    assert_eq!(
        (&found(&output).palette[..], &found(&output).background),
        (&["#ffffff".to_owned()][..], &None)
    );
    assert_eq!(elements(&output), ["circle"]);
}

#[test]
fn pixel_art_is_kept_exactly_at_any_size() {
    let mut chance = Rng::with_seed(5);
    let colours = [
        [0.0; 4],
        [30.0, 30.0, 60.0, 255.0],
        [230.0, 57.0, 70.0, 255.0],
        [250.0, 200.0, 80.0, 255.0],
    ];
    let sprite = Image::from_fn(12, 12, |_, _| colours[chance.usize(..4)]);
    for image in [sprite.clone(), sprite.enlarged(192)] {
        let output = trace(&image.png());
        assert_eq!(
            Image::painted(&output.bytes, 48).rgba(),
            sprite.enlarged(48).rgba()
        );
    }
}

#[test]
fn what_is_written_is_within_the_tolerance_of_the_measured_edge() {
    let image = crate::support::sample("badge.png");
    for options in [
        Options::default(),
        within(0.1),
        within(1.5),
        within(0.3).with_arcs(false),
        within(0.3).with_extremes(true),
    ] {
        let settings = Settings::default().with_background(false);
        let output = bitmap::trace(&image, &options.with_comparison(true), &settings).unwrap();
        let measured: Vec<_> = output
            .comparison
            .unwrap()
            .shapes
            .into_iter()
            .flat_map(|shape| shape.before)
            .collect();
        oracle::assert_within(&measured, &contours(&output.bytes), output.report.tolerance);
    }
}

#[test]
fn with_no_arcs_a_circle_is_cubics() {
    let image = Image::of(&svg(r#"<circle cx="50" cy="50" r="30"/>"#), 100).png();
    let output = bitmap::trace(
        &image,
        &Options::default().with_arcs(false),
        &Settings::default(),
    )
    .unwrap();
    assert_eq!((elements(&output), output.report.after), (vec!["path"], 4));
    assert!(!crate::support::pictures::first_data(&output.bytes).contains(['a', 'A']));
}

#[test]
fn images_of_a_few_pixels_and_blank_ones_are_traced() {
    for seed in 0..200 {
        let mut chance = Rng::with_seed(seed);
        let (width, height) = (chance.usize(1..12), chance.usize(1..12));
        let levels = [1, 2, 5, 255][chance.usize(..4)];
        let image = Image::from_fn(width, height, |_, _| {
            let alpha = if seed % 2 == 0 {
                1.0
            } else {
                f32::from(chance.u8(..=levels)) / f32::from(levels)
            };
            let [red, green, blue] =
                [(); 3].map(|()| f32::from(chance.u8(..levels)) / f32::from(levels));
            [red, green, blue, 1.0].map(|share| 255.0 * alpha * share)
        });
        let output = trace(&image.png());
        assert_eq!(
            Image::painted(&output.bytes, width).height,
            height,
            "seed {seed}"
        );
    }
}
