//! A part of a region's outline that has one neighbour.

use kurbo::{Point, Vec2};

use crate::edges::cracks::Side;
use crate::edges::measure::Edge;
use crate::geometry::cubic;

/// A direction is taken over about so many pixels, to see through noise and stairs.
const CHORD: f64 = 3.0;

#[derive(Clone, Debug)]
pub(super) struct Stretch {
    /// From one junction to the next, or round a whole ring.
    pub(super) points: Vec<Point>,
    /// Fewer of them, which are the same from both sides of the border.
    pub(super) sparse: Vec<Point>,
    pub(super) noise: f64,
    /// The painted region across it.
    pub(super) other: Option<usize>,
}

impl Stretch {
    pub(super) fn new(side: Side, edges: &[Edge]) -> Self {
        let Edge {
            mut points,
            mut sparse,
            noise,
        } = edges[side.border].clone();
        if side.is_reversed {
            points.reverse();
            sparse.reverse();
        }
        Self {
            points,
            sparse,
            noise,
            other: side.other,
        }
    }

    pub(super) fn leaving(&self) -> Vec2 {
        away_from_first(self.points.iter())
    }

    pub(super) fn arriving(&self) -> Vec2 {
        -away_from_first(self.points.iter().rev())
    }
}

fn away_from_first<'a>(mut points: impl Iterator<Item = &'a Point>) -> Vec2 {
    let Some(&first) = points.next() else {
        return Vec2::ZERO;
    };
    let mut chord = Vec2::ZERO;
    for &point in points {
        chord = point - first;
        if chord.hypot() >= CHORD {
            break;
        }
    }
    cubic::unit(chord).unwrap_or_default()
}
