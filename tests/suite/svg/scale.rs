//! The tolerance holds at the largest scale at which a path is drawn.

use bezfit::{Options, svg};

use crate::support::{
    EFFORTS, oracle,
    pictures::{assert_same_picture, contours, svg as file},
    sample,
    shapes::{dense, joins},
    text, within,
};

/// A shape of 5 units, with ripples that a tolerance of 0.25 would iron out at that size.
fn small_path() -> String {
    let point = |i: u32| {
        let angle = f64::from(i).to_radians();
        let radius = 2.0 + 0.12 * (9.0 * angle).sin();
        format!(
            " {:.4} {:.4}",
            2.5 + radius * angle.cos(),
            2.5 + radius * angle.sin()
        )
    };
    format!(
        r#"<path id="p" d="M{}z"/>"#,
        (0..360).map(point).collect::<String>()
    )
}

#[test]
fn every_way_to_enlarge_a_path_counts() {
    let path = small_path();
    let bodies = [
        format!(r#"<g transform="scale(4)"><g transform="matrix(5 0 0 1 0 0)">{path}</g></g>"#),
        format!(r#"<g style="transform: scale(20)">{path}</g>"#),
        format!("<style>#p {{ transform: scale(20) }}</style>{path}"),
        format!(r##"{path}<use href="#p" transform="scale(20)"/>"##),
        format!(
            r##"<symbol id="s" viewBox="0 0 5 5">{path}</symbol><use href="#s" width="5" height="5"/><use href="#s"/>"##
        ),
        format!(r#"<svg viewBox="0 0 5 5" width="100%" height="100%">{path}</svg>"#),
        format!(
            r##"<pattern id="t" width="1" height="1" viewBox="0 0 5 5">{path}</pattern><rect width="100" height="100" fill="url(#t)"/>"##
        ),
        format!(
            r##"<pattern id="t" width="5" height="5" patternUnits="userSpaceOnUse" patternTransform="scale(20)">{path}</pattern><rect width="100" height="100" fill="url(#t)"/>"##
        ),
        format!(
            r##"<marker id="m" overflow="visible">{path}</marker><path d="M0 0h1" stroke-width="20" marker-start="url(#m)"/>"##
        ),
        format!(
            r##"<clipPath id="c" clipPathUnits="objectBoundingBox" transform="scale(.2)">{path}</clipPath><rect width="100" height="100" clip-path="url(#c)"/>"##
        ),
        format!(
            r##"<mask id="k" fill="#fff">{path}</mask><rect transform="scale(20)" width="5" height="5" mask="url(#k)"/>"##
        ),
    ];
    for input in bodies.map(|body| file(&body)) {
        let output = svg::simplify(input.as_bytes(), &within(0.25)).unwrap();
        assert!(output.report.after < 60, "{:?}", output.report);
        assert_same_picture(input.as_bytes(), &output.bytes);
    }
}

#[test]
fn a_reference_with_percent_escapes_counts() {
    let bound = |link: &str| {
        let input = file(&format!(
            r##"{}<use href="#{link}" transform="scale(20)"/>"##,
            small_path()
        ));
        svg::simplify(input.as_bytes(), &within(0.25))
            .unwrap()
            .report
            .bound
    };
    assert_eq!(bound("%70"), bound("p"));
}

#[test]
fn default_attributes_in_the_doctype_hide_the_scale() {
    let reasons = |list: &str| {
        let input = format!("<!DOCTYPE svg [<!ATTLIST {list}>]>{}", file(&small_path()));
        let report = svg::simplify(input.as_bytes(), &within(0.25))
            .unwrap()
            .report;
        report
            .skipped
            .iter()
            .map(|path| path.reason)
            .collect::<Vec<_>>()
    };
    assert_eq!(
        reasons("path transform CDATA 'scale(20)'"),
        [bezfit::Reason::UnknownScale]
    );
    assert_eq!(
        reasons("svg xmlns:xlink CDATA #FIXED 'http://www.w3.org/1999/xlink' id ID #IMPLIED"),
        []
    );
}

#[test]
fn a_percentage_is_of_the_view_box_or_the_size_or_the_ink() {
    let roots = [
        (r#"viewBox="5 5 50 200" width="1""#, 2.0),
        (r#"width="254mm" height="72pt""#, 9.6),
        (r#"width="100%""#, 0.8),
    ];
    for (attributes, tolerance) in roots {
        let input = format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" {attributes}><path d="{}"/></svg>"#,
            dense("M10 10H90V30z")
        );
        let report = svg::simplify(
            input.as_bytes(),
            &Options::default().with_tolerance("1%".parse().unwrap()),
        )
        .unwrap()
        .report;
        assert!(
            (report.tolerance - tolerance).abs() < 1e-9 && report.after == 3,
            "{report:?}"
        );
    }
}

#[test]
fn traced_icons_hold_as_written_and_their_smooth_joins_survive_rounding() {
    for (name, effort) in ["gear", "leaf", "key"]
        .into_iter()
        .flat_map(|name| EFFORTS.map(|effort| (name, effort)))
    {
        let input = sample(&format!("icons/{name}.svg"));
        let output =
            svg::simplify(&input, &within(1.0).with_effort(effort).with_arcs(false)).unwrap();
        assert!(
            output.report.bound <= 1.0
                && output.report.after < output.report.before
                && 2 * output.bytes.len() < input.len()
        );
        let written = contours(&output.bytes);
        oracle::assert_within(&contours(&input), &written, 1.0);
        assert_eq!(
            written
                .iter()
                .map(|contour| contour.segments().len())
                .sum::<usize>(),
            output.report.after
        );
        let kinks = written
            .iter()
            .flat_map(joins)
            .filter(|join| (1.0..15.0).contains(&join.1))
            .count();
        assert!(
            kinks <= output.report.after / 20,
            "{name} has {kinks} kinks at {effort:?}"
        );
    }
}

fn root(attributes: &str, body: &str) -> Vec<u8> {
    format!(r#"<svg xmlns="http://www.w3.org/2000/svg" {attributes}>{body}</svg>"#).into_bytes()
}

#[test]
fn the_default_follows_a_view_box_as_it_is_stretched() {
    // A thousandth of 800 pixels, where a unit is 100 pixels high. With no size, the page is taken as square.
    for (size, tolerance) in [
        (r#"width="800" height="200""#, 0.008),
        (r#"width="100%""#, 0.002),
    ] {
        let input = root(
            &format!(r#"viewBox="0 0 500 2" preserveAspectRatio="none" {size}"#),
            "",
        );
        let report = svg::simplify(&input, &Options::default()).unwrap().report;
        assert!((report.tolerance - tolerance).abs() < 1e-12, "{report:?}");
    }
}

#[test]
fn what_paints_nothing_does_not_set_the_default() {
    let unseen = [
        r#"<rect width="9000" height="9" fill="none"/>"#,
        r#"<g display="none"><rect width="9000" height="9"/></g>"#,
        r#"<rect width="9000" height="9" style="opacity: 0"/>"#,
        r#"<rect width="9000" height="9" visibility="hidden"/>"#,
        r#"<defs><rect width="9000" height="9"/></defs>"#,
        r#"<clipPath id="c"><rect width="9000" height="9"/></clipPath><g clip-path="url(#c)"/>"#,
    ];
    for body in unseen {
        let input = root("", &format!(r#"{body}<path d="M0 0H50V9z"/>"#));
        assert_eq!(
            svg::simplify(&input, &Options::default())
                .unwrap()
                .report
                .tolerance,
            0.05,
            "{body}"
        );
    }
}

/// The data of the first path, once a file is simplified.
fn first_data(input: &[u8], options: &Options) -> String {
    let output = svg::simplify(input, options).unwrap();
    assert!(output.report.after < output.report.before);
    let rest = text(&output.bytes).split(" d=\"").nth(1).unwrap();
    rest.split('"').next().unwrap().to_owned()
}

#[test]
fn a_symbol_that_nothing_uses_is_a_drawing_of_its_own() {
    let sprites = format!(
        r#"<symbol viewBox="0 0 5 5">{}</symbol><symbol viewBox="0 0 2048 2048"><path d="M0 0H2000V9z"/></symbol>"#,
        small_path()
    );
    let alone = first_data(
        &root(r#"viewBox="0 0 5 5""#, &small_path()),
        &Options::default(),
    );
    for attributes in ["", r#"width="0" height="0""#, r#"style="display: none""#] {
        assert_eq!(
            first_data(&root(attributes, &sprites), &Options::default()),
            alone
        );
    }
}

#[test]
fn a_reference_counts_by_whatever_way_it_may_be_made() {
    let path = small_path();
    let large = r#"width="5" height="5" transform="scale(20)""#;
    let plain = first_data(
        file(&format!(r#"<g transform="scale(20)">{path}</g>"#)).as_bytes(),
        &within(0.25),
    );
    let bodies = [
        format!(
            r#"<style>svg {{ --c: url(#c) }} rect {{ clip-path: var(--c) }}</style><clipPath id="c">{path}</clipPath><rect {large}/>"#
        ),
        format!(
            r#"<mask id="c">{path}</mask><g style="--c: url('#c')"><rect {large} style="mask: var(--d, var(--c))"/></g>"#
        ),
        format!(
            r#"<clipPath id="c">{path}</clipPath><g clip-path="url(#c)"><rect {large} clip-path="inherit"/></g>"#
        ),
        format!(r##"{path}<use href="this.svg#p" {large}/>"##),
        format!(r##"{path}<use {large}><set attributeName="href" to="#p" begin="1s"/></use>"##),
        format!(r##"{path}<symbol><use href="#p" {large}/></symbol>"##),
    ];
    for body in bodies {
        assert_eq!(
            first_data(file(&body).as_bytes(), &within(0.25)),
            plain,
            "{body}"
        );
    }
}
