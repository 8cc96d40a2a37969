//! The table of edges, between which everything else is moved in proportion.

use crate::formats::font::hints::code::{Cell, Code, Value, argument, height_of, move_point, when};
use crate::formats::font::hints::functions::{Function, Functions};
use crate::formats::font::hints::hinter::memory::*;
use crate::formats::font::hints::hinter::numbers::{Numbers, narrowed};

pub(super) struct Edges {
    first: i16,
    add: Function,
    close: Function,
    seek: Function,
    /// Reads a count, and moves that many points from [`POINT`] on. The keys are coordinates.
    pub(super) move_points: Function,
}

impl Edges {
    /// `first` is the address of the table.
    pub(super) fn define(functions: &mut Functions, numbers: &Numbers, first: i16) -> Self {
        let add = functions.define([
            EDGE.increase(EDGE_SIZE),
            EDGE.field(EDGE_SHIFT).take(argument()),
            EDGE.field(EDGE_KEY).set(KEY),
        ]);
        // What lies beyond the outermost edges moves with them.
        let first_shift = Cell::at(first + EDGE_SHIFT);
        let close = functions.define([
            first_shift.set(0),
            KEY.set(FAR_HEIGHT),
            add.of(EDGE.field(EDGE_SHIFT)),
            Cell::at(first + EDGE_KEY).set(Code::from(0) - FAR_HEIGHT),
            first_shift.set(Cell::at(first + EDGE_SIZE + EDGE_SHIFT)),
            EDGE.set(first),
            FROM.set(FAR_HEIGHT),
            TO.set(FAR_HEIGHT),
        ]);
        let search = search(functions);
        let seek = functions.define(search);
        let step = [
            KEY.set(height_of(POINT)),
            move_point(POINT, narrowed(shift(&seek)) + KEY),
            POINT.increase(1),
        ];
        let each_point = functions.repeat_while(POINT.less_than(POINTS_END), step);
        let move_points = functions.define([
            numbers.read(POINTS_END),
            POINTS_END.increase(POINT),
            each_point,
        ]);
        Self {
            first,
            add,
            close,
            seek,
            move_points,
        }
    }

    /// Fills the table anew, by some code that adds edges from the bottom up.
    pub(super) fn fill(&self, adding: Code) -> Code {
        Code::from([EDGE.set(self.first), adding, self.close.call()])
    }

    /// Adds an edge at [`KEY`].
    pub(super) fn add(&self, shift: Code) -> Code {
        self.add.of(shift)
    }

    /// How far what is at [`KEY`] moves.
    pub(super) fn shift(&self) -> Code {
        shift(&self.seek)
    }
}

fn shift(seek: &Function) -> Code {
    let is_elsewhere = KEY.less_than(FROM).or(TO.no_more_than(KEY));
    when(is_elsewhere, seek.call()).then((KEY - FROM).times(SLOPE) + SHIFT_AT_FROM)
}

/// Finds the edges round [`KEY`]. Their keys differ even if the table is out of order.
fn search(functions: &mut Functions) -> Code {
    let next_key = EDGE.field(EDGE_SIZE + EDGE_KEY);
    let rise = EDGE.field(EDGE_SIZE + EDGE_SHIFT) - SHIFT_AT_FROM;
    Code::from([
        functions.repeat_while(next_key.no_more_than(KEY), EDGE.increase(EDGE_SIZE)),
        functions.repeat_while(
            KEY.less_than(EDGE.field(EDGE_KEY)),
            EDGE.set(EDGE - EDGE_SIZE),
        ),
        FROM.set(EDGE.field(EDGE_KEY)),
        TO.set(next_key),
        SHIFT_AT_FROM.set(EDGE.field(EDGE_SHIFT)),
        // Doubled and halved, so that it is rounded.
        SLOPE.set(rise.times(128).over(TO - FROM).times(32)),
    ])
}
