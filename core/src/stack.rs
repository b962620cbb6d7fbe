//! Recursion that moves to a new stack segment before the current one runs out.

use std::cell::Cell;

/// The room that a few levels of recursion may use. A debug build of a large block has large frames.
const RED_ZONE: usize = 256 * 1024;

/// The size of a new segment. Its pages cost nothing until they are touched.
const SEGMENT: usize = 32 * 1024 * 1024;

/// [`recurse`] asks how much room is left once in so many levels.
const UNCHECKED_LEVELS: u8 = 8;

thread_local! {
    /// A panic may leave it too high, which only shifts the levels that ask.
    static DEPTH: Cell<u8> = const { Cell::new(0) };
}

/// Runs one level of a recursion.
#[inline(always)]
pub(crate) fn recurse<R>(level: impl FnOnce() -> R) -> R {
    let depth = DEPTH.replace(DEPTH.get().wrapping_add(1));
    let has_room = depth % UNCHECKED_LEVELS != UNCHECKED_LEVELS - 1
        || stacker::remaining_stack().is_some_and(|room| room >= RED_ZONE);
    let result = if has_room { level() } else { on_new_segment(level) };
    DEPTH.set(depth);
    result
}

#[cold]
#[inline(never)]
pub(crate) fn on_new_segment<R>(level: impl FnOnce() -> R) -> R {
    stacker::grow(SEGMENT, level)
}

/// An address in the caller's frame.
#[inline(always)]
pub(crate) fn here() -> usize {
    let marker = std::mem::MaybeUninit::<u8>::uninit();
    marker.as_ptr().addr()
}

/// The address below which the current segment counts as full. Comparing [`here`] with it is
/// cheaper than [`recurse`], for a caller that has a place to keep it.
#[inline]
pub(crate) fn floor() -> usize {
    let room = stacker::remaining_stack().unwrap_or(2 * RED_ZONE);
    here().saturating_sub(room).saturating_add(RED_ZONE)
}
