//! The Fréchet distance by brute force. It shares no code with the certificate.
//!
//! Both contours become rows of points at most `step` apart, and every coupling of the rows is searched.
//! That is within `step` of the true distance.

use bezfit::{
    Contour,
    kurbo::{ParamCurve, Point},
};

fn points(contour: &Contour, step: f64) -> Vec<Point> {
    let mut points = vec![contour.start()];
    for segment in contour.segments() {
        let c = segment.to_cubic();
        let top_speed = 3.0
            * c.p0
                .distance(c.p1)
                .max(c.p1.distance(c.p2))
                .max(c.p2.distance(c.p3));
        let count = (4.0 * top_speed / step).ceil().max(1.0);
        for point in (1..=count as usize).map(|i| segment.eval(i as f64 / count)) {
            if point.distance(points[points.len() - 1]) >= 0.75 * step {
                points.push(point);
            }
        }
    }
    points.push(contour.end());
    points
}

fn couples(a: &[Point], b: &[Point], limit: f64) -> bool {
    let mut reached = vec![0];
    for (i, &point) in a.iter().enumerate() {
        let is_near = |j: usize| j < b.len() && b[j].distance_squared(point) <= limit * limit;
        let mut row: Vec<usize> = Vec::new();
        for start in reached.iter().flat_map(|&j| [j, j + usize::from(i > 0)]) {
            if row.last().is_none_or(|&last| last < start) {
                row.extend((start..).take_while(|&j| is_near(j)));
            }
        }
        reached = row;
    }
    reached.last() == Some(&(b.len() - 1))
}

fn rows_are_within(a: &[Point], b: &[Point], are_rings: bool, limit: f64) -> bool {
    let starts =
        (0..if are_rings { b.len() } else { 1 }).filter(|&start| b[start].distance(a[0]) <= limit);
    starts.into_iter().any(|start| {
        couples(
            a,
            &[&b[start..], &b[..start + usize::from(are_rings)]].concat(),
            limit,
        )
    })
}

pub(crate) fn distance(a: &Contour, b: &Contour, step: f64) -> f64 {
    let (rows, are_rings) = (
        [points(a, step), points(b, step)],
        a.is_closed() && b.is_closed(),
    );
    let holds = |limit: f64| rows_are_within(&rows[0], &rows[1], are_rings, limit);
    let mut high = (0..)
        .map(|power| step * 2f64.powi(power))
        .find(|&limit| holds(limit))
        .unwrap();
    let mut low = if high > step { high / 2.0 } else { 0.0 };
    while high - low > step / 8.0 {
        let middle = (low + high) / 2.0;
        (low, high) = if holds(middle) {
            (low, middle)
        } else {
            (middle, high)
        };
    }
    high
}

/// Fails unless the contours pair up in order, each pair within `tolerance` and the 2 % that sampling may add.
#[track_caller]
pub(crate) fn assert_within(before: &[Contour], after: &[Contour], tolerance: f64) {
    assert_eq!(before.len(), after.len(), "the number of contours changed");
    for (a, b) in before.iter().zip(after) {
        // A gap of d across and half a step along is hardly more than d.
        let (step, are_rings) = (tolerance / 6.0, a.is_closed() && b.is_closed());
        let holds = |step: f64| {
            rows_are_within(
                &points(a, step),
                &points(b, step),
                are_rings,
                1.02 * tolerance,
            )
        };
        assert!(
            holds(step) || holds(step / 10.0),
            "not within {tolerance}:\n{}\n{}",
            a.to_path().to_svg(),
            b.to_path().to_svg()
        );
    }
}
