//! Reuse of freed nodes while a term is rewritten.
//!
//! A rewrite step frees about as many nodes as it builds. While a [`Scope`] is open, a thread keeps
//! the blocks that it frees on one list for each size. Every block comes from the global allocator,
//! and goes back to it when the outermost scope ends. The feature `no-pool` turns this off, so that a
//! memory checker sees each block freed.

use std::alloc::{self, Layout};
use std::cell::Cell;
use std::marker::PhantomData;
use std::ptr::{self, NonNull};

const WORD: usize = size_of::<usize>();
const SIZES: usize = u32::BITS as usize;

/// The most blocks of one size that a thread keeps.
const CAPACITY: usize = 1 << 20;

/// Free blocks of one layout, each of which begins with a pointer to the next.
struct List {
    head: Cell<*mut u8>,
    room: Cell<usize>,
}

thread_local! {
    static LISTS: [List; SIZES] =
        const { [const { List { head: Cell::new(ptr::null_mut()), room: Cell::new(0) } }; SIZES] };
    static SCOPES: Cell<usize> = const { Cell::new(0) };
    /// A bit for each list that has been given room, so that a scope costs nothing for the others.
    static OPENED: Cell<u32> = const { Cell::new(0) };
}

#[inline(always)]
fn list_for(layout: Layout) -> Option<usize> {
    let words = layout.size() / WORD;
    let is_pooled = !cfg!(feature = "no-pool") && layout.align() == WORD && words < SIZES;
    is_pooled.then_some(words)
}

impl List {
    #[inline(always)]
    fn pop(&self) -> Option<NonNull<u8>> {
        let block = NonNull::new(self.head.get())?;
        // SAFETY: the list owns its blocks, and `free` wrote a link at the start of each.
        self.head.set(unsafe { block.cast::<*mut u8>().read() });
        self.room.set(self.room.get() + 1);
        Some(block)
    }
}

/// Gives an uninitialized block for a `T`, which must be at least one word large.
#[inline(always)]
pub(super) fn allocate<T>() -> NonNull<T> {
    const { assert!(size_of::<T>() >= WORD) };
    let layout = Layout::new::<T>();
    let reused = list_for(layout).and_then(|size| LISTS.with(|lists| lists[size].pop()));
    let block = reused.unwrap_or_else(|| {
        // SAFETY: the size is not zero.
        let block = unsafe { alloc::alloc(layout) };
        NonNull::new(block).unwrap_or_else(|| alloc::handle_alloc_error(layout))
    });
    block.cast()
}

/// Takes a block back, without dropping what it holds.
///
/// # Safety
///
/// `block` came from [`allocate`] for the same `T`, and is not used again.
#[inline(always)]
pub(super) unsafe fn free<T>(block: NonNull<T>) {
    let layout = Layout::new::<T>();
    let keep = |list: &List| {
        let Some(room) = list.room.get().checked_sub(1) else {
            return false;
        };
        // SAFETY: the caller gave up the block, whose size and alignment fit a pointer.
        unsafe {
            block
                .cast::<*mut u8>()
                .write(list.head.replace(block.as_ptr().cast()))
        };
        list.room.set(room);
        true
    };
    if !list_for(layout).is_some_and(|size| LISTS.with(|lists| keep(&lists[size]))) {
        // SAFETY: every block was first allocated with this layout.
        unsafe { release(block.cast(), layout) };
    }
}

/// Frees a block that found no room, and makes room for the next ones if a scope is open.
///
/// # Safety
///
/// `block` was allocated with `layout`, and is not used again.
#[inline(never)]
unsafe fn release(block: NonNull<u8>, layout: Layout) {
    if let Some(size) = list_for(layout)
        && SCOPES.get() > 0
        && OPENED.replace(OPENED.get() | 1 << size) >> size & 1 == 0
    {
        LISTS.with(|lists| lists[size].room.set(CAPACITY));
    }
    // SAFETY: this is the caller's promise.
    unsafe { alloc::dealloc(block.as_ptr(), layout) };
}

/// Keeps this thread's freed blocks for as long as it lives.
pub(crate) struct Scope(PhantomData<*const ()>);

impl Scope {
    #[inline]
    pub(crate) fn open() -> Self {
        SCOPES.set(SCOPES.get() + 1);
        Self(PhantomData)
    }
}

impl Drop for Scope {
    #[inline]
    fn drop(&mut self) {
        if SCOPES.replace(SCOPES.get() - 1) == 1 && OPENED.replace(0) != 0 {
            release_all();
        }
    }
}

fn release_all() {
    LISTS.with(|lists| {
        for (words, list) in lists.iter().enumerate() {
            while let Some(block) = list.pop() {
                let layout = Layout::array::<usize>(words).expect("a block is small");
                // SAFETY: `list_for` admits only blocks of exactly this layout.
                unsafe { alloc::dealloc(block.as_ptr(), layout) };
            }
            list.room.set(0);
        }
    });
}
