//! Named patterns for the tests of another crate.

use termatch::{Term, pattern, term};

/// What an [`Instruction`] does.
#[derive(Term, Clone, Copy, Debug, PartialEq)]
#[allow(missing_docs)]
pub enum Opcode {
    Add,
    Multiply,
}

/// A leaf that is no term.
#[derive(Clone, Debug, PartialEq)]
pub struct Immediate(u32);

/// An operation with a constant.
#[derive(Term, Clone, Debug, PartialEq)]
pub struct Instruction(pub Opcode, pub Immediate);

fn exact_log2(immediate: &Immediate) -> Option<u32> {
    immediate.0.is_power_of_two().then(|| immediate.0.ilog2())
}

pattern! {
    product(value): Instruction = Instruction(Multiply, value);
    /// A multiplication by two to the power of `k`.
    pub shift(k): Instruction = product!(value) where Some(k): Option<u32> = { exact_log2(value) };
}

/// A multiplication by eight.
pub fn example() -> Instruction {
    term!(Instruction: Instruction(Multiply, { Immediate(8) }))
}
