//! Choosing the lines, arcs, free curves and joins: a shortest path under one cost.
//!
//! The cost of a description is its numbers, at a price each, plus its squared error. To find that
//! error quickly, the source is unrolled. Let s be the length along it, θ(s) its direction, and
//! y(s) = ∫θ ds. Two curves whose directions differ by a little drift apart by the integral of that
//! difference, so a difference in y is a distance. In these terms
//!
//! | The source has | where y is |
//! |---|---|
//! | a line | linear |
//! | an arc | quadratic |
//! | a free curve | about quartic |
//! | a corner | continuous |
//! | a smooth join | continuous, and so is its slope |
//!
//! So every piece is a polynomial [regression], which starts from what the piece
//! before it believes of y and θ. That charges a fillet for having to touch both of its lines.

mod blur;
pub(crate) mod evidence;
mod open;
mod path;
pub(crate) mod prices;
mod regression;
pub(crate) mod sample;
pub(crate) mod style;
mod unrolled;
mod weights;

use crate::fit::search::evidence::{Closure, Evidence};
pub(crate) use crate::fit::search::path::ChosenPiece;
use crate::fit::search::path::ShortestPath;
use crate::fit::search::prices::{Join, SearchTerms};
use crate::fit::search::sample::SampleRole;

/// The pieces that cost least.
#[derive(Clone, Debug)]
pub(crate) struct Description {
    pub(crate) pieces: Vec<ChosenPiece>,
    /// How the last piece joins what follows.
    pub(crate) last_join: Join,
}

/// The cheapest description. A ring is turned to start at one of its joins.
pub(crate) fn search(evidence: &mut Evidence, terms: SearchTerms) -> Option<Description> {
    let last = evidence.samples.len() - 1;
    if let Closure::Open([start, end]) = evidence.closure {
        let mut path = ShortestPath::new(evidence, terms, Some(start));
        path.advance_to(last);
        let (ending, last_join) = path.best_ending_at(end)?;
        return Some(Description {
            pieces: path.pieces_to(ending),
            last_join,
        });
    }
    let (first, seam) = surest_join(evidence, terms);
    evidence.start_at(first as isize);
    let mut path = ShortestPath::new(evidence, terms, None);
    path.advance_to(last);
    let mut pieces = path.pieces_to(path.best()?);
    pieces[0].join = seam;
    Some(Description {
        pieces,
        last_join: seam,
    })
}

/// A sample of a ring at which two pieces meet, from a search of its first few pieces.
fn surest_join(evidence: &Evidence, terms: SearchTerms) -> (usize, Join) {
    /// The search goes on by so many samples at a time.
    const STRIDE: usize = 12;
    let samples = &evidence.samples;
    if let Some(corner) = samples
        .iter()
        .position(|sample| sample.role == SampleRole::Corner)
    {
        return (corner, Join::Corner);
    }
    let mut path = ShortestPath::new(evidence, terms, None);
    let last = samples.len() - 1;
    loop {
        path.advance_to((path.reached + STRIDE).min(last));
        let pieces = path
            .best()
            .map_or_else(Vec::new, |best| path.pieces_to(best));
        // The first piece has lost its start and the last its end, so joins further in are surer.
        let sureness = |&index: &usize| {
            let is_inner = index > 1 && index + 1 < pieces.len();
            let is_beside_line = pieces[index - 1].kind.is_line() || pieces[index].kind.is_line();
            let is_corner = pieces[index].join == Join::Corner;
            2 * u8::from(is_inner) + 2 * u8::from(is_corner) + u8::from(is_beside_line)
        };
        match (1..pieces.len()).max_by_key(sureness) {
            Some(index) if sureness(&index) >= 3 || path.reached == last => {
                return (pieces[index].first, pieces[index].join);
            }
            None if path.reached == last => return (0, Join::Smooth),
            _ => {}
        }
    }
}

#[cfg(test)]
pub(crate) mod tests {
    use kurbo::Point;

    use super::*;
    use crate::base::math;
    use crate::fit::search::prices::{PieceKind, SourceStyle};

    pub(crate) const TRACED: SearchTerms = SearchTerms {
        corner_angle: 0.35,
        style: SourceStyle::Constructed,
        tilt: 0.0,
    };

    fn count(mut evidence: Evidence, kind: PieceKind, join: Join) -> usize {
        let description = search(&mut evidence, TRACED).unwrap();
        description
            .pieces
            .iter()
            .filter(|piece| piece.kind == kind && piece.join == join)
            .count()
    }

    #[test]
    fn sides_corners_and_fillets_are_told_apart() {
        let of_tab = |kind, join| count(Evidence::of_tab(), kind, join);
        assert_eq!(of_tab(PieceKind::AxisLine, Join::Corner), 2);
        assert_eq!(of_tab(PieceKind::AxisLine, Join::Smooth), 2);
        assert_eq!(of_tab(PieceKind::Arc, Join::Smooth), 2);
    }

    #[test]
    fn a_wobble_within_the_noise_is_one_line() {
        let wobble = |step: u32| {
            Point::new(
                f64::from(step) * 8.0,
                f64::from(step) * 3.0 + 0.3 * math::sin(f64::from(step) * 2.0),
            )
        };
        let mut points: Vec<Point> = (0..=15).map(wobble).collect();
        points.push(Point::new(10.0, 90.0));
        assert_eq!(
            count(Evidence::of_ring(&points), PieceKind::Line, Join::Corner),
            3
        );
    }

    #[test]
    fn a_bend_that_tightens_is_a_free_curve() {
        let parabola = |x: i32| Point::new(f64::from(x) * 6.0, f64::from(x * x) / 5.0);
        let points: Vec<Point> = (0..=30).map(parabola).collect();
        let mut evidence = Evidence::of_ring(&points);
        let description = search(&mut evidence, TRACED).unwrap();
        let mut kinds: Vec<PieceKind> = description.pieces.iter().map(|piece| piece.kind).collect();
        kinds.sort_by_key(|kind| kind.degree());
        assert_eq!(kinds, [PieceKind::Line, PieceKind::Curve]);
    }
}
