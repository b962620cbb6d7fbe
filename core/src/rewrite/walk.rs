//! Carrying a pass through the operands of a term. Emitted code says where the operands are.

use std::marker::PhantomData;

use super::holds::{Counted, Holds, Outcome, Update};
use super::run::Run;
use crate::Rewrite;
use crate::rt::{Associative, Collection, Node, Store, SymbolId};

/// What to do at each subterm.
pub trait Pass: Sized {
    /// Tells the passes apart in the memory of shared subterms. None for a pass that treats the
    /// parents of one subterm differently.
    const ID: Option<u8>;
    /// Whether it needs each operand's number, so that it cannot skip a list.
    const COUNTS: bool = false;
    /// Whether it runs to the end, unless the steps run out, so that no position matters to it.
    const IS_PLAIN: bool = false;

    fn term<T, S: Rewrite<T>>(walk: &mut Walk<'_, S, Self>, term: T) -> Outcome<T, S::Held>;

    /// Visits the operand with the given number, where the parent holds it.
    #[inline]
    fn operand<T, S: Rewrite<T>, H: Holds<T>>(
        walk: &mut Walk<'_, S, Self>,
        _number: usize,
        held: H,
        adopt: impl Fn(S::Held) -> Outcome<T, H>,
    ) -> H {
        walk.apply(held, adopt)
    }
}

/// A term after some work on it, and whether there is more to do.
pub(super) enum Round<T, H> {
    Again(Outcome<T, H>),
    Done(Outcome<T, H>),
}

pub struct Walk<'w, S, P> {
    pub(super) rules: &'w mut S,
    pub(super) run: &'w mut Run,
    pass: PhantomData<P>,
}

/// An unchanged subterm is remembered if it has this many nodes.
const WORTH_REMEMBERING: u64 = 16;

impl<'w, S, P: Pass> Walk<'w, S, P> {
    #[inline]
    pub(super) fn new(rules: &'w mut S, run: &'w mut Run) -> Self {
        Self { rules, run, pass: PhantomData }
    }

    /// Goes on with another pass.
    #[inline]
    pub(super) fn switch<Q: Pass>(&mut self) -> Walk<'_, S, Q> {
        Walk::new(self.rules, self.run)
    }

    /// Makes the pass on a held term. `adopt` says if what the rules give is an `H`.
    #[inline]
    pub(super) fn apply<T, H: Holds<T>>(&mut self, held: H, adopt: impl Fn(S::Held) -> Outcome<T, H>) -> H
    where
        S: Rewrite<T>,
    {
        if self.run.must_pause() {
            return self.pause(held, adopt);
        }
        self.run.work += 1;
        held.update(self, |walk, term| match P::term(walk, term) {
            Outcome::Value(term) => Outcome::Value(term),
            Outcome::Held(held) => adopt(held),
        })
    }

    #[cold]
    #[inline(never)]
    fn pause<T, H: Holds<T>>(&mut self, held: H, adopt: impl Fn(S::Held) -> Outcome<T, H>) -> H
    where
        S: Rewrite<T>,
    {
        if self.run.is_exhausted {
            return held;
        }
        self.run.on_new_segment(|run| Walk::<S, P>::new(self.rules, run).apply(held, adopt))
    }

    /// Works on `term` until a round is the last. A rule may give a subterm that it matched, which
    /// then keeps its pointer for as long as it does not change.
    pub(super) fn in_rounds<T>(
        &mut self,
        term: T,
        round: impl Fn(&mut Self, T) -> Round<T, S::Held>,
    ) -> Outcome<T, S::Held>
    where
        S: Rewrite<T>,
    {
        let mut state = round(self, term);
        loop {
            state = match state {
                Round::Done(outcome) => return outcome,
                Round::Again(outcome) if self.run.is_unwinding() => return outcome,
                Round::Again(Outcome::Value(term)) => round(self, term),
                Round::Again(Outcome::Held(held)) if held.is_shared() => {
                    return Outcome::Held(self.apply(held, Outcome::Held));
                }
                Round::Again(Outcome::Held(held)) => {
                    let mut is_done = false;
                    let held = Outcome::Held(held.update(self, |walk, term| {
                        let next = round(walk, term);
                        is_done = matches!(next, Round::Done(_));
                        let (Round::Again(outcome) | Round::Done(outcome)) = next;
                        outcome
                    }));
                    if is_done { Round::Done(held) } else { Round::Again(held) }
                }
            };
        }
    }

    /// Makes the pass on each operand of `term`.
    #[inline(always)]
    pub(super) fn operands<T>(&mut self, term: T) -> T
    where
        S: Rewrite<T>,
    {
        if P::IS_PLAIN {
            return S::__operands(self, term);
        }
        let outer = std::mem::take(&mut self.run.frame.operand);
        let term = S::__operands(self, term);
        self.run.frame.operand = outer;
        term
    }

    #[inline]
    pub fn operand<T, H: Holds<T>>(&mut self, held: H, adopt: impl Fn(S::Held) -> Outcome<T, H>) -> H
    where
        S: Rewrite<T>,
    {
        if P::IS_PLAIN {
            if S::__is_inert(held.term()) {
                self.run.work += 1;
                return held;
            }
            return self.apply(held, adopt);
        }
        if self.run.is_unwinding() {
            return held;
        }
        let number = self.run.frame.operand;
        self.run.frame.operand += 1;
        let held = P::operand(self, number, held, adopt);
        if let Some(position) = &mut self.run.frame.position {
            position.push(number);
        }
        held
    }

    /// Passes through a pointer to something that is not itself a term.
    #[inline]
    pub fn pointer<U, H>(&mut self, held: H, inside: impl FnOnce(&mut Self, U) -> U) -> H
    where
        H: Holds<U> + std::ops::Deref<Target = U>,
    {
        if P::COUNTS || self.run.frame.is_tracing {
            return H::hold(inside(self, held.into_term()));
        }
        held.update(self, |walk, value| Outcome::Value(inside(walk, value)))
    }

    #[inline]
    fn each<L: Store>(&mut self, items: L, each: impl Fn(&mut Self, L::Item) -> L::Item) -> L {
        items.into_iter().map(|item| each(self, item)).collect::<Vec<_>>().into()
    }

    #[inline]
    pub fn list<C: Update>(&mut self, list: C, each: impl Fn(&mut Self, C::Item) -> C::Item) -> C {
        list.update(self, SymbolId::NONE, |walk, items| walk.each(items, each))
    }

    /// Passes through the list of an associative symbol, which is flat before and after.
    #[inline]
    pub fn flat_list<T: Node, C: Update<Item: Holds<T>>>(
        &mut self,
        list: C,
        symbol: &Associative<T, impl Fn(T) -> C>,
        each: impl Fn(&mut Self, C::Item) -> C::Item,
    ) -> C {
        let flatten = |walk: &mut Self, items: <C as Collection>::Store| {
            if !symbol.nests(&items) {
                return items;
            }
            walk.run.other_changes += 1;
            symbol.flatten(items).into()
        };
        let change = |walk: &mut Self, items| {
            let items = flatten(walk, items);
            let items = walk.each(items, &each);
            flatten(walk, items)
        };
        list.update(self, symbol.symbol, change)
    }

    /// Passes through an application of a two-field associative symbol, and nests it to the left.
    /// `split` also gives the other fields of a node, and `join` puts them back.
    pub fn flat_pair<T: Node, H: Holds<T>, Rest>(
        &mut self,
        term: T,
        split: impl Fn(T) -> (H, H, Rest),
        join: impl Fn(H, H, Rest) -> T,
        each: impl Fn(&mut Self, H) -> H,
    ) -> T {
        let symbol = term.symbol();
        let (left, right, root) = split(term);
        let is_inner = |operand: &H| operand.term().symbol() == symbol;
        let (mut operands, mut rests) = (Vec::new(), Vec::new());
        if is_inner(&left) || is_inner(&right) {
            self.run.other_changes += u64::from(is_inner(&right));
            operands = self.open_pairs(vec![left, right], symbol, &split, &mut rests);
            operands = self.each(operands, each);
        } else {
            let (left, right) = (each(self, left), each(self, right));
            if !is_inner(&right) {
                return join(left, right, root);
            }
            operands.extend([left, right]);
        }
        let mut operands = self.open_pairs(operands, symbol, &split, &mut rests).into_iter();
        let ends = operands.next().zip(operands.next_back());
        let (first, last) = ends.expect("a two-field symbol has two operands");
        let inner = operands.zip(rests.into_iter().rev());
        join(inner.fold(first, |left, (right, rest)| H::hold(join(left, right, rest))), last, root)
    }

    fn open_pairs<T: Node, H: Holds<T>, Rest>(
        &mut self,
        mut pending: Vec<H>,
        symbol: SymbolId,
        split: impl Fn(T) -> (H, H, Rest),
        rests: &mut Vec<Rest>,
    ) -> Vec<H> {
        let mut flat = Vec::with_capacity(pending.len());
        while let Some(operand) = pending.pop() {
            if operand.term().symbol() == symbol {
                let (left, right, rest) = split(operand.into_term());
                self.run.other_changes += u64::from(right.term().symbol() == symbol);
                pending.extend([left, right]);
                rests.push(rest);
            } else {
                flat.push(operand);
            }
        }
        flat.reverse();
        flat
    }

    /// Changes a copy of what `shared` points to, unless that was done before. An unchanged value
    /// keeps its pointer. A list is flattened under one `symbol` and not under another.
    pub(super) fn remember<C: Counted>(
        &mut self,
        shared: C,
        symbol: SymbolId,
        change: impl FnOnce(&mut Self, C) -> C,
    ) -> C {
        let pass = P::ID.filter(|_| shared.owners() > 1).map(|id| (id, self.run.frame.is_tracing, symbol.0));
        if let Some(known) = pass.and_then(|pass| self.run.memo.get(&shared, pass)) {
            self.run.other_changes += u64::from(known.address() != shared.address());
            return known;
        }
        let (version, work) = (self.run.version(), self.run.work);
        let changed = change(self, shared.clone());
        let is_changed = self.run.version() != version;
        let result = if is_changed { changed } else { shared.clone() };
        if let Some(pass) = pass
            && (is_changed || self.run.work - work >= WORTH_REMEMBERING)
            && !self.run.is_unwinding()
        {
            self.run.memo.insert(shared, pass, result.clone());
            self.run.work = work;
        }
        result
    }

    pub(super) fn remember_list<C: Counted>(
        &mut self,
        list: C,
        symbol: SymbolId,
        change: impl FnOnce(&mut Self, C) -> C,
    ) -> C {
        if list.owners() == 1 || P::COUNTS || self.run.frame.is_tracing {
            return change(self, list);
        }
        self.remember(list, symbol, change)
    }
}
