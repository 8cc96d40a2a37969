//! The points of a measured edge, by their distance along it.

use kurbo::{Point, Vec2};

use crate::geometry::cubic;

#[derive(Clone, Copy, Debug)]
pub(super) struct Vertex {
    pub(super) at: Point,
    pub(super) is_corner: bool,
}

pub(super) struct Walk<'a> {
    points: &'a [Point],
    is_ring: bool,
    /// The length up to each point, and then that of a whole ring.
    lengths: Vec<f64>,
}

impl<'a> Walk<'a> {
    /// A walk along at least one point.
    pub(super) fn new(points: &'a [Point], is_ring: bool) -> Self {
        let mut lengths = vec![0.0];
        let edges = points.len() - usize::from(!is_ring);
        for edge in 0..edges {
            lengths.push(lengths[edge] + points[edge].distance(points[(edge + 1) % points.len()]));
        }
        Self {
            points,
            is_ring,
            lengths,
        }
    }

    pub(super) fn length(&self) -> f64 {
        self.lengths[self.lengths.len() - 1]
    }

    /// The point at a count that may have gone round a ring, and the length up to it.
    pub(super) fn get(&self, count: isize) -> Option<(Point, f64)> {
        let all = self.points.len() as isize;
        if (0..all).contains(&count) {
            return Some((self.points[count as usize], self.lengths[count as usize]));
        }
        let index = count.rem_euclid(all) as usize;
        let laps = count.div_euclid(all) as f64;
        self.is_ring.then(|| {
            (
                self.points[index],
                self.lengths[index] + laps * self.length(),
            )
        })
    }

    /// The point so far on from another, or back if that is negative. An open edge stops at its end.
    pub(super) fn beyond(&self, index: usize, distance: f64) -> Point {
        let way = if distance < 0.0 { -1 } else { 1 };
        let (mut from, mut reached) = (self.points[index], 0.0);
        for steps in 1..=self.points.len() as isize {
            let Some((to, length)) = self.get(index as isize + way * steps) else {
                break;
            };
            let gone = (length - self.lengths[index]).abs();
            if gone > distance.abs() {
                return from.lerp(to, (distance.abs() - reached) / (gone - reached));
            }
            (from, reached) = (to, gone);
        }
        from
    }

    /// How far the edge turns at a point, between the chords of some length on its two sides.
    pub(super) fn turn(&self, index: usize, chord: f64) -> f64 {
        let at = self.points[index];
        cubic::turn(
            at - self.beyond(index, -chord),
            self.beyond(index, chord) - at,
        )
    }

    /// The direction at a point, over some length on each side. It is zero if there is none.
    pub(super) fn direction(&self, index: usize, side: f64) -> Vec2 {
        cubic::unit(self.beyond(index, side) - self.beyond(index, -side)).unwrap_or_default()
    }
}

/// Where an edge is heading beyond the last of its points.
#[derive(Clone, Copy, Debug)]
pub(super) struct Course {
    pub(super) through: Point,
    pub(super) direction: Vec2,
    /// The root mean square of the points' distances from the parabola that it continues.
    pub(super) error: f64,
}

impl Course {
    /// The tangent, abreast of `target`, to a parabola through some points that lead towards it.
    /// It bends only as far as points with this much `noise` show that it does.
    pub(super) fn of(points: &[Point], target: Point, noise: f64) -> Option<Self> {
        /// The usual curvature of an edge beside a corner, in a pixel's inverse.
        const USUAL_BEND: f64 = 0.04;
        let along = cubic::unit(*points.last()? - points[0])?;
        let count = points.len() as f64;
        let centre = (points.iter().map(|point| point.to_vec2()).sum::<Vec2>() / count).to_point();
        let local = |point: &Point| ((*point - centre).dot(along), along.cross(*point - centre));
        let sum = |term: &dyn Fn(f64, f64) -> f64| {
            points
                .iter()
                .map(local)
                .map(|(x, y)| term(x, y))
                .sum::<f64>()
        };
        // The line and the bend are fitted apart, in polynomials that are orthogonal over the points.
        let spread = sum(&|x, _| x * x);
        let skew = sum(&|x, _| x * x * x) / spread;
        let bowed = |x: f64| x * x - skew * x - spread / count;
        let slope = sum(&|x, y| x * y) / spread;
        let doubt = noise / USUAL_BEND;
        let bend = sum(&|x, y| bowed(x) * y) / (sum(&|x, _| bowed(x) * bowed(x)) + doubt * doubt);
        let height = |x: f64| slope * x + bend * bowed(x);
        let (x, _) = local(&target);
        Some(Self {
            through: centre + along * x + along.turn_90() * height(x),
            direction: (along + along.turn_90() * (slope + bend * (2.0 * x - skew))).normalize(),
            error: (sum(&|x, y| (y - height(x)) * (y - height(x))) / count).sqrt(),
        })
    }

    /// Where it meets another, unless they are parallel.
    pub(super) fn meeting(self, other: Self) -> Option<Point> {
        let steps = (other.through - self.through).cross(other.direction)
            / self.direction.cross(other.direction);
        steps
            .is_finite()
            .then(|| self.through + self.direction * steps)
    }
}

/// Twice the signed area of a polygon.
pub(super) fn doubled_area(ring: &[Point]) -> f64 {
    let edges = ring.windows(2);
    edges
        .map(|pair| (pair[0] - ring[0]).cross(pair[1] - ring[0]))
        .sum()
}

/// How far some points of an edge stray from a smooth curve, in pixels, at each place where that shows.
pub(super) fn strays(points: &[Point]) -> impl Iterator<Item = f64> {
    /// Neighbouring pixels err alike, so every so many are compared.
    const STRIDE: usize = 2;
    points.windows(4 * STRIDE + 1).map(|points| {
        let bow = |middle: usize| {
            let [before, own, after] =
                [middle - 1, middle, middle + 1].map(|step| points[STRIDE * step]);
            let chord = after - before;
            let [first, second] = [own - before, after - own].map(Vec2::hypot);
            // This goes as the curvature, however the points are spaced.
            (
                chord.cross(own - before) / chord.hypot() / (first * second),
                first * second,
            )
        };
        let [(before, _), (own, scale), (after, _)] = [1, 2, 3].map(bow);
        ((own - before.midpoint(after)) * scale).abs()
    })
}
