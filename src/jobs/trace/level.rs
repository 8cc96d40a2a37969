//! How far a drawing is turned from upright.

use kurbo::{Line, ParamCurve, PathSeg, Rect, Vec2};

use crate::base::math;
use crate::geometry::contour::Contour;

/// A drawing is crooked by at most this, in radians. Steeper lines were drawn so.
const MOST_TILT: f64 = 0.35;
/// The ends of a line are sure to about so many pixels.
const DOUBT: f64 = 0.3;
/// Lines that agree have to be this share of the length of all, and so many pixels long.
const LEAST_SHARE: f64 = 0.25;
const LEAST_LENGTH: f64 = 30.0;
/// So many of the longest lines count.
const MOST_LINES: usize = 1000;

struct Side {
    /// From the nearest axis, in radians.
    tilt: f64,
    length: f64,
}

/// The angle that most of the lines have with the axes, in radians, if they agree on one. Each ring comes
/// as it was measured and as it was fitted. Lines along the frame are where the image was cut off.
pub(super) fn tilt<'a>(
    rings: impl Iterator<Item = (&'a Contour, &'a Contour)>,
    frame: Rect,
) -> Option<f64> {
    let inner = frame.inflate(-DOUBT, -DOUBT);
    let mut lines = Vec::new();
    for (measured, fitted) in rings {
        for segment in fitted.segments() {
            if let PathSeg::Line(line) = *segment
                && inner.contains(line.midpoint())
            {
                lines.push((line, measured));
            }
        }
    }
    lines.sort_by(|a, b| b.0.length().total_cmp(&a.0.length()));
    lines.truncate(MOST_LINES);
    let all: f64 = lines.iter().map(|(line, _)| line.length()).sum();
    let mut sides: Vec<Side> = lines
        .into_iter()
        .map(|(line, measured)| Side::new(line, measured))
        .collect();
    sides.retain(|side| side.tilt.abs() <= MOST_TILT);

    let agreeing = |tilt: f64| sides.iter().filter(move |side| side.agrees_with(tilt));
    let support = |tilt: f64| agreeing(tilt).map(|side| side.length).sum::<f64>();
    let tried = sides.iter().map(|side| (side.tilt, support(side.tilt)));
    let (best, length) = tried.rev().max_by(|a, b| a.1.total_cmp(&b.1))?;
    // The variance of a line's angle goes as the inverse cube of its length.
    let weight = |side: &Side| math::power(side.length, 3);
    let sum: f64 = agreeing(best).map(|side| weight(side) * side.tilt).sum();
    (length >= LEAST_LENGTH.max(LEAST_SHARE * all))
        .then(|| sum / agreeing(best).map(weight).sum::<f64>())
}

impl Side {
    /// The side that a line stands for. The fitter makes a line level if it nearly is, so the direction is
    /// taken from the measured edges along it, weighted as least squares would.
    fn new(line: Line, measured: &Contour) -> Self {
        /// In pixels.
        const BESIDE: f64 = 1.0;
        let chord = line.p1 - line.p0;
        let length = chord.hypot();
        let mut course = Vec2::ZERO;
        for edge in measured.segments() {
            let (step, offset) = (edge.end() - edge.start(), edge.eval(0.5) - line.p0);
            let share = offset.dot(chord) / chord.hypot2();
            if chord.cross(offset).abs() < BESIDE * length && step.dot(chord) > 0.0 {
                course += step * (share * (1.0 - share)).max(0.0);
            }
        }
        let course = if course == Vec2::ZERO { chord } else { course };
        Self {
            tilt: math::from_nearest_axis(math::angle_of(course)),
            length,
        }
    }

    fn agrees_with(&self, tilt: f64) -> bool {
        /// Paper bends, so even the longest lines differ by so many radians.
        const WARP: f64 = 0.002;
        (self.tilt - tilt).abs() <= DOUBT / self.length + WARP
    }
}
