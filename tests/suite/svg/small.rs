//! Small shapes keep their form and weight, and what was drawn cleanly stays as it is.

use bezfit::kurbo::{Affine, BezPath, Circle, Line, ParamCurve, PathSeg, Point, Rect, Shape};
use bezfit::{Contour, Options, svg};
use fastrand::Rng;

use crate::support::pictures::contours;
use crate::support::{EFFORTS, shapes, text, within};

/// A sheet of 1,000 units, on which the default tolerance is 1.
fn sheet(paths: &[String]) -> Vec<u8> {
    let body: String = paths
        .iter()
        .map(|data| format!(r#"<path d="{data}"/>"#))
        .collect();
    format!(r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 1000 1000">{body}</svg>"#)
        .into_bytes()
}

/// Path data as an exporter flattens it, scaled and moved.
fn exported(data: &str, scale: f64, at: (f64, f64)) -> String {
    let mut text = String::new();
    for contour in Contour::from_path(&shapes::path(data)) {
        let flat = shapes::flattened(&contour.to_path().to_svg(), 0.1);
        let placed = flat.transformed(Affine::scale(scale).then_translate(at.into()));
        text.push('M');
        for segment in placed.segments() {
            text += &format!("{:.4} {:.4} ", segment.start().x, segment.start().y);
        }
        text.push('Z');
    }
    text
}

/// Letters and signs that are ten units high, with stems of about one.
const TYPE: [&str; 7] = [
    "M0 0H7V1.2H1.4V4.2H6.5V5.4H1.4V8.8H7V10H0Z",
    "M0 0H1.2V10H0Z",
    "M0 3H1.2V10H0ZM0 .7A.6 .6 0 0 1 1.2 .7A.6 .6 0 0 1 0 .7Z",
    "M0 5A3.5 5 0 0 1 7 5A3.5 5 0 0 1 0 5ZM1.3 5A2.2 4.5 0 0 0 5.7 5A2.2 4.5 0 0 0 1.3 5Z",
    "M0 5H7V6H0Z",
    "M0 8.6H1.3V10H0Z",
    "M6 3C3 1 0 3 0 6S3 11 6 9L5.6 8.3C3 9.6 1.2 8 1.2 6S3 2.4 5.6 3.7Z",
];

/// Lines of small type, in three sizes.
fn page() -> Vec<String> {
    let mut paths = Vec::new();
    for (line, scale) in [0.4, 1.0, 2.5].into_iter().enumerate() {
        for (column, letter) in TYPE.iter().enumerate() {
            paths.push(exported(
                letter,
                scale,
                (
                    100.0 + 9.0 * scale * column as f64,
                    100.0 + 50.0 * line as f64,
                ),
            ));
        }
    }
    paths
}

/// An axis with ticks as one shape, labels that read "−1.0", markers, and a thin grid line.
fn chart() -> Vec<String> {
    let ticks: String = (1..5)
        .map(|tick| format!("V{}H-4V{}H0", tick * 40, f64::from(tick * 40) + 0.8))
        .collect();
    let mut paths = vec![
        exported(&format!("M0 0{ticks}V200H60V0Z"), 1.0, (500.0, 300.0)),
        exported("M0 0H300V.2H0Z", 1.0, (600.0, 400.0)),
    ];
    for (letter, x) in [(4, 470.0), (1, 478.0), (5, 480.5), (3, 483.0)] {
        paths.push(exported(TYPE[letter], 0.9, (x, 335.0)));
    }
    for radius in [0.3, 1.0, 4.0] {
        paths.push(exported(
            &Circle::new(Point::ZERO, 5.0).to_path(1e-3).to_svg(),
            radius / 5.0,
            (700.0, 300.0 + 10.0 * radius),
        ));
    }
    paths
}

/// The area that both paths fill over the area that either does, in a box.
fn overlap_in(bounds: Rect, old: &BezPath, new: &BezPath) -> f64 {
    let mut chance = Rng::with_seed(0);
    let mut both = 0;
    let mut either = 0;
    for _ in 0..2000 {
        let point = Point::new(
            bounds.x0 + bounds.width() * chance.f64(),
            bounds.y0 + bounds.height() * chance.f64(),
        );
        let inside = [old, new].map(|path| path.winding(point) % 2 != 0);
        both += u32::from(inside[0] && inside[1]);
        either += u32::from(inside[0] || inside[1]);
    }
    f64::from(both) / f64::from(either)
}

/// The least overlap of any of the paths, holes and all, with what it has become.
fn least_overlap(paths: &[String], output: &[u8]) -> f64 {
    let mut results = contours(output).into_iter();
    let mut least: f64 = 1.0;
    for data in paths {
        let old = shapes::path(data);
        let new: BezPath = results
            .by_ref()
            .take(data.matches('M').count())
            .flat_map(|contour| contour.to_path())
            .collect();
        least = least.min(overlap_in(
            old.bounding_box().union(new.bounding_box()),
            &old,
            &new,
        ));
    }
    least
}

#[test]
fn a_page_and_a_chart_keep_their_small_shapes_and_still_lose_nodes() {
    for paths in [page(), chart()] {
        for effort in EFFORTS {
            let options = Options::default().with_effort(effort);
            let refit = svg::simplify(&sheet(&paths), &options).unwrap();
            let converted = svg::convert(&sheet(&paths), &options.with_refit(true)).unwrap();
            for output in [refit, converted] {
                let overlap = least_overlap(&paths, &output.bytes);
                assert!(
                    overlap >= 0.9,
                    "{overlap} at {effort:?}: {}",
                    text(&output.bytes)
                );
                assert!(10 * output.report.after < output.report.before);
            }
        }
    }
}

#[test]
fn nothing_collapses_at_a_coarse_tolerance() {
    for paths in [page(), chart()] {
        let output = svg::simplify(&sheet(&paths), &within(5.0)).unwrap();
        assert!(
            least_overlap(&paths, &output.bytes) >= 0.5,
            "{}",
            text(&output.bytes)
        );
    }
}

#[test]
fn the_ticks_of_a_large_shape_stay_at_a_coarse_tolerance() {
    let axis = &chart()[..1];
    let output = svg::simplify(&sheet(axis), &within(5.0)).unwrap();
    let tick = Rect::new(495.0, 339.0, 499.0, 342.0);
    let overlap = overlap_in(
        tick,
        &shapes::path(&axis[0]),
        &contours(&output.bytes)[0].to_path(),
    );
    assert!(overlap >= 0.5, "{}", text(&output.bytes));
}

#[test]
fn hatching_keeps_its_spacing() {
    let wave = |line: u32| {
        let point = |step: u32| {
            format!(
                "{} {:.4} ",
                100 + step,
                100.0 + 0.8 * f64::from(line) + 0.9 * (f64::from(step + line) / 9.0).sin()
            )
        };
        format!("M{}", (0..200).map(point).collect::<String>())
    };
    let paths: Vec<String> = (0..4).map(wave).collect();
    let file = text(&sheet(&paths)).replace(
        "<path",
        r#"<path fill="none" stroke="red" stroke-width=".2""#,
    );
    let output = svg::simplify(file.as_bytes(), &Options::default()).unwrap();
    assert!(4 * output.report.after < output.report.before);
    for (data, result) in paths.iter().zip(contours(&output.bytes)) {
        assert!(bezfit::is_within(&shapes::contour(data), &result, 0.1));
    }
}

#[test]
fn a_subpath_that_gains_nothing_keeps_its_geometry() {
    let circle = "M100 100a5 5 0 0 1 10 0 5 5 0 0 1-10 0z";
    let data = format!("{circle}{}", exported("M0 0H30V10H0Z", 1.0, (120.0, 95.0)));
    let output = svg::simplify(&sheet(&[data]), &Options::default()).unwrap();
    assert_eq!(output.report.after, 6);
    assert!(
        text(&output.bytes).contains(circle),
        "{}",
        text(&output.bytes)
    );
}

#[test]
fn drawn_lines_and_corners_are_not_traded_for_curves() {
    let slot = "M100.000 100.000L200 100L300 100L304 120L300 140H203.5V120C203.5 118.07 201.93 116.5 200 116.5C198.07 116.5 196.5 118.07 196.5 120V140H100Z";
    let lines = [
        ((203.5, 140.0), (203.5, 120.0)),
        ((196.5, 120.0), (196.5, 140.0)),
        ((300.0, 100.0), (304.0, 120.0)),
        ((304.0, 120.0), (300.0, 140.0)),
    ];
    for options in [Options::default(), within(1.0)] {
        let output = svg::simplify(&sheet(&[slot.to_owned()]), &options).unwrap();
        assert!(output.report.after < output.report.before);
        let result = &contours(&output.bytes)[0];
        for (from, to) in lines {
            let line = PathSeg::Line(Line::new(from, to));
            assert!(result.segments().contains(&line), "{}", text(&output.bytes));
        }
    }
}

#[test]
fn a_jagged_series_stays_lines_and_shrinks_as_the_tolerance_grows() {
    let mut chance = Rng::with_seed(4);
    let mut level = 500.0;
    let mut data = "M".to_owned();
    for step in 0..1500 {
        level += 14.0 * (chance.f64() - 0.5);
        data += &format!("{:.2},{level:.2} ", 50.0 + 0.6 * f64::from(step));
    }
    let file = text(&sheet(&[data])).replace(
        "<path",
        r#"<path fill="none" stroke="red" stroke-linejoin="round""#,
    );
    let mut most_bytes = file.len();
    for tolerance in [0.5, 1.0, 2.0, 4.0] {
        let output = svg::simplify(file.as_bytes(), &within(tolerance)).unwrap();
        assert!(
            output.bytes.len() < most_bytes,
            "{} bytes at {tolerance}",
            output.bytes.len()
        );
        assert!(tolerance > 1.0 || !shapes::has_cubics(&contours(&output.bytes)));
        most_bytes = output.bytes.len();
    }
}

#[test]
fn the_sides_of_a_box_stay_straight_when_they_are_written_as_cubics() {
    let rounded = "M142 100C142 100 112 100 112 100C106 100 100 106 100 112C100 112 100 124 100 124C100 130 106 136 112 136C112 136 142 136 142 136C148 136 154 130 154 124C154 124 154 112 154 112C154 106 148 100 142 100";
    let file = text(&sheet(&[rounded.to_owned()])).replace("<path", r#"<path stroke="red""#);
    let output = svg::simplify(file.as_bytes(), &Options::default()).unwrap();
    assert!(
        bezfit::is_within(&shapes::contour(rounded), &contours(&output.bytes)[0], 0.01),
        "{}",
        text(&output.bytes)
    );
}
