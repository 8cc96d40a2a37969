//! Paint that depends on more than a path's course, by each route that a property can take.

use bezfit::{Output, Reason, svg};

use crate::support::{
    pictures::{self, assert_same_picture, svg as file},
    shapes::dense,
    text, within,
};

const WAVE: &str = "M15 70C30 10 60 95 85 30";
const MARKERS: &str = r#"<marker id="dot" markerUnits="userSpaceOnUse" overflow="visible"><circle r=".6"/></marker>
<marker id="arrow" markerUnits="userSpaceOnUse" orient="auto" overflow="visible"><path stroke="none" d="M0-2L24 0L0 2z"/></marker>"#;

/// A stroked path that gets one more property by each route.
fn routes(data: &str, pen: &str, property: &str, value: &str) -> Vec<String> {
    let path = |attributes: &str| {
        format!(
            r#"<path id="p" class="c" fill="none" stroke="navy" {pen} {attributes} d="{data}"/>"#
        )
    };
    let (plain, attribute, declaration) = (
        path(""),
        format!(r#"{property}="{value}""#),
        format!("{property}: {value}"),
    );
    let bodies = [
        path(&attribute),
        path(&format!(r#"style="color: red; {declaration}""#)),
        format!("<style>/* note */ svg > .c {{ {declaration} }}</style>{plain}"),
        format!(
            "<style><![CDATA[#p {{ {declaration} !important }} path {{ {property}: inherit }}]]></style>{plain}"
        ),
        format!("<g {attribute}><g>{plain}</g></g>"),
        format!(r##"<defs>{plain}</defs><use xlink:href="#p" {attribute}/>"##),
        format!("<style>@media (min-width: 1px) {{ .c:hover {{ {declaration} }} }}</style>{plain}"),
        format!(r#"<g><set attributeName="{property}" to="{value}"/>{plain}</g>"#),
    ];
    bodies
        .iter()
        .map(|body| file(&format!("{MARKERS}{body}")))
        .collect()
}

#[track_caller]
fn simplified(input: &str) -> Output {
    let output = svg::simplify(input.as_bytes(), &within(0.25)).unwrap();
    assert_same_picture(input.as_bytes(), &output.bytes);
    output
}

#[track_caller]
fn assert_simplified(input: &str) -> Output {
    let output = simplified(input);
    assert!(
        output.report.skipped.is_empty() && 3 * output.report.after < output.report.before,
        "{:?}\n{input}",
        output.report
    );
    output
}

#[track_caller]
fn assert_left_alone(input: &str, reason: Reason) {
    let output = simplified(input);
    assert_eq!(
        output
            .report
            .skipped
            .iter()
            .map(|path| path.reason)
            .collect::<Vec<_>>(),
        [reason],
        "{input}"
    );
    assert_eq!(text(&output.bytes), input);
}

#[test]
fn mid_markers_and_dashes_are_left_alone() {
    for (property, value, reason) in [
        ("marker-mid", "url(#dot)", Reason::Markers),
        ("stroke-dasharray", "4 3", Reason::Dashes),
    ] {
        for input in routes(&dense(WAVE), "", property, value) {
            assert_left_alone(&input, reason);
        }
    }
}

#[test]
fn force_overrides_that_and_the_picture_test_sees_it() {
    let input = &routes(
        &dense(WAVE),
        r#"stroke-width=".1""#,
        "marker-mid",
        "url(#dot)",
    )[0];
    let output = svg::simplify(input.as_bytes(), &within(0.25).with_force(true)).unwrap();
    assert!(output.report.skipped.is_empty() && output.report.after < 10);
    assert!(
        pictures::changed_pixels(
            &pictures::render(input.as_bytes()),
            &pictures::render(&output.bytes),
            2
        ) > 100
    );
}

#[test]
fn a_property_that_is_turned_off_again_is_no_hazard() {
    let path = format!(
        r#"<path fill="none" stroke="red" style="stroke-dasharray:none" d="{}"/>"#,
        dense(WAVE)
    );
    assert_simplified(&file(&format!(r#"<g stroke-dasharray="3">{path}</g>"#)));
}

#[test]
fn end_tangents_are_kept_for_arrowheads_and_flat_caps() {
    let hooked = dense("M15 70C30 10 60 95 70 40l.1-.15");
    for input in routes(&hooked, "", "marker-end", "url(#arrow)") {
        assert_simplified(&input);
    }
    for cap in ["butt", "square"] {
        for input in routes(&hooked, r#"stroke-width="16""#, "stroke-linecap", cap) {
            assert_simplified(&input);
        }
    }
}

#[test]
fn miters_keep_their_tips_on_both_sides_of_the_limit() {
    for limit in ["3.9", "4.4", "10"] {
        let spike = dense("M35 90Q40 70 50 30Q60 70 65 90");
        for input in routes(&spike, r#"stroke-width="8""#, "stroke-miterlimit", limit) {
            assert_simplified(&input);
        }
    }
}

#[test]
fn dots_seams_and_implied_edges_stay() {
    let blob = "M20 50C20 10 80 10 80 50S50 60 20 50";
    for (paint, data) in [
        (
            r#"fill="none" stroke="red" stroke-width="8" stroke-linecap="round""#,
            format!("M10 10h0M90 10z{}", dense(WAVE)),
        ),
        (r#"fill="none" stroke="red" stroke-width="10""#, dense(blob)),
        (
            r#"fill="none" stroke="red" stroke-width="10""#,
            dense(&format!("{blob}z")),
        ),
        (
            r#"stroke="red" stroke-width="3""#,
            dense("M20 20C90 0 90 90 30 80"),
        ),
        ("", format!("{}l-15 40h30z", dense(&format!("{blob}z")))),
    ] {
        assert_simplified(&file(&format!(r#"<path {paint} d="{data}"/>"#)));
    }
}

#[test]
fn paths_that_are_followed_or_animated_are_left_alone() {
    let data = dense(WAVE);
    let path = |content: &str| format!(r#"<path id="p" d="{data}">{content}</path>"#);
    for (body, reason) in [
        (
            path("") + r##"<text><textPath href="#p">words</textPath></text>"##,
            Reason::Followed,
        ),
        (
            path("")
                + r##"<circle r="2"><animateMotion dur="1s"><mpath xlink:href="#p"/></animateMotion></circle>"##,
            Reason::Followed,
        ),
        (
            path("") + r#"<circle r="2" style="offset-path: url(#p)"/>"#,
            Reason::Followed,
        ),
        (
            path(&format!(
                r#"<animate attributeName="d" to="{data}" dur="1s"/>"#
            )),
            Reason::Animated,
        ),
        (
            path("") + r##"<animate href="#p" attributeName="d" to="M0 0" dur="1s"/>"##,
            Reason::Animated,
        ),
        (
            path("") + "<style>#p:hover { d: path('M0 0') }</style>",
            Reason::Animated,
        ),
        (
            path(r#"<animateTransform attributeName="transform" type="scale" to="9" dur="1s"/>"#),
            Reason::UnknownScale,
        ),
        (
            path("")
                + "<style>@keyframes k { to { transform: scale(9) } } #p { animation: k 1s }</style>",
            Reason::UnknownScale,
        ),
        (path("") + "<script>morph()</script>", Reason::Outside),
        (path("") + r#"<g onclick="morph()"/>"#, Reason::Outside),
        (
            path("") + "<style>@import url(theme.css);</style>",
            Reason::Outside,
        ),
    ] {
        assert_left_alone(&file(&body), reason);
    }
    assert_simplified(&file(&(path("") + r#"<g online="true"/>"#)));
}

#[test]
fn a_box_that_paint_is_laid_out_on_does_not_collapse() {
    let gradient = r#"<linearGradient id="g"><stop stop-color="red"/><stop offset="1" stop-color="blue"/></linearGradient>"#;
    let nearly_flat = dense("M10 50Q50 50.2 90 50");
    for input in routes(&nearly_flat, r#"stroke-width="9""#, "stroke", "url(#g)")
        .iter()
        .skip(1)
        .take(3)
    {
        assert_simplified(&input.replace(MARKERS, gradient));
    }
    let blurred = format!(
        r#"<filter id="f" y="-99" height="199"><feOffset/></filter><g filter="url(#f)"><path stroke="red" stroke-width="6" d="{nearly_flat}"/></g>"#
    );
    assert_simplified(&file(&blurred));
}

#[test]
fn polygons_become_paths_unless_a_selector_names_them() {
    let points = dense("M20 50C20 10 80 10 80 50S50 90 20 50").replace('M', "");
    for element in ["polygon", "polyline"] {
        let shape =
            format!(r#"<{element} class="a" points="{points}"><title>t</title></{element} >"#);
        let output = assert_simplified(&file(&shape));
        assert!(
            text(&output.bytes).contains(r#"<path class="a" d="M"#)
                && text(&output.bytes).contains("<title>t</title></path >")
        );
        for selector in [element, "path", "[points]", ".a:first-of-type"] {
            assert_left_alone(
                &file(&format!("<style>{selector} {{ fill: red }}</style>{shape}")),
                Reason::Selected,
            );
        }
    }
}

#[test]
fn a_path_that_is_selected_by_its_data_keeps_it() {
    let styled = |selector: &str| {
        file(&format!(
            r#"<style>{selector} {{ fill: red }}</style><path d="{}"/>"#,
            dense(WAVE)
        ))
    };
    assert_left_alone(&styled("[d^='M15']"), Reason::Selected);
    assert_simplified(&styled("path"));
}

#[test]
fn no_gap_opens_between_two_fills_with_different_transforms() {
    let border = dense("M50 0C90 30 10 70 50 100");
    let half = |transform: &str, x: u8| format!(r#"<path {transform} d="{border}H{x}V0z"/>"#);
    let shifted = dense("M45 0C85 30 5 70 45 100");
    let input =
        file(&(half("", 0) + &format!(r#"<path transform="translate(5)" d="{shifted}H95V0z"/>"#)));
    let output = svg::simplify(input.as_bytes(), &within(2.0)).unwrap();
    assert!(output.report.after < 14);
    // Anti-aliasing alone lets a quarter of the background through.
    assert!(
        pictures::render(&output.bytes)
            .pixels()
            .iter()
            .all(|pixel| pixel.red() < 100)
    );
}

#[test]
fn a_hairline_between_a_ring_and_its_hole_stays_faint() {
    let ring = |radius: f64, step: usize| {
        let point = |degrees: usize| {
            let angle = (degrees as f64).to_radians();
            let reach = radius + 4.0 * (3.0 * angle).sin();
            format!(
                " {:.4},{:.4}",
                50.0 + reach * angle.cos(),
                50.0 + reach * angle.sin()
            )
        };
        format!(
            "M{}z",
            (step..=360).step_by(step).map(point).collect::<String>()
        )
    };
    let input = file(&format!(
        r#"<path fill-rule="evenodd" d="{}{}"/>"#,
        ring(40.0, 2),
        ring(39.9, 3)
    ));
    let output = svg::simplify(input.as_bytes(), &within(1.0)).unwrap();
    assert!(3 * output.report.after < output.report.before);
    let sides = pictures::contours(&output.bytes);
    assert!(bezfit::frechet_distance(&sides[0], &sides[1]) < 0.35);
}

#[test]
fn broken_data_is_left_with_a_warning() {
    let input = file(&format!(r#"<path id="bad" d="{} L oops"/>"#, dense(WAVE)));
    assert_left_alone(&input, Reason::BrokenData);
    assert!(simplified(&input).report.warnings[0].contains("path #bad at 1:"));
}
