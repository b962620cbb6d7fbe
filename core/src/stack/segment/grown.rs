//! Segments by `stacker`, which makes one anew each time.

use std::ops::Range;

use crate::stack::pointer::here;

pub(super) fn run(size: usize, work: &mut dyn FnMut(Range<usize>)) {
    stacker::grow(size, || {
        let top = here();
        // Without a size, `stacker` could not switch stacks, and asking again is no use.
        let room = remaining().unwrap_or(top);
        work(top.saturating_sub(room)..top);
    });
}

/// The bytes that `stacker` takes to be left.
pub(super) fn remaining() -> Option<usize> {
    stacker::remaining_stack()
}
