//! SVG files: edited in place, or resolved into a flat drawing.

mod data;
mod document;
mod edit;
mod instances;
pub(crate) mod resolve;
mod screen;
mod shapes;
mod style;
mod text;
mod usage;
mod viewport;

use crate::base::error::Result;
use crate::base::options::Options;
use crate::base::report::{Reason, Report};
use crate::formats::flat::reading::Reading;
use crate::formats::svg::text::Text;
use crate::topology::recipe::Operation;

/// The file with its geometry rewritten, and every other byte as it was.
pub(crate) fn rewrite(
    input: &[u8],
    options: &Options,
    operation: Operation,
) -> Result<(Vec<u8>, Report)> {
    let text = Text::decode(input)?;
    let edited = edit::edit(text.as_str(), options, operation, 1.0)?;
    Ok((text.spliced(&edited.splices)?, edited.report))
}

/// Each shape of a file in root units, at the largest scale at which it is drawn, and the drawing's side.
pub(crate) fn outlines(input: &[u8]) -> Result<Reading> {
    /// Arcs are read to this share of the drawing's side.
    const ARC_ACCURACY: f64 = 1e-8;
    let text = Text::decode(input)?;
    let document = document::parse(text.as_str())?;
    let survey = instances::survey(&document)?;
    let names = document::Names::new(&document);
    let outline = |(node, usage): &(roxmltree::Node<'_, '_>, usage::Usage)| {
        let subpaths = shapes::geometry(*node, usage.viewport).subpaths;
        let accuracy = ARC_ACCURACY * survey.side / usage.stretch;
        (
            names.of(*node),
            subpaths
                .iter()
                .map(|subpath| {
                    subpath
                        .contour(accuracy)
                        .transformed(usage.placement)
                        .into_outline()
                })
                .collect(),
        )
    };
    let mut report = Report::default();
    for reason in [Reason::Animated, Reason::UnknownScale] {
        let unknown = survey
            .shapes
            .iter()
            .filter(|(_, usage)| usage.hazard == Some(reason));
        let unknown: Vec<String> = unknown.map(|(node, _)| names.of(*node)).collect();
        report.warn_of_unbounded(&reason.to_string(), &unknown);
    }
    Ok(Reading {
        shapes: survey.shapes.iter().map(outline).collect(),
        side: survey.side,
        warnings: report.coded_warnings,
    })
}
