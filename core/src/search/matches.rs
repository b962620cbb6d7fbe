//! The iterator of an `all` block.

use std::iter::FusedIterator;
use std::marker::PhantomData;

use super::lent::Lent;

/// Takes each match, so that the search need not stop for it and find its way back.
pub type Sink<'s, R> = Option<&'s mut dyn FnMut(R)>;

/// The first state of a search, for each lifetime that its references into the store may have.
pub trait Start<'life> {
    type State;

    fn start(self, life: &'life ()) -> Self::State;
}

impl<'life, S, F: FnOnce(&'life ()) -> S> Start<'life> for F {
    type State = S;

    #[inline(always)]
    fn start(self, life: &'life ()) -> S {
        self(life)
    }
}

/// The state of a search. As a struct, it keeps `'life` in the signature that rustc infers for a closure.
pub struct Saved<'life, S: Start<'life>>(pub S::State);

/// Calls `search` for each match. What it keeps is apart from it, so that the closure captures only
/// what the user's guards and arms do.
pub struct Matches<'env, Store, S: Start<'env>, F, R> {
    /// It points into `store`, so it stands before it, and is dropped first.
    state: Saved<'env, S>,
    store: Store,
    search: F,
    is_done: bool,
    item: PhantomData<fn() -> R>,
}

/// `search` must work whatever `'life` is. So it can keep a reference into the store in its state, and
/// nowhere else.
#[inline(always)]
pub fn matches<'env, Store: 'env, S, F, R>(
    store: Store,
    start: S,
    search: F,
) -> Matches<'env, Store, S, F, R>
where
    S: for<'life> Start<'life>,
    F: for<'life> FnMut(
        Lent<'_, 'life, Store>,
        &mut Saved<'life, S>,
        &mut Sink<'_, R>,
    ) -> Option<R>,
{
    Matches {
        state: Saved(start.start(&())),
        store,
        search,
        is_done: false,
        item: PhantomData,
    }
}

impl<'env, Store: 'env, S, F, R> Matches<'env, Store, S, F, R>
where
    S: for<'life> Start<'life>,
    F: for<'life> FnMut(
        Lent<'_, 'life, Store>,
        &mut Saved<'life, S>,
        &mut Sink<'_, R>,
    ) -> Option<R>,
{
    /// It takes the fields of one `Matches`, and their owner must drop the state before the store.
    #[inline(always)]
    #[allow(unsafe_code, reason = "the state points into the store")]
    fn resume(
        store: &Store,
        state: &mut Saved<'env, S>,
        search: &mut F,
        sink: &mut Sink<'_, R>,
    ) -> Option<R> {
        // SAFETY: Of all that outlasts the call, only the state can have the lifetime of the loan, since the
        // other types are fixed before it is chosen. The state is private, and is dropped before the store,
        // which is never borrowed mutably.
        let store: Lent<'_, 'env, Store> = unsafe { Lent::movable(store) };
        search(store, state, sink)
    }
}

impl<'env, Store: 'env, S, F, R> Iterator for Matches<'env, Store, S, F, R>
where
    S: for<'life> Start<'life>,
    F: for<'life> FnMut(
        Lent<'_, 'life, Store>,
        &mut Saved<'life, S>,
        &mut Sink<'_, R>,
    ) -> Option<R>,
{
    type Item = R;

    #[inline]
    fn next(&mut self) -> Option<R> {
        if self.is_done {
            return None;
        }
        let next = Self::resume(&self.store, &mut self.state, &mut self.search, &mut None);
        self.is_done = next.is_none();
        next
    }

    /// Where it is inlined into the block, the optimizer sees that the search starts afresh and never stops. It then
    /// drops the state, and all that resumes.
    #[inline(always)]
    fn for_each<G: FnMut(R)>(self, mut take: G) {
        // Unwinding takes the address of what it drops. Apart from the store, the state can stay in registers.
        // It is declared after the store, and so is dropped first.
        let store: Store = self.store;
        let mut state: Saved<'env, S> = self.state;
        let mut search: F = self.search;
        while !self.is_done
            && let Some(item) = Self::resume(&store, &mut state, &mut search, &mut Some(&mut take))
        {
            take(item);
        }
    }

    #[inline(always)]
    fn fold<B, G: FnMut(B, R) -> B>(self, start: B, mut add: G) -> B {
        let mut sum: Option<B> = Some(start);
        self.for_each(|item: R| sum = sum.take().map(|sum| add(sum, item)));
        sum.expect("each item leaves a sum")
    }
}

impl<'env, Store, S: Start<'env>, F, R> FusedIterator for Matches<'env, Store, S, F, R> where
    Self: Iterator
{
}
