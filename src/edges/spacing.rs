//! Spacing the points of an edge by how tightly it bends.
//!
//! Pixels give one point each. That is too few in a tight bend, which then looks like some corners, and
//! needlessly many along a gentle one.

use kurbo::Point;

use crate::base::math;
use crate::edges::polyline::Vertex;
use crate::geometry::{cubic, sample};

/// The points of an edge with one more on the arc between each two in a tight bend.
pub(super) fn with_bends_rounded(vertices: &[Vertex], is_ring: bool) -> Vec<Vertex> {
    /// A bend is tight if it turns by so many radians from point to point.
    const TIGHT: f64 = 0.35;
    let count = vertices.len();
    let turn = |index: usize| {
        let [before, after] = [count - 1, 1].map(|offset| vertices[(index + offset) % count].at);
        let Vertex { at, is_corner } = vertices[index];
        let is_end = !is_ring && (index == 0 || index + 1 == count);
        if is_corner || is_end {
            0.0
        } else {
            cubic::turn(at - before, after - at)
        }
    };
    let turns: Vec<f64> = (0..count).map(turn).collect();
    let mut rounded = Vec::with_capacity(count + count / 4);
    for (index, &from) in vertices.iter().enumerate() {
        rounded.push(from);
        let next = (index + 1) % count;
        // The harmonic mean leaves an edge straight if either end is.
        let product = turns[index] * turns[next];
        let bend = 2.0 * product / (turns[index] + turns[next]);
        if product > 0.0 && bend.abs() > TIGHT {
            let to = vertices[next].at;
            let rise = (to - from.at).turn_90() * (math::tan(bend / 4.0) / 2.0);
            rounded.push(Vertex {
                at: from.at.midpoint(to) - rise,
                is_corner: false,
            });
        }
    }
    rounded
}

/// Few points that stay about as near to some others as their `noise` is. The first and the last stay.
pub(super) fn thinned(points: &[Point], noise: f64) -> Vec<Point> {
    /// A chord may be this share of the noise from the points that it passes over.
    const NOISE_SHARE: f64 = 0.8;
    let next = |&from: &usize| {
        (from + 1 < points.len())
            .then(|| sample::furthest_straight(points, from, NOISE_SHARE * noise).0)
    };
    let first = (!points.is_empty()).then_some(0);
    std::iter::successors(first, next)
        .map(|index| points[index])
        .collect()
}
