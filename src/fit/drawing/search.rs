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
//! So every piece is a polynomial [regression](super::regression), which starts from what the piece
//! before it believes of y and θ. That charges a fillet for having to touch both of its lines.
//!
//! The samples are taken in order. Each is added to every piece that is under way, the cheapest line,
//! arc and curve that could end there are kept, and new pieces start from those. A piece that has
//! fallen far behind is dropped, so the work is linear in the samples.

use std::f64::consts::{FRAC_PI_2, PI};

use kurbo::Vec2;

use crate::base::math;
use crate::fit::drawing::evidence::{Anchor, Closure, Evidence};
use crate::fit::drawing::prices::{self, PRICE, PieceKind, Style};
use crate::fit::drawing::regression::{Belief, Regression};
use crate::fit::drawing::sample::SampleRole;
use crate::geometry::cubic;

/// A description that is so many numbers behind the best could as well start afresh from that.
const BEAM: f64 = 4.0;
/// A variance that says nothing, and one that leaves no doubt.
const UNKNOWN: f64 = 1e6;
const CERTAIN: f64 = 1e-9;

impl PieceKind {
    fn degree(self) -> usize {
        match self {
            Self::AxisLine | Self::Line => 1,
            Self::Arc => 2,
            Self::Curve => 4,
        }
    }

    /// The most that one piece turns, in radians.
    fn most_turn(self, style: Style) -> f64 {
        /// A quartic follows one cubic for a little over a quarter of a turn. In a constructed drawing,
        /// a whole quarter is a fillet far more often.
        const CURVE_TURN: f64 = 1.9;
        const CONSTRUCTED_CURVE_TURN: f64 = 1.5;
        match self {
            Self::AxisLine | Self::Line => f64::INFINITY,
            Self::Arc => 1.8 * PI,
            Self::Curve if style == Style::Constructed => CONSTRUCTED_CURVE_TURN,
            Self::Curve => CURVE_TURN,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Join {
    Smooth,
    Corner,
}

/// One piece of the cheapest description.
#[derive(Clone, Copy, Debug)]
pub(super) struct ChosenPiece {
    /// The sample at which it starts, and how it joins the piece before.
    pub(super) first: usize,
    pub(super) join: Join,
    pub(super) kind: PieceKind,
    /// Its directions at its start and its end, in radians.
    pub(super) angles: [f64; 2],
}

#[derive(Clone, Debug)]
pub(super) struct Description {
    pub(super) steps: Vec<ChosenPiece>,
    /// How the last piece joins what follows.
    pub(super) last_join: Join,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct SearchTerms {
    /// The least turn that is a corner, in radians.
    pub(super) corner_angle: f64,
    pub(super) style: Style,
    /// Whether the source is curves, so that it turns suddenly only at corners.
    pub(super) is_rounded: bool,
}

/// The cheapest description. A ring is turned to start at one of its joins.
pub(super) fn search(evidence: &mut Evidence, terms: SearchTerms) -> Option<Description> {
    let mut seam = Join::Smooth;
    if let Closure::Ring(_) = evidence.closure {
        let (first, join) = surest_join(evidence, terms);
        evidence.start_at(first as isize);
        seam = join;
    }
    let mut search = ShortestPath::new(evidence, terms);
    match evidence.closure {
        Closure::Open([start, _]) => search.start_from(start),
        Closure::Ring(_) => search.start_freely(),
    }
    search.advance_to(evidence.samples.len() - 1);
    let (last, last_join) = match evidence.closure {
        Closure::Open([_, end]) => search.best_ending_at(end)?,
        Closure::Ring(_) => (search.best()?, seam),
    };
    let mut steps = search.steps_to(last);
    if let Closure::Ring(_) = evidence.closure {
        steps[0].join = seam;
    }
    Some(Description { steps, last_join })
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
    let mut search = ShortestPath::new(evidence, terms);
    search.start_freely();
    let last = samples.len() - 1;
    loop {
        search.advance_to((search.reached + STRIDE).min(last));
        let steps = search
            .best()
            .map_or_else(Vec::new, |best| search.steps_to(best));
        // The first piece has lost its start and the last its end, so joins further in are surer.
        let sureness = |&index: &usize| {
            let is_inner = index > 1 && index + 1 < steps.len();
            let is_beside_line = steps[index - 1].kind.is_line() || steps[index].kind.is_line();
            let is_corner = steps[index].join == Join::Corner;
            2 * u8::from(is_inner) + 2 * u8::from(is_corner) + u8::from(is_beside_line)
        };
        match (1..steps.len()).max_by_key(sureness) {
            Some(index) if sureness(&index) >= 3 || search.reached == last => {
                return (steps[index].first, steps[index].join);
            }
            None if search.reached == last => return (0, Join::Smooth),
            _ => {}
        }
    }
}

/// A sample, unrolled.
#[derive(Clone, Copy)]
struct Unrolled {
    s: f64,
    y: f64,
    /// The direction of the edge that reaches it, and the turn to the next edge.
    angle: f64,
    turn: f64,
}

/// The cheapest description of the samples up to one, among those that end in one kind of piece.
#[derive(Clone, Copy)]
struct Ending {
    cost: f64,
    step: ChosenPiece,
    before: Option<usize>,
    belief: Belief,
}

/// A piece that has started, and may yet be of any kind.
#[derive(Clone, Copy)]
struct OpenPiece {
    first: usize,
    join: Join,
    before: Option<usize>,
    /// The direction that it turns from, if it starts at a corner.
    arriving: Option<f64>,
    may_be_line: bool,
    /// It runs along a side of the source, so it can only be a line.
    has_side: bool,
    /// The cost of all before it, and of its join.
    start_cost: f64,
    weight: f64,
    /// Its least cost at the latest sample.
    cost: f64,
    regression: Regression,
}

struct ShortestPath<'a> {
    evidence: &'a Evidence,
    terms: SearchTerms,
    unrolled: Vec<Unrolled>,
    /// The latest sample that has been added.
    reached: usize,
    candidates: Vec<OpenPiece>,
    endings: Vec<Ending>,
    /// The endings from this one on are at the latest sample.
    latest: usize,
}

impl<'a> ShortestPath<'a> {
    fn new(evidence: &'a Evidence, terms: SearchTerms) -> Self {
        Self {
            evidence,
            terms,
            unrolled: unroll(evidence),
            reached: 0,
            candidates: Vec::new(),
            endings: Vec::with_capacity(3 * evidence.samples.len()),
            latest: 0,
        }
    }

    fn start(&mut self, join: Join, cost: f64, arriving: Option<f64>, belief: Belief) {
        self.candidates.push(OpenPiece {
            first: 0,
            join,
            before: None,
            arriving,
            may_be_line: true,
            has_side: false,
            start_cost: cost,
            weight: 0.0,
            cost,
            regression: Regression::new(belief),
        });
    }

    fn first_belief(&self, value_variance: f64, slope: Option<f64>) -> Belief {
        Belief {
            value: 0.0,
            slope: slope.unwrap_or(self.unrolled[0].angle),
            value_variance,
            slope_variance: if slope.is_some() { CERTAIN } else { UNKNOWN },
            covariance: 0.0,
        }
    }

    fn start_freely(&mut self) {
        let belief = self.first_belief(self.evidence.samples[0].weight.recip(), None);
        self.start(Join::Corner, 0.0, None, belief);
    }

    fn start_from(&mut self, anchor: Anchor) {
        let angle = held_angle(anchor, self.unrolled[0].angle);
        match anchor {
            Anchor::Pinned { .. } => {
                let join = if angle.is_some() {
                    Join::Smooth
                } else {
                    Join::Corner
                };
                let mut belief = self.first_belief(CERTAIN, angle);
                belief.slope_variance += math::power(anchor.freedom() / 2.0, 2);
                self.start(join, 0.0, None, belief);
            }
            Anchor::Mirror { .. } => {
                let variance = self.evidence.samples[0].weight.recip();
                self.start(Join::Smooth, 0.0, None, self.first_belief(variance, angle));
                self.start(
                    Join::Corner,
                    prices::corner_on_mirror() * PRICE,
                    angle,
                    self.first_belief(variance, None),
                );
            }
        }
    }

    fn advance_to(&mut self, last: usize) {
        while self.reached < last {
            self.branch();
            self.reached += 1;
            let here = self.unrolled[self.reached];
            let sample = self.evidence.samples[self.reached];
            for candidate in &mut self.candidates {
                let along = here.s - self.unrolled[candidate.first].s;
                candidate.regression.add(along, here.y, sample.weight);
                candidate.weight += sample.weight;
                candidate.has_side |= sample.role == SampleRole::OnSide;
            }
            self.latest = self.endings.len();
            if matches!(sample.role, SampleRole::Vertex | SampleRole::Corner) {
                self.end_here();
                self.drop_the_hopeless();
            }
        }
    }

    /// Keeps the cheapest line, arc and curve that end at the latest sample.
    fn end_here(&mut self) {
        let mut cheapest = [(f64::INFINITY, PieceKind::Line, 0); 3];
        for index in 0..self.candidates.len() {
            let candidate = &self.candidates[index];
            let turn = self.turn_of(candidate).abs();
            let mut least = f64::INFINITY;
            for (kind, error) in self.errors(candidate) {
                let is_possible = if kind.is_line() {
                    candidate.may_be_line
                } else {
                    !candidate.has_side
                };
                if !is_possible || turn > kind.most_turn(self.terms.style) {
                    continue;
                }
                let best = &mut cheapest[kind.degree() / 2];
                let mut cost = candidate.start_cost + PRICE * self.terms.style.piece(kind) + error;
                // The price of the join takes longer to find, and cannot make up for much.
                if cost < best.0 + PRICE {
                    cost += PRICE * self.join_price(candidate, kind);
                }
                least = least.min(cost);
                if cost < best.0 {
                    *best = (cost, kind, index);
                }
            }
            self.candidates[index].cost = least;
        }
        for (cost, kind, index) in cheapest {
            if cost.is_finite() {
                self.endings
                    .push(self.ending(&self.candidates[index], kind, cost));
            }
        }
    }

    /// How far the source has turned since a piece started, in radians.
    fn turn_of(&self, candidate: &OpenPiece) -> f64 {
        let first = self.unrolled[candidate.first];
        self.unrolled[self.reached].angle - first.angle - first.turn
    }

    /// The squared error of a piece so far, as each kind.
    #[inline]
    fn errors(&self, candidate: &OpenPiece) -> [(PieceKind, f64); 4] {
        /// The error of an arc in an exact source counts so many times, as a true one has none.
        const EXACT_ARC: f64 = 3.8;
        /// Beyond this weight, the samples of one piece mostly repeat each other.
        const INDEPENDENT_WEIGHT: f64 = 30.0;
        let regression = &candidate.regression;
        let (share, arc_share) = match self.terms.style {
            Style::Exact => (1.0, EXACT_ARC),
            // The errors along one piece of a trace are far from independent.
            Style::Constructed | Style::Freehand => (
                (1.0 + candidate.weight / INDEPENDENT_WEIGHT).sqrt().recip(),
                1.0,
            ),
        };
        let axis = nearest_axis(regression.first_slope(1));
        [
            (PieceKind::AxisLine, share * regression.error_at_slope(axis)),
            (PieceKind::Line, share * regression.error(1)),
            (PieceKind::Arc, share * arc_share * regression.error(2)),
            (
                PieceKind::Curve,
                share * self.evidence.curve_share * regression.error(4),
            ),
        ]
    }

    /// The part of the price of a piece's first join that depends on what the piece turns out to be.
    fn join_price(&self, candidate: &OpenPiece, kind: PieceKind) -> f64 {
        let first = self.unrolled[candidate.first];
        let length = self.unrolled[self.reached].s - first.s;
        let is_traced = self.terms.style != Style::Exact;
        let mut numbers = 0.0;
        if let Some(arriving) = candidate.arriving {
            let turn = candidate.regression.first_slope(kind.degree()) - arriving;
            numbers += prices::slight_corner(turn, self.terms.corner_angle);
            if is_traced {
                numbers += prices::traced_corner(turn, first.turn / turn, self.terms.is_rounded);
            }
            if is_traced && kind.is_line() {
                numbers += prices::short_side(length);
            }
        } else if let Some(before) = candidate.before {
            let before = self.endings[before].step;
            let bend = before.angles[1] - before.angles[0];
            numbers += prices::smooth_join(before.kind, kind, bend * self.turn_of(candidate) > 0.0);
            if is_traced && kind.is_line() {
                let radius = (first.s - self.unrolled[before.first].s) / bend.abs().max(0.1);
                numbers += prices::flat_spot(length, radius);
            }
        }
        numbers
    }

    fn ending(&self, candidate: &OpenPiece, kind: PieceKind, cost: f64) -> Ending {
        let along = self.unrolled[self.reached].s - self.unrolled[candidate.first].s;
        let regression = &candidate.regression;
        let mut first_angle = regression.first_slope(kind.degree());
        let belief = if kind == PieceKind::AxisLine {
            first_angle = nearest_axis(first_angle);
            regression.belief_at_slope(first_angle, along)
        } else {
            regression.belief(kind.degree(), along)
        };
        Ending {
            cost,
            step: ChosenPiece {
                first: candidate.first,
                join: candidate.join,
                kind,
                angles: [first_angle, belief.slope],
            },
            before: candidate.before,
            belief,
        }
    }

    /// Drops the candidates that are further behind than it costs to start afresh.
    fn drop_the_hopeless(&mut self) {
        /// A candidate has had no time to pay for itself in so many samples.
        const YOUNG: usize = 4;
        /// No more than so many are kept, which bounds the work for a sample.
        const MOST: usize = 58;
        let Some(best) = self.best() else { return };
        if self.evidence.samples[self.reached].role == SampleRole::Corner {
            self.candidates.clear();
            return;
        }
        let limit = self.endings[best].cost + BEAM * PRICE;
        self.candidates.retain(|candidate| candidate.cost <= limit);
        while self.candidates.len() > MOST {
            let old = self.candidates.iter().enumerate();
            let dearest = old
                .filter(|(_, candidate)| candidate.first + YOUNG < self.reached)
                .max_by(|a, b| a.1.cost.total_cmp(&b.1.cost));
            let Some((index, _)) = dearest else { break };
            self.candidates.swap_remove(index);
        }
    }

    /// Starts new pieces from the endings at the latest sample.
    fn branch(&mut self) {
        let Some(best) = self.best() else { return };
        let is_corner = self.evidence.samples[self.reached].role == SampleRole::Corner;
        let [place_doubt, angle_doubt] = self.doubts_of_join();
        for index in self.latest..self.endings.len() {
            let Ending {
                cost, step, belief, ..
            } = self.endings[index];
            if cost > self.endings[best].cost + BEAM * PRICE {
                continue;
            }
            let smooth = OpenPiece {
                first: self.reached,
                join: Join::Smooth,
                before: Some(index),
                arriving: None,
                may_be_line: !step.kind.is_line(),
                has_side: false,
                start_cost: cost,
                weight: 0.0,
                cost,
                regression: Regression::new(Belief {
                    slope_variance: belief.slope_variance + angle_doubt * angle_doubt + CERTAIN,
                    ..belief
                }),
            };
            if !is_corner {
                self.candidates.push(smooth);
            }
            let may_turn = if is_corner {
                index == best
            } else {
                self.terms.corner_angle < PI && (index == best || step.kind.is_line())
            };
            if may_turn {
                self.candidates.push(OpenPiece {
                    join: Join::Corner,
                    arriving: Some(belief.slope),
                    may_be_line: true,
                    start_cost: cost + self.terms.style.corner() * PRICE,
                    regression: Regression::new(Belief {
                        value_variance: belief.value_variance + place_doubt * place_doubt,
                        slope_variance: UNKNOWN,
                        covariance: 0.0,
                        ..belief
                    }),
                    ..smooth
                });
            }
        }
    }

    /// How far the true corner may be from the latest sample, and how far the direction of a true smooth
    /// join may be from the one there. In a trace, a join may be half of an edge away.
    fn doubts_of_join(&self) -> [f64; 2] {
        /// The turn at the next sample counts for this share.
        const NEIGHBOUR_SHARE: f64 = 0.52;
        /// A corner is about a unit of the noise from its trace.
        const PLACE_DOUBT: f64 = 0.96;
        /// A direction is in doubt by about the turn there.
        const TURN_DOUBT: f64 = 1.1;
        /// In radians. More doubt would let a corner pass for smooth.
        const MOST_ANGLE_DOUBT: f64 = 0.27;
        if self.terms.style == Style::Exact {
            return [0.0; 2];
        }
        let [before, own, after] =
            [0, 1, 2].map(|offset| self.unrolled[self.reached + offset - 1].turn.abs());
        let turn = own.max(NEIGHBOUR_SHARE * before.max(after));
        [PLACE_DOUBT, (TURN_DOUBT * turn).min(MOST_ANGLE_DOUBT)]
    }

    fn best(&self) -> Option<usize> {
        let cost = |index: usize| self.endings[index].cost;
        (self.latest..self.endings.len()).min_by(|&a, &b| cost(a).total_cmp(&cost(b)))
    }

    /// The cheapest ending at the last sample once it has to suit an anchor, and how it joins there.
    fn best_ending_at(&mut self, anchor: Anchor) -> Option<(usize, Join)> {
        let here = self.unrolled[self.reached];
        let angle = held_angle(anchor, here.angle);
        let mut best: Option<(f64, usize, Join)> = None;
        for index in self.latest..self.endings.len() {
            let Ending { cost, belief, .. } = self.endings[index];
            let miss = held_angle(anchor, belief.slope).map_or(0.0, |angle| angle - belief.slope);
            let smooth = cost + miss * miss / (belief.slope_variance + CERTAIN);
            let corner = match anchor {
                _ if angle.is_none() => cost,
                Anchor::Pinned { .. } => f64::INFINITY,
                Anchor::Mirror { .. } => {
                    cost + PRICE
                        * (prices::corner_on_mirror()
                            + prices::slight_corner(miss, self.terms.corner_angle))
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

    fn steps_to(&self, last: usize) -> Vec<ChosenPiece> {
        let backwards = std::iter::successors(Some(last), |&index| self.endings[index].before);
        let mut steps: Vec<ChosenPiece> = backwards.map(|index| self.endings[index].step).collect();
        steps.reverse();
        steps
    }
}

fn unroll(evidence: &Evidence) -> Vec<Unrolled> {
    let samples = &evidence.samples;
    let mut heading = samples[1].at - samples[0].at;
    let mut here = Unrolled {
        s: 0.0,
        y: 0.0,
        angle: math::angle_of(heading),
        turn: 0.0,
    };
    let mut unrolled = Vec::with_capacity(samples.len());
    for pair in samples.windows(2) {
        let edge = pair[1].at - pair[0].at;
        here.turn = cubic::turn(heading, edge);
        unrolled.push(here);
        here.angle += here.turn;
        here.s += edge.hypot();
        here.y += here.angle * edge.hypot();
        heading = edge;
    }
    unrolled.push(Unrolled { turn: 0.0, ..here });
    unrolled
}

fn nearest_axis(angle: f64) -> f64 {
    FRAC_PI_2 * math::floor(angle / FRAC_PI_2 + 0.5)
}

/// The direction in which a smooth curve passes an anchor, if it sets one, as an angle near `own`.
pub(super) fn held_angle(anchor: Anchor, own: f64) -> Option<f64> {
    let heading = math::direction(own);
    let held: Vec2 = match anchor {
        Anchor::Pinned { cone, .. } => cone?.confine(heading),
        Anchor::Mirror { along, .. } => along.turn_90() * along.cross(heading).signum(),
    };
    Some(own + cubic::turn(heading, held))
}

#[cfg(test)]
pub(super) mod tests {
    use kurbo::Point;

    use super::*;

    pub(in crate::fit::drawing) const TRACED: SearchTerms = SearchTerms {
        corner_angle: 0.35,
        style: Style::Constructed,
        is_rounded: false,
    };

    fn count(mut evidence: Evidence, kind: PieceKind, join: Join) -> usize {
        let description = search(&mut evidence, TRACED).unwrap();
        description
            .steps
            .iter()
            .filter(|step| step.kind == kind && step.join == join)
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
        let mut kinds: Vec<PieceKind> = description.steps.iter().map(|step| step.kind).collect();
        kinds.sort_by_key(|kind| kind.degree());
        assert_eq!(kinds, [PieceKind::Line, PieceKind::Curve]);
    }
}
