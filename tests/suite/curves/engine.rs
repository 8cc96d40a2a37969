//! `simplify` on contours whose right answer is known.

use bezfit::{
    Contour, Effort, Options,
    kurbo::{ParamCurveCurvature, PathSeg, Point},
};
use fastrand::Rng;

use crate::support::{
    self, EFFORTS, oracle,
    shapes::{self, contour, flattened, joins, lines, staircase},
    within,
};

const ROUNDED_BOX: &str = "M40 0H160A40 40 0 0 1 200 40V120A40 40 0 0 1 160 160H40A40 40 0 0 1 0 120V40A40 40 0 0 1 40 0z";
const HOUSE: &str = "M0 80L70 0L140 80V200H0z";

fn refit(source: &Contour, options: &Options, tolerance: f64) -> Contour {
    let result = bezfit::simplify(&source.to_path(), options)
        .unwrap()
        .remove(0);
    assert!(result.bound() <= tolerance);
    assert_eq!(result.outline().is_closed(), source.is_closed());
    oracle::assert_within(
        std::slice::from_ref(source),
        std::slice::from_ref(result.outline()),
        tolerance,
    );
    result.into_outline()
}

fn simplified(source: &Contour, tolerance: f64) -> Contour {
    refit(source, &within(tolerance), tolerance)
}

fn corners(contour: &Contour) -> Vec<Point> {
    joins(contour)
        .into_iter()
        .filter(|join| join.1 > 1.0)
        .map(|join| join.0)
        .collect()
}

#[test]
fn the_tolerance_holds_on_awkward_contours_at_every_effort() {
    let (mut chance, mut counts) = (Rng::with_seed(1), [0; 4]);
    for round in 0..90 {
        let source = shapes::traced(
            &shapes::awkward(&mut chance, 60.0),
            1.5,
            [0.0, 0.2, 0.6][round % 3],
            &mut chance,
        );
        counts[3] += source.segments().len();
        for (count, effort) in counts.iter_mut().zip(EFFORTS) {
            *count += refit(&source, &within(0.8).with_effort(effort), 0.8)
                .segments()
                .len();
        }
    }
    let [fast, default, best, source] = counts;
    assert!(
        best <= default && default < fast && 4 * fast < source,
        "{counts:?}"
    );
}

#[test]
fn a_flattened_cubic_is_one_cubic_again() {
    for data in ["M0 0C30 90 120 110 200 20", "M0 0C100 0 100 120 200 120"] {
        assert_eq!(
            simplified(&flattened(data, 2.0), 0.1).segments().len(),
            1,
            "{data}"
        );
    }
}

#[test]
fn a_circle_has_no_seam_and_no_bump() {
    let circle = simplified(
        &flattened("M100 0A100 100 0 0 1-100 0A100 100 0 0 1 100 0z", 2.0),
        0.25,
    );
    assert!(circle.segments().len() <= 4 && corners(&circle).is_empty());
    for (segment, i) in circle
        .segments()
        .iter()
        .flat_map(|segment| (0..=10).map(move |i| (segment, i)))
    {
        assert!((0.007..0.013).contains(&segment.to_cubic().curvature(f64::from(i) / 10.0).abs()));
    }
}

#[test]
fn edges_are_exactly_level_and_their_curves_are_tangent() {
    let shaky = shapes::traced(&contour(ROUNDED_BOX), 2.0, 0.3, &mut Rng::with_seed(2));
    for (source, tolerance) in [
        (flattened(ROUNDED_BOX, 2.0), 0.25),
        (staircase(ROUNDED_BOX), 1.0),
        (shaky, 1.0),
    ] {
        let result = simplified(&source, tolerance);
        let counts = (result.segments().len(), lines(&result).len());
        assert_eq!(
            counts,
            (8, 4),
            "from {} segments: {}",
            source.segments().len(),
            result.to_path().to_svg()
        );
        assert!(
            lines(&result)
                .iter()
                .all(|line| line.x == 0.0 || line.y == 0.0),
            "{:?}",
            lines(&result)
        );
        assert_eq!(corners(&result), []);
    }
}

#[test]
fn corners_stay_sharp_through_noise() {
    let shaky = shapes::traced(&contour(HOUSE), 2.0, 0.3, &mut Rng::with_seed(3));
    for source in [flattened(HOUSE, 2.0), staircase(HOUSE), shaky] {
        let result = simplified(&source, 1.0);
        let counts = (result.segments().len(), lines(&result).len());
        assert_eq!(
            counts,
            (5, 5),
            "from {} segments: {}",
            source.segments().len(),
            result.to_path().to_svg()
        );
        for corner in corners(&contour(HOUSE)) {
            assert!(
                corners(&result)
                    .iter()
                    .any(|found| found.distance(corner) < 1.5),
                "{corner} is lost"
            );
        }
    }
}

#[test]
fn every_tooth_of_a_traced_gear_keeps_its_four_corners() {
    let traced = support::pictures::contours(&support::sample("icons/gear.svg"));
    // The trace has cut some of them off by over a pixel.
    assert_eq!(corners(&simplified(&traced[0], 1.9)).len(), 8 * 4);
}

#[test]
fn the_corner_angle_decides_what_is_a_corner() {
    let bend = flattened("M0 0Q50 10 100 0Q150 2 200 30", 1.0);
    let count = |degrees: f64| {
        corners(&refit(
            &bend,
            &within(0.1).with_corner_angle(degrees).unwrap(),
            0.1,
        ))
        .len()
    };
    assert_eq!([count(5.0), count(40.0)], [1, 0]);
    assert!(Options::default().with_corner_angle(0.0).is_err());
}

#[test]
fn a_lone_notch_keeps_its_corners() {
    let smooth = |data: &str| flattened(data, 8.0).to_path();
    let mut path = smooth("M0 0Q50 30 100 30");
    path.line_to((100.0, 30.5));
    path.extend(smooth("M100 30.5Q150 30.5 200 0").into_iter().skip(1));
    assert_eq!(
        corners(&simplified(&Contour::from_path(&path)[0], 1.0)).len(),
        2
    );
}

#[test]
fn a_stroke_that_doubles_back_still_does() {
    assert_eq!(
        simplified(&flattened("M0 0H80H30H100", 1.0), 0.5)
            .to_path()
            .to_svg(),
        "M0,0 L80,0 L30,0 L100,0"
    );
}

#[test]
fn a_sliver_neither_vanishes_nor_turns_over() {
    let area = |contour: &Contour| kurbo::Shape::area(&contour.to_path());
    let source = flattened("M0 0Q50 20 100 0Q50 21 0 0z", 1.0);
    assert!((0.3..3.0).contains(&(area(&simplified(&source, 2.0)) / area(&source))));
}

#[test]
fn what_cannot_gain_comes_back_as_it_was() {
    for data in [
        "M1 2",
        "M1 2L1 2",
        "M0 0H9V9H0z",
        "M0 0C1.234 5 6 7 8 0",
        "M0 0h4v4h4v4h4v4h4v4",
    ] {
        assert_eq!(simplified(&contour(data), 1.0), contour(data));
    }
}

#[test]
fn a_very_long_contour_stays_smooth_where_threads_share_it() {
    let wave = |i: u32| Point::new(f64::from(i), 40.0 * (f64::from(i) / 90.0).sin());
    let source = Contour::polyline(&(0..40_000).map(wave).collect::<Vec<_>>(), false).unwrap();
    let result = refit(&source, &within(1.0).with_effort(Effort::Fast), 1.0);
    assert!(
        result.segments().len() < 400
            && result
                .segments()
                .iter()
                .any(|segment| matches!(segment, PathSeg::Cubic(_)))
    );
    assert_eq!(corners(&result), []);
}
