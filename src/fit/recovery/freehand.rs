//! Telling a stroke of a pen from a drawing, before any time goes into explaining it.

use kurbo::Vec2;

use crate::fit::recovery::form::Form;
use crate::fit::recovery::model::Brief;
use crate::fit::recovery::parse::Stretch;

/// Up to so many stretches are quickly tried, whatever they look like.
const FEW: usize = 24;
/// A source whose noise has a mean square under this, in tolerances, was not drawn by hand.
const LEAST_NOISE: f64 = 0.01;
/// In a drawing, at least this share of the length looks regular before any edit.
const REGULAR_SHARE: f64 = 0.3;
/// A line within this many radians of level, upright or diagonal looks regular.
const NEARLY_ALIGNED: f64 = 0.03;
/// So does an arc if so many, with itself, have radii within this share of its own.
const FEWEST_ALIKE: usize = 3;
const NEARLY_EQUAL: f64 = 0.02;

/// Whether a trace is an open, noisy row of many stretches, few of which look regular.
pub(super) fn is_freehand(brief: &Brief, stretches: &[Stretch]) -> bool {
    let trace = &brief.trace;
    if trace.is_ring || stretches.len() <= FEW || brief.noise < LEAST_NOISE {
        return false;
    }
    let mut regular_length = 0.0;
    for (index, stretch) in stretches.iter().enumerate() {
        let is_regular = match stretch.fitted.form {
            Form::Line { direction, .. } => is_aligned(direction),
            Form::Circle { radius, .. } => count_alike(radius, stretches) >= FEWEST_ALIKE,
        };
        if is_regular {
            let end = stretches
                .get(index + 1)
                .map_or(trace.edges(), |next| next.start);
            regular_length += trace.length_between(stretch.start, end);
        }
    }
    regular_length < REGULAR_SHARE * trace.length()
}

fn is_aligned(direction: Vec2) -> bool {
    let off_axis = direction.x.abs().min(direction.y.abs());
    let off_diagonal = (direction.x.abs() - direction.y.abs()).abs() / std::f64::consts::SQRT_2;
    off_axis.min(off_diagonal) < NEARLY_ALIGNED
}

fn count_alike(radius: f64, stretches: &[Stretch]) -> usize {
    let is_alike = |stretch: &&Stretch| match stretch.fitted.form {
        Form::Circle { radius: other, .. } => {
            (other.abs() - radius.abs()).abs() <= NEARLY_EQUAL * radius.abs()
        }
        Form::Line { .. } => false,
    };
    stretches.iter().filter(is_alike).count()
}
