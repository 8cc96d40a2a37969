//! Files of points, and the curves fitted to them.

mod doubts;
mod nearness;

use bezfit::{
    Contour, CurveFormat, Error,
    fit::{Degree, Method},
    kurbo::Point,
    points::{self, DecimalMark, Dialect, Goal, Settings, Stage, Strategy},
};

use crate::support::{curves, oracle, sample, shapes, text, within};

const EXPECTED: [Point; 3] = [
    Point::new(1.5, -2.0),
    Point::new(3.0, 4.25),
    Point::new(1000.0, 0.5),
];

fn stroke() -> Vec<Point> {
    points::read(&sample("stroke.csv"), &Dialect::default())
        .unwrap()
        .points
}

#[test]
fn files_as_people_save_them() {
    let files = [
        "1.5,-2\n3,4.25\n1000,.5",
        "Run 7, 21 March\n\ntime,speed\r\n1.5, -2\r\n\r\n,\r\n3, 4.25\r\n1e3, 0.5\r\n",
        "\u{feff}x;y\n1,5;-2\n3;4,25\n1.000;0,5\n",
        "sep=;\n\"id\";\"y\";\"x\"\n1;\"−2\";1.5\n2;4.25;3\n3;0.5;1000\n",
        "label\tx (mm)\ty (mm)\tnote\na\t1.5\t-2\tfirst, best\nb\t3\t4.25\nc\t1,000\t0.5\n",
        "# comment\n  1.5   -2  9\n  3  4.25  9\n 1000 .5 9\n",
        "x, y\n1.5, -2\n3, 4.25\n1000, 0.5",
        "3\n1.5 -2\n3 4.25\n1000 .5",
        "1,5 -2\r3 4,25\r1000 0,5\r",
        "[[1.5, -2], [3, 4.25, 7], [1000, 0.5]]",
        r#"{"name": "a", "points": [{"y": -2, "x": 1.5}, {"X": 3, "Y": "4.25"}, {"x": 1e3, "y": 0.5, "t": 1}]}"#,
    ];
    for file in files {
        let utf16 = format!("\u{feff}{}", file.trim_start_matches('\u{feff}'));
        let encodings = [u16::to_le_bytes, u16::to_be_bytes]
            .map(|order| utf16.encode_utf16().flat_map(order).collect());
        for bytes in encodings.into_iter().chain([file.as_bytes().to_vec()]) {
            assert_eq!(
                points::read(&bytes, &Dialect::default()).map(|table| table.points),
                Ok(EXPECTED.to_vec()),
                "{file}"
            );
        }
    }
}

#[test]
fn a_fault_gets_its_line_and_cause() {
    let files = [
        (
            "x,y\n1,2\n3,n/a\n5,6",
            3,
            "\"n/a\" in column 2 is not a number",
        ),
        ("1,2\n\n3,\n5,6", 3, "column 2 is empty"),
        ("x,y\n1,\n3,4\n5,6", 2, "column 2 is empty"),
        ("t,v\nn/a,2\n3,4\n5,6", 2, "not a number"),
        ("t,v\nNA,NA\n3,4\n5,6", 2, "not a number"),
        ("x,y\n1,20%\n3,40%", 2, "no row has two numbers"),
        (",2\n3,4\n5,6", 1, "column 1 is empty"),
        ("1,2\n3,4\nNaN,6", 3, "not a number"),
        ("1\t2\n1,234\t5\n", 2, "decimals or thousands"),
        ("1.5;2\n3;4,5\n", 2, "another decimal mark"),
        ("x,y\n1,5,2,5\n3,5,4,5", 2, "4 fields"),
        ("[[1, 2],\n[3, null]]", 2, "no number for y"),
    ];
    for (file, expected, words) in files {
        let error = points::read(file.as_bytes(), &Dialect::default()).unwrap_err();
        assert!(
            matches!(&error, Error::Line { line, cause, .. } if *line == expected && cause.contains(words)),
            "{file}: {error}"
        );
    }
}

#[test]
fn a_space_after_a_comma_does_not_make_it_a_decimal_mark() {
    let table = points::read(b"595, 0.644\n605, 0.622", &Dialect::default()).unwrap();
    assert_eq!(
        table.points,
        [Point::new(595.0, 0.644), Point::new(605.0, 0.622)]
    );
}

#[test]
fn columns_other_than_the_first_two_get_a_note() {
    let table = points::read(
        b"day,heat,damp\n2020-01-01,3,4\n2020-01-02,5,6",
        &Dialect::default(),
    )
    .unwrap();
    assert_eq!(
        table.note.as_deref(),
        Some("x and y are taken from columns 2 and 3")
    );
}

#[test]
fn a_dialect_settles_what_is_open() {
    let dialect = Dialect::default()
        .with_decimal_mark(DecimalMark::Comma)
        .with_columns("c", "1");
    let table = points::read(b"a\tb\tc\n1,234\t0\t7\n2\t0\t8", &dialect).unwrap();
    assert_eq!(table.points, [Point::new(7.0, 1.234), Point::new(8.0, 2.0)]);
}

#[test]
fn every_method_keeps_the_tolerance_against_the_polyline() {
    let methods = [
        Method::Linear,
        Method::NearestPoint,
        Method::GaussNewton,
        Method::VariableProjection,
        Method::WeakVariableProjection,
    ];
    let stages = [
        Stage::InitialGuess,
        Stage::Segments,
        Stage::Global,
        Stage::SegmentsThenGlobal,
    ];
    let strategies = [Strategy::Automatic]
        .into_iter()
        .chain(methods.map(Strategy::Pieces))
        .chain(stages.map(Strategy::Spline));
    for (strategy, closed) in strategies.flat_map(|strategy| [(strategy, false), (strategy, true)])
    {
        for degree in [Degree::Cubic, Degree::Quadratic].into_iter().take(
            if matches!(strategy, Strategy::Spline(_)) {
                1
            } else {
                2
            },
        ) {
            let settings = Settings::default()
                .with_strategy(strategy)
                .with_degree(degree)
                .with_closed(closed);
            let fitted = points::fit(&stroke(), &within(2.0), &settings).unwrap();
            assert!(
                fitted.report.warnings.is_empty() && fitted.report.after < 60,
                "{settings:?} {:?}",
                fitted.report
            );
            assert!(fitted.rms_error <= fitted.largest_error && fitted.largest_error <= 2.0);
            assert_eq!(
                shapes::has_cubics(std::slice::from_ref(&fitted.contour)),
                degree == Degree::Cubic
            );
            oracle::assert_within(
                &[Contour::polyline(&stroke(), closed).unwrap()],
                &[fitted.contour],
                2.0,
            );
        }
    }
}

#[test]
fn a_tight_bend_in_smooth_data_does_not_become_a_corner() {
    for tolerance in [1.0, 1.5, 2.0, 3.0] {
        let fitted = points::fit(&stroke(), &within(tolerance), &Settings::default()).unwrap();
        for pair in fitted.contour.segments().windows(2) {
            let [before, after] = [pair[0], pair[1]].map(|segment| segment.to_cubic());
            let (arriving, leaving) = (before.p3 - before.p2, after.p1 - after.p0);
            assert!(arriving.normalize().dot(leaving.normalize()) > 0.999);
        }
    }
}

#[test]
fn a_number_of_segments_or_given_knots() {
    for (goal, count) in [
        (Goal::Segments(1), 1),
        (Goal::Segments(9), 9),
        (Goal::Knots(vec![0, 40, 100, 240]), 3),
    ] {
        for degree in [Degree::Quadratic, Degree::Cubic] {
            let fitted = points::fit(
                &stroke(),
                &within(1.0),
                &Settings::default()
                    .with_goal(goal.clone())
                    .with_degree(degree),
            )
            .unwrap();
            assert_eq!(fitted.contour.segments().len(), count);
            let nearest = |&point: &Point| {
                let segments = fitted.contour.segments().iter();
                segments
                    .map(|segment| bezfit::nearest_on_cubic(segment.to_cubic(), point).distance)
                    .fold(f64::INFINITY, f64::min)
            };
            assert!(
                (stroke().iter().map(nearest).fold(0.0, f64::max) - fitted.largest_error).abs()
                    < 1e-6
            );
        }
    }
    for goal in [
        Goal::Segments(0),
        Goal::Segments(241),
        Goal::Knots(vec![9, 3]),
        Goal::Knots(vec![0, 241]),
    ] {
        assert!(matches!(
            points::fit(
                &stroke(),
                &within(1.0),
                &Settings::default().with_goal(goal)
            ),
            Err(Error::Argument(_))
        ));
    }
}

#[test]
fn the_affine_invariant_metric_sees_a_peak_that_is_flat_in_plain_distance() {
    let peak: Vec<Point> = (0..50)
        .map(|i| {
            Point::new(
                600.0 + 10.0 * f64::from(i),
                (-(f64::from(i) - 30.0).powi(2) / 9.0).exp(),
            )
        })
        .collect();
    let top = |is_invariant: bool| {
        let fitted = points::fit(
            &peak,
            &within(4.0),
            &Settings::default().with_affine_invariant(is_invariant),
        )
        .unwrap();
        kurbo::Shape::bounding_box(&fitted.contour.to_path()).y1
    };
    assert!(
        top(false) < 0.5 && (top(true) - 1.0).abs() < 0.02,
        "{} {}",
        top(false),
        top(true)
    );
}

#[test]
fn the_plot_has_every_part_and_its_labels_stay_text() {
    let fitted = points::fit(&stroke(), &within(2.0), &Settings::default()).unwrap();
    let plot = fitted.plot(Some(&["<script>".into(), "a & b".into()]));
    let document = roxmltree::Document::parse(text(&plot)).unwrap();
    let part = |id: &str| {
        document
            .descendants()
            .find(|node| node.attribute("id") == Some(id))
            .unwrap()
    };
    assert_eq!(
        [part("points"), part("knots")].map(|group| group.children().count()),
        [241, fitted.report.after + 1]
    );
    assert!(part("curve").has_attribute("d") && part("control-polygon").has_attribute("d"));
    assert!(
        document
            .descendants()
            .any(|node| node.text() == Some("<script>"))
    );
}

#[test]
fn the_printed_bound_holds_for_the_files_as_written() {
    let goals = [
        Goal::Tolerance,
        Goal::Segments(7),
        Goal::Knots(vec![0, 40, 100, 170]),
    ];
    for goal in goals {
        for closed in [false, true] {
            for is_invariant in [false, true] {
                let settings = Settings::default()
                    .with_goal(goal.clone())
                    .with_closed(closed)
                    .with_affine_invariant(is_invariant);
                let fitted = points::fit(&stroke(), &within(2.0), &settings).unwrap();
                let polyline = [Contour::polyline(&stroke(), closed).unwrap()];
                let as_json = fitted.write(CurveFormat::Json);
                let bound = crate::support::json(&as_json)["bound"].as_f64().unwrap();
                assert_eq!(bound, fitted.report.bound);
                oracle::assert_within(&polyline, &curves::in_json(&as_json)[0], bound);
                oracle::assert_within(
                    &polyline,
                    &curves::in_path_data(&fitted.write(CurveFormat::Svg))[0],
                    bound,
                );
            }
        }
    }
}
