//! Contours that are refitted together keep their borders and their sides.

use bezfit::{
    Contour,
    kurbo::{BezPath, Line, ParamCurve, Point, Shape},
};
use fastrand::Rng;

use crate::support::{EFFORTS, oracle, shapes, within};

fn simplified(contours: &[Contour], options: &bezfit::Options, tolerance: f64) -> Vec<Contour> {
    let path: BezPath = contours.iter().flat_map(Contour::to_path).collect();
    let result: Vec<Contour> = bezfit::simplify(&path, options)
        .unwrap()
        .into_iter()
        .map(|c| c.into_outline())
        .collect();
    oracle::assert_within(contours, &result, tolerance);
    assert!(
        result
            .iter()
            .zip(contours)
            .all(|(new, old)| 2 * new.segments().len() < old.segments().len())
    );
    result
}

fn cross(a: &Contour, b: &Contour) -> bool {
    let edges = |contour: &Contour| -> Vec<Line> {
        let points = contour.sample("0.005".parse().unwrap()).unwrap();
        points
            .windows(2)
            .map(|pair| Line::new(pair[0], pair[1]))
            .collect()
    };
    let straddles = |a: &Line, b: &Line| {
        (a.p1 - a.p0).cross(b.p0 - a.p0) * (a.p1 - a.p0).cross(b.p1 - a.p0) < 0.0
    };
    let others = edges(b);
    edges(a)
        .iter()
        .any(|a| others.iter().any(|b| straddles(a, b) && straddles(b, a)))
}

fn wobbly_ring(radius: f64, chance: &mut Rng) -> Contour {
    let phase = chance.f64() * 6.0;
    let point = |i: u32| {
        let angle = f64::from(i).to_radians();
        (kurbo::Vec2::from_angle(angle)
            * (radius + 6.0 * (3.0 * angle).sin() + 0.15 * (17.0 * angle + phase).sin()))
        .to_point()
    };
    Contour::polyline(&(0..360).map(point).collect::<Vec<_>>(), true).unwrap()
}

#[test]
fn close_contours_do_not_come_to_cross_and_holes_stay_holes() {
    let mut chance = Rng::with_seed(1);
    for effort in EFFORTS.into_iter().cycle().take(9) {
        let rings = [
            wobbly_ring(50.0, &mut chance),
            wobbly_ring(49.2, &mut chance).reversed(),
        ];
        let result = simplified(&rings, &within(2.0).with_effort(effort), 2.0);
        assert!(!cross(&result[0], &result[1]));
        assert_eq!(result[0].to_path().winding(result[1].start()), 1);
        assert!(result[1].to_path().area() < 0.0);
    }
}

#[test]
fn a_shared_border_is_the_same_curve_on_both_sides() {
    let border = shapes::traced(
        &shapes::contour("M50 0C90 30 10 70 50 100"),
        1.0,
        0.4,
        &mut Rng::with_seed(2),
    );
    let points: Vec<Point> = [border.start()]
        .into_iter()
        .chain(border.segments().iter().map(ParamCurve::end))
        .collect();
    let side = |x: f64| {
        Contour::polyline(
            &[&points[..], &[Point::new(x, 100.0), Point::new(x, 0.0)]].concat(),
            true,
        )
        .unwrap()
    };
    let result = simplified(&[side(0.0), side(100.0).reversed()], &within(1.0), 1.0);
    let inner = |contour: &Contour| {
        let is_inner = |point: Point| point.x > 1.0 && point.x < 99.0;
        contour
            .segments()
            .iter()
            .filter(|s| is_inner(s.start()) && is_inner(s.end()))
            .copied()
            .collect::<Vec<_>>()
    };
    assert!(!inner(&result[0]).is_empty());
    assert_eq!(inner(&result[0]), inner(&result[1].reversed()));
}
