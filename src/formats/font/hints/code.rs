//! TrueType instructions, written as expressions and statements over the storage area.

use std::ops::{Add, Sub};

use crate::formats::font::hints::opcodes::{self as op, add_pushes};

#[derive(Clone, Copy, Debug)]
enum Item {
    Push(i16),
    Instruction(u8),
}

/// A statement, or an expression, which leaves one number on the stack.
#[derive(Clone, Debug, Default)]
pub(super) struct Code {
    items: Vec<Item>,
    /// How many numbers it leaves on the stack, and the most that it has there at once.
    pub(super) net: i32,
    peak: i32,
    /// How deep its loops nest.
    pub(super) loops: usize,
}

impl Code {
    pub(super) fn then(mut self, next: impl Into<Self>) -> Self {
        let next = next.into();
        self.items.extend(next.items);
        self.peak = self.peak.max(self.net + next.peak);
        self.net += next.net;
        self.loops = self.loops.max(next.loops);
        self
    }

    /// Adds an instruction that leaves `net` more numbers on the stack than it found.
    pub(super) fn instruction(self, opcode: u8, net: i32) -> Self {
        self.then(Self {
            items: vec![Item::Instruction(opcode)],
            net,
            peak: net.max(0),
            loops: 0,
        })
    }

    /// What it does to the stack, with no instructions: the part of a call that its function adds.
    pub(super) fn effect(&self) -> Self {
        Self {
            items: Vec::new(),
            ..*self
        }
    }

    pub(super) fn stack_depth(&self) -> usize {
        self.peak as usize
    }

    pub(super) fn bytes(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        let mut numbers = Vec::new();
        for item in &self.items {
            match *item {
                Item::Push(number) => numbers.push(number),
                Item::Instruction(opcode) => {
                    add_pushes(&std::mem::take(&mut numbers), &mut bytes);
                    bytes.push(opcode);
                }
            }
        }
        add_pushes(&numbers, &mut bytes);
        bytes
    }
}

impl From<i16> for Code {
    fn from(number: i16) -> Self {
        Self {
            items: vec![Item::Push(number)],
            net: 1,
            peak: 1,
            loops: 0,
        }
    }
}

impl<const N: usize> From<[Self; N]> for Code {
    fn from(statements: [Self; N]) -> Self {
        statements.into_iter().fold(Self::default(), Self::then)
    }
}

/// A place in the storage area, which is a variable.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cell {
    offset: i16,
    /// The cell whose value is added to the offset.
    base: Option<i16>,
}

impl Cell {
    pub(super) const fn at(offset: i16) -> Self {
        Self { offset, base: None }
    }

    /// A field of the record whose address this cell holds.
    pub(super) fn field(self, offset: i16) -> Self {
        Self {
            offset,
            base: Some(self.offset),
        }
    }

    fn address(self) -> Code {
        match self.base {
            None => self.offset.into(),
            Some(base) if self.offset == 0 => Self::at(base).into(),
            Some(base) => Code::from(self.offset) + Self::at(base),
        }
    }

    pub(super) fn set(self, value: impl Into<Code>) -> Code {
        self.address().then(value).instruction(op::WS, -2)
    }

    /// Sets it to an expression that starts from the top of the stack, which no address may then cover.
    pub(super) fn take(self, value: Code) -> Code {
        let swapped = value.then(self.address()).instruction(op::SWAP, 0);
        swapped.instruction(op::WS, -2)
    }

    pub(super) fn increase(self, step: impl Into<Code>) -> Code {
        self.set(self + step)
    }
}

impl From<Cell> for Code {
    fn from(cell: Cell) -> Self {
        cell.address().instruction(op::RS, 0)
    }
}

/// Arithmetic on anything that is a number. Any number but zero is true.
pub(super) trait Value: Into<Code> {
    /// The product over 64, rounded.
    fn times(self, other: impl Into<Code>) -> Code {
        binary(self, other, op::MUL)
    }
    /// 64 times the quotient, cut off towards zero.
    fn over(self, other: impl Into<Code>) -> Code {
        binary(self, other, op::DIV)
    }
    fn less_than(self, other: impl Into<Code>) -> Code {
        binary(self, other, op::LT)
    }
    fn no_more_than(self, other: impl Into<Code>) -> Code {
        binary(self, other, op::LTEQ)
    }
    fn and(self, other: impl Into<Code>) -> Code {
        binary(self, other, op::AND)
    }
    fn or(self, other: impl Into<Code>) -> Code {
        binary(self, other, op::OR)
    }
    fn at_least(self, other: impl Into<Code>) -> Code {
        binary(self, other, op::MAX)
    }
    fn at_most(self, other: impl Into<Code>) -> Code {
        binary(self, other, op::MIN)
    }
    fn equals_zero(self) -> Code {
        self.into().instruction(op::NOT, 0)
    }
    fn magnitude(self) -> Code {
        self.into().instruction(op::ABS, 0)
    }
    /// Rounded down to a multiple of 64.
    fn floored(self) -> Code {
        self.into().instruction(op::FLOOR, 0)
    }
}

impl Value for Code {}
impl Value for Cell {}

fn binary(left: impl Into<Code>, right: impl Into<Code>, opcode: u8) -> Code {
    left.into().then(right).instruction(opcode, -1)
}

macro_rules! operator {
    ($name:ident, $method:ident, $opcode:ident, $left:ty) => {
        impl<T: Into<Code>> $name<T> for $left {
            type Output = Code;
            fn $method(self, right: T) -> Code {
                binary(self, right, op::$opcode)
            }
        }
    };
}
operator!(Add, add, ADD, Code);
operator!(Add, add, ADD, Cell);
operator!(Sub, sub, SUB, Code);
operator!(Sub, sub, SUB, Cell);

/// The number that is on top of the stack already. It has to be the first term of its expression.
pub(super) fn argument() -> Code {
    Code {
        net: 1,
        peak: 1,
        ..Code::default()
    }
}

pub(super) fn arguments_left() -> Code {
    Code::default().instruction(op::DEPTH, 1)
}

pub(super) fn pixels_to_the_em() -> Code {
    Code::default().instruction(op::MPPEM, 1)
}

pub(super) fn control_value(index: impl Into<Code>) -> Code {
    index.into().instruction(op::RCVT, 0)
}

pub(super) fn set_control_value(index: i16, font_units: i16) -> Code {
    Code::from(index)
        .then(font_units)
        .instruction(op::WCVTF, -2)
}

/// Points are measured and moved along y from here on.
pub(super) fn act_upright() -> Code {
    Code::default().instruction(op::SVTCA_Y, 0)
}

pub(super) fn height_of(point: impl Into<Code>) -> Code {
    point.into().instruction(op::GC, 0)
}

pub(super) fn move_point(point: Cell, height: Code) -> Code {
    Code::from(point).then(height).instruction(op::SCFS, -2)
}

/// Smart dropout control at every size, for renderers that do not smooth.
pub(super) fn control_dropouts() -> Code {
    let always = Code::from(0x01ff).instruction(op::SCANCTRL, -1);
    always.then(4).instruction(op::SCANTYPE, -1)
}

/// Glyphs are not to run their instructions at this size.
pub(super) fn turn_off_glyph_programs() -> Code {
    Code::from(1).then(1).instruction(op::INSTCTRL, -2)
}

pub(super) fn when(condition: impl Into<Code>, body: impl Into<Code>) -> Code {
    let opened = condition.into().instruction(op::IF, -1);
    opened.then(body).instruction(op::EIF, 0)
}

/// Two statements or two expressions.
pub(super) fn either(
    condition: impl Into<Code>,
    yes: impl Into<Code>,
    no: impl Into<Code>,
) -> Code {
    let yes = yes.into();
    let undone = -yes.net;
    let first = condition.into().instruction(op::IF, -1).then(yes);
    first
        .instruction(op::ELSE, undone)
        .then(no)
        .instruction(op::EIF, 0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formats::font::hints::opcodes::{ADD, PUSHB, PUSHW, RS, WS};

    #[test]
    fn neighbouring_numbers_share_a_push_and_the_stack_is_counted() {
        let code = Cell::at(7).set(Cell::at(8).field(2) + -300);
        let expected = [PUSHB + 2, 7, 2, 8, RS, ADD, RS, PUSHW, 0xfe, 0xd4, ADD, WS];
        assert_eq!(code.bytes(), expected);
        assert_eq!((code.net, code.stack_depth()), (0, 3));
    }
}
