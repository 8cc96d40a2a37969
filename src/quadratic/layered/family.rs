//! One row of control points for each master, all fitted under one matching.
//!
//! The proof needs a single matching for the whole design space, so a point of the source has to have
//! its foot at the same parameter in every master. The fit therefore lowers whole distances and not
//! only their normal parts, by two steps in turn. With the feet fixed, each control point goes where
//! least squares puts it. With the control points fixed, each foot slides to where the sum over the
//! masters is least.

use kurbo::{ParamCurve, ParamCurveDeriv, Point, Vec2};

use crate::proof::layered::Moment;
use crate::quadratic::rail::{Rails, mounted};
use crate::quadratic::spline::piece;

/// Alternating steps creep, so each control point goes this many times as far as least squares says.
const OVER_RELAXATION: f64 = 1.7;
/// A fit that has not come within its goal by then seldom does.
const MOST_ROUNDS: usize = 24;
/// After this many rounds, a fit is given up if it is still this many limits off.
const TRIAL_ROUNDS: usize = 5;
const HOPELESS: f64 = 2.0;
/// From this round on, probes are weighted by their errors, to lean towards the least worst one.
const FIRST_WEIGHTED_ROUND: usize = 8;
/// Weighting counts every error as at least this share of the worst.
const LEAST_ERROR: f64 = 0.5;
/// Added to sums of squares, so that a master in which the stretch is a point divides by no zero.
const TINY: f64 = 1e-12;
/// A foot moves by at most this many pieces at a time, as Newton's step is good only nearby.
const LONGEST_SLIDE: f64 = 0.5;

/// The fit in one master.
#[derive(Clone, Debug, Default)]
pub(super) struct FamilyMember {
    pub(super) ends: [Point; 2],
    pub(super) controls: Vec<Point>,
    /// One entry for each control point.
    pub(super) rails: Vec<Rails>,
    /// The source at each of the family's moments.
    pub(super) targets: Vec<Point>,
}

pub(super) struct LayerFamily {
    pub(super) members: Vec<FamilyMember>,
    /// From the start of the stretch to its end.
    pub(super) moments: Vec<Moment>,
}

/// The piece that `place` is on, of `count`, and the parameter there.
fn locate(place: f64, count: usize) -> (usize, f64) {
    let index = (place as usize).min(count - 1);
    (index, place - index as f64)
}

/// How much the control point `control`, of `count`, moves the curve at `place`.
fn share(control: usize, place: f64, count: usize) -> f64 {
    let (index, t) = locate(place, count);
    let before = if index > 0 {
        0.5 * (1.0 - t) * (1.0 - t)
    } else {
        0.0
    };
    let after = if index + 1 < count { 0.5 * t * t } else { 0.0 };
    match (control + 1).wrapping_sub(index) {
        0 => before,
        1 => before + 2.0 * t * (1.0 - t) + after,
        2 => after,
        _ => 0.0,
    }
}

impl FamilyMember {
    /// From the curve at `place` to the target of moment `moment`.
    fn miss(&self, moment: usize, place: f64) -> Vec2 {
        let (index, t) = locate(place, self.controls.len());
        self.targets[moment] - piece(self.ends, &self.controls, index).eval(t)
    }

    fn velocity(&self, place: f64) -> Vec2 {
        let (index, t) = locate(place, self.controls.len());
        piece(self.ends, &self.controls, index)
            .deriv()
            .eval(t)
            .to_vec2()
    }

    /// Moves each control point in turn towards its best place. `None` if one cannot be on its rails.
    fn relax(&mut self, moments: &[Moment], weights: &[f64]) -> Option<()> {
        let count = self.controls.len();
        for control in 0..count {
            let mut pull = Vec2::ZERO;
            let mut stiffness = TINY;
            for (index, moment) in moments.iter().enumerate() {
                let share = share(control, moment.result, count);
                if share > 0.0 {
                    pull += self.miss(index, moment.result) * (weights[index] * share);
                    stiffness += weights[index] * share * share;
                }
            }
            let free = self.controls[control] + pull * (OVER_RELAXATION / stiffness);
            self.controls[control] = mounted(&self.rails[control], free)?;
        }
        Some(())
    }
}

impl LayerFamily {
    /// Fits until no error is over `goal`, or no more is to be had. False if one is then over `limit`.
    pub(super) fn optimise(&mut self, goal: f64, limit: f64) -> bool {
        let mut weights = vec![1.0; self.moments.len()];
        let mut worst = f64::INFINITY;
        for round in 0..MOST_ROUNDS {
            self.slide();
            for member in &mut self.members {
                if member.relax(&self.moments, &weights).is_none() {
                    return false;
                }
            }
            self.slide();
            let errors = self.errors();
            worst = errors.iter().copied().fold(0.0, f64::max);
            if worst <= goal || round >= TRIAL_ROUNDS && worst > HOPELESS * limit {
                break;
            }
            if round >= FIRST_WEIGHTED_ROUND {
                for (weight, error) in weights.iter_mut().zip(errors) {
                    *weight *= LEAST_ERROR + error / worst;
                }
            }
        }
        worst <= limit
    }

    /// Takes one Newton step with each foot but the first and last, and keeps them in order.
    pub(super) fn slide(&mut self) {
        let last = self.moments.len() - 1;
        let end = self.moments[last].result;
        for index in 1..last {
            let place = self.moments[index].result;
            let mut pull = 0.0;
            let mut stiffness = TINY;
            for member in &self.members {
                let velocity = member.velocity(place);
                pull += member.miss(index, place).dot(velocity);
                stiffness += velocity.hypot2();
            }
            let slid = place + (pull / stiffness).clamp(-LONGEST_SLIDE, LONGEST_SLIDE);
            self.moments[index].result = slid.max(self.moments[index - 1].result).min(end);
        }
    }

    /// The largest error in any master, at each moment.
    fn errors(&self) -> Vec<f64> {
        let error = |(index, moment): (usize, &Moment)| {
            let squares = self
                .members
                .iter()
                .map(|member| member.miss(index, moment.result).hypot2());
            squares.fold(0.0, f64::max).sqrt()
        };
        self.moments.iter().enumerate().map(error).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_share_is_how_far_the_curve_follows_its_control_point() {
        let ends = [Point::ZERO; 2];
        for control in 0..3 {
            let mut controls = [Point::ZERO; 3];
            controls[control].x = 1.0;
            for place in [0.2, 1.0, 1.7, 2.5, 3.0] {
                let (index, t) = locate(place, 3);
                let moved = piece(ends, &controls, index).eval(t).x;
                assert!((share(control, place, 3) - moved).abs() < 1e-12);
            }
        }
    }
}
