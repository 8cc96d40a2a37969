//! Small operations on cubics and directions that inner loops share.

use kurbo::{CubicBez, PathSeg, Point, Rect, Vec2};

use crate::base::math;

/// A cubic that stays at `at`.
pub(crate) fn point(at: Point) -> CubicBez {
    CubicBez::new(at, at, at, at)
}

/// A cubic that runs from `from` to `to` at constant speed.
#[inline]
pub(crate) fn line(from: Point, to: Point) -> CubicBez {
    let third = (to - from) * (1.0 / 3.0);
    CubicBez::new(from, from + third, to - third, to)
}

/// The cubic that is at the same place as `segment` at every parameter.
#[inline]
pub(crate) fn raise(segment: &PathSeg) -> CubicBez {
    match *segment {
        PathSeg::Line(l) => line(l.p0, l.p1),
        PathSeg::Quad(q) => q.raise(),
        PathSeg::Cubic(c) => c,
    }
}

/// The parts before and after `t`, by de Casteljau's construction.
#[inline]
pub(crate) fn split(c: &CubicBez, t: f64) -> (CubicBez, CubicBez) {
    let a = c.p0.lerp(c.p1, t);
    let b = c.p1.lerp(c.p2, t);
    let d = c.p2.lerp(c.p3, t);
    let ab = a.lerp(b, t);
    let bd = b.lerp(d, t);
    let cut = ab.lerp(bd, t);
    (
        CubicBez::new(c.p0, a, ab, cut),
        CubicBez::new(cut, bd, d, c.p3),
    )
}

/// The three sides of the control polygon.
#[inline]
pub(crate) fn legs(c: &CubicBez) -> [Vec2; 3] {
    [c.p1 - c.p0, c.p2 - c.p1, c.p3 - c.p2]
}

/// The length of the control polygon, which the curve's length never exceeds.
pub(crate) fn polygon_length(c: &CubicBez) -> f64 {
    c.p0.distance(c.p1) + c.p1.distance(c.p2) + c.p2.distance(c.p3)
}

/// The box round the control points.
pub(crate) fn hull_box(c: &CubicBez) -> Rect {
    Rect::from_points(c.p0, c.p3).union_pt(c.p1).union_pt(c.p2)
}

/// The larger second difference of the control points: a sixth of the greatest acceleration.
pub(crate) fn bend(c: &CubicBez) -> f64 {
    let [a, b, d] = legs(c);
    (b - a).hypot2().max((d - b).hypot2()).sqrt()
}

/// `vector` scaled to length one, unless it has no length.
#[inline]
pub(crate) fn unit(vector: Vec2) -> Option<Vec2> {
    let length = vector.hypot2().sqrt();
    (length > 0.0 && length.is_finite()).then(|| vector / length)
}

/// The direction of travel at the start, unless the curve is a mere point.
pub(crate) fn leaving(c: &CubicBez) -> Option<Vec2> {
    unit(c.p1 - c.p0)
        .or_else(|| unit(c.p2 - c.p0))
        .or_else(|| unit(c.p3 - c.p0))
}

/// The direction of travel at the end, unless the curve is a mere point.
pub(crate) fn arriving(c: &CubicBez) -> Option<Vec2> {
    unit(c.p3 - c.p2)
        .or_else(|| unit(c.p3 - c.p1))
        .or_else(|| unit(c.p3 - c.p0))
}

/// The signed angle from one direction to another, in radians.
#[inline]
pub(crate) fn turn(from: Vec2, to: Vec2) -> f64 {
    math::atan2(from.cross(to), from.dot(to))
}

/// The four cubic Bernstein polynomials at `t`.
#[inline]
pub(crate) fn bernstein(t: f64) -> [f64; 4] {
    let s = 1.0 - t;
    [s * s * s, 3.0 * s * s * t, 3.0 * s * t * t, t * t * t]
}

/// A cubic in powers of its parameter, which is the quickest form to evaluate.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Polynomial(pub(crate) [Vec2; 4]);

impl Polynomial {
    #[inline]
    pub(crate) fn new(c: &CubicBez) -> Self {
        let [a, b, d] = legs(c);
        Self([c.p0.to_vec2(), a * 3.0, (b - a) * 3.0, d - b * 2.0 + a])
    }

    #[inline]
    pub(crate) fn at(&self, t: f64) -> Point {
        let [a, b, c, d] = self.0;
        (a + (b + (c + d * t) * t) * t).to_point()
    }

    #[inline]
    pub(crate) fn velocity(&self, t: f64) -> Vec2 {
        let [_, b, c, d] = self.0;
        b + (c * 2.0 + d * (3.0 * t)) * t
    }

    #[inline]
    pub(crate) fn acceleration(&self, t: f64) -> Vec2 {
        let [_, _, c, d] = self.0;
        c * 2.0 + d * (6.0 * t)
    }
}
