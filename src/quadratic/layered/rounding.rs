//! Whole numbers for a point's default place and its deltas.

use kurbo::Vec2;

use crate::proof::space::Places;

/// No rounding can do better than half a unit everywhere.
const GOOD_ENOUGH: f64 = 0.5;
/// A change has to gain this much, so that the search ends.
const LEAST_GAIN: f64 = 1e-6;

/// Rounds a point's layers so that its error is small all over the design space.
///
/// Errors add up where several regions are active. So each delta is rounded against the rounded sum
/// at its region's peak, and then any one is changed for as long as that lowers the worst error.
pub(super) fn round(layers: &[Vec2], places: &Places) -> Vec<Vec2> {
    let xs: Vec<f64> = layers.iter().map(|layer| layer.x).collect();
    let ys: Vec<f64> = layers.iter().map(|layer| layer.y).collect();
    let rounded = round_coordinate(&xs, places)
        .into_iter()
        .zip(round_coordinate(&ys, places));
    rounded.map(Vec2::from).collect()
}

fn nearest(value: f64) -> f64 {
    (value + 0.5).floor()
}

fn weighted(weights: &[f64], errors: &[f64]) -> f64 {
    weights
        .iter()
        .zip(errors)
        .map(|(weight, error)| weight * error)
        .sum()
}

fn round_coordinate(exact: &[f64], places: &Places) -> Vec<f64> {
    let Some(grid) = places.grid() else {
        // The proof then adds up the sizes of the errors, so none can make up for another.
        return exact.iter().copied().map(nearest).collect();
    };
    let mut errors = vec![nearest(exact[0]) - exact[0]];
    for (weights, &delta) in places.peaks().iter().zip(&exact[1..]) {
        let carried = weighted(weights, &errors);
        errors.push(nearest(delta - carried) - delta);
    }
    while let Some(change) = best_change(&errors, grid) {
        errors[change.layer] += change.step;
    }
    exact
        .iter()
        .zip(errors)
        .map(|(value, error)| (value + error).round())
        .collect()
}

#[derive(Clone, Copy)]
struct Change {
    layer: usize,
    step: f64,
}

/// The step of one unit in one layer that lowers the worst error most, if any is needed and does.
fn best_change(errors: &[f64], grid: &[Vec<f64>]) -> Option<Change> {
    let sums: Vec<f64> = grid
        .iter()
        .map(|weights| weighted(weights, errors))
        .collect();
    let mut least = sums.iter().map(|sum| sum.abs()).fold(0.0, f64::max);
    if least <= GOOD_ENOUGH {
        return None;
    }
    let mut best = None;
    for layer in 0..errors.len() {
        for step in [-1.0, 1.0] {
            let changed = sums
                .iter()
                .zip(grid)
                .map(|(sum, weights)| sum + step * weights[layer]);
            let worst = changed.map(f64::abs).fold(0.0, f64::max);
            if worst < least - LEAST_GAIN {
                least = worst;
                best = Some(Change { layer, step });
            }
        }
    }
    best
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::proof::space::{Region, Tent};

    #[test]
    fn a_delta_makes_up_for_the_rounding_of_the_default() {
        let places = Places::new(&[Region(vec![Tent {
            start: 0,
            peak: 1 << 14,
            end: 1 << 14,
        }])]);
        assert_eq!(round_coordinate(&[10.4, 5.4], &places), [10.0, 6.0]);
    }
}
