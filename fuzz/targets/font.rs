//! No font may panic, and a bound over the tolerance needs a warning.

#![no_main]

use bezfit::{Options, font};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let options = Options::default().with_refit(input.len() % 2 == 1 || input.starts_with(&[0, 1]));
    if let Ok(output) = font::convert(input, &options, &font::Settings::default()) {
        assert!(
            output.report.bound <= output.report.tolerance || !output.report.warnings.is_empty()
        );
    }
});
