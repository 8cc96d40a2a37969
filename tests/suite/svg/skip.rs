//! Elements that the user chooses to leave alone.

use bezfit::{Error, Options, Reason, WarningKind, export, svg};

use crate::support::sandbox::Sandbox;
use crate::support::{curves, pictures, text};

const DENSE: [&str; 4] = [
    "M0 10L5 10L9 10",
    "M0 20L5 20L9 20",
    "M0 30L5 30L9 30",
    "M0 40L5 40L9 40",
];

fn file() -> String {
    let [a, b, c, d] = DENSE;
    pictures::svg(&format!(
        r##"<g stroke="#000" xmlns:ink="urn:ink"><path id="from" d="{a}"/><path id="to" class="x y" d="{b}"/>
        <g ink:label="Cut"><g><path d="{c}"/></g></g><defs><path id="part" d="{d}"/></defs><use href="#part"/></g>"##
    ))
}

#[test]
fn chosen_elements_and_their_contents_keep_their_bytes_even_under_force() {
    let cases = [
        ("#from, #to", [true, true, false, false]),
        (".y", [false, true, false, false]),
        (r#"[ink\:label="Cut"]"#, [false, false, true, false]),
        ("use", [false, false, false, true]),
        ("path:not(#to)", [true, false, true, true]),
    ];
    for (selector, kept) in cases {
        let options = Options::default().with_skip(selector).with_force(true);
        let output = svg::simplify(file().as_bytes(), &options).unwrap();
        assert_eq!(
            DENSE.map(|data| text(&output.bytes).contains(data)),
            kept,
            "{selector}"
        );
        assert_eq!(output.report.skipped[0].reason, Reason::Chosen);
        assert!(output.report.warnings.is_empty());
    }
}

#[test]
fn a_conversion_leaves_them_without_a_warning_or_at_least_does_not_refit_them() {
    let circles = pictures::svg(r#"<circle id="a" r="9"/><circle cx="50" r="9"/>"#);
    let output = svg::convert(circles.as_bytes(), &Options::default().with_skip("#a")).unwrap();
    assert!(text(&output.bytes).contains(r#"<circle id="a" r="9"/><path"#));
    assert!(output.report.warnings.is_empty());

    let options = Options::default().with_refit(true).with_skip("#to");
    let output = export::svg_to_json(file().as_bytes(), &options).unwrap();
    let contours = curves::in_json(&output.bytes).concat();
    let counts: Vec<usize> = contours
        .iter()
        .map(|contour| contour.segments().len())
        .collect();
    assert_eq!(counts, [1, 2, 1, 1]);
}

#[test]
fn a_selector_that_matches_nothing_warns_and_a_bad_one_fails() {
    let simplify =
        |list: &str| svg::simplify(file().as_bytes(), &Options::default().with_skip(list));
    let warnings = simplify("#from, #too").unwrap().report.coded_warnings;
    assert!(
        matches!(&warnings[..], [only] if only.kind == WarningKind::Unmatched && only.message.contains("\"#too\""))
    );
    for list in ["", "#", "a,", "a >", "g:has(path)", "[a|b]"] {
        assert!(matches!(simplify(list), Err(Error::Argument(_))), "{list}");
    }
}

#[test]
fn a_selector_has_to_match_only_somewhere_in_a_run() {
    let sandbox = Sandbox::new();
    sandbox.write("in/morph.svg", file());
    let run = sandbox
        .run("simplify in -o out --strict --skip #from --skip #to")
        .exits(0);
    assert!(!run.stderr.contains("warning"));
    assert!(text(&sandbox.read("out/morph.svg")).contains(DENSE[1]));

    let run = sandbox.run("simplify in -o out --skip #from,#too").exits(0);
    assert_eq!(run.stderr.matches("#too").count(), 1);
    sandbox
        .run("simplify in --in-place --strict --skip #too")
        .exits(2)
        .says("#too");
    assert_eq!(text(&sandbox.read("in/morph.svg")), file());
    sandbox
        .run("convert Pebble.otf --strict --skip #to")
        .exits(2)
        .says("#to");
    sandbox
        .run("simplify in -o out --skip ##")
        .exits(2)
        .says("not a selector");
}
