//! First guesses at where along a curve each point belongs.

use kurbo::Point;

/// How points are spread over the parameters from 0 to 1 before any curve is known.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Parameterisation {
    /// In equal steps.
    Uniform,
    /// In proportion to the distances between the points.
    #[default]
    ChordLength,
    /// In proportion to the square roots of those distances, which eases sharp turns.
    Centripetal,
}

impl Parameterisation {
    /// A parameter for each point, rising from 0 to 1. Points that all coincide get equal steps.
    pub fn of(self, points: &[Point]) -> Vec<f64> {
        let step = |pair: &[Point]| match self {
            Self::Uniform => 1.0,
            Self::ChordLength => pair[0].distance(pair[1]),
            Self::Centripetal => pair[0].distance(pair[1]).sqrt(),
        };
        if points.len() < 2 {
            return vec![0.0; points.len()];
        }
        let mut sums = vec![0.0];
        let mut total = 0.0;
        for pair in points.windows(2) {
            total += step(pair);
            sums.push(total);
        }
        if total > 0.0 {
            sums.into_iter().map(|sum| sum / total).collect()
        } else {
            Self::Uniform.of(points)
        }
    }
}
