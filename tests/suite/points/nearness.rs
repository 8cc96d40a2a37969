//! A curve stays by its data where no tolerance, or only the default one, holds it there.

use bezfit::Options;
use bezfit::fit::{Degree, Method, affine_invariant_map};
use bezfit::kurbo::{Affine, CubicBez, Line, ParamCurve, ParamCurveNearest, PathSeg, Point, Vec2};
use bezfit::points::{self, Fitted, Goal, Settings, Stage, Strategy};
use fastrand::Rng;

use crate::points::stroke;

const METHODS: [Method; 5] = [
    Method::Linear,
    Method::NearestPoint,
    Method::GaussNewton,
    Method::VariableProjection,
    Method::WeakVariableProjection,
];
const STAGES: [Stage; 4] = [
    Stage::InitialGuess,
    Stage::Segments,
    Stage::Global,
    Stage::SegmentsThenGlobal,
];

fn distance(point: Point, segments: &[PathSeg]) -> f64 {
    let squares = segments
        .iter()
        .map(|segment| segment.nearest(point, 1e-6).distance_sq);
    squares.fold(f64::INFINITY, f64::min).sqrt()
}

/// Fails if the curve goes further from the polyline, under a map, than the points are from the
/// curve. It may go twice as far, and bulge from an edge by a quarter of the longest one's length.
#[track_caller]
fn assert_stays(fitted: &Fitted, points: &[Point], map: Affine, case: &str) {
    let curve = fitted.contour.transformed(map);
    let mut path: Vec<Point> = points.iter().map(|&point| map * point).collect();
    if curve.is_closed() {
        path.push(path[0]);
    }
    let edges: Vec<PathSeg> = path
        .windows(2)
        .map(|ends| Line::new(ends[0], ends[1]).into())
        .collect();
    let misses = path.iter().map(|&point| distance(point, curve.segments()));
    let lengths = edges.iter().map(|edge| edge.start().distance(edge.end()));
    let allowed = 2.0 * misses.fold(0.0, f64::max) + lengths.fold(0.0, f64::max) / 4.0;
    for segment in curve.segments() {
        for step in 0..=40 {
            let stray = distance(segment.eval(f64::from(step) / 40.0), &edges);
            assert!(stray <= allowed, "{stray} > {allowed} for {case}");
        }
    }
}

/// A narrow peak on a noisy floor, a pen that wanders, or a loop with a gap in it.
fn random_points(chance: &mut Rng) -> Vec<Point> {
    let count = chance.u32(14..60);
    let kind = chance.u8(0..3);
    let middle = f64::from(count) * (0.3 + 0.5 * chance.f64());
    let mut pen = Point::ZERO;
    let mut heading = 0.0;
    let point = |index: u32| {
        let index = f64::from(index);
        let noise = chance.f64() - 0.5;
        match kind {
            0 => {
                let peak = 1.5 * (-(index - middle).powi(2) / 8.0).exp();
                Point::new(600.0 + 10.0 * index, 0.6 + peak + 0.03 * noise)
            }
            1 => {
                heading += 1.2 * noise;
                pen += Vec2::from_angle(heading) * (1.0 + 6.0 * chance.f64());
                pen
            }
            _ => {
                let angle = 0.09 * index + if index > middle { 0.7 } else { 0.0 };
                (Vec2::from_angle(angle) * (50.0 + noise)).to_point()
            }
        }
    };
    (0..count).map(point).collect()
}

#[test]
fn a_fit_with_no_tolerance_stays_by_the_polyline_for_every_method_degree_and_metric() {
    let mut ways = Vec::new();
    for degree in [Degree::Quadratic, Degree::Cubic] {
        ways.push((Strategy::Automatic, degree));
        ways.extend(METHODS.map(|method| (Strategy::Pieces(method), degree)));
    }
    ways.extend(STAGES.map(|stage| (Strategy::Spline(stage), Degree::Cubic)));
    for seed in 0..40 {
        let mut chance = Rng::with_seed(seed);
        let points = random_points(&mut chance);
        for &(strategy, degree) in &ways {
            let closed = chance.u8(0..5) == 0;
            let is_invariant = chance.bool();
            let goal = if chance.u8(0..3) == 0 {
                Goal::Knots(vec![0, chance.usize(1..7), chance.usize(7..points.len())])
            } else {
                Goal::Segments(chance.usize(1..12) + usize::from(closed))
            };
            let settings = Settings::default()
                .with_goal(goal)
                .with_strategy(strategy)
                .with_degree(degree)
                .with_closed(closed)
                .with_affine_invariant(is_invariant);
            let fitted = points::fit(&points, &Options::default(), &settings).unwrap();
            let map = if is_invariant {
                affine_invariant_map(&points)
            } else {
                Affine::IDENTITY
            };
            assert_stays(&fitted, &points, map, &format!("seed {seed}, {settings:?}"));
        }
    }
}

#[test]
fn one_quadratic_for_a_whole_stroke_is_no_hairpin() {
    let settings = Settings::default()
        .with_goal(Goal::Segments(1))
        .with_degree(Degree::Quadratic);
    let fitted = points::fit(&stroke(), &Options::default(), &settings).unwrap();
    assert_stays(&fitted, &stroke(), Affine::IDENTITY, "the stroke");
}

#[test]
fn a_few_points_on_a_cubic_still_give_that_cubic() {
    let arch = CubicBez::new((0.0, 0.0), (10.0, 60.0), (70.0, 80.0), (100.0, 10.0));
    let points: Vec<Point> = (0..8)
        .map(|step| arch.eval(f64::from(step) / 7.0))
        .collect();
    let settings = Settings::default()
        .with_goal(Goal::Segments(1))
        .with_strategy(Strategy::Pieces(Method::VariableProjection));
    let fitted = points::fit(&points, &Options::default(), &settings).unwrap();
    assert!(fitted.contour.segments()[0].to_cubic().p1.distance(arch.p1) < 0.01);
}

#[test]
fn the_default_tolerance_respects_a_narrow_axis() {
    for (step, is_upright) in [(86_400.0, false), (86_400e6, false), (30.0, true)] {
        let day = |day: u32| {
            let time = step * f64::from(20_000 + day);
            let warmth = 15.0 * (f64::from(day) / 58.0).sin();
            if is_upright {
                Point::new(warmth, time)
            } else {
                Point::new(time, warmth)
            }
        };
        let year: Vec<Point> = (0..365).map(day).collect();
        let fitted = points::fit(&year, &Options::default(), &Settings::default()).unwrap();
        assert!(fitted.report.warnings.is_empty() && fitted.report.notes[0].contains("3.00e-2"));
        assert!((2..12).contains(&fitted.report.after));

        let [across, along] = [1.0 / 30.0, 1.0 / (364.0 * step)];
        let to_square = if is_upright {
            Affine::scale_non_uniform(across, along)
        } else {
            Affine::scale_non_uniform(along, across)
        };
        let curve = fitted.contour.transformed(to_square);
        for &point in &year {
            assert!(distance(to_square * point, curve.segments()) <= 0.001);
        }

        let plain = Settings::default().with_affine_invariant(false);
        let fitted = points::fit(&year, &Options::default(), &plain).unwrap();
        assert!(fitted.report.notes.is_empty());
    }
}
