//! The shortest path through the samples.
//!
//! The samples are taken in order. Each is added to every [piece that is under way](super::open), the
//! cheapest line, arc and curve that could end there are kept, and new pieces start from those. They
//! take the places of the pieces that are furthest behind, so the work is linear in the samples.

use std::f64::consts::PI;

use crate::base::math;
use crate::fit::search::evidence::{Anchor, Evidence};
use crate::fit::search::open::{OpenPieces, Start};
use crate::fit::search::prices::{self, Join, PRICE, PieceKind, Prices, SearchTerms, SourceStyle};
use crate::fit::search::regression::Belief;
use crate::fit::search::sample::{Sample, SampleRole};
use crate::fit::search::unrolled::{Unrolled, nearest_axis, unroll};

/// No piece starts from an ending that is so many numbers behind the best.
const BEAM: f64 = 3.5;
/// A variance that says nothing, and one that leaves no doubt.
const UNKNOWN: f64 = 1e6;
const CERTAIN: f64 = 1e-9;

/// One piece of the cheapest description.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ChosenPiece {
    /// The sample at which it starts, and how it joins the piece before.
    pub(crate) first: usize,
    pub(crate) join: Join,
    pub(crate) kind: PieceKind,
    /// Its directions at its start and its end, in radians.
    pub(crate) angles: [f64; 2],
}

/// The cheapest description of the samples up to one, among those that end in one kind of piece.
#[derive(Clone, Copy)]
struct Ending {
    cost: f64,
    piece: ChosenPiece,
    before: Option<usize>,
    belief: Belief,
}

pub(super) struct ShortestPath<'a> {
    samples: &'a [Sample],
    terms: SearchTerms,
    prices: Prices,
    unrolled: Vec<Unrolled>,
    /// The latest sample that has been added.
    pub(super) reached: usize,
    open: OpenPieces,
    endings: Vec<Ending>,
    /// The endings from this one on are at the latest sample.
    latest: usize,
}

impl<'a> ShortestPath<'a> {
    /// A path that starts at an anchor, or anywhere near the first sample.
    pub(super) fn new(evidence: &'a Evidence, terms: SearchTerms, anchor: Option<Anchor>) -> Self {
        let mut path = Self {
            samples: &evidence.samples,
            terms,
            prices: terms.style.prices(),
            unrolled: unroll(&evidence.samples),
            reached: 0,
            open: OpenPieces::new(terms, evidence),
            endings: Vec::with_capacity(3 * evidence.samples.len()),
            latest: 0,
        };
        path.start_from(anchor);
        path
    }

    fn start_from(&mut self, anchor: Option<Anchor>) {
        /// Half of the flat spot on a bend that a mirror cuts in two, whose radius is not known yet.
        const FLAT_SPOT_ON_MIRROR: f64 = 12.0;
        let first = self.unrolled[0];
        let free = Belief {
            slope: first.angle,
            value_variance: match anchor {
                Some(Anchor::Pinned { .. }) => CERTAIN,
                _ => self.samples[0].weight.recip(),
            },
            slope_variance: UNKNOWN,
            ..Belief::default()
        };
        let mut open = |start: Start, belief, numbers: f64| {
            let fixed = self.prices.pieces.map(|piece| PRICE * (numbers + piece));
            self.open.start(start, first, belief, fixed);
        };
        let Some((anchor, slope)) =
            anchor.and_then(|anchor| Some((anchor, anchor.held_angle(first.angle)?)))
        else {
            return open(Start::default(), free, 0.0);
        };
        let held = Belief {
            slope,
            slope_variance: CERTAIN + math::power(anchor.freedom() / 2.0, 2),
            ..free
        };
        let is_on_mirror = matches!(anchor, Anchor::Mirror { .. });
        let smooth = Start {
            join: Join::Smooth,
            flat_spot: f64::from(is_on_mirror) * FLAT_SPOT_ON_MIRROR,
            ..Start::default()
        };
        open(smooth, held, 0.0);
        if is_on_mirror {
            let corner = Start {
                turns_off: true,
                ..Start::default()
            };
            let price = self.prices.corner_on_mirror(self.samples[0]);
            open(corner, Belief { slope, ..free }, price);
        }
    }

    pub(super) fn advance_to(&mut self, last: usize) {
        while self.reached < last {
            self.branch();
            self.reached += 1;
            let here = self.unrolled[self.reached];
            let sample = self.samples[self.reached];
            self.open.regressions.add(here.s, here.y, sample.weight);
            self.latest = self.endings.len();
            match sample.role {
                SampleRole::Inner => {}
                SampleRole::OnSide => {
                    self.open.rule_out(PieceKind::Arc);
                    self.open.rule_out(PieceKind::Curve);
                }
                SampleRole::Vertex | SampleRole::Apex => self.end_here(),
                SampleRole::Corner => {
                    self.end_here();
                    self.open.clear();
                }
            }
        }
    }

    /// Keeps the cheapest line, arc and curve that end at the latest sample.
    fn end_here(&mut self) {
        self.open.price(self.reached, self.unrolled[self.reached]);
        let [axis_line, line, arc, curve] = PieceKind::ALL.map(|kind| {
            let (lane, cost) = self.open.cheapest(kind);
            (cost, lane, kind)
        });
        let line = if line.0 < axis_line.0 {
            line
        } else {
            axis_line
        };
        let is_last = self.reached + 1 == self.samples.len();
        let beam = if is_last { f64::INFINITY } else { BEAM * PRICE };
        let limit = line.0.min(arc.0).min(curve.0) + beam;
        for (cost, lane, kind) in [line, arc, curve] {
            if cost < limit {
                self.endings.push(self.ending(lane, kind, cost));
            }
        }
    }

    fn ending(&self, lane: usize, kind: PieceKind, cost: f64) -> Ending {
        let start = self.open.starts[lane];
        let at = self.unrolled[self.reached].s;
        let regressions = &self.open.regressions;
        let mut first_angle = regressions
            .belief(lane, kind.degree(), regressions.origin[lane])
            .slope;
        let belief = if kind == PieceKind::AxisLine {
            first_angle = nearest_axis(first_angle, self.terms.tilt);
            regressions.belief_at_slope(lane, first_angle, at)
        } else {
            regressions.belief(lane, kind.degree(), at)
        };
        let piece = ChosenPiece {
            first: start.first,
            join: start.join,
            kind,
            angles: [first_angle, belief.slope],
        };
        Ending {
            cost,
            piece,
            before: start.before,
            belief,
        }
    }

    /// Starts new pieces from the endings at the latest sample.
    fn branch(&mut self) {
        let Some(best) = self.best() else { return };
        let is_corner = self.samples[self.reached].role == SampleRole::Corner;
        for ending in self.latest..self.endings.len() {
            if !is_corner {
                self.go_on_from(ending);
            }
            let is_line = self.endings[ending].piece.kind.is_line();
            let may_turn = self.terms.corner_angle < PI && (ending == best || is_line);
            if is_corner && ending == best || !is_corner && may_turn {
                self.turn_from(ending);
            }
        }
    }

    fn go_on_from(&mut self, ending: usize) {
        let Ending {
            cost,
            piece,
            mut belief,
            ..
        } = self.endings[ending];
        let here = self.unrolled[self.reached];
        let length = here.s - self.unrolled[piece.first].s;
        belief.slope_variance += math::power(self.doubt_of_direction(length), 2) + CERTAIN;
        let is_extreme = here.is_extreme();
        let fixed = PieceKind::ALL.map(|kind| {
            let join = self.prices.smooth_join([piece.kind, kind], is_extreme);
            cost + PRICE * (self.prices.pieces[kind as usize] + join)
        });
        let flat_spot = prices::flat_spot_length(piece.angles[1] - piece.angles[0], length);
        let start = Start {
            first: self.reached,
            join: Join::Smooth,
            before: Some(ending),
            turns_off: false,
            flat_spot,
        };
        self.open.start(start, here, belief, fixed);
    }

    fn turn_from(&mut self, ending: usize) {
        /// A corner is about a unit of the noise from its trace.
        const PLACE_DOUBT: f64 = 1.0;
        let Ending {
            cost, mut belief, ..
        } = self.endings[ending];
        if self.terms.style != SourceStyle::Exact {
            belief.value_variance += PLACE_DOUBT * PLACE_DOUBT;
        }
        (belief.slope_variance, belief.covariance) = (UNKNOWN, 0.0);
        let corner = self.prices.corner(self.samples[self.reached]);
        let fixed = self
            .prices
            .pieces
            .map(|piece| cost + PRICE * (piece + corner));
        let start = Start {
            first: self.reached,
            join: Join::Corner,
            before: Some(ending),
            turns_off: true,
            flat_spot: 0.0,
        };
        self.open
            .start(start, self.unrolled[self.reached], belief, fixed);
    }

    /// How far the direction of a true smooth join may be from the one at the latest sample. In a
    /// trace, the join may be half of an edge away. `length` is that of the piece which ends here.
    fn doubt_of_direction(&self, length: f64) -> f64 {
        /// The turn at the next sample counts for this share.
        const NEIGHBOUR_SHARE: f64 = 0.52;
        /// A direction is in doubt by about the turn there.
        const TURN_DOUBT: f64 = 1.6;
        /// In radians. More doubt would let a corner pass for smooth.
        const MOST_DOUBT: f64 = 0.27;
        /// A shorter piece has less room for its end to be elsewhere, or a row of them would too.
        const ROOM: f64 = 2.3;
        if self.terms.style == SourceStyle::Exact {
            return 0.0;
        }
        let [before, own, after] =
            [0, 1, 2].map(|offset| self.unrolled[self.reached + offset - 1].turn.abs());
        let doubt = TURN_DOUBT * own.max(NEIGHBOUR_SHARE * before.max(after));
        doubt.min(MOST_DOUBT * (length / ROOM).min(1.0))
    }

    /// The cheapest ending at the latest sample.
    pub(super) fn best(&self) -> Option<usize> {
        let cost = |index: usize| self.endings[index].cost;
        (self.latest..self.endings.len()).min_by(|&a, &b| cost(a).total_cmp(&cost(b)))
    }

    /// The cheapest ending at the last sample once it has to suit an anchor, and how it joins there.
    pub(super) fn best_ending_at(&self, anchor: Anchor) -> Option<(usize, Join)> {
        let here = self.unrolled[self.reached];
        let angle = anchor.held_angle(here.angle);
        let mut best: Option<(f64, usize, Join)> = None;
        for index in self.latest..self.endings.len() {
            let Ending { cost, belief, .. } = self.endings[index];
            let miss = anchor
                .held_angle(belief.slope)
                .map_or(0.0, |angle| angle - belief.slope);
            let smooth = cost + miss * miss / (belief.slope_variance + CERTAIN);
            let corner = match anchor {
                _ if angle.is_none() => cost,
                Anchor::Pinned { .. } => f64::INFINITY,
                Anchor::Mirror { .. } => {
                    let corner = self.prices.corner_on_mirror(self.samples[self.reached]);
                    cost + PRICE * (corner + self.prices.kink(miss, miss, self.terms.corner_angle))
                }
            };
            for (cost, join) in [(corner, Join::Corner), (smooth, Join::Smooth)] {
                if cost < best.map_or(f64::INFINITY, |best| best.0) {
                    best = Some((cost, index, join));
                }
            }
        }
        best.map(|(_, index, join)| (index, join))
    }

    pub(super) fn pieces_to(&self, last: usize) -> Vec<ChosenPiece> {
        let backwards = std::iter::successors(Some(last), |&index| self.endings[index].before);
        let mut pieces: Vec<ChosenPiece> =
            backwards.map(|index| self.endings[index].piece).collect();
        pieces.reverse();
        pieces
    }
}
