//! The numbers that the optimiser may change, and how each moves the control points.
//!
//! Every unknown is a length, so one damping term suits them all. Constraints are built in: a smooth
//! knot has one angle, and a tangent beside a line has none of its own but turns with that line's ends.

use kurbo::Vec2;

use crate::fit::chain::feet::Span;
use crate::fit::chain::knot::{Freedom, Handle, Knot};
use crate::geometry::cubic::unit;

const AXES: [Vec2; 2] = [Vec2::new(1.0, 0.0), Vec2::new(0.0, 1.0)];
/// A length that is divided by counts as at least this.
const SHORTEST: f64 = 1e-9;

/// The indices of a knot's unknowns. Pairs are x and y, or the arriving and leaving sides.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Slots {
    pub(super) place: [Option<usize>; 2],
    pub(super) angle: [Option<usize>; 2],
    pub(super) length: [Option<usize>; 2],
}

/// How one unknown moves one end of a segment: the knot, and the control point beside it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Column {
    pub(super) unknown: usize,
    /// 0 for the segment's start, 1 for its end.
    pub(super) end: usize,
    pub(super) knot: Vec2,
    pub(super) control: Vec2,
}

impl Column {
    fn for_control(unknown: usize, end: usize, control: Vec2) -> Self {
        Self {
            unknown,
            end,
            knot: Vec2::ZERO,
            control,
        }
    }
}

#[derive(Clone, Debug, Default)]
pub(super) struct Unknowns {
    pub(super) slots: Vec<Slots>,
    pub(super) count: usize,
}

impl Unknowns {
    /// Numbers the unknowns in the order of the knots, which keeps the system banded.
    pub(super) fn number(&mut self, span: &Span) {
        self.slots.clear();
        self.count = 0;
        for knot in 0..span.distinct_knots() {
            let slots = self.slots_for(span, knot);
            self.slots.push(slots);
        }
        if span.is_ring {
            self.slots.push(self.slots[0]);
        }
    }

    fn slots_for(&mut self, span: &Span, index: usize) -> Slots {
        let knot = &span.knots[index];
        let sides = [span.segment_before(index), span.segment_after(index)];
        let is_line = sides.map(|segment| Some(span.knots[segment?].starts_line));
        let is_curve = is_line.map(|is_line| is_line == Some(false));

        let mut slots = Slots::default();
        slots.length[0] = self.fresh_if(is_curve[0]);
        slots.place = AXES.map(|_| self.fresh_if(knot.freedom == Freedom::Free));
        let may_turn = knot.freedom != Freedom::Frozen;
        slots.angle = if knot.is_smooth {
            let is_beside_line = is_line.contains(&Some(true));
            [self.fresh_if(may_turn && !is_beside_line); 2]
        } else {
            is_curve.map(|is_curve| self.fresh_if(may_turn && is_curve))
        };
        slots.length[1] = self.fresh_if(is_curve[1]);
        slots
    }

    fn fresh_if(&mut self, is_wanted: bool) -> Option<usize> {
        if !is_wanted {
            return None;
        }
        self.count += 1;
        Some(self.count - 1)
    }

    /// The unknowns that move a knot, each with the way that it moves it.
    pub(super) fn places(&self, knot: usize) -> impl Iterator<Item = (usize, Vec2)> + use<> {
        self.slots[knot]
            .place
            .into_iter()
            .zip(AXES)
            .filter_map(|(slot, axis)| Some((slot?, axis)))
    }

    /// Lists how the unknowns move a segment. One unknown may have several columns, which add up.
    pub(super) fn columns(&self, span: &Span, segment: usize, columns: &mut Vec<Column>) {
        columns.clear();
        let is_line = span.knots[segment].starts_line;
        for end in 0..2 {
            for (unknown, axis) in self.places(segment + end) {
                // A line's control points stay at its thirds.
                let control = if is_line { axis * (2.0 / 3.0) } else { axis };
                columns.push(Column {
                    unknown,
                    end,
                    knot: axis,
                    control,
                });
                if is_line {
                    columns.push(Column::for_control(unknown, 1 - end, axis / 3.0));
                }
            }
            if !is_line {
                self.handle_columns(span, segment, end, columns);
            }
        }
    }

    /// Adds the columns that lengthen and turn the handle at one end of a curve.
    fn handle_columns(&self, span: &Span, segment: usize, end: usize, columns: &mut Vec<Column>) {
        let knot = &span.knots[segment + end];
        let slots = &self.slots[segment + end];
        let side = 1 - end;
        let (handle, sign) = if end == 0 {
            (knot.leave, 1.0)
        } else {
            (knot.arrive, -1.0)
        };
        // The control point moves by this for each radian that the tangent turns.
        let swing = handle.vector().turn_90() * sign;
        if let Some(unknown) = slots.length[side] {
            columns.push(Column::for_control(unknown, end, handle.direction * sign));
        }
        if let Some(unknown) = slots.angle[side] {
            columns.push(Column::for_control(
                unknown,
                end,
                swing / lever(knot, handle),
            ));
        }

        // A line turns by the sideways move of an end over its length, and takes the tangent with it.
        let beside = if end == 0 {
            span.segment_before(segment)
        } else {
            span.segment_after(segment + 1)
        };
        if let Some(line) = beside
            && knot.is_smooth
            && span.knots[line].starts_line
        {
            let length = span.knots[line]
                .at
                .distance(span.knots[line + 1].at)
                .max(SHORTEST);
            let normal = handle.direction.turn_90();
            for (line_end, sense) in [(line, -1.0), (line + 1, 1.0)] {
                for (unknown, axis) in self.places(line_end) {
                    columns.push(Column::for_control(
                        unknown,
                        end,
                        swing * (sense * normal.dot(axis) / length),
                    ));
                }
            }
        }
    }

    /// Adds `step` to the unknowns.
    pub(super) fn apply(&self, span: &mut Span, step: &[f64]) {
        let change = |slot: Option<usize>| slot.map_or(0.0, |unknown| step[unknown]);
        for (knot, slots) in span.knots.iter_mut().zip(&self.slots) {
            knot.at += Vec2::new(change(slots.place[0]), change(slots.place[1]));
            let levers = [lever(knot, knot.arrive), lever(knot, knot.leave)];
            let cone = knot.cone();
            for (side, handle) in [&mut knot.arrive, &mut knot.leave].into_iter().enumerate() {
                handle.length += change(slots.length[side]);
                let Some(angle) = slots.angle[side] else {
                    continue;
                };
                let turned =
                    handle.direction + handle.direction.turn_90() * (step[angle] / levers[side]);
                handle.direction = unit(turned).unwrap_or(handle.direction);
                if let Some(cone) = cone {
                    handle.direction = cone.confine(handle.direction);
                }
            }
        }
        span.conform();
    }
}

/// The radius at which a tangent's angle is measured as a length.
fn lever(knot: &Knot, handle: Handle) -> f64 {
    let length = if knot.is_smooth {
        knot.arrive.length.max(knot.leave.length)
    } else {
        handle.length
    };
    length.max(SHORTEST)
}
