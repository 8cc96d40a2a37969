//! The library's one entry point, which has to give all that the command line does.

use bezfit::job::{Format, Job};
use bezfit::{Error, Outlines, WarningKind};

use crate::support::otf::{Font, Glyph};
use crate::support::sandbox::Sandbox;
use crate::support::shapes::path;
use crate::support::{json, sample, text, within};

#[test]
fn it_writes_the_bytes_that_the_command_does() {
    let sandbox = Sandbox::new();
    for (input, own) in [("in/gear.svg", Format::Svg), ("Pebble.otf", Format::Ttf)] {
        for &format in Format::ALL {
            let converted = Job::new(within(1.0))
                .with_format(format)
                .convert(&sandbox.read(input));
            let run = sandbox.run(&format!(
                "convert {input} -t 1 --to {} -o -",
                format.extension()
            ));
            assert_eq!(converted.is_ok(), format.suits(own));
            assert!(
                converted.map(|output| output.bytes).unwrap_or_default() == run.stdout,
                "{input} as {format:?}"
            );
        }
    }
    let fit = Job::new(within(2.0))
        .with_format(Format::Json)
        .fit(&sample("stroke.csv"))
        .unwrap();
    assert_eq!(
        fit.bytes,
        sandbox.run("fit stroke.csv -t 2 --to json").stdout
    );
}

#[test]
fn a_warning_has_a_code_and_subjects_also_when_it_is_a_failure() {
    let input = Font::new([Glyph::new("a", path("M.5 .5H90.5V70.5z"))]).build();
    let error = Job::new(within(0.1))
        .with_strict(true)
        .convert(&input)
        .unwrap_err();
    assert!(
        matches!(error, Error::Warned(warnings) if warnings[0].kind == WarningKind::OverTolerance)
    );

    let sandbox = Sandbox::new();
    sandbox.write("a.otf", input);
    for (flag, code) in [("", 0), ("--strict", 2)] {
        let run = sandbox
            .run(&format!("convert a.otf -t 0.1 --dry-run --json {flag}"))
            .exits(code);
        let warning = &json(&run.stdout)["files"][0]["coded_warnings"][0];
        assert_eq!(warning["code"], "over-tolerance");
        assert_eq!(warning["subjects"], serde_json::json!(["a"]));
    }
}

#[test]
fn compare_gives_no_bound_for_a_shape_whose_scale_is_unknown() {
    let drawing = |known: f64, unknown: f64| {
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 100 100"><path d="M0 0L9 {known}"/>
            <path id="grown" d="M0 0L9 {unknown}"><animateTransform attributeName="transform" type="scale" to="50" dur="1s"/></path></svg>"#
        )
    };
    let read =
        |known: f64, unknown: f64| Outlines::read(drawing(known, unknown).as_bytes()).unwrap();
    let comparison = Job::new(within(1.0))
        .compare(read(0.0, 0.0), read(0.25, 0.5))
        .unwrap();
    assert!((0.25..0.26).contains(&comparison.distance()));
    assert!(comparison.shapes[0].is_bounded && !comparison.shapes[1].is_bounded);
    assert_eq!(comparison.over(), 1);

    let sandbox = Sandbox::new();
    sandbox.write("a.svg", drawing(0.0, 0.0));
    sandbox.write("b.svg", drawing(0.25, 0.0));
    let run = sandbox
        .run("compare a.svg b.svg -t 1")
        .exits(0)
        .says("no bound is proved for path #grown");
    assert!(text(&run.stdout).contains("over 1 shape; no bound for 1 shape"));
    sandbox.run("compare a.svg b.svg --strict").exits(2);
}
