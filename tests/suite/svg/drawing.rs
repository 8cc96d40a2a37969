//! What an artist drew comes back from its trace: circles, arcs, straight sides and symmetry.

use bezfit::kurbo::{Affine, ParamCurve, PathSeg, Point, Shape};
use bezfit::{Contour, Options, is_within, svg};
use fastrand::Rng;

use crate::support::pictures::{contours, first_data};
use crate::support::{oracle, shapes, text, within};

const CIRCLE: &str = "M60.3 100.2A40 40 0 0 1 140.3 100.2A40 40 0 0 1 60.3 100.2Z";
const PLAQUE: &str = "M50 40H190A20 20 0 0 1 210 60V140A20 20 0 0 1 190 160H50A20 20 0 0 1 30 140V60A20 20 0 0 1 50 40Z";
const CAPSULE: &str = "M60 70H180A30 30 0 0 1 180 130H60A30 30 0 0 1 60 70Z";
const HEART: &str = "M128 220L50 140C10 90 60 20 128 80C196 20 246 90 206 140Z";

fn file(contour: &Contour) -> Vec<u8> {
    let data = contour.to_path().to_svg();
    format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 256 256"><path d="{data}"/></svg>"#
    )
    .into_bytes()
}

/// The refit of a shape's pixels, as path data and as a renderer reads it.
fn from_pixels(data: &str, options: &Options) -> (String, Contour) {
    let pixels = shapes::staircase(data);
    let output = svg::simplify(&file(&pixels), options).unwrap();
    let result = contours(&output.bytes).remove(0);
    // The renderer's own cubics for an arc are a little off it.
    oracle::assert_within(
        &[pixels],
        std::slice::from_ref(&result),
        output.report.bound + 0.02,
    );
    (first_data(&output.bytes).to_owned(), result)
}

/// The radius of each arc command.
fn radii(data: &str) -> Vec<f64> {
    let arcs = svgtypes::PathParser::from(data).filter_map(|segment| match segment.unwrap() {
        svgtypes::PathSegment::EllipticalArc { rx, .. } => Some(rx),
        _ => None,
    });
    arcs.collect()
}

fn axis_lines(contour: &Contour) -> usize {
    shapes::lines(contour)
        .iter()
        .filter(|line| line.hypot() > 1.0 && (line.x.abs() < 1e-4 || line.y.abs() < 1e-4))
        .count()
}

#[test]
fn a_circle_comes_back_as_two_halves() {
    let (data, result) = from_pixels(CIRCLE, &within(1.0));
    assert_eq!(radii(&data).len(), 2, "{data}");
    for segment in result.segments() {
        assert!(
            (segment.eval(0.5).distance(Point::new(100.3, 100.2)) - 40.0).abs() < 0.2,
            "{data}"
        );
    }
}

#[test]
fn rounded_corners_are_equal_arcs_between_exact_sides() {
    for (shape, radius, arcs, sides) in [(PLAQUE, 20.0, 4, 4), (CAPSULE, 30.0, 2, 2)] {
        let (data, result) = from_pixels(shape, &within(1.0));
        let radii = radii(&data);
        assert_eq!((radii.len(), axis_lines(&result)), (arcs, sides), "{data}");
        assert!(
            radii
                .iter()
                .all(|&own| own == radii[0] && (own - radius).abs() < 1.0),
            "{data}"
        );
        assert!(
            shapes::joins(&result)
                .iter()
                .all(|&(_, degrees)| degrees < 2.5),
            "{data}"
        );
    }
}

#[test]
fn a_mirror_symmetric_shape_stays_so() {
    let (data, result) = from_pixels(HEART, &within(1.0));
    let axis = result.to_path().bounding_box().center().x;
    let image = result
        .transformed(Affine::new([-1.0, 0.0, 0.0, 1.0, 2.0 * axis, 0.0]))
        .reversed();
    assert!(is_within(&result, &image, 0.03), "{data}");
}

#[test]
fn without_arcs_a_circle_is_four_cubics_between_its_axes() {
    let (data, result) = from_pixels(CIRCLE, &within(1.0).with_arcs(false));
    assert!(radii(&data).is_empty());
    let from_library =
        bezfit::simplify(&shapes::staircase(CIRCLE).to_path(), &within(1.0)).unwrap();
    for contour in [&result, from_library[0].outline()] {
        assert_eq!(contour.segments().len(), 4, "{data}");
        for segment in contour.segments() {
            let offset = segment.start() - Point::new(100.3, 100.2);
            assert!(
                matches!(segment, PathSeg::Cubic(_)) && offset.x.abs().min(offset.y.abs()) < 0.2,
                "{data}"
            );
        }
    }
}

#[test]
fn nothing_regular_is_imposed_on_a_pen_stroke() {
    let stroke = "M20 200C40 20 70 30 80 120S130 260 140 140 190 10 200 90 220 230 245 150";
    let traced = shapes::traced(&shapes::contour(stroke), 1.5, 0.3, &mut Rng::with_seed(2));
    let output = svg::simplify(&file(&traced), &within(1.0)).unwrap();
    assert!(
        contours(&output.bytes)[0].segments().len() <= 6,
        "{}",
        text(&output.bytes)
    );
    assert!(!first_data(&output.bytes).contains(['a', 'A']));
}

#[test]
fn an_arc_with_tiny_radii_stays_the_dome_that_it_draws() {
    let dome = r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 100 100"><path d="M10 50A1e-6 1e-6 0 0 1 90 50L90 70L90 80L90 90L50 90L10 90z"/></svg>"#;
    let output = svg::simplify(dome.as_bytes(), &Options::default()).unwrap();
    assert!(
        text(&output.bytes).contains("M10 50a40 40 0 0 1 80 0v40H10z"),
        "{}",
        text(&output.bytes)
    );
}

/// Path data as a contour. kurbo reads the arcs, a thousand times larger so that it does so closely.
fn read_closely(data: &str) -> Contour {
    const ZOOM: f64 = 1000.0;
    let mut zoomed = String::new();
    for segment in svgtypes::PathParser::from(data) {
        use svgtypes::PathSegment::{
            ClosePath, CurveTo, EllipticalArc, HorizontalLineTo, LineTo, MoveTo, SmoothCurveTo,
            VerticalLineTo,
        };
        let segment = segment.unwrap();
        let (letter, numbers) = match segment {
            MoveTo { x, y, .. } => ('m', vec![x, y]),
            LineTo { x, y, .. } => ('l', vec![x, y]),
            HorizontalLineTo { x, .. } => ('h', vec![x]),
            VerticalLineTo { y, .. } => ('v', vec![y]),
            CurveTo {
                x1,
                y1,
                x2,
                y2,
                x,
                y,
                ..
            } => ('c', vec![x1, y1, x2, y2, x, y]),
            SmoothCurveTo { x2, y2, x, y, .. } => ('s', vec![x2, y2, x, y]),
            EllipticalArc { rx, ry, x, y, .. } => ('a', vec![rx, ry, x, y]),
            ClosePath { .. } => ('z', Vec::new()),
            other => panic!("a refit has no {other:?}"),
        };
        let mut words: Vec<String> = numbers
            .iter()
            .map(|number| format!("{:.4}", number * ZOOM))
            .collect();
        if let EllipticalArc {
            large_arc, sweep, ..
        } = segment
        {
            words.insert(2, format!("0 {} {}", u8::from(large_arc), u8::from(sweep)));
        }
        zoomed.push(if segment.is_abs() {
            letter.to_ascii_uppercase()
        } else {
            letter
        });
        zoomed += &words.join(" ");
    }
    shapes::contour(&zoomed).transformed(Affine::scale(1.0 / ZOOM))
}

#[test]
fn random_traces_hold_their_printed_bound_with_their_arcs_as_written() {
    let mut chance = Rng::with_seed(7);
    let mut arcs = 0;
    for round in 0..24 {
        let drawing = shapes::contour([CIRCLE, PLAQUE, CAPSULE, HEART][round % 4]);
        let map =
            Affine::rotate(f64::from(chance.u8(..3)) * chance.f64()).then_scale(0.2 + chance.f64());
        let source = shapes::traced(
            &drawing.transformed(map),
            1.5,
            0.3 * chance.f64(),
            &mut chance,
        );
        let output = svg::simplify(&file(&source), &within(0.5 + chance.f64())).unwrap();
        let data = first_data(&output.bytes);
        arcs += radii(data).len();
        oracle::assert_within(&[source], &[read_closely(data)], output.report.bound);
    }
    assert!(arcs >= 24, "{arcs} arcs");
}

#[test]
fn a_short_side_between_two_rounded_corners_is_no_dimple() {
    let bar = "M100 40A9 9 0 0 1 109 31H116A9 9 0 0 1 125 40V140A9 9 0 0 1 116 149H109A9 9 0 0 1 100 140Z";
    let (data, result) = from_pixels(bar, &within(1.0));
    assert!(
        shapes::joins(&result)
            .iter()
            .all(|&(_, degrees)| degrees < 5.0),
        "{data}"
    );
}
