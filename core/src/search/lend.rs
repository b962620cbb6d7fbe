//! Keeping the variables of an `all` block from outliving the views and the facts that they borrow from.

use super::listed::Span;
use super::sequence::Sequence;

/// `value`, for no longer than `owner` is borrowed.
#[inline(always)]
pub fn lend<'s, O, T: ?Sized>(_owner: &'s O, value: &'s T) -> &'s T {
    value
}

/// The same for the items of a sequence.
#[inline(always)]
pub fn lend_sequence<'s, 'v, O, T>(
    _owner: &'s O,
    sequence: &'v Sequence<'s, T>,
) -> &'v Sequence<'s, T> {
    sequence
}

/// The same for a sequence that may be absent.
#[inline(always)]
pub fn lend_optional<'s, 'v, O, T>(
    _owner: &'s O,
    sequence: &'v Option<Sequence<'s, T>>,
) -> &'v Option<Sequence<'s, T>> {
    sequence
}

/// A run of a list that is iterated.
pub trait Run<'s> {
    type Lent;

    fn lent(self) -> Self::Lent;
}

impl<'s, 'a: 's, T> Run<'s> for &'a [T] {
    type Lent = &'s [T];

    fn lent(self) -> &'s [T] {
        self
    }
}

impl<'s, 'a: 's, L> Run<'s> for Span<'a, L> {
    type Lent = Span<'s, L>;

    fn lent(self) -> Span<'s, L> {
        self
    }
}

/// The same for such a run.
pub fn lend_run<'s, O, R: Run<'s>>(_owner: &'s O, run: R) -> R::Lent {
    run.lent()
}
