//! Edits that keep the number of segments and make them what a designer would have drawn.

use kurbo::Point;

use crate::base::effort::Effort;
use crate::fit::chain::knot::{Axis, Freedom, SegmentKind};
use crate::fit::engine::Fit;
use crate::fit::engine::ties::{Id, Tie};
use crate::fit::engine::window::{Budget, Scratch, Window};
use crate::geometry::cubic::{turn, unit};

const BUDGET: Budget = Budget {
    steps: 6,
    least_steps: 1,
};
/// At the fast effort, an edit has to hold almost as it stands.
const HASTY_BUDGET: Budget = Budget {
    steps: 1,
    least_steps: 0,
};
/// Beside a curve, a corner of less than this many times the corner angle has to be needed to stay.
const DOUBTFUL: f64 = 2.0;
/// Sides of this many tolerances show a corner's turn through any noise.
const SIDE: f64 = 10.0;
/// A curve whose control points are this close to its chord, in tolerances, may be a line.
const FLAT: f64 = 1.2;
/// A line may be level if it rises by less than this many tolerances,
const LEVEL_RISE: f64 = 2.0;
/// and by less than this share of its length.
const LEVEL_SLOPE: f64 = 0.1;

/// A window, and how many kinks it had before it was edited.
struct Proposal {
    window: Window,
    kinks: usize,
}

impl Fit {
    /// Smooths slight corners, straightens flat curves and aligns lines, wherever the result holds.
    pub(super) fn tidy(&mut self, scratch: &mut Scratch) {
        let budget = if self.rules.effort == Effort::Fast {
            HASTY_BUDGET
        } else {
            BUDGET
        };
        for edit in [Self::smoothed, Self::straightened, Self::aligned] {
            for id in self.ties.ids() {
                let Some(Proposal { mut window, kinks }) = edit(self, id) else {
                    continue;
                };
                window.mend();
                if self.attempt(&mut window, scratch, budget) && self.kinks(&window) <= kinks {
                    self.commit(&mut window);
                }
            }
        }
    }

    fn propose(&self, id: Id, core: usize) -> Option<Proposal> {
        let window = self.window(id, core, 1)?;
        Some(Proposal {
            kinks: self.kinks(&window),
            window,
        })
    }

    /// The knot after `id` made smooth, if it turns too little to be a corner.
    fn smoothed(&self, id: Id) -> Option<Proposal> {
        let before = &self.ties[id];
        let tie = &self.ties[self.ties.next(id)?];
        let knot = tie.knot;
        if knot.is_smooth || knot.freedom != Freedom::Free || before.is_straight && tie.is_straight
        {
            return None;
        }
        let is_between_lines = before.is_line() && tie.is_line();
        let firm_turn = self.rules.corner_angle * if is_between_lines { 1.0 } else { DOUBTFUL };
        if knot.turn() >= firm_turn || self.is_sharp_in_source(tie) {
            return None;
        }

        let mut proposal = self.propose(id, 2)?;
        let index = proposal.window.core + 1;
        proposal.window.ties[index]
            .knot
            .smooth(unit(knot.arrive.direction + knot.leave.direction)?);
        if is_between_lines {
            let giving_way = if tie.is_straight { index - 1 } else { index };
            proposal
                .window
                .edit(giving_way, |tie| tie.knot.next = SegmentKind::Curve);
        }
        Some(proposal)
    }

    /// Whether the source has a plain corner at a knot, whatever its handles have made of it.
    ///
    /// As in the search for [corners](super::corners), the turn over a wider reach takes curvature out.
    pub(super) fn is_sharp_in_source(&self, tie: &Tie) -> bool {
        let here = self.source.distance_to(tie.place);
        let point_at = |offset: f64| self.source.point(self.source.place_at(here + offset));
        let at = point_at(0.0);
        let turn_over = |reach: f64| turn(at - point_at(-reach), point_at(reach) - at);
        let near = turn_over(SIDE);
        let far = turn_over(2.0 * SIDE);
        (2.0 * near - far).abs().min(near.abs()) >= DOUBTFUL * self.rules.corner_angle
    }

    /// The curve after `id` made a line, if it is nearly one.
    fn straightened(&self, id: Id) -> Option<Proposal> {
        if self.ties[id].is_line() {
            return None;
        }
        let curve = self.ties.curve(id)?;
        let chord = unit(curve.p3 - curve.p0)?;
        let stands_off = |control: Point| chord.cross(control - curve.p0).abs() > FLAT;
        if stands_off(curve.p1) || stands_off(curve.p2) {
            return None;
        }
        let mut proposal = self.propose(id, 1)?;
        proposal.window.edit(proposal.window.core, |tie| {
            tie.knot.next = SegmentKind::Line;
        });
        Some(proposal)
    }

    /// The line after `id` made level or upright, if it is nearly so.
    fn aligned(&self, id: Id) -> Option<Proposal> {
        if self.ties[id].knot.next != SegmentKind::Line {
            return None;
        }
        let line = self.ties.curve(id)?;
        let most_rise = LEVEL_RISE.min(LEVEL_SLOPE * line.p0.distance(line.p3));
        let axis = Axis::BOTH
            .into_iter()
            .find(|axis| (axis.offset(line.p3) - axis.offset(line.p0)).abs() < most_rise)?;

        let mut proposal = self.propose(id, 1)?;
        let window = &mut proposal.window;
        let ends = [window.core, window.core + 1];
        let is_fixed = |end: usize| {
            !window.is_movable(end)
                || window
                    .kinds_at(end)
                    .iter()
                    .flatten()
                    .any(|kind| kind.axis() == Some(axis))
        };
        let offset = match ends.map(is_fixed) {
            [false, false] => axis.offset(line.p0.midpoint(line.p3)),
            [true, false] => axis.offset(line.p0),
            [false, true] => axis.offset(line.p3),
            [true, true] => return None,
        };
        for end in ends {
            window.edit(end, |tie| *axis.across(&mut tie.knot.at) = offset);
        }
        window.edit(ends[0], |tie| tie.knot.next = SegmentKind::Aligned(axis));
        Some(proposal)
    }
}
