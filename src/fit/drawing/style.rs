//! Whether a drawing was constructed of lines and circles, or drawn freehand as letters are.
//!
//! Within a pixel, a few arcs pass for any curve. So the search has to know which to expect, and a
//! first search at the prices of geometry tells: in lettering, it has to chain arcs or use curves.

use crate::fit::drawing::evidence::Evidence;
use crate::fit::drawing::prices::PieceKind;
use crate::fit::drawing::search::{Description, Join};

/// How long some outlines are, in units of their noise.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Lengths {
    pub(super) all: f64,
    /// The free curves, and the arcs that only stand in for one.
    pub(super) freehand: f64,
}

impl Lengths {
    pub(super) fn constructed(all: f64) -> Self {
        Self { all, freehand: 0.0 }
    }

    pub(crate) fn are_freehand(all: impl Iterator<Item = Self>) -> bool {
        /// Letters mostly have more than this share of freehand length, and icons mostly less.
        const FREEHAND_SHARE: f64 = 0.42;
        let (mut freehand, mut whole) = (0.0, 0.0);
        for lengths in all {
            freehand += lengths.freehand;
            whole += lengths.all;
        }
        freehand > FREEHAND_SHARE * whole
    }
}

impl Description {
    pub(super) fn lengths(&self, evidence: &Evidence) -> Lengths {
        /// A line is only a flat spot of a bend under so many square roots of its radius.
        const FLAT_SPOT_ROOTS: f64 = 4.9;
        let steps = &self.steps;
        let length_of = |index: usize| {
            let end = steps
                .get(index + 1)
                .map_or(evidence.samples.len() - 1, |next| next.first);
            let edges = evidence.samples[steps[index].first..=end].windows(2);
            edges.map(|pair| pair[0].at.distance(pair[1].at)).sum()
        };
        let lengths: Vec<f64> = (0..steps.len()).map(length_of).collect();
        // Whether an arc runs on into another piece, which is no true line.
        let runs_on = |arc: usize, other: usize| {
            let turn = (steps[arc].angles[1] - steps[arc].angles[0]).abs();
            let flat_spot = FLAT_SPOT_ROOTS * (lengths[arc] / turn.max(0.3)).sqrt();
            steps[arc.max(other)].join == Join::Smooth
                && (!steps[other].kind.is_line() || lengths[other] < flat_spot)
        };
        let is_freehand = |&index: &usize| match steps[index].kind {
            PieceKind::Curve => true,
            PieceKind::Arc => {
                index > 0 && runs_on(index, index - 1)
                    || index + 1 < steps.len() && runs_on(index, index + 1)
            }
            PieceKind::AxisLine | PieceKind::Line => false,
        };
        Lengths {
            all: lengths.iter().sum(),
            freehand: (0..steps.len())
                .filter(is_freehand)
                .map(|index| lengths[index])
                .sum(),
        }
    }
}
