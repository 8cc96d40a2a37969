//! Whether a drawing was constructed of lines and circles, or drawn freehand as letters are.
//!
//! Within a pixel, a few arcs pass for any curve. So the search has to know which to expect, and a
//! first search at the prices of geometry tells: in lettering, it has to chain arcs or use curves.

use crate::fit::search::Description;
use crate::fit::search::evidence::Evidence;
use crate::fit::search::prices::{Join, PieceKind, flat_spot_length};

/// How long some outlines are, in units of their noise.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Lengths {
    pub(crate) all: f64,
    /// The free curves, and the arcs that only stand in for one.
    pub(crate) freehand: f64,
    /// The share of that in one contour, which it keeps where it counts for less in its drawing.
    own_share: f64,
    /// The contour has two mirrors, so it is an oval if it is all freehand.
    pub(crate) may_be_oval: bool,
}

impl Lengths {
    pub(crate) fn constructed(all: f64) -> Self {
        Self {
            all,
            ..Self::default()
        }
    }

    /// Whether one contour is freehand. It is if it has a fair share of that in a drawing that is so,
    /// and an oval is in any drawing.
    pub(crate) fn is_freehand(self, is_among_freehand: bool) -> bool {
        const AMONG_FREEHAND: f64 = 0.3;
        const OVAL: f64 = 0.8;
        is_among_freehand && self.own_share > AMONG_FREEHAND
            || self.may_be_oval && self.own_share > OVAL
    }

    pub(crate) fn are_freehand(all: impl Iterator<Item = Self>) -> bool {
        /// Letters mostly have more than this share of freehand length, and icons mostly less.
        const FREEHAND_SHARE: f64 = 0.48;
        let (mut freehand, mut whole) = (0.0, 0.0);
        for lengths in all {
            freehand += lengths.freehand;
            whole += lengths.all;
        }
        freehand > FREEHAND_SHARE * whole
    }
}

impl Description {
    pub(crate) fn lengths(&self, evidence: &Evidence) -> Lengths {
        /// Lines count for this share of their length, as every style has them.
        const LINE_SHARE: f64 = 0.24;
        /// In radians.
        const FLAT_TURN: f64 = 0.1;
        let pieces = &self.pieces;
        let length_of = |index: usize| {
            let end = pieces
                .get(index + 1)
                .map_or(evidence.samples.len() - 1, |next| next.first);
            let edges = evidence.samples[pieces[index].first..=end].windows(2);
            edges.map(|pair| pair[0].at.distance(pair[1].at)).sum()
        };
        let lengths: Vec<f64> = (0..pieces.len()).map(length_of).collect();
        let turn = |index: usize| (pieces[index].angles[1] - pieces[index].angles[0]).abs();
        // An arc that rises by under the noise will be straightened.
        let is_line = |index: usize| match pieces[index].kind {
            PieceKind::Arc => turn(index) * lengths[index] / 8.0 < 1.0 && turn(index) < FLAT_TURN,
            kind => kind.is_line(),
        };
        // Whether an arc runs on into another piece, which is no true line.
        let runs_on = |arc: usize, other: usize| {
            let flat_spot = flat_spot_length(turn(arc), lengths[arc]);
            pieces[arc.max(other)].join == Join::Smooth
                && (!is_line(other) || lengths[other] < flat_spot)
        };
        let is_freehand = |&index: &usize| match pieces[index].kind {
            _ if is_line(index) => false,
            PieceKind::Arc => {
                index > 0 && runs_on(index, index - 1)
                    || index + 1 < pieces.len() && runs_on(index, index + 1)
            }
            _ => true,
        };
        let share = |index: usize| if is_line(index) { LINE_SHARE } else { 1.0 };
        let all: f64 = (0..pieces.len())
            .map(|index| share(index) * lengths[index])
            .sum();
        let freehand: f64 = (0..pieces.len())
            .filter(is_freehand)
            .map(|index| lengths[index])
            .sum();
        Lengths {
            all,
            freehand,
            own_share: freehand / all,
            may_be_oval: false,
        }
    }
}
