//! One Bézier segment, with the points' parameters improved along with its control points.

use kurbo::{PathSeg, Point};

use crate::base::error::Result;
use crate::fit::parameters::Parameterisation;
use crate::fit::reparameterise::{Problem, State};

/// The damping of the first step of variable projection, for each point.
const FIRST_DAMPING: f64 = 1e-4;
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
        let problem = Problem {
            points,
            is_cubic: self.degree == Degree::Cubic,
            has_fixed_ends: self.has_fixed_ends,
        };
        let mut state = problem.solve(
            self.parameterisation.of(points),
            [points[0], points[points.len() - 1]],
        );
        let rms = |state: &State| (state.cost / points.len() as f64).sqrt();
        let mut errors = vec![rms(&state)];
        let mut chance = fastrand::Rng::with_seed(self.seed);
        let mut damping = FIRST_DAMPING;
        for _ in 0..self.iterations {
            let next = match self.method {
                Method::Linear => None,
                Method::NearestPoint => Some(problem.by_nearest_points(&state)),
                Method::GaussNewton => problem.by_gauss_newton(&state),
                Method::VariableProjection => problem.by_projection(&state, &mut damping),
                Method::WeakVariableProjection => Some(problem.by_search(&state, &mut chance)),
            };
            match next {
                Some(next) if next.cost < state.cost * (1.0 - CONVERGED) => state = next,
                _ => break,
            }
            errors.push(rms(&state));
        }
        Ok(SegmentFit {
            curve: state.curve,
            parameters: state.parameters,
            errors,
        })
    }
}
