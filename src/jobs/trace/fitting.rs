//! Handing measured edges to the fitter, and proving what comes back as it is written.

use kurbo::{Affine, Point};
use rayon::prelude::*;

use crate::base::error::{Error, Result};
use crate::base::options::Options;
use crate::edges::drawing::{MeasuredDrawing, MeasuredRing};
use crate::edges::raster::{Pixel, straight};
use crate::edges::segment::Artwork;
use crate::fit::noise::{Trace, Tracing};
use crate::formats::flat::paint::Colour;
use crate::formats::svg::fresh::FreshShape;
use crate::formats::svg::fresh::manner::Manner;
use crate::geometry::circular::ArcBreaks;
use crate::geometry::contour::Contour;
use crate::geometry::decimal::Decimals;
use crate::proof::measured::{Measured, SourceOutline};
use crate::topology::outline::Outline;
use crate::topology::pipeline;
use crate::topology::recipe::{Operation, Recipe, WidthShare};

/// The grid has at least so many steps to the tolerance.
const STEPS_PER_TOLERANCE: f64 = 4.0;

/// Square pixels are not refitted, so they are held to this tolerance at most.
const EXACT: f64 = 0.01;

/// The measured edges of a drawing, as the sources of a fit.
pub(super) struct Sources<'a> {
    drawing: &'a MeasuredDrawing,
    pub(super) outlines: Vec<Outline>,
    /// No outline has a larger one.
    pub(super) tolerance: f64,
    recipe: Recipe,
}

impl<'a> Sources<'a> {
    /// `turn` is applied to the edges first.
    pub(super) fn new(drawing: &'a MeasuredDrawing, turn: Affine, options: &Options) -> Self {
        let given = options
            .tolerance
            .map(|tolerance| tolerance.resolve(drawing.size.max_side()));
        let is_exact = drawing.artwork == Artwork::Blocks;
        let mut outlines = Vec::new();
        for (index, shape) in drawing.shapes.iter().enumerate() {
            for ring in &shape.rings {
                let points: Vec<Point> = ring.points.iter().map(|&point| turn * point).collect();
                let contour =
                    Contour::polyline(&points, true).unwrap_or_else(|| Contour::at(Point::ZERO));
                let trace = trace_of(ring, &contour, drawing);
                let tolerance = if is_exact {
                    given.map_or(EXACT, |given| given.min(EXACT))
                } else {
                    given.unwrap_or_else(|| tolerance_for(trace))
                };
                outlines.push(Outline {
                    shape: index,
                    grid: Some(Decimals::at_most(tolerance / STEPS_PER_TOLERANCE)),
                    is_frozen: is_exact,
                    is_filled: true,
                    trace: Some(trace),
                    ..Outline::new(SourceOutline::new(contour), tolerance)
                });
            }
        }
        let tolerances = outlines.iter().map(|outline| outline.tolerance);
        Self {
            drawing,
            tolerance: given.or(tolerances.reduce(f64::max)).unwrap_or(EXACT),
            outlines,
            recipe: Recipe {
                keeps_arcs: !options.no_arcs,
                width_share: WidthShare::Coarse,
                ..Recipe::new(Operation::Refit, options)
            },
        }
    }

    /// The shapes, refitted.
    pub(super) fn fit(&self) -> Result<Vec<FreshShape>> {
        let mut refits = pipeline::redraw(self.outlines.clone(), self.recipe)?.into_iter();
        let mut jobs = Vec::new();
        for outlines in self.outlines.chunk_by(|a, b| a.shape == b.shape) {
            let proofs = refits.by_ref().take(outlines.len());
            let contours: Vec<Contour> = proofs
                .map(|proof| proof.into_measured().into_outline())
                .collect();
            jobs.push((outlines, contours));
        }
        let write = |(outlines, contours): (&[Outline], Vec<Contour>)| {
            let shape = &self.drawing.shapes[outlines[0].shape];
            let colour = colour_of(shape.colour);
            let sources: Vec<&Measured<Contour>> =
                outlines.iter().map(|outline| &outline.source).collect();
            let manner = self.manner(outlines, shape.shares_borders);
            let as_measured = || {
                sources
                    .iter()
                    .map(|source| source.outline().clone())
                    .collect()
            };
            FreshShape::new(colour, &sources, contours, manner)
                .or_else(|| FreshShape::new(colour, &sources, as_measured(), manner))
                .ok_or_else(|| {
                    Error::Unsupported("a shape cannot be proved; try a larger tolerance".into())
                })
        };
        jobs.into_par_iter().map(write).collect()
    }

    fn manner(&self, outlines: &[Outline], shares_borders: bool) -> Manner {
        /// Shapes that are this near are the same but for the arithmetic, in pixels.
        const SAME: f64 = 1e-4;
        /// Noise explains a difference of this share of its unit.
        const ALIKE: f64 = 0.6;
        let tolerance = outlines
            .iter()
            .map(|outline| outline.tolerance)
            .fold(0.0, f64::max);
        let breaks = match (self.recipe.has_extremes, shares_borders) {
            (true, _) => ArcBreaks::AtExtremes,
            (false, true) => ArcBreaks::InHalfTurns,
            (false, false) => ArcBreaks::Nowhere,
        };
        let noise = outlines[0].trace.map_or(0.0, |trace| trace.pixel);
        let is_exact = shares_borders || outlines[0].is_frozen;
        Manner {
            tolerance,
            grid: Decimals::at_most(tolerance / STEPS_PER_TOLERANCE),
            arcs: self.recipe.keeps_arcs.then_some(breaks),
            likeness: if is_exact { SAME } else { ALIKE * noise },
        }
    }
}

/// What the fitter has to know of a ring's noise.
fn trace_of(ring: &MeasuredRing, contour: &Contour, drawing: &MeasuredDrawing) -> Trace {
    /// The fitter's unit of noise is so many times the usual distance from the drawing.
    const UNIT: f64 = 5.0;
    let is_staircase = matches!(drawing.artwork, Artwork::Stairs | Artwork::Blocks);
    let pixel = UNIT * ring.noise;
    Trace {
        pixel,
        tracing: if is_staircase {
            Tracing::Polygon
        } else {
            Tracing::Measured
        },
        ring_size: contour.control_box().size().max_side() / pixel,
    }
}

/// A tolerance of two digits that clears the noise of a trace.
fn tolerance_for(trace: Trace) -> f64 {
    let needed = 2.0 * trace.pixel;
    Decimals::at_most(needed / 10.0).round(needed)
}

pub(super) fn colour_of(pixel: Pixel) -> Colour {
    let [red, green, blue, alpha] = straight(pixel);
    Colour {
        red,
        green,
        blue,
        alpha,
    }
}
