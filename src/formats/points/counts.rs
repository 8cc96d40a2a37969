//! A first row that is no point: it counts them, as in Lednicer's airfoils, or numbers the columns.

use kurbo::Point;

/// With fewer points than this, any small number could pass for their count.
const FEWEST_POINTS: usize = 6;

/// What the first of some rows stands for.
#[derive(Debug, PartialEq)]
pub(super) enum FirstRow {
    Point,
    /// The numbers of points on an airfoil's two surfaces, which both start at its nose. This is the first.
    Surfaces(usize),
    /// It may well be no point.
    Doubtful,
}

/// `is_set_apart` says that a blank line follows the first row.
pub(super) fn first_row(rows: &[Point], is_set_apart: bool) -> FirstRow {
    let Some((&first, rest)) = rows.split_first() else {
        return FirstRow::Point;
    };
    let total = rest.len() as f64;
    let is_whole = |value: f64| value >= 0.0 && value.fract() == 0.0;
    let counts_parts = first.x + first.y == total;
    let is_count = is_whole(first.x) && is_whole(first.y) && (counts_parts || first.x == total);
    let is_numbering = first == Point::new(0.0, 1.0);
    if !(is_count || is_numbering) || rest.len() < FEWEST_POINTS {
        return FirstRow::Point;
    }

    let steps = rest.windows(2).map(|ends| ends[0].distance(ends[1]));
    let is_far_off = first.distance(rest[0]) > 2.0 * steps.fold(0.0, f64::max);
    let upper = first.x as usize;
    if !is_far_off && !is_set_apart {
        FirstRow::Point
    } else if counts_parts && first.x.min(first.y) >= 2.0 && rest[upper] == rest[0] {
        FirstRow::Surfaces(upper)
    } else {
        FirstRow::Doubtful
    }
}

/// One row of points from the tail over the upper surface to the nose, and back along the lower one.
pub(super) fn round_airfoil(upper: &[Point], lower: &[Point]) -> Vec<Point> {
    upper.iter().rev().chain(&lower[1..]).copied().collect()
}
