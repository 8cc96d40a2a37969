//! Knot removal: each edit leaves one segment fewer, and is kept if its neighbours can make up for it.

use kurbo::ParamCurve;

use crate::base::effort::Effort;
use crate::fit::chain::knot::{Freedom, Knot, merge_handles, segment};
use crate::fit::engine::ties::{Id, Tie};
use crate::fit::engine::window::Window;
use crate::fit::engine::{Fit, Scratch};
use crate::geometry::cubic::{self, Polynomial, unit};
use crate::geometry::sample::stray;

/// A segment shorter than this, in tolerances, is detail that may vanish into a single knot.
const DETAIL: f64 = 30.0;
/// A corner between two lines stays if both are this many tolerances long.
const SHORTEST_SIDE: f64 = 6.0;
/// A corner that turns by less than this many times the corner angle may be noise, and may be dropped.
const WEAK: f64 = 1.75;
/// Two lines that differ by more than this, in tolerances at their far ends, cannot become one.
const COLLINEAR: f64 = 2.5;
/// Two curves are merged as if cut between these shares, so that a stub's handle does not grow wild.
const EARLIEST_CUT: f64 = 0.15;
const LATEST_CUT: f64 = 0.85;
/// A handle of a gentle curve is about this share of its length.
const HANDLE_SHARE: f64 = 0.35;
/// This is added to lengths, in tolerances, so that their ratio exists.
const TINY: f64 = 1e-9;

#[derive(Clone, Copy, Debug)]
enum Edit {
    /// Two segments become one.
    Drop,
    /// A short segment becomes a knot.
    Collapse,
    /// This many curves become one fewer, with their knots spread evenly.
    Respace(usize),
}

/// In the order tried. Respacing two curves is dropping their knot again, from other handles.
const EDITS: [Edit; 7] = [
    Edit::Collapse,
    Edit::Drop,
    Edit::Respace(2),
    Edit::Respace(3),
    Edit::Respace(4),
    Edit::Respace(5),
    Edit::Respace(7),
];
/// The usual pass tries so many of them.
const USUAL_EDITS: usize = 5;

/// How hard one pass tries.
struct Pass {
    edits: &'static [Edit],
    /// How many segments on each side of an edit may make up for it.
    margin: usize,
    /// The most steps of the optimiser for one edit.
    steps: usize,
}

const USUAL_PASS: Pass = Pass {
    edits: EDITS.split_at(USUAL_EDITS).0,
    margin: 1,
    steps: 14,
};

const THOROUGH_PASS: Pass = Pass {
    edits: &EDITS,
    margin: 2,
    steps: 24,
};

impl Fit {
    /// Removes the knots that the chain can spare. A higher effort goes on from where the lower one ended.
    pub(super) fn prune(&mut self, scratch: &mut Scratch) {
        if self.effort >= Effort::Default {
            self.prune_by(&USUAL_PASS, scratch);
        }
        if self.effort == Effort::Best {
            for id in self.ties.ids() {
                self.ties[id].is_settled = false;
            }
            self.prune_by(&THOROUGH_PASS, scratch);
        }
    }

    /// Makes a line of each curve between two corners that one can stand for, in a third of the numbers.
    pub(super) fn straighten(&mut self) {
        for id in self.ties.ids() {
            let Some(next) = self.ties.next(id) else {
                break;
            };
            let [from, to] = [self.ties[id], self.ties[next]];
            let line = cubic::line(from.knot.at, to.knot.at);
            if !from.is_line()
                && !from.knot.is_smooth
                && !to.knot.is_smooth
                && let Some(bound) = self.bound(&from, &to, line, self.limit)
            {
                (self.ties[id].knot.starts_line, self.ties[id].bound) = (true, Some(bound));
            }
        }
    }

    fn prune_by(&mut self, pass: &Pass, scratch: &mut Scratch) {
        let mut waiting = self.ties.ids();
        waiting.reverse();
        while let Some(id) = waiting.pop() {
            if !self.ties.is_live(id) || self.ties[id].is_settled {
                continue;
            }
            match pass
                .edits
                .iter()
                .find_map(|&edit| self.try_edit(id, edit, pass, scratch))
            {
                Some(changed) => waiting.extend(changed.into_iter().rev()),
                None => self.ties[id].is_settled = true,
            }
        }
    }

    /// Makes an edit if it holds and adds no kink, and returns the knots that it changed.
    fn try_edit(
        &mut self,
        id: Id,
        edit: Edit,
        pass: &Pass,
        scratch: &mut Scratch,
    ) -> Option<Vec<Id>> {
        if self.ties.len() < 3 || !self.may_apply(id, edit) {
            return None;
        }
        // An edit that leaves several segments at its core needs one fewer beside them.
        let margin = pass.margin;
        let mut window = match edit {
            Edit::Drop => merged(self.window(id, 2, margin)?)?,
            Edit::Collapse => self.collapsed(self.window(id, 3, margin - 1)?)?,
            Edit::Respace(2) => self.respaced(self.window(id, 2, margin)?, 2),
            Edit::Respace(count) => self.respaced(self.window(id, count, margin - 1)?, count),
        };
        window.mend();
        if window.is_ring && window.ties.len() <= 2 {
            return None;
        }
        let kinks = self.kinks(&self.window(window.from, window.replaces, 0)?);
        if self.attempt(&mut window, scratch, pass.steps) && self.kinks(&window) <= kinks {
            Some(self.commit(&mut window))
        } else {
            None
        }
    }

    /// Whether an edit of the segments from `first` on would respect corners and straights.
    fn may_apply(&self, first: Id, edit: Edit) -> bool {
        let ties = &self.ties;
        let Some(second) = ties.next(first) else {
            return false;
        };
        let Some(third) = ties.next(second) else {
            return false;
        };
        let is_free = |id: Id| ties[id].knot.freedom == Freedom::Free;
        let is_detail = |id: Id| self.length(id) < DETAIL;
        let is_plain = |id: Id| {
            let knot = &ties[id].knot;
            is_free(id) && (knot.is_smooth || knot.turn() < WEAK * self.corner_angle)
        };
        match edit {
            _ if !is_free(second) => false,
            Edit::Drop if ties[first].is_line() && ties[second].is_line() => {
                is_plain(second) || self.length(first).min(self.length(second)) < SHORTEST_SIDE
            }
            Edit::Drop => is_plain(second) || is_detail(first) || is_detail(second),
            Edit::Collapse => is_detail(second) && is_free(third),
            Edit::Respace(count) => {
                let run = || ties.onwards(first).take(count);
                run().all(|id| !ties[id].is_straight) && run().skip(1).all(is_plain)
            }
        }
    }

    /// The window with the middle one of the three segments at its core shrunk to a knot. A gradual
    /// bend does not become a corner.
    fn collapsed(&self, mut window: Window) -> Option<Window> {
        let index = window.core + 1;
        let from = window.ties[index];
        let to = window.ties[index + 1];
        let mut knot = Knot {
            at: segment(&from.knot, &to.knot).eval(0.5),
            arrive: from.knot.arrive,
            is_smooth: false,
            ..to.knot
        };
        let place = (from.place + to.place) / 2.0;
        let was_smooth = from.knot.is_smooth && to.knot.is_smooth;
        if knot.turn() < self.corner_angle {
            knot.smooth(unit(knot.arrive.direction + knot.leave.direction)?);
        } else if was_smooth && !self.source.has_corner([from.place, to.place]) {
            return None;
        }
        let tie = Tie { knot, place, ..to };
        window.ties.splice(index..=index + 1, [tie]);
        Some(window)
    }

    /// The window with `count` segments at its core cut again into one fewer.
    fn respaced(&self, mut window: Window, count: usize) -> Window {
        let core = window.core..=window.core + count;
        let old = &window.ties[core.clone()];
        let distance = |tie: &Tie| self.source.distance_to(tie.place);

        // Each new knot lies a little further into its old segment than the one before it did.
        let mut new = vec![old[0]];
        for i in 1..count - 1 {
            let t = i as f64 / (count - 1) as f64;
            let curve = Polynomial::new(&segment(&old[i].knot, &old[i + 1].knot));
            let direction = unit(curve.velocity(t)).unwrap_or(old[i].knot.leave.direction);
            let along = distance(&old[i]) + (distance(&old[i + 1]) - distance(&old[i])) * t;
            new.push(Tie::new(
                Knot::new(curve.at(t), direction),
                self.source.place_at(along),
            ));
        }
        new.push(old[count]);

        for i in 0..count - 1 {
            let handle = HANDLE_SHARE * (distance(&new[i + 1]) - distance(&new[i]));
            new[i].knot.leave.length = handle;
            new[i].knot.starts_line = false;
            new[i + 1].knot.arrive.length = handle;
        }
        window.ties.splice(core, new);
        window
    }
}

/// The window with the two segments at its core made into one.
fn merged(mut window: Window) -> Option<Window> {
    let index = window.core;
    let [mut first, second, mut last] = [0, 1, 2].map(|offset| window.ties[index + offset]);
    let is_collinear = stray(first.knot.at, &[second.knot.at], last.knot.at) <= COLLINEAR;
    let is_straight = first.is_straight || second.is_straight;
    if is_straight && !is_collinear {
        return None;
    }
    let starts_line = is_straight || is_collinear && first.is_line() && second.is_line();
    let lengths = [[first, second], [second, last]]
        .map(|[from, to]| cubic::polygon_length(&segment(&from.knot, &to.knot)) + TINY);
    let share = lengths[0] / (lengths[0] + lengths[1]);
    merge_handles(
        &mut first.knot,
        &mut last.knot,
        share.clamp(EARLIEST_CUT, LATEST_CUT),
    );
    window.ties.splice(index..=index + 2, [first, last]);
    window.edit(index, |tie| {
        (tie.knot.starts_line, tie.is_straight) = (starts_line, is_straight);
    });
    Some(window)
}
