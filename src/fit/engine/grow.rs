//! Break and fit: knots are added until every segment holds.

use crate::base::effort::Effort;
use crate::fit::chain::knot::{Knot, Shape, fit_handles};
use crate::fit::engine::Fit;
use crate::fit::engine::links::{Id, Link};
use crate::fit::engine::window::{Budget, DAMPING, Scratch, Window};
use crate::geometry::cubic::unit;

/// A segment this far out, in tolerances, is broken before its knots are set free. Freeing them
/// would not save it, and it would drag its neighbours along.
const FAR_OUT: f64 = 3.0;
/// A stretch of the source shorter than this share of the allowance is copied and not broken again.
const SHORTEST_SPAN: f64 = 1.5;
/// How much of a line becomes a curve where the line fails at one end, in tolerances.
const END_CURVE: f64 = 4.0;

impl Fit {
    /// Fits each curve of a sketch between its knots, and breaks those that are far out.
    pub(super) fn rough_out(&mut self, scratch: &mut Scratch) {
        for id in self.links.ids() {
            if let Some(mut window) = self
                .window(id, 1, 0)
                .filter(|_| self.links[id].knot.next.is_line())
            {
                self.load(&window, scratch);
                scratch.span.conform();
                for (link, knot) in window.links.iter_mut().zip(&scratch.span.knots) {
                    (link.knot.arrive, link.knot.leave) = (knot.arrive, knot.leave);
                }
                self.commit(&mut window);
            }
        }
        let mut waiting = self.links.ids();
        while let Some(id) = waiting.pop() {
            if self.links.next(id).is_some() && !self.links[id].knot.next.is_line() {
                let (error, share) = self.fit_alone(id, scratch);
                if error > FAR_OUT && self.length(id) > 4.0 * SHORTEST_SPAN {
                    waiting.extend(self.break_curve(id, share));
                }
            }
        }
    }

    /// Optimises or breaks segments until all hold.
    pub(super) fn grow(&mut self, scratch: &mut Scratch) {
        let budget = Budget {
            steps: if self.rules.effort == Effort::Fast {
                4
            } else {
                7
            },
            least_steps: 1,
        };
        let mut waiting = self.links.ids();
        waiting.reverse();
        while let Some(id) = waiting.pop() {
            if self.links[id].bound.is_some() || self.links.next(id).is_none() {
                continue;
            }
            if self.rules.effort == Effort::Fast && self.check(id) {
                continue;
            }
            let Some(mut window) = self.window(id, 1, 1) else {
                continue;
            };
            if self.attempt(&mut window, scratch, budget) {
                self.commit(&mut window);
            } else if !self.check(id) {
                waiting.extend(self.repair(id, scratch).into_iter().rev());
            }
        }
    }

    /// Proves a segment as it stands, if it can.
    fn check(&mut self, id: Id) -> bool {
        let (Some(next), Some(curve)) = (self.links.next(id), self.links.curve(id)) else {
            return true;
        };
        self.links[id].bound = self.bound(&self.links[id], &self.links[next], curve, self.limit);
        self.links[id].bound.is_some()
    }

    /// The length of the source that a segment stands for.
    pub(super) fn length(&self, id: Id) -> f64 {
        self.guide.distance_to(self.links[id].end()) - self.guide.distance_to(self.links[id].place)
    }

    /// The least that any piece of a segment allows.
    fn allowance(&self, id: Id) -> f64 {
        self.guide
            .between(self.links[id].place, self.links[id].end())
            .fold(1.0, |least, (_, allowance)| allowance.min(least))
    }

    /// One segment between its knots, whatever its shape.
    fn alone(&self, id: Id) -> Option<Window> {
        let next = Link {
            place: self.links[id].end(),
            ..self.links[self.links.next(id)?]
        };
        Some(Window::new(id, 1, vec![self.links[id], next]))
    }

    /// Fits a segment's handles. Returns its worst error, and how far along the source that is, as a share.
    fn fit_alone(&mut self, id: Id, scratch: &mut Scratch) -> (f64, f64) {
        let Some(mut window) = self.alone(id) else {
            return (0.0, 0.5);
        };
        self.load(&window, scratch);
        let Scratch { span, solver, .. } = scratch;
        let is_curve = !span.knots[0].next.is_line();
        if is_curve {
            span.space_feet(0);
            let (from, to) = span.knots.split_at_mut(1);
            fit_handles(
                &mut from[0],
                &mut to[0],
                span.samples.iter().map(|sample| (sample.at, sample.t)),
            );
        }
        solver.start(span, DAMPING);
        if is_curve && span.worst() > 0.5 {
            solver.step(span, f64::INFINITY);
        }
        let errors = span
            .samples
            .iter()
            .map(|sample| sample.squared_error * sample.weight);
        let worst = errors
            .enumerate()
            .max_by(|a, b| a.1.total_cmp(&b.1))
            .map(|(index, _)| index);
        let start = self.guide.distance_to(self.links[id].place);
        let share = worst.map(|index| {
            (self
                .guide
                .along(self.links[id].place.floor() as isize + 1 + index as isize)
                - start)
                / self.length(id)
        });
        let error = span.worst();
        if is_curve {
            self.unload(&mut window, scratch);
            self.commit(&mut window);
        }
        (
            error,
            share.filter(|share| share.is_finite()).unwrap_or(0.5),
        )
    }

    /// Gives a failing segment more freedom, and returns the segments that now need proof.
    fn repair(&mut self, id: Id, scratch: &mut Scratch) -> Vec<Id> {
        let Some(next) = self.links.next(id) else {
            return Vec::new();
        };
        let link = self.links[id];
        if self.length(id) < SHORTEST_SPAN * self.allowance(id)
            || link.extent < 1.0 && self.allowance(id) < 1.0
        {
            return self.copy_source(id, next);
        }
        self.links[id].knot.next = match link.knot.next {
            Shape::Held(axis) => Shape::Aligned(axis),
            Shape::Aligned(_) => Shape::Line,
            Shape::Line => return self.break_line(id, scratch),
            Shape::Curve => {
                let (_, share) = self.fit_alone(id, scratch);
                let halves = self.break_curve(id, share);
                halves
                    .iter()
                    .for_each(|&half| _ = self.fit_alone(half, scratch));
                return halves;
            }
        };
        vec![id]
    }

    /// Puts a knot on the source near the worst sample.
    fn break_curve(&mut self, id: Id, share: f64) -> Vec<Id> {
        let link = self.links[id];
        let place = self
            .guide
            .place_at(self.guide.distance_to(link.place) + self.length(id) * share.clamp(0.3, 0.7));
        let knot = Knot::new(
            self.guide.point(place),
            self.rules
                .tangent(&self.guide, place, [link.place, link.end()]),
        );
        self.insert(
            id,
            [Link {
                knot,
                place,
                ..link
            }],
        )
    }

    /// Turns the failing end of a line into a curve, or the whole line if it fails in the middle.
    fn break_line(&mut self, id: Id, scratch: &mut Scratch) -> Vec<Id> {
        let (_, share) = self.fit_alone(id, scratch);
        let (link, length) = (self.links[id], self.length(id));
        let (Some(next), Some(line)) = (self.links.next(id), self.links.curve(id)) else {
            return Vec::new();
        };
        let stray = |link: &Link| {
            let is_askew = matches!(link.knot.freedom, crate::fit::chain::knot::Freedom::Pinned(Some(cone)) if !cone.contains(unit(line.p3 - line.p0)));
            is_askew || link.knot.at.distance(self.guide.point(link.place)) > self.limit
        };
        let share = if stray(&link) {
            0.0
        } else if stray(&self.links[next]) {
            1.0
        } else {
            share
        };
        let cut = (2.0 * length * share.min(1.0 - share)).max(END_CURVE);
        if cut > length / 3.0 {
            (self.links[id].knot.next, self.links[id].is_edge) = (Shape::Curve, false);
            self.fit_alone(id, scratch);
            return vec![id];
        }
        let share = if share < 0.5 {
            cut / length
        } else {
            1.0 - cut / length
        };
        let place = self
            .guide
            .place_at(self.guide.distance_to(link.place) + length * share);
        let mut added = Link {
            knot: Knot::new(line.p0.lerp(line.p3, share), link.knot.leave.direction),
            place,
            ..link
        };
        (added.is_edge, added.knot.next) = (false, Shape::Curve);
        if share < 0.5 {
            std::mem::swap(&mut added.is_edge, &mut self.links[id].is_edge);
            std::mem::swap(&mut added.knot.next, &mut self.links[id].knot.next);
        }
        let halves = self.insert(id, [added]);
        halves
            .iter()
            .for_each(|&half| _ = self.fit_alone(half, scratch));
        halves
    }

    /// The last resort, which always ends: lines through the source's own samples, taken as holding.
    ///
    /// A knot that is too far from the source goes back on it, so the segment on its other side has to
    /// be proved again. The proof of the whole contour has the last word on all of this.
    fn copy_source(&mut self, id: Id, next: Id) -> Vec<Id> {
        let mut unproved = Vec::new();
        for (end, other) in [
            (id, self.links.previous(id)),
            (next, self.links.next(next).map(|_| next)),
        ] {
            let source = self.guide.point(self.links[end].place);
            self.links[end].knot.is_smooth = false;
            if let Some(other) = other
                .filter(|_| self.links[end].knot.at.distance(source) > 0.5 * self.allowance(id))
            {
                self.links[end].knot.at = source;
                let link = &mut self.links[other];
                link.bound = None;
                link.knot.next = if link.knot.next.is_line() {
                    Shape::Line
                } else {
                    Shape::Curve
                };
                unproved.push(other);
            }
        }
        (self.links[id].knot.next, self.links[id].is_edge) = (Shape::Line, false);
        let link = self.links[id];
        let samples = (link.place.floor() as isize + 1..link.end().ceil() as isize)
            .filter(|_| !self.check(id))
            .collect::<Vec<_>>();
        let copy = |index: isize| {
            let knot = Knot {
                is_smooth: false,
                next: Shape::Line,
                ..Knot::new(self.guide.sample(index), link.knot.leave.direction)
            };
            Link {
                knot,
                place: index as f64,
                ..link
            }
        };
        let copies: Vec<Link> = samples.into_iter().map(copy).collect();
        for copy in self.insert(id, copies) {
            self.links[copy].bound = Some(self.limit);
        }
        unproved
    }

    /// Adds knots inside a segment, and returns the segments that it becomes.
    fn insert(&mut self, id: Id, added: impl IntoIterator<Item = Link>) -> Vec<Id> {
        let Some(mut window) = self.alone(id) else {
            return Vec::new();
        };
        window.links.splice(1..1, added);
        let mut ids = self.commit(&mut window);
        ids.pop();
        ids
    }
}
