//! SVG to the targets that take a flat list of quadratic shapes.

use serde_json::json;

use crate::base::error::Result;
use crate::base::options::Options;
use crate::base::picture::Stage;
use crate::base::report::Report;
use crate::formats::flat::accounted::Accounted;
use crate::formats::flat::conversion::to_quadratics;
use crate::formats::flat::drawing::Drawing;
use crate::formats::flat::reading::Reading;
use crate::formats::flat::stroke::Stroke;
use crate::formats::flat::{json, painted};
use crate::formats::svg;
use crate::formats::svg::prepared::Prepared;
use crate::formats::svg::resolve::{Resolved, resolve};
use crate::formats::svg::with_picked_tolerance;
use crate::geometry::contour::Contour;
use crate::geometry::decimal::Decimals;
use crate::jobs::comparison::Comparison;
use crate::jobs::comparison::outlines::compare_readings;
use crate::jobs::output::Output;
use crate::proof::measured::Measured;
use crate::topology::recipe::{Operation, Recipe};

/// Why a shape may be beyond the tolerance.
const EXCESS_CAUSE: &str = "the precision of the numbers";

/// Resolves an SVG file into flat contours of lines and quadratics with their paint, as JSON.
///
/// Coordinates are in the root `viewBox`'s units. What the format cannot show is named in a warning.
pub fn svg_to_json(input: &[u8], options: &Options) -> Result<Output> {
    /// The share of the tolerance that is left for rounding. One more digit is cheap.
    const ROUNDING_SHARE: f64 = 0.05;

    let (job, mut resolved) = FlatJob::start(input, options)?;
    let room = ROUNDING_SHARE * resolved.report.tolerance;
    let mut drawing = job.convert(&mut resolved, room, |_, _| true)?;
    for shape in drawing.all_shapes_mut() {
        let grid = Decimals::at_most(shape.allowed(room) / 2.0);
        for contour in &mut shape.contours {
            let rounded = contour.outline().mapped(|point| grid.round_point(point));
            // Rounding moves no point by as much as a step of the grid.
            *contour = contour.measure(rounded, contour.bound() + grid.scale().recip());
        }
    }

    let contours = drawing.shapes.iter().flat_map(|shape| &shape.contours);
    resolved.report.after = contours
        .map(|contour| contour.outline().segments().len())
        .sum();
    let accounted = Accounted::new(drawing, EXCESS_CAUSE, &mut resolved.report);
    let view = accounted.drawing().view;
    let view_box = [view.x0, view.y0, view.width(), view.height()].map(json::number);
    let bytes = json::write(&accounted, json!({ "view_box": view_box }));
    job.finish(bytes, accounted.drawing(), resolved)
}

/// Converts an SVG file to an SWF movie of one frame. What SWF cannot show is named in a warning.
#[cfg(feature = "swf")]
pub fn svg_to_swf(input: &[u8], options: &Options) -> Result<Output> {
    use crate::formats::flat::accounted::report_bounds;
    use crate::formats::swf::grid::Grid;
    use crate::formats::swf::{self};

    /// The share of the tolerance that is left for rounding. A finer grid makes every edge longer.
    const ROUNDING_SHARE: f64 = 0.2;

    let (job, mut resolved) = FlatJob::start(input, options)?;
    let room = ROUNDING_SHARE * resolved.report.tolerance;
    let grid = Grid::new(resolved.stage, room);
    let drawing = job.convert(&mut resolved, room, |stroke, contours| {
        grid.can_draw(stroke, contours)
    })?;
    let movie = swf::write(&drawing, grid, &mut resolved.report)?;
    resolved.report.after = movie.segments;
    report_bounds(&movie.bounds, EXCESS_CAUSE, &mut resolved.report);
    job.finish(movie.bytes, &drawing, resolved)
}

/// The steps that every flat format takes.
struct FlatJob<'a> {
    input: Prepared<'a>,
    options: Options,
}

impl<'a> FlatJob<'a> {
    fn start(input: &'a [u8], options: &Options) -> Result<(Self, Resolved)> {
        let options = with_picked_tolerance(input, options, Operation::conversion(options))?;
        let input = Prepared::new(input, &options)?;
        let asked = options.tolerance.unwrap_or_default();
        let resolved = resolve(&input, |span| input.room(asked.resolve(span.side)))?;
        Ok((Self { input, options }, resolved))
    }

    /// Takes the drawing and converts it, with `room` left of the tolerance for rounding.
    fn convert(
        &self,
        resolved: &mut Resolved,
        room: f64,
        can_draw: impl Fn(&Stroke, &[Measured<Contour>]) -> bool,
    ) -> Result<Drawing> {
        let recipe = Recipe::new(Operation::conversion(&self.options), &self.options);
        let drawing = std::mem::take(&mut resolved.drawing);
        to_quadratics(drawing, recipe, resolved.report.tolerance - room, can_draw)
    }

    fn finish(&self, bytes: Vec<u8>, drawing: &Drawing, resolved: Resolved) -> Result<Output> {
        let mut report = resolved.report;
        let comparison = if self.options.comparison {
            Some(compare(
                self.input.bytes(),
                drawing,
                resolved.stage,
                resolved.side,
                &report,
            )?)
        } else {
            None
        };
        if drawing.all_shapes().any(|shape| shape.is_skipped) {
            let note = "the format holds only quadratics, so skipped shapes are converted, but not refitted";
            report.notes.push(note.to_owned());
        }
        self.input.account(&mut report);
        self.options.advance(1.0);
        Ok(Output {
            bytes,
            report,
            comparison,
        })
    }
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
