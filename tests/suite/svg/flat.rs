//! What a drawing's structure resolves to, held against resvg's picture of it.

use bezfit::export;
use serde_json::json;

use crate::support::pictures::{assert_same_picture, svg as file};
use crate::support::{self, within};
use crate::svg::swf::played;

#[test]
fn the_structure_is_resolved_as_a_renderer_does() {
    let arrow = r#"<marker id="m" viewBox="0 0 8 8" refX="2" refY="4" markerWidth="5" markerHeight="5" orient="auto-start-reverse"><path d="M0 0 9 4 0 8z" fill="context-stroke"/></marker>"#;
    let bodies = [
        format!(r#"{arrow}<path d="M15 20H60Q90 50 50 80L20 60" fill="none" stroke="red" stroke-width="2" style="marker: url(#m)"/>"#),
        r#"<svg x="10" y="10" width="60" height="30" viewBox="5 5 10 10" preserveAspectRatio="xMaxYMid slice"><circle cx="100%" cy="10" r="40%"/></svg>"#.into(),
        r##"<symbol id="s" viewBox="0 0 2 2"><circle r="1.5"/></symbol><use href="#s" x="30" y="9" width="50" height="40" fill="red" transform="rotate(9)"/>"##.into(),
        r##"<g id="loop"><rect width="30" height="30"/><use href="#loop" x="40"/></g>"##.into(),
        r#"<switch><rect systemLanguage="zz" width="99" height="99"/><circle r="30"/><rect width="99" height="99"/></switch>"#.into(),
        r#"<g visibility="hidden"><rect width="99" height="99"/><circle r="40" visibility="visible"/></g><rect width="99" height="99" display="none"/>"#.into(),
        r#"<rect x="20" y="20" width="50" height="50" fill="url(#missing) gold" stroke="navy" stroke-width="20" paint-order="stroke"/>"#.into(),
        r#"<rect x="30" y="40" width="40" height="9" transform="skewX(20) rotate(30)" transform-origin="50% 50%"/>"#.into(),
        r#"<clipPath id="a"><rect y="30" width="99" height="30"/></clipPath><clipPath id="b" clip-path="url(#a)"><circle cx="50" cy="50" r="30"/></clipPath><rect width="99" height="99" clip-path="url(#b)"/>"#.into(),
        r#"<clipPath id="empty"/><rect width="99" height="99" clip-path="url(#empty)"/><circle r="40" clip-path="url(#missing)"/>"#.into(),
        r##"<linearGradient id="a" gradientUnits="userSpaceOnUse" x2="40"><stop stop-color="red"/><stop offset="90%" stop-color="blue"/></linearGradient>
            <linearGradient id="b" href="#a" gradientTransform="rotate(40)" spreadMethod="reflect"/><rect width="99" height="99" fill="url(#b)"/>"##.into(),
        r#"<circle cx="50" cy="50" r="30" fill="none" stroke="red" stroke-width="9" pathLength="4" stroke-dasharray="3 1" stroke-dashoffset="1"/>"#.into(),
    ];
    for body in bodies {
        let input = file(&body);
        let output = export::svg_to_swf(input.as_bytes(), &within(0.05)).unwrap();
        assert_eq!(output.report.warnings, [""; 0], "{body}");
        assert_same_picture(input.as_bytes(), &played(&output.bytes));
    }
}

#[test]
fn a_stroke_that_does_not_scale_has_its_width_in_pixels() {
    let input = br#"<svg viewBox="0 0 100 100" width="400"><path transform="scale(9 2)" d="M1 1 9 9" fill="none" stroke="red" stroke-width="8" vector-effect="non-scaling-stroke"/></svg>"#;
    let shape =
        &support::json(&export::svg_to_json(input, &within(0.1)).unwrap().bytes)["shapes"][0];
    assert_eq!(shape["stroke"]["width"], json!(2));
    assert_eq!(
        shape["contours"][0]["segments"],
        json!([[[9, 2], [81, 18]]])
    );
}

#[test]
fn the_background_covers_the_page() {
    for style in [
        "background: navy",
        "BACKGROUND-COLOR: #000080",
        "background: rgb(0, 0, 128) none repeat scroll 0% 0%",
    ] {
        let input = format!(
            r#"<svg viewBox="0 0 10 10" width="40" height="20" style="{style}"><circle r="5"/></svg>"#
        );
        let output = export::svg_to_json(input.as_bytes(), &within(0.1)).unwrap();
        let bottom = &support::json(&output.bytes)["shapes"][0];
        assert_eq!(bottom["fill"]["color"], json!("#000080"));
        assert_eq!(
            bottom["contours"][0]["segments"][0],
            json!([[-5, 0], [15, 0]])
        );
        assert_eq!(output.report.warnings, [""; 0]);
    }
}
