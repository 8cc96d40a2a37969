//! One Bézier segment, with the points' parameters improved along with its control points.

use kurbo::{PathSeg, Point};

use crate::base::error::Result;
use crate::fit::parameters::Parameterisation;
use crate::fit::reparameterise::{Problem, State};
use crate::fit::stray::{self, Filled};
use crate::fit::valid;
use crate::geometry::cubic;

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
    is_tethered: bool,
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
            is_tethered: false,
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

    /// Whether the curve also has to stay by the polyline through the points. The default is not.
    #[cfg_attr(not(feature = "points"), allow(dead_code))]
    pub(crate) fn with_tether(self, is_tethered: bool) -> Self {
        Self {
            is_tethered,
            ..self
        }
    }

    /// Fits one segment to two or more points.
    pub fn fit(&self, points: &[Point]) -> Result<SegmentFit> {
        valid::check(points, &[])?;
        let free = self.iterate(points, |_| {});
        if self.is_tethered && strays(&free.curve, points, &free.parameters) {
            return Ok(self.fit_to_edges(points));
        }
        Ok(free)
    }

    /// The last iterate that does not stray, of a fit to points all along the polyline. The first is
    /// at chord lengths, which gives every part of the curve a point to be near.
    fn fit_to_edges(&self, points: &[Point]) -> SegmentFit {
        let filled = Filled::new(points, 1);
        let mut kept: Option<SegmentFit> = None;
        let mut errors = Vec::new();
        let by_chords = self.with_parameterisation(Parameterisation::ChordLength);
        let last = by_chords.iterate(&filled.points, |state| {
            errors.push((state.cost / filled.points.len() as f64).sqrt());
            if kept.is_none() || !strays(&state.curve, &filled.points, &state.parameters) {
                let own = filled.places.iter().map(|&place| state.parameters[place]);
                kept = Some(SegmentFit {
                    curve: state.curve,
                    parameters: own.collect(),
                    errors: errors.clone(),
                });
            }
        });
        kept.unwrap_or(last)
    }

    /// `observe` is shown the first linear fit, and the result of each iteration.
    fn iterate(&self, points: &[Point], mut observe: impl FnMut(&State)) -> SegmentFit {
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
        observe(&state);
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
            observe(&state);
        }
        SegmentFit {
            curve: state.curve,
            parameters: state.parameters,
            errors,
        }
    }
}

fn strays(curve: &PathSeg, points: &[Point], parameters: &[f64]) -> bool {
    let curve = cubic::raise(curve);
    let feet = points.iter().copied().zip(parameters.iter().copied());
    stray::strays(curve, points.to_vec(), stray::miss(curve, feet))
}
