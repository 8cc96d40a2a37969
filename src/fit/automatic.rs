//! Picking a drawing's tolerance from its noise.
//!
//! A staircase shows its pixel as a zigzag. A tracer's curves are smooth, but they wobble by a part of
//! a pixel, and that shows in how their segments can be spared. Curves that somebody drew need about
//! as many at a pixel as at a seventh of one. A trace needs far fewer once the wobble is cleared.

use crate::base::effort::Effort;
use crate::base::options::Options;
use crate::base::tolerance::Tolerance;
use crate::fit::engine::window::Scratch;
use crate::fit::engine::{Fit, FitTerms, noise};
use crate::geometry::circular;
use crate::geometry::contour::Contour;
use crate::geometry::decimal::Decimals;

/// Tracers write pixels as units, so a unit is a pixel in a drawing with at least this many.
const FEWEST_PIXELS: f64 = 100.0;
/// A smaller drawing has been scaled, and is taken to have had this many.
const USUAL_PIXELS: f64 = 500.0;
/// The finer of the two fits is within this share of a pixel.
const FINE: f64 = 0.15;
/// At a pixel, a trace needs at most this share of the segments that it needs then,
const TRACE_SHARE: f64 = 0.64;
/// and at most this share of those that it has.
const SPARED_TO: f64 = 0.52;
/// A source that needs under this share of its segments even then is a flattened curve, and is clean.
const FLATTENED_SHARE: f64 = 0.2;
/// The first contours, up to about so many segments, stand for a large drawing.
const MOST_SEGMENTS: usize = 3000;

/// The options with a tolerance that clears the noise of a drawing, if they ask for that and it has any.
///
/// `side` is the drawing's larger side, in the contours' units.
/// `is_known_trace` says that a tracer is known to have made it.
pub(crate) fn resolve(
    options: &Options,
    contours: &[Contour],
    side: f64,
    is_known_trace: bool,
) -> Options {
    let noise = if options.picks_tolerance {
        noise_of(contours, side, is_known_trace, options)
    } else {
        None
    };
    let Some(noise) = noise else {
        return options.clone();
    };
    let ceiling = Tolerance::default().resolve(side);
    match Tolerance::absolute(Decimals::at_most(noise / 10.0).round(noise)) {
        // Noise that is under the default is cleared as it is.
        Ok(tolerance) if noise > ceiling => options.clone().with_tolerance(tolerance),
        _ => options.clone(),
    }
}

fn noise_of(
    contours: &[Contour],
    side: f64,
    is_known_trace: bool,
    options: &Options,
) -> Option<f64> {
    // The zigzag of an open line may well be what a chart is there to show.
    let rings = contours
        .iter()
        .filter(|contour| contour.start() == contour.end());
    if let Some(size) = noise::zigzag(rings.clone().map(|ring| (ring, 1.0))) {
        return Some(size);
    }

    let pixel = if side >= FEWEST_PIXELS {
        1.0
    } else {
        side / USUAL_PIXELS
    };
    if is_known_trace {
        return Some(pixel);
    }
    let mut scratch = Scratch::default();
    let mut own = 0;
    let mut fine = 0;
    let mut coarse = 0;
    for ring in rings.filter(|ring| ring.has_cubics() && !circular::has_arcs(ring)) {
        if own > MOST_SEGMENTS {
            break;
        }
        own += ring.segments().len();
        fine += segments_needed(ring, FINE * pixel, options, &mut scratch);
        coarse += segments_needed(ring, pixel, options, &mut scratch);
    }
    let [own, fine, coarse] = [own, fine, coarse].map(|count| count as f64);
    let is_trace =
        coarse < TRACE_SHARE * fine && coarse < SPARED_TO * own && fine > FLATTENED_SHARE * own;
    is_trace.then_some(pixel)
}

fn segments_needed(
    contour: &Contour,
    tolerance: f64,
    options: &Options,
    scratch: &mut Scratch,
) -> usize {
    let terms = FitTerms {
        tolerance,
        allowances: &[],
        is_coarse: true,
        effort: Effort::Default,
        corner_angle: options.corner_turn(),
        cones: [None; 2],
        ends: [None; 2],
        grid: None,
    };
    let own = contour.segments().len();
    match Fit::new(contour, &terms, scratch) {
        Ok(Some(fit)) => own.min(fit.contour().segments().len()),
        _ => own,
    }
}
