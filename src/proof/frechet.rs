//! Proofs that two contours are close in Fréchet distance.
//!
//! The Fréchet distance is the least, over all ways of travelling both contours without going
//! back, of the greatest gap between the two travellers. Any one such matching therefore bounds it
//! from above. [`march`] builds one greedily, which is quick and nearly always enough. Where it is
//! not, [`free_space`] searches all matchings of two polylines that lie close to the contours.

use kurbo::{Affine, CubicBez};

use crate::base::math;
use crate::geometry::contour::Contour;
use crate::geometry::cubic;
use crate::geometry::nearest::nearest_on_cubic;
use crate::proof::free_space;
use crate::proof::march::march;

/// Rounding in the proofs' own arithmetic is far below this share of the largest coordinate.
pub(super) const ARITHMETIC: f64 = 1e-14;
/// How many places near one ring's start are tried as the start of the other.
const RESTARTS: usize = 8;

/// An upper bound on the Fréchet distance between two contours, within about 1 % of it.
///
/// A distance under a millionth of the largest curve's size may be overstated by that much.
/// If both are closed, each may start anywhere. Coordinates that are not finite give infinity.
///
/// ```
/// use bezfit::{Contour, frechet_distance, kurbo::Point};
///
/// let along = |xs: &[f64]| Contour::polyline(&xs.iter().map(|&x| Point::new(x, 0.0)).collect::<Vec<_>>(), false);
/// // Both cover the same points, but one doubles back by 4 units.
/// let distance = frechet_distance(&along(&[0.0, 10.0]).unwrap(), &along(&[0.0, 7.0, 3.0, 10.0]).unwrap());
/// assert!((2.0..2.02).contains(&distance));
/// ```
pub fn frechet_distance(a: &Contour, b: &Contour) -> f64 {
    /// The search ends once the distance is known to this share.
    const PRECISION: f64 = 0.002;
    let magnitude = a.magnitude().max(b.magnitude());
    if !(magnitude * magnitude).is_finite() {
        return f64::INFINITY;
    }
    if a == b {
        return 0.0;
    }

    let negligible = resolution(a, b);
    let size = a.control_box().union(b.control_box()).size();
    let mut low = 0.0;
    let mut high = libm::hypot(size.width, size.height);
    while high > negligible && high - low > PRECISION * high {
        let limit = (low + high) / 2.0;
        match within(a, b, limit) {
            Some(bound) => high = bound,
            None => low = limit,
        }
    }
    high
}

/// Whether two contours are proved to be within `distance` of each other, in Fréchet distance.
///
/// This is quicker than [`frechet_distance`]. `true` is always right. `false` can also mean that the
/// distance is within about 1 % of `distance`, or that the contours are too tangled to tell.
///
/// ```
/// use bezfit::{Contour, is_within, kurbo::{Affine, BezPath}};
///
/// let arch = &Contour::from_path(&BezPath::from_svg("M0 0Q5 9 10 0").unwrap())[0];
/// let moved = arch.transformed(Affine::translate((0.0, 1.0)));
/// assert!(is_within(arch, &moved, 1.1));
/// assert!(!is_within(arch, &moved, 0.9));
/// ```
pub fn is_within(a: &Contour, b: &Contour, distance: f64) -> bool {
    let are_same = a == b && a.magnitude().is_finite();
    are_same && distance >= 0.0 || within(a, b, distance).is_some()
}

/// The least distance between two contours that is worth measuring.
///
/// The search flattens curves more finely than the distance. Copies that differ only by rounding would
/// otherwise take millions of samples.
pub(crate) fn resolution(a: &Contour, b: &Contour) -> f64 {
    const SHARE_OF_BEND: f64 = 1e-7;
    /// A proof needs this many times the rounding of its arithmetic to work in.
    const LEAST_ROOM: f64 = 1e3;
    let curves = [a, b].into_iter().flat_map(Contour::cubics);
    let greatest_bend = curves.map(|curve| cubic::bend(&curve)).fold(0.0, f64::max);
    (SHARE_OF_BEND * greatest_bend).max(LEAST_ROOM * rounding(a.magnitude().max(b.magnitude())))
}

/// What the proofs' arithmetic may be out by, on coordinates up to `magnitude`.
fn rounding(magnitude: f64) -> f64 {
    (magnitude * ARITHMETIC).max(f64::MIN_POSITIVE)
}

/// A bound of at most `limit` on the Fréchet distance, if one can be proved.
pub(crate) fn within(a: &Contour, b: &Contour, limit: f64) -> Option<f64> {
    let magnitude = a.magnitude().max(b.magnitude());
    let noise = rounding(magnitude);
    let room = limit - noise;
    if room.is_nan() || room <= 0.0 {
        return None;
    }

    let scale = safe_scale(magnitude);
    let chain = |contour: &Contour| {
        if scale == 1.0 {
            contour.cubics()
        } else {
            contour.transformed(Affine::scale(scale)).cubics()
        }
    };
    let pair = Pair {
        a: chain(a),
        b: chain(b),
        are_rings: a.is_closed() && b.is_closed(),
        limit: room * scale,
    };
    let bound = pair.prove(by_marching).or_else(|| pair.prove(by_search))?;
    Some((bound / scale + noise).min(limit))
}

/// A power of two that brings coordinates into a range where a product of four lengths can neither
/// underflow nor overflow. Scaling by it is exact.
fn safe_scale(magnitude: f64) -> f64 {
    const SAFE: std::ops::Range<f64> = 1e-30..1e30;
    /// An f64 holds two to this power, and its inverse.
    const LARGEST_EXPONENT: f64 = 1000.0;
    if SAFE.contains(&magnitude) {
        return 1.0;
    }
    math::exp2(
        (-math::log2(magnitude))
            .round()
            .clamp(-LARGEST_EXPONENT, LARGEST_EXPONENT),
    )
}

/// A way to find a bound of at most a limit on the distance between two chains.
type Prover = fn(&[CubicBez], &[CubicBez], f64) -> Option<f64>;

fn by_marching(a: &[CubicBez], b: &[CubicBez], limit: f64) -> Option<f64> {
    march(a.iter().copied(), b.iter().copied(), limit)
}

fn by_search(a: &[CubicBez], b: &[CubicBez], limit: f64) -> Option<f64> {
    free_space::connects(a, b, limit).then_some(limit)
}

struct Pair {
    a: Vec<CubicBez>,
    b: Vec<CubicBez>,
    are_rings: bool,
    limit: f64,
}

impl Pair {
    /// Tries the chains as they start, and then either ring from where the other starts.
    fn prove(&self, prover: Prover) -> Option<f64> {
        let bound = prover(&self.a, &self.b, self.limit);
        if bound.is_some() || !self.are_rings {
            return bound;
        }
        for (ring, other) in [(&self.a, &self.b), (&self.b, &self.a)] {
            for restarted in restarts(ring, other, self.limit) {
                if let Some(bound) = prover(&restarted, other, self.limit) {
                    return Some(bound);
                }
            }
        }
        None
    }
}

/// `ring`, cut open at each place where it passes within `limit` of the start of `other`.
fn restarts<'a>(
    ring: &'a [CubicBez],
    other: &[CubicBez],
    limit: f64,
) -> impl Iterator<Item = Vec<CubicBez>> + use<'a> {
    let start = other[0].p0;
    let is_near = |c: &CubicBez| {
        let hull = cubic::hull_box(c).inflate(limit, limit);
        (hull.x0..=hull.x1).contains(&start.x) && (hull.y0..=hull.y1).contains(&start.y)
    };
    let near = ring.iter().enumerate().filter(|(_, curve)| is_near(curve));
    let mut feet: Vec<_> = near
        .map(|(i, &curve)| (i, nearest_on_cubic(curve, start)))
        .collect();
    feet.retain(|(_, foot)| foot.distance <= limit);
    feet.sort_by(|a, b| a.1.distance.total_cmp(&b.1.distance));
    feet.into_iter().take(RESTARTS).map(|(i, foot)| {
        let (before, after) = cubic::split(&ring[i], foot.t);
        [&[after], &ring[i + 1..], &ring[..i], &[before]].concat()
    })
}

#[cfg(test)]
mod tests {
    use kurbo::Point;

    use super::*;

    #[test]
    fn the_distance_scales_with_the_contours_to_any_size() {
        for scale in [1e-290, 1e-170, 1e-84, 1.0, 1e80, 1e150] {
            let polyline = |points: &[(f64, f64)]| {
                let points: Vec<Point> = points
                    .iter()
                    .map(|&(x, y)| Point::new(x * scale, y * scale))
                    .collect();
                Contour::polyline(&points, false).unwrap()
            };
            let line = polyline(&[(0.0, 0.0), (10.0, 0.0)]);
            let tent = polyline(&[(0.0, 0.0), (5.0, 3.0), (10.0, 0.0)]);
            let distance = frechet_distance(&line, &tent) / scale;
            assert!((3.0..3.03).contains(&distance), "{distance} at {scale}");
        }
    }
}
