//! The bound that is reported holds between the exact drawing and the bytes that are written.

use std::f64::consts::PI;

use bezfit::kurbo::{Affine, BezPath, Point, Vec2};
use bezfit::{Contour, Options, Output, WarningKind, export, svg};

use crate::support::figures::Figure;
use crate::support::{self, EFFORTS, oracle, text, within};
use crate::svg::swf::stored_contours;

/// The page is large enough that no stroke is a hairline.
const PIXELS_IN_UNIT: f64 = 10.0;

fn file(body: &str) -> Vec<u8> {
    format!(r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 100 100" width="1000" height="1000">{body}</svg>"#).into_bytes()
}

fn matrix(map: Affine) -> String {
    format!(
        "matrix({})",
        map.as_coeffs().map(|value| value.to_string()).join(" ")
    )
}

/// The contours of the shapes of a JSON drawing, or of its clips.
fn json_contours(shapes: &serde_json::Value) -> Vec<Contour> {
    let mut data = String::new();
    for contour in shapes
        .as_array()
        .unwrap()
        .iter()
        .flat_map(|shape| shape["contours"].as_array().unwrap())
    {
        let segments: Vec<Vec<[f64; 2]>> =
            serde_json::from_value(contour["segments"].clone()).unwrap();
        data += &format!("M{} {}", segments[0][0][0], segments[0][0][1]);
        for segment in segments {
            data += ["L", "Q"][segment.len() - 2];
            for [x, y] in &segment[1..] {
                data += &format!(" {x} {y}");
            }
        }
        if contour["closed"] == true {
            data.push('Z');
        }
    }
    Contour::from_path(&BezPath::from_svg(&data).unwrap())
}

#[track_caller]
fn assert_bound_holds(output: &Output, exact: &[Contour], written: &[Contour]) {
    let report = &output.report;
    assert!(
        report.warnings.is_empty() && report.bound <= report.tolerance,
        "{report:?}"
    );
    // The oracle takes too long for a bound that is only rounding.
    oracle::assert_within(exact, written, report.bound.max(report.tolerance / 20.0));
}

#[track_caller]
fn assert_flat_bounds_hold(body: &str, exact: &[Contour], options: &Options) {
    println!("{body}\n{options:?}");
    let json = export::svg_to_json(&file(body), options).unwrap();
    assert_bound_holds(
        &json,
        exact,
        &json_contours(&support::json(&json.bytes)["shapes"]),
    );
    let movie = export::svg_to_swf(&file(body), options).unwrap();
    let in_units = |contour: &Contour| contour.transformed(Affine::scale(PIXELS_IN_UNIT.recip()));
    assert_bound_holds(
        &movie,
        exact,
        &stored_contours(&movie.bytes)
            .iter()
            .map(in_units)
            .collect::<Vec<_>>(),
    );
}

const STROKE: &str = r#"fill="none" stroke="red" stroke-linejoin="round""#;

#[test]
fn dashes_do_not_drift_along_a_long_line() {
    let mut wave = Figure::at(0.0, 50.0);
    for index in 0..24 {
        wave = wave.arc(
            Vec2::splat(2.0),
            0.0,
            PI,
            if index % 2 == 0 { PI } else { -PI },
            1.0,
        );
    }
    let exact: Vec<_> = wave
        .dashes(5.0, 2.0, 0.0)
        .iter()
        .map(|dash| dash.line_under(Affine::IDENTITY))
        .collect();
    for effort in EFFORTS {
        let body = format!(
            r#"<path {STROKE} stroke-width=".5" stroke-dasharray="5 2" d="{}"/>"#,
            wave.data
        );
        assert_flat_bounds_hold(&body, &exact, &within(0.1).with_effort(effort));
    }
}

fn circle(centre: Point, radius: f64) -> Contour {
    let on_circle = |step: u32| centre + Vec2::from_angle(f64::from(step) * PI / 2000.0) * radius;
    Contour::polyline(&(0..4000).map(on_circle).collect::<Vec<_>>(), true).unwrap()
}

#[test]
fn the_steps_to_an_outlined_stroke_add_up() {
    let map = Affine::scale_non_uniform(2.0, 1.0);
    let sides = [
        circle(Point::ZERO, 5.0),
        circle(Point::ZERO, 35.0).reversed(),
    ]
    .map(|side| side.transformed(map));
    let body = format!(r#"<circle r="20" {STROKE} stroke-width="30" transform="scale(2 1)"/>"#);
    for tolerance in [0.5, 0.1] {
        assert_flat_bounds_hold(&body, &sides, &within(tolerance));
    }
}

#[test]
fn lengths_in_ems_follow_the_font_size() {
    let body = r#"<g font-size="150%"><circle cx="50%" cy="2em" r="1.5em"/></g>"#;
    assert_flat_bounds_hold(
        body,
        &[circle(Point::new(50.0, 48.0), 36.0)],
        &within(0.005),
    );
}

#[test]
fn shifts_that_cancel_lose_no_digits() {
    let body = r##"<g transform="translate(-3e7)"><use href="#p" x="30000000.7"/></g><defs><path id="p" d="M5 5H50V50z"/></defs>"##;
    let drawing = support::json(
        &export::svg_to_json(&file(body), &within(0.1))
            .unwrap()
            .bytes,
    );
    assert_eq!(
        json_contours(&drawing["shapes"])[0].start(),
        Point::new(5.7, 5.0)
    );

    let hopeless = file(
        r#"<path id="far" transform="translate(1e14) translate(.3) translate(-1e14)" d="M5 5H50V50z"/>"#,
    );
    let report = export::svg_to_json(&hopeless, &within(0.001))
        .unwrap()
        .report;
    assert!(report.bound > 0.001 && report.coded_warnings[0].kind == WarningKind::OverTolerance);
}

#[test]
fn markers_follow_the_vertices_and_tangents_of_the_source() {
    let body = r##"<marker id="m" orient="auto" overflow="visible"><path d="M0 0H20V4z"/></marker>
        <path d="M10 50A20 20 0 0 1 50 50V90" fill="none" stroke-width="2" marker-mid="url(#m)"/>"##;
    let corners = [(50.0, 50.0), (50.0, 90.0), (42.0, 90.0)].map(Point::from);
    assert_flat_bounds_hold(
        body,
        &[Contour::polyline(&corners, true).unwrap()],
        &within(0.1),
    );
}

#[test]
fn a_clip_in_box_units_is_laid_out_on_the_exact_box() {
    let body = r##"<clipPath id="c" clipPathUnits="objectBoundingBox"><circle cx=".5" cy=".5" r=".25"/></clipPath>
        <g clip-path="url(#c)"><circle r="40" transform="translate(50 45) rotate(31)"/></g>"##;
    let output = export::svg_to_json(&file(body), &within(0.003)).unwrap();
    let written = json_contours(&support::json(&output.bytes)["clips"][0]);
    // A group's box takes in the turned box of the circle.
    let (sine, cosine) = 31f64.to_radians().sin_cos();
    let exact = circle(Point::new(50.0, 45.0), 20.0 * (sine + cosine));
    assert_bound_holds(&output, &[exact], &written);
}

#[test]
fn a_warning_excuses_only_the_shapes_whose_place_is_unknown() {
    let unknowns = [
        r#"style="transform: var(--move)""#,
        r#"style="transform: translate(1, 1)""#,
        r#"style="transform-box: fill-box; rotate: 9deg""#,
        r#"style="r: 20px""#,
        r#"class="zoomed""#,
        r#"cx="3ex""#,
        r#"stroke="red" stroke-width="max(1px, 2%)""#,
    ];
    for attributes in unknowns {
        let body = format!(
            r#"<style>.zoomed:hover {{ scale: 9 }}</style><circle r="30"/><circle id="odd" r="9" {attributes}/>"#
        );
        let output = export::svg_to_json(&file(&body), &within(0.1)).unwrap();
        let warning = output.report.coded_warnings.last().unwrap();
        assert_eq!(warning.kind, WarningKind::Unbounded, "{attributes}");
        assert!(matches!(&warning.subjects[..], [only] if only.starts_with("circle #odd")));
        let written = json_contours(&support::json(&output.bytes)["shapes"]);
        oracle::assert_within(
            &[circle(Point::ZERO, 30.0)],
            &written[..1],
            output.report.bound,
        );
    }
}

/// Seeds for the random drawings. `BEZFIT_SEEDS` asks for more.
fn seeds() -> std::ops::Range<u64> {
    0..std::env::var("BEZFIT_SEEDS").map_or(24, |count| count.parse().unwrap())
}

fn random_options(random: &mut fastrand::Rng) -> Options {
    within([0.05, 0.2, 1.0][random.usize(..3)])
        .with_effort(EFFORTS[random.usize(..3)])
        .with_refit(random.bool())
}

/// A turn and an enlargement, which stretches one way `unevenness` times more than the other.
fn random_map(random: &mut fastrand::Rng, unevenness: f64) -> Affine {
    let scale = 0.5 + random.f64_inclusive();
    Affine::rotate(7.0 * random.f64_inclusive())
        .pre_scale_non_uniform(scale * unevenness, scale)
        .then_translate(Vec2::new(30.0, -7.0))
}

#[test]
fn random_paths_hold_their_bound_in_svg() {
    for seed in seeds() {
        let random = &mut fastrand::Rng::with_seed(seed);
        let figure = Figure::random(random);
        let map = random_map(random, 1.7);
        let input = file(&format!(
            r#"<path {STROKE} transform="{}" d="{}"/>"#,
            matrix(map),
            figure.data
        ));
        println!("{}", text(&input));
        let output = svg::convert(&input, &random_options(random)).unwrap();
        let data = support::pictures::first_data(&output.bytes);
        assert!(!data.contains(['a', 'A']));
        assert_bound_holds(
            &output,
            &[figure.line_under(map)],
            &Contour::from_path(&(map * BezPath::from_svg(data).unwrap())),
        );
    }
}

#[test]
fn random_strokes_hold_their_bound_in_json_and_swf() {
    for seed in seeds() {
        let random = &mut fastrand::Rng::with_seed(seed);
        let figure = Figure::random(random);
        let is_outlined = random.bool();
        let has_round_caps = random.bool();
        let width = 3.0 + 9.0 * random.f64_inclusive();
        let map = random_map(random, if is_outlined { 1.7 } else { 1.0 });
        let mut style = format!(
            "stroke-width: {width}px; stroke-linecap: {}",
            if has_round_caps { "round" } else { "butt" }
        );
        let mut lines = vec![figure.clone()];
        if random.bool() {
            let [dash, gap, offset] = [(); 3].map(|()| 3.0 + 20.0 * random.f64_inclusive());
            let offset = offset.min(dash - 1.0);
            style += &format!("; stroke-dasharray: {dash} {gap}; stroke-dashoffset: {offset}");
            lines = figure.dashes(dash, gap, offset);
        }
        // A movie outlines a whole stroke if one of its dashes is a mere dot on its grid.
        let is_dot = |line: &Figure| {
            let line = line.line_under(map);
            line.start().distance(line.end()) < 0.5
        };
        if !is_outlined && lines.iter().any(is_dot) {
            continue;
        }
        let body = format!(
            r##"<symbol id="s" viewBox="0 0 8 8" overflow="visible"><path style="scale: 50%" d="{}"/></symbol>
            <use href="#s" width="16" height="16" transform="{}" {STROKE} style="{style}"/>"##,
            figure.data,
            matrix(map)
        );
        let exact = |line: &Figure| {
            if is_outlined {
                line.outline_under(map, width, has_round_caps)
            } else {
                line.line_under(map)
            }
        };
        assert_flat_bounds_hold(
            &body,
            &lines.iter().map(exact).collect::<Vec<_>>(),
            &random_options(random),
        );
    }
}
