//! Glyph outlines as SVG and JSON.

use bezfit::{
    Contour, CurveFormat, Outlines,
    export::{self, Selection},
    font::Settings,
};

use crate::support::{
    faces::{D, two_letters},
    json, oracle,
    otf::{Font, Glyph},
    pictures,
    shapes::{self, flattened, path},
    text, within,
};

#[test]
fn simplify_gives_cubics_and_convert_gives_quadratics() {
    let input = Font::new([
        Glyph::new("D", flattened(D, 10.0).to_path()),
        Glyph::new("E", path(D)),
    ])
    .build();
    let all = Selection::All;
    let settings = Settings::default();
    let cubic = export::simplified_glyphs(&input, &all, CurveFormat::Json, &within(1.0), &settings)
        .unwrap();
    let quadratic =
        export::converted_glyphs(&input, &all, CurveFormat::Json, &within(1.0), &settings).unwrap();
    for (output, glyph, points) in [(&cubic, 1, 4), (&quadratic, 2, 3)] {
        let segments = json(&output.bytes)["shapes"][glyph]["contours"][0]["segments"]
            .as_array()
            .unwrap()
            .clone();
        assert!(segments.len() < 12);
        assert_eq!(
            segments
                .iter()
                .map(|segment| segment.as_array().unwrap().len())
                .max(),
            Some(points)
        );
        assert!(
            Outlines::read(&input)
                .unwrap()
                .compare(Outlines::read(&output.bytes).unwrap())
                .unwrap()
                .distance()
                <= 1.01
        );
    }
}

#[test]
fn a_text_is_set_by_its_advances() {
    let selection = Selection::Text("DD".into());
    let output = export::converted_glyphs(
        &two_letters().build(),
        &selection,
        CurveFormat::Svg,
        &within(1.0),
        &Settings::default(),
    )
    .unwrap();
    let contours: Vec<Contour> = pictures::contours(&output.bytes);
    assert!(contours.len() == 2 && !shapes::has_cubics(&contours));
    oracle::assert_within(
        &[contours[0].transformed(kurbo::Affine::translate((600.0, 0.0)))],
        &contours[1..],
        0.5,
    );
}

#[test]
fn names_stay_text_and_unknown_ones_are_errors() {
    let name = "\"/><script>";
    let input = Font::new([Glyph::new(name, path(D))]).build();
    let export = |name: &str| {
        export::converted_glyphs(
            &input,
            &Selection::Glyphs(vec![name.into()]),
            CurveFormat::Svg,
            &within(1.0),
            &Settings::default(),
        )
    };
    let output = export(name).unwrap();
    let document = roxmltree::Document::parse(text(&output.bytes)).unwrap();
    assert_eq!(
        document
            .root_element()
            .first_element_child()
            .unwrap()
            .attribute("data-glyph"),
        Some(name)
    );
    assert!(
        export("nothing")
            .unwrap_err()
            .to_string()
            .contains("\"nothing\"")
    );
}
