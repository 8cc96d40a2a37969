//! Numbers in JSON.

use serde_json::{Value, json};

/// Every whole number under this is exact in an f64.
const EXACT_INTEGERS: f64 = 1e15;

/// A number with no needless `.0`.
pub(crate) fn number(value: f64) -> Value {
    if value.fract() == 0.0 && value.abs() < EXACT_INTEGERS {
        json!(value as i64)
    } else {
        json!(value)
    }
}
