//! What a glyph of one colour shows of masks, white and pale paint.

use bezfit::Options;
use bezfit::icons::Icon;

use super::{TO_FILE, family, font_of, glyph, icon};
use crate::support::pictures::{assert_same_picture, svg as file};

const DISC: &str = r#"<circle cx="50" cy="50" r="40"/>"#;
const BAR: &str = r#"<path d="M30 45H70V55H30z"/>"#;
const PAGE: &str = r#"<path d="M0 0H100V100H0z"/>"#;

fn painted(shape: &str, attributes: &str) -> String {
    format!("<g {attributes}>{shape}</g>")
}

/// Fails unless the icon's glyph looks like `expected` on white. Gives its warnings.
#[track_caller]
fn assert_ink(icon: Icon, expected: &str) -> Vec<String> {
    let warnings = icon.report.warnings.clone();
    let (outline, _) = glyph(&font_of(icon), '\u{e000}');
    let drawn = format!(r#"<path d="{}"/>"#, (TO_FILE * outline).to_svg());
    assert_same_picture(file(expected).as_bytes(), file(&drawn).as_bytes());
    warnings
}

#[test]
fn an_opaque_mask_clips() {
    let white_disc = painted(DISC, r#"fill="white""#);
    let masked = painted(PAGE, r#"mask="url(#m)""#);
    let ring = r#"<circle cx="50" cy="50" r="40" fill="none" stroke="black" stroke-width="16" mask="url(#m)"/>"#;
    for body in [
        format!(r#"<mask id="m" style="mask-type:alpha">{DISC}</mask>{masked}"#),
        format!(r#"<mask id="m">{white_disc}{BAR}</mask>{masked}"#),
        // A stroke inside its shape, and one outside.
        format!(r#"<mask id="m">{white_disc}</mask>{ring}"#),
        format!(r#"<mask id="m" maskUnits="userSpaceOnUse" x="0" y="0" width="60" height="100"><rect width="100" height="100" fill="white"/>{DISC}</mask>{ring}"#),
        r#"<mask id="m" maskContentUnits="objectBoundingBox" x=".25" width="1"><circle cx=".5" cy=".5" r=".5" fill="white"/></mask>
        <rect x="20" y="10" width="70" height="40" transform="rotate(20)" mask="url(#m)"/>"#.to_owned(),
        format!(r#"<mask id="n" mask-type="alpha">{BAR}<circle r="50"/></mask><mask id="m"><g mask="url(#n)">{white_disc}</g></mask>{masked}"#),
    ] {
        let warnings = assert_ink(icon(&body, &Options::default()), &body);
        assert!(warnings.is_empty(), "{body}: {warnings:?}");
    }
}

#[test]
fn the_masked_element_may_say_what_counts_of_its_mask() {
    let masked = painted(PAGE, r#"style="mask: url(#m); mask-mode: alpha""#);
    let body = format!(r#"<mask id="m">{DISC}</mask>{masked}"#);
    assert!(assert_ink(icon(&body, &Options::default()), DISC).is_empty());
}

#[test]
fn frames_are_ignored_and_white_is_paper_beside_darker_paint() {
    let white = |shape| painted(shape, r#"fill="white""#);
    let cut_out = format!("{DISC}{}", white(BAR));
    for (body, expected) in [
        (
            painted(PAGE, r#"fill="white" fill-opacity=".01""#) + DISC,
            DISC,
        ),
        (painted(PAGE, r#"opacity=".02""#) + &white(DISC), DISC),
        (painted(PAGE, r#"opacity="5%""#) + DISC, DISC),
        (white(PAGE) + DISC, DISC),
        (cut_out.clone(), &cut_out),
        (painted(DISC, r##"fill="#ccc""##) + &white(BAR), &cut_out),
        (
            format!("{PAGE}{}{BAR}", white(DISC)),
            &format!("{PAGE}{}{BAR}", white(DISC)),
        ),
        (white(DISC) + &white(BAR), DISC),
        (
            painted(
                BAR,
                r#"fill="var(--a, none)" stroke="var(--b, var(--c, #000))" style="stroke-width: var(--d, 4)""#,
            ),
            &painted(BAR, r#"fill="none" stroke="black" stroke-width="4""#),
        ),
        // A lone move is no part of a shape, for either reader.
        (
            format!(
                r#"<clipPath id="c">{DISC}</clipPath><path clip-path="url(#c)" d="M30 45H70V55H30zM0 0"/>"#
            ),
            BAR,
        ),
    ] {
        let warnings = assert_ink(icon(&body, &Options::default()), expected);
        assert!(warnings.is_empty(), "{body}: {warnings:?}");
    }
    let on_page = format!(r#"<svg viewBox="0 0 100 100" style="background: navy">{DISC}</svg>"#);
    let icon = Icon::new("a", on_page.as_bytes(), &family(), &Options::default());
    assert!(assert_ink(icon.unwrap(), DISC).is_empty());
}

#[test]
fn pale_paint_is_left_out_with_a_warning_that_names_the_flag() {
    for (body, expected) in [
        (painted(DISC, r#"opacity=".2""#) + BAR, BAR),
        (BAR.to_owned() + &painted(DISC, r#"opacity=".2""#), BAR),
        (painted(DISC, r##"fill="#dde""##) + BAR, BAR),
        (
            painted(DISC, r#"opacity=".3""#) + &painted(BAR, r#"fill="white""#),
            BAR,
        ),
        (painted(DISC, r#"opacity=".2""#), DISC),
        (painted(DISC, r#"opacity=".5""#) + BAR, DISC),
        (painted(DISC, r#"fill="gold""#) + BAR, DISC),
    ] {
        let warnings = assert_ink(icon(&body, &Options::default()), expected);
        assert!(
            matches!(&warnings[..], [only] if only.contains("--keep-colors")),
            "{body}: {warnings:?}"
        );
    }
}

#[test]
fn parts_that_a_groups_opacity_has_cut_are_one_outline_again() {
    let body = r#"<g opacity=".9"><path d="M10 13 61 10 57 63 12 58z"/><path fill="navy" d="M41 37 93 44 88 91 36 86z"/></g>"#;
    // Each has a corner inside the other, and their edges cross twice.
    assert_eq!(icon(body, &Options::default()).report.after, 8);
}
