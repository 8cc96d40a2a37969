//! Files that could be misread: each is read as it was meant, or says what settles it.

use bezfit::job::Job;
use bezfit::kurbo::Point;
use bezfit::points::{self, Dialect, Split, Table};
use bezfit::{Contour, Error, Options, Tolerance};

use crate::support::sandbox::Sandbox;
use crate::support::{curves, json, oracle};

fn read(file: &str) -> Table {
    points::read(file.as_bytes(), &Dialect::default()).unwrap()
}

fn pairs(points: &[Point]) -> Vec<(f64, f64)> {
    points.iter().map(|point| (point.x, point.y)).collect()
}

#[track_caller]
fn assert_warns(file: &str, words: &str) {
    let warnings = read(file).warnings;
    assert!(
        matches!(&warnings[..], [only] if only.message.contains(words)),
        "{warnings:?} for {file}"
    );
}

/// Three arches side by side.
fn arches() -> Vec<Vec<Point>> {
    let arch = |number: i32| {
        let point = |step: i32| {
            Point::new(
                (40 * number + step).into(),
                (step * (20 - step)) as f64 / 8.0,
            )
        };
        (0..=20).map(point).collect()
    };
    (0..3).map(arch).collect()
}

/// The arches, with a text for each point and another between two arches.
fn written(row: impl Fn(usize, Point) -> String, between: &str) -> String {
    let stroke = |(number, points): (usize, Vec<Point>)| {
        points
            .into_iter()
            .map(|point| row(number, point))
            .collect::<String>()
    };
    let strokes: Vec<String> = arches().into_iter().enumerate().map(stroke).collect();
    strokes.join(between)
}

#[test]
fn dates_are_days_with_a_note() {
    for file in [
        "date,temp\n1970-01-03,1.5\n1970-01-04T12:00:00Z,-2",
        "temp,date\n1.5,1970-01-03\n-2,1970-01-04T12:00",
        "1970/01/03;1,5\n1970/01/04 12:00;-2",
        "day time temp\n1970-01-03 00:00 1.5\n1970-01-04 12:00 -2",
        r#"[["1970-01-03", 1.5], ["1970-01-04T13:00+01:00", -2]]"#,
    ] {
        let table = read(file);
        assert_eq!(pairs(&table.points), [(2.0, 1.5), (3.5, -2.0)], "{file}");
        assert!(table.notes.iter().any(|note| note.contains("as days")));
        assert!(table.warnings.is_empty());
    }
    assert_warns(
        "day,heat,damp\n2020-01-01,3,4\n2020-01-02,5,6",
        "--columns day,heat",
    );
}

#[test]
fn a_note_says_that_points_have_no_automatic_tolerance() {
    let fit = |options| points::fit(&arches()[0], &options, &points::Settings::default()).unwrap();
    let plain = fit(Options::default()).report;
    let auto = fit(Options::default().with_tolerance(Tolerance::auto())).report;
    assert_eq!(auto.tolerance, plain.tolerance);
    assert!(plain.notes.is_empty() && auto.notes[0].contains("-t auto"));
}

#[test]
fn a_spoilt_or_doubtful_value_is_an_error_that_names_its_line() {
    for (file, expected, words) in [
        ("x,y\n#DIV/0!,170\n1,1\n2,4", 2, "#DIV/0!"),
        ("#WERT!;170\n1;1\n2;4\n3;9", 1, "#WERT!"),
        ("NA,170\n1,1\n2,4\n3,9", 1, "NA"),
        ("1 1\n#REF! #REF!\n2 4", 2, "#REF!"),
        ("1,1\n2,4\n#####,9", 3, "#####"),
        ("day,v\n01/02/2024,1\n02/02/2024,2", 2, "year first"),
        (
            "day,v\n2023-02-28,1\n2023-02-29,2\n2023-03-01,2",
            3,
            "not a date",
        ),
        ("t,v\n10:00:00,1\n10:00:05,2", 2, "only after its date"),
        ("1mm 2mm\n3mm 4mm", 2, "\"3mm\" is none"),
        (r#"[{"lat": 1, "lon": 2}]"#, 1, "--columns"),
    ] {
        let error = points::read(file.as_bytes(), &Dialect::default()).unwrap_err();
        assert!(
            matches!(&error, Error::Line { line, cause, .. } if *line == expected && cause.contains(words)),
            "{file}: {error}"
        );
    }
    let commented = read("### Run 7\n#NOTE! see below\n#3,4\n1,1\n2,4");
    assert_eq!(pairs(&commented.points), [(1.0, 1.0), (2.0, 4.0)]);
}

#[test]
fn a_remark_after_a_point_costs_no_point() {
    for file in [
        "(0,0) # start\n(1,2)\n(3,5)",
        "0,0\n1,2 # the peak; or not\n3,5",
        "0 0 // a, b\n1 2\t# c, d\n3 5",
    ] {
        let expected = [(0.0, 0.0), (1.0, 2.0), (3.0, 5.0)];
        assert_eq!(pairs(&read(file).points), expected, "{file}");
    }
}

#[test]
fn a_mark_within_a_label_starts_no_remark() {
    for file in [
        "name,x,y\nA,0,0\nLot 5 # 2,1,2\nB,3,5",
        "id;name;x;y\n7;A;0;0\n8;Route 66 // east;1;2\n9;B;3;5",
        "name\tx\ty\nA\t0\t0\nLot 5 # 2\t1\t2\nB\t3\t5",
    ] {
        let expected = [(0.0, 0.0), (1.0, 2.0), (3.0, 5.0)];
        assert_eq!(pairs(&read(file).points), expected, "{file}");
    }
}

#[test]
fn strokes_get_a_warning_whose_flag_sets_them_apart() {
    let column = |name: &str| Split::Column(name.into());
    let plain = |_, Point { x, y }| format!("{x} {y}\n");
    let numbered = |number, Point { x, y }| format!("{x},{y},{number}\n");
    let led = |number, Point { x, y }| format!("{number},{x},{y}\n");
    let object = |number, Point { x, y }| format!("{{\"x\":{x},\"y\":{y},\"path\":{number}}}\n");
    let mut interleaved = "u,v,sensor\n".to_owned();
    for row in 0..63 {
        interleaved += &numbered(row % 3, arches()[row % 3][row / 3]);
    }
    for (file, flag, split) in [
        (written(plain, "\n"), "blank-lines", Split::BlankLines),
        (
            "x y\n".to_owned() + &written(plain, "x y\n"),
            "blank-lines",
            Split::BlankLines,
        ),
        (written(numbered, ""), "3", column("3")),
        (
            "stroke,a,b\n".to_owned() + &written(led, ""),
            "stroke",
            column("stroke"),
        ),
        (written(object, ""), "path", column("path")),
        (interleaved, "sensor", column("sensor")),
    ] {
        assert_warns(&file, &format!("--split {flag}"));
        assert_eq!(read(&file).strokes().len(), 1);
        let table = points::read(file.as_bytes(), &Dialect::default().with_split(split)).unwrap();
        assert_eq!(table.strokes(), arches());
        assert!(table.warnings.is_empty());
    }
}

#[test]
fn a_stray_blank_line_or_a_column_of_few_values_makes_no_strokes() {
    let mut file = "x,y,phase,weekday\n".to_owned();
    for row in 0..60 {
        file += &format!("{row},{},{},{}\n", row * row, row / 20, row % 7);
        if row == 30 {
            file.push('\n');
        }
    }
    assert_eq!(read(&file).warnings, []);
    let noisy = "0 0\n1 0\n2 9\n3 9\n4 9\n\n5 1\n6 1\n7 1\n8 1\n9 1";
    assert_eq!(read(noisy).warnings, []);
}

#[test]
fn each_stroke_becomes_a_contour_within_the_tolerance() {
    let sandbox = Sandbox::new();
    let rows = written(|_, Point { x, y }| format!("{x} {y}\n"), "\n");
    sandbox.write("a.txt", rows + "\n50 30\n");
    sandbox.run("fit a.txt --strict").exits(2).says("4 strokes");

    let arguments = "fit a.txt --split blank-lines -t 0.1 -o a.json --plot a.svg --json --strict";
    let report = json(&sandbox.run(arguments).exits(0).stdout);
    let file = &report["files"][0];
    assert_eq!([&report["command"], &file["status"]], ["fit", "written"]);
    assert_eq!([&file["points"], &file["contours"]], [64, 4]);
    let [rms, largest, bound] =
        ["rms_error", "largest_error", "bound"].map(|name| file[name].as_f64().unwrap());
    assert!(0.0 < rms && rms <= largest && largest <= bound && bound <= 0.1);

    let contours = curves::in_json(&sandbox.read("a.json")).remove(0);
    let polylines: Vec<Contour> = arches()
        .iter()
        .flat_map(|arch| Contour::polyline(arch, false))
        .collect();
    oracle::assert_within(&polylines, &contours[..3], 0.1);
    assert_eq!(
        [contours[3].start(), contours[3].end()],
        [Point::new(50.0, 30.0); 2]
    );

    let split = "fit a.txt --split blank-lines";
    sandbox
        .run(&format!("{split} --segments 2"))
        .exits(0)
        .says("4 strokes -> 7 segments");
    sandbox
        .run(&format!("{split} --knots 1,3"))
        .exits(2)
        .says("single stroke");
    sandbox
        .run(&format!("{split} --json"))
        .exits(2)
        .says("needs an output file");
    let failed = json(
        &sandbox
            .run("fit a.txt -o b.svg --json --strict")
            .exits(2)
            .stdout,
    );
    assert_eq!(failed["files"][0]["coded_warnings"][0]["code"], "ambiguous");
}

#[test]
fn a_line_of_counts_is_no_point() {
    let surfaces = "0 0\n.3 .1\n.6 .1\n1 0\n\n0 0\n.5 -.1\n1 0\n";
    let table = read(&format!("NACA 2412 AIRFOIL\n 4. 3.\n\n{surfaces}"));
    assert_eq!(
        pairs(&table.points),
        [
            (1.0, 0.0),
            (0.6, 0.1),
            (0.3, 0.1),
            (0.0, 0.0),
            (0.5, -0.1),
            (1.0, 0.0)
        ]
    );
    assert!(table.notes[0].starts_with("line 2 ") && table.warnings.is_empty());
    assert_warns(
        &format!("7 2\n{}", surfaces.replace("\n\n", "\n")),
        "line 1 ",
    );
    assert_eq!(read("6 0\n5 1\n4 2\n3 3\n2 4\n1 5\n0 6").warnings, []);
}

#[test]
fn json_may_have_a_list_for_each_axis_or_for_each_stroke() {
    for file in [
        "[[0, 1, 2, 3], [3, 5, 4, 9]]",
        r#"{"Y": [3, 5, 4, 9], "x": [0, 1, 2, 3], "t": [7, 7, 7, 7]}"#,
    ] {
        let expected = [(0.0, 3.0), (1.0, 5.0), (2.0, 4.0), (3.0, 9.0)];
        assert_eq!(pairs(&read(file).points), expected);
    }
    assert_eq!(
        pairs(&read("[[0, 1], [2, 3]]").points),
        [(0.0, 1.0), (2.0, 3.0)]
    );
    let table = read("[[[0, 1], [2, 3]], [], [[4, 5]]]");
    let strokes: Vec<_> = table.strokes().into_iter().map(pairs).collect();
    assert_eq!(strokes, [vec![(0.0, 1.0), (2.0, 3.0)], vec![(4.0, 5.0)]]);
    let uneven = points::read(b"[[0, 1, 2], [3, 5]]", &Dialect::default());
    assert!(
        uneven
            .unwrap_err()
            .to_string()
            .contains("3 values of x and 2")
    );
}

#[test]
fn a_transposed_map_gets_a_warning() {
    let rows = "\n59.9,10.7,100\n59.8,10.6,101";
    assert_warns(&format!("lat,lon,ele{rows}"), "--columns lon,lat");
    assert_warns(
        &format!("t,Latitude (°),Longitude (°){rows}"),
        "--columns 3,2",
    );
    assert_eq!(read(&format!("lon,lat,ele{rows}")).warnings, []);
    let dialect = Dialect::default().with_columns("lon", "lat");
    let table = points::read(format!("lat,lon,ele{rows}").as_bytes(), &dialect).unwrap();
    assert_eq!(
        (table.points[0], table.warnings.len()),
        (Point::new(10.7, 59.9), 0)
    );
}

#[test]
fn a_stroke_in_json_may_have_a_list_for_each_axis() {
    let table = read("[[[0, 1, 2, 3, 4], [5, 9, 7, 1, 0]], [[8, 9], [1, 2]]]");
    assert_eq!(table.strokes()[0].len(), 5);
    assert_eq!(pairs(table.strokes()[1]), [(8.0, 1.0), (9.0, 2.0)]);
    let in_space = read("[[[0, 1, 7], [2, 3, 7]]]");
    assert_eq!(pairs(&in_space.points), [(0.0, 1.0), (2.0, 3.0)]);
}

#[test]
fn files_as_instruments_and_scripts_write_them() {
    for file in [
        "Model,TDS\nRecord Length,3\nRange,0,9\n\nTIME,CH1\n5,1\n7,4\n8,2",
        "(5, 1, 0)\n(7, 4, 0),\n(8, 2, 0)",
        "{5, 1, 0}\n{7, 4, 0}\n{8, 2, 0}",
        "[5, 1],\n[7, 4],\n[8, 2]",
        "[[5. 1.]\n [7. 4.]\n [8. 2.]]",
        "t,v\n(s),(m/s)\n5,1\n7,4\n8,2",
        ",0,1\n0,5,1\n1,7,4\n2,8,2",
        "\"x\" \"y\"\n\"1\" 5 1\n\"2\" 7 4\n\"3\" 8 2",
        "# t y x\n0 1 5\n1 4 7\n2 2 8",
        "# x against y, by day\n5 1\n7 4\n8 2",
    ] {
        let table = read(file);
        assert_eq!(
            pairs(&table.points),
            [(5.0, 1.0), (7.0, 4.0), (8.0, 2.0)],
            "{file}"
        );
        assert_eq!(table.warnings, [], "{file}");
    }
}

#[test]
fn an_error_names_the_real_cause() {
    let cause = |file: &str, dialect: Dialect| {
        let job =
            Job::new(Options::default()).with_point_settings(dialect, points::Settings::default());
        job.fit(file.as_bytes()).unwrap_err().to_string()
    };
    let plain = Dialect::default;
    // One is cut short, and in the other the strokes would be lost.
    for file in [
        "[[5, 1],\n[7, 4],\n[8, 2],",
        "[[[5., 1.],\n[7., 4.]],\n[[8., 2.],\n[9., 1.]]]",
    ] {
        assert!(cause(file, plain()).contains("not valid JSON"));
    }
    let row = |power| Vec::from_iter((0..300_u32).map(|x| x.pow(power).to_string())).join(",");
    let rows = format!("{}\n{}", row(1), row(2));
    assert!(cause(&rows, plain()).contains("transpose"));
    assert!(cause(&rows, plain().with_columns("1", "280")).contains("beyond the 256"));
}

#[test]
fn columns_that_were_likely_meant_get_a_warning_with_their_flag() {
    let rows = "\n1,5,1\n2,7,4\n3,8,2";
    for (header, flag) in [
        ("Point,Northing,Easting", "--columns Easting,Northing"),
        (
            "time,position_lat,position_long",
            "position_long,position_lat",
        ),
        ("t,gpsLatitude,gpsLongitude", "gpsLongitude,gpsLatitude"),
        ("Count,Position X,Position Y", "--columns 2,3"),
        ("# t,lat,lon", "--columns lon,lat"),
    ] {
        assert_warns(&format!("{header}{rows}"), flag);
    }
    assert_warns("x,y,z\n1,0,5\n2,0,7\n3,0,4", "--columns x,z");
    assert_warns("0 1 5\n0 2 7\n0 3 4", "--columns 2,3");
    assert_eq!(read("x,y,z\n1,0,5\n2,0,5\n3,0,5").warnings, []);
    assert_warns("day,a,b\n1/2/2024,3,4\n1/3/2024,5,6", "year first");
    assert_warns("time,a,b\n10:00,3,4\n10:05,5,6", "after its date");
}

#[test]
fn rows_that_may_be_no_points_get_a_warning() {
    assert_warns("x,0,1,2,3,4\ny,5,7,4,4,1", "transpose");
    assert_warns(
        "1 5 100\n2   200\n3 4 300\n4 4 400",
        "line 2 has fewer values",
    );
    let rows = "\n50,9\n51,8\n52,9\n53,7\n54,9\n55,8";
    assert_warns(&format!("0,1{rows}"), "line 1 ");
    assert_eq!(read("0,1\n1,2\n2,4\n3,5\n4,5\n5,4\n6,2").warnings, []);
}
