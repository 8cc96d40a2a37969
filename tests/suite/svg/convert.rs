//! Quadratics in SVG and in JSON.

use bezfit::{Effort, Outlines, export, svg};
use serde_json::json;

use crate::support::{
    self, EFFORTS, oracle,
    pictures::{assert_same_picture, contours, svg as file},
    sample,
    shapes::has_cubics,
    text, within,
};

const SHAPES: &str = r#"<circle class="a" cx="25" cy="25" r="20"/><ellipse cx="75%" cy="25" rx="20" ry="9" fill="red"></ellipse>
<rect x="5" y="55" width="40" height="40" rx="9" fill="none" stroke="blue" stroke-width="3" stroke-dasharray="7 3"/>
<rect x="50" y="50" width="3" height="3"/><path d="M55 90a18 12 30 1 1 30 0c-9-20-20 20-30 0z"/>"#;

#[test]
fn no_cubic_or_arc_is_left() {
    let input = file(SHAPES);
    let counts = EFFORTS.map(|effort| {
        let output = svg::convert(input.as_bytes(), &within(0.05).with_effort(effort)).unwrap();
        assert!(
            output.report.warnings.is_empty() && output.report.bound <= 0.05,
            "{:?}",
            output.report
        );
        assert!(!has_cubics(&contours(&output.bytes)));
        assert!(
            text(&output.bytes).contains(r#"<path class="a" d="M"#)
                && text(&output.bytes).contains(r#"<rect x="50""#)
        );
        assert_same_picture(input.as_bytes(), &output.bytes);
        output.report.after
    });
    assert!(counts[1] < counts[0], "{counts:?}");
}

#[test]
fn curves_that_have_to_stay_get_a_warning() {
    let input =
        file(r#"<circle id="c" r="9"><animate attributeName="r" to="20" dur="1s"/></circle>"#);
    let output = svg::convert(input.as_bytes(), &within(0.1)).unwrap();
    assert!(text(&output.bytes) == input && output.report.warnings[0].contains("circle #c"));
}

#[test]
fn refitting_first_stays_under_the_one_tolerance() {
    for name in ["icons/leaf.svg", "icons/key.svg"] {
        let input = sample(name);
        let [plain, refitted] = [false, true]
            .map(|refit| svg::convert(&input, &within(2.0).with_refit(refit)).unwrap());
        assert!(
            refitted.report.after < plain.report.after && !has_cubics(&contours(&refitted.bytes))
        );
        oracle::assert_within(&contours(&input), &contours(&refitted.bytes), 2.0);
    }
}

#[test]
fn json_holds_against_the_source() {
    let input = sample("icons/leaf.svg");
    let output = export::svg_to_json(&input, &within(0.2).with_effort(Effort::Fast)).unwrap();
    let comparison = Outlines::read(&input)
        .unwrap()
        .compare(Outlines::read(&output.bytes).unwrap())
        .unwrap();
    let written: Vec<_> = comparison
        .shapes
        .into_iter()
        .flat_map(|shape| shape.after)
        .collect();
    assert!(!has_cubics(&written) && output.report.bound <= 0.2);
    oracle::assert_within(&contours(&input), &written, 0.2);
}

#[test]
fn json_is_flat_and_has_the_resolved_paint() {
    let input = file(
        r##"<style>.a { fill: #0080ff; fill-rule: evenodd }</style><defs><path id="p" class="a" d="M0 0H4V4z"/></defs>
        <g opacity=".5" transform="scale(2)"><use href="#p" x="5"/></g>
        <linearGradient id="g"><stop stop-color="red"/><stop offset="1" stop-color="blue"/></linearGradient>
        <path fill="none" stroke="url(#g)" stroke-width="3" stroke-linecap="round" d="M0 0L10 20"/>"##,
    );
    let drawing = support::json(
        &export::svg_to_json(input.as_bytes(), &within(0.1))
            .unwrap()
            .bytes,
    );
    assert_eq!(
        (&drawing["version"], &drawing["view_box"]),
        (&json!(1), &json!([0, 0, 100, 100]))
    );
    assert_eq!(
        drawing["shapes"][0]["fill"],
        json!({ "color": "#0080ff", "opacity": 0.502, "rule": "evenodd" })
    );
    let triangle = json!([[[10, 0], [18, 0]], [[18, 0], [18, 8]], [[18, 8], [10, 0]]]);
    assert_eq!(
        drawing["shapes"][0]["contours"],
        json!([{ "closed": true, "segments": triangle }])
    );
    let stroke = &drawing["shapes"][1]["stroke"];
    assert_eq!(
        [&stroke["gradient"], &stroke["width"], &stroke["cap"]],
        [&json!("linear"), &json!(3), &json!("round")]
    );
    assert_eq!(stroke["transform"], json!([10, 0, 0, 20, 0, 0]));
}

#[test]
fn a_neighbour_that_touches_or_is_left_alone_keeps_no_cubic_back() {
    let border = "M10 10C40 0 60 40 90 20";
    let bodies = [
        format!(r##"<marker id="m"/><path d="{border}V90z"/><path marker-mid="url(#m)" d="{border}V0z"/>"##),
        r#"<path d="M52.7 13.5c-9 1-20 5-27.6 11.3 0 0 0-16 11-17z"/><path d="M26.2 25.3l-1.1-0.5c-5 6-9 15-16 31 9 0 20-20 17.1-30.5z"/>"#.into(),
    ];
    for (body, effort) in bodies
        .iter()
        .flat_map(|body| EFFORTS.map(|effort| (body, effort)))
    {
        let output =
            svg::convert(file(body).as_bytes(), &within(0.05).with_effort(effort)).unwrap();
        assert!(
            !has_cubics(&contours(&output.bytes)[..1]),
            "{}",
            text(&output.bytes)
        );
        assert_eq!(
            output.report.warnings.len(),
            output.report.skipped.len(),
            "{:?}",
            output.report
        );
        oracle::assert_within(
            &contours(file(body).as_bytes()),
            &contours(&output.bytes),
            0.05,
        );
    }
}

#[test]
fn a_style_that_cannot_be_resolved_is_named() {
    let warnings = |sheet: &str, attributes: &str| {
        let input = file(&format!(
            r#"<style>{sheet}</style><path {attributes} d="M0 0H9V9z"/>"#
        ));
        export::svg_to_json(input.as_bytes(), &within(0.1))
            .unwrap()
            .report
            .warnings
    };
    let cases = [
        ("", r#"fill="color-mix(in srgb, red, blue)""#, "color-mix"),
        ("path { fill: var(--ink) }", "", "var(--ink)"),
        ("@layer a { path { fill: red } }", "", "fill: red"),
        ("path:hover { opacity: .5 }", "", "opacity"),
        ("@import 'a.css';", "", "@import"),
        (
            "svg { background: linear-gradient(red, blue) }",
            "",
            "linear-gradient",
        ),
    ];
    for (sheet, attributes, words) in cases {
        let warnings = warnings(sheet, attributes);
        assert!(
            matches!(&warnings[..], [only] if only.contains(words)),
            "{sheet}{attributes}: {warnings:?}"
        );
    }
    let plain =
        "@font-face { font-family: a } a:hover { fill: red } svg > path { fill: rgb(0, 9, 0) }";
    assert_eq!(
        warnings(
            plain,
            r#"transform="rotate(9)" style="stroke: currentColor; rotate: none""#
        ),
        [""; 0]
    );
}
