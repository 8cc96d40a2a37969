//! Least squares for a polynomial, one sample at a time, in every degree at once.
//!
//! The normal equations are kept factored as UᵀDU, by Givens rotations without square roots (Gentleman,
//! 1973). The first rows of that factor are the factor for a lower degree, so one regression holds the
//! best line, the best parabola and the best quartic.

/// The powers 0 to 4.
const TERMS: usize = 5;
/// What is known of each coefficient before any sample: next to nothing, but enough to divide by.
const NO_INFORMATION: f64 = 1e-7;

/// What is known of a function's value and slope at one place.
#[derive(Clone, Copy, Debug)]
pub(super) struct Belief {
    pub(super) value: f64,
    pub(super) slope: f64,
    pub(super) value_variance: f64,
    pub(super) slope_variance: f64,
    pub(super) covariance: f64,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Regression {
    /// The diagonal D.
    information: [f64; TERMS],
    /// U above its diagonal of ones.
    upper: [[f64; TERMS]; TERMS],
    /// U times the coefficients.
    target: [f64; TERMS],
    /// The weighted sum of squares that each degree leaves.
    errors: [f64; TERMS],
}

impl Regression {
    /// A regression that knows only this of the function at zero.
    pub(super) fn new(start: Belief) -> Self {
        let mut regression = Self {
            information: [NO_INFORMATION; TERMS],
            upper: [[0.0; TERMS]; TERMS],
            target: [0.0; TERMS],
            errors: [0.0; TERMS],
        };
        // The slope is known by itself, and the value given the slope.
        let lean = start.covariance / start.slope_variance;
        let left_over = (start.value_variance - lean * start.covariance).max(NO_INFORMATION);
        regression.information[0] = left_over.recip();
        regression.information[1] = start.slope_variance.recip();
        regression.upper[0][1] = -lean;
        regression.target[0] = start.value - lean * start.slope;
        regression.target[1] = start.slope;
        regression
    }

    #[inline]
    pub(super) fn add(&mut self, at: f64, mut value: f64, mut weight: f64) {
        let mut row = powers(at);
        for term in 0..TERMS {
            let pivot = row[term];
            let information = self.information[term] + weight * pivot * pivot;
            let share = weight / information;
            let gain = share * pivot;
            weight = share * self.information[term];
            self.information[term] = information;
            for (entry, upper) in row.iter_mut().zip(&mut self.upper[term]).skip(term + 1) {
                *entry -= pivot * *upper;
                *upper += gain * *entry;
            }
            value -= pivot * self.target[term];
            self.target[term] += gain * value;
            self.errors[term] += weight * value * value;
        }
    }

    pub(super) fn error(&self, degree: usize) -> f64 {
        self.errors[degree]
    }

    /// The error of the best line that has a given slope.
    pub(super) fn error_at_slope(&self, slope: f64) -> f64 {
        let miss = self.target[1] - slope;
        self.errors[1] + self.information[1] * miss * miss
    }

    /// The slope at zero of the best polynomial of a degree.
    pub(super) fn first_slope(&self, degree: usize) -> f64 {
        let mut coefficients = self.target;
        for term in (1..degree).rev() {
            for later in term + 1..=degree {
                coefficients[term] -= self.upper[term][later] * coefficients[later];
            }
        }
        coefficients[1]
    }

    /// What the best polynomial of a degree says of a place.
    pub(super) fn belief(&self, degree: usize, at: f64) -> Belief {
        let mut values = powers(at);
        let mut slopes = [0.0, 1.0, 2.0 * at, 3.0 * values[2], 4.0 * values[3]];
        let mut belief = Belief {
            value: 0.0,
            slope: 0.0,
            value_variance: 0.0,
            slope_variance: 0.0,
            covariance: 0.0,
        };
        for term in 0..=degree {
            let (value, slope) = (values[term], slopes[term]);
            for later in term + 1..=degree {
                values[later] -= self.upper[term][later] * value;
                slopes[later] -= self.upper[term][later] * slope;
            }
            let variance = self.information[term].recip();
            belief.value += value * self.target[term];
            belief.slope += slope * self.target[term];
            belief.value_variance += value * value * variance;
            belief.slope_variance += slope * slope * variance;
            belief.covariance += value * slope * variance;
        }
        belief
    }

    /// What the best line with a given slope says of a place.
    pub(super) fn belief_at_slope(&self, slope: f64, at: f64) -> Belief {
        Belief {
            value: self.target[0] + (at - self.upper[0][1]) * slope,
            slope,
            value_variance: self.information[0].recip(),
            slope_variance: 0.0,
            covariance: 0.0,
        }
    }
}

fn powers(at: f64) -> [f64; TERMS] {
    let square = at * at;
    [1.0, at, square, square * at, square * square]
}

#[cfg(test)]
mod tests {
    use super::*;

    fn of_parabola() -> Regression {
        let mut regression = Regression::new(Belief {
            value: 0.0,
            slope: 0.0,
            value_variance: 1e9,
            slope_variance: 1e9,
            covariance: 0.0,
        });
        for at in [0.0, 1.0, 2.0, 3.0, 4.0] {
            regression.add(at, 1.0 + 2.0 * at + at * at, 1.0);
        }
        regression
    }

    #[test]
    fn each_degree_has_its_own_error() {
        // The best line leaves 2, −1, −2, −1 and 2.
        let regression = of_parabola();
        assert!((regression.error(1) - 14.0).abs() < 1e-4);
        assert!(regression.error(2) < 1e-4);
        assert!((regression.error_at_slope(5.0) - 24.0).abs() < 1e-4);
    }

    #[test]
    fn values_and_slopes_are_those_of_the_polynomial() {
        let regression = of_parabola();
        let belief = regression.belief(2, 4.0);
        assert!((belief.value - 25.0).abs() + (belief.slope - 10.0).abs() < 1e-4);
        assert!((regression.first_slope(2) - 2.0).abs() < 1e-4);
        assert!((regression.belief(1, 2.0).value_variance - 0.2).abs() < 1e-4);
    }
}
