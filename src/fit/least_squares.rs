//! Linear least squares for one Bézier segment, given a parameter for each point.
//!
//! There have to be as many parameters as points. If not, there is no fit: a function that returns an
//! `Option` gives `None`, and any other a curve whose inner control points are NaN.

use kurbo::{CubicBez, Point, QuadBez, Vec2};

use crate::geometry::cubic::{self, bernstein, unit};

/// A column that is left with less than this share of its length depends on the ones before it.
const DEPENDENT: f64 = 1e-7;
/// The control point of a fit that has no answer.
const NOWHERE: Point = Point::new(f64::NAN, f64::NAN);

/// The cubic from `start` to `end` that is nearest to `points` at `parameters`, in least squares.
///
/// This is Khan's fit. Where the points do not decide both handles, as when there are fewer than two
/// between the ends, the result is the best quadratic, raised to a cubic.
pub fn cubic_with_ends(start: Point, end: Point, points: &[Point], parameters: &[f64]) -> CubicBez {
    if points.len() != parameters.len() {
        return CubicBez::new(start, NOWHERE, NOWHERE, end);
    }
    let rows = points.iter().zip(parameters).map(|(&point, &t)| {
        let [_, b1, b2, b3] = bernstein(t);
        ([b1, b2], point - start - (end - start) * b3)
    });
    match solve(rows) {
        Some([first, second]) => CubicBez::new(start, start + first, start + second, end),
        None if points.len() < 3 => cubic::line(start, end),
        None => quadratic_with_ends(start, end, points, parameters).raise(),
    }
}

/// The cubic that is nearest to `points` at `parameters`, in least squares, with its ends free.
///
/// It is `None` unless at least four parameters differ.
pub fn cubic(points: &[Point], parameters: &[f64]) -> Option<CubicBez> {
    if points.len() != parameters.len() {
        return None;
    }
    let origin = *points.first()?;
    let [p0, p1, p2, p3] = solve(
        points
            .iter()
            .zip(parameters)
            .map(|(&point, &t)| (bernstein(t), point - origin)),
    )?;
    Some(CubicBez::new(
        origin + p0,
        origin + p1,
        origin + p2,
        origin + p3,
    ))
}

/// The quadratic that is nearest to `points` at `parameters`, in least squares, with its ends free.
///
/// It is `None` unless at least three parameters differ; [`quadratic_with_ends`] always has an answer.
pub fn quadratic(points: &[Point], parameters: &[f64]) -> Option<QuadBez> {
    if points.len() != parameters.len() {
        return None;
    }
    let origin = *points.first()?;
    let rows = points.iter().zip(parameters).map(|(&point, &t)| {
        (
            [(1.0 - t) * (1.0 - t), 2.0 * t * (1.0 - t), t * t],
            point - origin,
        )
    });
    let [p0, p1, p2] = solve(rows)?;
    Some(QuadBez::new(origin + p0, origin + p1, origin + p2))
}

/// The quadratic from `start` to `end` that is nearest to `points` at `parameters`, in least squares.
///
/// If every parameter is 0 or 1, any control point would do, and Suleiman takes the points' centroid.
pub fn quadratic_with_ends(
    start: Point,
    end: Point,
    points: &[Point],
    parameters: &[f64],
) -> QuadBez {
    if points.len() != parameters.len() {
        return QuadBez::new(start, NOWHERE, end);
    }
    let rows = points.iter().zip(parameters).map(|(&point, &t)| {
        (
            [2.0 * t * (1.0 - t)],
            point - start - (end - start) * (t * t),
        )
    });
    let centroid =
        || points.iter().map(|&point| point - start).sum::<Vec2>() / points.len().max(1) as f64;
    QuadBez::new(
        start,
        start + solve(rows).map_or_else(centroid, |[control]| control),
        end,
    )
}

/// Khan's fit with the tangents given too, which leaves the two handle lengths to find.
pub(crate) fn handle_lengths(
    [start, end]: [Point; 2],
    tangents: [Vec2; 2],
    points: impl Iterator<Item = (Point, f64)>,
) -> Option<[f64; 2]> {
    // Each coordinate of each point is one equation in the two lengths.
    let rows = points.flat_map(|(point, t)| {
        let [_, b1, b2, b3] = bernstein(t);
        let [first, second] = [tangents[0] * b1, tangents[1] * -b2];
        let rest = point - start - (end - start) * (b2 + b3);
        [([first.x, second.x], rest.x), ([first.y, second.y], rest.y)]
    });
    let lengths = solve(rows.map(|(row, value)| (row, Vec2::new(value, 0.0))))?;
    Some(lengths.map(|length| length.x))
}

/// Lane's tangent: the direction at the parameter `at` of the quadratic that fits a few points.
pub(crate) fn quadratic_tangent(points: &[Point], parameters: &[f64], at: f64) -> Vec2 {
    let first = points[0];
    let last = points[points.len() - 1];
    let range = parameters[parameters.len() - 1] - parameters[0];
    let rows = points.iter().zip(parameters).map(|(&point, &t)| {
        let offset = (t - at) / range;
        ([1.0, offset, offset * offset], point - first)
    });
    let slope = solve(rows).and_then(|[_, slope, _]| unit(slope));
    slope
        .or_else(|| unit(last - first))
        .unwrap_or(Vec2::new(1.0, 0.0))
}

/// Solves an overdetermined system for both coordinates at once.
///
/// Each row is folded into a triangular factor by Givens rotations, in Gentleman's form without square
/// roots. This is a QR factorisation: unlike inverting AᵀA, it does not square the condition number.
fn solve<const N: usize>(rows: impl Iterator<Item = ([f64; N], Vec2)>) -> Option<[Vec2; N]> {
    // The factor is √pivots times a triangle with ones on its diagonal and `upper` above it.
    let mut pivots = [0.0; N];
    let mut upper = [[0.0; N]; N];
    let mut right = [Vec2::ZERO; N];
    let mut squared_norms = [0.0; N];
    for (mut row, mut value) in rows {
        for (norm, entry) in squared_norms.iter_mut().zip(row) {
            *norm += entry * entry;
        }
        let mut weight = 1.0;
        for i in 0..N {
            let entry = row[i];
            let pivot = pivots[i] + weight * entry * entry;
            if pivot > 0.0 {
                let keep = pivots[i] / pivot;
                let take = weight * entry / pivot;
                for j in i + 1..N {
                    let old = row[j];
                    row[j] = old - entry * upper[i][j];
                    upper[i][j] = keep * upper[i][j] + take * old;
                }
                let old = value;
                value = old - right[i] * entry;
                right[i] = right[i] * keep + old * take;
                weight *= keep;
                pivots[i] = pivot;
            }
        }
    }
    for i in (0..N).rev() {
        right[i] -= (i + 1..N).map(|j| right[j] * upper[i][j]).sum::<Vec2>();
    }
    let is_decided =
        |i: usize| pivots[i] > DEPENDENT * DEPENDENT * squared_norms[i] && right[i].is_finite();
    (0..N).all(is_decided).then_some(right)
}

#[cfg(test)]
mod tests {
    use kurbo::ParamCurve;

    use super::*;

    const TRUTH: CubicBez = CubicBez {
        p0: Point::new(0.0, 0.0),
        p1: Point::new(1.0, 3.0),
        p2: Point::new(4.0, 3.0),
        p3: Point::new(6.0, 0.0),
    };
    const PARAMETERS: [f64; 6] = [0.0, 0.1, 0.3, 0.6, 0.8, 1.0];

    #[test]
    fn points_on_a_cubic_give_that_cubic() {
        let fit = cubic(&PARAMETERS.map(|t| TRUTH.eval(t)), &PARAMETERS).unwrap();
        assert!(fit.p1.distance(TRUTH.p1) < 1e-12 && fit.p2.distance(TRUTH.p2) < 1e-12);
    }

    #[test]
    fn slices_of_unequal_length_give_no_fit() {
        let points = PARAMETERS.map(|t| TRUTH.eval(t));
        for (points, parameters) in [
            (&points[..5], &PARAMETERS[..]),
            (&points[..], &PARAMETERS[..5]),
        ] {
            assert_eq!(cubic(points, parameters), None);
            assert_eq!(quadratic(points, parameters), None);
            assert!(cubic_with_ends(TRUTH.p0, TRUTH.p3, points, parameters).is_nan());
            assert!(quadratic_with_ends(TRUTH.p0, TRUTH.p3, points, parameters).is_nan());
        }
    }
}
