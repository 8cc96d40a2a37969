//! The functions of a font program, and loops, which are made of functions.

use crate::formats::font::hints::code::{Cell, Code, either};
use crate::formats::font::hints::opcodes::{CALL, EIF, ENDF, FDEF, IF, JMPR, add_pushes};

/// A loop takes this many steps between two jumps back. FreeType allows a glyph ten such jumps for each
/// point, and as few as 200 in a small subset, so most loops should need none.
pub(super) const UNROLLED: usize = 16;
/// The first cells of the storage area are for the loops, one for each depth of nesting.
pub(super) const LOOP_CELLS: i16 = 3;

/// A function of the font program.
#[derive(Clone, Debug)]
pub(super) struct Function {
    pub(super) number: i16,
    /// What its body does to the stack, with no instructions.
    effect: Code,
}

impl Function {
    pub(super) fn call(&self) -> Code {
        call_like(self.number, &self.effect)
    }

    /// Calls a function that starts with its [`argument`](super::code::argument).
    pub(super) fn of(&self, argument: impl Into<Code>) -> Code {
        let mut code = argument.into().then(self.call());
        code.net -= 1;
        code
    }
}

/// Calls the function with some number, which needs as much of the stack as `model` does.
pub(super) fn call_like(number: impl Into<Code>, model: &Code) -> Code {
    number.into().instruction(CALL, -1).then(model.effect())
}

/// The font program, as it is put together.
#[derive(Debug, Default)]
pub(super) struct Functions {
    bodies: Vec<Vec<u8>>,
    /// For each depth of nesting, the function that runs a loop.
    loops: Vec<Function>,
}

impl Functions {
    pub(super) fn count(&self) -> usize {
        self.bodies.len()
    }

    pub(super) fn define(&mut self, body: impl Into<Code>) -> Function {
        let body = body.into();
        self.bodies.push(body.bytes());
        Function {
            number: self.bodies.len() as i16 - 1,
            effect: body.effect(),
        }
    }

    pub(super) fn repeat_while(&mut self, condition: Code, body: impl Into<Code>) -> Code {
        let step = self.define(either(condition, body.into().then(1), 0));
        let depth = step.effect.loops;
        assert!(depth < LOOP_CELLS as usize, "loops nest too deep");
        let cell = Cell::at(depth as i16);
        if depth == self.loops.len() {
            let runner = self.define(runner(cell));
            self.loops.push(runner);
        }
        let mut effect = step.effect;
        effect.net = 0;
        effect.loops = depth + 1;
        let started = cell.set(step.number).then(self.loops[depth].call());
        started.then(effect)
    }

    pub(super) fn bytes(&self) -> Vec<u8> {
        let mut bytes = Vec::new();
        for (number, body) in self.bodies.iter().enumerate() {
            add_pushes(&[number as i16], &mut bytes);
            bytes.push(FDEF);
            bytes.extend(body);
            bytes.push(ENDF);
        }
        bytes
    }
}

/// Calls the function whose number is in `step` until that returns false.
fn runner(step: Cell) -> Code {
    let once = Code::from(step).instruction(CALL, 0).instruction(IF, -1);
    let steps = std::iter::repeat_n(once, UNROLLED).fold(Code::default(), Code::then);
    // A jump counts from its own byte, which comes after the three that push its length.
    let back = -(steps.bytes().len() as i16 + 3);
    let jumped = steps.then(back).instruction(JMPR, -1);
    (0..UNROLLED).fold(jumped, |code, _| code.instruction(EIF, 0))
}
