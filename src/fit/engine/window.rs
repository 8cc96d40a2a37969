//! A copy of a few segments, to be edited and optimised, and put back only if it holds.

use kurbo::CubicBez;

use crate::fit::chain::feet::ChainSample;
use crate::fit::chain::knot::{Freedom, Knot, segment};
use crate::fit::engine::ties::{Id, Tie};
use crate::fit::engine::{Fit, Scratch};
use crate::geometry::cubic;
use crate::proof::march::march_unevenly;

/// The error, in tolerances, that sets the damping of the first step.
pub(super) const DAMPING: f64 = 3.0;
/// The worst error cannot fall below the mean that a step predicts. Past this mean, in tolerances, a
/// window is given up.
const HOPELESS: f64 = 0.95;
/// The model of the first step is rough, so it gets more room.
const HOPELESS_AT_FIRST: f64 = 1.5;
/// No step is worth taking on an error this small, in tolerances.
const PERFECT: f64 = 0.02;
/// Where the samples hold and the proof fails, the next try waits for this share of their error.
const RETRY_SHARE: f64 = 0.93;

#[derive(Clone, Debug)]
pub(super) struct Window {
    pub(super) from: Id,
    /// How many segments of the chain the window stands for.
    pub(super) replaces: usize,
    /// The knots, with places that never decrease. If `is_ring`, the last repeats the first.
    pub(super) ties: Vec<Tie>,
    pub(super) is_ring: bool,
    /// The index of the knot that the window was opened at.
    pub(super) core: usize,
}

impl Fit {
    /// Copies `core` segments from the knot `at`, and up to `margin` more on each side.
    pub(super) fn window(&self, at: Id, core: usize, margin: usize) -> Option<Window> {
        let ties = &self.ties;
        // A smooth knot at the rim has to keep its tangent, which a line inside would turn.
        let is_loose = |rim: Id, inner: Option<Id>| {
            ties[rim].knot.is_smooth && inner.is_some_and(|inner| ties[inner].is_line())
        };

        let mut from = at;
        let mut before = 0;
        while let Some(previous) = ties.previous(from)
            && (before < margin || is_loose(from, Some(from)))
        {
            from = previous;
            before += 1;
        }
        let mut to = ties.onwards(at).nth(core)?;
        let mut after = 0;
        while let Some(next) = ties.next(to)
            && (after < margin || is_loose(to, ties.previous(to)))
        {
            to = next;
            after += 1;
        }

        let mut count = before + core + after;
        let is_ring = self.source.is_ring && count >= ties.len();
        if is_ring {
            count = ties.len();
            before = count.checked_sub(core)? / 2;
            from = at;
            for _ in 0..before {
                from = ties.previous(from)?;
            }
        }

        let mut copies = Vec::with_capacity(count + 1);
        let mut place = ties[from].place;
        for id in ties.onwards(from).take(count + 1) {
            copies.push(Tie { place, ..ties[id] });
            place += ties[id].extent;
        }
        Some(Window {
            from,
            replaces: count,
            ties: copies,
            is_ring,
            core: before,
        })
    }

    /// Puts a window back, and returns the ids of its knots.
    pub(super) fn commit(&mut self, window: &mut Window) -> Vec<Id> {
        for tie in &mut window.ties {
            tie.is_settled = false;
        }
        self.ties
            .replace(window.from, window.replaces, &window.ties)
    }

    /// Optimises a window towards the least worst error for up to so many steps, until it is proved to hold.
    pub(super) fn attempt(&self, window: &mut Window, scratch: &mut Scratch, steps: usize) -> bool {
        self.load(window, scratch);
        let damping = DAMPING * scratch.span.typical_allowance();
        scratch.solver.start(&mut scratch.span, damping);
        let mut target = self.limit;
        let mut has_moved = false;
        for step in 0..=steps {
            let worst = scratch.span.worst();
            if worst <= target && (step > 0 || worst < PERFECT) {
                if self.unload(window, scratch) && self.prove(window) {
                    return true;
                }
                target = RETRY_SHARE * worst;
            }
            if step == steps {
                break;
            }
            if has_moved && step > 1 {
                scratch.span.reweight();
            }
            let hopeless = self.limit
                * if step == 0 {
                    HOPELESS_AT_FIRST
                } else {
                    HOPELESS
                };
            let outcome = scratch.solver.step(&mut scratch.span, hopeless);
            if outcome.predicted > hopeless {
                break;
            }
            has_moved = outcome.after < outcome.before;
        }
        false
    }

    /// Fills the scratch span with a window's knots and samples.
    pub(super) fn load(&self, window: &Window, scratch: &mut Scratch) {
        let sample_after = |tie: &Tie| tie.place.floor() as isize + 1;
        scratch.first_sample = sample_after(&window.ties[0]);

        let span = &mut scratch.span;
        span.is_ring = window.is_ring;
        span.rotation = 0;
        span.knots.clear();
        span.knots.extend(window.ties.iter().map(|tie| tie.knot));
        span.samples.clear();
        span.cuts.clear();
        span.cuts.push(0);
        for pair in window.ties.windows(2) {
            let sample = |index| {
                ChainSample::new(self.source.sample(index), 1.0)
                    .within(self.source.allowance(index))
            };
            span.samples
                .extend((sample_after(&pair[0])..sample_after(&pair[1])).map(sample));
            span.cuts.push(span.samples.len());
        }

        // The segments outside the window stay as they are.
        if !window.is_ring {
            for rim in [0, span.segments()] {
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
    }

    /// Copies the span's knots into the window and ties them to the source. False if they cross.
    pub(super) fn unload(&self, window: &mut Window, scratch: &Scratch) -> bool {
        let span = &scratch.span;
        for (index, tie) in window.ties.iter_mut().enumerate() {
            let knot = span.knots[index];
            if knot.freedom == Freedom::Free {
                let sample_before =
                    scratch.first_sample + span.rotation + span.cuts[index] as isize - 1;
                tie.place = self.source.place_near(sample_before, knot.at);
            }
            tie.knot = Knot {
                freedom: tie.knot.freedom,
                ..knot
            };
        }
        if window.is_ring {
            let first = window.ties[0];
            window.ties[span.segments()] = Tie {
                place: first.place + self.source.len() as f64,
                ..first
            };
        }
        window.ties.is_sorted_by(|a, b| a.place <= b.place)
    }

    /// Proves each segment of a window whose places are in order.
    fn prove(&self, window: &mut Window) -> bool {
        for index in 0..window.ties.len() - 1 {
            let to = window.ties[index + 1];
            let from = &mut window.ties[index];
            from.extent = to.place - from.place;
            from.bound = self.bound(from, &to, segment(&from.knot, &to.knot), self.limit);
            if from.bound.is_none() {
                return false;
            }
        }
        true
    }

    /// A bound of at most `limit`, if `curve` may stand for the source between two knots.
    pub(super) fn bound(&self, from: &Tie, to: &Tie, curve: CubicBez, limit: f64) -> Option<f64> {
        if !keeps_cones(from, to, &curve) {
            return None;
        }
        let pieces = self.source.between(from.place, from.end());
        march_unevenly(pieces.map(|(piece, share)| (piece, limit * share)), [curve])
    }

    /// The joins in a window that turn too little to be a corner, and too much to be smooth.
    pub(super) fn kinks(&self, window: &Window) -> usize {
        let is_kink = |knot: &Knot| {
            knot.freedom == Freedom::Free && !knot.is_smooth && knot.turn() < self.corner_angle
        };
        let distinct = &window.ties[usize::from(window.is_ring)..];
        distinct.iter().filter(|tie| is_kink(&tie.knot)).count()
    }
}

/// Whether a curve between two knots leaves and arrives in the directions that they are held to.
pub(super) fn keeps_cones(from: &Tie, to: &Tie, curve: &CubicBez) -> bool {
    from.knot
        .cone()
        .is_none_or(|cone| cone.contains(cubic::leaving(curve)))
        && to
            .knot
            .cone()
            .is_none_or(|cone| cone.contains(cubic::arriving(curve)))
}

impl Window {
    /// Changes a knot, and its copy at the other end of a ring.
    pub(super) fn edit(&mut self, index: usize, change: impl Fn(&mut Tie)) {
        let last = self.ties.len() - 1;
        change(&mut self.ties[index]);
        if self.is_ring && (index == 0 || index == last) {
            change(&mut self.ties[last - index]);
        }
    }

    /// Restores what an edit may have broken: two lines meet at a corner.
    pub(super) fn mend(&mut self) {
        let last = self.ties.len() - 1;
        for before in 0..last - usize::from(!self.is_ring) {
            if self.ties[before].is_line() && self.ties[(before + 1) % last].is_line() {
                self.edit(before + 1, |tie| tie.knot.is_smooth = false);
            }
        }
    }
}
