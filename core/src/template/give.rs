//! Putting a Rust value where a template wants it: moved if it is owned, and cloned if not.

use std::borrow::Cow;
use std::rc::Rc;
use std::sync::Arc;

use super::holds::Pointer;
use crate::types::{Shared, Symbol};

/// A value that a template can use as a `T`.
///
/// A variable is lent at each use but its last. So whatever can be given can also be given behind
/// one more reference.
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

/// Each row is `[GENERICS] FROM, .. => TO, |value| CONVERSION;`. The references of a row go as deep as a
/// variable can be bound, and one more for lending it.
macro_rules! gives {
    ($([$($generics:tt)*] $($from:ty),* => $to:ty, |$value:ident| $convert:expr;)*) => {$(
        gives!(@each [$($generics)*] $to, $value, $convert; $($from),*);
    )*};
    (@each $generics:tt $to:ty, $value:ident, $convert:expr; $($from:ty),*) => {$(
        gives!(@one $generics $from, $to, $value, $convert);
    )*};
    (@one [$($generics:tt)*] $from:ty, $to:ty, $value:ident, $convert:expr) => {
        impl<$($generics)*> Give<$to> for $from {
            #[inline(always)]
            fn give(self) -> $to {
                let $value = self;
                $convert
            }
        }
    };
}

macro_rules! pointers {
    ($($pointer:ident [$($bound:ident)?]),*) => {$(
        gives! {
            [T] T => $pointer<T>, |value| $pointer::new(value);
            [T: Clone] &T, &&T, &&&T, &mut T, &&mut T, &&&mut T => $pointer<T>, |value| $pointer::new(T::clone(value));
            [T: $($bound)?] $pointer<T> => T, |value| Pointer::unwrap(value);
            [T: Clone] &$pointer<T>, &&$pointer<T> => T, |value| T::clone(value);
        }
    )*};
}

pointers!(Box [], Rc [Clone], Arc [Clone], Shared [Clone]);

macro_rules! texts {
    ($($to:ty),*) => {$(
        gives!([] &str, &&str, &&&str => $to, |text| str::to_owned(text).into(););
    )*};
}

texts!(String, Cow<'static, str>, Box<str>, Rc<str>, Arc<str>);

gives! {
    [T: Clone] &T, &&T, &&&T, &mut T, &&mut T, &&&mut T => T, |value| T::clone(value);
    [] &str, &&str, &&&str, &String, &&String => Symbol, |text| Symbol::new(text);
    [] String => Symbol, |text| Symbol::new(&text);
    [T: Clone] &[T], &&[T] => Vec<T>, |items| items.to_vec();
}

/// The type of a skipped field that a template may leave out.
#[diagnostic::on_unimplemented(
    message = "this leaves out a skipped field, and its type `{Self}` has no `Default`",
    label = "a node is built here without its skipped field",
    note = "give the field in the template, or implement `Default` for `{Self}`"
)]
pub trait Skipped {
    fn left_out() -> Self;
}

#[diagnostic::do_not_recommend]
impl<T: Default> Skipped for T {
    #[inline(always)]
    fn left_out() -> T {
        T::default()
    }
}

#[inline(always)]
pub fn skipped<T: Skipped>() -> T {
    T::left_out()
}
