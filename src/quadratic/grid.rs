//! Moving a fitted B-spline's control points on to the grid.
//!
//! The nearest grid point is seldom the best. Sliding a control point along the curve costs almost
//! nothing, so among its neighbours there is usually one that is much nearer to the right side of it.

use kurbo::{Point, Vec2};

use crate::quadratic::bspline::{BSpline, Rail, Rails};
use crate::quadratic::snap;

/// How far along a slanting rail to look for a grid point that is on it, in steps.
const RAIL_REACH: i32 = 4;
/// What using all of a rail's play costs, against 1 for a sample at the limit.
const PLAY_COST: f64 = 0.5;

impl Rail {
    /// The share of the rail's play that a control point at `point` uses, squared.
    fn strain(&self, point: Point) -> f64 {
        let offset = point - self.origin;
        let (along, across) = (offset.dot(self.direction), offset.cross(self.direction));
        match along > 0.0 {
            true if across == 0.0 => 0.0,
            true => (across / (along * self.play)).powi(2),
            false => f64::INFINITY,
        }
    }
}

fn strain(rails: &Rails, point: Point) -> f64 {
    rails
        .iter()
        .flatten()
        .map(|rail| rail.strain(point))
        .fold(0.0, f64::max)
}

/// The grid points near `point` that a control point might take.
fn candidates(rails: &Rails, point: Point, found: &mut Vec<Point>) {
    let centre = snap(point);
    found.clear();
    match *rails {
        [Some(rail), None] | [None, Some(rail)] => {
            let stride = rail.direction / rail.direction.x.abs().max(rail.direction.y.abs());
            let foot = rail.origin + rail.direction * (point - rail.origin).dot(rail.direction);
            let reach = if rail.play > 0.0 { RAIL_REACH } else { 1 };
            found.extend((-reach..=reach).map(|i| snap(foot + stride * f64::from(i))));
        }
        _ => {
            found.extend((-1..=1).flat_map(|x| {
                (-1..=1).map(move |y| centre + Vec2::new(f64::from(x), f64::from(y)))
            }))
        }
    }
    found.retain(|&candidate| strain(rails, candidate) <= 1.0);
}

impl BSpline {
    /// Rounds the control points, and returns the largest error that is expected then.
    ///
    /// The errors are tracked by the linear model of the last projection. The search lowers the sum of
    /// their eighth powers, which stands in for the worst but lets every control point help.
    pub(super) fn round(&mut self, limit: f64, goal: f64, found: &mut Vec<Point>) -> f64 {
        let mut worst = f64::INFINITY;
        for sweep in 0..4 {
            let mut has_moved = false;
            let mut first = 0;
            for i in 0..self.controls.len() {
                first += self.samples[first..]
                    .iter()
                    .take_while(|sample| sample.piece + 1 < i)
                    .count();
                let count = self.samples[first..]
                    .iter()
                    .take_while(|sample| sample.piece <= i + 1)
                    .count();
                let (control, rails, samples) = (
                    self.controls[i],
                    &self.rails[i],
                    &mut self.samples[first..first + count],
                );
                let share = |piece: usize, shares: [f64; 3]| {
                    shares
                        .get((i + 1).wrapping_sub(piece))
                        .copied()
                        .unwrap_or(0.0)
                };
                let cost = |candidate: Point| {
                    let by = candidate - control;
                    let errors = samples.iter().map(|s| {
                        (s.residual + share(s.piece, s.shares) * s.normal.dot(by)) / limit
                    });
                    errors.map(|error| error.powi(8)).sum::<f64>()
                        + PLAY_COST * strain(rails, candidate)
                        + 1e-6 * by.hypot2()
                };
                candidates(rails, control, found);
                // Two control points at one place would make a corner.
                found.retain(|candidate| i == 0 || *candidate != self.controls[i - 1]);
                let costs = found.iter().map(|&candidate| (candidate, cost(candidate)));
                let Some((best, _)) = costs.min_by(|a, b| a.1.total_cmp(&b.1)) else {
                    return f64::INFINITY;
                };
                samples.iter_mut().for_each(|s| {
                    s.residual += share(s.piece, s.shares) * s.normal.dot(best - control)
                });
                has_moved |= best != control;
                self.controls[i] = best;
            }
            worst = self
                .samples
                .iter()
                .fold(0.0, |worst, sample| sample.residual.abs().max(worst));
            if worst <= goal || sweep > 0 && !has_moved {
                break;
            }
        }
        worst
    }
}
