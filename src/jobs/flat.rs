//! SVG to the targets that take a flat list of quadratic shapes.

use serde_json::json;

use crate::base::error::Result;
use crate::base::options::Options;
use crate::base::report::Report;
use crate::formats::flat::json;
use crate::formats::svg::resolve::{Resolved, resolve};
use crate::geometry::decimal::Decimals;
use crate::jobs::output::Output;
use crate::proof::certified::Certified;

/// Resolves an SVG file into flat contours of lines and quadratics with their paint, as JSON.
///
/// Coordinates are in the root `viewBox`'s units. What the format cannot show is named in a warning.
pub fn svg_to_json(input: &[u8], options: &Options) -> Result<Output> {
    const SHARE: f64 = 0.95;
    let Resolved {
        mut drawing,
        mut report,
        ..
    } = resolve(input, options, SHARE)?;
    let grid = Decimals::at_most((1.0 - SHARE) * report.tolerance / 2.0);
    let mut rounding: f64 = 0.0;
    for contour in drawing
        .shapes
        .iter_mut()
        .chain(drawing.clips.iter_mut().flatten())
        .flat_map(|shape| &mut shape.contours)
    {
        let rounded = contour.mapped(|point| grid.round_point(point));
        let proof = Certified::measure(rounded.clone(), &rounded, contour, grid.scale().recip());
        rounding = rounding.max(proof.bound());
        *contour = proof.into_outline();
    }
    report.after = drawing
        .shapes
        .iter()
        .flat_map(|shape| &shape.contours)
        .map(|contour| contour.segments().len())
        .sum();
    let view = [
        drawing.view.x0,
        drawing.view.y0,
        drawing.view.width(),
        drawing.view.height(),
    ]
    .map(json::number);
    finish(
        input,
        options,
        SHARE,
        json::write(&drawing, json!({ "view_box": view })),
        report,
        rounding,
    )
}

/// Converts an SVG file to an SWF movie of one frame. What SWF cannot show is named in a warning.
#[cfg(feature = "swf")]
pub fn svg_to_swf(input: &[u8], options: &Options) -> Result<Output> {
    const SHARE: f64 = 0.8;
    let Resolved {
        drawing,
        page,
        mut report,
    } = resolve(input, options, SHARE)?;
    let movie = crate::formats::swf::write(&drawing, page, 0.9 * (1.0 - SHARE) * report.tolerance)?;
    report.after = movie.segments;
    report.warnings.extend(movie.warnings);
    finish(input, options, SHARE, movie.bytes, report, movie.bound)
}

/// Adds the rounding to the bound. A comparison shows the quadratics as they were before it.
fn finish(
    input: &[u8],
    options: &Options,
    share: f64,
    bytes: Vec<u8>,
    mut report: Report,
    rounding: f64,
) -> Result<Output> {
    report.bound += rounding;
    if report.bound > report.tolerance {
        report.warn_of_excess(
            "the precision at which the drawing is resolved",
            &["its shapes".to_owned()],
        );
    }
    let unrounded = Options {
        progress: None,
        ..options.clone()
    }
    .with_tolerance(crate::base::tolerance::Tolerance::absolute(
        share * report.tolerance,
    )?);
    let comparison = if options.comparison {
        crate::jobs::svg::convert(input, &unrounded)?.comparison
    } else {
        None
    };
    Ok(Output {
        bytes,
        report,
        comparison,
    })
}
