//! The map: the stems of one mask as a list from the bottom up, none overlapping another.

use crate::formats::font::hints::code::{Cell, Code, Value, either, when};
use crate::formats::font::hints::functions::{Function, Functions};
use crate::formats::font::hints::hinter::memory::*;
use crate::formats::font::hints::hinter::numbers::Numbers;

pub(super) struct Map {
    /// Leaves only the em box in it.
    pub(super) clear: Function,
    /// Adds [`STEM`], unless that overlaps a stem in the map, by its heights or its positions.
    pub(super) insert: Function,
    /// Moves each stem that is not locked until one of its edges is on the grid, and locks it.
    pub(super) fit: Function,
}

impl Map {
    pub(super) fn define(
        functions: &mut Functions,
        numbers: &Numbers,
        move_stem: &Function,
    ) -> Self {
        let insertion = insertion(functions);
        let insert = functions.define(insertion);
        let clear = functions.define([
            Cell::at(FLOOR + NEXT).set(CEILING),
            Cell::at(CEILING + PREVIOUS).set(FLOOR),
            BELOW.set(FLOOR),
            when(
                HAS_EM_BOX,
                [
                    STEM.set(EM_BOTTOM),
                    insert.call(),
                    STEM.set(EM_TOP),
                    insert.call(),
                ],
            ),
        ]);
        let fit_stem = Code::from([
            STEM.field(WISH).set(0),
            when(
                STEM.field(IS_LOCKED).equals_zero(),
                [
                    choose_move(numbers),
                    move_stem.call(),
                    STEM.field(IS_LOCKED).set(1),
                ],
            ),
        ]);
        let grant_wish = when(
            STEM.field(WISH),
            [
                ABOVE.set(STEM.field(NEXT)),
                MOVE.set(STEM.field(WISH)),
                when(has_room_up(MOVE), move_stem.call()),
            ],
        );
        let upwards = for_each_in_map(functions, fit_stem);
        let downwards =
            functions.repeat_while(STEM - FLOOR, [grant_wish, STEM.set(STEM.field(PREVIOUS))]);
        let fit = functions.define([upwards, STEM.set(Cell::at(CEILING + PREVIOUS)), downwards]);
        Self { clear, insert, fit }
    }
}

/// Runs `body` with [`STEM`] at each stem of the map, from the bottom up.
pub(super) fn for_each_in_map(functions: &mut Functions, body: Code) -> Code {
    let step = body.then(STEM.set(STEM.field(NEXT)));
    let first = STEM.set(Cell::at(FLOOR + NEXT));
    first.then(functions.repeat_while(STEM - CEILING, step))
}

fn insertion(functions: &mut Functions) -> Code {
    let is_below = |other: Cell| other.field(HIGH).less_than(STEM.field(LOW));
    let fits = STEM
        .field(HIGH)
        .less_than(ABOVE.field(LOW))
        .and(BELOW.field(TOP).no_more_than(STEM.field(BOTTOM)))
        .and(STEM.field(TOP).no_more_than(ABOVE.field(BOTTOM)));
    Code::from([
        // Stems nearly always come in order, so the search goes on from where the last one ended.
        when(is_below(BELOW).equals_zero(), BELOW.set(FLOOR)),
        ABOVE.set(BELOW.field(NEXT)),
        functions.repeat_while(
            is_below(ABOVE),
            [BELOW.set(ABOVE), ABOVE.set(ABOVE.field(NEXT))],
        ),
        when(
            fits,
            [
                BELOW.field(NEXT).set(STEM),
                ABOVE.field(PREVIOUS).set(STEM),
                STEM.field(NEXT).set(ABOVE),
                STEM.field(PREVIOUS).set(BELOW),
            ],
        ),
    ])
}

/// Two stems stay half a pixel apart.
fn has_room_up(step: Cell) -> Code {
    (STEM.field(TOP) + step + HALF_PIXEL).no_more_than(ABOVE.field(BOTTOM))
}

/// Sets [`MOVE`] to the shorter way to the grid that has room.
fn choose_move(numbers: &Numbers) -> Code {
    let down = |edge| STEM.field(edge) - numbers.floor(STEM.field(edge));
    let up = |edge| numbers.floor(STEM.field(edge) + PIXEL - 1) - STEM.field(edge);
    let is_held_down = HAS_ROOM_DOWN.equals_zero().or(UP.less_than(DOWN));
    Code::from([
        BELOW.set(STEM.field(PREVIOUS)),
        ABOVE.set(STEM.field(NEXT)),
        DOWN.set(down(BOTTOM).at_most(down(TOP))),
        UP.set(up(BOTTOM).at_most(up(TOP))),
        HAS_ROOM_DOWN.set((BELOW.field(TOP) + DOWN + HALF_PIXEL).no_more_than(STEM.field(BOTTOM))),
        MOVE.set(either(HAS_ROOM_DOWN, Code::from(0) - DOWN, 0)),
        either(
            has_room_up(UP),
            when(
                HAS_ROOM_DOWN.and(DOWN.less_than(UP)).equals_zero(),
                MOVE.set(UP),
            ),
            when(
                is_held_down.and(ABOVE.field(IS_LOCKED).equals_zero()),
                STEM.field(WISH).set(UP - MOVE),
            ),
        ),
    ])
}
