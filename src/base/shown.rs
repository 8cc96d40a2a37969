//! Distances as people read them.

/// A value that is over its nearest short decimal by less than this share is so only by being binary.
const BINARY_ERROR: f64 = 1e-12;
/// Distances outside this range are shown with an exponent.
const PLAIN_RANGE: std::ops::Range<f64> = 1e-4..1e9;

/// A distance to four significant digits. It is rounded up, so a bound stays one.
pub(crate) fn distance(value: f64) -> String {
    if !value.is_normal() {
        return value.to_string();
    }
    let nearest = format!("{value:.3e}");
    let mut shown: f64 = nearest.parse().unwrap_or(value);
    if shown < value * (1.0 - BINARY_ERROR) {
        shown = next_decimal(&nearest).unwrap_or(value);
    }
    if PLAIN_RANGE.contains(&shown) {
        shown.to_string()
    } else {
        format!("{shown:e}")
    }
}

/// The number after one that is written as `d.ddde±n`, by a step in its last digit.
fn next_decimal(text: &str) -> Option<f64> {
    let (digits, exponent) = text.split_once('e')?;
    let digits: i32 = digits.replace('.', "").parse().ok()?;
    let exponent: i32 = exponent.parse().ok()?;
    format!("{}e{}", digits + 1, exponent - 3).parse().ok()
}
