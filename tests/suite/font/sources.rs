//! The kinds of CFF table that fonts have.

use bezfit::{
    Error, Options, font,
    kurbo::{Affine, BezPath},
};

use crate::support::{
    faces::{D, O, assert_draws, convert, drawn, two_letters},
    otf::{Flavour, Font, Glyph},
    shapes::path,
    within,
};

fn with_program(program: &[u8], subroutines: &[&[u8]]) -> Font {
    let glyph = Glyph {
        program: Some(program.to_vec()),
        ..Glyph::new("odd", BezPath::new())
    };
    Font {
        subroutines: subroutines.iter().map(|code| code.to_vec()).collect(),
        ..Font::new([glyph])
    }
}

#[test]
fn name_keyed_cid_and_static_cff2() {
    for flavour in [Flavour::Named, Flavour::Cid, Flavour::Cff2] {
        let output = convert(
            &Font {
                flavour,
                ..two_letters()
            },
            &within(1.0),
        );
        assert_draws(&drawn(&output.bytes, 1), &path(O), 1.0);
    }
}

#[test]
fn font_matrices() {
    let scale = |factor: f64| Some([factor, 0.0, 0.0, factor, 0.0, 0.0]);
    let cases = [
        (Flavour::Named, scale(0.0005), None, Affine::IDENTITY),
        (
            Flavour::Named,
            Some([0.001, 0.0, 0.00025, 0.001, 0.0, 0.0]),
            None,
            Affine::skew(0.25, 0.0),
        ),
        (Flavour::Cid, scale(0.001), scale(0.5), Affine::scale(0.5)),
        (Flavour::Cid, None, scale(0.002), Affine::scale(2.0)),
    ];
    for (flavour, top_matrix, dict_matrix, map) in cases {
        let output = convert(
            &Font {
                flavour,
                top_matrix,
                dict_matrix,
                ..two_letters()
            },
            &within(1.0),
        );
        assert_draws(&drawn(&output.bytes, 2), &(map * path(D)), 1.0);
    }
}

#[test]
fn a_top_matrix_that_is_for_another_em_does_not_rescale_a_cid_font() {
    let font = Font {
        flavour: Flavour::Cid,
        em: 2048,
        top_matrix: Some([0.001, 0.0, 0.0, 0.001, 0.0, 0.0]),
        dict_matrix: Some([1.0, 0.0, 0.0, 1.0, 0.0, 0.0]),
        ..two_letters()
    };
    assert_draws(
        &drawn(&convert(&font, &within(1.0)).bytes, 2),
        &path(D),
        1.0,
    );
}

#[test]
fn the_default_tolerance_follows_the_em_and_is_at_least_one_unit() {
    for (em, tolerance) in [(250, 1.0), (1000, 1.0), (4000, 4.0)] {
        assert_eq!(
            convert(
                &Font {
                    em,
                    ..two_letters()
                },
                &Options::default()
            )
            .report
            .tolerance,
            tolerance
        );
    }
}

#[test]
fn an_accented_glyph_made_by_seac() {
    let accent = path("M0 0H40L90 80H50z");
    // 100 50 68 194 endchar: the standard codes of "D" and "acute".
    let composed = Glyph {
        program: Some(vec![239, 189, 207, 247, 86, 14]),
        ..Glyph::new("Dacute", BezPath::new())
    };
    let output = convert(
        &Font::new([
            Glyph::new("D", path(D)),
            Glyph::new("acute", accent.clone()),
            composed,
        ]),
        &within(1.0),
    );
    let mut contours = drawn(&output.bytes, 3);
    contours.sort_by_key(|contour| std::cmp::Reverse(contour.segments().len()));
    assert_draws(
        &contours,
        &path(D)
            .into_iter()
            .chain(Affine::translate((100.0, 50.0)) * accent)
            .collect(),
        1.0,
    );
}

#[test]
fn subroutines_hints_and_dotsection() {
    // 0 20 hstem, hintmask, dotsection, 0 0 rmoveto, -107 callgsubr, endchar; and 90 90 -90 hlineto, return.
    let font = with_program(
        &[139, 159, 1, 19, 0x80, 12, 0, 139, 139, 21, 32, 29, 14],
        &[&[229, 229, 49, 6, 11]],
    );
    assert_draws(
        &drawn(&convert(&font, &within(1.0)).bytes, 1),
        &path("M0 0H90V90H0z"),
        0.5,
    );
}

#[test]
fn the_most_glyphs_that_a_font_can_have() {
    let glyphs = (1..u16::MAX).map(|id| {
        Glyph::new(
            "",
            if [1, 2, 65_533, 65_534].contains(&id) {
                path(D)
            } else {
                BezPath::new()
            },
        )
    });
    let output = convert(
        &Font {
            flavour: Flavour::Cid,
            ..Font::new(glyphs)
        },
        &within(1.0),
    );
    for id in [1, 2, 65_533, 65_534] {
        assert_draws(&drawn(&output.bytes, id), &path(D), 1.0);
    }
}

#[test]
fn a_damaged_glyph_fails_the_font_by_name() {
    let damaged: [(&[u8], &[&[u8]]); 4] = [
        (&[139, 139, 21, 229, 229, 5], &[]),
        (&[139, 139, 21, 2, 14], &[]),
        (&[139, 139, 21, 32, 29, 14], &[]),
        (&[32, 29, 14], &[&[32, 29, 11]]),
    ];
    for (program, subroutines) in damaged {
        let error = font::convert(
            &with_program(program, subroutines).build(),
            &within(1.0),
            &font::Settings::default(),
        )
        .unwrap_err();
        assert!(
            matches!(&error, Error::Glyph { name, cause, .. } if name == "odd" && cause.contains("charstring")),
            "{error}"
        );
    }
}

/// A move to the origin, an operator with so many operands, and `endchar`.
fn drawing_with(operator: &[u8], operands: usize) -> Vec<u8> {
    let numbers = (0..operands).map(|index| 150 + 7 * index as u8);
    let mut program = vec![139, 139, 21];
    program.extend(numbers.chain(operator.iter().copied()));
    program.push(14);
    program
}

fn cause_of_failure(font: &Font) -> Option<String> {
    match font::convert(&font.build(), &within(1.0), &font::Settings::default()) {
        Ok(_) => None,
        Err(error) => Some(error.to_string()),
    }
}

#[test]
fn an_operator_that_lacks_an_operand_is_named() {
    let operators: [(&str, &[u8], usize); 14] = [
        ("vmoveto", &[4], 1),
        ("rlineto", &[5], 4),
        ("rrcurveto", &[8], 12),
        ("rmoveto", &[21], 2),
        ("hmoveto", &[22], 1),
        ("rcurveline", &[24], 8),
        ("rlinecurve", &[25], 8),
        ("vvcurveto", &[26], 4),
        ("hhcurveto", &[27], 8),
        ("vhcurveto", &[30], 4),
        ("hvcurveto", &[31], 8),
        ("hflex", &[12, 34], 7),
        ("hflex1", &[12, 36], 9),
        ("flex1", &[12, 37], 11),
    ];
    for (name, operator, operands) in operators {
        let whole = with_program(&drawing_with(operator, operands), &[]);
        assert_eq!(cause_of_failure(&whole), None, "{name}");
        let short = with_program(&drawing_with(operator, operands - 1), &[]);
        let cause = cause_of_failure(&short).expect(name);
        assert!(cause.contains("odd") && cause.contains(name), "{cause}");
    }
}

#[test]
fn operands_are_counted_through_subroutines_and_arithmetic() {
    // 0 0 rmoveto, 90 0 0, -107 callgsubr, rlineto, endchar.
    let program = [139, 139, 21, 229, 139, 139, 32, 29, 5, 14];
    // 90 return; 40 50 add return; and return alone.
    for subroutine in [&[229, 11][..], &[179, 189, 12, 10, 11]] {
        let font = with_program(&program, &[subroutine]);
        assert_draws(
            &drawn(&convert(&font, &within(1.0)).bytes, 1),
            &path("M0 0H90V90z"),
            0.5,
        );
    }
    let cause = cause_of_failure(&with_program(&program, &[&[11]])).unwrap();
    assert!(cause.contains("rlineto"), "{cause}");
}

#[test]
fn operands_are_counted_through_a_blend() {
    let blended = |values: u8| {
        // 0 0 rmoveto, so many values with a delta each, blend, rlineto.
        let numbers = (0..2 * values).map(|index| 150 + 9 * index);
        let mut program = vec![139, 139, 21];
        program.extend(numbers.chain([139 + values, 16, 5]));
        Font {
            flavour: Flavour::Cff2,
            regions: vec![vec![[0.0, 1.0, 1.0]]],
            ..with_program(&program, &[])
        }
    };
    assert_eq!(cause_of_failure(&blended(4)), None);
    let cause = cause_of_failure(&blended(3)).unwrap();
    assert!(cause.contains("rlineto"), "{cause}");
}

#[test]
fn a_mask_that_grows_does_not_turn_numbers_into_calls() {
    // A hintmask of no bytes, a number of three, drop, return. Its last two bytes also spell 0 callsubr.
    let masked: &[u8] = &[19, 28, 139, 10, 12, 18, 11];
    // -107 callgsubr, many times over.
    let repeated = [32, 29].repeat(300);
    let mut program = [33, 29].repeat(300);
    // 0 20 hstem, a hintmask of one byte, 0 0 rmoveto, 90 90 -90 hlineto, endchar.
    program.extend([139, 159, 1, 19, 0x80, 139, 139, 21, 229, 229, 49, 6, 14]);
    let font = with_program(&program, &[masked, &repeated]);
    assert_draws(
        &drawn(&convert(&font, &within(1.0)).bytes, 1),
        &path("M0 0H90V90H0z"),
        0.5,
    );
}
