//! No selector and no joining may panic, and what is joined has to hold and to open again.
//!
//! The input is an SVG file, and then perhaps a zero byte and a list of selectors to skip.

#![no_main]

use bezfit::{Options, Outlines, export, svg};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let tolerance = "1%".parse().expect("a tolerance");
    let mut options = Options::default().with_tolerance(tolerance).with_join(true);
    let mut parts = input.splitn(2, |&byte| byte == 0);
    let file = parts.next().unwrap_or_default();
    if let Some(selectors) = parts.next() {
        options = options.with_skip(&String::from_utf8_lossy(selectors));
    }
    let Ok(output) = svg::simplify(file, &options) else {
        return;
    };
    assert!(output.report.bound <= output.report.tolerance * (1.0 + 1e-9));
    assert!(Outlines::read(&output.bytes).is_ok());
    let _ = export::svg_to_json(file, &options);
});
