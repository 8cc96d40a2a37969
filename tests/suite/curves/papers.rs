//! The properties that the papers claim for their methods.

use std::f64::consts::TAU;

use bezfit::{
    fit::{
        Degree, Method, Parameterisation, SegmentFitter, Spline, affine_invariant_map,
        least_squares,
    },
    kurbo::{Affine, CubicBez, ParamCurve, Point, QuadBez, Vec2},
    nearest_on_cubic,
};
use fastrand::Rng;

use crate::support::shapes;

const ARCH: CubicBez = CubicBez {
    p0: Point::new(0.0, 0.0),
    p1: Point::new(10.0, 60.0),
    p2: Point::new(70.0, 80.0),
    p3: Point::new(100.0, 10.0),
};
const ITERATIVE: [Method; 4] = [
    Method::NearestPoint,
    Method::GaussNewton,
    Method::VariableProjection,
    Method::WeakVariableProjection,
];

fn steps(count: u32) -> Vec<f64> {
    (0..count)
        .map(|i| f64::from(i) / f64::from(count - 1))
        .collect()
}

fn noisy_arch(seed: u64) -> Vec<Point> {
    let mut chance = Rng::with_seed(seed);
    steps(30)
        .iter()
        .map(|&t| ARCH.eval(t) + shapes::point(&mut chance, 2.0).to_vec2())
        .collect()
}

fn spiral() -> Vec<Point> {
    steps(64)
        .iter()
        .map(|&t| (Vec2::from_angle(TAU * t) * (1.0 + 4.0 * t)).to_point())
        .collect()
}

fn gap(a: CubicBez, b: CubicBez) -> f64 {
    [a.p0 - b.p0, a.p1 - b.p1, a.p2 - b.p2, a.p3 - b.p3]
        .map(Vec2::hypot)
        .into_iter()
        .fold(0.0, f64::max)
}

#[test]
fn khan_least_squares_recovers_a_cubic_and_cannot_be_bettered() {
    let (ts, noisy) = (steps(30), noisy_arch(1));
    let exact: Vec<Point> = ts.iter().map(|&t| ARCH.eval(t)).collect();
    assert!(
        gap(
            least_squares::cubic_with_ends(ARCH.p0, ARCH.p3, &exact, &ts),
            ARCH
        ) < 1e-9
    );
    assert!(gap(least_squares::cubic(&exact, &ts).unwrap(), ARCH) < 1e-9);

    let best = least_squares::cubic_with_ends(noisy[0], noisy[29], &noisy, &ts);
    let cost = |curve: CubicBez| {
        noisy
            .iter()
            .zip(&ts)
            .map(|(&p, &t)| curve.eval(t).distance_squared(p))
            .sum::<f64>()
    };
    assert_eq!([best.p0, best.p3], [noisy[0], noisy[29]]);
    for by in (0..8).map(|i| Vec2::from_angle(f64::from(i)) * 0.01) {
        assert!(
            cost(CubicBez {
                p1: best.p1 + by,
                ..best
            })
            .min(cost(CubicBez {
                p2: best.p2 + by,
                ..best
            })) > cost(best)
        );
    }
}

#[test]
fn khan_break_and_fit_keeps_its_breakpoints_and_meets_the_limit() {
    let (points, mut last) = (spiral(), 0);
    for limit in [0.5, 0.02, 0.001] {
        let (curves, ends) = SegmentFitter::default()
            .with_method(Method::Linear)
            .break_and_fit(&points, &[20], limit)
            .unwrap();
        assert!(ends.contains(&20) && curves.len() > last);
        last = curves.len();
        for (curve, ends) in curves.iter().zip(ends.windows(2)) {
            assert_eq!(
                [curve.start(), curve.end()],
                [points[ends[0]], points[ends[1]]]
            );
            assert!(
                points[ends[0]..ends[1]]
                    .iter()
                    .all(|&p| nearest_on_cubic(curve.to_cubic(), p).distance <= limit)
            );
        }
    }
}

#[test]
fn lane_stages_rank_as_in_the_thesis_and_stay_smooth() {
    let fitted = |segments: bool, globally: bool| {
        let mut spline = Spline::initial_guess(&spiral(), &[0, 21, 42, 63], false).unwrap();
        segments.then(|| spline.optimise_segments());
        globally.then(|| spline.optimise_globally());
        assert!(
            shapes::joins(&spline.to_contour())
                .iter()
                .all(|join| join.1 < 1e-6)
        );
        assert_eq!(
            [spline.to_contour().start(), spline.to_contour().end()],
            [spiral()[0], spiral()[63]]
        );
        spline.rms_error()
    };
    let [ig, soo, goo, sgo] = [
        fitted(false, false),
        fitted(true, false),
        fitted(false, true),
        fitted(true, true),
    ];
    assert!(
        sgo <= soo && soo < ig / 5.0 && goo < ig / 5.0,
        "{ig} {soo} {goo} {sgo}"
    );
}

#[test]
fn lane_insertion_keeps_the_shape_and_removal_undoes_it() {
    let mut spline = Spline::initial_guess(&spiral(), &[21, 42], false).unwrap();
    let before = spline.segments();
    spline.insert_knot(1, 0.3).unwrap();
    assert!(gap(spline.segments()[1], before[1].subsegment(0.0..0.3)) < 1e-9);
    assert!(gap(spline.segments()[2], before[1].subsegment(0.3..1.0)) < 1e-9);
    spline.remove_knot(2).unwrap();
    assert!(
        spline
            .segments()
            .into_iter()
            .zip(before)
            .all(|(a, b)| gap(a, b) < 1e-9)
    );
    assert!(spline.remove_knot(0).is_err() && spline.insert_knot(3, 0.5).is_err());
}

#[test]
fn lane_errors_of_the_segments_add_up_to_the_whole() {
    let points = spiral();
    let spline = Spline::initial_guess(&points, &[21, 42], false).unwrap();
    let squares: Vec<f64> = spline
        .segment_rms_errors()
        .iter()
        .zip([21.0, 21.0, 22.0])
        .map(|(rms, count)| rms * rms * count)
        .collect();
    let first: f64 = points[..21]
        .iter()
        .map(|&p| nearest_on_cubic(spline.segments()[0], p).distance.powi(2))
        .sum();
    assert!((squares[0] - first).abs() < 1e-12);
    assert!(((squares.iter().sum::<f64>() / 64.0).sqrt() - spline.rms_error()).abs() < 1e-12);
}

#[test]
fn lane_metric_ignores_the_units_of_the_axes() {
    let points = spiral();
    let rescaled: Vec<Point> = points
        .iter()
        .map(|&p| Affine::new([1000.0, 3.0, 0.0, 0.01, 5.0, 5.0]) * p)
        .collect();
    let ratio = |points: &[Point]| {
        let map = affine_invariant_map(points);
        (map * points[0]).distance(map * points[20]) / (map * points[30]).distance(map * points[35])
    };
    assert!((ratio(&points) / ratio(&rescaled) - 1.0).abs() < 1e-6);
}

#[test]
fn suleiman_free_ends_do_better_and_fall_back_to_fixed_ones() {
    let (quad, ts) = (QuadBez::new((0.0, 0.0), (4.0, 9.0), (10.0, 1.0)), steps(9));
    let exact: Vec<Point> = ts.iter().map(|&t| quad.eval(t)).collect();
    assert!(
        gap(
            least_squares::quadratic(&exact, &ts).unwrap().raise(),
            quad.raise()
        ) < 1e-9
    );

    let fitter = SegmentFitter::default()
        .with_degree(Degree::Quadratic)
        .with_method(Method::Linear);
    let [free, fixed] = [false, true].map(|fixed| {
        fitter
            .with_fixed_ends(fixed)
            .fit(&noisy_arch(2))
            .unwrap()
            .errors[0]
    });
    assert!(free < fixed);

    let two = [quad.p0, quad.p2];
    assert_eq!(least_squares::quadratic(&two, &[0.0, 1.0]), None);
    assert_eq!(
        fitter.fit(&two).unwrap().curve,
        QuadBez::new(quad.p0, quad.p0.midpoint(quad.p2), quad.p2).into()
    );
}

#[test]
fn suleiman_and_lu_errors_never_rise_and_are_the_true_ones() {
    for (seed, degree) in (0..12).zip([Degree::Quadratic, Degree::Cubic].into_iter().cycle()) {
        let points = noisy_arch(seed);
        for method in ITERATIVE {
            let fit = SegmentFitter::default()
                .with_degree(degree)
                .with_method(method)
                .fit(&points)
                .unwrap();
            assert!(
                fit.errors.len() > 2 && fit.errors.is_sorted_by(|a, b| b <= a),
                "{method:?}"
            );
            let cost: f64 = points
                .iter()
                .zip(&fit.parameters)
                .map(|(&p, &t)| fit.curve.eval(t).distance_squared(p))
                .sum();
            assert!(((cost / 30.0).sqrt() - fit.errors[fit.errors.len() - 1]).abs() < 1e-9);
        }
    }
}

#[test]
fn lu_parameters_follow_their_definitions() {
    let points = [0.0, 1.0, 10.0].map(|x| Point::new(x, 0.0));
    assert_eq!(Parameterisation::Uniform.of(&points), [0.0, 0.5, 1.0]);
    assert_eq!(Parameterisation::ChordLength.of(&points), [0.0, 0.1, 1.0]);
    assert_eq!(Parameterisation::Centripetal.of(&points), [0.0, 0.25, 1.0]);
}

#[test]
fn lu_variable_projection_is_stable_and_converges_fastest() {
    let points: Vec<Point> = steps(30)
        .iter()
        .map(|&t| ARCH.eval(t * t) + Vec2::new(1e6, 1e6))
        .collect();
    let error = |method| {
        *SegmentFitter::default()
            .with_method(method)
            .with_iterations(15)
            .fit(&points)
            .unwrap()
            .errors
            .last()
            .unwrap()
    };
    let [nearest, newton, projected, weak] = ITERATIVE.map(error);
    assert!(
        projected < 1e-6 && projected < weak && weak < nearest.min(newton),
        "{nearest} {newton} {projected} {weak}"
    );
}

#[test]
fn lu_weak_variable_projection_depends_only_on_its_seed() {
    let fit = |seed| {
        SegmentFitter::default()
            .with_method(Method::WeakVariableProjection)
            .with_seed(seed)
            .fit(&noisy_arch(3))
            .unwrap()
    };
    assert_eq!(fit(7), fit(7));
    assert_ne!(fit(7), fit(8));
}
