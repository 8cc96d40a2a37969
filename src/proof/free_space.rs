//! A search of all matchings, for the chains that a greedy one cannot prove close.
//!
//! This is the decision procedure of Alt and Godau (1995), run on polylines. Each polyline is within
//! a small share of the limit of its chain, and the triangle inequality pays for that.

use std::ops::RangeInclusive;

use kurbo::{CubicBez, Point};

use crate::geometry::sample::flatten;

/// The share of the limit that flattening one chain may cost.
const FLATNESS: f64 = 0.002;
/// The search gives up after this many cells for each point, so that a scribble smaller than the
/// limit cannot take quadratic time. Giving up proves nothing, which is safe.
const CELLS_PER_POINT: usize = 400;
/// Any search may take this many cells more, so that short chains are always searched whole.
const SPARE_CELLS: usize = 1_000_000;
/// An edge with a squared length below this counts as a point, as products with it could underflow.
/// At the sizes that contours are scaled to, that is far inside the allowance for rounding.
const POINTLIKE: f64 = 1e-200;

/// Why nothing was proved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Unproved {
    /// No matching was found. A larger limit may have one.
    TooTight,
    /// There were too many matchings to search. A smaller limit has fewer.
    TooLoose,
}

/// Proves that two chains are within `limit` of each other.
pub(super) fn connect(a: &[CubicBez], b: &[CubicBez], limit: f64) -> Result<(), Unproved> {
    let ends = |chain: &[CubicBez]| [chain[0].p0, chain[chain.len() - 1].p3];
    let reach = limit * (1.0 - 2.0 * FLATNESS);
    if !ends(a)
        .into_iter()
        .zip(ends(b))
        .all(|(p, q)| p.distance(q) <= reach)
    {
        return Err(Unproved::TooTight);
    }
    match (flatten(a, limit * FLATNESS), flatten(b, limit * FLATNESS)) {
        (Ok(a), Ok(b)) => connect_polylines(&a, &b, reach * reach),
        _ => Err(Unproved::TooTight),
    }
}

/// Sweeps the edges of `a`. The frontier lists the edges of `b` on which the second traveller can be
/// while the first is at the current vertex, each with the earliest such place.
fn connect_polylines(a: &[Point], b: &[Point], squared_reach: f64) -> Result<(), Unproved> {
    let mut budget = CELLS_PER_POINT * (a.len() + b.len()) + SPARE_CELLS;
    let mut frontier: Vec<(usize, f64)> = vec![(0, 0.0)];
    let mut next = Vec::new();
    for edge in a.windows(2) {
        let mut entries = frontier.iter().copied().peekable();
        // The edge of `b` that can be entered at its first vertex, and how early along `edge`.
        let mut carried: Option<(usize, f64)> = None;
        while let Some(j) = carried.or(entries.peek().copied()).map(|(j, _)| j) {
            if budget == 0 {
                return Err(Unproved::TooLoose);
            }
            budget -= 1;
            let on_b = entries
                .next_if(|&(other, _)| other == j)
                .map(|(_, place)| place);
            let on_a = carried.map(|(_, place)| place);
            // A cell's free space is convex, so entering by one side reaches all of the adjacent far side.
            let floor_b = if on_a.is_some() {
                0.0
            } else {
                on_b.unwrap_or(0.0)
            };
            let floor_a = if on_b.is_some() {
                0.0
            } else {
                on_a.unwrap_or(0.0)
            };
            if let Some(place) =
                earliest(near_part(b[j], b[j + 1], edge[1], squared_reach), floor_b)
            {
                next.push((j, place));
            }
            carried = match earliest(
                near_part(edge[0], edge[1], b[j + 1], squared_reach),
                floor_a,
            ) {
                Some(place) if j + 2 < b.len() => Some((j + 1, place)),
                _ => None,
            };
        }
        if next.is_empty() {
            return Err(Unproved::TooTight);
        }
        frontier.clear();
        std::mem::swap(&mut frontier, &mut next);
    }
    match frontier.last() {
        Some(&(j, _)) if j + 2 == b.len() => Ok(()),
        _ => Err(Unproved::TooTight),
    }
}

fn earliest(part: Option<RangeInclusive<f64>>, floor: f64) -> Option<f64> {
    let part = part?;
    let place = part.start().max(floor);
    (place <= part.end().min(1.0)).then_some(place)
}

/// The parameters at which the line through `from` and `to` is within reach of `point`.
fn near_part(
    from: Point,
    to: Point,
    point: Point,
    squared_reach: f64,
) -> Option<RangeInclusive<f64>> {
    let along = to - from;
    let offset = point - from;
    let squared_length = along.hypot2();
    if squared_length < POINTLIKE {
        return (offset.hypot2() <= squared_reach).then_some(0.0..=1.0);
    }
    // The roots of |t along − offset|² = reach², with the discriminant simplified by Lagrange's identity.
    let aside = along.cross(offset);
    let discriminant = squared_reach * squared_length - aside * aside;
    let middle = along.dot(offset);
    let half = discriminant.sqrt();
    (discriminant >= 0.0)
        .then_some((middle - half) / squared_length..=(middle + half) / squared_length)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn doubling_back_costs_half_of_the_way_back() {
        let along = |xs: &[f64]| xs.iter().map(|&x| Point::new(x, 0.0)).collect::<Vec<_>>();
        let straight = along(&[0.0, 10.0]);
        let back = along(&[0.0, 7.0, 3.0, 10.0]);
        assert_eq!(connect_polylines(&straight, &back, 2.01 * 2.01), Ok(()));
        assert_eq!(
            connect_polylines(&straight, &back, 1.99 * 1.99),
            Err(Unproved::TooTight)
        );
    }

    #[test]
    fn a_tiny_edge_is_not_near_a_far_point() {
        assert_eq!(
            near_part(
                Point::ZERO,
                Point::new(1e-160, 0.0),
                Point::new(0.0, 1e-3),
                1e-8
            ),
            None
        );
    }
}
