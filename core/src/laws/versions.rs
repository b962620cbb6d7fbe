//! The laws of a type that another version of this crate has derived.
//!
//! Such a type has none of this version's traits. So each derive also gives its equivalence through a trait
//! and a type of the standard library, which all versions share.

use std::marker::PhantomData;

use super::comparison::{Comparison, Laws, Relation, twins};
use super::node::DERIVED;
use super::term::Term;

/// What a reference to a derived type converts to. No version may change it. The length spells `term`.
pub type Equivalence<T> = (fn(&T, &T) -> bool, PhantomData<[(); 0x7465_726D]>);

#[inline]
pub fn equivalence<T: Term>() -> Equivalence<T> {
    (|a, b| twins(DERIVED, a, b), PhantomData)
}

#[derive(Clone, Copy)]
pub struct OtherVersion;

impl<T> Laws<T> for OtherVersion
where
    for<'a> Equivalence<T>: From<&'a T>,
{
    const ID: u8 = 9;

    fn relate<const STRICT: bool>(self, a: &T, b: &T, _: &mut Comparison) -> Relation {
        let (are_equivalent, _) = Equivalence::from(a);
        Relation::equal_if(are_equivalent(a, b))
    }

    fn digest(self, _: &T, _: &mut Comparison) -> u64 {
        0
    }
}
