//! Putting a Rust value where a template wants it: moved if it is owned, and cloned if not.

use std::borrow::Cow;
use std::ops::Deref;
use std::rc::Rc;
use std::sync::Arc;

use crate::{Shared, Symbol};

/// A value that a template can use as a `T`.
#[diagnostic::on_unimplemented(
    message = "this template needs `{T}`, and found `{Self}`",
    label = "expected `{T}` or a reference to it"
)]
pub trait Give<T> {
    fn give(self) -> T;
}

#[inline(always)]
pub fn give<T, V: Give<T>>(value: V) -> T {
    value.give()
}

impl<T> Give<T> for T {
    #[inline(always)]
    fn give(self) -> T {
        self
    }
}

macro_rules! references {
    ($($reference:ty),*) => {$(
        impl<T: Clone> Give<T> for $reference {
            #[inline(always)]
            fn give(self) -> T {
                T::clone(self)
            }
        }

        pointers!(@from $reference: Box Rc Arc Shared);
    )*};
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
    ($($pointer:ident [$($bound:ident)?] $unwrap:expr;)*) => {$(
        impl<T: $($bound)?> Pointer for $pointer<T> {
            #[inline(always)]
            fn unwrap(self) -> T {
                $unwrap(self)
            }
        }

        pointers!(@give $pointer [$($bound)?] $pointer<T> => T, |value| Pointer::unwrap(value));
        pointers!(@give $pointer [Clone] &$pointer<T> => T, |value| T::clone(value));
        pointers!(@give $pointer [] T => $pointer<T>, |value| $pointer::new(value));
    )*};
    (@from $reference:ty: $($pointer:ident)*) => {
        $(pointers!(@give $pointer [Clone] $reference => $pointer<T>, |value| $pointer::new(T::clone(value)));)*
    };
    (@give $pointer:ident [$($bound:ident)?] $from:ty => $to:ty, |$value:ident| $convert:expr) => {
        impl<T: $($bound)?> Give<$to> for $from {
            #[inline(always)]
            fn give(self) -> $to {
                let $value = self;
                $convert
            }
        }
    };
}

#[inline(always)]
#[expect(clippy::boxed_local, reason = "it stands beside the other pointers' ways to unwrap")]
fn unbox<T>(pointer: Box<T>) -> T {
    *pointer
}

pointers! {
    Box [] unbox;
    Rc [Clone] Rc::unwrap_or_clone;
    Arc [Clone] Arc::unwrap_or_clone;
    Shared [Clone] Shared::unwrap_or_clone;
}

references!(&T, &&T, &mut T, &&mut T);

macro_rules! texts {
    ($($to:ty),*) => {$(
        impl Give<$to> for &str {
            fn give(self) -> $to {
                String::from(self).into()
            }
        }
    )*};
}

texts!(String, Cow<'static, str>, Box<str>, Rc<str>, Arc<str>);

impl Give<Symbol> for &str {
    fn give(self) -> Symbol {
        Symbol::new(self)
    }
}

impl Give<Symbol> for String {
    fn give(self) -> Symbol {
        Symbol::new(&self)
    }
}

impl Give<Symbol> for &String {
    fn give(self) -> Symbol {
        Symbol::new(self)
    }
}

impl<T: Clone> Give<Vec<T>> for &[T] {
    fn give(self) -> Vec<T> {
        self.to_vec()
    }
}
