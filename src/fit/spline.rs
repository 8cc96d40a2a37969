//! Lane's G¹ chain of cubics, fitted to points in stages.

use kurbo::{CubicBez, Point};

use crate::base::error::{Error, Result};
use crate::base::math;
use crate::fit::chain;
use crate::fit::chain::feet::{ChainSample, Span};
use crate::fit::chain::knot::{Freedom, Knot};
use crate::fit::chain::solver::Solver;
use crate::fit::least_squares::quadratic_tangent;
use crate::fit::parameters::Parameterisation;
use crate::fit::stray::{self, Filled};
use crate::fit::valid;
use crate::geometry::cone::Cone;
use crate::geometry::contour::Contour;
use crate::geometry::cubic;
use crate::geometry::nearest::{nearest_on_cubic, nearest_on_line};

/// The half angle, in radians, of the cone that holds the tangent at each end.
const END_PLAY: f64 = 2.0;
const MOST_STEPS: usize = 200;
/// Optimisation stops once a step is expected to take less than this share off the error.
const CONVERGED: f64 = 1e-5;

/// A chain of cubics with a shared tangent at each knot, and the points that it is fitted to.
///
/// Lane's fits are these sequences of calls:
///
/// | Fit | Calls |
/// |---|---|
/// | IG | [`initial_guess`](Self::initial_guess) |
/// | SOO | then [`optimise_segments`](Self::optimise_segments) |
/// | GOO | then [`optimise_globally`](Self::optimise_globally) |
/// | SGO | then both, in that order |
///
/// The optimiser is damped Gauss–Newton, and handles are bounded by their chord so that no cusp forms.
/// Each point belongs to one segment, in order, so a spiral's turns are not confused.
#[derive(Clone, Debug)]
pub struct Spline {
    span: Span,
    /// Optimising ends at the last step that does not stray from the polyline.
    is_tethered: bool,
}

impl Spline {
    /// Puts knots on the points with the given rising indices, tangents from a quadratic through the five
    /// points round each, and handles a third of each chord long.
    ///
    /// An open spline also gets the first and last points as knots. A closed one needs two knots or more.
    pub fn initial_guess(points: &[Point], knots: &[usize], closed: bool) -> Result<Self> {
        valid::check(points, knots)?;
        let count = points.len();
        let mut indices = if closed {
            knots.to_vec()
        } else {
            [&[0], knots, &[count - 1]].concat()
        };
        indices.dedup();
        if indices.len() < 2 {
            return Err(Error::Argument(
                "a closed spline needs at least two knots".into(),
            ));
        }
        let first = indices[0];
        if closed {
            indices.push(first + count);
        }
        let mut span = Span::default();
        span.is_ring = closed;
        span.knots = indices
            .iter()
            .map(|&index| guess_knot(points, index, closed))
            .collect();
        span.samples = (first..first + count)
            .map(|i| ChainSample::new(points[i % count], 1.0))
            .collect();
        span.cuts = indices.iter().map(|index| index - first).collect();
        span.cuts[indices.len() - 1] = count;
        // A free end could run on past the last point, or double back there, at no cost.
        if !closed {
            for end in [0, indices.len() - 1] {
                let knot = &mut span.knots[end];
                knot.freedom = Freedom::Pinned(Some(Cone {
                    axis: knot.leave.direction,
                    half_angle: END_PLAY,
                }));
            }
        }
        for i in 0..span.segments() {
            let third = span.knots[i].at.distance(span.knots[i + 1].at) / 3.0;
            span.knots[i].leave.length = third;
            span.knots[i + 1].arrive.length = third;
        }
        span.conform();
        Ok(Self {
            span,
            is_tethered: false,
        })
    }

    /// As [`Self::initial_guess`], for a spline that stays by the polyline as it is optimised. It is
    /// fitted to points all along the edges.
    #[cfg_attr(not(feature = "points"), allow(dead_code))]
    pub(crate) fn tethered_guess(points: &[Point], knots: &[usize], closed: bool) -> Result<Self> {
        valid::check(points, knots)?;
        let path = [points, &points[..usize::from(closed)]].concat();
        let mut filled = Filled::new(&path, knots.len() + 1);
        if closed {
            filled.points.pop();
        }
        let knots: Vec<usize> = knots.iter().map(|&knot| filled.places[knot]).collect();
        Ok(Self {
            is_tethered: true,
            ..Self::initial_guess(&filled.points, &knots, closed)?
        })
    }

    /// Whether some segment goes further from the polyline than the errors at the points account for.
    #[cfg_attr(not(feature = "points"), allow(dead_code))]
    pub(crate) fn strays(&self) -> bool {
        strays(&self.span)
    }

    /// Finds the best handle lengths for each segment on its own. Knots and tangents stay.
    pub fn optimise_segments(&mut self) {
        let mut alone = Span::default();
        for i in 0..self.span.segments() {
            alone.knots = self.span.knots[i..=i + 1]
                .iter()
                .map(|&knot| Knot {
                    freedom: Freedom::Frozen,
                    ..knot
                })
                .collect();
            alone.samples = self.span.samples_of(i).to_vec();
            alone.cuts = vec![0, alone.samples.len()];
            optimise(&mut alone, self.is_tethered);
            self.span.knots[i].leave = alone.knots[0].leave;
            self.span.knots[i + 1].arrive = alone.knots[1].arrive;
        }
        self.span.conform();
    }

    /// Optimises all knots, tangents and handle lengths together. Points change segments as knots move.
    /// The ends of an open spline stay on the first and last points.
    pub fn optimise_globally(&mut self) {
        let before = self.clone();
        optimise(&mut self.span, self.is_tethered);
        if self.rms_error() > before.rms_error() {
            *self = before;
        }
    }

    /// Cuts a segment in two at the parameter `t`, between 0 and 1. The shape stays the same.
    pub fn insert_knot(&mut self, segment: usize, t: f64) -> Result<()> {
        if segment >= self.span.segments() || !(t > 0.0 && t < 1.0) {
            return Err(Error::Argument(format!(
                "there is no place {t} inside segment {segment}"
            )));
        }
        let curve = self.span.curve(segment);
        let before = self
            .span
            .samples_of(segment)
            .iter()
            .filter(|sample| nearest_on_cubic(curve, sample.at).t < t)
            .count();
        let (head, tail) = self.span.knots.split_at_mut(segment + 1);
        let knot = chain::knot::insert_knot(&mut head[segment], &mut tail[0], t);
        self.span.knots.insert(segment + 1, knot);
        self.span
            .cuts
            .insert(segment + 1, self.span.cuts[segment] + before);
        Ok(())
    }

    /// Joins the two segments at a knot, undoing [`Self::insert_knot`] exactly if that is where it came from.
    ///
    /// The first knot cannot be removed, nor the last of an open spline.
    pub fn remove_knot(&mut self, knot: usize) -> Result<()> {
        if knot == 0
            || knot >= self.span.segments()
            || self.span.is_ring && self.span.segments() < 3
        {
            return Err(Error::Argument(format!("knot {knot} cannot be removed")));
        }
        let Knot { arrive, leave, .. } = self.span.knots.remove(knot);
        self.span.cuts.remove(knot);
        let share = arrive.length / (arrive.length + leave.length);
        let share = if share > 0.0 && share < 1.0 {
            share
        } else {
            0.5
        };
        let (head, tail) = self.span.knots.split_at_mut(knot);
        chain::knot::merge_handles(&mut head[knot - 1], &mut tail[0], share);
        Ok(())
    }

    /// The segments, in order.
    pub fn segments(&self) -> Vec<CubicBez> {
        (0..self.span.segments())
            .map(|i| self.span.curve(i))
            .collect()
    }

    /// The segments as one contour.
    pub fn to_contour(&self) -> Contour {
        Contour::from_segments(
            self.span.knots[0].at,
            self.segments().into_iter().map(Into::into),
        )
        .closed_exactly(self.span.is_ring)
    }

    /// For each segment, the root mean square distance from its points to it.
    pub fn segment_rms_errors(&self) -> Vec<f64> {
        (0..self.span.segments())
            .map(|i| (self.squared_errors(i) / self.span.samples_of(i).len().max(1) as f64).sqrt())
            .collect()
    }

    /// The root mean square distance from all the points to their segments.
    pub fn rms_error(&self) -> f64 {
        let total: f64 = (0..self.span.segments())
            .map(|i| self.squared_errors(i))
            .sum();
        (total / self.span.samples.len() as f64).sqrt()
    }

    fn squared_errors(&self, segment: usize) -> f64 {
        let curve = self.span.curve(segment);
        self.span
            .samples_of(segment)
            .iter()
            .map(|sample| math::power(nearest_on_cubic(curve, sample.at).distance, 2))
            .sum()
    }

    /// For each segment, the part of the polyline through the points that it stands for.
    #[cfg_attr(not(feature = "points"), allow(dead_code))]
    pub(crate) fn stretches(&self) -> Vec<Vec<CubicBez>> {
        let foot = |knot: usize| {
            let [before, after] = self
                .span
                .around(knot)
                .unwrap_or([self.span.knots[knot].at; 2]);
            before.lerp(
                after,
                nearest_on_line(before, after, self.span.knots[knot].at),
            )
        };
        let stretch = |i: usize| {
            let points: Vec<Point> = [foot(i)]
                .into_iter()
                .chain(self.span.samples_of(i).iter().map(|sample| sample.at))
                .chain([foot(i + 1)])
                .collect();
            points
                .windows(2)
                .map(|pair| cubic::line(pair[0], pair[1]))
                .collect()
        };
        (0..self.span.segments()).map(stretch).collect()
    }
}

/// A knot on one of the points, with the tangent of a quadratic through the five points round it.
fn guess_knot(points: &[Point], index: usize, closed: bool) -> Knot {
    const NEAR: usize = 5;
    let count = points.len();
    // At the end of an open spline, the five points all lie on one side.
    let own = if closed {
        NEAR / 2
    } else {
        index
            - index
                .saturating_sub(NEAR / 2)
                .min(count.saturating_sub(NEAR))
    };
    let start = index + 2 * count - own;
    let length = if closed { NEAR } else { NEAR.min(count) };
    let near: Vec<Point> = (start..start + length).map(|i| points[i % count]).collect();
    let parameters = Parameterisation::ChordLength.of(&near);
    Knot::new(
        near[own],
        quadratic_tangent(&near, &parameters, parameters[own]),
    )
}

fn strays(span: &Span) -> bool {
    let miss_of = |i: usize| {
        let feet = span
            .samples_of(i)
            .iter()
            .map(|sample| (sample.at, sample.t));
        stray::miss(span.curve(i), feet)
    };
    let miss = (0..span.segments()).map(miss_of).fold(0.0, f64::max);
    // A knot that cannot move is on the polyline. Any other is beside the edge between two samples.
    let beyond = |knot: usize, side: usize| match span.around(knot) {
        Some(ends) if span.knots[knot].freedom == Freedom::Free => ends[side],
        _ => span.knots[knot].at,
    };
    (0..span.segments()).any(|i| {
        let mut stretch = vec![beyond(i, 0)];
        stretch.extend(span.samples_of(i).iter().map(|sample| sample.at));
        stretch.push(beyond(i + 1, 1));
        stray::strays(span.curve(i), stretch, miss)
    })
}

fn optimise(span: &mut Span, is_tethered: bool) {
    /// The first step is damped for an error of this share of a chord.
    const EXPECTED_ERROR: f64 = 0.02;
    let mut solver = Solver::default();
    let chord = span.knots[0].at.distance(span.knots[1].at);
    solver.start(span, EXPECTED_ERROR * chord + f64::MIN_POSITIVE);
    let mut kept = is_tethered.then(|| span.clone());
    for _ in 0..MOST_STEPS {
        let outcome = solver.step(span, f64::INFINITY);
        if let Some(kept) = &mut kept
            && outcome.after < outcome.before
            && !strays(span)
        {
            kept.copy_from(span);
        }
        if outcome.before - outcome.predicted <= CONVERGED * outcome.before {
            break;
        }
    }
    if let Some(kept) = kept {
        *span = kept;
    }
}
