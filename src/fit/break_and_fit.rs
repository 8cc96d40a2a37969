//! Khan's strategy: fit between breakpoints, and break again at the worst point.

use kurbo::{ParamCurve, PathSeg, Point};

use crate::base::error::Result;
use crate::fit::segment::SegmentFitter;

/// A segment fitted between two of the points.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Piece {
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
        Ok((
            pieces.iter().map(|piece| piece.curve).collect(),
            [0].into_iter()
                .chain(pieces.iter().map(|piece| piece.to))
                .collect(),
        ))
    }

    /// Breaks each piece until it `holds` or has no point inside.
    pub(crate) fn break_until(
        &self,
        points: &[Point],
        breakpoints: &[usize],
        holds: impl Fn(&Piece) -> bool,
    ) -> Result<Vec<Piece>> {
        super::check(points, breakpoints)?;
        let mut ends: Vec<usize> = [points.len() - 1]
            .into_iter()
            .chain(breakpoints.iter().rev().copied())
            .filter(|&end| end > 0)
            .collect();
        ends.dedup();
        let mut pieces: Vec<Piece> = Vec::new();
        while let Some(&to) = ends.last() {
            let piece = self.piece(points, pieces.last().map_or(0, |last| last.to), to)?;
            match piece.worst.filter(|_| !holds(&piece)) {
                Some(worst) => ends.push(worst),
                None => pieces.extend(ends.pop().map(|_| piece)),
            }
        }
        Ok(pieces)
    }

    /// The breakpoints after breaking the worst piece again and again, until there are `count` pieces.
    pub(crate) fn break_into(&self, points: &[Point], count: usize) -> Result<Vec<usize>> {
        let mut pieces = vec![self.piece(points, 0, points.len() - 1)?];
        while pieces.len() < count {
            let breakable = pieces
                .iter()
                .enumerate()
                .filter_map(|(i, piece)| Some((i, *piece, piece.worst?)));
            let Some((i, piece, worst)) = breakable.max_by(|a, b| a.1.error.total_cmp(&b.1.error))
            else {
                break;
            };
            pieces.splice(
                i..=i,
                [
                    self.piece(points, piece.from, worst)?,
                    self.piece(points, worst, piece.to)?,
                ],
            );
        }
        Ok([0]
            .into_iter()
            .chain(pieces.iter().map(|piece| piece.to))
            .collect())
    }

    fn piece(&self, points: &[Point], from: usize, to: usize) -> Result<Piece> {
        /// A longer piece is never broken near an end, which could take quadratic time.
        const LONG: usize = 1000;
        let fit = self.with_fixed_ends(true).fit(&points[from..=to])?;
        let errors = (from + 1..to).map(|i| {
            (
                i,
                fit.curve.eval(fit.parameters[i - from]).distance(points[i]),
            )
        });
        let worst = errors.max_by(|a, b| a.1.total_cmp(&b.1));
        let margin = if to - from > LONG { (to - from) / 4 } else { 1 };
        Ok(Piece {
            from,
            to,
            curve: fit.curve,
            error: worst.map_or(0.0, |worst| worst.1),
            worst: worst.map(|(i, _)| i.clamp(from + margin, to - margin)),
        })
    }
}
