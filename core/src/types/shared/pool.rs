//! Where the nodes of `Shared` come from.
//!
//! A rewrite step frees about as many nodes as it builds. So a thread keeps the blocks that it frees on
//! one list for each size, and turns to the depot only when a list is empty or full. The feature `no-pool`
//! hands each block to the allocator instead, so that a memory checker sees it freed.

use std::alloc::{self, Layout};
use std::cell::Cell;
use std::marker::PhantomData;
use std::ptr::{self, NonNull};

use super::chain::Chain;
use super::depot::{SIZES, depot};
use super::slab::{WORD, per_slab};

/// A thread's free blocks of one size.
struct List {
    head: Cell<*mut u8>,
    /// How many more blocks it takes. Zero also before its first use, and after the thread's end.
    room: Cell<usize>,
    /// A full list in reserve, so that work at the edge of one does not go to the depot each time.
    spare: Cell<Chain>,
}

/// Hands the thread's blocks to the depot when it ends.
struct Heir;

// The quick paths use `try_with`, as `with` is not always inlined.
thread_local! {
    static LISTS: [List; SIZES] = const { [const { List::new() }; SIZES] };
    static HEIR: Heir = const { Heir };
    static SCOPES: Cell<usize> = const { Cell::new(0) };
    /// A bit for each size whose depot has been given blocks inside the open scopes.
    static UNTIDY: Cell<u32> = const { Cell::new(0) };
}

/// Whether a thread-local without a destructor lasts until its thread has ended, so that the [`Heir`] finds
/// the lists. On Android and some other targets, std frees each one in an order of its own. Nothing is
/// pooled there.
const LISTS_LAST: bool = cfg!(any(
    all(
        target_os = "linux",
        any(target_env = "gnu", target_env = "musl")
    ),
    all(windows, target_env = "msvc"),
    target_vendor = "apple",
    target_os = "freebsd",
    all(target_family = "wasm", not(target_feature = "atomics")),
));

/// The words of a block with this layout, if it is pooled.
#[inline(always)]
fn pooled(layout: Layout) -> Option<usize> {
    let words = layout.size() / WORD;
    let is_pooled =
        LISTS_LAST && !cfg!(feature = "no-pool") && layout.align() == WORD && words < SIZES;
    is_pooled.then_some(words)
}

impl List {
    const fn new() -> Self {
        Self {
            head: Cell::new(ptr::null_mut()),
            room: Cell::new(0),
            spare: Cell::new(Chain::EMPTY),
        }
    }

    #[inline(always)]
    fn pop(&self) -> Option<NonNull<u8>> {
        let block = NonNull::new(self.head.get())?;
        // SAFETY: the list owns its blocks, and each begins with a link.
        self.head.set(unsafe { block.cast::<*mut u8>().read() });
        self.room.set(self.room.get() + 1);
        Some(block)
    }

    fn take(&self, words: usize) -> Chain {
        let head = self.head.replace(ptr::null_mut());
        let room = self.room.replace(0);
        let len = if head.is_null() {
            0
        } else {
            per_slab(words) - room
        };
        Chain { head, len }
    }

    /// Makes `chain` the list, which was empty. A thread that is ending keeps nothing.
    fn install(&self, words: usize, chain: Chain) {
        if HEIR.try_with(|_| ()).is_err() {
            return give_up(words, chain);
        }
        self.head.set(chain.head);
        self.room.set(per_slab(words) - chain.len);
    }
}

/// Gives an uninitialized block for a `T`, which must be at least one word large.
#[inline(always)]
pub(super) fn allocate<T>() -> NonNull<T> {
    const { assert!(size_of::<T>() >= WORD) };
    let layout = Layout::new::<T>();
    let block = match pooled(layout) {
        Some(words) => LISTS
            .try_with(|lists| lists[words].pop())
            .ok()
            .flatten()
            .unwrap_or_else(|| refill(words)),
        None => {
            // SAFETY: the size is not zero.
            let block = unsafe { alloc::alloc(layout) };
            NonNull::new(block).unwrap_or_else(|| alloc::handle_alloc_error(layout))
        }
    };
    block.cast()
}

/// Gives a block when the list is empty.
#[cold]
fn refill(words: usize) -> NonNull<u8> {
    LISTS.with(|lists| {
        let mut chain = lists[words].spare.replace(Chain::EMPTY);
        if chain.len == 0 {
            super::alone::look_for_flag();
            chain = depot(words).withdraw(words);
        }
        let block = chain.pop().expect("the depot gives at least one block");
        lists[words].install(words, chain);
        block
    })
}

/// Takes a block back, without dropping what it holds.
///
/// # Safety
///
/// `block` came from [`allocate`] for the same `T`, and is not used again.
#[inline(always)]
pub(super) unsafe fn free<T>(block: NonNull<T>) {
    let layout = Layout::new::<T>();
    let block = block.cast::<u8>();
    let Some(words) = pooled(layout) else {
        // SAFETY: a block that is not pooled was allocated with this layout.
        return unsafe { alloc::dealloc(block.as_ptr(), layout) };
    };
    let keep = |list: &List| {
        let Some(room) = list.room.get().checked_sub(1) else {
            return false;
        };
        let next = list.head.replace(block.as_ptr());
        // SAFETY: the caller gave up the block, whose size and alignment fit a pointer.
        unsafe { block.cast::<*mut u8>().write(next) };
        list.room.set(room);
        true
    };
    if LISTS.try_with(|lists| keep(&lists[words])) != Ok(true) {
        // SAFETY: this is the caller's promise.
        unsafe { spill(block, words) };
    }
}

/// Begins a new list with `block`, when the old one has no room.
///
/// # Safety
///
/// `block` is a pooled block of so many words, and is not used again.
#[cold]
unsafe fn spill(block: NonNull<u8>, words: usize) {
    let mut chain = Chain::EMPTY;
    // SAFETY: this is the caller's promise.
    unsafe { chain.push(block) };
    LISTS.with(|lists| {
        let list = &lists[words];
        let oldest = list.spare.replace(list.take(words));
        list.install(words, chain);
        give_up(words, oldest);
    });
}

fn give_up(words: usize, chain: Chain) {
    if chain.len == 0 {
        return;
    }
    let mut depot = depot(words);
    depot.deposit(chain, words);
    if SCOPES.get() == 0 {
        depot.tidy(words);
    } else {
        UNTIDY.set(UNTIDY.get() | 1 << words);
    }
}

impl Drop for Heir {
    fn drop(&mut self) {
        LISTS.with(|lists| {
            for (words, list) in lists.iter().enumerate() {
                give_up(words, list.take(words));
                give_up(words, list.spare.replace(Chain::EMPTY));
            }
        });
    }
}

/// While it lives, this thread returns no slab to the allocator, as it may soon need it again.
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
        if SCOPES.replace(SCOPES.get() - 1) == 1 && UNTIDY.get() != 0 {
            tidy_all();
        }
    }
}

#[cold]
fn tidy_all() {
    let untidy = UNTIDY.replace(0);
    for words in (0..SIZES).filter(|words| untidy >> words & 1 != 0) {
        depot(words).tidy(words);
    }
}
