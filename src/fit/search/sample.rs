//! The source as a polyline, without the steps of its pixels or the vertices that make no difference.

use kurbo::{PathSeg, Point};

use crate::base::math;
use crate::fit::frame::Frame;
use crate::fit::noise::Tracing;
use crate::fit::search::blur::{self, Apex};
use crate::fit::terms::FitTerms;
use crate::geometry::contour::Contour;
use crate::geometry::cubic::{self, Polynomial};
use crate::geometry::sample;

/// The chords between samples are this close to the source.
pub(crate) const FLATNESS: f64 = 0.067;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SampleRole {
    /// A piece may end here.
    Vertex,
    /// A piece may end here, at a corner that a trace has left or has rounded off.
    Apex,
    /// A piece ends here, at a corner.
    Corner,
    /// It lies inside a straight edge of the source.
    Inner,
    /// It lies inside an edge that is plainly a line, and has to stay one.
    OnSide,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Sample {
    pub(crate) at: Point,
    /// How many independent observations it is worth.
    pub(crate) weight: f64,
    /// How far the result may be from it.
    pub(crate) allowance: f64,
    pub(crate) role: SampleRole,
    /// If it is on a bend, how far it lies inside the drawing's.
    pub(crate) shrink: f64,
    /// In a trace, how much further than noise a curve would be from it if it were no corner.
    pub(crate) sharpness: f64,
    /// The length of the source up to it, if the samples were taken [with that](super::evidence::Evidence::of_polygon).
    pub(crate) along: f64,
}

impl Sample {
    /// A vertex that has yet to be weighed.
    pub(crate) fn vertex(at: Point, allowance: f64) -> Self {
        Self {
            at,
            weight: 0.0,
            allowance,
            role: SampleRole::Vertex,
            shrink: 0.0,
            sharpness: 0.0,
            along: 0.0,
        }
    }
}

/// The vertices of a source, unless it needs more than `most`. A trace gets its [corners](Apex) back.
pub(crate) fn flattened(
    source: &Contour,
    terms: &FitTerms<'_>,
    frame: Frame,
    tracing: Option<Tracing>,
    most: usize,
) -> Option<Vec<Sample>> {
    /// Under this allowance, the noise leaves less and less room for moving a bend.
    const FULL_SHRINK: f64 = 1.2;
    let mut vertices: Vec<Sample> = Vec::with_capacity(4 * source.segments().len());
    for (index, segment) in source.segments().iter().enumerate() {
        let allowance = terms.allowance(index) / frame.unit;
        let curve = cubic::raise(&(frame.local_map() * *segment));
        let steps = sample::steps(&curve, FLATNESS * allowance.min(1.0));
        if vertices.len() as f64 + steps > most as f64 {
            return None;
        }
        let apex = match segment {
            PathSeg::Cubic(_) if tracing == Some(Tracing::Rounded) => Apex::of(&curve, allowance),
            _ => None,
        };
        let is_unrounded = apex.is_some()
            || tracing == Some(Tracing::Rounded) && matches!(segment, PathSeg::Line(_));
        let shrink = tracing.filter(|_| !is_unrounded).map_or(0.0, blur::shrink);
        let shrink = shrink * math::power((allowance / FULL_SHRINK).min(1.0), 2);
        let vertex = |at| Sample {
            shrink,
            ..Sample::vertex(at, allowance)
        };
        match vertices.last_mut() {
            Some(last) if last.at == curve.p0 => {
                last.allowance = last.allowance.min(allowance);
                if tracing.is_some_and(|tracing| blur::has_left_corner(source, index, tracing)) {
                    last.role = SampleRole::Apex;
                }
            }
            _ => vertices.push(vertex(curve.p0)),
        }
        if let Some(Apex { at, gap, is_sharp }) = apex {
            vertices.push(Sample {
                allowance: allowance - gap,
                role: if is_sharp {
                    SampleRole::Apex
                } else {
                    SampleRole::Vertex
                },
                ..vertex(at)
            });
        } else {
            let polynomial = Polynomial::new(&curve);
            vertices
                .extend((1..steps as usize).map(|step| vertex(polynomial.at(step as f64 / steps))));
        }
        vertices.push(vertex(curve.p3));
    }
    vertices.dedup_by(|later, earlier| later.at == earlier.at);
    Some(vertices)
}

/// A polyline with the steps of its pixels replaced by the slopes that they stand for.
///
/// An edge crosses a step at its middle, and takes about the length of the runs beside it to do so.
/// So each run gives up as much as the run beyond the step is long, and at most its half.
pub(crate) fn without_steps(vertices: &[Sample], is_ring: bool) -> Vec<Sample> {
    /// A step is at most the diagonal of a pixel.
    const LONGEST_STEP: f64 = 1.5;
    /// The sine of the least turn into a step and out of it.
    const LEAST_TURN: f64 = 0.5;
    /// A sample in the middle of a step gives up this much of its allowance.
    const STEP_REACH: f64 = 0.28;
    let count = vertices.len() as isize - 1;
    let edge = |index: isize| {
        let index = if is_ring {
            index.rem_euclid(count.max(1))
        } else {
            index
        };
        let pair = vertices.get(usize::try_from(index).ok()?..)?.get(..2)?;
        Some(pair[1].at - pair[0].at)
    };
    let is_step = |index: isize| {
        let Some(step) = edge(index).filter(|step| step.hypot2() <= LONGEST_STEP * LONGEST_STEP)
        else {
            return false;
        };
        let (Some(before), Some(after)) = (edge(index - 1), edge(index + 1)) else {
            return false;
        };
        let turns = before.cross(step) * step.cross(after);
        turns < -LEAST_TURN * LEAST_TURN * before.hypot() * after.hypot() * step.hypot2()
    };
    let steps: Vec<bool> = (-1..=count).map(is_step).collect();
    if !steps.contains(&true) {
        return vertices.to_vec();
    }

    let is_staircase = 4 * steps.iter().filter(|&&is_step| is_step).count() > steps.len();
    let mut slopes: Vec<Sample> = Vec::with_capacity(vertices.len());
    for (index, (pair, steps)) in (0..).zip(vertices.windows(2).zip(steps.windows(3))) {
        let length = pair[0].at.distance(pair[1].at);
        let given_up = |is_step: bool, beyond: isize| match edge(beyond) {
            _ if steps[1] => 0.5,
            Some(run) if is_step => (run.hypot() / length).min(0.5),
            _ => 0.0,
        };
        let is_end = |index: isize| !is_ring && (index == 0 || index == count);
        let from = if is_end(index) {
            0.0
        } else {
            given_up(steps[0], index - 2)
        };
        let to = if is_end(index + 1) {
            1.0
        } else {
            1.0 - given_up(steps[2], index + 2)
        };
        for share in [from, to] {
            let at = pair[0].at.lerp(pair[1].at, share);
            if slopes
                .last()
                .is_none_or(|last| last.at.distance_squared(at) > 1e-12)
            {
                // The middle of a step is half a pixel from its ends, and they have to stay in reach.
                let allowance = pair[0].allowance.min(pair[1].allowance);
                let cut = if share == 0.0 || share == 1.0 {
                    0.0
                } else {
                    STEP_REACH
                };
                slopes.push(Sample {
                    at,
                    allowance: (allowance - cut).max(allowance / 2.0),
                    // The middles of steps lie to neither side.
                    shrink: if is_staircase { 0.0 } else { pair[0].shrink },
                    ..pair[0]
                });
            }
        }
    }
    if is_ring && slopes[0].at.distance_squared(slopes[slopes.len() - 1].at) > 1e-12 {
        slopes.push(slopes[0]);
    }
    slopes
}

/// A polyline without the vertices that make no difference.
pub(crate) fn thinned(vertices: &[Sample]) -> Vec<Sample> {
    /// A vertex makes no difference within this share of the flatness.
    const THINNING: f64 = 0.15;
    let points: Vec<Point> = vertices.iter().map(|vertex| vertex.at).collect();
    let mut kept = Vec::with_capacity(vertices.len());
    kept.extend(vertices.first());
    let mut from = 0;
    while from + 1 < points.len() {
        let width = THINNING * FLATNESS * vertices[from].allowance.min(1.0);
        let (to, _) = sample::furthest_straight(&points, from, width);
        let passed = vertices[from + 1..=to]
            .iter()
            .map(|vertex| vertex.allowance);
        if points[to] != points[from] {
            kept.push(Sample {
                allowance: passed.fold(f64::INFINITY, f64::min),
                ..vertices[to]
            });
        }
        from = to;
    }
    kept
}
