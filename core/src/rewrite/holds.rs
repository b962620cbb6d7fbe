//! A term by value or behind a pointer, and how to change it while an unchanged one keeps its pointer.

use std::rc::Rc;
use std::sync::Arc;

use smallvec::SmallVec;

use super::walk::{Pass, Walk};
use crate::rt::{Collection, Pointer, SymbolId};
use crate::{Bag, Seq, Shared};

/// A new term: bare, or already behind a pointer that is worth keeping.
pub enum Outcome<T, H> {
    Value(T),
    Held(H),
}

impl<T, H: Holds<T>> Outcome<T, H> {
    /// A term that is held in another way than `H`.
    #[inline(always)]
    pub fn bare(held: impl Holds<T>) -> Self {
        Self::Value(held.into_term())
    }

    #[inline(always)]
    pub(super) fn into_held(self) -> H {
        match self {
            Self::Value(term) => H::hold(term),
            Self::Held(held) => held,
        }
    }

    #[inline(always)]
    pub(super) fn into_term(self) -> T {
        match self {
            Self::Value(term) => term,
            Self::Held(held) => held.into_term(),
        }
    }
}

/// A `T`, or an owning pointer to one.
pub trait Holds<T>: Sized {
    fn term(&self) -> &T;

    fn hold(term: T) -> Self;

    fn into_term(self) -> T;

    #[inline]
    fn is_shared(&self) -> bool {
        false
    }

    fn update<'w, S, P: Pass>(
        self,
        walk: &mut Walk<'w, S, P>,
        change: impl FnOnce(&mut Walk<'w, S, P>, T) -> Outcome<T, Self>,
    ) -> Self;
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

    #[inline]
    fn update<'w, S, P: Pass>(
        self,
        walk: &mut Walk<'w, S, P>,
        change: impl FnOnce(&mut Walk<'w, S, P>, T) -> Outcome<T, T>,
    ) -> T {
        change(walk, self).into_term()
    }
}

macro_rules! holds {
    ($pointer:ident [$($bound:ident)?] |$this:ident, $walk:ident, $change:ident| $update:block $($more:item)*) => {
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

            #[inline]
            fn update<'w, S, P: Pass>(
                self,
                $walk: &mut Walk<'w, S, P>,
                $change: impl FnOnce(&mut Walk<'w, S, P>, T) -> Outcome<T, Self>,
            ) -> Self {
                let $this = self;
                $update
            }

            $($more)*
        }
    };
    (counted $pointer:ident |$this:ident, $walk:ident, $change:ident| $shared:block) => {
        holds! {
            $pointer [Clone] |$this, $walk, $change| {
                let $this: Self = $shared;
                $walk.remember($this, SymbolId::NONE, |walk, copy| $change(walk, T::clone(&copy)).into_held())
            }

            #[inline]
            fn is_shared(&self) -> bool {
                self.owners() > 1
            }
        }
    };
}

holds! {
    Box [] |this, walk, change| {
        let mut this = this;
        *this = change(walk, *this).into_term();
        this
    }
}

holds!(counted Rc |this, walk, change| { this });
holds!(counted Arc |this, walk, change| { this });
holds! {
    counted Shared |this, walk, change| {
        match Shared::vacate(this) {
            Err(shared) => shared,
            Ok((term, block)) => {
                let version = walk.run.version();
                return match change(walk, term) {
                    Outcome::Held(held) if walk.run.version() != version => held,
                    outcome => block.fill(outcome.into_term()),
                };
            }
        }
    }
}

/// A pointer whose clones share what it points to.
pub(super) trait Counted: Clone {
    fn address(&self) -> usize;

    fn owners(&self) -> usize;
}

macro_rules! counted {
    ($([$($generics:tt)*] $pointer:ty, |$this:ident| $inner:expr, $owners:path;)*) => {$(
        impl<$($generics)*> Counted for $pointer {
            #[inline]
            fn address(&self) -> usize {
                let $this = self;
                std::ptr::from_ref(&**$inner).addr()
            }

            #[inline]
            fn owners(&self) -> usize {
                let $this = self;
                $owners($inner)
            }
        }
    )*};
}

counted! {
    [T: ?Sized] Rc<T>, |this| this, Rc::strong_count;
    [T: ?Sized] Arc<T>, |this| this, Arc::strong_count;
    [T] Shared<T>, |this| this, Shared::owners;
    [T] Seq<T>, |this| &this.0, Shared::owners;
    [T] Bag<T>, |this| &this.0, Shared::owners;
}

/// A list field that a walk can change.
pub trait Update: Collection {
    #[inline]
    fn update<'w, S, P: Pass>(
        self,
        walk: &mut Walk<'w, S, P>,
        _symbol: SymbolId,
        change: impl FnOnce(&mut Walk<'w, S, P>, Self::Store) -> Self::Store,
    ) -> Self {
        Self::close(change(walk, self.open()))
    }
}

impl<T> Update for Vec<T> {}
impl<T> Update for Box<[T]> {}
impl<T, const N: usize> Update for [T; N] {}
impl<A: smallvec::Array> Update for SmallVec<A> {}

macro_rules! shared_lists {
    ($([$($generics:tt)*] $list:ty;)*) => {$(
        impl<$($generics)*> Update for $list {
            fn update<'w, S, P: Pass>(
                self,
                walk: &mut Walk<'w, S, P>,
                symbol: SymbolId,
                change: impl FnOnce(&mut Walk<'w, S, P>, Self::Store) -> Self::Store,
            ) -> Self {
                walk.remember_list(self, symbol, |walk, list| Self::close(change(walk, list.open())))
            }
        }
    )*};
}

shared_lists! {
    [T: Clone] Rc<[T]>;
    [T: Clone] Arc<[T]>;
    [T: Clone] Seq<T>;
    [T: Clone + Ord] Bag<T>;
}
