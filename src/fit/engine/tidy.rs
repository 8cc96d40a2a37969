//! Edits that keep the number of segments and make them what a designer would have drawn.

use crate::base::effort::Effort;
use crate::fit::chain::knot::{Axis, Freedom, Shape};
use crate::fit::engine::Fit;
use crate::fit::engine::links::{Id, Link};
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
/// A line that rises by less than this many tolerances, and this share of its length, may be level.
const NEARLY_LEVEL: (f64, f64) = (2.0, 0.1);

impl Fit {
    /// Smooths slight corners, straightens flat curves and aligns lines, wherever the result holds.
    pub(super) fn tidy(&mut self, scratch: &mut Scratch) {
        let budget = if self.rules.effort == Effort::Fast {
            HASTY_BUDGET
        } else {
            BUDGET
        };
        for edit in [Self::smoothed, Self::straightened, Self::aligned] {
            for id in self.links.ids() {
                let Some((mut window, kinks)) = edit(self, id) else {
                    continue;
                };
                window.mend();
                if self.attempt(&mut window, scratch, budget) && self.kinks(&window) <= kinks {
                    self.commit(&mut window);
                }
            }
        }
    }

    fn open(&self, id: Id, core: usize) -> Option<(Window, usize)> {
        let window = self.window(id, core, 1)?;
        let kinks = self.kinks(&window);
        Some((window, kinks))
    }

    /// The knot after `id` made smooth, if it turns too little to be a corner.
    fn smoothed(&self, id: Id) -> Option<(Window, usize)> {
        let (before, link) = (&self.links[id], &self.links[self.links.next(id)?]);
        let knot = link.knot;
        let is_polygonal = before.knot.next.is_line() && knot.next.is_line();
        let firm_turn = self.rules.corner_angle * if is_polygonal { 1.0 } else { DOUBTFUL };
        if knot.is_smooth
            || knot.freedom != Freedom::Free
            || knot.turn() >= firm_turn
            || before.is_edge && link.is_edge
        {
            return None;
        }
        if self.is_sharp_in_source(link) {
            return None;
        }
        let (mut window, kinks) = self.open(id, 2)?;
        let index = window.core + 1;
        window.links[index]
            .knot
            .smooth(unit(knot.arrive.direction + knot.leave.direction)?);
        if is_polygonal {
            window.edit(if link.is_edge { index - 1 } else { index }, |link| {
                link.knot.next = Shape::Curve
            });
        }
        Some((window, kinks))
    }

    /// Whether the source has a plain corner at a knot, whatever its handles have made of it.
    ///
    /// As in the search for [corners](super::corners), the turn over a wider reach takes curvature out.
    pub(super) fn is_sharp_in_source(&self, link: &Link) -> bool {
        let (guide, here) = (&self.guide, self.guide.distance_to(link.place));
        let turn_over = |reach: f64| {
            let [before, at, after] =
                [-reach, 0.0, reach].map(|offset| guide.point(guide.place_at(here + offset)));
            turn(at - before, after - at)
        };
        let (near, far) = (turn_over(SIDE), turn_over(2.0 * SIDE));
        (2.0 * near - far).abs().min(near.abs()) >= DOUBTFUL * self.rules.corner_angle
    }

    fn straightened(&self, id: Id) -> Option<(Window, usize)> {
        let curve = self
            .links
            .curve(id)
            .filter(|_| self.links[id].knot.next == Shape::Curve)?;
        let chord = unit(curve.p3 - curve.p0)?;
        if [curve.p1, curve.p2]
            .iter()
            .any(|&control| chord.cross(control - curve.p0).abs() > FLAT)
        {
            return None;
        }
        let (mut window, kinks) = self.open(id, 1)?;
        window.edit(window.core, |link| link.knot.next = Shape::Line);
        Some((window, kinks))
    }

    fn aligned(&self, id: Id) -> Option<(Window, usize)> {
        let line = self
            .links
            .curve(id)
            .filter(|_| self.links[id].knot.next == Shape::Line)?;
        let rise = |axis: Axis| (axis.offset(line.p3) - axis.offset(line.p0)).abs();
        let most = NEARLY_LEVEL
            .0
            .min(NEARLY_LEVEL.1 * line.p0.distance(line.p3));
        let axis = [Axis::Level, Axis::Upright]
            .into_iter()
            .find(|&axis| rise(axis) < most)?;
        let (mut window, kinks) = self.open(id, 1)?;
        let ends = [window.core, window.core + 1];
        let is_tied = |end: usize| {
            !window.is_movable(end)
                || window
                    .shapes_at(end)
                    .iter()
                    .flatten()
                    .any(|s| s.axis() == Some(axis))
        };
        let offset = match ends.map(is_tied) {
            [false, false] => axis.offset(line.p0.midpoint(line.p3)),
            [true, false] => axis.offset(line.p0),
            [false, true] => axis.offset(line.p3),
            [true, true] => return None,
        };
        ends.into_iter()
            .for_each(|end| window.edit(end, |link| *axis.across(&mut link.knot.at) = offset));
        window.edit(window.core, |link| link.knot.next = Shape::Aligned(axis));
        Some((window, kinks))
    }
}
