//! `to_quadratics` on bare contours.

use bezfit::{Contour, Effort};
use fastrand::Rng;

use crate::support::{EFFORTS, oracle, shapes, within};

fn converted(source: &Contour, tolerance: f64, effort: Effort) -> Contour {
    let result = bezfit::to_quadratics(&source.to_path(), &within(tolerance).with_effort(effort))
        .unwrap()
        .remove(0);
    assert!(result.bound() <= tolerance);
    let result = [result.into_outline()];
    assert!(!shapes::has_cubics(&result));
    oracle::assert_within(std::slice::from_ref(source), &result, tolerance);
    result[0].clone()
}

#[test]
fn the_tolerance_holds_and_the_default_beats_the_rule() {
    let (mut chance, mut counts) = (Rng::with_seed(1), [0; 3]);
    for _ in 0..80 {
        let source = shapes::awkward(&mut chance, 50.0);
        for (count, effort) in counts.iter_mut().zip(EFFORTS) {
            *count += converted(&source, 0.2, effort).segments().len();
        }
    }
    assert!(
        counts[2] <= counts[1] && counts[1] < counts[0],
        "{counts:?}"
    );
}

#[test]
fn the_rule_takes_one_more_part_where_a_cut_would_fall_on_a_cusp() {
    // |h| is 200, so the formula gives two parts from d = 2.41 up, and the cusp is at t = 1/2.
    assert_eq!(
        converted(
            &shapes::contour("M0 0C100 100 0 100 100 0"),
            4.0,
            Effort::Fast
        )
        .segments()
        .len(),
        3
    );
}

#[test]
fn smooth_joins_stay_smooth() {
    let wave = shapes::contour("M0 0C20 60 70 70 100 20S190-30 200 40L210 110");
    assert!(
        shapes::joins(&converted(&wave, 0.1, Effort::Default))
            .iter()
            .all(|join| join.1 < 1.2)
    );
}
