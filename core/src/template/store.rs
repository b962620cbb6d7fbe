//! Owned lists, as templates build them and rewriting takes them apart.

use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;

use smallvec::SmallVec;

use crate::laws::SymbolId;
use crate::search::{Indices, Sequence};
use crate::types::{Bag, Seq};

/// The type of a list field.
pub trait Collection: Sized {
    type Item;
    /// The form in which the list is changed: a `Vec`, or the `Bag` itself.
    type Store: Store<Item = Self::Item>;

    fn open(self) -> Self::Store;

    fn close(store: Self::Store) -> Self;
}

macro_rules! collections {
    ($([$($generics:tt)*] $list:ty, $open:expr, $close:expr;)*) => {$(
        impl<$($generics)*> Collection for $list {
            type Item = T;
            type Store = Vec<T>;

            #[inline]
            fn open(self) -> Vec<T> {
                $open(self)
            }

            #[inline]
            fn close(store: Vec<T>) -> Self {
                $close(store)
            }
        }
    )*};
}

fn copied<T: Clone>(items: impl AsRef<[T]>) -> Vec<T> {
    items.as_ref().to_vec()
}

fn array<T, const N: usize>(items: Vec<T>) -> [T; N] {
    items.try_into().unwrap_or_else(|items: Vec<T>| {
        panic!("a template gave {} items to an array of {N}", items.len())
    })
}

collections! {
    [T] Vec<T>, Vec::from, Self::from;
    [T] std::collections::VecDeque<T>, Vec::from, Self::from;
    [T] Box<[T]>, Vec::from, Self::from;
    [T: Clone] Rc<[T]>, copied, Self::from;
    [T: Clone] Arc<[T]>, copied, Self::from;
    [T: Clone] Seq<T>, Vec::from_iter, Self::from;
    [T, const N: usize] [T; N], Vec::from, array;
    [T, A: smallvec::Array<Item = T>] SmallVec<A>, SmallVec::into_vec, SmallVec::from_iter;
}

impl<T: Ord + Clone> Collection for Bag<T> {
    type Item = T;
    type Store = Self;

    #[inline]
    fn open(self) -> Self {
        self
    }

    #[inline]
    fn close(store: Self) -> Self {
        store
    }
}

#[inline(always)]
pub fn vec<T, const N: usize>(items: [T; N]) -> Vec<T> {
    items.into()
}

/// A list of clones of `terms`, each of which `hold` makes an item.
pub fn copies<T: Clone, C: Collection>(terms: &Sequence<'_, T>, hold: impl Fn(T) -> C::Item) -> C {
    C::close(terms.iter().cloned().map(hold).collect::<Vec<_>>().into())
}

/// A list that can be changed.
pub trait Store:
    IntoIterator + Extend<<Self as IntoIterator>::Item> + From<Vec<<Self as IntoIterator>::Item>>
{
    /// Whether it keeps its own order.
    const SORTS: bool;

    fn size(&self) -> usize;

    fn take_at(&mut self, rank: usize) -> Self::Item;

    fn take_range(&mut self, ranks: Range<usize>) -> Self {
        ranks
            .clone()
            .map(|_| self.take_at(ranks.start))
            .collect::<Vec<_>>()
            .into()
    }

    /// Adds `item` at the end, or where it belongs.
    fn put(&mut self, item: Self::Item);

    /// Holds `items` in the order given, until it is built anew.
    fn unsorted(items: Vec<Self::Item>) -> Self;

    /// Whether the symbol of some item is `symbol`.
    fn applies(&self, symbol: SymbolId, symbol_of: impl Fn(&Self::Item) -> SymbolId) -> bool;
}

impl<T> Store for Vec<T> {
    const SORTS: bool = false;

    #[inline]
    fn size(&self) -> usize {
        self.len()
    }

    #[inline]
    fn take_at(&mut self, rank: usize) -> T {
        self.remove(rank)
    }

    #[inline]
    fn take_range(&mut self, ranks: Range<usize>) -> Self {
        if ranks.len() == self.len() {
            std::mem::take(self)
        } else {
            self.drain(ranks).collect()
        }
    }

    #[inline]
    fn put(&mut self, item: T) {
        self.push(item);
    }

    fn unsorted(items: Vec<T>) -> Self {
        items
    }

    #[inline]
    fn applies(&self, symbol: SymbolId, symbol_of: impl Fn(&T) -> SymbolId) -> bool {
        self.iter().any(|item| symbol_of(item) == symbol)
    }
}

impl<T: Ord + Clone> Store for Bag<T> {
    const SORTS: bool = true;

    #[inline]
    fn size(&self) -> usize {
        self.len()
    }

    #[inline]
    fn take_at(&mut self, rank: usize) -> T {
        self.remove_at(rank)
    }

    #[inline]
    fn put(&mut self, item: T) {
        self.insert(item);
    }

    fn unsorted(items: Vec<T>) -> Self {
        Self::in_given_order(items)
    }

    #[inline]
    fn applies(&self, symbol: SymbolId, symbol_of: impl Fn(&T) -> SymbolId) -> bool {
        self.has_symbol(symbol, symbol_of)
    }
}

/// A list under construction. It grows one of the lists that it is given, so that putting a few
/// operands beside the rest of a large bag does not copy it.
pub struct ListBuilder<C: Collection> {
    base: Option<C::Store>,
    later: Vec<C::Item>,
}

impl<C: Collection> ListBuilder<C> {
    #[inline]
    pub fn new() -> Self {
        Self {
            base: None,
            later: Vec::new(),
        }
    }

    #[inline]
    pub fn push(&mut self, item: C::Item) {
        match &mut self.base {
            Some(base) => base.put(item),
            None => self.later.push(item),
        }
    }

    #[inline]
    pub fn append(&mut self, mut list: C::Store) {
        if C::Store::SORTS {
            if let Some(base) = self.base.as_mut().filter(|base| base.size() < list.size()) {
                std::mem::swap(base, &mut list);
            }
            if self.base.is_none() && self.later.len() <= list.size() {
                self.later.drain(..).for_each(|item| list.put(item));
            }
        }
        match &mut self.base {
            Some(base) => base.extend(list),
            None if self.later.is_empty() => self.base = Some(list),
            None => self.later.extend(list),
        }
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        self.base.as_ref().map_or(self.later.len(), Store::size)
    }

    #[inline]
    pub(super) fn pop_only(self) -> Option<C::Item> {
        self.base.map_or_else(
            || self.later.into_iter().next(),
            |base| base.into_iter().next(),
        )
    }

    #[inline]
    pub fn finish(self) -> C {
        C::close(self.base.unwrap_or_else(|| self.later.into()))
    }
}

/// A matched list, from which a rule moves the operands that its template uses. Ranks are those
/// that the match saw.
pub struct Parts<S> {
    store: S,
    is_sorted: bool,
    gone: Indices,
    gone_runs: SmallVec<[Range<usize>; 4]>,
}

impl<S: Store> Parts<S> {
    #[inline]
    pub fn new<C: Collection<Store = S>>(list: C) -> Self {
        Self::of(list.open(), true)
    }

    #[inline]
    pub(super) fn of(store: S, is_sorted: bool) -> Self {
        Self {
            store,
            is_sorted,
            gone: Indices::new(),
            gone_runs: SmallVec::new(),
        }
    }

    #[inline]
    fn current(&self, rank: usize) -> usize {
        let runs: usize = self
            .gone_runs
            .iter()
            .filter(|run| run.end <= rank)
            .map(Range::len)
            .sum();
        rank - runs - self.gone.count_below(rank)
    }

    #[inline]
    pub fn take(&mut self, rank: usize) -> S::Item {
        let item = self.store.take_at(self.current(rank));
        self.gone.insert(rank);
        item
    }

    #[inline]
    pub fn take_run(&mut self, ranks: Range<usize>) -> S {
        let start = self.current(ranks.start);
        let run = self.store.take_range(start..start + ranks.len());
        self.gone_runs.push(ranks);
        run
    }

    #[inline]
    pub fn take_part(&mut self, ranks: &Indices) -> S {
        ranks
            .iter()
            .map(|rank| self.take(rank))
            .collect::<Vec<_>>()
            .into()
    }

    #[inline]
    pub fn rest(mut self, taken: &Indices) -> S {
        for rank in taken.iter() {
            if !self.gone.contains(rank) {
                self.take(rank);
            }
        }
        if self.is_sorted {
            self.store
        } else {
            Vec::from_iter(self.store).into()
        }
    }
}
