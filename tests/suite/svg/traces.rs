//! A trace shows its own noise, and the tolerance only says what is allowed.

use bezfit::kurbo::{
    Affine, BezPath, Ellipse, ParamCurve, ParamCurveExtrema, PathSeg, Point, Rect, Shape, Vec2,
};
use bezfit::{Contour, Options, Tolerance, is_within, svg};

use crate::support::pictures::{contours, first_data};
use crate::support::{oracle, sample, shapes, text, within};

const HEART: &str = "M128 220L50 140C10 90 60 20 128 80C196 20 246 90 206 140Z";
const PLAQUE: &str = "M50 40H190A20 20 0 0 1 210 60V140A20 20 0 0 1 190 160H50A20 20 0 0 1 30 140V60A20 20 0 0 1 50 40Z";

fn auto() -> Options {
    Options::default().with_tolerance(Tolerance::auto())
}

fn file(contour: &Contour, side: f64) -> Vec<u8> {
    let data = contour.to_path().to_svg();
    format!(r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {side} {side}"><path d="{data}"/></svg>"#).into_bytes()
}

fn picked(file: &[u8]) -> f64 {
    svg::simplify(file, &auto()).unwrap().report.tolerance
}

/// The polygon through every so many corners of a shape's pixels.
fn polygon_of_pixels(data: &str, stride: usize) -> Contour {
    let pixels = shapes::staircase(data);
    let corners: Vec<Point> = pixels
        .segments()
        .iter()
        .step_by(stride)
        .map(ParamCurve::start)
        .collect();
    Contour::polyline(&corners, true).unwrap()
}

#[test]
fn auto_finds_the_pixel_in_any_units() {
    let one_pixel = picked(&sample("icons/gear.svg"));
    assert!((1.0..=2.0).contains(&one_pixel));
    for trace in [shapes::staircase(HEART), polygon_of_pixels(HEART, 13)] {
        for pixel in [1.0, 0.5, 0.0937, 26.4] {
            let scaled = trace
                .transformed(Affine::scale(pixel).then_translate(Vec2::new(0.37, 0.11) * pixel));
            let pixels = picked(&file(&scaled, 256.0 * pixel)) / pixel;
            assert!(
                (pixels / one_pixel - 1.0).abs() < 0.05,
                "{pixels} for {pixel}"
            );
        }
    }
}

#[test]
fn auto_leaves_drawings_their_default_whatever_their_comments_say() {
    let comb = format!("M20 20{}V90H20Z", "h3v-3h3v3".repeat(20));
    let clean = [
        shapes::contour(HEART),
        shapes::contour(PLAQUE),
        shapes::flattened(HEART, 1.0),
        shapes::contour(&comb),
    ];
    for drawing in clean {
        let marked = text(&file(&drawing, 256.0))
            .replace("<path", "<metadata>Created by potrace</metadata><path");
        assert_eq!(picked(marked.as_bytes()), 0.256, "{marked}");
    }
    assert_eq!(Tolerance::auto().to_string(), "auto");
}

#[test]
fn auto_gives_the_bytes_of_the_tolerance_that_it_reports_and_then_the_default() {
    for name in ["icons/gear.svg", "icons/key.svg", "icons/leaf.svg"] {
        let first = svg::simplify(&sample(name), &auto()).unwrap();
        let typed = svg::simplify(&sample(name), &within(first.report.tolerance)).unwrap();
        assert_eq!(text(&first.bytes), text(&typed.bytes));
        assert_eq!(picked(&first.bytes), 0.512, "{name}");
    }
}

#[test]
fn a_trace_under_the_default_tolerance_is_told_of_auto() {
    let trace = file(&shapes::staircase(HEART), 256.0);
    let report = svg::simplify(&trace, &Options::default()).unwrap().report;
    assert!(report.suggests_auto);
    assert_eq!(report.suggested_tolerance, Some(picked(&trace)));
    assert!(!svg::simplify(&trace, &auto()).unwrap().report.suggests_auto);
}

#[test]
fn a_larger_tolerance_gives_no_more_segments_and_the_same_drawing() {
    let trace = file(&shapes::staircase(PLAQUE), 256.0);
    for tolerance in [1.0, 1.5, 2.0, 3.0, 4.0] {
        let output = svg::simplify(&trace, &within(tolerance)).unwrap();
        assert_eq!(output.report.after, 8, "at {tolerance}");
        assert!(
            is_within(&contours(&output.bytes)[0], &shapes::contour(PLAQUE), 0.5),
            "at {tolerance}"
        );
    }
}

#[test]
fn a_fan_comes_back_the_same_after_a_part_of_a_turn() {
    let centre = Point::new(128.0, 128.0);
    let turn = |blade: u32| {
        Affine::rotate_about(0.2 + std::f64::consts::TAU * f64::from(blade) / 5.0, centre)
    };
    let mut fan = BezPath::new();
    fan.move_to(turn(0) * Point::new(160.0, 128.0));
    for blade in 0..5 {
        let [bend, tip] =
            [(200.0, 100.0), (230.0, 150.0)].map(|point| turn(blade) * Point::from(point));
        fan.quad_to(bend, tip);
        fan.line_to(turn(blade + 1) * Point::new(160.0, 128.0));
    }
    fan.close_path();
    let output = svg::simplify(&file(&shapes::staircase(&fan.to_svg()), 256.0), &auto()).unwrap();
    let result = contours(&output.bytes).remove(0);
    let nodes = result
        .segments()
        .iter()
        .map(|segment| segment.start().to_vec2());
    let middle = (nodes.sum::<Vec2>() / result.segments().len() as f64).to_point();
    let turned = result.transformed(Affine::rotate_about(std::f64::consts::TAU / 5.0, middle));
    assert!(is_within(&result, &turned, 0.2), "{}", text(&output.bytes));
}

#[test]
fn an_oval_has_its_nodes_at_its_extremes_and_no_flat_sides() {
    let oval = Ellipse::new((128.2, 127.7), (40.0, 70.0), 0.0).to_path(0.01);
    let output = svg::simplify(&file(&shapes::staircase(&oval.to_svg()), 256.0), &auto()).unwrap();
    let result = contours(&output.bytes).remove(0);
    assert_eq!(output.report.after, 4, "{}", text(&output.bytes));
    assert!(
        shapes::lines(&result).is_empty() && has_nodes_at_extremes(&result),
        "{}",
        text(&output.bytes)
    );
}

/// potrace's outlines of a square with a radius of 24 pixels, and of two holes with one of 6.
const TRACED_SQUARES: &str = "M267 1884c-31-10-64-31-92-59-78-77-76-55-73-846 3-690 3-694 25-734 12-22 36-54 55-72 \
    68-66 35-63 809-63 524 0 712 3 743 12 54 16 128 90 144 144 9 31 12 219 12 743 0 774 3 741-63 809-18 19-50 43-72 \
    55-40 22-43 22-740 24-598 2-707 0-748-13zm1219-309c25-25 26-29 22-134-2-73-8-113-17-124-11-14-34-17-132-17-153 \
    0-149-4-149 150 0 150 0 150 148 150 97 0 104-1 128-25zm-802-1c13-12 16-40 16-134 0-150 0-150-148-150-97 0-104 \
    1-128 25-25 25-26 29-22 134 2 73 8 113 17 124 19 24 242 25 265 1z";

#[test]
fn a_rounded_square_comes_back_upright_even_if_its_trace_has_fewer_segments() {
    let trace = format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 2000 2000"><path d="{TRACED_SQUARES}"/></svg>"#
    );
    let output = svg::simplify(trace.as_bytes(), &auto()).unwrap();
    assert_eq!(output.report.after, 3 * 8, "{}", text(&output.bytes));
    for square in contours(&output.bytes) {
        let is_side = |segment: &&PathSeg| matches!(segment, PathSeg::Line(line) if line.p0.x == line.p1.x || line.p0.y == line.p1.y);
        assert_eq!(square.segments().iter().filter(is_side).count(), 4);
    }
}

#[test]
fn a_path_that_would_grow_keeps_the_refits_that_it_can_pay_for() {
    let tile = |index: u32| {
        format!(
            "M{} 230l3-5 5-3h28l5 3 3 5v14l-3 5-5 3h-28l-5-3-3-5z",
            4 + 50 * index
        )
    };
    let tiles: String = (0..5).map(tile).collect();
    let heart = polygon_of_pixels(HEART, 13);
    let alone = svg::simplify(&file(&heart, 256.0), &within(2.0)).unwrap();
    let both =
        text(&alone.bytes).replace(first_data(&alone.bytes), &(shortest_data(&heart) + &tiles));
    let output = svg::simplify(both.as_bytes(), &within(2.0)).unwrap();
    assert!(output.bytes.len() <= both.len());
    let rings = contours(&output.bytes);
    let lines: Vec<usize> = rings.iter().map(|ring| shapes::lines(ring).len()).collect();
    assert!(lines[0] <= 4 && lines.contains(&12), "{lines:?}");
}

/// A polygon's data, in relative steps.
fn shortest_data(polygon: &Contour) -> String {
    let mut data = format!("M{} {}l", polygon.start().x, polygon.start().y);
    for segment in polygon.segments() {
        let step = segment.end() - segment.start();
        data += &format!("{} {} ", step.x, step.y);
    }
    data.replace(" -", "-") + "z"
}

/// Whether no segment reaches out of the box of its ends, but for a renderer's reading of arcs.
fn has_nodes_at_extremes(contour: &Contour) -> bool {
    let is_between_extremes = |segment: &PathSeg| {
        let ends = Rect::from_points(segment.start(), segment.end()).inflate(0.03, 0.03);
        ends.contains_rect(ParamCurveExtrema::bounding_box(segment))
    };
    contour.segments().iter().all(is_between_extremes)
}

#[test]
fn extremes_get_nodes_when_asked_for_even_if_that_adds_segments() {
    let tilted = |data: &str| {
        shapes::contour(data).transformed(Affine::rotate_about(0.4, Point::new(128.0, 128.0)))
    };
    let single_curve = shapes::contour("M20 100C40 20 160 20 200 120");
    for source in [
        tilted(HEART),
        tilted(PLAQUE),
        shapes::staircase(HEART),
        single_curve,
    ] {
        let plain = svg::simplify(&file(&source, 256.0), &auto().with_arcs(false)).unwrap();
        let output = svg::simplify(
            &file(&source, 256.0),
            &auto().with_arcs(false).with_extremes(true),
        )
        .unwrap();
        let result = contours(&output.bytes);
        assert!(has_nodes_at_extremes(&result[0]), "{}", text(&output.bytes));
        assert!(output.report.after >= plain.report.after);
        oracle::assert_within(&[source], &result, output.report.bound + 0.001);
    }
}

#[test]
fn with_extremes_a_circle_is_four_arcs() {
    let circle = shapes::staircase("M60.3 100.2A40 40 0 0 1 140.3 100.2A40 40 0 0 1 60.3 100.2Z");
    let output = svg::simplify(&file(&circle, 256.0), &auto().with_extremes(true)).unwrap();
    assert_eq!(
        text(&output.bytes).matches("40 40 0 0").count(),
        4,
        "{}",
        text(&output.bytes)
    );
}
