//! From an id to its node.

use std::hash::Hash;

use super::api::Arena;
use super::views::{Views, as_reference, gives_references};
use crate::search::Lent;

/// A way to read nodes. One id gives one address for as long as the reader's views last.
pub trait Read: Copy {
    type Node;
    type Id: Clone + Eq + Hash;

    const IS_INTERNED: bool;

    fn views(&self) -> Lent<'_, '_, Views<Self::Node, Self::Id>>;

    fn read<'a>(self, id: &'a Self::Id) -> &'a Self::Node
    where
        Self: 'a;
}

/// A reader whose nodes last as long as `'a`, which the reader itself need not.
pub trait ReadFor<'a>: Read {
    fn read_for(self, id: &'a Self::Id) -> &'a Self::Node;
}

/// Lends the arena's own nodes, and so keeps the arena borrowed.
pub struct Borrowing<'c, 'r, G: Arena<N> + ?Sized, N>(pub &'r G, pub Lent<'c, 'r, Views<N, G::Id>>);

/// Lends copies. So a rule can add nodes, and use `&mut self`, while it holds a match.
pub struct Copying<'g, 'v, G: Arena<N> + ?Sized, N>(pub &'g G, pub Lent<'v, 'v, Views<N, G::Id>>);

impl<G: Arena<N> + ?Sized, N> Read for Borrowing<'_, '_, G, N> {
    type Node = N;
    type Id = G::Id;

    const IS_INTERNED: bool = G::IS_INTERNED;

    fn views(&self) -> Lent<'_, '_, Views<N, G::Id>> {
        self.1
    }

    #[inline(always)]
    fn read<'a>(self, id: &'a G::Id) -> &'a N
    where
        Self: 'a,
    {
        self.read_for(id)
    }
}

impl<'a, 'r: 'a, G: Arena<N> + ?Sized, N> ReadFor<'a> for Borrowing<'_, 'r, G, N> {
    #[inline(always)]
    fn read_for(self, id: &'a G::Id) -> &'a N {
        let Self(graph, views) = self;
        let view = || graph.node(id);
        if gives_references::<N, _>(&view)
            && let Ok(node) = as_reference(view())
        {
            return node;
        }
        views.keep(id.clone(), view)
    }
}

impl<'r, G: Arena<N> + ?Sized, N> Borrowing<'_, 'r, G, N> {
    /// The node of `id`, which is not kept if the search `runs_once`.
    #[inline(always)]
    pub(super) fn glance<'a>(self, id: &'a G::Id, runs_once: bool) -> Glance<'a, N>
    where
        'r: 'a,
    {
        let view = || self.0.node(id);
        if !runs_once || gives_references::<N, _>(&view) {
            return Glance::Stored(self.read_for(id));
        }
        Glance::Computed(self.1.now().own(view()))
    }
}

/// A node that a search needs for no longer than one switch.
///
/// It has a tag of its own. In a niche of the node's tag, the optimizer would lose track of the variant.
#[repr(u8)]
pub enum Glance<'a, N> {
    Stored(&'a N),
    Computed(N),
}

impl<N> Glance<'_, N> {
    #[inline(always)]
    pub fn node(&self) -> &N {
        match self {
            Self::Stored(node) => node,
            Self::Computed(node) => node,
        }
    }
}

impl<G: Arena<N> + ?Sized, N> Read for Copying<'_, '_, G, N> {
    type Node = N;
    type Id = G::Id;

    const IS_INTERNED: bool = G::IS_INTERNED;

    fn views(&self) -> Lent<'_, '_, Views<N, G::Id>> {
        self.1
    }

    fn read<'a>(self, id: &'a G::Id) -> &'a N
    where
        Self: 'a,
    {
        self.read_for(id)
    }
}

impl<'a, 'v: 'a, G: Arena<N> + ?Sized, N> ReadFor<'a> for Copying<'_, 'v, G, N> {
    #[inline]
    fn read_for(self, id: &'a G::Id) -> &'a N {
        self.1.keep(id.clone(), || self.0.node(id))
    }
}

impl<G: Arena<N> + ?Sized, N> Clone for Borrowing<'_, '_, G, N> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<G: Arena<N> + ?Sized, N> Copy for Borrowing<'_, '_, G, N> {}

impl<G: Arena<N> + ?Sized, N> Clone for Copying<'_, '_, G, N> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<G: Arena<N> + ?Sized, N> Copy for Copying<'_, '_, G, N> {}

/// Any reader, as a [`ReadFor`] each lifetime that it outlives.
#[derive(Clone, Copy)]
pub struct Briefly<R>(pub R);

impl<R: Read> Read for Briefly<R> {
    type Node = R::Node;
    type Id = R::Id;

    const IS_INTERNED: bool = R::IS_INTERNED;

    fn views(&self) -> Lent<'_, '_, Views<R::Node, R::Id>> {
        self.0.views()
    }

    #[inline]
    fn read<'a>(self, id: &'a R::Id) -> &'a R::Node
    where
        Self: 'a,
    {
        self.0.read(id)
    }
}

impl<'a, R: Read + 'a> ReadFor<'a> for Briefly<R> {
    #[inline]
    fn read_for(self, id: &'a R::Id) -> &'a R::Node {
        self.0.read(id)
    }
}
