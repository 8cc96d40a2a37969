//! The hinter's units, and the numbers that a glyph gives it.

use crate::formats::font::hints::code::{
    Cell, Code, Value, act_upright, argument, control_dropouts, control_value, either,
    pixels_to_the_em, set_control_value, turn_off_glyph_programs, when,
};
use crate::formats::font::hints::cvt::{REFERENCE, REFERENCE_INDEX, SCRATCH_INDEX, Table};
use crate::formats::font::hints::functions::{Function, Functions};
use crate::formats::font::hints::hinter::memory::*;
use crate::formats::font::hints::program::{FIRST_LONG_NUMBER, LARGEST_SIZE};

/// At text sizes a height is measured to within this many 64ths of a unit. Most are whole numbers, and
/// have to come out exactly, as a stem is often midway between two places on the grid.
const MEASURING_ERROR: i16 = 10;

pub(super) struct Numbers {
    number: Function,
    height: Function,
    coordinate: Function,
    floor: Function,
}

impl Numbers {
    pub(super) fn define(functions: &mut Functions, table: &Table) -> Self {
        // The second byte is under the first on the stack.
        let long = argument() + (NUMBER - FIRST_LONG_NUMBER).times(256 * 64) + FIRST_LONG_NUMBER;
        let number =
            NUMBER
                .take(argument())
                .then(either(NUMBER.less_than(FIRST_LONG_NUMBER), NUMBER, long));
        // Dividing by a control value that is known takes out the scale, with the renderer's error in it.
        let measured = control_value(argument())
            .times(REFERENCE_HEIGHT)
            .over(control_value(REFERENCE_INDEX));
        let height = if table.has_whole_heights() {
            (measured + 32).floored()
        } else {
            let whole = || (NUMBER + 32).floored();
            let is_whole = (whole() - NUMBER).magnitude().less_than(MEASURING_ERROR);
            NUMBER
                .take(measured)
                .then(either(is_whole, whole(), NUMBER))
        };
        let coordinate = argument().times(FINE_SCALE).over(REFERENCE).times(1);
        // Division cuts off towards zero, so the position is first made positive.
        let whole = (argument() + FAR_POSITION).over(PIXEL).floored();
        Self {
            number: functions.define(number),
            height: functions.define(height),
            coordinate: functions.define(coordinate),
            floor: functions.define(whole.times(PIXEL) - FAR_POSITION),
        }
    }

    /// Takes the glyph's next number, of one byte or two.
    pub(super) fn read(&self, into: Cell) -> Code {
        into.take(self.number.call())
    }

    /// The height that a control value stands for.
    pub(super) fn height(&self, index: impl Into<Code>) -> Code {
        self.height.of(index)
    }

    /// The coordinate that a point at some height has before it is hinted.
    pub(super) fn coordinate(&self, height: impl Into<Code>) -> Code {
        self.coordinate.of(height)
    }

    /// A position, rounded down to the grid.
    pub(super) fn floor(&self, position: impl Into<Code>) -> Code {
        self.floor.of(position)
    }

    pub(super) fn round(&self, position: impl Into<Code>) -> Code {
        self.floor(position.into() + HALF_PIXEL)
    }
}

/// The position of a height before it is hinted.
pub(super) fn scaled(height: impl Into<Code>) -> Code {
    height.into().times(SCALE)
}

/// A coordinate as a position.
pub(super) fn widened(coordinate: impl Into<Code>) -> Code {
    coordinate.into().times(PIXEL)
}

/// A position as a coordinate, rounded.
pub(super) fn narrowed(position: Code) -> Code {
    position.over(1024).times(1)
}

/// The `prep` table, which runs once for each size.
pub(super) fn preparation(table: &Table) -> Code {
    let is_too_large = Code::from(LARGEST_SIZE).less_than(pixels_to_the_em());
    let is_too_small = control_value(REFERENCE_INDEX).equals_zero();
    Code::from([
        control_dropouts(),
        act_upright(),
        // 2¹⁶, 2¹⁵, 2²³ and 2²⁸.
        PIXEL.set(Code::from(2048).times(2048)),
        HALF_PIXEL.set(PIXEL.times(32)),
        FAR_HEIGHT.set(PIXEL.times(8192)),
        FAR_POSITION.set(FAR_HEIGHT.times(2048)),
        // The size may have a fraction, so the scale is measured. FreeType scales a value that is
        // written here more finely than those of the table.
        set_control_value(SCRATCH_INDEX, REFERENCE),
        FINE_SCALE.set(control_value(SCRATCH_INDEX)),
        SCALE.set(FINE_SCALE.times(4)),
        REFERENCE_HEIGHT.set(Code::from(REFERENCE / table.magnification()).times(64 * 64)),
        when(is_too_large.or(is_too_small), turn_off_glyph_programs()),
    ])
}
