//! Type 2 charstrings.

use bezfit::kurbo::{BezPath, PathEl, Point};

use super::Glyph;

const BLEND: u8 = 16;
const ENDCHAR: u8 = 14;

fn number(value: f64) -> Vec<u8> {
    match value.fract() == 0.0 {
        true => [&[28][..], &(value as i16).to_be_bytes()].concat(),
        false => [
            &[255][..],
            &((value * 65536.0).round() as i32).to_be_bytes(),
        ]
        .concat(),
    }
}

/// Each operator of an outline, with its relative operands.
fn operations(outline: &BezPath) -> Vec<(u8, Vec<f64>)> {
    let mut at = Point::ZERO;
    let operation = |element: PathEl| {
        let (operator, points) = match element {
            PathEl::MoveTo(to) => (21, vec![to]),
            PathEl::LineTo(to) => (5, vec![to]),
            PathEl::QuadTo(by, to) => (8, vec![at.lerp(by, 2.0 / 3.0), to.lerp(by, 2.0 / 3.0), to]),
            PathEl::CurveTo(first, second, to) => (8, vec![first, second, to]),
            PathEl::ClosePath => return None,
        };
        let steps = points
            .into_iter()
            .map(|point| point - std::mem::replace(&mut at, point));
        Some((operator, steps.flat_map(|step| [step.x, step.y]).collect()))
    };
    outline.iter().filter_map(operation).collect()
}

pub(super) fn of(glyph: &Glyph, regions: usize, is_cff2: bool) -> Vec<u8> {
    if let Some(program) = &glyph.program {
        return program.clone();
    }
    let masters: Vec<_> = (0..regions)
        .map(|i| operations(glyph.masters.get(i).unwrap_or(&glyph.outline)))
        .collect();
    let mut bytes = if is_cff2 {
        Vec::new()
    } else {
        number(glyph.advance.into())
    };
    for (i, (operator, operands)) in operations(&glyph.outline).into_iter().enumerate() {
        bytes.extend(operands.iter().copied().flat_map(number));
        if regions > 0 {
            for (j, operand) in operands.iter().enumerate() {
                bytes.extend(
                    masters
                        .iter()
                        .flat_map(|master| number(master[i].1[j] - operand)),
                );
            }
            bytes.extend(number(operands.len() as f64));
            bytes.push(BLEND);
        }
        bytes.push(operator);
    }
    bytes.extend((!is_cff2).then_some(ENDCHAR));
    bytes
}
