//! A measure of distance that does not depend on the units of the axes.

use kurbo::{Affine, Point, Vec2};

/// A map under which `points` spread equally in every direction. Fit there, and map the curve back.
///
/// Distance after the map is Nielson's affine-invariant metric, up to one factor. That factor leaves the
/// direction of greatest spread as it is, so the map never shortens a distance: a fit that is within a
/// tolerance there is also within it in the data's own units. Points on one line give the identity.
pub fn affine_invariant_map(points: &[Point]) -> Affine {
    let mean = points.iter().map(|point| point.to_vec2()).sum::<Vec2>() / points.len() as f64;
    let offsets = points.iter().map(|point| point.to_vec2() - mean);
    let [xx, xy, yy] = offsets.fold([0.0; 3], |[xx, xy, yy], d| {
        [xx + d.x * d.x, xy + d.x * d.y, yy + d.y * d.y]
    });
    let (determinant, largest) = (
        xx * yy - xy * xy,
        (xx + yy) / 2.0 + libm::hypot((xx - yy) / 2.0, xy),
    );
    // This is the inverse of the covariance's Cholesky factor, which keeps upright lines upright.
    let (x, y) = ((largest / xx).sqrt(), (largest * xx / determinant).sqrt());
    let map = Affine::new([x, -y * xy / xx, 0.0, y, 0.0, 0.0]).pre_translate(-mean);
    if determinant > 1e-12 * xx * yy && map.is_finite() {
        map
    } else {
        Affine::IDENTITY
    }
}
