//! Putting the bounds of a drawing in its report, without which it cannot be written.

use std::collections::HashSet;

use crate::base::report::Report;
use crate::formats::flat::drawing::{Drawing, Shape};
use crate::proof::certified::Bound;

/// A drawing in which each shape is certified, or else is named in a warning.
#[derive(Clone, Debug)]
pub(crate) struct Accounted(Drawing);

impl Accounted {
    /// Holds a drawing against the report's tolerance. `cause` is why a shape may be beyond that.
    pub(crate) fn new(drawing: Drawing, cause: &str, report: &mut Report) -> Self {
        let bound = |shape: &Shape| {
            let contours = shape.contours.iter().cloned();
            let proofs: Vec<_> = contours
                .map(|contour| contour.against(report.tolerance))
                .collect();
            Bound::of(&proofs)
        };
        let bounds: Vec<_> = drawing
            .all_shapes()
            .map(|shape| (shape, bound(shape)))
            .collect();
        report_bounds(&bounds, cause, report);
        Self(drawing)
    }

    pub(crate) fn drawing(&self) -> &Drawing {
        &self.0
    }
}

/// Reports the largest of the shapes' bounds, and names those that have none or are over the tolerance.
pub(crate) fn report_bounds(bounds: &[(&Shape, Bound)], cause: &str, report: &mut Report) {
    let mut guessed = Vec::new();
    let mut beyond = Vec::new();
    for &(shape, bound) in bounds {
        if shape.is_guessed {
            guessed.push(shape.subject.as_str());
            continue;
        }
        report.bound = report.bound.max(bound.distance());
        if bound.is_beyond_tolerance() {
            beyond.push(shape.subject.as_str());
        }
    }
    report.warn_of_unbounded(
        "its scale or its place cannot be told from the file",
        &once_each(guessed),
    );
    report.warn_of_excess(cause, &once_each(beyond));
}

/// Some names in their order, without the repeats that several instances of one element give.
fn once_each(names: Vec<&str>) -> Vec<String> {
    let mut seen = HashSet::new();
    names
        .into_iter()
        .filter(|&name| seen.insert(name))
        .map(str::to_owned)
        .collect()
}
