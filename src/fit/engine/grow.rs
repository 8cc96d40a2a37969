//! Break and fit: knots are added until every segment holds.

use crate::base::effort::Effort;
use crate::fit::chain::knot::{Knot, fit_handles};
use crate::fit::engine::ties::{Id, Tie};
use crate::fit::engine::window::{DAMPING, Window};
use crate::fit::engine::{Fit, Scratch};

/// A segment this far out, in tolerances, is broken before its knots are set free. Freeing them
/// would not save it, and it would drag its neighbours along.
const FAR_OUT: f64 = 3.0;
/// A stretch of the source shorter than this share of the allowance is copied and not broken again.
const SHORTEST_SPAN: f64 = 1.5;
/// A linear fit with an error under this, in tolerances, is not worth a step of the optimiser.
const NEAR_ENOUGH: f64 = 0.5;
/// A curve is broken between these shares of its length, so that neither part is a stub.
const EARLIEST_BREAK: f64 = 0.3;
const LATEST_BREAK: f64 = 0.7;

/// Where a segment is furthest from the source.
#[derive(Clone, Copy)]
struct Worst {
    error: f64,
    /// How far along the segment's stretch of the source that is.
    share: f64,
}

impl Fit {
    /// Fits each curve of a sketch between its knots, and breaks those that are far out.
    pub(super) fn rough_out(&mut self, scratch: &mut Scratch) {
        let mut waiting = self.ties.ids();
        while let Some(id) = waiting.pop() {
            if self.ties.next(id).is_some() && !self.ties[id].is_line() {
                let worst = self.fit_alone(id, scratch);
                if worst.error > FAR_OUT && self.length(id) > 4.0 * SHORTEST_SPAN {
                    waiting.extend(self.break_curve(id, worst.share));
                }
            }
        }
    }

    /// Optimises or breaks segments until all hold.
    pub(super) fn grow(&mut self, scratch: &mut Scratch) {
        let is_hasty = self.effort == Effort::Fast;
        let steps = if is_hasty { 4 } else { 7 };
        let mut waiting = self.ties.ids();
        waiting.reverse();
        while let Some(id) = waiting.pop() {
            if self.ties[id].bound.is_some() || is_hasty && self.check(id) {
                continue;
            }
            let Some(mut window) = self.window(id, 1, 1) else {
                continue;
            };
            if self.attempt(&mut window, scratch, steps) {
                self.commit(&mut window);
            } else if !self.check(id) {
                waiting.extend(self.repair(id, scratch).into_iter().rev());
            }
        }
    }

    /// Proves a segment as it stands, if it can.
    fn check(&mut self, id: Id) -> bool {
        let (Some(next), Some(curve)) = (self.ties.next(id), self.ties.curve(id)) else {
            return true;
        };
        self.ties[id].bound = self.bound(&self.ties[id], &self.ties[next], curve, self.limit);
        self.ties[id].bound.is_some()
    }

    /// The length of the source that a segment stands for.
    pub(super) fn length(&self, id: Id) -> f64 {
        self.source.distance_to(self.ties[id].end()) - self.source.distance_to(self.ties[id].place)
    }

    /// The place at a share of a segment's stretch of the source.
    fn place_in(&self, id: Id, share: f64) -> f64 {
        self.source
            .place_at(self.source.distance_to(self.ties[id].place) + self.length(id) * share)
    }

    /// The least that any piece of a segment allows.
    fn allowance(&self, id: Id) -> f64 {
        let pieces = self
            .source
            .between(self.ties[id].place, self.ties[id].end());
        pieces.map(|(_, allowance)| allowance).fold(1.0, f64::min)
    }

    /// One segment between its knots, whatever its kind.
    fn alone(&self, id: Id) -> Option<Window> {
        let next = Tie {
            place: self.ties[id].end(),
            ..self.ties[self.ties.next(id)?]
        };
        Some(Window {
            from: id,
            replaces: 1,
            ties: vec![self.ties[id], next],
            is_ring: false,
            core: 0,
        })
    }

    /// Fits a curve's handles between its knots.
    fn fit_alone(&mut self, id: Id, scratch: &mut Scratch) -> Worst {
        let mut worst = Worst {
            error: 0.0,
            share: 0.5,
        };
        let Some(mut window) = self.alone(id) else {
            return worst;
        };
        self.load(&window, scratch);
        let Scratch { span, solver, .. } = scratch;
        span.space_feet(0);
        let (from, to) = span.knots.split_at_mut(1);
        let samples = span.samples.iter().map(|sample| (sample.at, sample.t));
        fit_handles(&mut from[0], &mut to[0], samples);
        solver.start(span, DAMPING);
        if span.worst() > NEAR_ENOUGH {
            solver.step(span, f64::INFINITY);
        }

        worst.error = span.worst();
        let costs = span
            .samples
            .iter()
            .map(|sample| sample.squared_error * sample.weight);
        if let Some((index, _)) = costs.enumerate().max_by(|(_, a), (_, b)| a.total_cmp(b)) {
            let place = self.ties[id].place;
            let along = self
                .source
                .along(place.floor() as isize + 1 + index as isize);
            let share = (along - self.source.distance_to(place)) / self.length(id);
            if share.is_finite() {
                worst.share = share;
            }
        }
        self.unload(&mut window, scratch);
        self.commit(&mut window);
        worst
    }

    /// Gives a failing segment more freedom, and returns the segments that now need proof.
    fn repair(&mut self, id: Id, scratch: &mut Scratch) -> Vec<Id> {
        let Some(next) = self.ties.next(id) else {
            return Vec::new();
        };
        let allowance = self.allowance(id);
        let is_within_tight_piece = self.ties[id].extent < 1.0 && allowance < 1.0;
        if self.length(id) < SHORTEST_SPAN * allowance || is_within_tight_piece {
            return self.copy_source(id, next);
        }
        if self.ties[id].is_line() {
            self.ties[id].knot.starts_line = false;
            self.ties[id].is_straight = false;
            self.fit_alone(id, scratch);
            return vec![id];
        }
        let worst = self.fit_alone(id, scratch);
        let halves = self.break_curve(id, worst.share);
        for &half in &halves {
            self.fit_alone(half, scratch);
        }
        halves
    }

    /// Puts a knot on the source near the worst sample.
    fn break_curve(&mut self, id: Id, share: f64) -> Vec<Id> {
        let tie = self.ties[id];
        let place = self.place_in(id, share.clamp(EARLIEST_BREAK, LATEST_BREAK));
        let tangent = self.source.tangent(place, [tie.place, tie.end()]);
        let knot = Knot::new(self.source.point(place), tangent);
        self.insert(id, [Tie { knot, place, ..tie }])
    }

    /// The last resort, which always ends: lines through the source's own samples, taken as holding.
    ///
    /// A knot that is too far from the source goes back on it, so the segment on its other side has to
    /// be proved again. The proof of the whole contour has the last word on all of this.
    fn copy_source(&mut self, id: Id, next: Id) -> Vec<Id> {
        let mut unproved = Vec::new();
        let before = self.ties.previous(id);
        let after = self.ties.next(next).and(Some(next));
        for (end, beyond) in [(id, before), (next, after)] {
            let on_source = self.source.point(self.ties[end].place);
            self.ties[end].knot.is_smooth = false;
            if let Some(beyond) = beyond
                && self.ties[end].knot.at.distance(on_source) > 0.5 * self.allowance(id)
            {
                self.ties[end].knot.at = on_source;
                self.ties[beyond].bound = None;
                unproved.push(beyond);
            }
        }

        self.ties[id].knot.starts_line = true;
        self.ties[id].is_straight = false;
        let tie = self.ties[id];
        let mut copies = Vec::new();
        if !self.check(id) {
            for sample in tie.place.floor() as isize + 1..tie.end().ceil() as isize {
                let knot = Knot {
                    is_smooth: false,
                    starts_line: true,
                    ..Knot::new(self.source.sample(sample), tie.knot.leave.direction)
                };
                copies.push(Tie {
                    knot,
                    place: sample as f64,
                    ..tie
                });
            }
        }
        for copy in self.insert(id, copies) {
            self.ties[copy].bound = Some(self.limit);
        }
        unproved
    }

    /// Adds knots inside a segment, and returns the segments that it becomes.
    fn insert(&mut self, id: Id, added: impl IntoIterator<Item = Tie>) -> Vec<Id> {
        let Some(mut window) = self.alone(id) else {
            return Vec::new();
        };
        window.ties.splice(1..1, added);
        let mut ids = self.commit(&mut window);
        ids.pop();
        ids
    }
}
