//! Khan's strategy: fit between breakpoints, and break again at the worst point.

use std::collections::BinaryHeap;

use kurbo::{ParamCurve, PathSeg, Point};

use crate::base::error::Result;
use crate::fit::segment::SegmentFitter;
use crate::fit::valid;

/// A segment fitted between two of the points.
#[derive(Clone, Copy, Debug)]
pub(crate) struct BrokenPiece {
    #[cfg_attr(not(feature = "points"), allow(dead_code))]
    pub(crate) from: usize,
    pub(crate) to: usize,
    pub(crate) curve: PathSeg,
    /// The largest distance from a point to its place on the curve.
    pub(crate) error: f64,
    /// Where to break it next, if it has any point inside.
    worst: Option<usize>,
}

impl SegmentFitter {
    /// Fits a segment between each pair of breakpoints, and adds more until every point is within
    /// `limit` of its place on the curve. Returns the segments, and the breakpoints that they end at.
    ///
    /// `breakpoints` are rising indices of `points`, to which the first and last are added. The segments
    /// pass through them and need not join smoothly.
    pub fn break_and_fit(
        &self,
        points: &[Point],
        breakpoints: &[usize],
        limit: f64,
    ) -> Result<(Vec<PathSeg>, Vec<usize>)> {
        let pieces = self.break_until(points, breakpoints, |piece| piece.error <= limit)?;
        let curves = pieces.iter().map(|piece| piece.curve).collect();
        Ok((curves, breakpoints_of(&pieces)))
    }

    /// Breaks each piece until it `holds` or has no point inside.
    pub(crate) fn break_until(
        &self,
        points: &[Point],
        breakpoints: &[usize],
        holds: impl Fn(&BrokenPiece) -> bool,
    ) -> Result<Vec<BrokenPiece>> {
        valid::check(points, breakpoints)?;
        // The breakpoints still to reach, the next one last.
        let mut ends = vec![points.len() - 1];
        ends.extend(breakpoints.iter().rev().filter(|&&end| end > 0));
        ends.dedup();
        let mut pieces: Vec<BrokenPiece> = Vec::new();
        while let Some(&to) = ends.last() {
            let piece = self.piece(points, pieces.last().map_or(0, |last| last.to), to)?;
            match piece.worst {
                Some(worst) if !holds(&piece) => ends.push(worst),
                _ => {
                    ends.pop();
                    pieces.push(piece);
                }
            }
        }
        Ok(pieces)
    }

    /// The breakpoints after breaking the worst piece again and again, until there are `count` pieces.
    #[cfg_attr(not(feature = "points"), allow(dead_code))]
    pub(crate) fn break_into(&self, points: &[Point], count: usize) -> Result<Vec<usize>> {
        let mut breakpoints = vec![0, points.len() - 1];
        // The pieces that can be broken, as their error, start, worst point and end. The bits of
        // numbers that are not negative are in the order of the numbers.
        let mut breakable = BinaryHeap::new();
        let mut fresh = vec![[0, points.len() - 1]];
        while breakpoints.len() <= count {
            for [from, to] in fresh {
                let piece = self.piece(points, from, to)?;
                if let Some(worst) = piece.worst {
                    breakable.push((piece.error.to_bits(), from, worst, to));
                }
            }
            let Some((_, from, worst, to)) = breakable.pop() else {
                break;
            };
            breakpoints.push(worst);
            fresh = vec![[from, worst], [worst, to]];
        }
        breakpoints.sort_unstable();
        Ok(breakpoints)
    }

    fn piece(&self, points: &[Point], from: usize, to: usize) -> Result<BrokenPiece> {
        /// A longer piece is never broken near an end, which could take quadratic time.
        const LONG: usize = 1000;
        let fit = self.with_fixed_ends(true).fit(&points[from..=to])?;
        let margin = if to - from > LONG { (to - from) / 4 } else { 1 };
        let mut piece = BrokenPiece {
            from,
            to,
            curve: fit.curve,
            error: 0.0,
            worst: None,
        };
        for (index, point) in (from + 1..to).zip(&points[from + 1..]) {
            let error = fit
                .curve
                .eval(fit.parameters[index - from])
                .distance(*point);
            if error >= piece.error {
                piece.error = error;
                piece.worst = Some(index.clamp(from + margin, to - margin));
            }
        }
        Ok(piece)
    }
}

fn breakpoints_of(pieces: &[BrokenPiece]) -> Vec<usize> {
    std::iter::once(0)
        .chain(pieces.iter().map(|piece| piece.to))
        .collect()
}
