//! A CFF hinter in TrueType instructions: the `fpgm` and `prep` tables.
//!
//! A glyph only lists its stems and masks, as [`program`](super::program) lays them out. These functions
//! then do at each size what [`model`](super::model) does:
//!
//! 1. A stem with an edge in a zone is locked there ([`zones`]).
//! 2. Each other stem is put between those, in proportion.
//! 3. For each mask, its stems are moved to the grid and locked ([`map`]). The mask's points are then
//!    moved by their heights between the stems' [`edges`].

mod edges;
mod map;
mod memory;
mod numbers;
mod zones;

use crate::formats::font::hints::code::{
    Cell, Code, Value, act_upright, argument, arguments_left, either, height_of, when,
};
use crate::formats::font::hints::cvt::Table;
use crate::formats::font::hints::functions::{Function, Functions};
use crate::formats::font::hints::hinter::edges::Edges;
use crate::formats::font::hints::hinter::map::{Map, for_each_in_map};
use crate::formats::font::hints::hinter::memory::*;
use crate::formats::font::hints::hinter::numbers::{Numbers, scaled, widened};
use crate::formats::font::hints::hinter::zones::Capture;
use crate::formats::font::hints::program::RESTORATIONS;
use crate::formats::font::hints::zones::Zones;

pub(super) struct Hinter {
    pub(super) fpgm: Vec<u8>,
    pub(super) prep: Vec<u8>,
    /// The function that a glyph calls, for each set of zones.
    pub(super) entry_points: Vec<i16>,
    pub(super) functions: usize,
    pub(super) storage: usize,
    /// How much of the stack it needs above a glyph's own numbers.
    pub(super) stack: usize,
}

/// The hinter for glyphs of up to so many stems and anchors, with these sets of zones.
pub(super) fn build(table: &Table, sets: &[Zones], stems: usize, anchors: usize) -> Hinter {
    let mut functions = Functions::default();
    let numbers = Numbers::define(&mut functions, table);
    let capture = Capture::define(&mut functions, &numbers);
    let mut parts = Parts {
        map: Map::define(&mut functions, &numbers, &capture.move_stem),
        edges: Edges::define(&mut functions, &numbers, edges(stems)),
        ghost: functions.define(zones::locked_ghost()),
        functions,
        numbers,
        capture,
    };

    let hint = parts.hint();
    let entries: Vec<Function> = (sets.iter().enumerate())
        .map(|(set, zones)| parts.entry(zones, table.index_of_set(set), &hint))
        .collect();
    let prep = numbers::preparation(table).then(parts.fixed_stems());
    let calls = entries.iter().map(Function::call);
    Hinter {
        fpgm: parts.functions.bytes(),
        prep: prep.bytes(),
        entry_points: entries.iter().map(|entry| entry.number).collect(),
        functions: parts.functions.count(),
        storage: size(stems, anchors) as usize,
        stack: calls.fold(prep, Code::then).stack_depth(),
    }
}

struct Parts {
    functions: Functions,
    numbers: Numbers,
    capture: Capture,
    map: Map,
    edges: Edges,
    ghost: Function,
}

impl Parts {
    /// The stems that are the same for every glyph.
    fn fixed_stems(&self) -> Code {
        let ghost = |address: i16, side: i16| {
            Code::from([
                KEY.set(FAR_HEIGHT.times(side)),
                MOVE.set(FAR_POSITION.times(side)),
                self.ghost.of(address),
            ])
        };
        Code::from([ghost(FLOOR, -64), ghost(BASELINE, 0), ghost(CEILING, 64)])
    }

    /// What a glyph with one set of zones calls.
    fn entry(&mut self, zones: &Zones, first_value: i16, hint: &Function) -> Function {
        let try_zones = self
            .functions
            .define(self.capture.try_zones(zones, first_value));
        let has_em_box = zones.em_box.is_some();
        let em_box = has_em_box.then(|| zones::place_em_box(&self.numbers, &self.ghost));
        self.functions.define([
            act_upright(),
            ZONES.set(first_value),
            TRY_ZONES.set(try_zones.number),
            HAS_EM_BOX.set(i16::from(has_em_box)),
            em_box.unwrap_or_default(),
            hint.call(),
        ])
    }

    fn hint(&mut self) -> Function {
        let read_stem = self.capture.read_stem(&self.numbers);
        let insert_if_locked = when(STEM.field(IS_LOCKED), self.map.insert.call());
        let pass = self.pass();
        let restoration = self.restoration();
        let per_stem = RESTORATIONS as i16;
        let body = [
            self.numbers.read(RESTORATIONS_LEFT),
            COUNT.set(RESTORATIONS_LEFT.over(per_stem).floored().times(1)),
            STEMS_END.set(COUNT.times(64 * STEM_SIZE) + STEMS),
            RESTORATIONS_LEFT.set(RESTORATIONS_LEFT - COUNT.times(64 * per_stem)),
            POINT.set(0),
            self.functions
                .repeat_while(RESTORATIONS_LEFT.into(), restoration),
            self.map.clear.call(),
            self.for_each_stem(read_stem.then(insert_if_locked)),
            self.place_between_zones(),
            HAS_NO_MASK.take(arguments_left().no_more_than(2)),
            either(HAS_NO_MASK, POINT.set(0), self.numbers.read(POINT)),
            self.functions.repeat_while(arguments_left(), pass),
        ];
        self.functions.define(body)
    }

    fn for_each_stem(&mut self, body: Code) -> Code {
        let step = body.then(STEM.increase(STEM_SIZE));
        let steps = self.functions.repeat_while(STEM.less_than(STEMS_END), step);
        STEM.set(STEMS).then(steps)
    }

    /// Fills the table of edges from the map. `key` sets [`KEY`] for the height in a field of [`STEM`], and
    /// `unhinted` is the position that this key stands for.
    fn tabulate(&mut self, key: impl Fn(&Self, i16) -> Code, unhinted: Code) -> Code {
        let both = [(LOW, BOTTOM), (HIGH, TOP)].map(|(height, position)| {
            key(self, height).then(self.edges.add(STEM.field(position) - unhinted.clone()))
        });
        let adding = for_each_in_map(&mut self.functions, both.into());
        self.edges.fill(adding)
    }

    /// Sets [`KEY`] to the coordinate of an edge. Of edges with one key the last takes the points there, so
    /// the em box, which has no points, gives way.
    fn coordinate_key(&self, height: i16) -> Code {
        let after_last = EDGE.field(EDGE_KEY) + i16::from(height == LOW);
        Code::from([
            KEY.set(self.numbers.coordinate(STEM.field(height))),
            when(STEM.less_than(STEMS), KEY.set(KEY.at_least(after_last))),
        ])
    }

    /// Moves each free stem as its middle moves between the stems that the zones have locked.
    fn place_between_zones(&mut self) -> Code {
        let misses_baseline = Code::from(0)
            .less_than(ABOVE.field(LOW))
            .or(STEM.field(HIGH).less_than(0));
        let place = Code::from([
            KEY.set((STEM.field(LOW) + STEM.field(HIGH)).times(32)),
            MOVE.set(self.edges.shift()),
            self.capture.move_stem.call(),
        ]);
        Code::from([
            ABOVE.set(Cell::at(FLOOR + NEXT)),
            STEM.set(Cell::at(CEILING + PREVIOUS)),
            when(
                misses_baseline,
                [STEM.set(BASELINE), self.map.insert.call()],
            ),
            // To a 16th of a unit, as the nudge of the em box would change how slopes are rounded.
            self.tabulate(
                |_, height| KEY.set(STEM.field(height).times(16).times(256)),
                scaled(KEY),
            ),
            self.for_each_stem(when(STEM.field(IS_LOCKED).equals_zero(), place)),
        ])
    }

    /// Reads a mask, makes its map, and moves its points.
    fn pass(&mut self) -> Code {
        let next_byte = [
            either(HAS_NO_MASK, BITS.set(255), BITS.take(argument())),
            BITS_LEFT.set(8),
        ];
        let take_in = [
            BITS.set(BITS - 128),
            either(
                STEM.field(IS_LOCKED),
                self.map.insert.call(),
                STEM.field(IS_WAITING).set(1),
            ),
        ];
        let read_bit = Code::from([
            when(BITS_LEFT.equals_zero(), next_byte),
            STEM.field(IS_WAITING).set(0),
            when(BITS.less_than(128).equals_zero(), take_in),
            BITS.increase(BITS),
            BITS_LEFT.set(BITS_LEFT - 1),
        ]);
        Code::from([
            self.map.clear.call(),
            BITS_LEFT.set(0),
            self.for_each_stem(read_bit),
            self.for_each_stem(when(STEM.field(IS_WAITING), self.map.insert.call())),
            self.map.fit.call(),
            self.tabulate(Self::coordinate_key, widened(KEY)),
            self.edges.move_points.call(),
        ])
    }

    /// Puts the next points back where they were before their component's own instructions ran.
    fn restoration(&mut self) -> Code {
        let original = self.numbers.coordinate(self.numbers.height(SCRATCH));
        let read_anchor = [
            self.numbers.read(KEY),
            KEY.set(height_of(KEY + POINT)),
            self.numbers.read(SCRATCH),
            self.edges.add(widened(original - KEY)),
            COUNT.set(COUNT - 1),
        ];
        let anchors = self.functions.repeat_while(COUNT.into(), read_anchor);
        Code::from([
            self.numbers.read(COUNT),
            self.edges.fill(anchors),
            self.edges.move_points.call(),
            RESTORATIONS_LEFT.set(RESTORATIONS_LEFT - 1),
        ])
    }
}
