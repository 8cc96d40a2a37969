//! Fitting a few neighbouring pieces together, with their smooth joins tangent.
//!
//! Least squares comes first, as it averages the noise away. Tangency, and an open model's ends, are
//! further residuals with a weight so large that they hold exactly. Only where the result is still
//! too far from the source is it then pulled there, just enough.

use std::ops::Range;

use crate::fit::recovery::form::tangency;
use crate::fit::recovery::model::Model;
use crate::fit::recovery::moments::Moments;
use crate::fit::recovery::trace::Pull;

/// The most pieces that are fitted together.
pub(super) const WIDEST: usize = 5;
/// Gauss–Newton needs three or four steps from a fair start. After this many, the start was not fair.
const MOST_STEPS: usize = 8;
/// A step that takes less than this off the cost is the last.
const SETTLED: f64 = 1e-3;
/// How often the joins may move along the trace, or pulls be added, before the result stands.
const MOST_ROUNDS: usize = 5;
/// A pull outweighs the piece that it acts on by this factor.
const PULL_WEIGHT: f64 = 4.0;

/// While its joins still move, a window may yet lose this much of its cost.
const UNSETTLED: f64 = 12.0;

/// Pieces that are fitted together, while the others stay.
struct Window {
    pieces: Range<isize>,
    is_whole_ring: bool,
    /// Each with the rank of its piece in the window.
    pulls: Vec<(usize, Pull)>,
}

impl Window {
    fn rank(&self, index: isize) -> Option<usize> {
        let rank = index - self.pieces.start;
        if self.is_whole_ring {
            Some(rank.rem_euclid(self.pieces.len() as isize) as usize)
        } else {
            self.pieces.contains(&index).then_some(rank as usize)
        }
    }
}

impl Model<'_> {
    /// Fits up to [`WIDEST`] pieces while the others stay, and measures all that this can have changed.
    ///
    /// Returns whether the model costs less than `bar`. If not, the work is left half done.
    pub(super) fn settle(&mut self, pieces: Range<isize>, bar: f64) -> bool {
        let is_ring = self.brief.trace.is_ring;
        let pieces = if is_ring {
            pieces.start..pieces.end.min(pieces.start + self.len())
        } else {
            pieces.start.max(0)..pieces.end.min(self.len())
        };
        let mut window = Window {
            is_whole_ring: is_ring && pieces.len() == self.pieces.len(),
            pieces,
            pulls: Vec::new(),
        };
        for round in 0..MOST_ROUNDS {
            self.fit(&window);
            let is_moving = self.follow_joins(window.pieces.clone()) && round == 0;
            for index in self.affected(&window) {
                if let Some(slot) = self.slot(index) {
                    self.pieces[slot].cost = self.describe(slot);
                }
            }
            // Pulls and faults only add to the cost, so most edits fail before the trace is looked at.
            if self.cost() >= bar + if is_moving { UNSETTLED } else { 0.0 } {
                return false;
            }
            if !is_moving && !self.check_window(&mut window) {
                break;
            }
        }
        self.cost() < bar
    }

    /// A window's pieces and the one on each side, each once.
    fn affected(&self, window: &Window) -> Range<isize> {
        let first = window.pieces.start - 1;
        let end = window.pieces.end + 1;
        first..if self.brief.trace.is_ring {
            end.min(first + self.len())
        } else {
            end
        }
    }

    /// Charges for the faults round a window, and adds what pulls it needs. False if none.
    fn check_window(&mut self, window: &mut Window) -> bool {
        let pulls_before = window.pulls.len();
        for index in self.affected(window) {
            let Some(slot) = self.slot(index) else {
                continue;
            };
            let finding = self.check(index);
            self.pieces[slot].cost += finding.cost;
            for (piece, at) in [
                (index, finding.piece_pull),
                (index, finding.join_pull),
                (index - 1, finding.join_pull),
            ] {
                if let Some((at, rank)) = at.zip(window.rank(piece)) {
                    let allowance = self.brief.trace.allowance(self.start(index));
                    let weight = PULL_WEIGHT * self.length(piece) / (allowance * allowance);
                    window.pulls.push((rank, Pull { at, weight }));
                }
            }
        }
        window.pulls.len() > pulls_before
    }

    /// Takes Gauss–Newton steps until they gain no more.
    fn fit(&mut self, window: &Window) {
        let mut slots = [0; WIDEST];
        let mut moments = [Moments::about(kurbo::Point::ZERO); WIDEST];
        for (rank, index) in window.pieces.clone().enumerate() {
            slots[rank] = self.slot(index).unwrap_or_default();
            moments[rank] = self.moments(slots[rank]);
        }
        for &(rank, pull) in &window.pulls {
            moments[rank].add(pull);
        }
        let slots = &slots[..window.pieces.len()];
        self.system.number(
            slots.iter().map(|&slot| self.pieces[slot].free_numbers()),
            window.is_whole_ring,
        );
        for _ in 0..MOST_STEPS {
            self.system.clear();
            for (rank, &slot) in slots.iter().enumerate() {
                if let Some(form) = self.pieces[slot].form {
                    self.system.add(rank, &moments[rank].equations(form));
                }
            }
            for join in window.pieces.start..window.pieces.end + isize::from(!window.is_whole_ring)
            {
                self.bind_join(join, window);
            }
            let Some(gain) = self.system.solve() else {
                return;
            };
            for (rank, &slot) in slots.iter().enumerate() {
                let piece = &mut self.pieces[slot];
                piece.form = piece.form.map(|form| form.moved(self.system.step(rank)));
            }
            if gain < SETTLED {
                return;
            }
        }
    }

    fn bind_join(&mut self, join: isize, window: &Window) {
        if let Some(end) = self.end_at(join) {
            let index = join - end as isize;
            let Some(form) = self.form(index) else { return };
            let at = self.brief.ends[end];
            self.system.bind(&[(window.rank(index), form.distance(at))]);
            if let Some(cone) = self.brief.cones[end] {
                self.system
                    .bind(&[(window.rank(index), form.misalignment(at, cone.axis))]);
            }
        } else if self.piece(join).is_some_and(|piece| piece.is_smooth)
            && let Some([before, after]) = self
                .form(join - 1)
                .zip(self.form(join))
                .and_then(|(a, b)| tangency(a, b))
        {
            self.system
                .bind(&[(window.rank(join - 1), before), (window.rank(join), after)]);
        }
    }

    /// Moves each join's vertex to where its forms now meet. False if none has moved.
    fn follow_joins(&mut self, window: Range<isize>) -> bool {
        let mut has_moved = false;
        for join in window.start..=window.end {
            let is_between_forms = self.form(join - 1).is_some() && self.form(join).is_some();
            if is_between_forms
                && let Some(at) = self.join(join)
                && let Some(slot) = self.slot(join)
            {
                let old = self.start(join);
                let new = self.brief.trace.walk_towards(
                    at,
                    old,
                    [self.start(join - 1) + 1, self.start(join + 1) - 1],
                );
                self.pieces[slot].start += new - old;
                has_moved |= new != old;
            }
        }
        has_moved
    }
}
