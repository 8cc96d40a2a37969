//! No SVG file may panic, and what `simplify` writes has to hold and to open again.

#![no_main]

use bezfit::{Options, Outlines, export, svg};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let options = Options::default().with_tolerance("1%".parse().expect("a tolerance"));
    let Ok(output) = svg::simplify(input, &options) else {
        return;
    };
    assert!(output.report.bound <= output.report.tolerance * (1.0 + 1e-9));
    assert!(Outlines::read(&output.bytes).is_ok());
    let _ = export::svg_to_swf(input, &options);
});
