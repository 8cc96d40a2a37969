//! Recovering what an artist drew: lines, circular arcs, and the regularities between them.
//!
//! The [engine](super::engine) looks for the fewest cubics, which makes an egg of a circle. This looks
//! for the simplest explanation instead, where each number in a description has a price in squared
//! error.
//!
//! 1. A [`mirror`] symmetry, if there is one, averages the noise of the two sides.
//! 2. A ring is tried as one [`whole`] circle or ellipse.
//! 3. A shortest path [parses](parse) the trace into lines and arcs. A [`freehand`] stroke ends here.
//! 4. [`edits`] join them smoothly, round corners off, align lines and remove what is needless. Each
//!    [solves](solve) for the pieces round it together. What will not fit goes to the engine.
//! 5. What nearly agrees is made [`regular`].
//! 6. The [`draft`] is rounded, and one half is mirrored.
//! 7. The [`sketch`] may later take values from its neighbours, or become a [`repeat`] of one.
//!
//! Only a result that is proved to be within the tolerance is returned.

mod corners;
mod draft;
mod edits;
mod form;
mod freehand;
mod mirror;
mod model;
mod moments;
mod parse;
mod regular;
mod repeat;
mod sheet;
mod sketch;
mod solve;
mod system;
mod trace;
mod whole;

use kurbo::PathSeg;

use crate::base::math;
use crate::fit::engine::FitTerms;
use crate::fit::engine::window::Scratch;
use crate::fit::frame::Frame;
use crate::fit::legs::Pencil;
use crate::fit::recovery::freehand::is_freehand;
use crate::fit::recovery::model::{Brief, FAULT, Model, Piece};
use crate::fit::recovery::parse::{Stretch, parse};
use crate::fit::recovery::regular::Precedent;
pub(crate) use crate::fit::recovery::regular::Precedents;
use crate::fit::recovery::sheet::Sheet;
use crate::fit::recovery::sketch::Plan;
pub(crate) use crate::fit::recovery::sketch::Sketch;
use crate::fit::recovery::trace::Trace;
use crate::fit::recovery::whole::Whole;
use crate::geometry::contour::Contour;
use crate::geometry::cubic::turn;

/// A contour with more samples or pieces than these is a map or a scribble, and no artist's drawing.
/// They also bound the work on one contour, so the cost stays linear in the samples.
const MOST_SAMPLES: usize = 20_000;
const MOST_PIECES: usize = 300;
/// An open stretch with more samples than this is a series of measurements.
const MOST_OPEN_SAMPLES: usize = 5_000;
/// The squared error, in cubic tolerances, that one number of a description is worth. A tracer's
/// error keeps to one side for long stretches, and at a lower price it is taken for detail.
const PRICE: f64 = 4.0;
/// A tracer that draws curves leaves a sharp corner with a radius of up to this many tolerances.
const TRACED_BLUNTNESS: f64 = 7.0;
/// In any other source, a corner of up to this radius is more likely a few samples of a sharp one.
const SAMPLED_BLUNTNESS: f64 = 6.0;
/// Pieces that are on average shorter than this, in tolerances, follow the noise and explain nothing.
const SHORTEST_MEAN: f64 = 10.0;
/// A mirror leaves this share of the numbers. It is over a half, as a symmetric blob is still a blob.
const MIRRORED_SHARE: f64 = 0.75;

/// A drawing that explains a source.
#[derive(Debug)]
pub(crate) struct Recovered {
    pub(crate) sketch: Sketch,
    /// How many numbers an artist would have had to choose for it.
    pub(crate) numbers: f64,
    /// The share of its length that is level, upright or diagonal, or repeats a direction, a radius or a centre.
    pub(crate) regular_share: f64,
    /// The source is taken for the curves of a tracer.
    pub(crate) is_from_tracer: bool,
}

/// The lines and arcs that explain a contour, with cubics for the rest, if any can be proved.
///
/// Unless `keeps_arcs`, the control points of the arcs' cubics are rounded too.
pub(crate) fn recover(
    source: &Contour,
    terms: &FitTerms<'_>,
    keeps_arcs: bool,
    scratch: &mut Scratch,
) -> Option<Recovered> {
    let frame = Frame {
        origin: source.start(),
        unit: terms.tolerance,
    };
    let most_samples = if source.is_closed() {
        MOST_SAMPLES
    } else {
        MOST_OPEN_SAMPLES
    };
    let mut trace = Trace::new(source, frame, terms.allowances, most_samples)?;
    let pencil = Pencil::new(frame, terms.grid, trace.least_allowance(), keeps_arcs);
    let mirrors = mirror::fold(&mut trace, &pencil);
    let (stretches, noise) = parse_twice(&trace);
    let is_traced = terms.is_coarse
        && source
            .segments()
            .iter()
            .any(|segment| !matches!(segment, PathSeg::Line(_)));
    let snap = |end: usize, own| terms.ends[end].unwrap_or(pencil.round(own));
    let brief = Brief {
        price: PRICE,
        is_traced,
        noise,
        blunt_radius: if is_traced {
            TRACED_BLUNTNESS
        } else {
            SAMPLED_BLUNTNESS
        },
        corner_angle: terms.corner_angle,
        ends: [snap(0, source.start()), snap(1, source.end())].map(|end| frame.to_local(end)),
        cones: terms.cones,
        trace,
    };
    let sheet = Sheet {
        source,
        terms,
        pencil,
        mirrors: &mirrors,
    };
    let mut numbers;
    let regular_share;
    let (plan, forms, inked) = if let Some(Whole { legs, circle }) =
        whole::round_shape(&brief, &stretches, &pencil)
        && let Some(inked) = sheet.ink(legs, pencil)
    {
        numbers = if circle.is_some() {
            whole::CIRCLE
        } else {
            whole::ELLIPSE
        };
        regular_share = if circle.is_some() { 1.0 } else { 0.0 };
        let precedent = |form| Precedent {
            form,
            length: brief.trace.length(),
        };
        (
            circle.map_or(Plan::Ellipse, Plan::Circle),
            Vec::from_iter(circle.map(precedent)),
            inked,
        )
    } else {
        let mut model = model_of(&brief, &stretches)?;
        let loose = model.pieces.clone();
        model.regularise(&[]);
        let inked = sheet.draw(&model, scratch)?;
        numbers = draft::numbers(&model, &inked.legs);
        numbers *= math::power(MIRRORED_SHARE, mirrors.len() as u32);
        regular_share = model.regular_share();
        (
            Plan::Pieces {
                loose,
                cost: model.cost(),
            },
            model.precedents(),
            inked,
        )
    };
    Some(Recovered {
        sketch: Sketch {
            brief,
            pencil,
            mirrors,
            plan,
            forms,
            inked,
        },
        numbers,
        regular_share,
        is_from_tracer: is_traced,
    })
}

/// The stretches of a trace, and the mean square of its noise.
///
/// A ring's first vertex is seldom a join, so the stretches round it are parsed again. With only a few
/// stretches, the whole ring is, from the sharpest join that the first parse has found.
fn parse_twice(trace: &Trace) -> (Vec<Stretch>, f64) {
    let rough = parse(trace, 0, trace.edges(), PRICE);
    let noise = rough
        .iter()
        .map(|stretch| stretch.fitted.error)
        .sum::<f64>()
        / trace.length();
    if let [_, _, middle @ .., second_last, _] = rough.as_slice()
        && let [third, _, ..] = middle
        && trace.is_ring
    {
        let seam = parse(trace, second_last.start, third.start + trace.edges(), PRICE);
        return ([middle, &seam].concat(), noise);
    }
    let sharpness = |pair: &&[Stretch]| {
        let at = trace.target(pair[1].start);
        let bend = turn(
            pair[0].fitted.form.tangent(at),
            pair[1].fitted.form.tangent(at),
        )
        .abs();
        // On a smooth ring, the end of a line is the surest join.
        const LINE_END: f64 = 0.1;
        bend + if pair[0].fitted.form.is_line() {
            LINE_END
        } else {
            0.0
        }
    };
    let sharpest = rough
        .windows(2)
        .max_by(|a, b| sharpness(a).total_cmp(&sharpness(b)));
    match sharpest {
        Some([_, Stretch { start, .. }]) if trace.is_ring => {
            (parse(trace, *start, start + trace.edges(), PRICE), noise)
        }
        _ => (rough, noise),
    }
}

/// The cheapest model that edits reach from some stretches, if it holds everywhere.
fn model_of<'a>(brief: &'a Brief, stretches: &[Stretch]) -> Option<Model<'a>> {
    let count = stretches.len();
    let is_noise = brief.trace.length() < SHORTEST_MEAN * (count as f64 - 4.0);
    if is_noise || count > MOST_PIECES || brief.trace.is_ring && count < 2 {
        return None;
    }
    if is_freehand(brief, stretches) {
        return None;
    }
    let pieces = stretches
        .iter()
        .map(|stretch| Piece::new(stretch.start, Some(stretch.fitted.form)));
    let mut model = Model::new(brief, pieces.collect());
    for index in 0..model.len() {
        model.settle(index..index + 1, f64::INFINITY);
    }
    model.improve();
    (model.cost() < FAULT / 2.0).then_some(model)
}
