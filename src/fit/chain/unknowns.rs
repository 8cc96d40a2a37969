//! The numbers that the optimiser may change, and how each moves the control points.
//!
//! Every unknown is a length, so one damping term suits them all. Constraints are built in: a smooth
//! knot has one angle, a level line has one height, and a tangent beside a line has no angle of its
//! own but turns with that line's ends.

use kurbo::Vec2;

use crate::fit::chain::feet::Span;
use crate::fit::chain::knot::{Axis, Freedom, Handle, Knot, Shape};
use crate::geometry::cubic::unit;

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

pub(super) const AXES: [Vec2; 2] = [Vec2::new(1.0, 0.0), Vec2::new(0.0, 1.0)];

#[derive(Clone, Debug, Default)]
pub(super) struct Unknowns {
    pub(super) slots: Vec<Slots>,
    pub(super) count: usize,
}

impl Unknowns {
    /// Numbers the unknowns in the order of the knots, which keeps the system banded.
    pub(super) fn number(&mut self, span: &Span) {
        let last = span.segments();
        self.slots.clear();
        self.count = 0;
        for i in 0..last + usize::from(!span.is_ring) {
            let knot = &span.knots[i];
            let shapes =
                [previous(span, i), (i < last).then_some(i)].map(|s| s.map(|s| span.knots[s].next));
            let is_curve = shapes.map(|shape| shape == Some(Shape::Curve));
            let mut slots = Slots::default();
            slots.length[0] = self.fresh_if(is_curve[0]);
            for (coordinate, axis) in [Axis::Upright, Axis::Level].into_iter().enumerate() {
                slots.place[coordinate] = match leader(span, i, axis) {
                    None => None,
                    Some(first) if first < i => self.slots[first].place[coordinate],
                    Some(_) => self.fresh_if(true),
                };
            }
            let may_turn = knot.freedom != Freedom::Frozen;
            slots.angle = match knot.is_smooth {
                true => {
                    [self.fresh_if(
                        may_turn && !shapes.iter().flatten().any(|shape| shape.is_line()),
                    ); 2]
                }
                false => is_curve.map(|is_curve| self.fresh_if(may_turn && is_curve)),
            };
            slots.length[1] = self.fresh_if(is_curve[1]);
            self.slots.push(slots);
        }
        if span.is_ring {
            self.slots.push(self.slots[0]);
        }
    }

    fn fresh_if(&mut self, wanted: bool) -> Option<usize> {
        wanted.then(|| {
            self.count += 1;
            self.count - 1
        })
    }

    /// Lists how the unknowns move a segment. One unknown may have several columns, which add up.
    pub(super) fn columns(&self, span: &Span, segment: usize, columns: &mut Vec<Column>) {
        columns.clear();
        let is_line = span.knots[segment].next.is_line();
        for end in 0..2 {
            let (knot, slots) = (&span.knots[segment + end], &self.slots[segment + end]);
            let mut push = |unknown: Option<usize>, end, knot, control| {
                columns.extend(unknown.map(|unknown| Column {
                    unknown,
                    end,
                    knot,
                    control,
                }));
            };
            for (place, axis) in slots.place.into_iter().zip(AXES) {
                push(
                    place,
                    end,
                    axis,
                    if is_line { axis * (2.0 / 3.0) } else { axis },
                );
                push(place.filter(|_| is_line), 1 - end, Vec2::ZERO, axis / 3.0);
            }
            if is_line {
                continue;
            }
            let (side, handle, sign) = if end == 0 {
                (1, knot.leave, 1.0)
            } else {
                (0, knot.arrive, -1.0)
            };
            let (normal, swing) = (handle.direction.turn_90(), handle.vector().turn_90() * sign);
            push(slots.length[side], end, Vec2::ZERO, handle.direction * sign);
            push(
                slots.angle[side],
                end,
                Vec2::ZERO,
                swing / lever(knot, handle),
            );
            let beside = if end == 0 {
                previous(span, segment)
            } else {
                following(span, segment)
            };
            if let Some(line) =
                beside.filter(|&line| knot.is_smooth && span.knots[line].next == Shape::Line)
            {
                let length = span.knots[line]
                    .at
                    .distance(span.knots[line + 1].at)
                    .max(1e-9);
                for (line_end, sense) in [(line, -1.0), (line + 1, 1.0)] {
                    for (place, axis) in self.slots[line_end].place.into_iter().zip(AXES) {
                        push(
                            place,
                            end,
                            Vec2::ZERO,
                            swing * (sense * normal.dot(axis) / length),
                        );
                    }
                }
            }
        }
    }

    /// Adds `step` to the unknowns.
    pub(super) fn apply(&self, span: &mut Span, step: &[f64]) {
        let change = |slot: Option<usize>| slot.map_or(0.0, |unknown| step[unknown]);
        for (knot, slots) in span.knots.iter_mut().zip(&self.slots) {
            knot.at += Vec2::new(change(slots.place[0]), change(slots.place[1]));
            let (levers, freedom) = (
                [lever(knot, knot.arrive), lever(knot, knot.leave)],
                knot.freedom,
            );
            for (side, handle) in [&mut knot.arrive, &mut knot.leave].into_iter().enumerate() {
                handle.length += change(slots.length[side]);
                if let Some(angle) = slots.angle[side] {
                    let turned = handle.direction
                        + handle.direction.turn_90() * (step[angle] / levers[side]);
                    handle.direction = unit(turned).unwrap_or(handle.direction);
                    if let Freedom::Pinned(Some(cone)) = freedom {
                        handle.direction = cone.confine(handle.direction);
                    }
                }
            }
        }
        span.conform();
    }
}

/// The radius at which a tangent's angle is measured as a length.
fn lever(knot: &Knot, handle: Handle) -> f64 {
    (if knot.is_smooth {
        knot.arrive.length.max(knot.leave.length)
    } else {
        handle.length
    })
    .max(1e-9)
}

/// The segment that ends at a knot.
pub(super) fn previous(span: &Span, knot: usize) -> Option<usize> {
    knot.checked_sub(1)
        .or(span.is_ring.then(|| span.segments() - 1))
}

fn following(span: &Span, segment: usize) -> Option<usize> {
    if segment + 1 < span.segments() {
        Some(segment + 1)
    } else {
        span.is_ring.then_some(0)
    }
}

/// The first of the knots that aligned lines tie to `knot`, or `None` if they cannot move across `axis`.
fn leader(span: &Span, knot: usize, axis: Axis) -> Option<usize> {
    let (count, is_tie) = (span.segments(), |&segment: &usize| {
        span.knots[segment].next.axis() == Some(axis)
    });
    let before = std::iter::successors(previous(span, knot), |&segment| previous(span, segment));
    let after = std::iter::successors((knot < count).then_some(knot), |&segment| {
        following(span, segment)
    });
    let mut first = knot;
    for tie in before
        .take(count)
        .take_while(is_tie)
        .chain(after.take(count).take_while(is_tie))
    {
        let ends = [
            tie,
            if span.is_ring {
                (tie + 1) % count
            } else {
                tie + 1
            },
        ];
        if span.knots[tie].next == Shape::Held(axis)
            || ends
                .iter()
                .any(|&end| span.knots[end].freedom != Freedom::Free)
        {
            return None;
        }
        first = first.min(ends[0]).min(ends[1]);
    }
    (span.knots[knot].freedom == Freedom::Free).then_some(first)
}
