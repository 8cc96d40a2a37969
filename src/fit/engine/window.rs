//! A copy of a few segments, to be edited and optimised, and put back only if it holds.

use kurbo::CubicBez;

use crate::fit::chain::feet::{Sample, Span};
use crate::fit::chain::knot::{Freedom, Shape, segment};
use crate::fit::chain::solver::Solver;
use crate::fit::engine::Fit;
use crate::fit::engine::links::{Id, Link};
use crate::geometry::cubic;
use crate::proof::march::march_unevenly;

/// Samples of a straight edge count this much more, so that the edge does not tilt to suit a curve.
const EDGE_WEIGHT: f64 = 2.0;

/// The error, in tolerances, that sets the damping of the first step.
pub(super) const DAMPING: f64 = 3.0;
/// The worst error cannot fall below the mean that a step predicts. Past these means, in tolerances, a
/// window is given up: at the first step, whose model is rough, and at any later one.
const HOPELESS: [f64; 2] = [1.5, 0.95];

#[derive(Clone, Debug)]
pub(super) struct Window {
    pub(super) from: Id,
    /// How many segments of the chain the window stands for.
    pub(super) replaces: usize,
    /// The knots, with places that never decrease. If `is_ring`, the last repeats the first.
    pub(super) links: Vec<Link>,
    pub(super) is_ring: bool,
    /// The index of the knot that the window was opened at.
    pub(super) core: usize,
}

/// When to stop optimising.
#[derive(Clone, Copy, Debug)]
pub(super) struct Budget {
    pub(super) steps: usize,
    /// Least-squares steps to take even if the window already holds.
    pub(super) least_steps: usize,
}

/// The optimiser's buffers, kept between windows.
#[derive(Clone, Debug, Default)]
pub(crate) struct Scratch {
    pub(super) span: Span,
    pub(super) solver: Solver,
    /// The guide's index of the span's first sample, before any rotation.
    first_sample: isize,
}

impl Fit {
    /// Copies `core` segments from the knot `at`, and up to `margin` more on each side.
    pub(super) fn window(&self, at: Id, core: usize, margin: usize) -> Option<Window> {
        let links = &self.links;
        let is_line = |id: Id| links[id].knot.next.is_line();
        let (mut from, mut to, mut before, mut count) = (at, at, 0, core);
        for _ in 0..core {
            to = links.next(to)?;
        }
        // A smooth knot at the rim has to keep its tangent, which a line inside would turn.
        let is_loose =
            |knot: Id, inner: Option<Id>| links[knot].knot.is_smooth && inner.is_some_and(is_line);
        while let Some(previous) = links
            .previous(from)
            .filter(|_| before < margin || is_loose(from, Some(from)))
        {
            (from, before, count) = (previous, before + 1, count + 1);
        }
        while let Some(next) = links
            .next(to)
            .filter(|_| count - core - before < margin || is_loose(to, links.previous(to)))
        {
            (to, count) = (next, count + 1);
        }
        let is_ring = self.guide.is_ring && count >= links.len();
        if is_ring {
            (before, count) = (links.len().checked_sub(core)? / 2, links.len());
            from = (0..before).try_fold(at, |id, _| links.previous(id))?;
        }
        let mut place = links[from].place;
        let copy = |id: Id| {
            let link = Link { place, ..links[id] };
            place += link.extent;
            link
        };
        let copies = std::iter::successors(Some(from), |&id| links.next(id))
            .take(count + 1)
            .map(copy)
            .collect();
        Some(Window {
            from,
            replaces: count,
            links: copies,
            is_ring,
            core: before,
        })
    }

    /// Puts a window back, and returns the ids of its knots.
    pub(super) fn commit(&mut self, window: &mut Window) -> Vec<Id> {
        window
            .links
            .iter_mut()
            .for_each(|link| link.is_settled = false);
        self.links
            .replace(window.from, window.replaces, &window.links)
    }

    /// Optimises a window towards the least worst error, until every segment is proved to hold.
    pub(super) fn attempt(
        &self,
        window: &mut Window,
        scratch: &mut Scratch,
        budget: Budget,
    ) -> bool {
        self.load(window, scratch);
        scratch.solver.start(&mut scratch.span, DAMPING);
        let mut target = self.limit;
        for step in 0..=budget.steps {
            let worst = scratch.span.worst();
            if worst <= target && (step >= budget.least_steps || worst < 0.02) {
                if self.unload(window, scratch) && self.prove(window) {
                    return true;
                }
                target = 0.93 * worst;
            }
            if step == budget.steps {
                break;
            }
            if step > budget.least_steps.max(1) {
                scratch.span.reweight();
            }
            let hopeless = self.limit * HOPELESS[usize::from(step > 0)];
            if scratch.solver.step(&mut scratch.span, hopeless).predicted > hopeless {
                break;
            }
        }
        false
    }

    /// Fills the scratch with a window's knots and samples.
    pub(super) fn load(&self, window: &Window, scratch: &mut Scratch) {
        let Scratch {
            span, first_sample, ..
        } = scratch;
        let sample_after = |place: f64| place.floor() as isize + 1;
        *first_sample = sample_after(window.links[0].place);
        (span.is_ring, span.rotation) = (window.is_ring, 0);
        span.knots.clear();
        span.knots.extend(window.links.iter().map(|link| link.knot));
        span.samples.clear();
        span.cuts.clear();
        span.cuts.push(0);
        for pair in window.links.windows(2) {
            let weight = if pair[0].is_edge { EDGE_WEIGHT } else { 1.0 };
            span.samples.extend(
                (sample_after(pair[0].place)..sample_after(pair[1].place)).map(|index| {
                    Sample::new(self.guide.sample(index), weight)
                        .within(self.guide.allowance(index))
                }),
            );
            span.cuts.push(span.samples.len());
        }
        for rim in [0, span.segments()].into_iter().filter(|_| !window.is_ring) {
            let knot = &mut span.knots[rim];
            if knot.freedom == Freedom::Free {
                knot.freedom = if knot.is_smooth {
                    Freedom::Frozen
                } else {
                    Freedom::Pinned(None)
                };
            }
        }
    }

    /// Copies the scratch's knots into the window and ties them to the source. False if they cross.
    pub(super) fn unload(&self, window: &mut Window, scratch: &Scratch) -> bool {
        let span = &scratch.span;
        for ((link, knot), &cut) in window.links.iter_mut().zip(&span.knots).zip(&span.cuts) {
            if knot.freedom == Freedom::Free {
                link.place = self.guide.place_near(
                    scratch.first_sample + span.rotation + cut as isize - 1,
                    knot.at,
                );
            }
            link.knot = crate::fit::chain::knot::Knot {
                freedom: link.knot.freedom,
                ..*knot
            };
        }
        if window.is_ring {
            let (first, last) = (window.links[0], span.segments());
            window.links[last] = Link {
                place: first.place + self.guide.len() as f64,
                ..first
            };
        }
        window
            .links
            .windows(2)
            .all(|pair| pair[0].place <= pair[1].place)
    }

    /// Proves each segment of a window whose places are in order.
    fn prove(&self, window: &mut Window) -> bool {
        (0..window.links.len() - 1).all(|i| {
            let to = window.links[i + 1];
            let from = Link {
                extent: to.place - window.links[i].place,
                ..window.links[i]
            };
            let bound = self.bound(&from, &to, segment(&from.knot, &to.knot), self.limit);
            window.links[i].bound = bound;
            bound.is_some()
        })
    }

    /// A bound of at most `limit`, if `curve` may stand for the source between two knots.
    pub(super) fn bound(&self, from: &Link, to: &Link, curve: CubicBez, limit: f64) -> Option<f64> {
        let source = self
            .guide
            .between(from.place, from.end())
            .map(|(piece, share)| (piece, limit * share));
        keeps_cones(from, to, &curve).then(|| march_unevenly(source, [curve]))?
    }
}

/// Whether a curve between two knots leaves and arrives in the directions that they are held to.
pub(super) fn keeps_cones(from: &Link, to: &Link, curve: &CubicBez) -> bool {
    let obeys = |link: &Link, tangent: fn(&CubicBez) -> _| match link.knot.freedom {
        Freedom::Pinned(Some(cone)) => cone.contains(tangent(curve)),
        _ => true,
    };
    obeys(from, cubic::leaving) && obeys(to, cubic::arriving)
}

impl Window {
    /// An open window that stands for `replaces` segments from the knot `from`.
    pub(super) fn new(from: Id, replaces: usize, links: Vec<Link>) -> Self {
        Self {
            from,
            replaces,
            links,
            is_ring: false,
            core: 0,
        }
    }

    /// The index of the knot that `index` repeats or is repeated by, or else `index` itself.
    fn twin(&self, index: usize) -> usize {
        let last = self.links.len() - 1;
        if self.is_ring && (index == 0 || index == last) {
            last - index
        } else {
            index
        }
    }

    /// Whether the optimiser may move a knot.
    pub(super) fn is_movable(&self, index: usize) -> bool {
        let is_rim = !self.is_ring && (index == 0 || index + 1 == self.links.len());
        !is_rim && self.links[index].knot.freedom == Freedom::Free
    }

    /// Changes a knot, and its copy at the other end of a ring.
    pub(super) fn edit(&mut self, index: usize, change: impl Fn(&mut Link)) {
        change(&mut self.links[index]);
        let twin = self.twin(index);
        if twin != index {
            change(&mut self.links[twin]);
        }
    }

    /// The shapes that arrive at a knot and leave it, as far as the window sees.
    pub(super) fn shapes_at(&self, index: usize) -> [Option<Shape>; 2] {
        let (low, high) = (index.min(self.twin(index)), index.max(self.twin(index)));
        [
            high.checked_sub(1),
            (low + 1 < self.links.len()).then_some(low),
        ]
        .map(|i| i.map(|i| self.links[i].knot.next))
    }

    /// Restores what an edit may have broken: two lines meet at a corner, and an aligned line is aligned.
    pub(super) fn mend(&mut self) {
        for i in 0..self.links.len() {
            if self
                .shapes_at(i)
                .iter()
                .all(|shape| shape.is_some_and(Shape::is_line))
            {
                self.links[i].knot.is_smooth = false;
            }
        }
        for i in 0..self.links.len() - 1 {
            let Some(axis) = self.links[i].knot.next.axis() else {
                continue;
            };
            if axis.offset(self.links[i].knot.at) != axis.offset(self.links[i + 1].knot.at) {
                self.edit(i, |link| link.knot.next = Shape::Line);
            }
        }
    }
}
