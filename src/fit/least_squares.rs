//! Linear least squares for one Bézier segment, given a parameter for each point.

use kurbo::{CubicBez, Point, QuadBez, Vec2};

use crate::geometry::cubic::{self, bernstein, unit};

/// A column that is left with less than this share of its length depends on the ones before it.
const DEPENDENT: f64 = 1e-7;

/// The cubic from `start` to `end` that is nearest to `points` at `parameters`, in least squares.
///
/// This is Khan's fit. Where the points do not decide both handles, as when there are fewer than two
/// between the ends, the result is the best quadratic, raised to a cubic.
pub fn cubic_with_ends(start: Point, end: Point, points: &[Point], parameters: &[f64]) -> CubicBez {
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
    let (mut aa, mut ab, mut bb, mut ar, mut br) = (0.0, 0.0, 0.0, 0.0, 0.0);
    for (point, t) in points {
        let [_, b1, b2, b3] = bernstein(t);
        let (a, b, rest) = (
            tangents[0] * b1,
            tangents[1] * -b2,
            point - start - (end - start) * (b2 + b3),
        );
        (aa, ab, bb, ar, br) = (
            aa + a.dot(a),
            ab + a.dot(b),
            bb + b.dot(b),
            ar + a.dot(rest),
            br + b.dot(rest),
        );
    }
    let determinant = aa * bb - ab * ab;
    (determinant > 1e-4 * aa * bb).then(|| {
        [
            (ar * bb - br * ab) / determinant,
            (br * aa - ar * ab) / determinant,
        ]
    })
}

/// Lane's tangent: the direction at the parameter `at` of the quadratic that fits a few points.
pub(crate) fn quadratic_tangent(points: &[Point], parameters: &[f64], at: f64) -> Vec2 {
    let (first, last) = (points[0], points[points.len() - 1]);
    let range = parameters[parameters.len() - 1] - parameters[0];
    let rows = points.iter().zip(parameters).map(|(&point, &t)| {
        (
            [1.0, (t - at) / range, ((t - at) / range).powi(2)],
            point - first,
        )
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
    let (mut pivots, mut norms) = ([0.0; N], [0.0; N]);
    let (mut upper, mut right) = ([[0.0; N]; N], [Vec2::ZERO; N]);
    for (mut row, mut value) in rows {
        norms
            .iter_mut()
            .zip(row)
            .for_each(|(norm, entry)| *norm += entry * entry);
        let mut weight = 1.0;
        for i in 0..N {
            let (entry, pivot) = (row[i], pivots[i] + weight * row[i] * row[i]);
            if pivot > 0.0 {
                let (keep, take) = (pivots[i] / pivot, weight * entry / pivot);
                for j in i + 1..N {
                    (row[j], upper[i][j]) = (
                        row[j] - entry * upper[i][j],
                        keep * upper[i][j] + take * row[j],
                    );
                }
                (value, right[i]) = (value - right[i] * entry, right[i] * keep + value * take);
                (weight, pivots[i]) = (weight * keep, pivot);
            }
        }
    }
    for i in (0..N).rev() {
        right[i] -= (i + 1..N).map(|j| right[j] * upper[i][j]).sum::<Vec2>();
    }
    (0..N)
        .all(|i| pivots[i] > DEPENDENT * DEPENDENT * norms[i] && right[i].is_finite())
        .then_some(right)
}
