//! Markup that is easily misread, beside a plain spelling of what Chromium draws for it.

use bezfit::{WarningKind, export, svg};
use fastrand::Rng;

use crate::support::pictures::{assert_same_picture, first_data, svg as file};
use crate::support::shapes::{contour, dense, traced};
use crate::support::{oracle, text, within};
use crate::svg::swf::played;

const STOPS: &str = r#"<stop stop-color="red"/><stop offset="1" stop-color="blue"/>"#;

#[track_caller]
fn assert_drawn_as(input: &str, plain: &str) {
    let output = export::svg_to_swf(input.as_bytes(), &within(0.05)).unwrap();
    assert_eq!(output.report.warnings, [""; 0], "{input}");
    assert_same_picture(file(plain).as_bytes(), &played(&output.bytes));
}

#[track_caller]
fn assert_all_drawn_as(pairs: &[(&str, &str)]) {
    for (body, plain) in pairs {
        assert_drawn_as(&sized(r#"viewBox="0 0 100 100""#, body), plain);
    }
}

fn sized(attributes: &str, body: &str) -> String {
    format!(
        r#"<svg xmlns="http://www.w3.org/2000/svg" width="100" height="100" {attributes}>{body}</svg>"#
    )
}

#[test]
fn lengths_are_computed_as_browsers_do() {
    assert_all_drawn_as(&[
        (
            r#"<circle r="calc(100% - 2 * 20PX)"/>"#,
            r#"<circle r="60"/>"#,
        ),
        (
            r#"<rect font-size="3" width="2rem" height="70vh"/>"#,
            r#"<rect width="32" height="70"/>"#,
        ),
        (
            r#"<circle cx="40." cy="30" r="25"/>"#,
            r#"<circle cy="30" r="25"/>"#,
        ),
        (
            r#"<g font-size="9" stroke-width="1em"><path font-size="50" d="M9 40H80" stroke="red"/></g>"#,
            r#"<path d="M9 40H80" stroke="red" stroke-width="9"/>"#,
        ),
        (
            r#"<marker id="m" viewBox="0 0 4 4" markerWidth="40" markerHeight="40"><rect width="2%" height="4"/></marker><path d="M9 9h1" marker-start="url(#m)"/>"#,
            r#"<rect x="9" y="9" width="20" height="40"/>"#,
        ),
        (
            r#"<svg viewBox="0 0 200 200"><clipPath id="c"><circle r="30%"/></clipPath></svg><rect width="99" height="99" clip-path="url(#c)"/>"#,
            r#"<circle r="60"/>"#,
        ),
    ]);
}

#[test]
fn viewports_are_opened_as_browsers_do() {
    assert_all_drawn_as(&[
        (
            r#"<svg viewBox="0 0 9 9 9"><circle r="20"/></svg>"#,
            r#"<circle r="20"/>"#,
        ),
        (
            r#"<svg viewBox="0 0 0 9"><circle r="70"/></svg><circle r="20"/>"#,
            r#"<circle r="20"/>"#,
        ),
        (
            r#"<svg width="9" height="9" style="overflow: initial"><circle r="50"/></svg>"#,
            r#"<circle r="50"/>"#,
        ),
        (
            r##"<clipPath id="c"><circle r="1"/></clipPath><symbol id="s" viewBox="0 0 2 2" clip-path="url(#c)"><rect width="2" height="2"/></symbol><use href="#s"/>"##,
            r#"<circle r="50"/>"#,
        ),
        (
            r#"<switch><circle systemLanguage="EN-gb" r="60"/><circle r="9"/></switch>"#,
            r#"<circle r="60"/>"#,
        ),
    ]);
    let clipped = r#"<clipPath id="c"><circle r="50"/></clipPath><rect width="900" height="900"/>"#;
    assert_drawn_as(
        &sized(r#"viewBox="0 0 900 900" clip-path="url(#c)""#, clipped),
        r#"<circle r="50"/>"#,
    );
    let halved = r#"style="transform: scale(.5); transform-origin: 0 0""#;
    assert_drawn_as(&sized(halved, r#"<circle r="80"/>"#), r#"<circle r="40"/>"#);
    assert_drawn_as(
        r#"<svg viewBox="0 0 10 10" style="width: 100px; height: 100px"><path d="M1 5H9" stroke="red" stroke-width="6" vector-effect="non-scaling-stroke"/></svg>"#,
        r#"<path d="M10 50H90" stroke="red" stroke-width="6"/>"#,
    );
}

#[test]
fn the_box_of_a_group_takes_in_the_turned_boxes_of_its_parts() {
    let clip = r#"<clipPath id="c" clipPathUnits="objectBoundingBox"><rect width=".25" height="1"/></clipPath>"#;
    let turned = r#"<circle cx="50" cy="50" r="40" transform="rotate(45 50 50)"/>"#;
    assert_drawn_as(
        &file(&format!(r#"{clip}<g clip-path="url(#c)">{turned}</g>"#)),
        &format!(r#"<svg x="0" y="0" width="21.716" height="100">{turned}</svg>"#),
    );
}

#[test]
fn strokes_and_markers_are_drawn_as_browsers_do() {
    let marker = r#"<marker id="m" markerWidth="9" markerHeight="9""#;
    assert_all_drawn_as(&[
        (
            r#"<path d="M9 50H90" stroke="red" stroke-width="20" pathLength="0" stroke-dasharray="9"/>"#,
            r#"<path d="M9 50H90" stroke="red" stroke-width="20"/>"#,
        ),
        (
            r#"<path d="M25 25H75V75H25z" stroke="red" stroke-width="20" stroke-dasharray="900"/>"#,
            r#"<path d="M25 25H75V75H25z" stroke="red" stroke-width="20"/>"#,
        ),
        (
            &format!(
                r#"{marker}><rect width="9" height="9"/></marker><path d="M2 2h1" transform="scale(5)" stroke-width="3" vector-effect="non-scaling-stroke" marker-start="url(#m)"/>"#
            ),
            r#"<rect x="10" y="10" width="27" height="27"/>"#,
        ),
        (
            &format!(
                r#"<clipPath id="c"><rect width="4" height="9"/></clipPath>{marker} opacity=".4" clip-path="url(#c)"><rect width="9" height="9"/></marker><path d="M0 0h1" stroke-width="9" marker-start="url(#m)"/>"#
            ),
            r#"<rect width="36" height="81" opacity=".4"/>"#,
        ),
    ]);
}

#[test]
fn paint_is_laid_out_as_browsers_do() {
    let gradient = |attributes: &str| {
        format!(r#"<linearGradient id="g" {attributes}>{STOPS}</linearGradient>"#)
    };
    let page = r#"<rect width="100" height="100" fill="url(#g)"/>"#;
    let in_user_space = |attributes: &str| {
        gradient(&format!(r#"gradientUnits="userSpaceOnUse" {attributes}"#)) + page
    };
    assert_all_drawn_as(&[
        (
            r#"<circle r="70" fill="rebeccapurple"/>"#,
            r##"<circle r="70" fill="#639"/>"##,
        ),
        (
            r#"<circle r="70" fill="hsl(240 100 25)"/>"#,
            r#"<circle r="70" fill="navy"/>"#,
        ),
        (
            r#"<circle r="70" fill="rgb(0 0 128 / 50%)"/>"#,
            r#"<circle r="70" fill="navy" opacity=".5"/>"#,
        ),
        (&in_user_space(r#"x2="4rem""#), &in_user_space(r#"x2="64""#)),
        (
            &in_user_space(r#"gradientTransform="rotate(90)" transform-origin="30 70""#),
            &in_user_space(r#"gradientTransform="rotate(90 30 70)""#),
        ),
        (
            &(gradient("") + r#"<path d="M9 50H90" stroke="url(#g) gold" stroke-width="20"/>"#),
            r#"<path d="M9 50H90" stroke="gold" stroke-width="20"/>"#,
        ),
        (
            &(gradient("")
                + r##"<defs><g id="s" fill="context-fill"><path d="M0 0H51V100H0z"/><path d="M50 0H100V100H50z"/></g></defs><use href="#s" fill="url(#g)"/>"##),
            &(gradient("") + page),
        ),
    ]);
}

#[test]
fn a_repeating_gradient_keeps_its_place_in_a_movie_or_says_that_it_does_not() {
    let striped = |period: f64| {
        let stops = r#"<stop offset=".5" stop-color="red"/><stop offset=".5" stop-color="blue"/>"#;
        file(&format!(
            r#"<linearGradient id="g" gradientUnits="userSpaceOnUse" x1="-4000" x2="{}" spreadMethod="repeat">{stops}</linearGradient><rect width="100" height="100" fill="url(#g)"/>"#,
            period - 4000.0
        ))
    };
    let input = striped(9.01);
    let movie = export::svg_to_swf(input.as_bytes(), &within(0.1)).unwrap();
    assert_eq!(movie.report.warnings, [""; 0]);
    assert_same_picture(input.as_bytes(), &played(&movie.bytes));

    let fine = export::svg_to_swf(striped(0.137).as_bytes(), &within(0.1)).unwrap();
    assert!(fine.report.warnings[0].contains("repeats too finely"));
}

#[test]
fn what_cannot_be_computed_is_warned_of() {
    for body in [
        r#"<circle r="min(9px, 20%)"/>"#,
        r#"<style>svg { color: var(--c) }</style><linearGradient id="g"><stop stop-color="currentColor"/></linearGradient><circle r="9" fill="url(#g)"/>"#,
        r#"<linearGradient id="g" gradientUnits="userSpaceOnUse" x2="9ex"><stop/><stop offset="1"/></linearGradient><circle r="9" fill="url(#g)"/>"#,
        r#"<circle r="9" transform="scale(2),"/>"#,
    ] {
        let report = export::svg_to_json(file(body).as_bytes(), &within(0.1))
            .unwrap()
            .report;
        let kind = report.coded_warnings.first().map(|warning| warning.kind);
        assert!(
            matches!(
                kind,
                Some(WarningKind::ContentLeftOut | WarningKind::StyleLeftOut)
            ),
            "{body}"
        );
    }
}

#[test]
fn a_path_that_a_browser_enlarges_keeps_its_detail() {
    let rough = traced(
        &contour("M0 1Q1 -1 2 1Q1 3 0 1z"),
        0.05,
        0.08,
        &mut Rng::with_seed(1),
    );
    let rough = format!(r#"<path d="{}"/>"#, rough.to_path().to_svg());
    let is_kept = |input: &str| {
        let output = svg::simplify(input.as_bytes(), &within(0.5)).unwrap();
        let [old, new] = [input.as_bytes(), &output.bytes].map(|file| contour(first_data(file)));
        oracle::distance(&old, &new, 0.005) < 0.02
    };
    assert!(!is_kept(&file(&rough)));
    let square = r#"<rect width="2" height="2"/>"#;
    let clip = format!(r#"<clipPath id="c">{rough}</clipPath>"#);
    for input in [
        file(&format!(
            r##"{clip}<symbol id="s" viewBox="0 0 2 2" clip-path="url(#c)">{square}</symbol><use href="#s"/>"##
        )),
        file(&format!(
            r#"<mask id="m">{rough}</mask><svg viewBox="0 0 2 2" mask="url(#m)">{square}</svg>"#
        )),
        format!(r#"<svg viewBox="0 0 100 100" width="2" clip-path="url(#c)">{clip}{square}</svg>"#),
        format!(r#"<svg viewBox="0 0 100 100" clip-path="url(#c)">{clip}{square}</svg>"#),
        file(&format!(
            r##"<pattern id="p" width="2" height="2" patternUnits="userSpaceOnUse">{rough}</pattern><defs><rect id="r" width="2" height="2" fill="context-fill"/></defs><use href="#r" fill="url(#p)" transform="scale(50)"/>"##
        )),
        file(&format!(
            r#"<foreignObject><p xmlns="http://www.w3.org/1999/xhtml" style="zoom: 50"><svg xmlns="http://www.w3.org/2000/svg">{rough}</svg></p></foreignObject>"#
        )),
        file(&format!(
            r#"<g transform="scale(50)"><g transform="scale(0.01),">{rough}</g></g>"#
        )),
    ] {
        assert!(is_kept(&input), "{input}");
    }
}

#[test]
fn a_prefix_may_be_declared_by_the_doctype() {
    let head = "<!DOCTYPE svg [\n<!ATTLIST path\nxmlns:pen CDATA #FIXED 'urn:pen'\npen:kind CDATA #IMPLIED>\n]>\n<svg viewBox=\"0 0 100 100\"><path pen:kind=\"a\" d=\"";
    let input = format!("{head}{}\"/></svg>", dense("M10 10C60 0 90 40 50 90"));
    let output = svg::simplify(input.as_bytes(), &within(0.3)).unwrap();
    assert!(text(&output.bytes).starts_with(head));
    assert!(output.report.after < output.report.before / 4);
}
