//! No font may panic, in any output, and a bound over the tolerance needs a warning that says so.
#![no_main]

use bezfit::font::{self, Container, OutlineFormat, Settings};
use bezfit::{Effort, Options, WarningKind};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let options = Options::default();
    let plain = Settings::default();
    let result = match input.len() % 4 {
        0 => font::convert(input, &options, &plain),
        1 => font::simplify(input, &options, &plain),
        2 => font::simplify(
            input,
            &options,
            &plain.with_outline_format(OutlineFormat::Cff),
        ),
        _ => font::convert(
            input,
            &options.with_effort(Effort::Fast),
            &plain.with_container(Container::Woff2),
        ),
    };
    if let Ok(output) = result {
        let report = output.report;
        let mut kinds = report.coded_warnings.iter().map(|warning| warning.kind);
        assert!(
            report.bound <= report.tolerance
                || kinds.any(|kind| kind == WarningKind::OverTolerance)
        );
    }
});
