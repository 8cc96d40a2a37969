//! Figures in words.

use bezfit::{
    JoinBarrier, Joined, LongPaths, Report, Tolerance, Traced, Unit, Unjoined, WarningKind,
};

use crate::base::shown::distance;

pub(crate) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The counts, bytes and bound of some reports, each with its bytes before and after.
pub(crate) fn figures(reports: &[(&Report, [usize; 2])], asked: Option<Tolerance>) -> String {
    let mut parts = Vec::new();
    let joined: Vec<Joined> = reports
        .iter()
        .filter_map(|(report, _)| report.joined)
        .collect();
    if !joined.is_empty() {
        let strokes = joined.iter().map(|joined| joined.strokes).sum();
        let paths = joined.iter().map(|joined| joined.paths).sum();
        parts.push(if strokes == 0 {
            "no strokes joined".to_owned()
        } else {
            format!(
                "{} joined into {}",
                counted(strokes, "stroke"),
                counted(paths, "path")
            )
        });
        let duplicates = joined.iter().map(|joined| joined.duplicates).sum();
        if duplicates > 0 {
            parts.push(format!("{} removed", counted(duplicates, "duplicate edge")));
        }
    }
    for (unit, noun) in [(Unit::Segments, "segments"), (Unit::Points, "points")] {
        let alike: Vec<&Report> = reports
            .iter()
            .map(|(report, _)| *report)
            .filter(|report| report.unit == unit)
            .collect();
        if !alike.is_empty() {
            let before: usize = alike.iter().map(|report| report.before).sum();
            let after: usize = alike.iter().map(|report| report.after).sum();
            // An image has no segments of its own.
            parts.push(if alike.iter().all(|report| report.traced.is_some()) {
                counted(after, "segment")
            } else {
                format!("{before} -> {after} {noun}")
            });
        }
    }
    let before: usize = reports.iter().map(|(_, bytes)| bytes[0]).sum();
    let after: usize = reports.iter().map(|(_, bytes)| bytes[1]).sum();
    parts.push(format!("{before} -> {after} bytes"));
    parts.extend(long_paths(reports));
    parts.push(bounds(reports, asked));
    parts.join(", ")
}

fn long_paths(reports: &[(&Report, [usize; 2])]) -> Option<String> {
    let counts = || reports.iter().filter_map(|(report, _)| report.long_paths);
    counts().next()?;
    let before: usize = counts().map(|long| long.before).sum();
    let after: usize = counts().map(|long| long.after).sum();
    Some(format!(
        "{before} -> {after} paths over {} characters",
        LongPaths::LIMIT
    ))
}

/// A bound that holds for every file, each in its own units, and the range of their tolerances.
fn bounds(reports: &[(&Report, [usize; 2])], asked: Option<Tolerance>) -> String {
    let reports = || reports.iter().map(|(report, _)| *report);
    let bound = reports().map(|report| report.bound).fold(0.0, f64::max);
    let tolerances = || reports().map(|report| report.tolerance);
    let least = distance(tolerances().fold(f64::INFINITY, f64::min));
    let most = distance(tolerances().fold(0.0, f64::max));
    let mut tolerance = if least == most {
        most
    } else {
        format!("{least} to {most}")
    };
    if let Some(length) = asked.filter(|asked| asked.is_length()) {
        tolerance += &format!(", which is {length}");
    }
    let mut text = format!("proved within {} (tolerance {tolerance})", distance(bound));

    let mut warnings = reports().flat_map(|report| &report.coded_warnings);
    if warnings.any(|warning| warning.kind == WarningKind::Unbounded) {
        text += " but for the shapes that have no bound";
    }
    // The largest bound does not show that a smaller one is beyond its own tolerance.
    let over = reports()
        .filter(|report| report.bound > report.tolerance)
        .count();
    if over > 0 && reports().count() > 1 {
        text += &format!(", {} beyond the tolerance", counted(over, "file"));
    }
    text
}

/// What was found in an image.
pub(crate) fn findings(traced: &Traced) -> String {
    /// More colours than this are only counted.
    const MOST_LISTED: usize = 6;
    let mut text = counted(traced.palette.len(), "colour");
    if (1..=MOST_LISTED).contains(&traced.palette.len()) {
        text += &format!(" ({})", traced.palette.join(" "));
    }
    text += &format!(", noise of {} pixels", traced.noise);
    if let Some(angle) = traced.angle {
        let way = if angle < 0.0 {
            "anticlockwise"
        } else {
            "clockwise"
        };
        text += &format!(", was crooked by {}° {way}", angle.abs());
    }
    text
}

/// A flag that would gain more.
pub(crate) fn hint(report: &Report) -> Option<String> {
    let is_for_looks =
        |stroke: &Unjoined| matches!(stroke.reason, JoinBarrier::Corner | JoinBarrier::Order);
    if report.unjoined.iter().any(is_for_looks) {
        return Some("if only the cut matters, --force joins strokes whose corners or order would then look different".into());
    }
    if report.suggests_join {
        // Until they are joined, strokes are too short to tell their noise by.
        return Some(
            "many strokes meet end to end; --join chains them into whole paths and refits those"
                .into(),
        );
    }
    let tolerance = report.suggested_tolerance?;
    if report.suggests_auto {
        return Some(format!(
            "this is a trace, and the tolerance is below its noise; try -t auto, which is -t {tolerance} here"
        ));
    }
    Some(format!(
        "the tolerance is below the noise of the outlines, so many segments follow it; try -t {tolerance}"
    ))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_distance_is_never_rounded_down() {
        assert_eq!(distance(0.12341), "0.1235");
        assert_eq!(distance(9.9991), "10");
        assert_eq!(distance(0.1 + 0.2), "0.3");
        assert_eq!(distance(1.00004e-7), "1.001e-7");
    }
}
