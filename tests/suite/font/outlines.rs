//! The points that static glyphs get.

use bezfit::{
    Contour, Effort, Error, font,
    kurbo::{Affine, BezPath, Shape},
};
use fastrand::Rng;

use crate::support::{
    EFFORTS,
    faces::{self, D, O, assert_draws, convert, drawn, points, two_letters},
    oracle,
    otf::{Font, Glyph},
    shapes::{self, path},
    within,
};

fn font_of(outlines: impl IntoIterator<Item = BezPath>) -> Font {
    Font::new(
        outlines
            .into_iter()
            .enumerate()
            .map(|(i, outline)| Glyph::new(&format!("g{i}"), outline)),
    )
}

#[track_caller]
fn assert_converts(font: &Font, tolerance: f64) {
    for effort in EFFORTS {
        let output = convert(font, &within(tolerance).with_effort(effort));
        assert!(
            output.report.bound <= tolerance && output.report.warnings.is_empty(),
            "{:?}",
            output.report
        );
        for (id, glyph) in (0..).zip(&font.glyphs) {
            assert_draws(
                &drawn(&output.bytes, id),
                &glyph.outline,
                output.report.bound,
            );
        }
    }
}

#[test]
fn random_outlines_hold_as_stored() {
    let mut chance = Rng::with_seed(1);
    let closed = |_| {
        let mut outline = shapes::awkward(&mut chance, 300.0).to_path();
        outline.close_path();
        outline
    };
    assert_converts(&font_of((0..40).map(closed)), 1.0);
}

#[test]
fn cubics_that_break_other_converters() {
    assert_converts(&font_of([path("M900-100C781-55 666-18 575 13V-100z")]), 0.5);
    let awkward = [
        "M0 0C0 0 200 300 400 0z",
        "M0 0C0 0 400 100 400 100V0z",
        "M0 0H100C100.02 0 100.03 .02 100.04 .03L100 200z",
        "M0 0C400 400 0 400 400 0z",
        "M0 0C700 400-300 400 400 0z",
        "M100 100C200-30 400-30 500 100S500 400 400 480 0 230 100 100z",
        "M120 0H300C380 250 420 500 460 700H280C-150 500 250 200 120 0z",
    ];
    assert_converts(&font_of(awkward.map(path)), 1.0);
}

#[test]
fn a_moved_glyph_gets_the_same_points_moved() {
    let outline = path("M10.5 0C200.5-40 390.25 90 410 300.5S150 620-30.5 380z");
    for effort in EFFORTS {
        let input = font_of([
            outline.clone(),
            Affine::translate((-731.0, 46.0)) * &outline,
        ])
        .build();
        let settings = font::Settings::default().with_components(false);
        let output = font::convert(&input, &within(1.0).with_effort(effort), &settings).unwrap();
        let moved: Vec<_> = points(&output.bytes, 1)
            .into_iter()
            .map(|(x, y, on)| (x - 731, y + 46, on))
            .collect();
        assert_eq!(points(&output.bytes, 2), moved);
    }
}

#[test]
fn the_default_saves_points_and_keeps_heights_corners_and_smooth_joins() {
    let [fast, default] = [Effort::Fast, Effort::Default]
        .map(|effort| convert(&two_letters(), &within(1.0).with_effort(effort)));
    assert!(default.report.after < fast.report.after);
    assert_eq!(
        default.report.after,
        points(&default.bytes, 1).len() + points(&default.bytes, 2).len()
    );
    for (id, data, corners) in [(1, O, 0), (2, D, 2)] {
        let contours = drawn(&default.bytes, id);
        let ink: BezPath = contours.iter().flat_map(Contour::to_path).collect();
        assert_eq!(ink.bounding_box(), path(data).bounding_box());
        assert_eq!(
            contours
                .iter()
                .flat_map(shapes::joins)
                .filter(|join| join.1 > 0.01)
                .count(),
            corners
        );
    }
}

#[test]
fn keep_points_leaves_every_on_curve_point_explicit() {
    let settings = font::Settings::default().with_keep_points(true);
    let output = font::convert(&two_letters().build(), &within(1.0), &settings).unwrap();
    for (at, _) in Contour::from_path(&path(O)).iter().flat_map(shapes::joins) {
        assert!(
            points(&output.bytes, 1).contains(&(at.x as i16, at.y as i16, true)),
            "{at}"
        );
    }
}

#[test]
fn keep_direction_does_not_reverse() {
    let settings = font::Settings::default().with_keep_direction(true);
    let output = font::convert(&two_letters().build(), &within(1.0), &settings).unwrap();
    oracle::assert_within(&Contour::from_path(&path(D)), &drawn(&output.bytes, 2), 1.0);
}

#[test]
fn only_overlapping_contours_get_the_flag() {
    let output = convert(
        &font_of(
            [
                O,
                "M0 0H90V90H0zM50 50H150V150H50z",
                "M0 0H90V90H0zM20 20H40V40H20z",
            ]
            .map(path),
        ),
        &within(1.0),
    );
    let is_flagged = |id| matches!(faces::stored(&output.bytes, id), Some(read_fonts::tables::glyf::Glyph::Simple(glyph)) if glyph.has_overlapping_contours());
    assert_eq!([1, 2, 3].map(is_flagged), [false, true, true]);
}

#[test]
fn a_tolerance_finer_than_the_grid_gets_a_warning_with_the_true_bound() {
    let outline = path("M.5 .5H100.5V100.5z");
    let output = convert(&font_of([outline.clone()]), &within(0.1));
    assert!(
        output.report.coded_warnings[0].subjects == ["g0"]
            && (0.7..0.72).contains(&output.report.bound)
    );
    assert_draws(&drawn(&output.bytes, 1), &outline, output.report.bound);
}

#[test]
fn values_beyond_truetype_are_refused_by_name() {
    for data in [
        "M0 0H20000H40000V9H20000z",
        "M-20000 0H0H20000L0 50H-10000L-20000 0H0H20000z",
    ] {
        let error = font::convert(
            &font_of([path(data)]).build(),
            &within(1.0),
            &font::Settings::default(),
        )
        .unwrap_err();
        assert!(
            matches!(&error, Error::Glyph { name, cause, .. } if name == "g0" && cause.contains("32767")),
            "{error}"
        );
    }
}

#[test]
fn a_curve_that_rounds_to_no_length_is_left_out() {
    let outline = "M194 267C193.95 267 193.9 266.97 193.85 266.96L100 100H400z";
    for effort in EFFORTS {
        let font = Font::new([Glyph::new("a", path(outline))]);
        let output = convert(&font, &within(1.0).with_effort(effort));
        assert_eq!(
            points(&output.bytes, 1),
            [(194, 267, true), (400, 100, true), (100, 100, true)]
        );
    }
}
