//! The symbols and the laws of ids.

use std::any::{Any, TypeId};
use std::marker::PhantomData;

use super::api::Arena;
use super::linked::{Linked, Links};
use super::reader::{Borrowing, Briefly, Glance, Read, ReadFor};
use crate::hash::mix;
use crate::laws::{
    ByHash, Comparison, Flatten, Items, Laws, Relation, Source, SymbolId, Symbols, address,
};

/// The ids of one node type, which `R` reads, among all the [`Links`] `A` of a block.
pub struct Ids<R, A, Mark, const CALL: u64> {
    reader: R,
    links: A,
    mark: PhantomData<fn() -> Mark>,
}

#[inline(always)]
pub fn ids<R: Read<Node: Linked<Mark, CALL, Id = R::Id>>, Mark, const CALL: u64>(
    reader: R,
) -> Ids<R, (), Mark, CALL> {
    Ids {
        reader,
        links: (),
        mark: PhantomData,
    }
}

impl<R: Copy, A: Copy, Mark, const CALL: u64> Clone for Ids<R, A, Mark, CALL> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<R: Copy, A: Copy, Mark, const CALL: u64> Copy for Ids<R, A, Mark, CALL> {}

impl<R: Read<Node: Linked<Mark, CALL, Id = R::Id>>, A: Links, Mark, const CALL: u64>
    Ids<R, A, Mark, CALL>
{
    #[inline(always)]
    pub fn among<B>(self, links: B) -> Ids<R, B, Mark, CALL> {
        Ids {
            reader: self.reader,
            links,
            mark: PhantomData,
        }
    }

    /// The node of `id`, even if it is a transparent wrapper.
    #[inline(always)]
    pub fn stored<'a>(self, id: &'a R::Id) -> &'a R::Node
    where
        R: ReadFor<'a>,
    {
        self.reader.read_for(id)
    }

    /// The node inside any transparent wrappers.
    ///
    /// A search calls it in thousands of places. With `inline(always)`, each would get a copy before
    /// most of it had been optimized away.
    #[inline]
    pub fn head<'a>(self, id: &'a R::Id) -> &'a R::Node
    where
        R: ReadFor<'a>,
    {
        peel(id, |id| self.reader.read_for(id)).1
    }

    /// Runs `inside` on the node of `id`, unless a call further out is inside it. Gives whether it has run.
    pub fn through<'a>(self, id: &'a R::Id, inside: impl FnOnce(&'a R::Node)) -> bool
    where
        R: ReadFor<'a>,
        R::Node: 'a,
    {
        let node = self.stored(id);
        let open = self.reader.views().path();
        let depth = open.borrow().1;
        if !open.borrow_mut().0.enter(address(node)) {
            return false;
        }
        open.borrow_mut().1 = depth + 1;
        inside(node);
        let (path, length) = &mut *open.borrow_mut();
        path.truncate(depth);
        *length = depth;
        true
    }

    #[inline(always)]
    fn peeled<'a>(self, id: &'a R::Id) -> (&'a R::Id, &'a R::Node)
    where
        R: 'a,
    {
        peel(id, |id| self.reader.read(id))
    }

    /// The same ids, for flattening while `self` lasts.
    fn briefly(self) -> Ids<Briefly<R>, A, Mark, CALL> {
        Ids {
            reader: Briefly(self.reader),
            links: self.links,
            mark: PhantomData,
        }
    }

    fn relate_nodes<const STRICT: bool>(
        self,
        a: &R::Id,
        b: &R::Id,
        cx: &mut Comparison,
    ) -> Relation {
        let (a, left) = self.peeled(a);
        let (b, right) = self.peeled(b);
        if a == b {
            return Relation::Equal;
        }
        if left.variant() != right.variant() || left.symbol().is_apart_from(right.symbol()) {
            return Relation::Apart;
        }
        cx.relate_cyclic(left, right, |cx| {
            let own = left.relate::<STRICT>(right, self, self.links, cx);
            if !left.symbol().is_associative() {
                return own;
            }
            own.then(|| {
                let [a, b] = [a, b].map(|id| self.briefly().flat(id, left.symbol()));
                Items(self, left.symbol().is_commutative()).relate_sources::<STRICT, _>(&a, &b, cx)
            })
        })
    }
}

impl<'r, G: Arena<N> + ?Sized, N, A, Mark, const CALL: u64>
    Ids<Borrowing<'_, 'r, G, N>, A, Mark, CALL>
{
    /// The node of `id`, for one switch. A search that `runs_once` need not keep a computed node. One that is resumed
    /// must find its way back through the same nodes.
    #[inline]
    pub fn glance<'a>(self, id: &'a G::Id, runs_once: bool) -> Glance<'a, N>
    where
        'r: 'a,
    {
        self.reader.glance(id, runs_once)
    }
}

/// Goes through transparent wrappers. On a cycle of them, Brent's method stops at one.
#[inline(always)]
fn peel<'a, N: Linked<Mark, CALL, Id: Eq>, Mark, const CALL: u64>(
    mut id: &'a N::Id,
    read: impl Fn(&'a N::Id) -> &'a N,
) -> (&'a N::Id, &'a N) {
    let mut node = read(id);
    let mut mark = id;
    let mut count = 0usize;
    while let Some(inner) = node.wrapped()
        && inner != mark
    {
        id = inner;
        node = read(id);
        count += 1;
        if count.is_power_of_two() {
            mark = id;
        }
    }
    (id, node)
}

impl<R: Read<Node: Linked<Mark, CALL, Id = R::Id>>, A: Links, Mark, const CALL: u64> Symbols<R::Id>
    for Ids<R, A, Mark, CALL>
{
    #[inline(always)]
    fn symbol(self, term: &R::Id) -> SymbolId {
        self.peeled(term).1.symbol()
    }

    #[inline]
    fn is_wrapper(self, term: &R::Id) -> bool {
        self.reader.read(term).wrapped().is_some()
    }

    #[inline]
    fn joins(self, outer: &R::Id, inner: &R::Id) -> bool {
        self.peeled(outer).1.has_labels_of(self.peeled(inner).1)
    }
}

impl<'a, R: ReadFor<'a, Node: Linked<Mark, CALL, Id = R::Id> + 'a>, A: Links, Mark, const CALL: u64>
    Flatten<'a, R::Id> for Ids<R, A, Mark, CALL>
{
    #[inline]
    fn parts(self, application: &'a R::Id) -> Source<'a, R::Id> {
        self.head(application).parts()
    }

    #[inline]
    fn identity(self, term: &'a R::Id) -> Option<usize> {
        Some(address(self.stored(term)))
    }
}

impl<R: Read<Node: Linked<Mark, CALL, Id = R::Id>>, A: Links, Mark, const CALL: u64> Laws<R::Id>
    for Ids<R, A, Mark, CALL>
{
    const ID: u8 = 7;

    #[inline]
    fn relate<const STRICT: bool>(self, a: &R::Id, b: &R::Id, cx: &mut Comparison) -> Relation {
        // rustc compiles only the function that the constant picks, so interned nodes need no `PartialEq`.
        let relate: fn(Self, &R::Id, &R::Id, &mut Comparison) -> Relation = const {
            if R::IS_INTERNED {
                |_, a, b, _| Relation::equal_if(a == b)
            } else {
                Self::relate_nodes::<STRICT>
            }
        };
        relate(self, a, b, cx)
    }

    fn digest(self, id: &R::Id, cx: &mut Comparison) -> u64 {
        if R::IS_INTERNED {
            return ByHash.digest(id, cx);
        }
        let (id, node) = self.peeled(id);
        cx.digest_cyclic(node, |cx| {
            let own = mix(node.variant().into(), node.digest(self, self.links, cx));
            let symbol = node.symbol();
            if !symbol.is_associative() {
                return own;
            }
            mix(
                own,
                Items(self, symbol.is_commutative())
                    .digest_source(&self.briefly().flat(id, symbol), cx),
            )
        })
    }

    #[inline(always)]
    fn decide(self, a: &R::Id, b: &R::Id) -> Option<bool> {
        if R::IS_INTERNED || a == b {
            return Some(a == b);
        }
        (self.peeled(a).1.variant() != self.peeled(b).1.variant()).then_some(false)
    }
}

impl<R: Read<Node: Linked<Mark, CALL, Id = R::Id>, Id: Any>, Mark, const CALL: u64, Rest: Links>
    Links for (Ids<R, (), Mark, CALL>, Rest)
{
    fn has_id<T: Any>(self) -> bool {
        TypeId::of::<T>() == TypeId::of::<R::Id>() || self.1.has_id::<T>()
    }

    fn relate<const STRICT: bool, T: Any>(
        self,
        all: impl Links,
        a: &T,
        b: &T,
        cx: &mut Comparison,
    ) -> Option<Relation> {
        match [a, b].map(|id| (id as &dyn Any).downcast_ref()) {
            [Some(a), Some(b)] => Some(self.0.among(all).relate::<STRICT>(a, b, cx)),
            _ => self.1.relate::<STRICT, T>(all, a, b, cx),
        }
    }
}
