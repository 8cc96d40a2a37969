//! How far a drawing is turned from upright.

use kurbo::{PathSeg, Rect};

use crate::base::math;
use crate::geometry::contour::Contour;

/// A drawing is crooked by at most this, in radians. Steeper lines were drawn so.
const MOST_TILT: f64 = 0.35;
/// The ends of a line are sure to about so many pixels.
const DOUBT: f64 = 0.3;
/// Lines that agree have to be this share of the length of all, and so many pixels long.
const LEAST_SHARE: f64 = 0.25;
const LEAST_LENGTH: f64 = 30.0;
/// So many of the longest lines are tried for the angle that the others agree with.
const TRIED: usize = 200;

struct Line {
    /// From the nearest axis, in radians.
    tilt: f64,
    length: f64,
}

/// The angle that most of the lines have with the axes, in radians, if they agree on one. Those along the
/// frame are where the image was cut off, and say nothing.
pub(super) fn tilt<'a>(contours: impl Iterator<Item = &'a Contour>, frame: Rect) -> Option<f64> {
    let inner = frame.inflate(-DOUBT, -DOUBT);
    let mut lines = Vec::new();
    for segment in contours.flat_map(Contour::segments) {
        if let PathSeg::Line(line) = segment
            && inner.contains(line.midpoint())
        {
            let angle = math::angle_of(line.p1 - line.p0);
            lines.push(Line {
                tilt: math::from_nearest_axis(angle),
                length: line.length(),
            });
        }
    }
    let all: f64 = lines.iter().map(|line| line.length).sum();
    lines.retain(|line| line.tilt.abs() <= MOST_TILT);
    lines.sort_by(|a, b| b.length.total_cmp(&a.length));
    let agreeing = |tilt: f64| {
        lines.iter().filter(move |line| {
            (line.tilt - tilt).abs() * line.length <= DOUBT + 0.002 * line.length
        })
    };
    let support = |tilt: f64| agreeing(tilt).map(|line| line.length).sum::<f64>();
    let tried = lines
        .iter()
        .take(TRIED)
        .map(|line| (line.tilt, support(line.tilt)));
    let (best, length) = tried.rev().max_by(|a, b| a.1.total_cmp(&b.1))?;

    // The variance of a line's angle goes as the inverse cube of its length.
    let weight = |line: &Line| math::power(line.length, 3);
    let sum: f64 = agreeing(best).map(|line| weight(line) * line.tilt).sum();
    (length >= LEAST_LENGTH.max(LEAST_SHARE * all))
        .then(|| sum / agreeing(best).map(weight).sum::<f64>())
}
