//! What the derive tells of a node type.

use std::any::Any;

use crate::laws::{Comparison, Laws, Relation, Source, SymbolId};

/// A node whose children are ids. The arguments are those of [`Node`](crate::laws::Node), and the
/// methods are as there and in [`Relate`](crate::laws::Relate).
pub trait Linked<Mark, const CALL: u64>: Sized {
    type Id;

    fn variant(&self) -> u32;

    fn symbol(&self) -> SymbolId;

    fn parts(&self) -> Source<'_, Self::Id>;

    /// The child, if this is a transparent wrapper.
    #[inline(always)]
    fn wrapped(&self) -> Option<&Self::Id> {
        None
    }

    #[inline(always)]
    fn has_labels_of(&self, _: &Self) -> bool {
        true
    }

    /// Relates two nodes of one variant, but not the operands of an associative symbol.
    fn relate<const STRICT: bool>(
        &self,
        other: &Self,
        ids: impl Laws<Self::Id>,
        links: impl Links,
        cx: &mut Comparison,
    ) -> Relation;

    fn digest(&self, ids: impl Laws<Self::Id>, links: impl Links, cx: &mut Comparison) -> u64;
}

pub type IdOf<Node, Mark, const CALL: u64> = <Node as Linked<Mark, CALL>>::Id;

/// The node types that a block meets, as a list of pairs that ends in `()`. A derive cannot tell the id
/// of another node type from a leaf, so it asks these.
pub trait Links: Copy {
    fn has_id<T: Any>(self) -> bool;

    /// None unless `T` is the id of one of the types. `all` is the whole list.
    fn relate<const STRICT: bool, T: Any>(
        self,
        all: impl Links,
        a: &T,
        b: &T,
        cx: &mut Comparison,
    ) -> Option<Relation>;
}

impl Links for () {
    #[inline(always)]
    fn has_id<T: Any>(self) -> bool {
        false
    }

    #[inline(always)]
    fn relate<const STRICT: bool, T: Any>(
        self,
        _: impl Links,
        _: &T,
        _: &T,
        _: &mut Comparison,
    ) -> Option<Relation> {
        None
    }
}

/// The laws of a type that may be another node type's id, and those that hold if it is not.
#[derive(Clone, Copy)]
pub struct Other<A, L>(pub A, pub L);

impl<T: Any, A: Links, L: Laws<T>> Laws<T> for Other<A, L> {
    const ID: u8 = 6;

    #[inline]
    fn relate<const STRICT: bool>(self, a: &T, b: &T, cx: &mut Comparison) -> Relation {
        let as_ids = self.0.relate::<STRICT, T>(self.0, a, b, cx);
        as_ids.unwrap_or_else(|| self.1.relate::<STRICT>(a, b, cx))
    }

    #[inline]
    fn digest(self, value: &T, cx: &mut Comparison) -> u64 {
        if self.0.has_id::<T>() {
            0
        } else {
            self.1.digest(value, cx)
        }
    }
}
