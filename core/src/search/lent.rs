//! References into what a search keeps, which stay good while the keeper moves.
//!
//! The iterator of an `all` block owns computed nodes and the values of extractors, and its cursors point
//! into them. So those lie on the heap, each behind an [`Anchored`], and the search gets at their owner
//! through a [`Lent`].

use std::cell::OnceCell;
use std::marker::PhantomData;

/// A value that is made at its first use, and stays at one address until it is dropped.
///
/// It is in a `Vec`, which may be moved while others point into it. A `Box` does not promise that.
pub struct Anchored<T>(OnceCell<Vec<T>>);

impl<T> Default for Anchored<T> {
    #[inline(always)]
    fn default() -> Self {
        Self(OnceCell::new())
    }
}

impl<T> Anchored<T> {
    /// Drops the value out of line. So the drop of an owner that seldom has one is small enough to inline.
    #[inline(always)]
    pub(crate) fn clear(&mut self) {
        #[cold]
        #[inline(never)]
        fn free<T>(_: Vec<T>) {}

        if let Some(value) = self.0.take() {
            free(value);
        }
    }
}

/// A value that may move after `'call`, but that is neither dropped nor borrowed mutably during `'life`.
pub struct Lent<'call, 'life, T> {
    value: &'call T,
    life: PhantomData<&'life T>,
}

impl<T> Clone for Lent<'_, '_, T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Lent<'_, '_, T> {}

impl<'a, T> Lent<'a, 'a, T> {
    /// A value that stays where it is.
    #[inline(always)]
    pub fn new(value: &'a T) -> Self {
        Self {
            value,
            life: PhantomData,
        }
    }
}

impl<'call, 'life, T> Lent<'call, 'life, T> {
    /// # Safety
    ///
    /// While anything that has the lifetime `'life` can be used, `value` must not be dropped or borrowed
    /// mutably.
    #[inline(always)]
    #[allow(unsafe_code, reason = "see `anchored`")]
    pub(super) unsafe fn movable(value: &'call T) -> Self {
        Self {
            value,
            life: PhantomData,
        }
    }

    /// The value, until it moves.
    #[inline(always)]
    pub fn now(self) -> &'call T {
        self.value
    }

    /// A part of the value. A function that captures nothing can give no reference that ends before it.
    #[inline(always)]
    pub fn part<P>(self, select: fn(&T) -> &P) -> Lent<'call, 'life, P> {
        Lent {
            value: select(self.value),
            life: PhantomData,
        }
    }
}

impl<'life, T: Default> Lent<'_, 'life, Anchored<T>> {
    /// The anchored value, wherever its owner moves.
    #[inline(always)]
    #[allow(
        unsafe_code,
        reason = "without it, `all` would have to find every match before it gave one"
    )]
    pub fn anchored(self) -> &'life T {
        let value = &self.value.0.get_or_init(|| vec![T::default()])[0];
        // SAFETY: The value is on the heap, so a move of its owner leaves it in place. Only a drop or a
        // mutable borrow of the owner could change the cell or the vector, and `'life` has neither.
        unsafe { &*std::ptr::from_ref(value) }
    }
}
