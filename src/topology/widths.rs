//! The tolerance as a ceiling: each stretch is also held to the width of the ink or gap beside it.
//!
//! A move of 0.1 % is invisible on a page's border, and erases its full stops. So a contour as a whole
//! is held to a share of its own size, and each of its segments to a share of the distance to the
//! stretch that faces it. That distance is found by looking along the normal, both ways.

use kurbo::{Affine, ParamCurveArea, Vec2};
use rayon::prelude::*;

use crate::base::limits::Limit;
use crate::base::math;
use crate::fit::noise::zigzag;
use crate::geometry::contour::Contour;
use crate::geometry::crossing::look::Vicinity;
use crate::geometry::crossing::{EdgeId, EdgeTree};
use crate::geometry::cubic;
use crate::geometry::sample::Polyline;
use crate::topology::borders::border::MISMATCH;
use crate::topology::outline::Outline;
use crate::topology::recipe::WidthShare;

/// Stretches on both sides of a stem that move by this share of its width leave an overlap of 0.9,
/// as a fit is off by well under its limit on average.
const CLOSE_SHARE: f64 = 0.09;
/// With this share, a stem keeps a third of its width at the very worst.
const COARSE_SHARE: f64 = 1.0 / 3.0;
/// A contour as a whole has no other part to make up for a loss, so in coarse work it gets only this.
const COARSE_OWN_SHARE: f64 = 0.22;
/// A ring that is thinner than this share of its length is a line drawn twice, and counts as so thin.
const THINNEST_RING: f64 = 1e-4;
/// The lobes of a figure of eight cancel, so a ring's area counts as at least this share of theirs.
const LEAST_AREA: f64 = 0.2;
/// No segment is held to less than this share of what its contour may move.
const LEAST_ALLOWANCE: f64 = 0.004;
/// Curves are looked at as polylines that are this close to them, in tolerances.
const FLATNESS: f64 = 0.02;
/// Two stretches face each other if the cosine of the angle between them is above this: about 30°.
const FACING: f64 = 0.85;
/// Two places on one contour face each other only if the way between them is this many times their
/// distance. A stem is longer than it is wide, and a pixel or a bump is not.
const DETOUR: f64 = 4.0;
/// In coarse work it is this many, so that the steps at the tip of a traced wedge are no stem either.
const COARSE_DETOUR: f64 = 8.0;
/// A stretch this near, in tolerances, is the same line again, with no ink or gap between.
const COINCIDENT: f64 = 2e-3;
/// A narrow place also holds the outline for this many widths on, which takes in the end of a stem.
const SPREAD: f64 = 2.0;
/// Places are looked at about this far apart at the closest, in tolerances, and at most so many on one edge.
const SPACING: f64 = 0.5;
const MOST_ON_EDGE: f64 = 4.0;
/// Along one segment, the next place is this many times the last width further on. Stretches that face
/// each other cannot close in by much more than half of it on the way.
const STRIDE: f64 = 1.0;
/// Where nothing is within reach, the width counts as this many reaches for that.
const OPEN_WIDTH: f64 = 1.7;
/// What is near a contour is listed afresh after so many reaches along it.
const VICINITY: f64 = 12.0;
/// Where two stretches close in to a point, the width counts as at least this share of the width that
/// three quarters of the wedge exceed.
const WEDGE_TIP: f64 = 0.5;

impl WidthShare {
    fn detour(self) -> f64 {
        match self {
            Self::Close => DETOUR,
            Self::Coarse | Self::Data => COARSE_DETOUR,
        }
    }

    /// Whether an outline is held to the widths beside it.
    fn looks_beside(self, outline: &Outline) -> bool {
        !outline.is_frozen
            && match self {
                Self::Close => true,
                Self::Coarse => outline.contour().is_closed() || outline.is_filled,
                Self::Data => false,
            }
    }

    fn share(self) -> f64 {
        match self {
            Self::Close => CLOSE_SHARE,
            Self::Coarse | Self::Data => COARSE_SHARE,
        }
    }
}

/// Holds each outline to a share of its own width, and returns the noise of each.
pub(super) fn hold_to_own(outlines: &mut [Outline], width_share: WidthShare) -> Vec<f64> {
    let hold = |outline: &mut Outline| {
        let noise = match width_share {
            WidthShare::Close => outline
                .trace
                .map(|trace| trace.pixel)
                .or_else(|| zigzag::size([(outline.contour(), 1.0)]))
                .unwrap_or(0.0),
            WidthShare::Coarse | WidthShare::Data => 0.0,
        };
        if let Some(width) = own_width(outline, width_share) {
            // Any closer would be beyond the range of the arithmetic.
            let least = 2.0 * outline.contour().magnitude() / Limit::Range.most() as f64;
            outline.most_move = allowance(width, noise, width_share)
                .min(COARSE_OWN_SHARE * width)
                .max(least);
        }
        noise
    };
    outlines.par_iter_mut().map(hold).collect()
}

/// Holds each segment that may move to a share of the width beside it.
pub(super) fn hold_to_neighbours(
    outlines: &mut [Outline],
    noises: &[f64],
    width_share: WidthShare,
) {
    if !outlines
        .iter()
        .any(|outline| width_share.looks_beside(outline))
    {
        return;
    }

    let flatten = |outline: &Outline| {
        Polyline::new(
            outline.contour(),
            FLATNESS * outline.room(),
            outline.placement,
        )
    };
    let polylines: Vec<Polyline> = outlines.par_iter().map(flatten).collect();
    let survey = WidthSurvey {
        outlines,
        polylines: &polylines,
        tree: EdgeTree::over(&polylines),
        width_share,
    };
    let shares: Vec<Vec<f64>> = noises
        .par_iter()
        .enumerate()
        .map(|(index, &noise)| survey.shares(index, noise))
        .collect();
    for (outline, shares) in outlines.iter_mut().zip(shares) {
        outline.shares = shares;
    }
}

/// How far a stretch may move beside a width. Noise is no feature, so it may be cleared even with
/// the close share, as far as coarse work would.
fn allowance(width: f64, noise: f64, width_share: WidthShare) -> f64 {
    (width_share.share() * width).max(noise.min(COARSE_SHARE * width))
}

/// The mean width of what a contour encloses, or the size of an open stroke, unless it has none.
fn own_width(outline: &Outline, width_share: WidthShare) -> Option<f64> {
    let contour = outline.contour();
    let length = contour.polygon_length();
    let size = contour.control_box().size().max_side();
    let width = if contour.is_closed()
        || outline.is_filled && width_share == WidthShare::Close && contour.area() != 0.0
    {
        // A long stem of width w has the area wl and the perimeter 2l.
        (2.0 * enclosed_area(contour) / length).max(THINNEST_RING * length)
    } else {
        size
    };
    width.is_normal().then_some(width)
}

fn enclosed_area(contour: &Contour) -> f64 {
    let to_origin = Affine::translate(-contour.start().to_vec2());
    let swept: f64 = contour
        .segments()
        .iter()
        .map(|&segment| (to_origin * segment).signed_area().abs())
        .sum();
    contour.area().abs().max(LEAST_AREA * swept)
}

/// A place on a contour that has been looked from. Lengths are in the drawing's units.
#[derive(Clone, Copy)]
struct Lookout {
    along: f64,
    /// How far on either side the place speaks for its edge.
    span: f64,
    edge: usize,
    /// It is infinite where nothing within reach faces the place.
    width: f64,
}

struct WidthSurvey<'a> {
    outlines: &'a [Outline],
    polylines: &'a [Polyline],
    tree: EdgeTree<'a>,
    width_share: WidthShare,
}

impl WidthSurvey<'_> {
    /// For each segment of an outline, the share of its room that it may use. Empty means all of it.
    fn shares(&self, index: usize, noise: f64) -> Vec<f64> {
        let outline = &self.outlines[index];
        let tolerance = outline.room() * outline.stretch();
        if !self.width_share.looks_beside(outline) || !tolerance.is_normal() {
            return Vec::new();
        }
        let mut lookouts = self.look_along(index, tolerance);
        if lookouts.iter().all(|lookout| lookout.width.is_infinite()) {
            return Vec::new();
        }
        blunt_wedges(&mut lookouts);
        spread(&mut lookouts, outline.contour().is_closed());

        // Each lookout also speaks for the segments up to the next, which are too short to have their own.
        let segments = &self.polylines[index].segments;
        let mut shares = vec![1.0_f64; outline.contour().segments().len()];
        for (rank, lookout) in lookouts.iter().enumerate() {
            let first = if rank == 0 { 0 } else { segments[lookout.edge] };
            let end = lookouts
                .get(rank + 1)
                .map_or(shares.len(), |next| segments[next.edge].max(first + 1));
            let share =
                allowance(lookout.width, noise * outline.stretch(), self.width_share) / tolerance;
            for held in &mut shares[first..end] {
                *held = held.min(share);
            }
        }
        shares.into_iter().map(stepped).collect()
    }

    fn look_along(&self, index: usize, tolerance: f64) -> Vec<Lookout> {
        let polyline = &self.polylines[index];
        let mut lengths = Vec::with_capacity(polyline.points.len());
        lengths.push(0.0);
        for (edge, pair) in polyline.points.windows(2).enumerate() {
            lengths.push(lengths[edge] + pair[0].distance(pair[1]));
        }

        let reach = tolerance / self.width_share.share();
        let mut lookouts: Vec<Lookout> = Vec::with_capacity(polyline.points.len());
        let mut vicinity = Vicinity::new(&self.tree);
        let mut surrounded = 0;
        for edge in 0..polyline.segments.len() {
            let length = lengths[edge + 1] - lengths[edge];
            let is_due = |along: f64, last: Option<&Lookout>| {
                last.is_none_or(|last| {
                    let is_new_segment = polyline.segments[last.edge] != polyline.segments[edge];
                    let stride = if is_new_segment {
                        0.0
                    } else {
                        STRIDE * last.width.min(OPEN_WIDTH * reach)
                    };
                    along - last.along >= stride.max(SPACING / 2.0 * tolerance)
                })
            };
            if !is_due(lengths[edge + 1], lookouts.last()) {
                continue;
            }
            if edge >= surrounded {
                let is_near = |&end: &usize| lengths[end] - lengths[edge] < VICINITY * reach;
                surrounded = (edge + 1..polyline.segments.len())
                    .find(|end| !is_near(end))
                    .unwrap_or(polyline.segments.len());
                vicinity.surround(&polyline.points[edge..=surrounded], reach);
            }
            let count = (length / (SPACING * tolerance)).ceil().min(MOST_ON_EDGE);
            for step in 0..count as usize {
                let t = (step as f64 + 0.5) / count;
                let along = lengths[edge] + t * length;
                if is_due(along, lookouts.last()) {
                    let own = EdgeId {
                        polyline: index,
                        edge,
                    };
                    let width = self.width_at(own, t, &lengths, tolerance, &vicinity);
                    let span = (length / count).max(STRIDE * width.min(reach)) / 2.0;
                    lookouts.push(Lookout {
                        along,
                        span,
                        edge,
                        width,
                    });
                }
            }
        }
        lookouts
    }

    /// The distance from a place on an edge to the nearest stretch that faces it.
    ///
    /// `lengths` are along the edge's own polyline, up to each of its points.
    fn width_at(
        &self,
        own: EdgeId,
        t: f64,
        lengths: &[f64],
        tolerance: f64,
        vicinity: &Vicinity<'_>,
    ) -> f64 {
        let outline = &self.outlines[own.polyline];
        let line = self.polylines[own.polyline].edge(own.edge);
        let Some(direction) = cubic::unit(line.p1 - line.p0) else {
            return f64::INFINITY;
        };
        let at = line.p0.lerp(line.p1, t);
        let along = lengths[own.edge] + at.distance(line.p0);

        let faces = |other: EdgeId, distance: f64, share: f64| {
            let edge = self.polylines[other.polyline].edge(other.edge);
            let course: Vec2 = edge.p1 - edge.p0;
            if course.dot(direction).abs() < FACING * course.hypot()
                || distance <= COINCIDENT * tolerance
            {
                return false;
            }
            if other.polyline == own.polyline {
                let forwards = (lengths[other.edge] + share * course.hypot() - along).abs();
                let round_the_back = if outline.contour().is_closed() {
                    lengths[lengths.len() - 1] - forwards
                } else {
                    f64::INFINITY
                };
                return forwards.min(round_the_back) >= self.width_share.detour() * distance;
            }
            // The two sides of a border may have been rounded apart, and then there is no gap to keep.
            let is_own_shape = self.outlines[other.polyline].shape == outline.shape;
            is_own_shape || self.width_share == WidthShare::Close && distance > MISMATCH * tolerance
        };
        let reach = tolerance / self.width_share.share();
        vicinity
            .nearest_on_axis(at, direction.turn_90(), reach, faces)
            .unwrap_or(f64::INFINITY)
    }
}

/// Keeps a run of narrow places from being held ever more closely towards the point of a wedge.
fn blunt_wedges(lookouts: &mut [Lookout]) {
    for run in lookouts.chunk_by_mut(|a, b| a.width.is_finite() == b.width.is_finite()) {
        if run[0].width.is_infinite() {
            continue;
        }
        let quartile = lower_quartile(run);
        for lookout in run {
            lookout.width = lookout.width.max(WEDGE_TIP * quartile);
        }
    }
}

/// The width that three quarters of the length of a run exceed.
fn lower_quartile(run: &[Lookout]) -> f64 {
    let mut sorted = run.to_vec();
    sorted.sort_by(|a, b| a.width.total_cmp(&b.width));
    let mut left = run.iter().map(|lookout| lookout.span).sum::<f64>() / 4.0;
    for lookout in &sorted {
        left -= lookout.span;
        if left < 0.0 {
            return lookout.width;
        }
    }
    sorted[0].width
}

/// Carries each width on along the contour, both ways, for [`SPREAD`] times itself.
fn spread(lookouts: &mut [Lookout], is_ring: bool) {
    let found = lookouts.to_vec();
    let count = found.len();
    let lap = found[count - 1].along + found[0].along;
    let steps = if is_ring { 2 * count } else { count };
    for is_backwards in [false, true] {
        let mut carried = found[0];
        carried.width = f64::INFINITY;
        for step in 0..steps {
            let step = if is_backwards { steps - 1 - step } else { step };
            let mut here = found[step % count];
            here.along += (step / count) as f64 * lap;
            if here.width <= carried.width
                || (here.along - carried.along).abs() > carried.span + SPREAD * carried.width
            {
                carried = here;
            }
            let held = &mut lookouts[step % count].width;
            *held = held.min(carried.width);
        }
    }
}

/// A share rounded down to a power of the fourth root of two, so that neighbouring segments agree.
fn stepped(share: f64) -> f64 {
    const STEPS_IN_DOUBLING: f64 = 4.0;
    if share >= 1.0 {
        return 1.0;
    }
    let steps = (math::log2(share.max(LEAST_ALLOWANCE)) * STEPS_IN_DOUBLING).floor();
    math::exp2(steps / STEPS_IN_DOUBLING)
}

#[cfg(test)]
mod tests {
    use kurbo::BezPath;

    use super::*;
    use crate::proof::measured::SourceOutline;

    /// How far each segment of the first subpath may move, at a tolerance of one.
    fn allowances(data: &str, width_share: WidthShare) -> Vec<f64> {
        let contours = Contour::from_path(&BezPath::from_svg(data).unwrap());
        let mut outlines: Vec<Outline> = contours
            .into_iter()
            .map(|contour| Outline::new(SourceOutline::new(contour), 1.0))
            .collect();
        let noises = hold_to_own(&mut outlines, width_share);
        hold_to_neighbours(&mut outlines, &noises, width_share);
        (0..outlines[0].contour().segments().len())
            .map(|segment| outlines[0].allowance(segment))
            .collect()
    }

    #[test]
    fn a_thin_rule_is_held_to_a_share_of_its_width() {
        assert!(
            allowances("M0 0H300V1H0Z", WidthShare::Close)
                .iter()
                .all(|allowance| (0.07..=0.09).contains(allowance))
        );
    }

    #[test]
    fn a_stem_on_a_large_shape_is_held_and_the_far_sides_are_not() {
        let held = allowances("M0 0H100V50H120V51H100V100H0Z", WidthShare::Coarse);
        assert_eq!([held[0], held[6], held[7]], [1.0; 3]);
        assert!(held[2].max(held[4]) <= 0.34);
    }

    #[test]
    fn a_pixel_that_stands_out_is_no_stem() {
        assert_eq!(
            allowances("M0 0H100V50H101V51H100V100H0Z", WidthShare::Coarse),
            [1.0; 8]
        );
    }

    #[test]
    fn a_wall_is_held_by_its_hole() {
        let held = allowances("M0 0H100V100H0ZM.5 .5V99.5H99.5V.5Z", WidthShare::Coarse);
        assert!(held.iter().all(|&allowance| allowance <= 0.17));
    }
}
