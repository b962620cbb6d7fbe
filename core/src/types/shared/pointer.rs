//! The counted pointer itself.
//!
//! It differs from `Arc` in that it has no weak count, touches no atomic when it is the only owner,
//! and takes its blocks from the pool. `docs/performance.md` has the measured gain.

use std::marker::PhantomData;
use std::mem::ManuallyDrop;
use std::ops::Deref;
use std::ptr::NonNull;
use std::sync::atomic::{self, AtomicUsize, Ordering};

use super::alone::is_alone;
use super::{comparing, pool};
use crate::prefetch::prefetch_line;
use crate::stack;

/// A count beyond this can come only from forgotten pointers, and could overflow.
const MOST_OWNERS: usize = isize::MAX as usize;

/// A slab hands out its blocks in order, so a large tree is mostly dropped from its low addresses to its high ones.
/// The drop asks for the memory that lies so many bytes ahead.
const AHEAD: usize = 4096;

struct Block<T> {
    /// Zero in a [`Constant`], whose pointers are not counted.
    owners: AtomicUsize,
    value: T,
}

/// A shared child: a pointer that clones in O(1).
///
/// Patterns match through it, and templates supply it. A term that recurses through `Shared` can be
/// dropped, compared, hashed and printed at any depth. It compares as the value does, in time that
/// goes by the distinct nodes below it. It is `Send` and `Sync` if `T` is both.
///
/// ```
/// use termatch::Shared;
///
/// let a = Shared::new(String::from("x"));
/// let b = a.clone();
/// assert!(Shared::ptr_eq(&a, &b));
/// assert_eq!(b.len(), 1);
/// ```
pub struct Shared<T> {
    block: NonNull<Block<T>>,
    owns: PhantomData<T>,
}

// SAFETY: as for `Arc`: the count is atomic, and any owner may read, move or drop the value.
unsafe impl<T: Send + Sync> Send for Shared<T> {}
// SAFETY: a reference can be cloned into an owner, so it needs what `Send` needs.
unsafe impl<T: Send + Sync> Sync for Shared<T> {}

/// A value in a static, which pointers can share at no cost.
pub struct Constant<T>(Block<T>);

impl<T> Constant<T> {
    /// Wraps `value`.
    pub const fn new(value: T) -> Self {
        Self(Block {
            owners: AtomicUsize::new(0),
            value,
        })
    }

    /// A pointer to the value. It is never the only owner, so nothing writes through it.
    #[inline(always)]
    pub const fn share(&'static self) -> Shared<T> {
        Shared {
            block: NonNull::from_ref(&self.0),
            owns: PhantomData,
        }
    }
}

/// A block whose value has been moved out.
pub(crate) struct Vacant<T>(NonNull<Block<T>>);

impl<T> Vacant<T> {
    #[inline(always)]
    pub(crate) fn fill(self, value: T) -> Shared<T> {
        let block = ManuallyDrop::new(self).0;
        // SAFETY: a vacant block is allocated, and nothing else points to it.
        unsafe {
            block.write(Block {
                owners: AtomicUsize::new(1),
                value,
            })
        };
        // Before the write, a call that may unwind would keep `value` on the stack.
        comparing::note_write();
        Shared {
            block,
            owns: PhantomData,
        }
    }
}

impl<T> Drop for Vacant<T> {
    #[inline(always)]
    fn drop(&mut self) {
        // SAFETY: the block came from the pool, and this is its only pointer.
        unsafe { pool::free(self.0) };
    }
}

impl<T> Shared<T> {
    /// Moves `value` behind a new pointer.
    #[inline(always)]
    pub fn new(value: T) -> Self {
        // A value that may have to be dropped is built on the stack first, and then copied.
        let value = ManuallyDrop::new(value);
        Vacant(pool::allocate()).fill(ManuallyDrop::into_inner(value))
    }

    /// Whether both point to the same value.
    #[inline]
    pub fn ptr_eq(this: &Self, other: &Self) -> bool {
        this.block == other.block
    }

    /// Moves the value out if this is its only owner, and clones it otherwise.
    #[inline(always)]
    pub fn unwrap_or_clone(this: Self) -> T
    where
        T: Clone,
    {
        match Self::vacate(this) {
            Ok((value, _)) => value,
            Err(this) => T::clone(&this),
        }
    }

    /// Gives the value for change, after cloning it if it has other owners.
    #[inline]
    pub fn make_mut(this: &mut Self) -> &mut T
    where
        T: Clone,
    {
        if !Self::is_unique(this) {
            *this = Self::new(T::clone(this));
        }
        comparing::note_write();
        // SAFETY: this is the only owner, and it is borrowed mutably.
        unsafe { &mut this.block.as_mut().value }
    }

    #[inline(always)]
    pub(crate) fn address(this: &Self) -> usize {
        this.block.addr().get()
    }

    #[inline(always)]
    pub(crate) fn owners(this: &Self) -> usize {
        this.block().owners.load(Ordering::Acquire)
    }

    #[inline(always)]
    fn is_unique(this: &Self) -> bool {
        Self::owners(this) == 1
    }

    /// The value, if this is its only owner.
    #[inline]
    pub(crate) fn get_mut(this: &mut Self) -> Option<&mut T>
    where
        T: Clone,
    {
        Self::is_unique(this).then(|| Self::make_mut(this))
    }

    /// Moves the value out of its block, if this is its only owner.
    #[inline(always)]
    pub(crate) fn vacate(this: Self) -> Result<(T, Vacant<T>), Self> {
        if !Self::is_unique(&this) {
            return Err(this);
        }
        let block = ManuallyDrop::new(this).block;
        // SAFETY: the only owner was given up, and `Vacant` never reads the value.
        Ok((unsafe { block.read() }.value, Vacant(block)))
    }

    #[inline(always)]
    fn block(&self) -> &Block<T> {
        // SAFETY: a block lives as long as any of its owners, or else is in a static.
        unsafe { self.block.as_ref() }
    }

    /// Drops the value and frees its block.
    ///
    /// # Safety
    ///
    /// `block` holds a value, and has no owner left.
    #[inline(never)]
    unsafe fn destroy(block: NonNull<Block<T>>) {
        let _free = Vacant(block);
        prefetch_line(block.as_ptr().cast::<i8>().wrapping_add(AHEAD));
        // SAFETY: by the caller's promise, nothing else can reach the value.
        stack::recurse(|| unsafe { block.drop_in_place() });
    }
}

impl<T> Deref for Shared<T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        &self.block().value
    }
}

impl<T> Clone for Shared<T> {
    #[inline(always)]
    fn clone(&self) -> Self {
        let owners = &self.block().owners;
        match owners.load(Ordering::Relaxed) {
            0 => {}
            before if before <= MOST_OWNERS && is_alone() => {
                owners.store(before + 1, Ordering::Relaxed)
            }
            _ if owners.fetch_add(1, Ordering::Relaxed) > MOST_OWNERS => std::process::abort(),
            _ => {}
        }
        Self {
            block: self.block,
            owns: PhantomData,
        }
    }
}

impl<T> Drop for Shared<T> {
    #[inline(always)]
    fn drop(&mut self) {
        let owners = Self::owners(self);
        if owners != 1 {
            if owners == 0 {
                return;
            }
            if is_alone() {
                return self.block().owners.store(owners - 1, Ordering::Relaxed);
            }
            if self.block().owners.fetch_sub(1, Ordering::Release) != 1 {
                return;
            }
            atomic::fence(Ordering::Acquire);
        }
        // SAFETY: this was the last owner, and it has seen the others' last accesses.
        unsafe { Self::destroy(self.block) };
    }
}
