//! CSS is read as a browser reads it, and what is uncertain counts against a rewrite.

use bezfit::{Reason, WarningKind, export, svg};
use serde_json::{Value, json};

use crate::support::pictures::svg as file;
use crate::support::shapes::dense;
use crate::support::{self, text, within};

/// Why the path in `body` is left alone, if it is. `D` stands for its data, and `#m` is a marker.
fn reason(sheet: &str, body: &str) -> Option<Reason> {
    let body = body.replace(
        " D",
        &format!(r#" d="{}""#, dense("M15 70C30 10 60 95 85 30")),
    );
    let input = file(&format!(
        r#"<style><![CDATA[{sheet}]]></style><marker id="m"><circle r="1"/></marker>{body}"#
    ));
    let report = svg::simplify(input.as_bytes(), &within(0.25))
        .unwrap()
        .report;
    assert_eq!(
        report.skipped.is_empty(),
        report.after < report.before,
        "{sheet} {body}"
    );
    report.skipped.first().map(|path| path.reason)
}

#[test]
fn every_spelling_of_a_rule_turns_a_hazard_on() {
    for sheet in [
        r#"a { content: "/*" } path { marker-mid: url(#m) } b { content: "*/" }"#,
        r#"a { content: "}{" } path { MARKER-MID: URL( '#m' ) }"#,
        r"a { background: url(a/*b) } p\61th { m\61rker: url(#m) }",
        "<!-- path { color: ; ; marker-mid: url(#m) -->",
        "g { & > path { marker-mid: url(#m) } }",
        "g { path:nth-of-type(1) { marker-mid: url(#m) } }",
        "path { @media print { marker-mid: url(#m) } }",
        "@supports (color: red) { @layer a { :is(a, g) ~ *, path { marker-mid: url(#m) } } }",
        "@scope (g) { marker-mid: url(#m) }",
        "@namespace s url(http://www.w3.org/2000/svg); s|path { marker-mid: url(#m) }",
        ":root { --m: url(#m) } path { marker-mid: var(--m) }",
    ] {
        assert_eq!(
            reason(sheet, "<g><path D/></g>"),
            Some(Reason::Markers),
            "{sheet}"
        );
    }
}

#[test]
fn only_what_surely_applies_turns_a_hazard_off() {
    let marked = r#"<g marker-mid="url(#m)"><path class="a" D/></g>"#;
    for sheet in [
        "path { marker-mid: nothing }",
        "path { marker-mid: none none }",
        "path { marker-mid: none !unimportant }",
        "path:hover { marker-mid: none }",
        "path, a:no-such-state { marker-mid: none }",
        "path, { marker-mid: none }",
        "@media (min-width: 9px) { path { marker-mid: none } }",
        "PATH, .A { marker-mid: none }",
        "path { -webkit-marker-mid: none }",
        "path { marker-mid: none } .a { marker-mid: inherit }",
        "path:not(.a) { marker-mid: none }",
        "@namespace url(other); path { marker-mid: none }",
    ] {
        assert_eq!(reason(sheet, marked), Some(Reason::Markers), "{sheet}");
    }
    for sheet in [
        "g > .a:first-child { marker: NONE }",
        "path { all: initial }",
        "a:hover, [class^=a] { marker-mid: none }",
        "path { marker-mid: none !important } .a { marker-mid: inherit }",
        "@media screen { :root :where(path) { marker-mid: none } }",
    ] {
        assert_eq!(reason(sheet, marked), None, "{sheet}");
    }
}

#[test]
fn an_attribute_is_no_shorthand_and_has_one_case() {
    for attribute in [
        r#"marker="none""#,
        r#"MARKER-MID="none""#,
        r#"marker-mid="none !important""#,
    ] {
        assert_eq!(
            reason(
                "",
                &format!(r#"<g marker-mid="url(#m)"><path {attribute} D/></g>"#)
            ),
            Some(Reason::Markers)
        );
    }
}

#[test]
fn a_selector_does_not_surely_reach_out_of_a_use() {
    let body = r##"<defs><g id="g"><path marker-mid="url(#m)" D/></g></defs><use href="#g"/>"##;
    assert_eq!(
        reason("defs path { marker-mid: none }", body),
        Some(Reason::Markers)
    );
    assert_eq!(reason("g path { marker-mid: none }", body), None);
}

#[test]
fn a_script_does_not_hide_markers_from_a_conversion() {
    let input =
        file(r#"<script>go()</script><path marker-mid="url(#m)" d="M0 0C9 0 50 9 50 50"/>"#);
    assert_eq!(
        text(&svg::convert(input.as_bytes(), &within(0.1)).unwrap().bytes),
        input
    );
}

#[test]
fn a_circle_does_not_gain_markers() {
    let input = file(
        r#"<marker id="m"><path d="M0 0H2V2z"/></marker><circle r="9" marker-end="url(#m)"/>"#,
    );
    let output = svg::convert(input.as_bytes(), &within(0.1)).unwrap();
    assert_eq!(text(&output.bytes), input);
    assert_eq!(output.report.skipped[0].reason, Reason::DormantMarkers);
    assert_eq!(
        output.report.coded_warnings[0].kind,
        WarningKind::NotConverted
    );
    assert_eq!(shapes(&input).len(), 1);
}

#[test]
fn a_transform_that_a_browser_may_drop_hides_the_scale() {
    for value in [
        "translate(1, 1)",
        "rotate(30)",
        "scale(1 1)",
        "var(--t)",
        "perspective(9px)",
    ] {
        assert_eq!(
            reason(
                "",
                &format!(r#"<path transform="scale(40)" style="transform: {value}" D/>"#)
            ),
            Some(Reason::UnknownScale),
            "{value}"
        );
    }
}

/// The shapes of a drawing that is resolved with no warning.
#[track_caller]
fn shapes(input: &str) -> Vec<Value> {
    let output = export::svg_to_json(input.as_bytes(), &within(0.1)).unwrap();
    assert_eq!(output.report.warnings, [""; 0]);
    support::json(&output.bytes)["shapes"]
        .as_array()
        .unwrap()
        .clone()
}

#[test]
fn the_cascade_ranks_by_importance_then_specificity_then_order() {
    let cases = [
        ("", "FILL: Red", "#ff0000"),
        ("#p { fill: red } .a.b, path { fill: blue }", "", "#ff0000"),
        (".b { fill: blue } .a { fill: red }", "", "#ff0000"),
        (
            ":is(#p) { fill: red } :where(#p) { fill: blue }",
            "",
            "#ff0000",
        ),
        ("* { fill: red !important }", "fill: blue", "#ff0000"),
        (
            "* { fill: red !important }",
            "fill: blue !important",
            "#0000ff",
        ),
        (
            "svg { color: blue } path:nth-child(2n) { fill: currentColor }",
            "",
            "#0000ff",
        ),
        (
            "path:last-child:nth-child(odd) { fill: red }",
            "",
            "#008000",
        ),
    ];
    for (sheet, style, colour) in cases {
        let input = file(&format!(
            r#"<style>{sheet}</style><path id="p" class="a b" fill="green" style="{style}" d="M0 0H9V9z"/>"#
        ));
        assert_eq!(
            shapes(&input)[0]["fill"]["color"],
            json!(colour),
            "{sheet} {style}"
        );
    }
}

#[test]
fn a_class_for_each_of_many_paths_is_no_burden() {
    let count = 20_000;
    let sheet: String = (0..count)
        .map(|index| format!(".st{index}{{fill:#{index:06x}}}"))
        .collect();
    let paths: String = (0..count)
        .map(|index| format!(r#"<path class="st{index}" d="M{index} 0h.4.4v1z"/>"#))
        .collect();
    let input = file(&format!("<style>{sheet}</style>{paths}"));
    assert_eq!(
        svg::simplify(input.as_bytes(), &within(0.01))
            .unwrap()
            .report
            .after,
        3 * count
    );
    assert_eq!(shapes(&input)[0x4321]["fill"]["color"], json!("#004321"));
}

#[test]
fn a_long_style_is_read_once_for_all_its_instances() {
    let style = "fill:blue;".repeat(100_000) + "fill:red";
    let input = file(&format!(
        r#"<path id="p" style="{style}" d="M0 0H9V9z"/>{}"#,
        r##"<use href="#p"/>"##.repeat(2000)
    ));
    assert_eq!(shapes(&input)[2000]["fill"]["color"], json!("#ff0000"));
}

#[test]
fn blocks_nested_without_end_count_as_unread_rules() {
    assert_eq!(
        reason(&"g {".repeat(100_000), "<path D/>"),
        Some(Reason::Outside)
    );
    let selector = format!(
        "{}path{} {{ marker-mid: url(#m) }}",
        ":is(".repeat(10_000),
        ")".repeat(10_000)
    );
    assert_eq!(reason(&selector, "<path D/>"), Some(Reason::Markers));
}

#[test]
fn a_path_that_is_forced_at_an_unknown_scale_gets_no_bound() {
    let input = file(&format!(
        r#"<path id="p" style="transform: var(--t)" d="{}"/>"#,
        dense("M15 70C30 10 60 95 85 30")
    ));
    let report = svg::simplify(input.as_bytes(), &within(0.25).with_force(true))
        .unwrap()
        .report;
    assert!(report.after < report.before && report.bound == 0.0);
    assert_eq!(report.coded_warnings[0].kind, WarningKind::Unbounded);
    assert!(report.coded_warnings[0].subjects[0].starts_with("path #p"));
}
