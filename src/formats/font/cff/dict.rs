//! The operands of a DICT entry, at full precision.
//!
//! read-fonts gives a font matrix in 16.16 after rescaling it, which is too coarse to prove a bound with.

pub(super) const FONT_MATRIX: u16 = 0x0c07;
pub(super) const FD_ARRAY: u16 = 0x0c24;

/// The operands of `operator`, if the DICT has it.
pub(super) fn operands(dict: &[u8], operator: u16) -> Option<Vec<f64>> {
    let (mut bytes, mut stack) = (dict.iter().copied(), Vec::new());
    while let Some(first) = bytes.next() {
        let mut next = || bytes.next();
        let value = match first {
            28 => f64::from(i16::from_be_bytes([next()?, next()?])),
            29 => f64::from(i32::from_be_bytes([next()?, next()?, next()?, next()?])),
            30 => real(next)?,
            32..=246 => f64::from(first) - 139.0,
            247..=250 => f64::from(first - 247) * 256.0 + f64::from(next()?) + 108.0,
            251..=254 => -f64::from(first - 251) * 256.0 - f64::from(next()?) - 108.0,
            _ => {
                if operator
                    == if first == 12 {
                        0x0c00 | u16::from(next()?)
                    } else {
                        u16::from(first)
                    }
                {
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
    const NIBBLES: [&str; 15] = [
        "0", "1", "2", "3", "4", "5", "6", "7", "8", "9", ".", "e", "e-", "?", "-",
    ];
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
