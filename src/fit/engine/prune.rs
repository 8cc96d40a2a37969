//! Knot removal: each edit leaves one segment fewer, and is kept if its neighbours can make up for it.

use kurbo::ParamCurve;

use crate::base::effort::Effort;
use crate::fit::chain::knot::{Freedom, Knot, Shape, merge_handles, segment};
use crate::fit::engine::Fit;
use crate::fit::engine::links::{Id, Link};
use crate::fit::engine::window::{Budget, Scratch, Window};
use crate::geometry::cubic::{self, Polynomial, unit};

/// A segment shorter than this, in tolerances, is detail that may vanish into a single knot.
const DETAIL: f64 = 30.0;
/// A corner between two lines stays if both are this many tolerances long.
const SHORTEST_SIDE: f64 = 6.0;
/// A corner that turns by less than this many times the corner angle may be noise, and may be dropped.
const WEAK: f64 = 1.75;
/// Two lines that differ by more than this, in tolerances at their far ends, cannot become one.
const COLLINEAR: f64 = 2.5;

#[derive(Clone, Copy, Debug)]
enum Edit {
    /// Two segments become one.
    Drop,
    /// A short segment becomes a knot.
    Collapse,
    /// This many curves become one fewer, with their knots spread evenly.
    Respace(usize),
    /// Two lines and the segment between them become one line.
    Bridge,
}

/// In the order tried. Respacing two curves is dropping their knot again, from other handles.
const EDITS: [Edit; 8] = [
    Edit::Bridge,
    Edit::Collapse,
    Edit::Drop,
    Edit::Respace(2),
    Edit::Respace(3),
    Edit::Respace(4),
    Edit::Respace(5),
    Edit::Respace(7),
];
const USUAL_EDITS: usize = 6;

impl Fit {
    /// Removes the knots that the chain can spare. A higher effort goes on from where the lower one ended.
    pub(super) fn prune(&mut self, scratch: &mut Scratch) {
        for effort in [Effort::Default, Effort::Best]
            .into_iter()
            .filter(|&effort| effort <= self.rules.effort)
            .collect::<Vec<_>>()
        {
            if effort == Effort::Best {
                self.links
                    .ids()
                    .into_iter()
                    .for_each(|id| self.links[id].is_settled = false);
            }
            self.prune_at(effort, scratch);
        }
    }

    fn prune_at(&mut self, effort: Effort, scratch: &mut Scratch) {
        let edits = &EDITS[..if effort == Effort::Best {
            EDITS.len()
        } else {
            USUAL_EDITS
        }];
        let mut waiting = self.links.ids();
        waiting.reverse();
        while let Some(id) = waiting.pop() {
            if !self.links.is_live(id) || self.links[id].is_settled {
                continue;
            }
            match edits
                .iter()
                .find_map(|&edit| self.try_edit(id, edit, effort, scratch))
            {
                Some(changed) => waiting.extend(changed.into_iter().rev()),
                None => self.links[id].is_settled = true,
            }
        }
    }

    fn try_edit(
        &mut self,
        id: Id,
        edit: Edit,
        effort: Effort,
        scratch: &mut Scratch,
    ) -> Option<Vec<Id>> {
        let (margin, steps) = if effort == Effort::Best {
            (2, 24)
        } else {
            (1, 14)
        };
        if self.links.len() < 3 || !self.may_apply(id, edit)? {
            return None;
        }
        let mut window = match edit {
            Edit::Drop => self.merged(self.window(id, 2, margin)?, 2)?,
            Edit::Bridge => self.merged(self.window(id, 3, margin)?, 3)?,
            Edit::Collapse => self.collapsed(self.window(id, 3, margin - 1)?)?,
            Edit::Respace(count) => self.respaced(
                self.window(id, count, margin - usize::from(count > 2))?,
                count,
            ),
        };
        window.mend();
        let kinks = self.kinks(&self.window(window.from, window.replaces, 0)?);
        let is_better = (window.links.len() > 2 || !window.is_ring)
            && self.attempt(
                &mut window,
                scratch,
                Budget {
                    steps,
                    least_steps: 1,
                },
            )
            && self.kinks(&window) <= kinks;
        is_better.then(|| self.commit(&mut window))
    }

    /// Whether an edit of the segments from `id` on would respect corners and straight edges.
    fn may_apply(&self, id: Id, edit: Edit) -> Option<bool> {
        let second = self.links.next(id)?;
        let third = self.links.next(second)?;
        let [a, b, c] = [id, second, third].map(|id| &self.links[id]);
        let is_detail = |id: Id| self.length(id) < DETAIL;
        let is_plain = |link: &Link| {
            link.knot.is_smooth
                || link.knot.turn() < WEAK * self.rules.corner_angle
                    && !self.is_sharp_in_source(link)
        };
        Some(match edit {
            Edit::Drop if a.knot.next.is_line() && b.knot.next.is_line() => {
                is_plain(b) || self.length(id).min(self.length(second)) < SHORTEST_SIDE
            }
            Edit::Drop => is_plain(b) || is_detail(id) || is_detail(second),
            Edit::Bridge => {
                a.knot.next.is_line() && c.knot.next.is_line() && self.links.next(third).is_some()
            }
            Edit::Collapse => is_detail(second),
            Edit::Respace(count) => {
                let run = || {
                    std::iter::successors(Some(id), |&id| self.links.next(id))
                        .take(count)
                        .map(|id| &self.links[id])
                };
                run().all(|link| !link.is_edge) && run().skip(1).all(is_plain)
            }
        })
    }

    /// The joins in a window that turn too little to be a corner, and too much to be smooth.
    pub(super) fn kinks(&self, window: &Window) -> usize {
        let is_kink = |link: &&Link| {
            let knot = &link.knot;
            knot.freedom == Freedom::Free
                && !knot.is_smooth
                && knot.turn() < self.rules.corner_angle
        };
        window
            .links
            .iter()
            .skip(usize::from(window.is_ring))
            .filter(is_kink)
            .count()
    }

    /// The window with `count` segments at its core made into one.
    fn merged(&self, mut window: Window, count: usize) -> Option<Window> {
        let (first, last) = (window.core, window.core + count);
        let parts = &window.links[first..last];
        let (mut from, mut to) = (window.links[first], window.links[last]);
        let lines = || {
            parts
                .iter()
                .enumerate()
                .filter(|(_, link)| link.knot.next.is_line())
        };
        let chord = unit(to.knot.at - from.knot.at)?;
        let is_straight = parts[1..]
            .iter()
            .all(|link| chord.cross(link.knot.at - from.knot.at).abs() <= COLLINEAR);
        let needs_line = parts.iter().any(|link| link.is_edge);
        if (needs_line || count > 2) && !is_straight {
            return None;
        }
        let length = |i: usize| {
            cubic::polygon_length(&segment(
                &window.links[first + i].knot,
                &window.links[first + i + 1].knot,
            )) + 1e-9
        };
        if needs_line || is_straight && (count > 2 || lines().count() == 2) {
            let (longest, _) = lines().max_by(|a, b| length(a.0).total_cmp(&length(b.0)))?;
            let (shape, at) = (parts[longest].knot.next, parts[longest].knot.at);

            window.edit(first, |link| {
                (link.knot.next, link.is_edge) = (shape, needs_line)
            });
            for end in [first, last] {
                if let Some(axis) = shape.axis().filter(|_| window.is_movable(end)) {
                    window.edit(end, |link| {
                        *axis.across(&mut link.knot.at) = axis.offset(at)
                    });
                }
            }
        } else {
            merge_handles(
                &mut from.knot,
                &mut to.knot,
                (length(0) / (length(0) + length(1))).clamp(0.15, 0.85),
            );
            from.knot.next = Shape::Curve;
            (window.links[first], window.links[last]) = (from, to);
        }
        window.links.drain(first + 1..last);
        Some(window)
    }

    /// The window with the middle one of the three segments at its core shrunk to a knot.
    fn collapsed(&self, mut window: Window) -> Option<Window> {
        let index = window.core + 1;
        let (before, a, b) = (
            window.links[index - 1],
            window.links[index],
            window.links[index + 1],
        );
        let mut knot = Knot {
            at: segment(&a.knot, &b.knot).eval(0.5),
            arrive: a.knot.arrive,
            is_smooth: false,
            ..b.knot
        };
        if knot.turn() < self.rules.corner_angle {
            knot.smooth(unit(knot.arrive.direction + knot.leave.direction)?);
        }
        for link in [before, b] {
            if let Some(axis) = link.knot.next.axis() {
                *axis.across(&mut knot.at) = axis.offset(link.knot.at);
            }
        }
        window.links.splice(
            index..=index + 1,
            [Link {
                knot,
                place: (a.place + b.place) / 2.0,
                ..b
            }],
        );
        Some(window)
    }

    /// The window with `count` segments at its core cut again into one fewer.
    fn respaced(&self, mut window: Window, count: usize) -> Window {
        let (first, last) = (window.core, window.core + count);
        let old = &window.links[first..=last];

        let distances: Vec<f64> = old
            .iter()
            .map(|link| self.guide.distance_to(link.place))
            .collect();
        let mut new = vec![old[0]];
        for i in 1..count - 1 {
            let t = i as f64 / (count - 1) as f64;
            let curve = Polynomial::new(&segment(&old[i].knot, &old[i + 1].knot));
            let knot = Knot::new(
                curve.at(t),
                unit(curve.velocity(t)).unwrap_or(old[i].knot.leave.direction),
            );
            let place = self
                .guide
                .place_at(distances[i] + (distances[i + 1] - distances[i]) * t);
            new.push(Link::new(knot, place));
        }
        new.push(old[count]);
        for i in 0..count - 1 {
            let length =
                self.guide.distance_to(new[i + 1].place) - self.guide.distance_to(new[i].place);
            (new[i].knot.leave.length, new[i + 1].knot.arrive.length) =
                (0.35 * length, 0.35 * length);
            new[i].knot.next = Shape::Curve;
        }
        window.links.splice(first..=last, new);
        window
    }
}
