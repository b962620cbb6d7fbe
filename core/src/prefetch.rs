//! Asking the processor for a node before the walk comes to it.
//!
//! A walk reads the second child of a node only after all of the first, so it waits for one cache miss after another.
//! If it asks for all children at once, the waits overlap.

/// The size of a cache line.
const LINE: usize = 64;

/// Hints that the start of `node` will soon be read. That is where rustc mostly puts the tag and the pointers.
#[inline(always)]
pub fn prefetch<T: ?Sized>(node: &T) {
    let start: *const i8 = std::ptr::from_ref(node).cast();
    prefetch_line(start);
    if size_of_val(node) > LINE {
        prefetch_line(start.wrapping_add(LINE - 1));
    }
}

/// Hints that the line at `address` will soon be read. It need not be mapped.
#[cfg(all(target_arch = "x86_64", target_feature = "sse"))]
#[inline(always)]
#[allow(unsafe_code)]
pub(crate) fn prefetch_line(address: *const i8) {
    use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};

    // SAFETY: The target has SSE, and the instruction neither reads nor faults, whatever the address.
    unsafe { _mm_prefetch::<_MM_HINT_T0>(address) }
}

/// Stable Rust has no such hint for other processors.
#[cfg(not(all(target_arch = "x86_64", target_feature = "sse")))]
#[inline(always)]
pub(crate) fn prefetch_line(_: *const i8) {}
