//! Each command on one file.

use bezfit::kurbo::{BezPath, PathSeg, Point, Rect, Shape};
use serde_json::json;

use crate::support::{
    self, faces,
    otf::{Font, Glyph},
    pictures,
    sandbox::Sandbox,
    text,
};

#[test]
fn the_rule_gives_the_control_points_of_bilys_worked_example() {
    let input = r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 3456 3456"><path d="M0 0C0 1728 3456 864 2592 2592"/></svg>"#;
    let cases: [(&str, &[(f64, f64)]); 2] = [
        ("86.4", &[(243.0, 1134.0), (2997.0, 1458.0)]),
        (
            "17.28",
            &[(72.0, 816.0), (1656.0, 1296.0), (2952.0, 1776.0)],
        ),
    ];
    for (tolerance, expected) in cases {
        let run = Sandbox::new()
            .pipe(
                input.as_bytes(),
                &format!("convert - --effort fast -t {tolerance}"),
            )
            .exits(0);
        let control = |segment: &PathSeg| {
            if let PathSeg::Quad(quad) = segment {
                quad.p1
            } else {
                Point::ZERO
            }
        };
        let controls: Vec<(f64, f64)> = pictures::contours(&run.stdout)[0]
            .segments()
            .iter()
            .map(control)
            .map(Into::into)
            .collect();
        assert_eq!(controls, expected);
    }
}

#[test]
fn a_run_ends_with_its_figures_and_stdout_has_only_the_file() {
    let sandbox = Sandbox::new();
    let run = sandbox
        .run("simplify in/gear.svg -t 1")
        .exits(0)
        .says(" segments, ")
        .says("(tolerance 1)");
    assert!(run.stderr.contains(&format!(
        "{} -> {} bytes, proved within 0.",
        sandbox.read("in/gear.svg").len(),
        run.stdout.len()
    )));
    assert_eq!(run.stderr.lines().count(), 1);
    assert_eq!(
        sandbox
            .pipe(&sandbox.read("in/gear.svg"), "simplify - -t 1")
            .stdout,
        run.stdout
    );
    assert_eq!(
        sandbox
            .run("simplify in/gear.svg -t 1 -q -o out.svg")
            .exits(0)
            .stderr,
        ""
    );
    assert_eq!(sandbox.read("out.svg"), run.stdout);
}

#[test]
fn fonts_are_named_as_otf2ttf_names_them() {
    let sandbox = Sandbox::new();
    sandbox
        .run("convert Pebble.otf")
        .exits(0)
        .says("points")
        .says("--hints");
    let first = sandbox.read("Pebble.ttf");
    sandbox
        .run("convert Pebble.otf -e 3 --post-format 3.0 --keep-direction")
        .exits(0)
        .says("(tolerance 3)");
    assert!(
        sandbox.read("Pebble.ttf") == first && sandbox.read("Pebble#1.ttf").len() < first.len()
    );
    sandbox
        .run("convert Pebble.otf --max-error 2 --overwrite")
        .exits(0);
    assert_ne!(sandbox.read("Pebble.ttf"), first);

    sandbox.write(
        "Both.otc",
        faces::collection(&[sandbox.read("Pebble.otf"), faces::two_letters().build()]),
    );
    sandbox
        .run("convert Both.otc Pebble.otf --output out")
        .exits(0);
    sandbox
        .run("convert Both.otc --face-index 1 -o out")
        .exits(0);
    assert_eq!(sandbox.list("out"), ["Both.ttc", "Both.ttf", "Pebble.ttf"]);
}

#[test]
fn the_format_follows_the_flag_then_the_extension_and_the_input_its_content() {
    let sandbox = Sandbox::new();
    sandbox.write("font.svg", sandbox.read("Pebble.otf"));
    let cases: [(&str, &str, &[u8]); 7] = [
        ("convert font.svg", "a.woff2", b"wOF2"),
        ("convert Pebble.otf --to woff", "a.bin", b"wOFF"),
        (
            "convert Pebble.otf --glyphs a,b",
            "a.json",
            b"{\"version\":1",
        ),
        ("simplify Pebble.otf --text fox", "a.svg", b"<svg"),
        ("convert in/gear.svg --simplify", "a.swf", b"CWS"),
        ("simplify in/gear.svg", "a.svgz", b"\x1f\x8b"),
        (
            "fit stroke.csv -t 2 --plot plot.svg",
            "b.json",
            b"{\"version\":1",
        ),
    ];
    for (arguments, output, magic) in cases {
        sandbox.run(&format!("{arguments} -o {output}")).exits(0);
        assert!(sandbox.read(output).starts_with(magic), "{arguments}");
    }
    sandbox
        .run("convert in/gear.svg -o a.ttf")
        .exits(2)
        .says("in/gear.svg: an SVG file cannot be written as ttf");
}

#[test]
fn fit_reports_its_errors_and_refuses_flags_that_conflict() {
    let sandbox = Sandbox::new();
    let run = sandbox
        .run("fit stroke.csv --knots 1,41,121,241 --stage soo --to json")
        .exits(0)
        .says("241 points -> 3 segments")
        .says("RMS error");
    assert_eq!(
        support::json(&run.stdout)["shapes"][0]["contours"][0]["segments"][0][0]
            .as_array()
            .unwrap()
            .len(),
        2
    );
    sandbox.run("fit stroke.csv -t 1 --segments 3").exits(2);
    sandbox
        .run("fit stroke.csv --method linear --stage ig")
        .exits(2)
        .says("--stage goes with");
    sandbox
        .pipe(b"1,2\n3,x\n", "fit -")
        .exits(2)
        .says("stdin: line 2");
}

#[test]
fn compare_names_the_worst_and_exits_by_the_tolerance() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "a.svg",
        pictures::svg(r#"<path d="M0 0H9"/><path id="w" transform="scale(2)" d="M0 0H9"/>"#),
    );
    sandbox.write(
        "b.svg",
        pictures::svg(r#"<path d="M0 1H9"/><path d="M0 3H18"/>"#),
    );
    assert!(text(&sandbox.run("compare a.svg b.svg").exits(0).stdout).contains("path #w"));
    sandbox.run("compare a.svg b.svg -t 3.1").exits(0);
    sandbox.run("compare a.svg b.svg -t auto").exits(2);
    let report = support::json(
        &sandbox
            .run("compare a.svg b.svg -t 2% --json")
            .exits(1)
            .stdout,
    );
    assert!(
        (3.0..3.03).contains(&report["distance"].as_f64().unwrap()) && report["over"] == json!(1)
    );
    sandbox
        .run("compare a.svg in/gear.svg")
        .exits(2)
        .says("do not match");
}

#[test]
fn compare_pairs_glyphs_by_name_unless_that_would_leave_an_outline_out() {
    let square =
        |name: &str, side: f64| Glyph::new(name, Rect::new(0.0, 0.0, side, side).to_path(0.1));
    let sandbox = Sandbox::new();
    sandbox.write(
        "a.otf",
        Font::new([square("A", 100.0), square("B", 500.0)]).build(),
    );
    let reordered = [
        Glyph::new(".null", BezPath::new()),
        square("B", 500.0),
        square("A", 100.0),
    ];
    sandbox.write("reordered.otf", Font::new(reordered).build());
    sandbox.write(
        "renamed.otf",
        Font::new([square("A", 100.0), square("C", 510.0)]).build(),
    );
    sandbox.write(
        "more.otf",
        Font::new([square("A", 100.0), square("B", 500.0), square("C", 9.0)]).build(),
    );
    sandbox.run("compare a.otf reordered.otf -t 0.1").exits(0);
    sandbox.run("compare a.otf renamed.otf -t 14").exits(1);
    sandbox.run("compare a.otf renamed.otf -t 15").exits(0);
    sandbox
        .run("compare a.otf more.otf")
        .exits(2)
        .says("one has 3 glyphs and the other 4");
}

#[test]
fn compare_tells_rings_with_one_centre_apart() {
    let rings = |shifts: [f64; 2]| {
        let ring = |(side, shift): (f64, f64)| {
            Rect::from_center_size((shift, 0.0), (side, side)).path_elements(0.1)
        };
        Font::new([Glyph::new(
            "O",
            [600.0, 300.0]
                .into_iter()
                .zip(shifts)
                .flat_map(ring)
                .collect(),
        )])
        .build()
    };
    let sandbox = Sandbox::new();
    sandbox.write("a.otf", rings([0.0, 9.0]));
    sandbox.write("b.otf", rings([9.0, 0.0]));
    sandbox.run("compare a.otf b.otf -t 9.1").exits(0);
}

#[test]
fn compare_accepts_what_bezfit_wrote_at_the_same_tolerance() {
    let sandbox = Sandbox::new();
    for (command, input, output) in [
        ("convert", "Pebble.otf", "a.woff2"),
        ("simplify", "in/deep/key.svg", "a.svg"),
        ("convert", "in/gear.svg", "b.svg"),
    ] {
        sandbox
            .run(&format!("{command} {input} -t 1 -o {output}"))
            .exits(0);
        sandbox
            .run(&format!("compare {input} {output} -t 1"))
            .exits(0);
        sandbox
            .run(&format!("compare {input} {output} -t 0.5"))
            .exits(1);
    }
}

#[test]
fn compare_decides_a_distance_that_is_just_under_the_tolerance() {
    let sandbox = Sandbox::new();
    sandbox.write("a.svg", pictures::svg(r#"<path d="M0 0H90"/>"#));
    sandbox.write("b.svg", pictures::svg(r#"<path d="M0 0C20 9 50 0 90 0"/>"#));
    sandbox.run("compare a.svg b.svg -t 4.0001").exits(0);
    sandbox.run("compare a.svg b.svg -t 3.9999").exits(1);
}

#[test]
fn curves_of_version_1_open_and_later_versions_are_refused() {
    let sandbox = Sandbox::new();
    let curves = r#"{"version":1,"shapes":[{"name":"a","contours":[{"closed":true,"segments":
        [[[0,0],[9,0]],[[9,0],[9,9],[4,9]],[[4,9],[0,9],[0,4],[0,0]]]}]}]}"#;
    sandbox.write("old.json", curves);
    sandbox.write("new.json", curves.replace("\"version\":1", "\"version\":2"));
    sandbox.write(
        "a.svg",
        pictures::svg(r#"<path d="M0 0H9Q9 9 4 9C0 9 0 4 0 0z"/>"#),
    );
    sandbox.run("compare a.svg old.json -t 1e-6").exits(0);
    sandbox
        .run("compare a.svg new.json")
        .exits(2)
        .says("version 2");
}

#[test]
fn a_tolerance_below_the_noise_gets_a_hint_that_works() {
    let sandbox = Sandbox::new();
    sandbox
        .run("simplify in/deep/key.svg -t 0.2")
        .exits(0)
        .says("try -t auto, which is -t 2 here\n");
    let report = support::json(
        &sandbox
            .run("simplify in/deep/key.svg -t auto --dry-run --json")
            .stdout,
    );
    assert!(
        report["files"][0]["after"].as_u64().unwrap() < 40
            && report["files"][0]["suggested_tolerance"].is_null()
    );
}

#[test]
fn help_completions_and_the_manual() {
    for (arguments, words) in [
        ("--help", "Examples:"),
        ("simplify --help", "spends a new tolerance"),
        ("completions bash", "--in-place"),
        ("man", "BEZFIT CONVERT"),
    ] {
        let output = Sandbox::new().run(arguments).exits(0).stdout;
        assert!(
            text(&output)
                .split_whitespace()
                .collect::<Vec<_>>()
                .join(" ")
                .contains(words),
            "{arguments}"
        );
    }
}
