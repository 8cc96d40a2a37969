//! One Bézier segment, with the points' parameters improved along with its control points.

use kurbo::{CubicBez, PathSeg, Point, Vec2};

use crate::base::error::Result;
use crate::fit::least_squares;
use crate::fit::parameters::Parameterisation;
use crate::geometry::cubic::{self, Polynomial, bernstein};
use crate::geometry::nearest::{nearest_on_cubic, nearest_on_quadratic, refine_foot};
use crate::geometry::skyline::Skyline;

/// The iteration stops once a step takes less than this share off the error.
const CONVERGED: f64 = 1e-9;

/// The degree of a curve.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Degree {
    /// Three control points.
    Quadratic,
    /// Four control points.
    #[default]
    Cubic,
}

/// How the parameters are improved. No method ever lets the error rise.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Not at all: one linear fit at the first parameters.
    Linear,
    /// By turns, fit the curve and move each parameter to its point's nearest place on it.
    /// For a quadratic this is Suleiman's minimising sequence.
    NearestPoint,
    /// By turns, fit the curve and take one Gauss–Newton step for each parameter.
    GaussNewton,
    /// Gauss–Newton in the parameters alone, knowing that the curve follows them.
    /// It needs by far the fewest iterations.
    #[default]
    VariableProjection,
    /// Lu's weak form: a golden-section search along the [`Self::GaussNewton`] step, with the curve
    /// refitted at each trial, and then seeded random trials round the best.
    WeakVariableProjection,
}

/// A fitted segment, and how it was reached.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SegmentFit {
    /// The quadratic or cubic.
    pub curve: PathSeg,
    /// Each point's parameter on it.
    pub parameters: Vec<f64>,
    /// The root mean square distance from the points to their parameters' places: after the first
    /// linear fit, and then after each iteration.
    pub errors: Vec<f64>,
}

/// Settings for fitting single segments.
///
/// ```
/// use bezfit::{fit::SegmentFitter, kurbo::{CubicBez, ParamCurve}};
///
/// let truth = CubicBez::new((0.0, 0.0), (1.0, 3.0), (4.0, 3.0), (6.0, 0.0));
/// let points: Vec<_> = (0..=20).map(|i| truth.eval((f64::from(i) / 20.0).powi(2))).collect();
/// let fit = SegmentFitter::default().fit(&points)?;
/// assert!(fit.errors[fit.errors.len() - 1] < 1e-6);
/// # Ok::<(), bezfit::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct SegmentFitter {
    degree: Degree,
    method: Method,
    parameterisation: Parameterisation,
    has_fixed_ends: bool,
    iterations: usize,
    seed: u64,
}

impl Default for SegmentFitter {
    fn default() -> Self {
        Self {
            degree: Degree::default(),
            method: Method::default(),
            parameterisation: Parameterisation::default(),
            has_fixed_ends: false,
            iterations: 100,
            seed: 0,
        }
    }
}

/// Parameters, the best curve at them, and its sum of squared errors.
struct State {
    parameters: Vec<f64>,
    curve: PathSeg,
    cost: f64,
}

impl SegmentFitter {
    /// The default is [`Degree::Cubic`].
    #[must_use]
    pub fn with_degree(self, degree: Degree) -> Self {
        Self { degree, ..self }
    }

    /// The default is [`Method::VariableProjection`].
    #[must_use]
    pub fn with_method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// The default is [`Parameterisation::ChordLength`].
    #[must_use]
    pub fn with_parameterisation(self, parameterisation: Parameterisation) -> Self {
        Self {
            parameterisation,
            ..self
        }
    }

    /// Whether the curve starts and ends exactly on the first and last points. The default is not.
    #[must_use]
    pub fn with_fixed_ends(self, has_fixed_ends: bool) -> Self {
        Self {
            has_fixed_ends,
            ..self
        }
    }

    /// The most iterations to take. The default is 100.
    #[must_use]
    pub fn with_iterations(self, iterations: usize) -> Self {
        Self { iterations, ..self }
    }

    /// The seed of [`Method::WeakVariableProjection`]. The default is 0.
    #[must_use]
    pub fn with_seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Fits one segment to two or more points.
    pub fn fit(&self, points: &[Point]) -> Result<SegmentFit> {
        super::check(points, &[])?;
        let mut state = self.solve(
            points,
            self.parameterisation.of(points),
            [points[0], points[points.len() - 1]],
        );
        let rms = |state: &State| (state.cost / points.len() as f64).sqrt();
        let (mut errors, mut chance, mut damping) =
            (vec![rms(&state)], fastrand::Rng::with_seed(self.seed), 1e-4);
        for _ in 0..self.iterations {
            let next = match self.method {
                Method::Linear => None,
                Method::NearestPoint => {
                    Some(self.moved(points, &state, |i| nearest(state.curve, points[i])))
                }
                Method::GaussNewton => [1.0, 0.25]
                    .into_iter()
                    .map(|share| self.along(points, &state, &newton_steps(points, &state), share))
                    .find(|next| next.cost < state.cost),
                Method::VariableProjection => self.projected(points, &state, &mut damping),
                Method::WeakVariableProjection => Some(self.searched(points, &state, &mut chance)),
            };
            let Some(next) = next.filter(|next| next.cost < state.cost * (1.0 - CONVERGED)) else {
                break;
            };
            state = next;
            errors.push(rms(&state));
        }
        Ok(SegmentFit {
            curve: state.curve,
            parameters: state.parameters,
            errors,
        })
    }

    /// The linear fit. Where it has no single answer with free ends, the ends stay at `ends`.
    fn solve(&self, points: &[Point], parameters: Vec<f64>, [start, end]: [Point; 2]) -> State {
        let curve: PathSeg = match (self.degree, self.has_fixed_ends) {
            (Degree::Quadratic, fixed) => {
                let free = (!fixed)
                    .then(|| least_squares::quadratic(points, &parameters))
                    .flatten();
                free.unwrap_or_else(|| {
                    least_squares::quadratic_with_ends(start, end, points, &parameters)
                })
                .into()
            }
            (Degree::Cubic, fixed) => {
                let free = (!fixed)
                    .then(|| least_squares::cubic(points, &parameters))
                    .flatten();
                free.unwrap_or_else(|| {
                    least_squares::cubic_with_ends(start, end, points, &parameters)
                })
                .into()
            }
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
    fn moved(
        &self,
        points: &[Point],
        state: &State,
        mut parameter: impl FnMut(usize) -> f64,
    ) -> State {
        let last = points.len() - 1;
        let parameters = (0..=last)
            .map(|i| {
                if i == 0 || i == last {
                    state.parameters[i]
                } else {
                    parameter(i).clamp(0.0, 1.0)
                }
            })
            .collect();
        let curve = cubic::raise(&state.curve);
        self.solve(points, parameters, [curve.p0, curve.p3])
    }

    fn along(&self, points: &[Point], state: &State, steps: &[f64], share: f64) -> State {
        self.moved(points, state, |i| state.parameters[i] + share * steps[i])
    }

    fn searched(&self, points: &[Point], state: &State, chance: &mut fastrand::Rng) -> State {
        const GOLDEN: f64 = 0.618_033_988_749_895;
        const LONGEST: f64 = 64.0;
        let steps = newton_steps(points, state);
        let trial = |share: f64| (share, self.along(points, state, &steps, share));
        let (mut low, mut high) = (0.0, LONGEST);
        let (mut left, mut right) = (trial(high - GOLDEN * high), trial(GOLDEN * high));
        for _ in 0..16 {
            if left.1.cost <= right.1.cost {
                high = right.0;
                (right, left) = (left, trial(high - GOLDEN * (high - low)));
            } else {
                low = left.0;
                (left, right) = (right, trial(low + GOLDEN * (high - low)));
            }
        }
        let mut jitter = |_| {
            self.moved(points, state, |i| {
                state.parameters[i] + left.0 * steps[i] * (0.75 + 0.5 * chance.f64())
            })
        };
        let others: Vec<State> = (0..8)
            .map(&mut jitter)
            .chain([right.1, trial(1.0).1])
            .collect();
        others.into_iter().fold(
            left.1,
            |best, other| if other.cost < best.cost { other } else { best },
        )
    }

    /// A damped step of variable projection.
    ///
    /// Eliminating the parameters from the joint Gauss–Newton system leaves each point's error along the
    /// normal. Solving that for the control points gives the same step as Kaufman's Jacobian, with no
    /// inverse to differentiate. The parameters then follow, and the curve is fitted to them afresh.
    fn projected(&self, points: &[Point], state: &State, damping: &mut f64) -> Option<State> {
        let count = if self.degree == Degree::Cubic { 4 } else { 3 };
        let free = if self.has_fixed_ends {
            1..count - 1
        } else {
            0..count
        };
        let basis = |t: f64| {
            if count == 4 {
                bernstein(t)
            } else {
                [(1.0 - t) * (1.0 - t), 2.0 * t * (1.0 - t), t * t, 0.0]
            }
        };
        let (curve, size) = (Polynomial::new(&cubic::raise(&state.curve)), 2 * free.len());
        let (mut normal_matrix, mut gradient) = (Skyline::default(), vec![0.0; size]);
        normal_matrix.reset(vec![0; size]);
        for (i, (&point, &t)) in points.iter().zip(&state.parameters).enumerate() {
            let tangent = cubic::unit(curve.velocity(t)).unwrap_or(Vec2::new(1.0, 0.0));
            for direction in [
                Some(tangent.turn_90()),
                (i == 0 || i + 1 == points.len()).then_some(tangent),
            ]
            .into_iter()
            .flatten()
            {
                let shares = basis(t);
                let entry = |column: usize| {
                    shares[free.start + column / 2] * [direction.x, direction.y][column % 2]
                };
                for (row, pull) in gradient.iter_mut().enumerate() {
                    *pull += entry(row) * direction.dot(point - curve.at(t));
                    (0..=row).for_each(|column| {
                        normal_matrix.add(row, column, entry(row) * entry(column))
                    });
                }
            }
        }
        (0..12).find_map(|_| {
            let (mut matrix, mut step) = (normal_matrix.clone(), gradient.clone());
            (0..size).for_each(|row| matrix.add(row, row, *damping * points.len() as f64));
            let next = matrix.solve(&mut step).map(|_| {
                let mut controls: Vec<Point> =
                    crate::geometry::contour::control_points(&state.curve).collect();
                controls[free.clone()]
                    .iter_mut()
                    .zip(step.chunks(2))
                    .for_each(|(control, by)| *control += Vec2::new(by[0], by[1]));
                let stepped = Polynomial::new(&match controls[..] {
                    [a, b, c, d] => CubicBez::new(a, b, c, d),
                    _ => kurbo::QuadBez::new(controls[0], controls[1], controls[2]).raise(),
                });
                self.moved(points, state, |i| {
                    (0..3).fold(state.parameters[i], |t, _| {
                        refine_foot(&stepped, points[i], t)
                    })
                })
            });
            let next = next.filter(|next| next.cost < state.cost);
            *damping = (*damping * if next.is_some() { 0.1 } else { 10.0 }).max(1e-14);
            next
        })
    }
}

fn nearest(curve: PathSeg, point: Point) -> f64 {
    match curve {
        PathSeg::Quad(quad) => nearest_on_quadratic(quad, point).t,
        other => nearest_on_cubic(cubic::raise(&other), point).t,
    }
}

fn newton_steps(points: &[Point], state: &State) -> Vec<f64> {
    let curve = Polynomial::new(&cubic::raise(&state.curve));
    points
        .iter()
        .zip(&state.parameters)
        .map(|(&point, &t)| refine_foot(&curve, point, t) - t)
        .collect()
}
