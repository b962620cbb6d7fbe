//! No segments. Miri's frames are on its own heap, so they never run out.

use std::ops::Range;

pub(super) fn run(_: usize, work: &mut dyn FnMut(Range<usize>)) {
    work(0..usize::MAX);
}

pub(super) fn remaining() -> Option<usize> {
    None
}
