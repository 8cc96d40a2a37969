//! Borders that two shapes share, and then leave at a slight angle.

use bezfit::{
    kurbo::{ParamCurve, Point},
    svg,
};

use crate::support::{
    pictures::{contours, svg as file},
    within,
};

/// The points of a circle's rim from 9 o'clock, by way of the bottom. Past `bulges_from` degrees it bulges.
fn rim(degrees: std::ops::Range<u32>, bulge: f64, bulges_from: u32) -> String {
    let point = |i: u32| {
        let swell = f64::from(i.saturating_sub(bulges_from)).to_radians();
        let (angle, radius) = (
            f64::from(i).to_radians(),
            40.0 + bulge * swell.sin().powi(2),
        );
        format!(
            " {:.3} {:.3}",
            50.0 - radius * angle.cos(),
            50.0 + radius * angle.sin()
        )
    };
    degrees.map(point).collect()
}

/// Fails unless the first and last contours are refitted, and have the same segments where `is_shared`.
#[track_caller]
fn assert_shared(body: &str, is_shared: fn(&Point) -> bool) {
    let output = svg::simplify(file(body).as_bytes(), &within(0.1)).unwrap();
    assert!(output.report.after < 40, "{:?}", output.report);
    let all = contours(&output.bytes);
    let [first, last] = [&all[0], &all[all.len() - 1]].map(|contour| {
        let middles = contour.segments().iter().map(|segment| segment.eval(0.5));
        middles.filter(is_shared).collect::<Vec<_>>()
    });
    let is_in_last = |point: &Point| last.iter().any(|other| other.distance(*point) < 1e-3);
    assert!(
        !first.is_empty() && first.iter().all(is_in_last),
        "{first:?} against {last:?}"
    );
}

#[test]
fn no_gap_opens_between_a_hole_and_the_shape_that_fills_it() {
    let [filling, hole] = [4.0, 0.0].map(|bulge| rim(0..360, bulge, 180));
    let body = format!(
        r#"<path d="M{filling}z"/><path fill-rule="evenodd" d="M0 0H100V100H0zM{hole}z"/>"#
    );
    assert_shared(&body, |point| point.y > 60.0);
}

#[test]
fn a_lower_layer_does_not_peep_out_along_a_curve_that_both_were_drawn_with() {
    let layer = |bulge: f64| {
        format!(
            r#"<path d="M50 10C27.9 10 10 27.9 10 50L{}z"/>"#,
            rim(1..200, bulge, 0)
        )
    };
    assert_shared(&(layer(0.0) + &layer(-6.0)), |point| {
        point.x < 45.0 && point.y < 45.0
    });
}
