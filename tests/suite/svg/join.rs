//! Strokes that meet, joined into whole paths.

use bezfit::kurbo::{Point, Shape, Vec2};
use bezfit::{Contour, Options, Output, export, svg};
use fastrand::Rng;

use crate::support::pictures::{self, assert_same_picture};
use crate::support::{curves, oracle, text, within};

const PEN: &str = r##"fill="none" stroke="#000" stroke-width=".3""##;

fn line(from: Point, to: Point, attributes: &str) -> String {
    format!(
        r#"<line x1="{:.3}" y1="{:.3}" x2="{:.3}" y2="{:.3}" {attributes}/>"#,
        from.x, from.y, to.x, to.y
    )
}

/// The corners of a polygon, with the first again at the end.
fn ring(radius: f64, count: u32) -> Vec<Point> {
    let corner = |index: u32| {
        let angle = std::f64::consts::TAU * f64::from(index % count) / f64::from(count);
        Point::new(50.0, 50.0) + radius * Vec2::new(libm::cos(angle), libm::sin(angle))
    };
    (0..=count).map(corner).collect()
}

fn lines(points: &[Point], attributes: &str) -> Vec<String> {
    let pairs = points.windows(2);
    pairs
        .map(|pair| line(pair[0], pair[1], attributes))
        .collect()
}

fn joined(body: &str, options: Options) -> Output {
    let file = pictures::svg(body);
    let output = svg::simplify(file.as_bytes(), &options.with_join(true)).unwrap();
    assert!(output.report.bound <= output.report.tolerance);
    output
}

/// How many strokes became how many paths.
fn counts(output: &Output) -> (usize, usize) {
    let joined = output.report.joined.unwrap();
    (joined.strokes, joined.paths)
}

#[test]
fn a_circle_of_lines_or_subpaths_gets_a_hint_and_then_becomes_arcs() {
    let points = ring(40.0, 200);
    let mut data = String::new();
    for pair in points.windows(2) {
        data += &format!(
            "M{:.3} {:.3}L{:.3} {:.3}",
            pair[0].x, pair[0].y, pair[1].x, pair[1].y
        );
    }
    let bodies = [
        format!("<g {PEN}>{}</g>", lines(&points, "").join("\n")),
        format!(r#"<path {PEN} d="{data}"/>"#),
        lines(&points, r##"stroke="#000" stroke-width=".3""##).concat(),
        lines(&points, r##"style="fill:red;stroke:#000;stroke-width:.3""##).concat(),
        format!("<g {PEN}><g>{}</g></g>", lines(&points, "").join("</g><g>")),
    ];
    for body in bodies {
        let file = pictures::svg(&body);
        let plain = svg::simplify(file.as_bytes(), &Options::default()).unwrap();
        assert!(plain.report.suggests_join && plain.report.joined.is_none());
        assert_eq!(text(&plain.bytes), file);

        let output = joined(&body, Options::default());
        let written = text(&output.bytes);
        assert_eq!(counts(&output), (200, 1), "{written}");
        assert_eq!(output.report.before, 200);
        assert!(
            output.report.after <= 4 && !output.report.suggests_join,
            "{written}"
        );
        assert!(written.len() < 300 && written.contains('z'), "{written}");
        // Where two lines abut, a renderer leaves a pale seam, which the circle does not have.
        let circle = pictures::svg(&format!(r#"<circle cx="50" cy="50" r="40" {PEN}/>"#));
        assert_same_picture(circle.as_bytes(), &output.bytes);
    }
}

#[test]
fn the_bound_holds_in_any_order_and_direction_and_across_gaps() {
    const TOLERANCE: f64 = 0.2;
    for seed in 0..12 {
        let mut chance = Rng::with_seed(seed);
        let mut points = ring(30.0, 150);
        let waves = f64::from(chance.u8(2..6));
        for (index, point) in points.iter_mut().enumerate() {
            point.x += 6.0 * libm::sin(waves * std::f64::consts::TAU * index as f64 / 150.0);
        }
        let is_closed = seed % 2 == 0;
        points.truncate(if is_closed { 151 } else { 120 });
        let mut elements = Vec::new();
        let mut course = Vec::new();
        for pair in points.windows(2) {
            let mut ends = [pair[0], pair[1]].map(|end| {
                let shaken = end + Vec2::new(chance.f64(), chance.f64()) * 0.012;
                ((shaken.to_vec2() * 1000.0).round() / 1000.0).to_point()
            });
            course.extend(ends);
            chance.shuffle(&mut ends);
            elements.push(line(ends[0], ends[1], ""));
        }
        chance.shuffle(&mut elements);
        let output = joined(
            &format!("<g {PEN}>{}</g>", elements.concat()),
            within(TOLERANCE),
        );
        assert_eq!(counts(&output), (elements.len(), 1));
        assert!(output.report.after < 30);

        let [result] = &pictures::contours(&output.bytes)[..] else {
            panic!("{}", text(&output.bytes));
        };
        assert_eq!(result.is_closed(), is_closed);
        let source = Contour::polyline(&course, is_closed).unwrap();
        let turns_as_source = result.to_path().area() * source.to_path().area() > 0.0;
        let starts_as_source = result.start().distance(source.start()) <= TOLERANCE;
        let runs_forwards = if is_closed {
            turns_as_source
        } else {
            starts_as_source
        };
        let forwards = if runs_forwards {
            result.clone()
        } else {
            result.reversed()
        };
        oracle::assert_within(&[source], &[forwards], output.report.bound);
    }
}

#[test]
fn lines_and_arcs_keep_their_numbers() {
    let body = format!(
        r#"<line x1="20" y1="20" x2="70" y2="20" {PEN}/><path {PEN} d="M70 60A20 20 0 0 0 70 20"/>
        <polyline points="20,20 20,60 70,60" {PEN}/>"#
    );
    let output = joined(&body, Options::default());
    assert_eq!(
        text(&output.bytes),
        pictures::svg(&format!(
            r#"<path d="M20 20h50a20 20 0 0 1 0 40H20z" {PEN}/>"#
        ))
    );
    assert_eq!((counts(&output), output.report.bound), ((3, 1), 0.0));
}

#[test]
fn a_gap_between_half_circles_is_bridged_so_that_they_do_not_sink() {
    let body = format!(
        r#"<path {PEN} d="M10 50A40 40 0 0 1 90 50"/><path {PEN} d="M89.995 50A39.9975 39.9975 0 0 1 10 50"/>"#
    );
    let output = joined(&body, Options::default());
    assert_eq!((counts(&output), output.report.before), ((2, 1), 2));
    assert_same_picture(pictures::svg(&body).as_bytes(), &output.bytes);
}

#[test]
fn what_would_look_or_work_otherwise_is_not_joined() {
    let pair = |first: &str, second: &str| {
        format!(
            r##"<g stroke="#000" fill="none"><path d="M10 10L50 20" {first}/><path d="M50 20L90 10" {second}/></g>"##
        )
    };
    let both = |attributes: &str| pair(attributes, attributes);
    assert_eq!(
        counts(&joined(&pair(r#"id="a""#, r#"id="b""#), Options::default())),
        (2, 1)
    );
    let bodies = [
        both(r#"fill="red""#),
        both(r#"stroke-dasharray="2""#),
        both(r##"marker-end="url(#m)""##) + r#"<marker id="m"><path d="M0 0H1V1"/></marker>"#,
        both(r#"opacity=".5""#),
        both(r#"stroke="rgba(0,0,0,.5)""#),
        both(r##"stroke="url(#g)""##) + r#"<linearGradient id="g"/>"#,
        pair(r#"stroke="red""#, ""),
        pair(r#"stroke-width="2""#, ""),
        pair(r#"class="cut""#, r#"class="score""#),
        pair(r#"onclick="go()""#, ""),
        pair(r#"transform="scale(1.5)""#, ""),
        pair(r#"id="a""#, "") + r##"<use href="#a" y="9"/>"##,
        pair("", r#"id="a b""#) + r##"<a href="#a%20b"/>"##,
        pair("", r#"id="a""#) + r#"<g aria-labelledby="c a"/>"#,
        both("") + "<style>path:last-child{stroke-linecap:butt}</style>",
        both("") + "<style>path:hover{stroke:red}</style>",
        both("") + "<script>go()</script>",
        both("")
            .replace("<g ", "<switch ")
            .replace("</g>", "</switch>"),
        both("").replace("M50 20L90", "M50.02 20L90"),
        both("").replace(
            "/><path",
            r#"/><rect x="60" width="9" height="40" fill="red"/><path"#,
        ),
    ];
    for body in bodies {
        let output = joined(&body, Options::default());
        assert_eq!(text(&output.bytes), pictures::svg(&body));
        assert_eq!(counts(&output), (0, 0));
    }
    let skipping = Options::default().with_skip("path:last-child");
    assert_eq!(counts(&joined(&both(""), skipping)), (0, 0));
}

#[test]
fn colours_and_layers_stay_apart() {
    let outer = lines(&ring(40.0, 90), r#"stroke="red""#);
    let inner = lines(&ring(39.0, 90), r#"stroke="blue""#);
    let mixed: String = outer
        .iter()
        .zip(&inner)
        .map(|(a, b)| format!("{a}{b}"))
        .collect();
    let output = joined(&format!("<g {PEN}>{mixed}</g>"), Options::default());
    assert_eq!(counts(&output), (180, 2));

    let layers = format!(
        "<g {PEN}>{}</g><g {PEN}>{}</g>",
        outer[..45].concat(),
        outer[45..].concat()
    );
    assert_eq!(counts(&joined(&layers, Options::default())), (90, 2));
}

#[test]
fn wide_corners_grow_no_spikes() {
    let zigzag = [(10.0, 80.0), (30.0, 20.0), (50.0, 80.0), (70.0, 20.0)].map(Point::from);
    let attributes = r##"stroke="#000" stroke-width="6" stroke-linecap="round""##;
    let body = lines(&zigzag, attributes).concat();
    let output = joined(&body, Options::default());
    assert_eq!(counts(&output), (3, 1));
    assert_same_picture(pictures::svg(&body).as_bytes(), &output.bytes);

    // Round joins would blunt the miter that the polyline has.
    let body = format!(
        r#"<g {attributes} fill="none"><path d="M10 80L30 20L50 80"/><path d="M50 80L70 20"/></g>"#
    );
    assert_eq!(counts(&joined(&body, Options::default())), (0, 0));
}

#[test]
fn a_junction_continues_straight_on_and_a_dot_on_it_goes() {
    let body = format!(r#"<path {PEN} d="M50 10V50M90 50H50M50 50h0M10 50H50M50 90V50"/>"#);
    let output = joined(&body, Options::default());
    assert!(
        text(&output.bytes).contains(r#"d="M50 10v80m40-40H10""#),
        "{}",
        text(&output.bytes)
    );
    assert_eq!((output.report.before, output.report.after), (5, 2));
}

#[test]
fn messages_name_places_in_the_file_as_it_was() {
    let strokes = lines(&ring(40.0, 50), "").join("\n");
    let body =
        format!("<g {PEN}>{strokes}\n<path d=\"M0 0L5 5L9 x\"/>\n<path d=\"M0 9H5H9\"/></g>");
    let output = joined(&body, Options::default().with_skip("g > :nth-child(52)"));
    let names: Vec<&str> = output
        .report
        .skipped
        .iter()
        .map(|path| &*path.name)
        .collect();
    assert_eq!(names, ["path at 51:1", "path at 52:1"]);
    assert!(text(&output.bytes).contains("M0 9H5H9"));
}

#[test]
fn a_conversion_joins_too() {
    let points = ring(40.0, 200);
    let file = pictures::svg(&format!("<g {PEN}>{}</g>", lines(&points, "").concat()));
    let options = within(0.1).with_join(true).with_refit(true);
    let output = export::svg_to_json(file.as_bytes(), &options).unwrap();
    assert!(counts(&output) == (200, 1) && output.report.after < 20);
    let source = Contour::polyline(&points[..200], true).unwrap();
    oracle::assert_within(&[source], &curves::in_json(&output.bytes).concat(), 0.1);
}

#[test]
fn straight_paths_with_the_default_fill_are_joined_and_gain_none() {
    for body in [
        r#"<path d="M10 10H90"/><polyline points="90 10 90 80"/><path d="M10 10L90 80"/>"#,
        r#"<path d="M10 10H90M90 10V80M10 10L90 80"/>"#,
    ] {
        let body = format!(r##"<g stroke="#000" stroke-width=".3">{body}</g>"##);
        let output = joined(&body, Options::default());
        assert_eq!(counts(&output), (3, 1));
        assert_same_picture(pictures::svg(&body).as_bytes(), &output.bytes);
    }
}
