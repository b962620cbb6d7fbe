//! The code that a block lends to its table.

use super::form::bit;
use crate::laws::{Flatten, Node};
use crate::search::{Operands, Value};

/// What only emitted code can do.
pub struct Hooks<'h, 'a, T> {
    pub heads: &'h mut dyn FnMut(&'a T, &mut Heads<'_>),
    pub operands: fn(&'a T, &mut Found<'a, T>),
    pub guard: &'h mut dyn FnMut(u32, &[&T]) -> bool,
    pub build: Build<'h, T>,
    pub same: fn(&Value<'_, T>, &Value<'_, T>) -> bool,
    /// The nearest earlier operand that is equivalent to the one at a rank.
    pub twin: fn(&Operands<'a, T>, usize) -> Option<usize>,
}

/// Builds a default, or an application to several operands.
pub(super) type Build<'h, T> = &'h dyn Fn(&Value<'_, T>) -> T;

/// The heads of one node.
pub struct Heads<'w> {
    pub(super) words: &'w mut [u64],
    pub(super) bits: u128,
}

impl Heads<'_> {
    #[inline]
    pub fn add(&mut self, head: u32) {
        self.words[(head / u64::BITS) as usize] |= 1 << (head % u64::BITS);
        self.bits |= bit(head);
    }
}

/// The operands of one node.
pub struct Found<'a, T>(pub(super) Vec<&'a T>);

impl<'a, T: Node> Found<'a, T> {
    #[inline]
    pub fn push(&mut self, operand: &'a T) {
        self.0.push(operand);
    }

    pub fn push_flat(&mut self, application: &'a T, symbols: impl Flatten<'a, T>) {
        self.0
            .extend(symbols.flat(application, application.symbol()).iter());
    }
}
