//! Whole numbers for a point's default place and its deltas.

use kurbo::Vec2;

use crate::formats::font::variable::space::Places;

/// Rounds a point's layers so that its error is small all over the design space.
///
/// Errors add up where several regions are active. So each delta is rounded against the rounded sum
/// at its region's peak, and then any one is changed for as long as that lowers the worst error.
pub(super) fn round(layers: &[Vec2], places: &Places) -> Vec<Vec2> {
    let [xs, ys] = [|v: &Vec2| v.x, |v: &Vec2| v.y].map(|coordinate| {
        round_coordinate(&layers.iter().map(coordinate).collect::<Vec<_>>(), places)
    });
    xs.into_iter().zip(ys).map(Vec2::from).collect()
}

fn round_coordinate(exact: &[f64], places: &Places) -> Vec<f64> {
    let nearest = |value: f64| (value + 0.5).floor();
    let weighted = |weights: &[f64], errors: &[f64]| {
        weights
            .iter()
            .zip(errors)
            .map(|(weight, error)| weight * error)
            .sum::<f64>()
    };
    let mut errors = vec![nearest(exact[0]) - exact[0]];
    for (weights, &delta) in places.peaks.iter().zip(&exact[1..]) {
        let carried = if places.grid.is_some() {
            weighted(weights, &errors)
        } else {
            0.0
        };
        errors.push(nearest(delta - carried) - delta);
    }
    let grid = places.grid.as_deref().unwrap_or_default();
    let mut sums: Vec<f64> = grid
        .iter()
        .map(|weights| weighted(weights, &errors))
        .collect();
    let worst = |sums: &[f64], layer: usize, by: f64| {
        sums.iter()
            .zip(grid)
            .map(|(sum, weights)| (sum + by * weights[layer]).abs())
            .fold(0.0, f64::max)
    };
    while worst(&sums, 0, 0.0) > 0.5 {
        let changes = (0..exact.len())
            .flat_map(|layer| [(layer, -1.0), (layer, 1.0)])
            .map(|(layer, by)| (worst(&sums, layer, by), layer, by));
        let Some((_, layer, by)) = changes
            .min_by(|a, b| a.0.total_cmp(&b.0))
            .filter(|best| best.0 < worst(&sums, 0, 0.0) - 1e-6)
        else {
            break;
        };
        errors[layer] += by;
        sums.iter_mut()
            .zip(grid)
            .for_each(|(sum, weights)| *sum += by * weights[layer]);
    }
    exact
        .iter()
        .zip(errors)
        .map(|(value, error)| (value + error).round())
        .collect()
}
