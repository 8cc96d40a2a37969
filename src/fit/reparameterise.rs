//! The ways to improve the parameters of points on one segment, a step at a time.

use std::ops::Range;

use kurbo::{CubicBez, PathSeg, Point, QuadBez, Vec2};

use crate::fit::least_squares;
use crate::geometry::contour::control_points;
use crate::geometry::cubic::{self, Polynomial, bernstein};
use crate::geometry::nearest::{nearest_on_cubic, refine_foot};
use crate::geometry::skyline::Skyline;

/// Two or more points, and the kind of segment that is wanted.
pub(super) struct Problem<'a> {
    pub(super) points: &'a [Point],
    pub(super) is_cubic: bool,
    pub(super) has_fixed_ends: bool,
}

/// Parameters, the best curve at them, and its sum of squared errors.
pub(super) struct State {
    pub(super) parameters: Vec<f64>,
    pub(super) curve: PathSeg,
    pub(super) cost: f64,
}

/// A multiple of the Gauss–Newton steps, and where it leads.
struct Trial {
    share: f64,
    state: State,
}

impl State {
    fn polynomial(&self) -> Polynomial {
        Polynomial::new(&cubic::raise(&self.curve))
    }
}

impl Problem<'_> {
    /// The linear fit. Where it has no single answer with free ends, the ends stay at `start` and `end`.
    pub(super) fn solve(&self, parameters: Vec<f64>, [start, end]: [Point; 2]) -> State {
        let points = self.points;
        let free = if self.has_fixed_ends {
            None
        } else if self.is_cubic {
            least_squares::cubic(points, &parameters).map(PathSeg::Cubic)
        } else {
            least_squares::quadratic(points, &parameters).map(PathSeg::Quad)
        };
        let curve = match free {
            Some(curve) => curve,
            None if self.is_cubic => {
                least_squares::cubic_with_ends(start, end, points, &parameters).into()
            }
            None => least_squares::quadratic_with_ends(start, end, points, &parameters).into(),
        };
        let polynomial = Polynomial::new(&cubic::raise(&curve));
        let cost = points
            .iter()
            .zip(&parameters)
            .map(|(&point, &t)| polynomial.at(t).distance_squared(point))
            .sum();
        State {
            parameters,
            curve,
            cost,
        }
    }

    /// The fit at new parameters. The first and last stay, or the curve could grow past the points.
    fn moved(&self, state: &State, mut parameter: impl FnMut(usize) -> f64) -> State {
        let mut parameters = state.parameters.clone();
        for (index, t) in parameters
            .iter_mut()
            .enumerate()
            .take(self.points.len() - 1)
            .skip(1)
        {
            *t = parameter(index).clamp(0.0, 1.0);
        }
        let curve = cubic::raise(&state.curve);
        self.solve(parameters, [curve.p0, curve.p3])
    }

    pub(super) fn by_nearest_points(&self, state: &State) -> State {
        let curve = cubic::raise(&state.curve);
        self.moved(state, |index| nearest_on_cubic(curve, self.points[index]).t)
    }

    /// The Gauss–Newton step of each parameter, with the curve held still.
    fn newton_steps(&self, state: &State) -> Vec<f64> {
        let curve = state.polynomial();
        self.points
            .iter()
            .zip(&state.parameters)
            .map(|(&point, &t)| refine_foot(&curve, point, t) - t)
            .collect()
    }

    fn along(&self, state: &State, steps: &[f64], share: f64) -> State {
        self.moved(state, |index| {
            state.parameters[index] + share * steps[index]
        })
    }

    /// The whole step, or a quarter of it if the whole gains nothing.
    pub(super) fn by_gauss_newton(&self, state: &State) -> Option<State> {
        let steps = self.newton_steps(state);
        let mut trials = [1.0, 0.25]
            .into_iter()
            .map(|share| self.along(state, &steps, share));
        trials.find(|next| next.cost < state.cost)
    }

    /// A golden-section search along the Gauss–Newton step, and then random trials round the best.
    pub(super) fn by_search(&self, state: &State, chance: &mut fastrand::Rng) -> State {
        const GOLDEN: f64 = 0.618_033_988_749_895;
        /// The curve follows the parameters, so the best step can be many times the one that ignores that.
        const LONGEST: f64 = 64.0;
        /// These narrow the range to a thirtieth of the plain step.
        const SECTIONS: usize = 16;
        const RANDOM_TRIALS: usize = 8;

        let steps = self.newton_steps(state);
        let trial = |share: f64| Trial {
            share,
            state: self.along(state, &steps, share),
        };
        let mut low = 0.0;
        let mut high = LONGEST;
        let mut left = trial(high - GOLDEN * high);
        let mut right = trial(GOLDEN * high);
        for _ in 0..SECTIONS {
            if left.state.cost <= right.state.cost {
                high = right.share;
                right = left;
                left = trial(high - GOLDEN * (high - low));
            } else {
                low = left.share;
                left = right;
                right = trial(low + GOLDEN * (high - low));
            }
        }

        let mut others = Vec::new();
        for _ in 0..RANDOM_TRIALS {
            // Each parameter goes a quarter more or less of the way at most.
            others.push(self.moved(state, |index| {
                state.parameters[index] + left.share * steps[index] * (0.75 + 0.5 * chance.f64())
            }));
        }
        others.push(right.state);
        others.push(trial(1.0).state);
        let mut best = left.state;
        for other in others {
            if other.cost < best.cost {
                best = other;
            }
        }
        best
    }

    /// A damped step of variable projection.
    ///
    /// Eliminating the parameters from the joint Gauss–Newton system leaves each point's error along the
    /// normal. Solving that for the control points gives the same step as Kaufman's Jacobian, with no
    /// inverse to differentiate. The parameters then follow, and the curve is fitted to them afresh.
    pub(super) fn by_projection(&self, state: &State, damping: &mut f64) -> Option<State> {
        /// The damping grows tenfold with each, so these go from the least to a step of no length.
        const TRIES: usize = 12;
        const LEAST_DAMPING: f64 = 1e-14;

        let (undamped, gradient) = self.normal_equations(state);
        for _ in 0..TRIES {
            let mut matrix = undamped.clone();
            for row in 0..gradient.len() {
                matrix.add(row, row, *damping * self.points.len() as f64);
            }
            let mut step = gradient.clone();
            if matrix.solve(&mut step).is_some() {
                let next = self.following(state, &step);
                if next.cost < state.cost {
                    *damping = (*damping * 0.1).max(LEAST_DAMPING);
                    return Some(next);
                }
            }
            *damping *= 10.0;
        }
        None
    }

    /// The control points that may move.
    fn free_controls(&self) -> Range<usize> {
        let count = if self.is_cubic { 4 } else { 3 };
        if self.has_fixed_ends {
            1..count - 1
        } else {
            0..count
        }
    }

    /// The system for the x and y of each free control point.
    fn normal_equations(&self, state: &State) -> (Skyline, Vec<f64>) {
        let free = self.free_controls();
        let mut gradient = vec![0.0; 2 * free.len()];
        let mut matrix = Skyline::default();
        matrix.reset(vec![0; gradient.len()]);
        let curve = state.polynomial();
        for (index, (&point, &t)) in self.points.iter().zip(&state.parameters).enumerate() {
            let s = 1.0 - t;
            let basis = if self.is_cubic {
                bernstein(t)
            } else {
                [s * s, 2.0 * t * s, t * t, 0.0]
            };
            let tangent = cubic::unit(curve.velocity(t)).unwrap_or(Vec2::new(1.0, 0.0));
            // The parameters at the ends are fixed, so there the error along the tangent counts too.
            let is_end = index == 0 || index + 1 == self.points.len();
            let directions = [tangent.turn_90(), tangent];
            for direction in &directions[..if is_end { 2 } else { 1 }] {
                let entry = |column: usize| {
                    basis[free.start + column / 2] * [direction.x, direction.y][column % 2]
                };
                for (row, pull) in gradient.iter_mut().enumerate() {
                    *pull += entry(row) * direction.dot(point - curve.at(t));
                    for column in 0..=row {
                        matrix.add(row, column, entry(row) * entry(column));
                    }
                }
            }
        }
        (matrix, gradient)
    }

    /// The fit at the parameters of the points' feet, once the control points have taken a step.
    fn following(&self, state: &State, step: &[f64]) -> State {
        const FOOT_STEPS: usize = 3;
        let mut controls: Vec<Point> = control_points(&state.curve).collect();
        for (control, by) in controls[self.free_controls()]
            .iter_mut()
            .zip(step.chunks(2))
        {
            *control += Vec2::new(by[0], by[1]);
        }
        let stepped = Polynomial::new(&match controls[..] {
            [a, b, c, d] => CubicBez::new(a, b, c, d),
            _ => QuadBez::new(controls[0], controls[1], controls[2]).raise(),
        });
        self.moved(state, |index| {
            let mut t = state.parameters[index];
            for _ in 0..FOOT_STEPS {
                t = refine_foot(&stepped, self.points[index], t);
            }
            t
        })
    }
}
