//! The variables of the hinter, and its two tables.
//!
//! A *height* is in 64ths of a font unit, a *position* in 65,536ths of a pixel, and a point's own
//! coordinate in 64ths of a pixel. Whether a cell keeps its value from one glyph to the next depends on
//! the renderer, so a glyph reads only what `prep` or the glyph itself has written.

use crate::formats::font::hints::code::Cell;
use crate::formats::font::hints::functions::LOOP_CELLS;

/// Numbers the cells in order, after those of the loops.
macro_rules! cells {
    ($($(#[$doc:meta])* $name:ident,)*) => {
        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        enum Order { $($name,)* Count }
        $($(#[$doc])* pub(super) const $name: Cell = Cell::at(LOOP_CELLS + Order::$name as i16);)*
        const CELLS: i16 = LOOP_CELLS + Order::Count as i16;
    };
}

cells! {
    /// One pixel as a position. It is too large to push, as are the next three.
    PIXEL,
    HALF_PIXEL,
    /// Beyond any height and any coordinate.
    FAR_HEIGHT,
    FAR_POSITION,
    /// The position of one font unit.
    SCALE,
    /// The coordinate of [`REFERENCE`](crate::formats::font::hints::cvt::REFERENCE) font units.
    FINE_SCALE,
    /// The height that the first control value would stand for.
    REFERENCE_HEIGHT,

    /// The number of the function that tries the glyph's zones on a stem.
    TRY_ZONES,
    /// The index of the first control value of the glyph's zones.
    ZONES,
    HAS_EM_BOX,
    /// The index of a zone's first control value.
    ZONE,
    /// The indices of the control values of a stem's edges. A ghost stem has zero for the one it lacks.
    BOTTOM_VALUE,
    TOP_VALUE,
    /// One of those two, and 64 for the top or −64 for the bottom.
    EDGE_VALUE,
    OUTWARDS,
    /// The positions of a zone's flat edge, and of the stem's edge in it.
    FLAT,
    NATURAL,

    /// Addresses of stems: the one in hand, its neighbours in the map, and the end of the glyph's.
    STEM,
    BELOW,
    ABOVE,
    STEMS_END,
    /// How far a stem has to move to have an edge on the grid.
    UP,
    DOWN,
    HAS_ROOM_DOWN,
    MOVE,

    /// What is left of a byte of a mask, and the number of its bits.
    BITS,
    BITS_LEFT,
    HAS_NO_MASK,

    /// The address of an edge in the table, and the stretch of keys from it to the next.
    EDGE,
    FROM,
    TO,
    SHIFT_AT_FROM,
    SLOPE,
    /// What is looked up in the table of edges.
    KEY,

    POINT,
    POINTS_END,
    COUNT,
    RESTORATIONS_LEFT,
    /// Each of these holds one function's argument.
    NUMBER,
    SCRATCH,
}

// The fields of a stem. The two edges of a ghost stem coincide.
/// The heights of its edges.
pub(super) const LOW: i16 = 0;
pub(super) const HIGH: i16 = 1;
/// Their positions.
pub(super) const BOTTOM: i16 = 2;
pub(super) const TOP: i16 = 3;
/// A zone or an earlier mask has placed it for good.
pub(super) const IS_LOCKED: i16 = 4;
/// It is in the mask, and goes into the map after the locked stems.
pub(super) const IS_WAITING: i16 = 5;
/// How far it would move up, if the stem above made room.
pub(super) const WISH: i16 = 6;
/// The addresses of its neighbours in the map.
pub(super) const NEXT: i16 = 7;
pub(super) const PREVIOUS: i16 = 8;
pub(super) const STEM_SIZE: i16 = 9;

/// The addresses of the two stems that end the map, far from the glyph.
pub(super) const FLOOR: i16 = CELLS;
pub(super) const CEILING: i16 = FLOOR + STEM_SIZE;
/// Those of the ghost stems that no glyph lists.
pub(super) const BASELINE: i16 = CEILING + STEM_SIZE;
pub(super) const EM_BOTTOM: i16 = BASELINE + STEM_SIZE;
pub(super) const EM_TOP: i16 = EM_BOTTOM + STEM_SIZE;
pub(super) const STEMS: i16 = EM_TOP + STEM_SIZE;

// The fields of an edge: a height or a coordinate, and how far hinting moves it, as a position.
pub(super) const EDGE_KEY: i16 = 0;
pub(super) const EDGE_SHIFT: i16 = 1;
pub(super) const EDGE_SIZE: i16 = 2;

/// The address of the table of edges, in a font whose glyphs have up to this many stems.
pub(super) fn edges(stems: usize) -> i16 {
    STEMS + STEM_SIZE * stems as i16
}

/// The size of the storage area.
pub(super) fn size(stems: usize, anchors: usize) -> i16 {
    // A map may have the baseline and the em box too. The table has an edge of its own at each end.
    let most_edges = (2 * (stems + 3)).max(anchors) + 2;
    edges(stems) + EDGE_SIZE * most_edges as i16
}
