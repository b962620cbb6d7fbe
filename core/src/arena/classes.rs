//! The classes of an e-graph: their nodes, and when two are one.

use std::borrow::Borrow;
use std::hash::Hash;
use std::marker::PhantomData;

use super::api::EGraph;
use super::views::{Views, as_reference};
use crate::laws::{ByHash, Comparison, Laws, Relation};
use crate::search::Lent;

/// The cursor of a choice among the nodes of one class.
///
/// The type of `nodes` does not show that it borrows `class`, since emitted code must name each type
/// that has the lifetime `'a`.
pub struct Members<'a, Id, N, I> {
    class: &'a Id,
    nodes: I,
    count: usize,
    node: PhantomData<fn(N) -> N>,
}

/// It makes rustc keep the class borrowed until `nodes` has been dropped.
impl<Id, N, I> Drop for Members<'_, Id, N, I> {
    #[inline(always)]
    fn drop(&mut self) {}
}

impl<'a> Members<'a, (), (), ()> {
    #[inline(always)]
    #[allow(
        unsafe_code,
        reason = "the alternative is an allocation for each class"
    )]
    pub fn of<'g: 'a, N: 'g, G: EGraph<N> + ?Sized>(
        classes: Classes<'g, G, N>,
        class: &'a G::Id,
    ) -> Members<'a, G::Id, N, impl Iterator<Item: Borrow<N> + 'g> + use<'g, N, G>> {
        // SAFETY: `nodes` works for any lifetime of its argument, so only the iterator and its items can
        // hold it. The iterator is private, and is dropped within `'a`. Of an item, `next` gives only a
        // reference for `'a`, and keeps only an `N`, whose type does not depend on the argument.
        let lasting: &'g G::Id = unsafe { &*std::ptr::from_ref(class) };
        Members {
            class,
            nodes: classes.graph.nodes(lasting),
            count: 0,
            node: PhantomData,
        }
    }
}

impl<'a, Id: Clone + Eq + Hash, N, I: Iterator<Item: Borrow<N> + 'a>> Members<'a, Id, N, I> {
    /// The next node, and its number in the class.
    #[inline(always)]
    pub fn next(&mut self, views: Lent<'_, 'a, Views<N, (Id, usize)>>) -> Option<(&'a N, usize)> {
        let view = self.nodes.next()?;
        self.count += 1;
        let node = as_reference(view)
            .unwrap_or_else(|view| views.keep((self.class.clone(), self.count), || view));
        Some((node, self.count))
    }
}

/// The classes whose nodes are of type `N`. As laws, they make two ids of one class equal.
pub struct Classes<'g, G: ?Sized, N> {
    graph: &'g G,
    node: PhantomData<fn() -> N>,
}

impl<'g, G: EGraph<N> + ?Sized, N> Classes<'g, G, N> {
    /// It gives the views their type.
    #[inline(always)]
    pub fn new(graph: &'g G, _: Lent<'_, '_, Views<N, (G::Id, usize)>>) -> Self {
        Self {
            graph,
            node: PhantomData,
        }
    }
}

impl<G: ?Sized, N> Clone for Classes<'_, G, N> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<G: ?Sized, N> Copy for Classes<'_, G, N> {}

impl<G: EGraph<N> + ?Sized, N> Laws<G::Id> for Classes<'_, G, N> {
    const ID: u8 = 8;

    #[inline]
    fn relate<const STRICT: bool>(self, a: &G::Id, b: &G::Id, _: &mut Comparison) -> Relation {
        Relation::equal_if(a == b || self.graph.canonical_id(a) == self.graph.canonical_id(b))
    }

    #[inline]
    fn digest(self, id: &G::Id, cx: &mut Comparison) -> u64 {
        ByHash.digest(&self.graph.canonical_id(id), cx)
    }
}
