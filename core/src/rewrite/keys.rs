//! Keys, which prove the exact type of a shared value to the [`Memo`](super::memo::Memo).
//!
//! At run time, `Rc<Expr<'a>>` cannot be told from `Rc<Expr<'static>>`. But a run fixes the generic types
//! of its block as one type, `Types`, and a [`Route`] leads from there to one type, lifetimes included.
//! A route has no lifetimes of its own, so its `TypeId` stands for the type that it leads to.
//!
//! Take `enum Expr<'a> { Let(Rc<(&'a str, Self)>) }`, whose block has `Types = Expr<'a>`. The key for
//! what is behind that `Rc` is `Routed<Target<Part<Inside<Start>, 0>>>`: the fields of `Expr<'a>`, the
//! one among them, and the target of its pointer.

use std::marker::PhantomData;
use std::ops::Deref;

use crate::names::Fields;

/// Shows that `Content` outlives `Types`, and that its lifetimes are the same wherever this key is used
/// with those `Types`. Only [`Unkept`] shows nothing.
pub trait Key<Types, Content>: sealed::Key<Types, Content> {}

impl<Types, Content, K: sealed::Key<Types, Content>> Key<Types, Content> for K {}

mod sealed {
    pub trait Key<Types, Content>: 'static {
        /// Whether a value may be remembered under it.
        const IS_PROOF: bool;
    }
}

/// The key for a type that borrows nothing.
pub struct Static;

impl<Types, Content: 'static> sealed::Key<Types, Content> for Static {
    const IS_PROOF: bool = true;
}

/// The key for a value that is not remembered, such as one that may borrow from the locals of a rule.
pub struct Unkept;

impl<Types, Content> sealed::Key<Types, Content> for Unkept {
    const IS_PROOF: bool = false;
}

/// The key for the type that `R` leads to.
pub struct Routed<R>(PhantomData<R>);

impl<R> Routed<R> {
    /// Its one value.
    pub const KEY: Self = Self(PhantomData);
}

impl<Types, Content, R: Route<Types, End = Content>> sealed::Key<Types, Content> for Routed<R> {
    const IS_PROOF: bool = true;
}

/// A way from `Types` to a type within them.
pub trait Route<Types>: 'static {
    /// The type that it leads to.
    type End: ?Sized;
}

/// The route to `Types` itself.
pub struct Start;

impl<Types> Route<Types> for Start {
    type End = Types;
}

/// `R`, and on to the [`Fields`] of a generic term type.
pub struct Inside<R, Mark, const CALL: u64>(PhantomData<(R, Mark)>);

impl<Types, R, Mark: 'static, const CALL: u64> Route<Types> for Inside<R, Mark, CALL>
where
    R: Route<Types, End: Fields<Mark, CALL>>,
{
    type End = <R::End as Fields<Mark, CALL>>::Types;
}

/// `R`, and on to the target of a pointer.
pub struct Target<R>(PhantomData<R>);

impl<Types, R: Route<Types, End: Deref>> Route<Types> for Target<R> {
    type End = <R::End as Deref>::Target;
}

/// `R`, and on to the items of a list or an `Option`, or to the entries of a map.
pub struct Item<R>(PhantomData<R>);

impl<Types, R: Route<Types, End: IntoIterator>> Route<Types> for Item<R> {
    type End = <R::End as IntoIterator>::Item;
}

/// `R`, and on to the argument with this `NUMBER` of a tuple, a `Result`, a slice or a `PhantomData`.
pub struct Part<R, const NUMBER: usize>(PhantomData<R>);

impl<Types, R: Route<Types, End: HasPart<NUMBER>>, const NUMBER: usize> Route<Types>
    for Part<R, NUMBER>
{
    type End = <R::End as HasPart<NUMBER>>::Part;
}

pub trait HasPart<const NUMBER: usize> {
    type Part: ?Sized;
}

impl<T> HasPart<0> for [T] {
    type Part = T;
}

impl<T: ?Sized> HasPart<0> for PhantomData<T> {
    type Part = T;
}

impl<T, E> HasPart<0> for Result<T, E> {
    type Part = T;
}

impl<T, E> HasPart<1> for Result<T, E> {
    type Part = E;
}

macro_rules! tuples {
    ([$($done:tt)*]) => {};
    ([$($done:tt)*] $next:tt $($later:tt)*) => {
        tuples!(@each [$($done)* $next] $($done)* $next);
        tuples!([$($done)* $next] $($later)*);
    };
    (@each $all:tt $($one:tt)*) => {
        $(tuples!(@impl $all $one);)*
    };
    (@impl [$(($_index:tt $each:ident))*] ($index:tt $part:ident)) => {
        impl<$($each),*> HasPart<$index> for ($($each,)*) {
            type Part = $part;
        }
    };
}

tuples!([] (0 T0) (1 T1) (2 T2) (3 T3) (4 T4) (5 T5) (6 T6) (7 T7) (8 T8) (9 T9) (10 T10) (11 T11));
