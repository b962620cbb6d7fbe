//! How a block names what only the declaration of a type has in scope. The arguments `Mark` and `CALL`
//! are those of [`Node`](crate::laws::Node).
use std::any::Any;

use crate::laws::Probe;

/// The type with this `NUMBER` among those that `Self` embeds or is rewritten through.
pub trait Names<Mark, const CALL: u64, const NUMBER: usize> {
    type Type;
}

/// A path for that type. Unlike `<T as Names>::Type`, it may begin a pattern or a struct literal.
pub type Inner<T, Mark, const CALL: u64, const NUMBER: usize> =
    <T as Names<Mark, CALL, NUMBER>>::Type;

/// The value of a field that a symbol of a foreign type fixes.
pub trait Tag<Mark, const CALL: u64, const NUMBER: usize> {
    type Type;

    fn tag() -> Self::Type;
}

/// A variable of a named pattern, whose type the function for its Rust code cannot name.
#[inline(always)]
pub fn recover<T: Any>(_: Probe<T>, value: &dyn Any) -> &T {
    value
        .downcast_ref()
        .expect("the variable has the type of its field")
}
