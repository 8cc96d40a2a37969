//! Contours to test with, and measures of them.

use std::f64::consts::TAU;

use bezfit::{
    Contour,
    kurbo::{BezPath, ParamCurve, PathSeg, Point, Vec2},
};
use fastrand::Rng;

pub(crate) fn path(data: &str) -> BezPath {
    BezPath::from_svg(data).unwrap()
}

pub(crate) fn contour(data: &str) -> Contour {
    Contour::from_path(&path(data)).remove(0)
}

pub(crate) fn point(chance: &mut Rng, size: f64) -> Point {
    Point::new(size * chance.f64(), size * chance.f64())
}

/// A contour with lines, curves, cusps, loops, retraced stretches and repeated points.
pub(crate) fn awkward(chance: &mut Rng, size: f64) -> Contour {
    let mut at = point(chance, size);
    let mut path = BezPath::new();
    path.move_to(at);
    for _ in 0..chance.usize(1..5) {
        let [a, b, end] = [(); 3].map(|()| point(chance, size));
        let side = (end - at).turn_90();
        match chance.u8(0..8) {
            0 => path.line_to(end),
            1 => path.quad_to(a, end),
            2 => path.curve_to(end + side, at + side, end),
            3 => path.curve_to(end + side + (end - at), at + side - (end - at), end),
            4 => [at.lerp(end, 0.7), at.lerp(end, 0.3), end]
                .into_iter()
                .for_each(|to| path.line_to(to)),
            5 => [at, end, end].into_iter().for_each(|to| path.line_to(to)),
            6 => path.curve_to(at, b, end),
            _ => path.curve_to(a, b, end),
        }
        at = end;
    }
    if chance.bool() {
        path.close_path();
    }
    Contour::from_path(&path).remove(0)
}

/// A polyline along a contour, with points about `step` apart that are each up to `noise` off it.
pub(crate) fn traced(source: &Contour, step: f64, noise: f64, chance: &mut Rng) -> Contour {
    let mut points = vec![source.start()];
    for segment in source.segments() {
        let count = (kurbo::ParamCurveArclen::arclen(segment, 1e-3) / step)
            .ceil()
            .max(1.0);
        let shaken = |i: usize| {
            segment.eval(i as f64 / count)
                + Vec2::from_angle(TAU * chance.f64()) * (noise * chance.f64())
        };
        points.extend((1..=count as usize).map(shaken));
    }
    points.truncate(points.len() - usize::from(source.is_closed()));
    Contour::polyline(&points, source.is_closed()).unwrap()
}

pub(crate) fn flattened(data: &str, step: f64) -> Contour {
    traced(&contour(data), step, 0.0, &mut Rng::with_seed(0))
}

/// A contour as the edges of whole pixels.
pub(crate) fn staircase(data: &str) -> Contour {
    let mut points: Vec<Point> = Vec::new();
    for segment in flattened(data, 0.5).segments() {
        let from = segment.start().round();
        let to = segment.end().round();
        // A slanting step goes round the nearer corner, so a shape and its mirror image get the same pixels.
        let distance = |corner: &Point| corner.distance(segment.eval(0.5));
        let corner = std::cmp::min_by(
            Point::new(to.x, from.y),
            Point::new(from.x, to.y),
            |a, b| distance(a).total_cmp(&distance(b)),
        );
        points.extend([from, corner]);
    }
    points.dedup();
    Contour::polyline(&points, true).unwrap()
}

/// The path data of a dense polyline along `data`.
pub(crate) fn dense(data: &str) -> String {
    let each = |source: &Contour| {
        let points = traced(source, 1.5, 0.0, &mut Rng::with_seed(0));
        let ends = points
            .segments()
            .iter()
            .take(points.segments().len() - usize::from(source.is_closed()))
            .map(ParamCurve::end);
        let numbers: String = [points.start()]
            .into_iter()
            .chain(ends)
            .map(|p| format!(" {:.3},{:.3}", p.x, p.y))
            .collect();
        format!("M{numbers}{}", if source.is_closed() { "z" } else { "" })
    };
    Contour::from_path(&path(data)).iter().map(each).collect()
}

/// Each join, and its turn in degrees.
pub(crate) fn joins(contour: &Contour) -> Vec<(Point, f64)> {
    let leaving = |segment: PathSeg| {
        let c = segment.to_cubic();
        [c.p1, c.p2, c.p3]
            .into_iter()
            .map(|point| point - c.p0)
            .find(|step| step.hypot() > 1e-9)
            .unwrap_or_default()
    };
    let segments = contour.segments();
    let following = segments
        .iter()
        .skip(1)
        .chain(segments.first().filter(|_| contour.is_closed()));
    let join = |(a, b): (&PathSeg, &PathSeg)| {
        let (arriving, leaving) = (-leaving(a.reverse()), leaving(*b));
        (
            b.start(),
            arriving
                .cross(leaving)
                .atan2(arriving.dot(leaving))
                .abs()
                .to_degrees(),
        )
    };
    segments.iter().zip(following).map(join).collect()
}

pub(crate) fn lines(contour: &Contour) -> Vec<Vec2> {
    contour
        .segments()
        .iter()
        .filter(|segment| matches!(segment, PathSeg::Line(_)))
        .map(|line| line.end() - line.start())
        .collect()
}

pub(crate) fn has_cubics(contours: &[Contour]) -> bool {
    contours
        .iter()
        .flat_map(Contour::segments)
        .any(|segment| matches!(segment, PathSeg::Cubic(_)))
}
