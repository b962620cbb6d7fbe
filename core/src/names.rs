//! How a block names what only the declaration of a type has in scope. The arguments `Mark` and `CALL`
//! are those of [`Node`](crate::laws::Node).

use std::any::Any;
use std::borrow::Borrow;

use crate::laws::{Probe, Source};
use crate::search::{Sequence, whole_sequence};

/// The type with this `NUMBER` among those that `Self` embeds or is rewritten through.
pub trait Names<Mark, const CALL: u64, const NUMBER: usize> {
    type Type;
}

/// A path for that type. Unlike `<T as Names>::Type`, it may begin a pattern or a struct literal.
pub type Inner<T, Mark, const CALL: u64, const NUMBER: usize> =
    <T as Names<Mark, CALL, NUMBER>>::Type;

/// The types of the operand fields of a generic term type.
pub trait Fields<Mark, const CALL: u64> {
    /// A tree of pairs, with a `PhantomData` for each field.
    type Types;
}

/// `Type` is `Self`. An impl that names a private type by way of this bound may still be public.
pub trait Itself {
    type Type;
}

impl<T> Itself for T {
    type Type = T;
}

/// The value of a field that a symbol of a foreign type fixes.
pub trait Tag<Mark, const CALL: u64, const NUMBER: usize> {
    type Type;

    fn tag(_: &Probe<Self>) -> Self::Type;
}

/// A variable of a named pattern, whose type the function for its Rust code cannot name.
#[inline(always)]
pub fn recover<T: Any>(_: Probe<T>, value: &dyn Any) -> &T {
    value
        .downcast_ref()
        .expect("the variable has the type of its field")
}

/// A value that such a function gives, under the type that its caller knows it by.
#[inline(always)]
pub fn retyped<T: Any, R: Any>(_: Probe<T>, value: T) -> R {
    let any: &mut dyn Any = &mut Some(value);
    let same: Option<&mut Option<R>> = any.downcast_mut();
    same.and_then(Option::take)
        .expect("the value has the type of its field")
}

/// A variable of such a type that may be absent, whether or not the block knows it to be there.
pub trait MaybeAny<'a> {
    fn erased(self) -> Option<&'a dyn Any>;
}

impl<'a, T: Any> MaybeAny<'a> for &'a T {
    fn erased(self) -> Option<&'a dyn Any> {
        Some(self)
    }
}

impl<'a, T: Any> MaybeAny<'a> for Option<&'a T> {
    fn erased(self) -> Option<&'a dyn Any> {
        Some(self?)
    }
}

/// A sequence variable of a named pattern, in either of the forms that a block can have it in.
pub trait AnyRun<'a, T> {
    fn sequence(self) -> Sequence<'a, T>;
}

impl<'a, 'items: 'a, T> AnyRun<'a, T> for &Sequence<'items, T> {
    #[inline]
    fn sequence(self) -> Sequence<'a, T> {
        self.clone()
    }
}

impl<'a, 'items: 'a, T, Item: Borrow<T>> AnyRun<'a, T> for &'items [Item] {
    fn sequence(self) -> Sequence<'a, T> {
        whole_sequence(Source::gather(self.iter().map(Item::borrow)))
    }
}
