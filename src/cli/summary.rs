//! Figures in words.

use bezfit::{Report, Unit};

/// A distance to four significant digits. It is rounded up, so a bound stays one.
pub(crate) fn distance(value: f64) -> String {
    if !value.is_normal() {
        return value.to_string();
    }
    let nearest: f64 = format!("{value:.3e}").parse().unwrap_or(value);
    let raised = if nearest >= value * (1.0 - 1e-12) {
        nearest
    } else {
        nearest + 10f64.powf(value.log10().floor() - 3.0)
    };
    let shown: f64 = format!("{raised:.3e}").parse().unwrap_or(value);
    if (1e-4..1e9).contains(&shown) {
        shown.to_string()
    } else {
        format!("{shown:e}")
    }
}

pub(crate) fn unit(unit: Unit) -> &'static str {
    if unit == Unit::Points {
        "points"
    } else {
        "segments"
    }
}

pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The counts, bytes and bound of some reports, each with its bytes before and after.
pub(crate) fn figures(reports: &[(&Report, [usize; 2])]) -> String {
    let mut parts = Vec::new();
    for kind in [Unit::Segments, Unit::Points] {
        let counts = reports
            .iter()
            .filter(|(report, _)| report.unit == kind)
            .map(|(report, _)| [report.before, report.after]);
        parts.extend(
            counts
                .reduce(|a, b| [a[0] + b[0], a[1] + b[1]])
                .map(|[before, after]| format!("{before} -> {after} {}", unit(kind))),
        );
    }
    let [before, after] =
        [0, 1].map(|side| reports.iter().map(|(_, bytes)| bytes[side]).sum::<usize>());
    parts.push(format!("{before} -> {after} bytes"));
    let worst = reports
        .iter()
        .map(|(report, _)| report)
        .max_by(|a, b| (a.bound / a.tolerance).total_cmp(&(b.bound / b.tolerance)));
    parts.extend(worst.map(|worst| {
        format!(
            "proved within {} (tolerance {})",
            distance(worst.bound),
            distance(worst.tolerance)
        )
    }));
    parts.join(", ")
}

/// The hint for a tolerance that is below the input's noise.
pub(crate) fn noise_hint(report: &Report) -> Option<String> {
    report.suggested_tolerance.map(|tolerance| {
        format!("the tolerance is below the noise of the outlines, so little was gained; try -t {tolerance}")
    })
}
