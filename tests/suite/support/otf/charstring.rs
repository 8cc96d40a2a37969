//! Type 2 charstrings.

use bezfit::kurbo::{BezPath, PathEl, Point};

use super::Glyph;

const BLEND: u8 = 16;
const ENDCHAR: u8 = 14;
const HSTEMHM: u8 = 18;
const HINTMASK: u8 = 19;
const CNTRMASK: u8 = 20;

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
    let hints = &glyph.hints;
    if !hints.stems.is_empty() {
        let layers = (0..regions).map(|i| steps(hints.masters.get(i).unwrap_or(&hints.stems)));
        add_operands(
            &steps(&hints.stems),
            &layers.collect::<Vec<_>>(),
            &mut bytes,
        );
        bytes.push(HSTEMHM);
    }
    let mask = |operator: u8, bits: u128| {
        let used = bits
            .to_le_bytes()
            .into_iter()
            .take(hints.stems.len().div_ceil(8));
        [operator].into_iter().chain(used.map(u8::reverse_bits))
    };
    bytes.extend(
        hints
            .counters
            .into_iter()
            .flat_map(|bits| mask(CNTRMASK, bits)),
    );
    for (i, (operator, operands)) in operations(&glyph.outline).into_iter().enumerate() {
        let changes = hints.masks.iter().filter(|(before, _)| *before == i);
        bytes.extend(changes.flat_map(|&(_, bits)| mask(HINTMASK, bits)));
        let layers: Vec<_> = masters.iter().map(|master| master[i].1.clone()).collect();
        add_operands(&operands, &layers, &mut bytes);
        bytes.push(operator);
    }
    bytes.extend((!is_cff2).then_some(ENDCHAR));
    bytes
}

/// Each edge of some stems, from the one before it.
fn steps(stems: &[[f64; 2]]) -> Vec<f64> {
    let mut last = 0.0;
    let edges = stems.as_flattened().iter();
    edges
        .map(|&edge| edge - std::mem::replace(&mut last, edge))
        .collect()
}

fn add_operands(operands: &[f64], masters: &[Vec<f64>], bytes: &mut Vec<u8>) {
    bytes.extend(blended(operands, masters).into_iter().flat_map(number));
    bytes.extend((!masters.is_empty()).then_some(BLEND));
}

/// Some operands, and then what `blend` needs to make those of the masters, if there are any.
pub(super) fn blended(operands: &[f64], masters: &[Vec<f64>]) -> Vec<f64> {
    let mut all = operands.to_vec();
    for (i, operand) in operands.iter().enumerate() {
        all.extend(masters.iter().map(|master| master[i] - operand));
    }
    all.extend((!masters.is_empty()).then_some(operands.len() as f64));
    all
}
