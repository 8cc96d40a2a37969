//! Proofs that two contours are close in Fréchet distance.
//!
//! The Fréchet distance is the least, over all ways of travelling both contours without going
//! back, of the greatest gap between the two travellers. Any one such matching therefore bounds it
//! from above. [`march`] builds one greedily, which is quick and nearly always enough. Where it is
//! not, [`free_space`] searches all matchings of two polylines that lie close to the contours.

use std::ops::Range;

use kurbo::{Affine, CubicBez};

use crate::base::math;
use crate::geometry::contour::Contour;
use crate::geometry::cubic;
use crate::geometry::nearest::nearest_on_cubic;
use crate::proof::free_space::{self, Unproved};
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
    let magnitude = a.magnitude().max(b.magnitude());
    if !(magnitude * magnitude).is_finite() {
        return f64::INFINITY;
    }
    if a == b {
        return 0.0;
    }

    let negligible = resolution(a, b);
    let size = a.control_box().union(b.control_box()).size();
    let mut best = libm::hypot(size.width, size.height);
    let ceiling = bisect(0.0..best, negligible, |limit| match prove(a, b, limit) {
        Ok(bound) => {
            best = bound;
            Some(bound)
        }
        Err(Unproved::TooLoose) => Some(limit),
        Err(Unproved::TooTight) => None,
    });
    // If the search could prove nothing under the limit at which it gives up, marching may above that.
    bisect(ceiling..best, negligible, |limit| within(a, b, limit))
}

/// Halves a range until it is narrow, and returns its top. `lowered` gives a new top, if its limit is one.
fn bisect(
    mut range: Range<f64>,
    negligible: f64,
    mut lowered: impl FnMut(f64) -> Option<f64>,
) -> f64 {
    /// The search ends once the distance is known to this share.
    const PRECISION: f64 = 0.002;
    while range.end > negligible && range.end - range.start > PRECISION * range.end {
        let limit = (range.start + range.end) / 2.0;
        match lowered(limit) {
            Some(top) => range.end = top,
            None => range.start = limit,
        }
    }
    range.end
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
    prove(a, b, limit).ok()
}

fn prove(a: &Contour, b: &Contour, limit: f64) -> Result<f64, Unproved> {
    let magnitude = a.magnitude().max(b.magnitude());
    let noise = rounding(magnitude);
    let room = limit - noise;
    if room.is_nan() || room <= 0.0 {
        return Err(Unproved::TooTight);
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
    let bound = pair.prove(by_marching).or_else(|_| pair.prove(by_search))?;
    Ok((bound / scale + noise).min(limit))
}

/// A power of two that brings coordinates into a range where a product of four lengths can neither
/// underflow nor overflow. Scaling by it is exact.
fn safe_scale(magnitude: f64) -> f64 {
    const SAFE: Range<f64> = 1e-30..1e30;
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
type Prover = fn(&[CubicBez], &[CubicBez], f64) -> Result<f64, Unproved>;

fn by_marching(a: &[CubicBez], b: &[CubicBez], limit: f64) -> Result<f64, Unproved> {
    march(a.iter().copied(), b.iter().copied(), limit).ok_or(Unproved::TooTight)
}

fn by_search(a: &[CubicBez], b: &[CubicBez], limit: f64) -> Result<f64, Unproved> {
    free_space::connect(a, b, limit).map(|()| limit)
}

struct Pair {
    a: Vec<CubicBez>,
    b: Vec<CubicBez>,
    are_rings: bool,
    limit: f64,
}

impl Pair {
    /// Tries the chains as they start, and then either ring from where the other starts.
    /// A limit that is too loose to search is so from any start.
    fn prove(&self, prover: Prover) -> Result<f64, Unproved> {
        let outcome = prover(&self.a, &self.b, self.limit);
        if outcome != Err(Unproved::TooTight) || !self.are_rings {
            return outcome;
        }
        for (ring, other) in [(&self.a, &self.b), (&self.b, &self.a)] {
            for restarted in restarts(ring, other, self.limit) {
                let outcome = prover(&restarted, other, self.limit);
                if outcome != Err(Unproved::TooTight) {
                    return outcome;
                }
            }
        }
        Err(Unproved::TooTight)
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
    use kurbo::{Point, Vec2};

    use super::*;

    /// A walk of unit steps that turns at random, and the same with each point moved by up to `noise`.
    fn coasts(seed: u64, noise: f64) -> [Contour; 2] {
        let mut random = fastrand::Rng::with_seed(seed);
        let mut heading = 0.0;
        let mut at = Point::ZERO;
        let mut sides = [Vec::new(), Vec::new()];
        for _ in 0..4000 {
            heading += 5.0 * (random.f64() - 0.5);
            at += Vec2::new(libm::cos(heading), libm::sin(heading));
            let aside = std::f64::consts::TAU * random.f64();
            sides[0].push(at);
            sides[1].push(at + noise * Vec2::new(libm::cos(aside), libm::sin(aside)));
        }
        sides.map(|points| Contour::polyline(&points, false).unwrap())
    }

    #[test]
    fn a_ragged_coast_is_measured_though_a_loose_limit_cannot_be_searched() {
        for seed in 0..3 {
            let [coast, moved] = coasts(seed, 1.0);
            assert_eq!(prove(&coast, &moved, 30.0), Err(Unproved::TooLoose));
            // Their first points are 1 apart, and no two that match are further.
            let distance = frechet_distance(&coast, &moved);
            assert!((1.0..1.01).contains(&distance), "{distance}");
        }
    }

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
