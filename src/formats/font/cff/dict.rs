//! The entries of a DICT, at full precision.
//!
//! read-fonts gives a font matrix in 16.16 after rescaling it, which is too coarse to prove a bound with.

pub(super) const FONT_BOX: u16 = 5;
pub(super) const CHARSET: u16 = 15;
pub(super) const CHARSTRINGS: u16 = 17;
pub(super) const PRIVATE: u16 = 18;
pub(super) const NOMINAL_WIDTH: u16 = 21;
pub(super) const FONT_MATRIX: u16 = 0x0c07;
pub(super) const FD_ARRAY: u16 = 0x0c24;

/// The first byte of an operator that has two.
const ESCAPE: u8 = 12;
const SHORT: u8 = 28;
const LONG: u8 = 29;
const REAL: u8 = 30;
/// What each half of a byte in a real number stands for. The sixteenth ends the number.
const NIBBLES: [&str; 15] = [
    "0", "1", "2", "3", "4", "5", "6", "7", "8", "9", ".", "e", "e-", "?", "-",
];
const LAST_NIBBLE: u8 = 15;
/// A real number is written with this many decimals, which is all that FreeType reads of 1/16384.
const DECIMALS: usize = 13;

/// The operands of `operator`, if the DICT has it.
pub(super) fn operands(dict: &[u8], operator: u16) -> Option<Vec<f64>> {
    let mut bytes = dict.iter().copied();
    let mut stack = Vec::new();
    while let Some(first) = bytes.next() {
        let mut next = || bytes.next();
        let value = match first {
            SHORT => f64::from(i16::from_be_bytes([next()?, next()?])),
            LONG => f64::from(i32::from_be_bytes([next()?, next()?, next()?, next()?])),
            REAL => real(next)?,
            32..=246 => f64::from(first) - 139.0,
            247..=250 => f64::from(first - 247) * 256.0 + f64::from(next()?) + 108.0,
            251..=254 => -f64::from(first - 251) * 256.0 - f64::from(next()?) - 108.0,
            _ => {
                let found = if first == ESCAPE {
                    u16::from_be_bytes([first, next()?])
                } else {
                    first.into()
                };
                if found == operator {
                    return Some(stack);
                }
                stack.clear();
                continue;
            }
        };
        stack.push(value);
    }
    None
}

fn real(mut next: impl FnMut() -> Option<u8>) -> Option<f64> {
    let mut text = String::new();
    loop {
        let byte = next()?;
        for nibble in [byte >> 4, byte & 15] {
            match NIBBLES.get(usize::from(nibble)) {
                Some(part) => text.push_str(part),
                None => return Some(text.parse().unwrap_or(0.0)),
            }
        }
    }
}

pub(super) fn entry(operands: &[f64], operator: u16) -> Vec<u8> {
    let mut bytes = Vec::new();
    for &operand in operands {
        if operand.fract() != 0.0 {
            add_real(operand, &mut bytes);
        } else if let Ok(short) = i16::try_from(operand as i32) {
            add_integer(short, &mut bytes);
        } else {
            add_long(operand as i32, &mut bytes);
        }
    }
    add_operator(operator, &mut bytes);
    bytes
}

/// An entry whose size does not depend on its operands.
pub(super) fn offsets(operands: &[usize], operator: u16) -> Vec<u8> {
    let mut bytes = Vec::new();
    for &operand in operands {
        add_long(operand as i32, &mut bytes);
    }
    add_operator(operator, &mut bytes);
    bytes
}

fn add_operator(operator: u16, bytes: &mut Vec<u8>) {
    match operator.to_be_bytes() {
        [0, only] => bytes.push(only),
        both => bytes.extend(both),
    }
}

fn add_long(value: i32, bytes: &mut Vec<u8>) {
    bytes.push(LONG);
    bytes.extend(value.to_be_bytes());
}

/// Adds a number in its shortest form, which is the same in a DICT and in a charstring.
pub(super) fn add_integer(value: i16, bytes: &mut Vec<u8>) {
    match value {
        -107..=107 => bytes.push((value + 139) as u8),
        108..=1131 => bytes.extend((247 * 256 + (value - 108) as u16).to_be_bytes()),
        -1131..=-108 => bytes.extend((251 * 256 + (-value - 108) as u16).to_be_bytes()),
        _ => {
            bytes.push(SHORT);
            bytes.extend(value.to_be_bytes());
        }
    }
}

fn add_real(value: f64, bytes: &mut Vec<u8>) {
    let text = format!("{value:.DECIMALS$}");
    let nibble = |character: char| NIBBLES.iter().position(|part| part.starts_with(character));
    let mut nibbles: Vec<u8> = text
        .trim_end_matches('0')
        .chars()
        .filter_map(nibble)
        .map(|nibble| nibble as u8)
        .collect();
    nibbles.resize((nibbles.len() + 1).next_multiple_of(2), LAST_NIBBLE);
    bytes.push(REAL);
    bytes.extend(nibbles.chunks(2).map(|pair| pair[0] << 4 | pair[1]));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_of_every_form_come_back() {
        let values = [
            0.0,
            -107.0,
            108.0,
            1131.0,
            -108.0,
            -1131.0,
            1132.0,
            -32_768.0,
            32_768.0,
            1.0 / 2048.0,
            -2.25,
        ];
        let dict = [entry(&[1.0], FONT_BOX), entry(&values, FONT_MATRIX)].concat();
        assert_eq!(operands(&dict, FONT_MATRIX).unwrap(), values);
    }
}
