//! The engine for free curves: a contour in, a G¹ chain of few segments out.
//!
//! It works in units of the tolerance. It [sketches](sketch) a chain between the [joints] that the
//! search finds, [grows](grow) it until every segment holds, [prunes](prune) the knots that it can
//! spare and [rounds](round) it. Every edit is made on a [window](window) of a few segments, and is
//! kept only once each of them is proved to be within the tolerance of its own stretch of the source.

mod grow;
pub(crate) mod joints;
mod prune;
mod round;
pub(crate) mod sampled;
mod sketch;
mod ties;
mod window;

use kurbo::{PathSeg, Point};

use crate::base::effort::Effort;
use crate::base::limits::Limit;
use crate::fit::chain::feet::Span;
use crate::fit::chain::solver::Solver;
use crate::fit::engine::joints::Joint;
use crate::fit::engine::sampled::Sampled;
use crate::fit::engine::ties::Ties;
use crate::fit::frame::Frame;
use crate::fit::terms::FitTerms;
use crate::geometry::contour::Contour;
use crate::geometry::cubic;
use crate::geometry::decimal::Decimals;

/// The share of the tolerance that fitting may use. The rest is for rounding and the final proof.
const FIT_SHARE: f64 = 0.985;
/// The share of the tolerance that rounding may add.
const ROUNDING_ROOM: f64 = 0.007;
/// A side of this many allowances is no noise.
const PLAIN_SIDE: f64 = 3.5;
/// A turn of this many radians between two such sides is no curve.
const PLAIN_TURN: f64 = 1.0;
/// Nor is any turn that, times the shorter side, is this much: a curve would stray by an eighth of it.
const PLAIN_BEND: f64 = 24.0;
/// A source shorter than this, in tolerances, is a point.
const SHORTEST_SOURCE: f64 = 1e-3;
/// A grid has at least this many steps to a tolerance.
const LEAST_STEPS: f64 = 2.0;

/// The optimiser's buffers, kept between windows.
#[derive(Clone, Debug, Default)]
struct Scratch {
    span: Span,
    solver: Solver,
    /// The source's index of the span's first sample, before any rotation.
    first_sample: isize,
}

/// A chain, and the source that it is fitted to.
#[derive(Clone, Debug)]
pub(crate) struct Fit {
    frame: Frame,
    source: Sampled,
    effort: Effort,
    /// The least turn that is a corner, in radians.
    corner_angle: f64,
    ties: Ties,
    /// What a segment may use of the tolerance.
    limit: f64,
    grid: Option<Decimals>,
    /// Where an open chain starts and ends, in the source's coordinates.
    ends: [Point; 2],
}

impl Fit {
    /// Fits a contour, unless it has no length or is plainly as simple as it can be.
    ///
    /// Its joints are searched for, unless they are known.
    pub(crate) fn new(
        contour: &Contour,
        joints: Option<&[Joint]>,
        terms: &FitTerms<'_>,
    ) -> Result<Option<Self>, Limit> {
        if is_plain_polygon(contour, terms) {
            return Ok(None);
        }
        let frame = Frame {
            origin: contour.start(),
            unit: terms.tolerance,
        };
        let source = Sampled::new(
            &contour.mapped(|point| frame.to_local(point)),
            terms.allowances,
        )?;
        if source.len() == 0 || source.length() < SHORTEST_SOURCE {
            return Ok(None);
        }

        let grid = terms
            .grid
            .map(|grid| grid.max(Decimals::at_most(terms.tolerance / LEAST_STEPS)));
        let snap = |point: Point| grid.map_or(point, |grid| grid.round_point(point));
        let ends = [
            terms.ends[0].unwrap_or(snap(contour.start())),
            terms.ends[1].unwrap_or(snap(contour.end())),
        ];
        let locally = |&joint: &Joint| Joint {
            along: joint.along / frame.unit,
            ..joint
        };
        let joints = match joints {
            Some(joints) => joints.iter().map(locally).collect(),
            None => joints::searched(&source, terms.corner_angle),
        };
        let pins = [0, 1].map(|end| (frame.to_local(ends[end]), terms.cones[end]));
        let ties = sketch::sketch(&source, &joints, pins);

        let mut fit = Self {
            frame,
            limit: FIT_SHARE - source.slack,
            source,
            effort: terms.effort,
            corner_angle: terms.corner_angle,
            ties,
            grid,
            ends,
        };
        let scratch = &mut Scratch::default();
        fit.rough_out(scratch);
        fit.grow(scratch);
        fit.prune(scratch);
        fit.straighten();
        Ok(Some(fit))
    }
}

/// Whether a contour is all lines that the tolerance can see, meeting at unmistakable corners.
pub(crate) fn is_plain_polygon(contour: &Contour, terms: &FitTerms<'_>) -> bool {
    let segments = contour.segments();
    let is_plain = |index: usize| {
        let next = (index + 1) % segments.len();
        let (PathSeg::Line(before), PathSeg::Line(after)) = (segments[index], segments[next])
        else {
            return false;
        };
        let (before, after) = (before.p1 - before.p0, after.p1 - after.p0);
        let allowance = terms.allowance(index).max(terms.allowance(next));
        let side = before.hypot2().min(after.hypot2()).sqrt() / allowance;
        let turn = cubic::turn(before, after).abs();
        side >= PLAIN_SIDE && turn > terms.corner_angle.max(PLAIN_TURN) || side * turn > PLAIN_BEND
    };
    let open_ends = usize::from(!contour.is_closed());
    (0..segments.len().saturating_sub(open_ends)).all(is_plain)
}
