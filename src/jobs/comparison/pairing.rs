//! Which contour of one glyph is which of another, told by their boxes.

use kurbo::{Rect, Shape as _};

use crate::geometry::contour::Contour;

/// Pairing takes time in the square of the count. A glyph with more contours than this keeps their order.
const MOST_CONTOURS: usize = 2000;

/// For each contour before, the index of the one after that lies in its place, unless that is their order.
pub(super) fn by_place(before: &[Contour], after: &[Contour]) -> Option<Vec<usize>> {
    if before.len() > MOST_CONTOURS {
        return None;
    }
    let mut free: Vec<(usize, Rect)> = after.iter().map(ink_box).enumerate().collect();
    let mut partners = Vec::new();
    for own in before.iter().map(ink_box) {
        let misfit_at = |place: usize| misfit(own, free[place].1);
        let nearest = (0..free.len()).min_by(|&a, &b| misfit_at(a).total_cmp(&misfit_at(b)))?;
        partners.push(free.remove(nearest).0);
    }
    (!partners.is_sorted()).then_some(partners)
}

/// Contours that are paired in order are at least this far apart.
pub(super) fn least_distance(before: &[Contour], after: &[Contour]) -> f64 {
    let pairs = before.iter().zip(after);
    pairs
        .map(|(a, b)| misfit(ink_box(a), ink_box(b)))
        .fold(0.0, f64::max)
}

fn ink_box(contour: &Contour) -> Rect {
    if contour.segments().is_empty() {
        return contour.control_box();
    }
    contour.to_path().bounding_box()
}

/// The furthest that a side of one box is from the same side of the other.
fn misfit(a: Rect, b: Rect) -> f64 {
    let shifts = [a.x0 - b.x0, a.y0 - b.y0, a.x1 - b.x1, a.y1 - b.y1];
    shifts.into_iter().map(f64::abs).fold(0.0, f64::max)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn squares(lefts: &[f64]) -> Vec<Contour> {
        let square =
            |&left: &f64| Contour::from_path(&Rect::new(left, 0.0, left + 5.0, 5.0).to_path(1.0));
        lefts.iter().flat_map(square).collect()
    }

    #[test]
    fn any_order_is_found() {
        let before = squares(&[0.0, 10.0, 20.0, 30.0]);
        let after = squares(&[20.5, 0.0, 30.0, 9.5]);
        assert_eq!(by_place(&before, &after), Some(vec![1, 3, 0, 2]));
        assert_eq!(least_distance(&before, &after), 20.5);
        assert_eq!(by_place(&before, &before), None);
    }
}
