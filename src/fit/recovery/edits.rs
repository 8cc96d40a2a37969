//! Changes to a model's structure, each of which is kept if it makes the description cheaper.

use std::f64::consts::FRAC_1_SQRT_2;

use kurbo::Vec2;

use crate::base::math;
use crate::fit::recovery::form::Form;
use crate::fit::recovery::model::{FAULT, Model, Piece};
use crate::fit::recovery::moments::{Moments, directed};
use crate::fit::recovery::solve::WIDEST;
use crate::geometry::cubic::turn;

/// How many pieces on each side of an edit may move to make up for it.
const MARGIN: isize = WIDEST as isize / 2;
/// Edits make way for others, so the model is gone through up to so many times.
const MOST_PASSES: usize = 5;
/// An edit has to gain this, so that none is made and undone for ever.
const LEAST_GAIN: f64 = 0.01;
/// A join that turns by more than this, in radians, is not tried as a smooth one.
const SHARPEST_SMOOTH: f64 = 1.2;
/// A piece up to this long, in tolerances, may be a tracer's bluntness or a poor guess at a join.
const LONGEST_STRAY: f64 = 40.0;
/// A line that is within this many radians of a favoured direction, or whose ends are within a
/// tolerance of it, is tried with that direction.
const NEARLY: f64 = 0.03;
/// How many numbers a level or upright direction saves, and a diagonal one.
const AXIS_SAVING: f64 = 2.0;
const DIAGONAL_SAVING: f64 = 1.2;
/// So much of a piece's end, in tolerances, is given up to a free curve where the end does not hold.
const FREED_END: f64 = 8.0;

/// An arc as tight as a tracer makes a sharp corner is far more likely to be such a corner. It counts
/// as so many numbers more, but only at the end, as such arcs are also the way to many a good model.
const BLUNTNESS: f64 = 16.0;

/// An edit of a piece or of the join at its start. It returns the piece that the change is round.
type Edit<'a> = fn(&mut Model<'a>, isize) -> Option<isize>;

impl<'a> Model<'a> {
    /// Makes edits until none gains. Free curves come last, for what nothing else can mend.
    pub(super) fn improve(&mut self) {
        let edits: [Edit<'a>; 10] = [
            Self::smoothed,
            Self::merged_as_line,
            Self::merged_as_arc,
            Self::dropped,
            Self::straightened,
            Self::aligned,
            Self::rounded_off,
            Self::bridged,
            Self::bent,
            Self::sharpened,
        ];
        let frees: [Edit<'a>; 5] = [
            Self::arc_freed,
            Self::earlier_arc_freed,
            Self::start_freed,
            Self::end_freed,
            Self::freed,
        ];
        let sharpens: [Edit<'a>; 4] = [Self::unblunted, Self::aligned, Self::smoothed, Self::eased];
        self.descend(&edits, f64::NEG_INFINITY, MARGIN);
        self.descend(&frees, FAULT / 2.0, MARGIN);
        self.grow_wary();
        self.descend(&sharpens, f64::NEG_INFINITY, MARGIN);
        // Pieces further off may only just hold, and then fail when they are fitted again.
        self.descend(&[Self::unblunted], f64::NEG_INFINITY, 1);
        self.descend(&[Self::cornered], f64::NEG_INFINITY, 1);
        self.descend(&[Self::cornered_freely], f64::NEG_INFINITY, 0);
    }

    /// From now on, a tight arc costs its [`BLUNTNESS`].
    pub(super) fn grow_wary(&mut self) {
        self.bluntness = BLUNTNESS;
        self.measure_again();
    }

    /// Moves the pieces until their mirror images hold too, as far as they can.
    pub(super) fn suit_both_sides(&mut self) {
        self.is_mirrored = true;
        self.measure_again();
        for margin in [MARGIN, 1] {
            self.descend(&[|_, index| Some(index)], FAULT / 2.0, margin);
        }
    }

    fn measure_again(&mut self) {
        for slot in 0..self.pieces.len() {
            self.pieces[slot].cost = self.describe(slot) + self.check(slot as isize).cost;
        }
    }

    /// Tries edits on each piece that costs over `least_cost`, and again wherever something has changed.
    fn descend(&mut self, edits: &[Edit<'a>], least_cost: f64, margin: isize) {
        let mut is_stale = vec![true; self.brief.trace.edges() as usize];
        let place = |model: &Self, index: isize| {
            model.start(index).rem_euclid(model.brief.trace.edges()) as usize
        };
        for _ in 0..MOST_PASSES {
            let mut is_changed = vec![false; is_stale.len()];
            for edit in edits {
                let mut index = 0;
                while index < self.len() {
                    let here = place(self, index);
                    let is_due = (is_stale[here] || is_changed[here])
                        && self.pieces[index as usize].cost > least_cost;
                    if is_due && self.attempt_within(margin, |model| edit(model, index)) {
                        for near in index - 2..=index + 2 {
                            is_changed[place(self, near)] = true;
                        }
                    }
                    index += 1;
                }
            }
            if !is_changed.contains(&true) {
                return;
            }
            is_stale = is_changed;
        }
    }

    /// Makes an edit and fits the pieces round it. It is undone unless the model is then cheaper.
    pub(super) fn attempt(&mut self, edit: impl FnOnce(&mut Self) -> Option<isize>) -> bool {
        self.attempt_within(MARGIN, edit)
    }

    fn attempt_within(
        &mut self,
        margin: isize,
        edit: impl FnOnce(&mut Self) -> Option<isize>,
    ) -> bool {
        let bar = self.cost() - LEAST_GAIN;
        self.saved.clone_from(&self.pieces);
        let is_better =
            edit(self).is_some_and(|index| self.settle(index - margin..index + margin + 1, bar));
        if !is_better {
            std::mem::swap(&mut self.pieces, &mut self.saved);
        }
        is_better
    }

    pub(super) fn piece_mut(&mut self, index: isize) -> Option<&mut Piece> {
        let slot = self.slot(index)?;
        Some(&mut self.pieces[slot])
    }

    /// Gives a piece another form, which has no regularities yet.
    fn reform(&mut self, index: isize, form: Option<Form>) -> Option<isize> {
        let piece = self.piece_mut(index)?;
        *piece = Piece {
            is_smooth: piece.is_smooth,
            sums: piece.sums,
            ..Piece::new(piece.start, form)
        };
        self.guess_smoothness(index, false);
        self.guess_smoothness(index + 1, false);
        Some(index)
    }

    /// Two lines cannot be tangent. If `is_new`, any other join is taken as smooth if it nearly is.
    fn guess_smoothness(&mut self, join: isize, is_new: bool) {
        let are_lines = [join - 1, join]
            .iter()
            .all(|&side| self.form(side).is_some_and(Form::is_line));
        let is_gentle = self
            .turn(join)
            .is_some_and(|turn| turn < SHARPEST_SMOOTH / 2.0);
        if let Some(piece) = self.piece_mut(join) {
            piece.is_smooth = !are_lines && if is_new { is_gentle } else { piece.is_smooth };
        }
    }

    /// Takes a piece out. The one before it then reaches to the one after it.
    fn remove(&mut self, index: isize) -> Option<()> {
        let fewest = if self.brief.trace.is_ring { 2 } else { 1 };
        if self.len() <= fewest {
            return None;
        }
        self.pieces.remove(self.slot(index)?);
        if !self.brief.trace.is_ring {
            self.pieces[0].start = 0;
        }
        Some(())
    }

    /// Whether a piece is an arc that a line could stand for.
    fn is_shallow(&self, index: isize) -> bool {
        /// It rises this many tolerances over its chord, at the most.
        const RISE: f64 = 2.5;
        matches!(self.form(index), Some(Form::Circle { radius, .. }) if math::power(self.length(index), 2) < 8.0 * RISE * radius.abs())
    }

    fn best_line(&self, from: isize, to: isize) -> Form {
        let trace = &self.brief.trace;
        Moments::of(trace, from, to)
            .line(trace.target(to) - trace.target(from))
            .form
    }

    fn best_circle(&self, from: isize, to: isize) -> Option<Form> {
        let trace = &self.brief.trace;
        Some(directed(
            Moments::of(trace, from, to).circle()?.form,
            trace,
            from,
            to,
        ))
    }

    fn smoothed(&mut self, index: isize) -> Option<isize> {
        let are_lines = self.form(index - 1)?.is_line() && self.form(index)?.is_line();
        if are_lines || self.piece(index)?.is_smooth || self.turn(index)? > SHARPEST_SMOOTH {
            return None;
        }
        self.piece_mut(index)?.is_smooth = true;
        Some(index)
    }

    /// A smooth join that does not hold, made a corner.
    fn sharpened(&mut self, index: isize) -> Option<isize> {
        let is_at_fault = self.piece(index - 1)?.cost.max(self.piece(index)?.cost) > FAULT / 2.0;
        let piece = self.piece_mut(index)?;
        (is_at_fault && std::mem::take(&mut piece.is_smooth)).then_some(index)
    }

    fn merged_as_line(&mut self, index: isize) -> Option<isize> {
        self.merged(
            index,
            self.best_line(self.start(index - 1), self.start(index + 1)),
        )
    }

    fn merged_as_arc(&mut self, index: isize) -> Option<isize> {
        self.merged(
            index,
            self.best_circle(self.start(index - 1), self.start(index + 1))?,
        )
    }

    /// The pieces on the two sides of a join made one, if `form` is near all of their stretch.
    fn merged(&mut self, index: isize, form: Form) -> Option<isize> {
        /// Pulling cannot bring a form within its allowance from further than this.
        const NEAR: f64 = 1.5;
        self.piece(index - 1)?;
        let trace = &self.brief.trace;
        let is_near = |vertex: isize| {
            form.distance(trace.point(vertex)).value.abs() < NEAR * trace.allowance(vertex)
        };
        if !(self.start(index - 1)..=self.start(index + 1)).all(is_near) {
            return None;
        }
        self.remove(index)?;
        self.reform(index - 1, Some(form))
    }

    /// A short piece taken out, so that its neighbours meet.
    pub(super) fn dropped(&mut self, index: isize) -> Option<isize> {
        if self.length(index) > LONGEST_STRAY && !self.is_shallow(index) {
            return None;
        }
        let half = (self.start(index + 1) - self.start(index)) / 2;
        if let Some(next) = self.piece_mut(index + 1) {
            next.start -= half;
        }
        self.remove(index)?;
        self.guess_smoothness(index, true);
        Some(index)
    }

    /// An arc that hardly bends, made a line.
    fn straightened(&mut self, index: isize) -> Option<isize> {
        if !self.is_shallow(index) {
            return None;
        }
        self.reform(
            index,
            Some(self.best_line(self.start(index), self.start(index + 1))),
        )
    }

    /// A line beside a corner that is too slight, or that does not hold, made an arc.
    fn bent(&mut self, index: isize) -> Option<isize> {
        let is_kink = |join: isize| {
            self.piece(join).is_some_and(|piece| !piece.is_smooth)
                && self.turn(join).is_some_and(|turn| turn < SHARPEST_SMOOTH)
        };
        let is_doubtful =
            is_kink(index) || is_kink(index + 1) || self.piece(index)?.cost > FAULT / 2.0;
        if !self.form(index)?.is_line() || !is_doubtful {
            return None;
        }
        // A line of one edge has no circle of its own, but its neighbours tell how it has to turn.
        let from = self.brief.trace.target(self.start(index));
        let to = self.brief.trace.target(self.start(index + 1));
        let heading = |side: isize, at| Some(self.form(side)?.tangent(at));
        let is_between_kinks = is_kink(index) && is_kink(index + 1);
        let circle = match (heading(index - 1, from), heading(index + 1, to)) {
            (Some(before), Some(after)) if is_between_kinks => {
                let radius = from.distance(to) / (2.0 * math::sin(turn(before, after) / 2.0));
                Form::Circle {
                    centre: from + before.turn_90() * radius,
                    radius,
                }
            }
            _ => self.best_circle(self.start(index), self.start(index + 1))?,
        };
        self.reform(index, Some(circle))?;
        self.guess_smoothness(index, true);
        self.guess_smoothness(index + 1, true);
        Some(index)
    }

    /// A line made level, upright or diagonal, if it nearly is.
    fn aligned(&mut self, index: isize) -> Option<isize> {
        let line @ Form::Line {
            origin, direction, ..
        } = self.form(index)?
        else {
            return None;
        };
        let is_diagonal = direction.x.abs().min(direction.y.abs()) > FRAC_1_SQRT_2 / 2.0;
        let (favoured, saving) = if is_diagonal {
            (
                Vec2::new(
                    FRAC_1_SQRT_2.copysign(direction.x),
                    FRAC_1_SQRT_2.copysign(direction.y),
                ),
                DIAGONAL_SAVING,
            )
        } else {
            (direction.round(), AXIS_SAVING)
        };
        let is_near = turn(direction, favoured).abs() < NEARLY.max(2.0 / self.length(index));
        let piece = self.piece_mut(index)?;
        if piece.is_fixed[0] || !is_near {
            return None;
        }
        piece.form = Some(Form::line(line.foot(origin), favoured));
        piece.is_fixed[0] = true;
        piece.saving += saving;
        Some(index)
    }

    fn freed(&mut self, index: isize) -> Option<isize> {
        self.form(index)?;
        self.reform(index, None)
    }

    /// A short arc gives way before a line does.
    fn arc_freed(&mut self, index: isize) -> Option<isize> {
        if self.form(index)?.is_line() || self.length(index) > LONGEST_STRAY {
            return None;
        }
        self.freed(index)
    }

    fn earlier_arc_freed(&mut self, index: isize) -> Option<isize> {
        self.arc_freed(index - 1)
    }

    /// How many edges from a vertex, in the sense ±1, make up the end of a piece that is given up.
    pub(super) fn freed_edges(&self, index: isize, vertex: isize, sense: isize) -> Option<isize> {
        let trace = &self.brief.trace;
        let half = (self.start(index + 1) - self.start(index)) / 2;
        (1..half)
            .find(|edges| trace.length_between(vertex, vertex + sense * edges).abs() >= FREED_END)
    }

    fn start_freed(&mut self, index: isize) -> Option<isize> {
        self.form(index)?;
        let start = self.start(index);
        let edges = self.freed_edges(index, start, 1)?;
        let piece = self.piece_mut(index)?;
        piece.start += edges;
        let is_smooth = std::mem::replace(&mut piece.is_smooth, true);
        self.pieces.insert(
            index as usize,
            Piece {
                is_smooth,
                ..Piece::new(start, None)
            },
        );
        Some(index)
    }

    fn end_freed(&mut self, index: isize) -> Option<isize> {
        self.form(index)?;
        let end = self.start(index + 1);
        let start = end - self.freed_edges(index, end, -1)?;
        self.pieces.insert(
            index as usize + 1,
            Piece {
                is_smooth: true,
                ..Piece::new(start, None)
            },
        );
        Some(index + 1)
    }
}
