//! A measure of distance that does not depend on the units of the axes.
//!
//! Nielson's metric gives a vector v the squared length vᵀΣ⁻¹v, where Σ is the covariance of the
//! points. An affine map with the linear part A takes v to Av and Σ to AΣAᵀ, so that length stays
//! the same. With the Cholesky factor Σ = LLᵀ it is the plain squared length of L⁻¹v, and
//!
//! ```text
//!     | xx  xy |           | 1 / √xx              0           |
//! Σ = |        |     L⁻¹ = |                                  |
//!     | xy  yy |           | −xy / √(xx det Σ)    √(xx / det Σ) |
//! ```
//!
//! The least that L⁻¹ stretches any length is 1 / √λ, where λ is the larger eigenvalue of Σ. So the
//! map √λ L⁻¹ shortens nothing. It is lower triangular, which keeps upright lines upright.

use kurbo::{Affine, Point, Vec2};

/// Points whose correlation is within this of perfect, squared, lie on one line.
const COLLINEAR: f64 = 1e-12;

/// A map under which `points` spread equally in every direction. Fit there, and map the curve back.
///
/// Distance after the map is Nielson's affine-invariant metric, up to one factor. That factor leaves the
/// direction of greatest spread as it is, so the map never shortens a distance: a fit that is within a
/// tolerance there is also within it in the data's own units. Points on one line give the identity.
pub fn affine_invariant_map(points: &[Point]) -> Affine {
    let mean = points.iter().map(|point| point.to_vec2()).sum::<Vec2>() / points.len() as f64;
    let mut xx = 0.0;
    let mut xy = 0.0;
    let mut yy = 0.0;
    for point in points {
        let offset = point.to_vec2() - mean;
        xx += offset.x * offset.x;
        xy += offset.x * offset.y;
        yy += offset.y * offset.y;
    }
    let determinant = xx * yy - xy * xy;
    let larger_eigenvalue = (xx + yy) / 2.0 + libm::hypot((xx - yy) / 2.0, xy);

    let x_scale = (larger_eigenvalue / xx).sqrt();
    let y_scale = (larger_eigenvalue * xx / determinant).sqrt();
    let map =
        Affine::new([x_scale, -y_scale * xy / xx, 0.0, y_scale, 0.0, 0.0]).pre_translate(-mean);
    if determinant > COLLINEAR * xx * yy && map.is_finite() {
        map
    } else {
        Affine::IDENTITY
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_parallelogram_becomes_a_square_and_nothing_shrinks() {
        let corners = [(0.0, 0.0), (100.0, 1.0), (130.0, 3.0), (30.0, 2.0)].map(Point::from);
        let map = affine_invariant_map(&corners);
        let [a, b, c, _] = corners.map(|corner| map * corner);
        assert!((a.distance(b) - b.distance(c)).abs() < 1e-9);
        assert!((b - a).dot(c - b).abs() < 1e-6);
        assert!((map.inverse().spectral_norm() - 1.0).abs() < 1e-9);
    }
}
