//! The certificate against brute force.

use bezfit::{
    Contour, frechet_distance,
    kurbo::{Affine, Point},
};
use fastrand::Rng;

use crate::support::{
    oracle,
    shapes::{self, contour},
};

#[track_caller]
fn assert_sound_and_close(a: &Contour, b: &Contour, step: f64) {
    let (proved, measured) = (frechet_distance(a, b), oracle::distance(a, b, step));
    let both = format!(
        "{proved} against {measured}:\n{}\n{}",
        a.to_path().to_svg(),
        b.to_path().to_svg()
    );
    assert!(proved >= measured - 1.2 * step, "unsound: {both}");
    assert!(proved <= 1.015 * measured + step, "loose: {both}");
}

#[test]
fn near_copies_of_awkward_contours() {
    let mut chance = Rng::with_seed(1);
    for _ in 0..120 {
        let source = shapes::awkward(&mut chance, 20.0);
        assert_sound_and_close(
            &source,
            &shapes::traced(&source, 3.0, 1.0, &mut chance),
            0.03,
        );
    }
}

#[test]
fn unrelated_open_contours() {
    let mut chance = Rng::with_seed(2);
    let open = std::iter::repeat_with(|| shapes::awkward(&mut chance, 10.0))
        .filter(|contour| !contour.is_closed());
    for pair in open.take(80).collect::<Vec<_>>().chunks(2) {
        assert_sound_and_close(&pair[0], &pair[1], 0.1);
    }
}

#[test]
fn rings_that_start_elsewhere() {
    let mut chance = Rng::with_seed(3);
    for _ in 0..40 {
        let corners: Vec<Point> = (0..5).map(|_| shapes::point(&mut chance, 20.0)).collect();
        let source = Contour::polyline(&corners, true).unwrap();
        let copy = shapes::traced(&source, 3.0, 0.8, &mut chance);
        let mut points: Vec<Point> = copy
            .segments()
            .iter()
            .map(|segment| segment.to_cubic().p0)
            .collect();
        let start = chance.usize(..points.len());
        points.rotate_left(start);
        assert_sound_and_close(&source, &Contour::polyline(&points, true).unwrap(), 0.03);
    }
}

#[test]
fn known_distances() {
    let cases = [
        ("M0 0H10", "M0 3H10", 3.0),
        ("M0 0H10", "M10 0H0", 10.0),
        ("M0 0H10", "M0 0H8H2H10", 3.0),
        ("M0 0H10", "M0 0Q5 8 10 0", 4.0),
        ("M0 0H10", "M0 0C9 0 9.5 0 10 0", 0.0),
        ("M0 0H10", "M0 0L0 0H5H5H10H10", 0.0),
        ("M0 0H10V10H0z", "M10 10H0V0H10z", 0.0),
        ("M0 0H10V10H0z", "M-1-1H11V11H-1z", 2f64.sqrt()),
        ("M3 4", "M0 0H6", 5.0),
    ];
    for (a, b, expected) in cases {
        let proved = frechet_distance(&contour(a), &contour(b));
        assert!(
            proved >= expected && proved <= 1.01 * expected + 1e-6,
            "{a} and {b}: {proved}"
        );
    }
}

#[test]
fn a_copy_that_differs_only_by_rounding_is_within_millionths() {
    let source = contour("M0 0C0 9 12 9 12 0S0-9 0 0z");
    let proved = frechet_distance(&source, &source.transformed(Affine::translate((1e-9, 0.0))));
    assert!((1e-9..3e-6).contains(&proved), "{proved}");
}

#[test]
fn scale_and_place_make_no_difference() {
    let (a, b) = (contour("M0 0C4 9 8-9 12 0"), contour("M0 0L3 2L9-2L12 0"));
    let plain = frechet_distance(&a, &b);
    for (scale, shift) in [(1e-9, 0.0), (1e12, 0.0), (1.0, 1e7)] {
        let map = Affine::scale(scale).then_translate((shift, shift).into());
        assert!(
            (frechet_distance(&a.transformed(map), &b.transformed(map)) / scale / plain - 1.0)
                .abs()
                < 0.01
        );
    }
}

#[test]
fn nothing_is_proved_of_coordinates_that_are_not_numbers() {
    for bad in [f64::NAN, f64::INFINITY, 1e300] {
        let broken = Contour::polyline(
            &[Point::ZERO, Point::new(bad, 0.0), Point::new(10.0, 0.0)],
            false,
        )
        .unwrap();
        assert_eq!(
            frechet_distance(&contour("M0 0H10"), &broken),
            f64::INFINITY
        );
    }
}
