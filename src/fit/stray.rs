//! Whether a fit stays by the polyline through its points.
//!
//! Least squares measures from the points to the curve, so a loop between two points costs nothing.
//! This measures the other way.

use kurbo::{CubicBez, ParamCurve, Point};

use crate::geometry::cubic;
use crate::geometry::nearest::{nearest_on_cubic, nearest_on_line};

/// A curve may be this many times as far from the polyline as the furthest point is from the curve.
const REACH_IN_MISSES: f64 = 1.5;
/// An arc that turns by an angle over an edge bulges by an eighth of that angle times the edge's
/// length. A curve through sparse points is allowed twice as much.
const BULGE_PER_RADIAN: f64 = 0.25;
/// The turns that count, in radians. Even a straight row needs some room, and at a sharper turn
/// than this the points no longer tell of an arc.
const LEAST_TURN: f64 = 0.02;
const GREATEST_TURN: f64 = 1.0;
/// An edge that is over this many times as long as those beside it is a gap, and no longer than that counts.
const GAP_IN_EDGES: f64 = 4.0;
/// A curve is looked at in this many steps.
const STEPS: u32 = 48;
/// Filling gives each segment about this many points, or doubles the points if that is more.
const POINTS_PER_SEGMENT: usize = 32;

/// An edge of the polyline, and how far a smooth curve through its ends may be from it.
struct Edge {
    from: Point,
    to: Point,
    bulge: f64,
}

impl Edge {
    fn reaches(&self, point: Point, reach: f64) -> bool {
        let t = nearest_on_line(self.from, self.to, point);
        let room = reach + self.bulge;
        self.from.lerp(self.to, t).distance_squared(point) <= room * room
    }
}

fn edges(mut points: Vec<Point>) -> Vec<Edge> {
    points.dedup();
    if let [only] = points[..] {
        points.push(only);
    }
    let mut turns = vec![0.0; points.len()];
    for (turn, three) in turns[1..].iter_mut().zip(points.windows(3)) {
        *turn = cubic::turn(three[1] - three[0], three[2] - three[1]).abs();
    }
    let lengths: Vec<f64> = points
        .windows(2)
        .map(|ends| ends[0].distance(ends[1]))
        .collect();
    let edge = |index: usize| {
        let turn = turns[index].max(turns[index + 1]);
        let beside = [index.wrapping_sub(1), index + 1].map(|other| lengths.get(other));
        let longest = beside.into_iter().flatten().copied().reduce(f64::max);
        let length = lengths[index].min(GAP_IN_EDGES * longest.unwrap_or(f64::INFINITY));
        Edge {
            from: points[index],
            to: points[index + 1],
            bulge: BULGE_PER_RADIAN * turn.clamp(LEAST_TURN, GREATEST_TURN) * length,
        }
    };
    (0..lengths.len()).map(edge).collect()
}

/// Whether a curve goes further from the polyline through `points` than a fit that misses a point
/// by `miss` has reason to.
pub(super) fn strays(curve: CubicBez, points: Vec<Point>, miss: f64) -> bool {
    let edges = edges(points);
    let reach = REACH_IN_MISSES * miss;
    // The curve runs along the edges, so each search starts where the last one ended.
    let mut last = 0;
    for step in 0..=STEPS {
        let point = curve.eval(f64::from(step) / f64::from(STEPS));
        let mut order = (last..edges.len()).chain(0..last);
        match order.find(|&index| edges[index].reaches(point, reach)) {
            Some(index) => last = index,
            None => return true,
        }
    }
    false
}

/// The largest distance from some points to a curve. Each comes with a guess at its parameter.
pub(super) fn miss(curve: CubicBez, points: impl Iterator<Item = (Point, f64)>) -> f64 {
    let mut largest: f64 = 0.0;
    for (point, t) in points {
        if curve.eval(t).distance(point) > largest {
            largest = largest.max(nearest_on_cubic(curve, point).distance);
        }
    }
    largest
}

/// A polyline with more points along its long edges, which then pull on a fit as its vertices do.
pub(super) struct Filled {
    pub(super) points: Vec<Point>,
    /// Where each of the polyline's own points is among them.
    pub(super) places: Vec<usize>,
}

impl Filled {
    /// `segments` is the number that will be fitted to it.
    pub(super) fn new(points: &[Point], segments: usize) -> Self {
        let length: f64 = points
            .windows(2)
            .map(|ends| ends[0].distance(ends[1]))
            .sum();
        let spacing = length / points.len().max(POINTS_PER_SEGMENT * segments) as f64;
        let mut filled = Self {
            points: vec![points[0]],
            places: vec![0],
        };
        for ends in points.windows(2) {
            let parts = (ends[0].distance(ends[1]) / spacing).ceil() as usize;
            for part in 1..parts {
                let share = part as f64 / parts as f64;
                filled.points.push(ends[0].lerp(ends[1], share));
            }
            filled.places.push(filled.points.len());
            filled.points.push(ends[1]);
        }
        filled
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_curve_may_bulge_between_sparse_points_that_turn_but_not_between_those_in_a_row() {
        let arch = CubicBez::new((0.0, 0.0), (0.0, 40.0), (60.0, 40.0), (60.0, 0.0));
        let on_arch = [0.0, 0.25, 0.5, 0.75, 1.0].map(|t| arch.eval(t));
        assert!(!strays(arch, on_arch.to_vec(), 0.0));
        assert!(strays(arch, vec![arch.p0, arch.p3], 0.0));
        assert!(!strays(arch, vec![arch.p0, arch.p3], 30.0));
    }

    #[test]
    fn filling_keeps_the_points_and_divides_the_long_edge() {
        let points = [0.0, 1.0, 32.0].map(|x| Point::new(x, 0.0));
        let filled = Filled::new(&points, 1);
        assert_eq!(filled.places, [0, 1, 32]);
        assert!(filled.points[20].distance(Point::new(20.0, 0.0)) < 1e-12);
    }
}
