//! One line, arc or cubic in place of a few segments: rounded, and proved.

use kurbo::{CubicBez, Point};

use crate::fit::merge::part::{Part, PartKind, Tip};
use crate::fit::merge::probes::Probes;
use crate::geometry::contour::Contour;
use crate::geometry::cubic;
use crate::geometry::decimal::Decimals;
use crate::geometry::rounding::Rounding;
use crate::geometry::segment::{Segment, SegmentKind};
use crate::proof::march::march_unevenly;

/// The share of an allowance that a result may use. The rest is for the final proof.
const PROVED_SHARE: f64 = 0.985;
/// A grid has at least this many steps to an allowance.
const LEAST_STEPS: f64 = 2.0;
/// That of a radius has this many.
const RADIUS_STEPS: f64 = 4.0;
/// A handle gets up to so many more digits, to keep its direction and the bound.
const MOST_EXTRA_DIGITS: u8 = 3;
/// A cubic is not tried if an end leaves its chord at more than the angle with this cosine, 100°.
const STEEPEST: f64 = -0.17;

pub(super) struct MergeRun<'a> {
    pub(super) parts: &'a [Part],
    pub(super) tips: [Tip; 2],
    /// The coarsest grid to round to, if any.
    pub(super) grid: Option<Decimals>,
}

impl MergeRun<'_> {
    pub(super) fn line(&self) -> Option<Contour> {
        if !self.parts.iter().all(Part::is_straight) {
            return None;
        }
        let [from, to] = self.ends();
        if from == to || !self.holds(&[cubic::line(from, to)]) {
            return None;
        }
        Contour::polyline(&[from, to], false)
    }

    /// `probes` have been laid along the parts.
    pub(super) fn arc(&self, probes: &Probes) -> Option<Contour> {
        let may_be_round = |part: &Part| {
            matches!(
                part.kind,
                PartKind::Speck | PartKind::Curve | PartKind::Round
            )
        };
        if !self.parts.iter().all(may_be_round) {
            return None;
        }
        let [from, to] = self.ends();
        let round = probes.arc(from, to)?;
        let allowance = self.least_allowance();
        let rounding = Rounding {
            snap: 0.0,
            grid: self
                .grid
                .map(|grid| grid.max(Decimals::at_most(allowance / RADIUS_STEPS))),
            allowance,
            keeps_arcs: true,
        };
        let arc = Segment {
            from,
            course: SegmentKind::Arc {
                turn: 2.0 * cubic::turn(round.middle - from, to - round.middle),
                radius: round.radius,
            },
            to,
            starts_smoothly: false,
        };
        let contour = rounding.contour(&[arc], false)?;
        self.holds(&contour.cubics()).then_some(contour)
    }

    /// Whether one cubic could stand for the parts, as far as their kinds and ends tell.
    pub(super) fn may_be_cubic(&self) -> bool {
        let chord = self.tips[1].at - self.tips[0].at;
        self.parts.iter().all(Part::is_pliant)
            && self.parts.iter().any(|part| part.kind == PartKind::Curve)
            && self
                .tips
                .iter()
                .all(|tip| tip.direction.dot(chord) > STEEPEST * chord.hypot())
    }

    /// A cubic with the fewest digits that hold.
    pub(super) fn rounded(&self, exact: CubicBez) -> Option<Contour> {
        let on_grid = |grid: Decimals| CubicBez {
            p1: grid.round_point(exact.p1),
            p2: grid.round_point(exact.p2),
            ..exact
        };
        let holds = |curve: &CubicBez| self.holds(&[*curve]);
        let curve = match self.coarsest_grid() {
            Some(grid) => (0..=MOST_EXTRA_DIGITS)
                .map(|digits| on_grid(grid.finer(digits)))
                .find(holds),
            None => Some(exact).filter(holds),
        }?;
        Some(Contour::from_segments(curve.p0, [curve.into()]))
    }

    fn coarsest_grid(&self) -> Option<Decimals> {
        Some(
            self.grid?
                .max(Decimals::at_most(self.least_allowance() / LEAST_STEPS)),
        )
    }

    fn ends(&self) -> [Point; 2] {
        self.tips.map(|tip| tip.at)
    }

    fn least_allowance(&self) -> f64 {
        self.parts
            .iter()
            .map(|part| part.allowance)
            .fold(f64::INFINITY, f64::min)
    }

    /// Whether a chain of cubics keeps the tips' directions, and is proved to be near enough.
    fn holds(&self, chain: &[CubicBez]) -> bool {
        let directions = [
            chain.first().and_then(cubic::leaving),
            chain.last().and_then(cubic::arriving),
        ];
        let keeps_cones = self
            .tips
            .iter()
            .zip(directions)
            .all(|(tip, direction)| tip.cone.is_none_or(|cone| cone.contains(direction)));
        let parts = self
            .parts
            .iter()
            .map(|part| (part.curve, PROVED_SHARE * part.allowance));
        keeps_cones && march_unevenly(parts, chain.iter().copied()).is_some()
    }
}
