//! SVG to the targets that take a flat list of quadratic shapes.

use std::collections::HashSet;

use serde_json::json;

use crate::base::error::Result;
use crate::base::options::Options;
use crate::base::picture::Stage;
use crate::base::report::Report;
use crate::formats::flat::conversion::to_quadratics;
use crate::formats::flat::drawing::{Drawing, Shape};
use crate::formats::flat::reading::Reading;
use crate::formats::flat::{json, painted};
use crate::formats::svg;
use crate::formats::svg::resolve::{Resolved, resolve};
use crate::formats::svg::with_picked_tolerance;
use crate::geometry::decimal::Decimals;
use crate::jobs::comparison::Comparison;
use crate::jobs::comparison::outlines::compare_readings;
use crate::jobs::output::Output;
use crate::proof::certified::largest_bound;
use crate::topology::recipe::{Operation, Recipe};

/// Resolves an SVG file into flat contours of lines and quadratics with their paint, as JSON.
///
/// Coordinates are in the root `viewBox`'s units. What the format cannot show is named in a warning.
pub fn svg_to_json(input: &[u8], options: &Options) -> Result<Output> {
    /// The share of the tolerance that is left for rounding. One more digit is cheap.
    const ROUNDING_SHARE: f64 = 0.05;

    let options = &with_picked_tolerance(input, options, Operation::conversion(options))?;
    let Resolved {
        drawing,
        stage,
        side,
        mut report,
    } = resolve(input, |span| {
        options.tolerance.unwrap_or_default().resolve(span.side)
    })?;
    let room = ROUNDING_SHARE * report.tolerance;
    let mut drawing = to_quadratics(drawing, recipe(options), report.tolerance - room, |_, _| {
        true
    })?;
    for shape in drawing.all_shapes_mut() {
        let grid = Decimals::at_most(shape.allowed(room) / 2.0);
        for contour in &mut shape.contours {
            let rounded = contour.outline().mapped(|point| grid.round_point(point));
            // Rounding moves no point by as much as a step of the grid.
            *contour = contour.then_measured(rounded, contour.bound() + grid.scale().recip());
        }
    }

    let contours = drawing.shapes.iter().flat_map(|shape| &shape.contours);
    report.after = contours
        .map(|contour| contour.outline().segments().len())
        .sum();
    let bounds: Vec<_> = drawing
        .all_shapes()
        .map(|shape| (shape, largest_bound(&shape.contours)))
        .collect();
    report_bounds(&bounds, &mut report);
    let view = drawing.view;
    let view_box = [view.x0, view.y0, view.width(), view.height()].map(json::number);
    options.advance(1.0);
    Ok(Output {
        bytes: json::write(&drawing, json!({ "view_box": view_box })),
        comparison: options
            .comparison
            .then(|| compare(input, &drawing, stage, side, &report))
            .transpose()?,
        report,
    })
}

/// Converts an SVG file to an SWF movie of one frame. What SWF cannot show is named in a warning.
#[cfg(feature = "swf")]
pub fn svg_to_swf(input: &[u8], options: &Options) -> Result<Output> {
    use crate::formats::swf::{self, Grid};

    /// The share of the tolerance that is left for rounding. A finer grid makes every edge longer.
    const ROUNDING_SHARE: f64 = 0.2;

    let options = &with_picked_tolerance(input, options, Operation::conversion(options))?;
    let Resolved {
        drawing,
        stage,
        side,
        mut report,
    } = resolve(input, |span| {
        options.tolerance.unwrap_or_default().resolve(span.side)
    })?;
    let room = ROUNDING_SHARE * report.tolerance;
    let grid = Grid::new(stage, room);
    let drawing = to_quadratics(
        drawing,
        recipe(options),
        report.tolerance - room,
        |stroke, contours| grid.can_draw(stroke, contours),
    )?;
    let movie = swf::write(&drawing, grid, &mut report)?;
    report.after = movie.segments;
    report_bounds(&movie.bounds, &mut report);
    options.advance(1.0);
    Ok(Output {
        bytes: movie.bytes,
        comparison: options
            .comparison
            .then(|| compare(input, &drawing, stage, side, &report))
            .transpose()?,
        report,
    })
}

fn recipe(options: &Options) -> Recipe {
    Recipe::new(Operation::conversion(options), options)
}

/// Reports the largest of the shapes' bounds, and names those that have none or are over the tolerance.
fn report_bounds(bounds: &[(&Shape, f64)], report: &mut Report) {
    let mut guessed = Vec::new();
    let mut beyond = Vec::new();
    for &(shape, bound) in bounds {
        if shape.is_guessed {
            guessed.push(shape.subject.as_str());
            continue;
        }
        report.bound = report.bound.max(bound);
        if bound > report.tolerance {
            beyond.push(shape.subject.as_str());
        }
    }
    report.warn_of_unbounded(
        "its scale or its place cannot be told from the file",
        &once_each(guessed),
    );
    report.warn_of_excess("the precision of the numbers", &once_each(beyond));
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

/// Each shape as it was resolved and as it was converted. A movie's are shown before they go on its grid.
fn compare(
    input: &[u8],
    drawing: &Drawing,
    stage: Stage,
    side: f64,
    report: &Report,
) -> Result<Comparison> {
    let mut before = Reading {
        side,
        warnings: report.coded_warnings.clone(),
        picture: Some(svg::picture(input, stage)?),
        ..Reading::default()
    };
    let mut after = Reading {
        side,
        picture: Some(painted::picture(drawing, stage)),
        ..Reading::default()
    };
    for shape in drawing.all_shapes() {
        let contours = shape
            .contours
            .iter()
            .map(|contour| contour.outline().clone());
        before
            .shapes
            .push((shape.subject.clone(), shape.sources.clone()));
        after
            .shapes
            .push((shape.subject.clone(), contours.collect()));
    }
    compare_readings(before, after, false)
}
