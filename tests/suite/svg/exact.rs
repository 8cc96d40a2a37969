//! What an exact source plainly holds stays exact, however large the tolerance is beside it.

use std::f64::consts::{PI, TAU};
use std::fmt::Write;

use bezfit::kurbo::{Affine, Circle, ParamCurve, ParamCurveNearest, Point, Shape, Vec2};
use bezfit::{Contour, Options, is_within, svg};

use crate::support::pictures::{contours, first_data};
use crate::support::{shapes, text, within};

/// A sheet of 600 units with some cuts on it, for which the default tolerance is 0.6.
fn sheet(body: &str) -> Vec<u8> {
    let root = r#"xmlns="http://www.w3.org/2000/svg" viewBox="0 0 600 400""#;
    format!(r##"<svg {root}><g fill="none" stroke="#000" stroke-width=".2">{body}</g></svg>"##)
        .into_bytes()
}

fn polyline(points: impl IntoIterator<Item = Point>) -> String {
    let mut data = String::from("M");
    for point in points {
        write!(data, "{:.4} {:.4} ", point.x, point.y).unwrap();
    }
    data
}

fn ring(points: impl IntoIterator<Item = Point>) -> String {
    format!(r#"<path d="{}Z"/>"#, polyline(points))
}

fn on_circle(
    centre: (f64, f64),
    radius: f64,
    turn: f64,
    chords: u32,
) -> impl DoubleEndedIterator<Item = Point> {
    (0..=chords).map(move |step| {
        Point::from(centre) + Vec2::from_angle(turn * f64::from(step) / f64::from(chords)) * radius
    })
}

fn simplified(file: &[u8], options: &Options) -> Vec<u8> {
    svg::simplify(file, options).unwrap().bytes
}

#[test]
fn fingers_with_tiny_fillets_keep_their_straight_edges() {
    let mut data = String::from("M20 20");
    for _ in 0..5 {
        data += "h4.9q.1 0 .1-.1v-1.8q0-.1.1-.1h4.8q.1 0 .1.1v1.8q0 .1.1.1h.1";
    }
    let output = simplified(
        &sheet(&format!(r#"<path d="{data}V60H20Z"/>"#)),
        &Options::default(),
    );
    let result = contours(&output).remove(0);
    assert_eq!(
        shapes::lines(&result).len(),
        result.segments().len(),
        "{}",
        text(&output)
    );
    for segment in result.segments() {
        let [from, to] = [segment.start(), segment.end()];
        let is_at_a_level = [18.0, 20.0, 60.0]
            .iter()
            .any(|level| (from.y - level).abs() < 0.01);
        assert!(
            is_at_a_level && (from.x - to.x).abs().min((from.y - to.y).abs()) < 1e-4,
            "{}",
            text(&output)
        );
    }
}

#[test]
fn a_gear_keeps_its_corners_and_its_teeth_alike() {
    const TEETH: u32 = 11;
    let flank = [
        (9.5, 0.17),
        (11.0, 0.16),
        (12.0, 0.135),
        (13.0, 0.095),
        (14.0, 0.04),
    ];
    let mut points = Vec::new();
    for tooth in 0..TEETH {
        let rising = flank.iter().map(|&(radius, angle)| (radius, -angle));
        for (radius, angle) in rising.chain(flank.iter().rev().copied()) {
            let angle = angle + 0.1 + TAU * f64::from(tooth) / f64::from(TEETH);
            points.push(Point::new(100.0, 100.0) + Vec2::from_angle(angle) * radius);
        }
    }
    let output = simplified(&sheet(&ring(points)), &within(0.3));
    let result = contours(&output).remove(0);
    let corners = shapes::joins(&result)
        .iter()
        .filter(|&&(_, degrees)| degrees > 30.0)
        .count();
    assert_eq!(corners, 4 * TEETH as usize, "{}", text(&output));
    let turn = Affine::rotate_about(TAU / f64::from(TEETH), Point::new(100.0, 100.0));
    assert!(is_within(&result, &result.transformed(turn), 0.03));
}

#[test]
fn a_polygon_on_a_circle_becomes_the_circle_through_its_vertices() {
    for (radius, chords) in [(8.0, 26), (2.5, 18), (20.0, 120)] {
        let hole = ring(on_circle((50.0, 50.0), radius, TAU, chords));
        let output = simplified(&sheet(&hole), &Options::default());
        let half = format!(
            "M{} 50a{radius} {radius} 0 0 1 {} 0",
            50.0 - radius,
            2.0 * radius
        );
        assert!(first_data(&output).starts_with(&half), "{}", text(&output));
    }
}

#[test]
fn a_small_circle_of_many_cubics_stays_a_circle() {
    let circle = Circle::new((20.0, 20.3), 2.925).to_path(1e-7);
    let rounded = |point: Point| ((point.to_vec2() * 1000.0).round() / 1000.0).to_point();
    let mut data = String::from("M22.925 20.3");
    for curve in circle.segments().map(|segment| segment.to_cubic()) {
        let [a, b, end] = [curve.p1, curve.p2, curve.p3].map(rounded);
        write!(data, "C{} {} {} {} {} {}", a.x, a.y, b.x, b.y, end.x, end.y).unwrap();
    }
    let output = simplified(
        &sheet(&format!(r#"<path d="{data}Z"/>"#)),
        &Options::default(),
    );
    for segment in contours(&output)[0].segments() {
        let radius = segment.eval(0.5).distance(Point::new(20.0, 20.3));
        assert!((radius - 2.925).abs() < 0.02, "{}", text(&output));
    }
    assert!(first_data(&output).contains('a'));
}

#[test]
fn a_stroke_that_ends_on_another_stays_on_it() {
    let wave: Vec<Point> = (0..200)
        .map(|x| Point::new(f64::from(x), 50.0 + 20.0 * (f64::from(x) / 30.0).sin()))
        .collect();
    let feet = [wave[47], wave[120].midpoint(wave[121])];
    let mut body = format!(r#"<path d="{}"/>"#, polyline(wave));
    for foot in feet {
        let stem =
            (0..30).map(|step| foot + Vec2::new(f64::from(step * step) / 90.0, f64::from(step)));
        write!(body, r#"<path d="{}"/>"#, polyline(stem)).unwrap();
    }
    let output = svg::simplify(&sheet(&body), &Options::default()).unwrap();
    assert!(output.report.after < 20);
    let result = contours(&output.bytes);
    for stem in &result[1..] {
        assert!(
            distance_to(&result[0], stem.start()) < 1e-3,
            "{}",
            text(&output.bytes)
        );
    }
}

fn distance_to(contour: &Contour, point: Point) -> f64 {
    let squares = contour
        .segments()
        .iter()
        .map(|segment| segment.nearest(point, 1e-9).distance_sq);
    squares.fold(f64::INFINITY, f64::min).sqrt()
}

#[test]
fn straight_walls_do_not_bend() {
    let wall = r#"<path d="M40 40 60 41.5 78 40.2 95 41.9 118 40.4 131 41"/>"#;
    assert_eq!(simplified(&sheet(wall), &within(1.4)), sheet(wall));
}

#[test]
fn half_a_turn_is_split_where_a_browser_would_draw_it_beyond_the_tolerance() {
    let file = sheet(&ring(on_circle((303.8, 200.0), 176.0, PI, 400)));
    let arcs = |tolerance: f64| {
        first_data(&simplified(&file, &within(tolerance)))
            .matches(" 0 0 1")
            .count()
    };
    assert_eq!((arcs(0.01), arcs(0.5)), (2, 1));
}

#[test]
fn a_ring_that_is_drawn_twice_is_split_alike_and_only_where_it_has_to_be() {
    let path = ring(on_circle((303.8, 200.0), 176.0, TAU, 800));
    let twice = sheet(&path.repeat(2));
    for (tolerance, arcs) in [(0.5, 2), (0.01, 4)] {
        let output = simplified(&twice, &within(tolerance));
        let data = first_data(&output);
        assert_eq!(data.matches(" 0 0 1").count(), arcs, "{data}");
        assert_eq!(text(&output).matches(data).count(), 2);
    }
}

#[test]
fn a_thin_rim_between_two_discs_stays() {
    let disc = |radius: f64, fill: &str| {
        format!(
            r#"<path fill="{fill}" stroke="none" d="{}Z"/>"#,
            polyline(on_circle((25.0, 25.0), radius, TAU, 32))
        )
    };
    let output = simplified(
        &sheet(&(disc(20.0, "#000") + &disc(19.9, "#fff"))),
        &Options::default(),
    );
    let widths: Vec<f64> = contours(&output)
        .iter()
        .map(|disc| disc.to_path().bounding_box().width())
        .collect();
    assert!(
        (widths[0] - widths[1] - 0.2).abs() < 0.02,
        "{}",
        text(&output)
    );
}

#[test]
fn a_crescent_stays_two_arcs_between_its_tips() {
    // The inner circle has its centre two units below the outer's, and passes through the tips.
    let radius = 40.0_f64.hypot(2.0);
    let start = (2.0_f64).atan2(40.0);
    let inner = on_circle((50.0, 48.0), radius, PI - 2.0 * start, 60)
        .map(|point| Affine::rotate_about(start, Point::new(50.0, 48.0)) * point);
    let points = on_circle((50.0, 50.0), 40.0, PI, 60).chain(inner.rev().skip(1));
    let output = svg::simplify(&sheet(&ring(points)), &within(1.0)).unwrap();
    assert_eq!(output.report.after, 2, "{}", text(&output.bytes));
}
