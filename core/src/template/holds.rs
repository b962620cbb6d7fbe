//! A term by value, or behind an owning pointer.

use std::ops::Deref;
use std::rc::Rc;
use std::sync::Arc;

use crate::types::Shared;

/// A `T`, or an owning pointer to one.
pub trait Holds<T>: Sized {
    fn term(&self) -> &T;

    fn hold(term: T) -> Self;

    fn into_term(self) -> T;

    /// Its clone, given how to `clone` a `T`.
    fn copy(&self, clone: fn(&T) -> T) -> Self;
}

impl<T> Holds<T> for T {
    #[inline(always)]
    fn term(&self) -> &T {
        self
    }

    #[inline(always)]
    fn hold(term: T) -> T {
        term
    }

    #[inline(always)]
    fn into_term(self) -> T {
        self
    }

    fn copy(&self, clone: fn(&T) -> T) -> T {
        clone(self)
    }
}

/// An owning pointer.
pub trait Pointer: Deref<Target: Sized> {
    fn unwrap(self) -> Self::Target;
}

#[inline(always)]
pub fn unwrap<P: Pointer>(pointer: P) -> P::Target {
    pointer.unwrap()
}

/// Some fields of a shared node. They are `moved` out if it has no other owner, and else only they are `cloned`.
#[inline(always)]
pub fn open<T, F>(node: Shared<T>, moved: impl FnOnce(T) -> F, cloned: impl FnOnce(&T) -> F) -> F {
    match Shared::vacate(node) {
        Ok((node, _)) => moved(node),
        Err(node) => cloned(&node),
    }
}

macro_rules! pointers {
    ($($pointer:ident [$($bound:ident)?] |$this:ident, $clone:ident| $unwrap:expr, $copy:expr;)*) => {$(
        impl<T: $($bound)?> Pointer for $pointer<T> {
            #[inline(always)]
            fn unwrap(self) -> T {
                let $this = self;
                $unwrap
            }
        }

        impl<T: $($bound)?> Holds<T> for $pointer<T> {
            #[inline(always)]
            fn term(&self) -> &T {
                self
            }

            #[inline(always)]
            fn hold(term: T) -> Self {
                Self::new(term)
            }

            #[inline(always)]
            fn into_term(self) -> T {
                Pointer::unwrap(self)
            }

            fn copy(&self, $clone: fn(&T) -> T) -> Self {
                let $this = self;
                $copy
            }
        }
    )*};
}

pointers! {
    Box [] |this, clone| *this, Box::new(clone(this));
    Rc [Clone] |this, _clone| Rc::unwrap_or_clone(this), Rc::clone(this);
    Arc [Clone] |this, _clone| Arc::unwrap_or_clone(this), Arc::clone(this);
    Shared [Clone] |this, _clone| Shared::unwrap_or_clone(this), Shared::clone(this);
}
