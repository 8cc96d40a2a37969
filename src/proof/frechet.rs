//! Proofs that two contours are close in Fréchet distance.
//!
//! The Fréchet distance is the least, over all ways of travelling both contours without going
//! back, of the greatest gap between the two travellers. Any one such matching therefore bounds it
//! from above. [`march`] builds one greedily, which is quick and nearly always enough. Where it is
//! not, [`free_space`] searches all matchings of two polylines that lie close to the contours.

use kurbo::CubicBez;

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
    const PRECISION: f64 = 0.002;
    let magnitude = a.magnitude().max(b.magnitude());
    let negligible = resolution(a, b);
    if !(magnitude * magnitude).is_finite() {
        return f64::INFINITY;
    }
    if a == b {
        return 0.0;
    }
    let size = a.control_box().union(b.control_box()).size();
    let (mut low, mut high) = (0.0, size.to_vec2().hypot());
    while high > negligible && high - low > PRECISION * high {
        let limit = if low > 0.0 {
            (low + high) / 2.0
        } else {
            high / 2.0
        };
        match within(a, b, limit) {
            Some(bound) => high = bound,
            None => low = limit,
        }
    }
    high
}

/// The least distance between two contours that is worth measuring.
///
/// The search flattens curves more finely than the distance. Copies that differ only by rounding would
/// otherwise take millions of samples.
pub(crate) fn resolution(a: &Contour, b: &Contour) -> f64 {
    const SHARE_OF_BEND: f64 = 1e-7;
    let bend = |c: CubicBez| {
        ((c.p0 - c.p1) + (c.p2 - c.p1))
            .hypot()
            .max(((c.p1 - c.p2) + (c.p3 - c.p2)).hypot())
    };
    let greatest_bend = [a, b]
        .into_iter()
        .flat_map(Contour::cubics)
        .map(bend)
        .fold(0.0, f64::max);
    (SHARE_OF_BEND * greatest_bend).max(1e3 * ARITHMETIC * a.magnitude().max(b.magnitude()))
}

/// A bound of at most `limit` on the Fréchet distance, if one can be proved.
pub(crate) fn within(a: &Contour, b: &Contour, limit: f64) -> Option<f64> {
    let noise = a.magnitude().max(b.magnitude()) * ARITHMETIC;
    let room = limit - noise;
    if room.is_nan() || room <= 0.0 {
        return None;
    }
    let are_rings = a.is_closed() && b.is_closed();
    let (a, b) = (a.cubics(), b.cubics());
    let by_marching =
        |a: &[CubicBez], b: &[CubicBez]| march(a.iter().copied(), b.iter().copied(), room);
    let by_search =
        |a: &[CubicBez], b: &[CubicBez]| free_space::connects(a, b, room).then_some(room);
    let proofs: [Proof<'_>; 2] = [&by_marching, &by_search];
    let bound = proofs.into_iter().find_map(|prove| {
        let restarted = |ring, other: &[CubicBez]| {
            restarts(ring, other, room).find_map(|ring| prove(&ring, other))
        };
        prove(&a, &b)
            .or_else(|| are_rings.then(|| restarted(&a, &b).or_else(|| restarted(&b, &a)))?)
    })?;
    Some((bound + noise).min(limit))
}

type Proof<'a> = &'a dyn Fn(&[CubicBez], &[CubicBez]) -> Option<f64>;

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
