//! Recursion that moves to a new stack segment before the current one runs out.

/// The room that one level of recursion may use. A debug build of a large block has large frames.
const RED_ZONE: usize = 256 * 1024;

/// The size of a new segment. Its pages cost nothing until they are touched.
const SEGMENT: usize = 32 * 1024 * 1024;

/// Runs one level of a recursion.
#[inline]
pub(crate) fn recurse<R>(level: impl FnOnce() -> R) -> R {
    if stacker::remaining_stack().is_some_and(|room| room >= RED_ZONE) {
        level()
    } else {
        on_new_segment(level)
    }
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
pub(crate) fn floor() -> usize {
    let room = stacker::remaining_stack().unwrap_or(2 * RED_ZONE);
    here().saturating_sub(room).saturating_add(RED_ZONE)
}
