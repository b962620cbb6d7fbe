//! A value that most searches never make.

use std::cell::OnceCell;
use std::mem::ManuallyDrop;

/// A value that is made at its first use. It is dropped out of line, so that the common drop, which
/// finds none, is small enough to inline.
pub(crate) struct Seldom<T>(OnceCell<ManuallyDrop<Box<T>>>);

impl<T: Default> Seldom<T> {
    #[inline(always)]
    pub(crate) fn new() -> Self {
        Self(OnceCell::new())
    }

    pub(crate) fn get(&self) -> &T {
        self.0.get_or_init(ManuallyDrop::default)
    }
}

impl<T> Drop for Seldom<T> {
    #[inline(always)]
    fn drop(&mut self) {
        #[cold]
        #[inline(never)]
        fn free<T>(value: ManuallyDrop<Box<T>>) {
            drop(ManuallyDrop::into_inner(value));
        }
        if let Some(value) = self.0.take() {
            free(value);
        }
    }
}
