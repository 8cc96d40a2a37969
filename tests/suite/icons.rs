//! Icon fonts, read back by skrifa.

use std::f64::consts::TAU;

use bezfit::font::Container;
use bezfit::icons::{CodePoints, Family, Icon, IconFont};
use bezfit::kurbo::{Affine, BezPath, Point, Rect, Shape, Vec2};
use bezfit::{Contour, Effort, Options, WarningKind};
use serde_json::json;
use skrifa::instance::{LocationRef, Size};
use skrifa::outline::pen::PathElement;
use skrifa::{FontRef, MetadataProvider};

use crate::support::pictures::{assert_same_picture, svg as file};
use crate::support::sandbox::Sandbox;
use crate::support::{self, EFFORTS, oracle, sample, text, within};

/// A unit of the test files is ten font units.
fn family() -> Family {
    Family::new("Test")
        .unwrap()
        .with_units_per_em(1000)
        .unwrap()
}

fn icon(body: &str, options: &Options) -> Icon {
    Icon::new("a", file(body).as_bytes(), &family(), options).unwrap()
}

fn font_of(icon: Icon) -> Vec<u8> {
    IconFont::new(vec![icon], CodePoints::default())
        .unwrap()
        .write(Container::Single, Effort::Default)
        .unwrap()
}

/// The outline and the advance of a character, in font units.
fn glyph(font: &[u8], code: char) -> (BezPath, f32) {
    let font = FontRef::new(font).unwrap();
    let id = font.charmap().map(code).unwrap();
    let mut elements: Vec<PathElement> = Vec::new();
    font.outline_glyphs()
        .get(id)
        .unwrap()
        .draw(Size::unscaled(), &mut elements)
        .unwrap();
    let mut path = BezPath::new();
    for element in elements {
        match element {
            PathElement::MoveTo { x, y } => path.move_to((x, y)),
            PathElement::LineTo { x, y } => path.line_to((x, y)),
            PathElement::QuadTo { cx0, cy0, x, y } => path.quad_to((cx0, cy0), (x, y)),
            PathElement::CurveTo { .. } => panic!("a cubic was written"),
            PathElement::Close => path.close_path(),
        }
    }
    (
        path,
        font.glyph_metrics(Size::unscaled(), LocationRef::default())
            .advance_width(id)
            .unwrap(),
    )
}

const TO_FILE: Affine = Affine::new([0.1, 0.0, 0.0, -0.1, 0.0, 100.0]);

#[test]
fn a_glyph_paints_what_its_file_does_with_no_overlaps() {
    let bodies = [
        r#"<path fill-rule="evenodd" d="M50 5L20 95L95 38H5L80 95z"/>"#,
        r#"<path d="M10 10H60V60H10z"/><path d="M40 40V90H90V40z"/><path d="M60 10H90V40H60z"/>"#,
        r#"<g fill="none" stroke="black" stroke-width="8" stroke-linecap="round"><circle cx="50" cy="50" r="40"/><path d="M30 30 70 70M70 30 30 70M70 70V30"/></g>"#,
        r#"<path fill="none" stroke="black" stroke-width="6" stroke-linecap="square" stroke-dasharray="30 14" d="M10 80 30 20 50 80Q70 0 90 80"/>"#,
        r#"<clipPath id="c"><circle cx="50" cy="50" r="40"/></clipPath><path clip-path="url(#c)" d="M0 20H99V45H0zM0 55H99V80H0z"/>"#,
        r##"<rect id="r" width="50" height="20" rx="8"/><use href="#r" transform="translate(70 10) rotate(60)"/><circle cy="99" r="40"/>"##,
    ];
    for body in bodies {
        for effort in EFFORTS {
            let icon = icon(body, &Options::default().with_effort(effort));
            assert!(
                icon.report.warnings.is_empty() && icon.report.bound <= 1.0,
                "{:?}",
                icon.report
            );
            let (outline, _) = glyph(&font_of(icon), '\u{e000}');
            assert_same_picture(
                file(body).as_bytes(),
                file(&format!(r#"<path d="{}"/>"#, (TO_FILE * &outline).to_svg())).as_bytes(),
            );
            for cell in 0..1600 {
                let point = Point::new(
                    f64::from(cell % 40) * 27.1 - 40.3,
                    f64::from(cell / 40) * 27.1 - 40.7,
                );
                let is_shown = (0.0..1000.0).contains(&point.x) && (0.0..1000.0).contains(&point.y);
                let winding = outline.winding(point);
                assert!(
                    winding == 0 || winding == -1 && is_shown,
                    "{body} at {point}"
                );
            }
        }
    }
}

#[test]
fn the_bound_holds_against_the_outline_of_a_union() {
    // Strokes round two circles cover two discs of radius 250, whose centres are 300 apart.
    let body = r#"<g stroke="black" stroke-width="10"><circle cx="35" cy="50" r="20"/><circle cx="65" cy="50" r="20"/></g>"#;
    let half_gap = (150.0f64 / 250.0).acos();
    let mut points = Vec::new();
    for (centre, start) in [(350.0, 0.0), (650.0, TAU / 2.0)] {
        let angle =
            |step: u32| start - half_gap - (TAU - 2.0 * half_gap) * f64::from(step) / 2000.0;
        points.extend(
            (0..2000).map(|step| Point::new(centre, 500.0) + Vec2::from_angle(angle(step)) * 250.0),
        );
    }
    let exact = [Contour::polyline(&points, true).unwrap()];
    for options in [within(1.0), within(6.0), within(3.0).with_refit(true)] {
        let icon = icon(body, &options);
        let report = icon.report.clone();
        assert!(
            report.bound <= report.tolerance && report.after <= 24,
            "{report:?}"
        );
        oracle::assert_within(
            &exact,
            &Contour::from_path(&glyph(&font_of(icon), '\u{e000}').0),
            report.bound,
        );
    }
}

#[test]
fn the_view_box_is_the_em_and_the_advance() {
    let input =
        br#"<svg viewBox="10 20 48 24" width="5" height="5"><path d="M10 20H34V44H10z"/></svg>"#;
    let family = Family::new("Test").unwrap().with_descent(160).unwrap();
    let (outline, advance) = glyph(
        &font_of(Icon::new("a", input, &family, &Options::default()).unwrap()),
        '\u{e000}',
    );
    assert_eq!(outline.bounding_box(), Rect::new(0.0, -160.0, 960.0, 800.0));
    assert_eq!(advance, 1920.0);
}

#[test]
fn a_refit_cleans_a_traced_icon() {
    let [plain, refitted] = [false, true].map(|refit| {
        Icon::new(
            "gear",
            &sample("icons/gear.svg"),
            &family(),
            &within(6.0).with_refit(refit),
        )
        .unwrap()
        .report
    });
    assert!(
        3 * refitted.after < 2 * plain.after && refitted.bound <= 6.0,
        "{plain:?} {refitted:?}"
    );
}

#[test]
fn auto_is_about_two_pixels_of_a_traced_icon() {
    let auto = Options::default().with_tolerance("auto".parse().unwrap());
    let [plain, refitted] = [false, true].map(|refit| {
        let options = auto.clone().with_refit(refit);
        let icon = Icon::new("gear", &sample("icons/gear.svg"), &family(), &options);
        icon.unwrap().report
    });
    // The trace is 512 pixels high, and the default is a thousandth of the em.
    assert!((refitted.tolerance / plain.tolerance - 2000.0 / 512.0).abs() < 1e-9);
    assert!(refitted.bound <= refitted.tolerance && 3 * refitted.after < 2 * plain.after);
}

#[test]
fn what_one_colour_cannot_show_is_named() {
    let cases = [
        (
            r#"<circle r="9" fill="red"/><circle r="5"/>"#,
            "several colours",
        ),
        (r#"<circle r="9" opacity=".5"/>"#, "not opaque"),
        (
            r#"<linearGradient id="g"><stop/><stop offset="1" stop-color="red"/></linearGradient><circle r="9" fill="url(#g)"/>"#,
            "gradient",
        ),
        (r#"<mask id="m"/><circle r="9" mask="url(#m)"/>"#, "masks"),
        (r#"<circle r="9"/><image/>"#, "images"),
        (r#"<circle r="9"/><text>a</text>"#, "live text"),
        (
            r#"<circle r="9" fill="none"/><circle r="9" fill="transparent"/><circle cx="-20" r="9"/>"#,
            "paints nothing",
        ),
    ];
    for (body, words) in cases {
        let warnings = icon(body, &Options::default()).report.warnings;
        assert!(
            matches!(&warnings[..], [only] if only.contains(words)),
            "{body}: {warnings:?}"
        );
    }
    let fine = icon(r#"<circle cx="50.03" cy="50.04" r="9"/>"#, &within(0.1)).report;
    assert!(fine.bound > 0.1 && fine.coded_warnings[0].kind == WarningKind::OverTolerance);
}

fn folder_of(names: &[&str]) -> Sandbox {
    let sandbox = Sandbox::new();
    for (index, name) in names.iter().enumerate() {
        sandbox.write(
            &format!("icons/{name}.svg"),
            file(&format!(r#"<circle cx="50" cy="50" r="{}"/>"#, 10 + index)),
        );
    }
    sandbox
}

#[test]
fn a_code_point_never_moves_and_is_never_reused() {
    let sandbox = folder_of(&["b", "c", "old"]);
    sandbox.write("codes.json", r#"{"old": 61697, "gone": 57345}"#);
    let build = || {
        sandbox
            .run("icons icons -o a.ttf --codepoints codes.json")
            .exits(0);
        support::json(&sandbox.read("codes.json"))
    };
    assert_eq!(
        build(),
        json!({ "b": 0xe000, "gone": 0xe001, "c": 0xe002, "old": 0xf101 })
    );
    std::fs::rename(sandbox.path("icons/b.svg"), sandbox.path("icons/a.svg")).unwrap();
    assert_eq!(
        build(),
        json!({ "b": 0xe000, "gone": 0xe001, "c": 0xe002, "a": 0xe003, "old": 0xf101 })
    );
    let font = sandbox.read("a.ttf");
    assert_eq!(glyph(&font, '\u{e003}').0.bounding_box().width(), 192.0);
    let font = FontRef::new(&font).unwrap();
    assert_eq!(font.charmap().map('\u{e000}'), None);
    assert_eq!(
        font.glyph_names()
            .get(font.charmap().map('\u{f101}').unwrap())
            .unwrap()
            .as_str(),
        "old"
    );
}

#[test]
fn icons_go_on_past_the_first_private_area() {
    let blank = file("");
    let icons = (0..6402).map(|index| {
        Icon::new(
            &format!("{index:04}"),
            blank.as_bytes(),
            &family(),
            &Options::default(),
        )
        .unwrap()
    });
    let font = IconFont::new(icons.collect(), CodePoints::default()).unwrap();
    assert_eq!(font.code_points().get("6401"), Some('\u{f0001}'));
    assert_eq!(
        glyph(
            &font.write(Container::Single, Effort::Fast).unwrap(),
            '\u{f0001}'
        )
        .1,
        1000.0
    );
}

#[test]
fn the_same_icons_give_the_same_files() {
    let sandbox = folder_of(&["a", "b", "skipped"]);
    for font in ["a.ttf", "a.woff", "a.woff2"] {
        let outputs = format!("-o out/{font} --css a.css --html a.html --codepoints a.json");
        sandbox
            .run(&format!("icons icons --exclude skip* {outputs} --check"))
            .exits(1)
            .says("is missing");
        let run = sandbox
            .run(&format!("icons icons --exclude skip* {outputs} --json"))
            .exits(0);
        let report = support::json(&run.stdout);
        assert_eq!(report["files"].as_array().unwrap().len(), 2);
        assert_eq!(report["files"][0]["status"], "written");
        sandbox
            .run(&format!(
                "icons icons/b.svg icons/a.svg {outputs} --check -j 1"
            ))
            .exits(0);
        sandbox
            .run(&format!("icons icons {outputs} --check"))
            .exits(1)
            .says("out of date");
        assert!(text(&sandbox.read("a.css")).contains(&format!(r#"url("out/{font}")"#)));
    }
}

#[test]
fn a_failure_leaves_the_old_files_whole() {
    let sandbox = folder_of(&["a"]);
    sandbox
        .run("icons icons -o a.ttf --codepoints a.json")
        .exits(0);
    let old = [sandbox.read("a.ttf"), sandbox.read("a.json")];
    sandbox.write("bad.svg", "<svg");
    sandbox.write("blank.svg", file(""));
    sandbox.write("other/a.svg", file(""));
    sandbox.write("spaced/b c.svg", file(""));
    sandbox.write("spaced/b-c.svg", file(""));
    let cases = [
        ("bad.svg", "bad.svg: not well-formed"),
        ("blank.svg --strict", "paints nothing"),
        ("other", "would share the name"),
        ("spaced", "would share a name"),
        ("missing.svg", "cannot read it"),
        ("--css a.json", "replace another file"),
        ("--html icons/a.svg", "replace another file"),
        ("--descent 960", "less than the em"),
        ("--units-per-em 9", "from 16 to 16384"),
    ];
    for (more, words) in cases {
        sandbox
            .run(&format!("icons -o a.ttf --codepoints a.json icons {more}"))
            .exits(2)
            .says(words);
        assert_eq!([sandbox.read("a.ttf"), sandbox.read("a.json")], old);
    }
    sandbox
        .run("icons icons -o a.otf")
        .exits(2)
        .says(".ttf, .woff or .woff2");
    for (codes, words) in [
        ("[]", "not a JSON object"),
        (r#"{"a": 55296}"#, "number of a character"),
        (r#"{"a": 65, "blank": 65}"#, "both have"),
    ] {
        sandbox.write("odd.json", codes);
        sandbox
            .run("icons icons blank.svg -o a.ttf --codepoints odd.json")
            .exits(2)
            .says(words);
    }
}
