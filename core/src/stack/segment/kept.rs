//! Segments by `corosensei`, of which each thread keeps one.

use std::cell::Cell;
use std::ops::Range;

use corosensei::stack::{DefaultStack, Stack};

thread_local! {
    /// Work at the edge of a stack crosses it again and again, so one segment is kept.
    static SPARE: Cell<Option<DefaultStack>> = const { Cell::new(None) };
}

fn addresses(segment: &DefaultStack) -> Range<usize> {
    segment.limit().get()..segment.base().get()
}

pub(super) fn run(size: usize, work: &mut dyn FnMut(Range<usize>)) {
    // A thread that is ending may have dropped its spare already.
    let spare = SPARE.try_with(Cell::take).ok().flatten();
    let mut segment = match spare {
        Some(spare) if addresses(&spare).len() >= size => spare,
        _ => DefaultStack::new(size).expect("there is memory for another stack segment"),
    };
    let stack = addresses(&segment);
    corosensei::on_stack(&mut segment, || work(stack));
    _ = SPARE.try_with(|spare| spare.set(Some(segment)));
}

/// `corosensei` does not know which stack is in use.
#[cfg(not(feature = "stacker"))]
pub(super) fn remaining() -> Option<usize> {
    None
}
