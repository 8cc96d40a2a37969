//! Reading a glyph's stems, and locking those that have an edge in an alignment zone.

use crate::formats::font::hints::code::{Code, Value, argument, control_value, either, when};
use crate::formats::font::hints::functions::{Function, Functions, call_like};
use crate::formats::font::hints::hinter::memory::*;
use crate::formats::font::hints::hinter::numbers::{Numbers, scaled};
use crate::formats::font::hints::zones::{self, Side, Zones};

pub(super) struct Capture {
    try_bottom: Function,
    try_top: Function,
    /// Adds [`MOVE`] to the positions of [`STEM`].
    pub(super) move_stem: Function,
}

impl Capture {
    pub(super) fn define(functions: &mut Functions, numbers: &Numbers) -> Self {
        let move_stem = functions.define([
            STEM.field(BOTTOM).increase(MOVE),
            STEM.field(TOP).increase(MOVE),
        ]);
        let align = functions.define([
            place_flat_edge(numbers),
            NATURAL.set(scaled(numbers.height(EDGE_VALUE))),
            MOVE.set(aligned_edge(numbers) - NATURAL),
            move_stem.call(),
            STEM.field(IS_LOCKED).set(1),
        ]);
        // Control values keep their order when they are scaled, so they are compared as they are.
        let mut try_side = |value, outwards: i16| {
            let is_inside = control_value(ZONE + zones::LOWEST)
                .no_more_than(control_value(value))
                .and(control_value(value).no_more_than(control_value(ZONE + zones::HIGHEST)));
            let is_free = STEM.field(IS_LOCKED).equals_zero().and(value);
            functions.define([
                ZONE.take(argument()),
                when(
                    is_inside.and(is_free),
                    [EDGE_VALUE.set(value), OUTWARDS.set(outwards), align.call()],
                ),
            ])
        };
        Self {
            try_bottom: try_side(BOTTOM_VALUE, -64),
            try_top: try_side(TOP_VALUE, 64),
            move_stem,
        }
    }

    /// Tries each of some zones on [`STEM`]. `first` is the index of their first control value.
    pub(super) fn try_zones(&self, zones: &Zones, first: i16) -> Code {
        let try_zone = |(index, zone): (usize, &zones::Zone)| {
            let function = match zone.side {
                Side::Bottom => &self.try_bottom,
                Side::Top => &self.try_top,
            };
            function.of(first + zones::offset_of_zone(index))
        };
        let tries = zones.zones.iter().enumerate().map(try_zone);
        tries.fold(Code::default(), Code::then)
    }

    /// Reads [`STEM`] from the stack, and has the glyph's zones try it.
    pub(super) fn read_stem(&self, numbers: &Numbers) -> Code {
        let edge = |own, other| numbers.height(either(own, own, other));
        Code::from([
            numbers.read(BOTTOM_VALUE),
            numbers.read(TOP_VALUE),
            STEM.field(LOW).set(edge(BOTTOM_VALUE, TOP_VALUE)),
            // Somewhere in a design space, a stem may have less than no width.
            STEM.field(HIGH)
                .set(edge(TOP_VALUE, BOTTOM_VALUE).at_least(STEM.field(LOW))),
            STEM.field(BOTTOM).set(scaled(STEM.field(LOW))),
            STEM.field(TOP).set(scaled(STEM.field(HIGH))),
            STEM.field(IS_LOCKED).set(0),
            call_like(TRY_ZONES, &self.try_top.of(0)),
        ])
    }
}

/// Sets [`FLAT`], and [`SCRATCH`] to how far the size is under the one at which overshoots appear.
fn place_flat_edge(numbers: &Numbers) -> Code {
    let family = || scaled(numbers.height(ZONE + zones::FAMILY_FLAT));
    let limit = scaled(numbers.height(ZONES + zones::OVERSHOOT_LIMIT));
    let boost = SCRATCH
        .at_least(0)
        .times((zones::BOOST * 640.0).round() as i16)
        .over(640)
        .at_most(HALF_PIXEL - 1);
    Code::from([
        FLAT.set(scaled(numbers.height(ZONE + zones::FLAT))),
        when(
            (family() - FLAT).magnitude().less_than(PIXEL),
            FLAT.set(family()),
        ),
        SCRATCH.set(PIXEL - limit.over(64 * zones::LIMIT_STEPS)),
        FLAT.set(numbers.round(FLAT + boost.times(OUTWARDS))),
    ])
}

/// The position of an edge in a zone.
fn aligned_edge(numbers: &Numbers) -> Code {
    let beyond_shift = control_value(EDGE_VALUE) - control_value(ZONE + zones::SHIFTED);
    let rounded = || numbers.round(NATURAL);
    let a_pixel_out = rounded()
        .times(OUTWARDS)
        .at_least(FLAT.times(OUTWARDS) + PIXEL)
        .times(OUTWARDS);
    either(
        Code::from(0).less_than(SCRATCH),
        FLAT,
        either(
            beyond_shift.times(OUTWARDS).less_than(0),
            rounded(),
            a_pixel_out,
        ),
    )
}

/// Makes the ghost stems at the edges of the em box, each half a pixel outside the grid.
pub(super) fn place_em_box(numbers: &Numbers, ghost: &Function) -> Code {
    let edge = |address: i16, offset: i16, outwards: i16| {
        Code::from([
            // A stem that ends exactly on the box is to lie inside it.
            KEY.set(numbers.height(ZONES + offset) + outwards.signum()),
            MOVE.set(numbers.round(scaled(KEY)) + HALF_PIXEL.times(outwards)),
            ghost.of(address),
        ])
    };
    edge(EM_BOTTOM, zones::EM_BOX[0], -64).then(edge(EM_TOP, zones::EM_BOX[1], 64))
}

/// Makes the stem at an address a ghost that never moves, with the height [`KEY`] and the position [`MOVE`].
pub(super) fn locked_ghost() -> Code {
    Code::from([
        STEM.take(argument()),
        STEM.field(LOW).set(KEY),
        STEM.field(HIGH).set(KEY),
        STEM.field(BOTTOM).set(MOVE),
        STEM.field(TOP).set(MOVE),
        STEM.field(IS_LOCKED).set(1),
    ])
}
