//! Changing what a field holds, so that a value which stays the same keeps its pointer.

use std::rc::Rc;
use std::sync::Arc;

use smallvec::SmallVec;

use crate::laws::SymbolId;
use crate::rewrite::keys::Key;
use crate::rewrite::memo::Counted;
use crate::template::{Collection, Holds};
use crate::types::{Bag, Seq, Shared};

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

/// What is behind a shared pointer.
#[derive(Clone, Copy)]
pub enum Content {
    Term,
    /// A list, a tuple or the like, whose terms are operands of the node around it. A list may be that
    /// of an associative symbol.
    Operands(SymbolId),
}

/// Whoever makes the changes.
pub trait Reviser: Sized {
    /// What the keys of shared values start from.
    type Types;

    /// Differs after any change.
    fn version(&self) -> u64;

    /// Gives `change` of a copy of `shared`, or `shared` itself if that changes nothing.
    fn revise_shared<K: Key<Self::Types, P::Element>, P: Counted>(
        &mut self,
        shared: P,
        content: Content,
        change: impl FnOnce(&mut Self, P) -> P,
    ) -> P;
}

/// A way to hold a value that can be changed.
pub trait Revise<T>: Holds<T> {
    #[inline(always)]
    fn is_shared(&self) -> bool {
        false
    }

    fn revise<K: Key<R::Types, T>, R: Reviser>(
        self,
        reviser: &mut R,
        content: Content,
        change: impl FnOnce(&mut R, T) -> Outcome<T, Self>,
    ) -> Self;
}

impl<T> Revise<T> for T {
    #[inline]
    fn revise<K: Key<R::Types, T>, R: Reviser>(
        self,
        reviser: &mut R,
        _: Content,
        change: impl FnOnce(&mut R, T) -> Outcome<T, Self>,
    ) -> Self {
        change(reviser, self).into_term()
    }
}

impl<T> Revise<T> for Box<T> {
    #[inline]
    fn revise<K: Key<R::Types, T>, R: Reviser>(
        mut self,
        reviser: &mut R,
        _: Content,
        change: impl FnOnce(&mut R, T) -> Outcome<T, Self>,
    ) -> Self {
        *self = change(reviser, *self).into_term();
        self
    }
}

#[inline]
fn revise_copy<K: Key<R::Types, T>, T: Clone, P: Counted<Element = T> + Holds<T>, R: Reviser>(
    shared: P,
    reviser: &mut R,
    content: Content,
    change: impl FnOnce(&mut R, T) -> Outcome<T, P>,
) -> P {
    reviser.revise_shared::<K, P>(shared, content, |reviser, copy| {
        change(reviser, T::clone(copy.term())).into_held()
    })
}

macro_rules! counted_pointers {
    ($($pointer:ident),*) => {$(
        impl<T: Clone> Revise<T> for $pointer<T> {
            #[inline]
            fn is_shared(&self) -> bool {
                self.owners() > 1
            }

            #[inline]
            fn revise<K: Key<R::Types, T>, R: Reviser>(
                self,
                reviser: &mut R,
                content: Content,
                change: impl FnOnce(&mut R, T) -> Outcome<T, Self>,
            ) -> Self {
                revise_copy::<K, T, Self, R>(self, reviser, content, change)
            }
        }
    )*};
}

counted_pointers!(Rc, Arc);

impl<T: Clone> Revise<T> for Shared<T> {
    #[inline]
    fn is_shared(&self) -> bool {
        self.owners() > 1
    }

    #[inline]
    fn revise<K: Key<R::Types, T>, R: Reviser>(
        self,
        reviser: &mut R,
        content: Content,
        change: impl FnOnce(&mut R, T) -> Outcome<T, Self>,
    ) -> Self {
        let (value, block) = match Shared::vacate(self) {
            Ok(only_owner) => only_owner,
            Err(shared) => return revise_copy::<K, T, Self, R>(shared, reviser, content, change),
        };
        let version = reviser.version();
        match change(reviser, value) {
            Outcome::Held(held) if reviser.version() != version => held,
            outcome => block.fill(outcome.into_term()),
        }
    }
}

/// A list field that can be changed.
pub trait ReviseList: Collection {
    #[inline]
    fn revise<K: Key<R::Types, Self::Item>, R: Reviser>(
        self,
        reviser: &mut R,
        _symbol: SymbolId,
        change: impl FnOnce(&mut R, Self::Store) -> Self::Store,
    ) -> Self {
        Self::close(change(reviser, self.open()))
    }
}

impl<T> ReviseList for Vec<T> {}
impl<T> ReviseList for std::collections::VecDeque<T> {}
impl<T> ReviseList for Box<[T]> {}
impl<T, const N: usize> ReviseList for [T; N] {}
impl<A: smallvec::Array> ReviseList for SmallVec<A> {}

macro_rules! shared_lists {
    ($([$($generics:tt)*] $list:ty;)*) => {$(
        impl<$($generics)*> ReviseList for $list {
            fn revise<K: Key<R::Types, T>, R: Reviser>(
                self,
                reviser: &mut R,
                symbol: SymbolId,
                change: impl FnOnce(&mut R, Self::Store) -> Self::Store,
            ) -> Self {
                let change = |reviser: &mut R, list: Self| Self::close(change(reviser, list.open()));
                if self.owners() == 1 {
                    return change(reviser, self);
                }
                reviser.revise_shared::<K, Self>(self, Content::Operands(symbol), change)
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
