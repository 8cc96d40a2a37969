//! Moving a fitted B-spline's control points on to the grid.
//!
//! The nearest grid point is seldom the best. Sliding a control point along the curve costs almost
//! nothing, so among its neighbours there is usually one that is much nearer to the right side of it.

use kurbo::{Point, Vec2};
use multiversion::multiversion;

use crate::base::math::power;
use crate::quadratic::bspline::{BSpline, SplineProbe};
use crate::quadratic::rail::{Rails, strain};
use crate::quadratic::request::snap;

/// How far along a slanting rail to look for a grid point that is on it, in steps.
const RAIL_REACH: i32 = 4;
/// What using all of a rail's play costs, against 1 for a probe at the limit.
const PLAY_COST: f64 = 0.5;
/// What a squared step of movement costs. It only breaks ties.
const MOVE_COST: f64 = 1e-6;
/// The sum of this power of the errors stands in for the worst, but lets every control point help.
const ERROR_POWER: u32 = 8;
/// Later sweeps over the control points hardly ever find more.
const MOST_SWEEPS: usize = 4;
/// This many candidates are weighed at once, in vector registers.
const LANES: usize = 4;

/// The grid points near `point` that a control point might take.
fn candidates(rails: &Rails, point: Point, found: &mut Vec<Point>) {
    found.clear();
    if let [Some(rail), None] | [None, Some(rail)] = rails {
        let stride = rail.direction / rail.direction.x.abs().max(rail.direction.y.abs());
        let foot = rail.origin + rail.direction * rail.along(point);
        let reach = if rail.play > 0.0 { RAIL_REACH } else { 1 };
        for step in -reach..=reach {
            found.push(snap(foot + stride * f64::from(step)));
        }
    } else {
        let nearest = snap(point);
        for x in [-1.0, 0.0, 1.0] {
            for y in [-1.0, 0.0, 1.0] {
                found.push(nearest + Vec2::new(x, y));
            }
        }
    }
    found.retain(|&candidate| strain(rails, candidate) <= 1.0);
}

/// How a probe's error follows the control point `control`, by the linear model of its last projection.
fn gradient(probe: &SplineProbe, control: usize) -> Vec2 {
    let share = probe.shares.get((control + 1).wrapping_sub(probe.piece));
    probe.normal * *share.unwrap_or(&0.0)
}

/// What the probes' errors cost after each of some movements of a control point.
#[multiversion(targets("x86_64+avx2"))]
fn error_costs(
    probes: &[SplineProbe],
    control: usize,
    movements: [Vec2; LANES],
    limit: f64,
) -> [f64; LANES] {
    let scale = limit.recip();
    let xs = movements.map(|movement| movement.x * scale);
    let ys = movements.map(|movement| movement.y * scale);
    let mut costs = [0.0; LANES];
    for probe in probes {
        let gradient = gradient(probe, control);
        let error = probe.residual * scale;
        for lane in 0..LANES {
            let after = error + gradient.x * xs[lane] + gradient.y * ys[lane];
            costs[lane] += power(after, ERROR_POWER);
        }
    }
    costs
}

impl BSpline {
    /// Rounds the control points, and returns the largest error that is expected then.
    ///
    /// Errors count against `limit`, and the search stops early once none is over `goal`.
    pub(super) fn round(&mut self, limit: f64, goal: f64, found: &mut Vec<Point>) -> f64 {
        for sweep in 0..MOST_SWEEPS {
            let Some(has_moved) = self.sweep(limit, found) else {
                return f64::INFINITY;
            };
            if self.worst() <= goal || sweep > 0 && !has_moved {
                break;
            }
        }
        self.worst()
    }

    /// Gives each control point in turn its best place, and says if any moved. `None` if one has no place.
    fn sweep(&mut self, limit: f64, found: &mut Vec<Point>) -> Option<bool> {
        let mut has_moved = false;
        let mut first = 0;
        for index in 0..self.controls.len() {
            // A control point moves its own piece and the two beside it.
            first += self.probes[first..]
                .iter()
                .take_while(|probe| probe.piece + 1 < index)
                .count();
            let count = self.probes[first..]
                .iter()
                .take_while(|probe| probe.piece <= index + 1)
                .count();
            let probes = &mut self.probes[first..first + count];
            let control = self.controls[index];
            let rails = &self.rails[index];
            candidates(rails, control, found);
            if index > 0 {
                // Two control points at one place would make a corner.
                found.retain(|candidate| *candidate != self.controls[index - 1]);
            }
            let mut best = *found.first()?;
            let mut least = f64::INFINITY;
            for some in found.chunks(LANES) {
                let movements =
                    std::array::from_fn(|lane| some[lane.min(some.len() - 1)] - control);
                let costs = error_costs(probes, index, movements, limit);
                for (lane, &candidate) in some.iter().enumerate() {
                    let cost = costs[lane]
                        + PLAY_COST * strain(rails, candidate)
                        + MOVE_COST * movements[lane].hypot2();
                    if cost < least {
                        least = cost;
                        best = candidate;
                    }
                }
            }
            for probe in probes {
                probe.residual += gradient(probe, index).dot(best - control);
            }
            has_moved |= best != control;
            self.controls[index] = best;
        }
        Some(has_moved)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::quadratic::rail::Rail;

    #[test]
    fn a_level_rail_offers_only_its_own_row() {
        let rail = Rail {
            origin: Point::new(0.0, 7.0),
            direction: Vec2::new(1.0, 0.0),
            play: 0.0,
            is_hinted: false,
        };
        let mut found = Vec::new();
        candidates(&[Some(rail), None], Point::new(1.2, 7.0), &mut found);
        assert_eq!(found, [Point::new(1.0, 7.0), Point::new(2.0, 7.0)]);
    }
}
