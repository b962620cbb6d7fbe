//! Carrying a pass through the operands of a term. Emitted code says where the operands are.

use std::marker::PhantomData;
use std::ops::Range;

use super::mode::{Attempt, Mode};
use super::revise::{Content, Outcome, Revise, Reviser};
use super::run::{Run, State};
use crate::laws::{SymbolId, Symbols};
use crate::rewrite::forcing::{count, numbers};
use crate::rewrite::keys::Key;
use crate::rewrite::memo::{Counted, Effect, Task, WORTH_REMEMBERING};
use crate::stack::{Appetite, Descend, Gauge};

/// The compiled rules of a block for terms of type `T`.
pub trait Rules<T>: Sized {
    /// How compiled rules hand a term on: behind the shared pointer that `T` recurses through, if any.
    type Held: Revise<T>;

    /// The block's strategy, for a run that begins at a `T`.
    type State: State;

    /// The number of the block's `where` clauses that may lead to themselves without a step.
    fn __clauses() -> u64;

    /// Whether a walk under `outermost` or `lazy` may leave a redex behind: one that arises by flattening, or because
    /// a template has changed `self`.
    fn __repeats() -> bool;

    /// What the block's functions ask of the stack.
    const __APPETITE: Appetite;

    /// Zero if no rule can apply at `term`, and otherwise at least the depth that its rules look to.
    fn __reach(term: &T) -> usize;

    /// Whether `term` has neither rules nor operands.
    fn __is_inert(term: &T) -> bool;

    /// Whether `term` is a transparent wrapper.
    #[inline(always)]
    fn __is_wrapper(_: &T) -> bool {
        false
    }

    /// Whether `term` applies an associative symbol.
    #[inline(always)]
    fn __is_associative(_: &T) -> bool {
        false
    }
}

/// The steps of those rules in a run with the state `Y`, which may have begun at another type.
pub trait Reduce<T, Y: State>: Rules<T> {
    /// What a shared `T` is remembered under.
    type Key: Key<Y::Types, T>;

    fn __reduce<M: Mode>(&mut self, run: &mut Run<Y>, term: T) -> Self::Held;

    fn __operands<P: Pass<State = Y>>(walk: &mut Walk<'_, Self, P>, term: T) -> T;

    /// Normalizes `term` innermost, and gives true, if the rules are [`Standing`](super::Standing).
    #[inline(always)]
    fn __normalize_standing<M: Mode>(&mut self, _: &mut Run<Y>, _term: &mut T) -> bool {
        false
    }
}

/// The rules for some constructors that tail-call each other, compiled to one loop. It takes a `T`
/// in the form `Redex`: whole, or as the fields of a variant.
pub trait Group<T, Y: State, Redex, const NUMBER: usize>: Rules<T> {
    fn reduce<M: Mode>(&mut self, run: &mut Run<Y>, node: Redex) -> Self::Held;
}

/// Some of the rules of a large [`Group`].
pub trait GroupPart<T, Y: State, Slot, const GROUP: usize, const NUMBER: usize>: Rules<T> {
    /// Most nodes match no rule, so the node stays in its `slot` until one does.
    fn attempt<M: Mode>(&mut self, run: &mut Run<Y>, slot: &mut Slot) -> Attempt<Self::Held>;
}

pub(super) type Types<P> = <<P as Pass>::State as State>::Types;

type Note<P> = <<P as Pass>::State as State>::Note;

/// What to do at each subterm.
pub trait Pass: Sized {
    type State: State;

    /// Whether it runs to the end, unless the steps run out, so that no position matters to it.
    const IS_PLAIN: bool = false;

    fn term<T, S: Reduce<T, Self::State>>(
        walk: &mut Walk<'_, S, Self>,
        term: T,
    ) -> Outcome<T, S::Held>;

    /// Visits the operand with the given number, where the parent holds it.
    #[inline]
    fn operand<T, S: Reduce<T, Self::State>, H: Revise<T>>(
        walk: &mut Walk<'_, S, Self>,
        _number: usize,
        held: H,
        adopt: impl Fn(S::Held) -> Outcome<T, H>,
    ) -> H {
        walk.apply(held, adopt)
    }

    /// Has `visit` go to the terms in a value whose type has no impl.
    #[inline]
    fn passage<'w, S, V>(
        walk: &mut Walk<'w, S, Self>,
        value: V,
        visit: impl FnOnce(&mut Walk<'w, S, Self>, V) -> V,
    ) -> V {
        visit(walk, value)
    }

    /// Goes on with a term that was an application of `before`, until a step changed its operator.
    fn retagged<T, S: Reduce<T, Self::State>>(
        walk: &mut Walk<'_, S, Self>,
        _before: SymbolId,
        term: T,
    ) -> T {
        walk.flatten(term)
    }

    /// What it would do to a shared value here. None if that is not to be remembered.
    fn task(run: &Run<Self::State>, content: Content) -> Option<Task>;

    /// What to remember beside the result of a task. None if the result is of no use elsewhere.
    #[inline]
    fn note(run: &Run<Self::State>) -> Option<Note<Self>> {
        if run.is_unwinding() {
            return None;
        }
        Some(Default::default())
    }

    /// Does to the state what the remembered task did, which held these `operands`. Gives whether it can.
    #[inline]
    fn recall(_run: &mut Run<Self::State>, _note: Note<Self>, _operands: Range<usize>) -> bool {
        true
    }
}

pub struct Walk<'w, S, P: Pass> {
    pub(super) rules: &'w mut S,
    pub(super) run: &'w mut Run<P::State>,
}

impl<'w, S, P: Pass> Walk<'w, S, P> {
    #[inline]
    pub(super) fn new(rules: &'w mut S, run: &'w mut Run<P::State>) -> Self {
        Self { rules, run }
    }

    /// Goes on with another pass.
    #[inline]
    pub(super) fn switch<Q: Pass<State = P::State>>(&mut self) -> Walk<'_, S, Q> {
        Walk::new(self.rules, self.run)
    }

    /// Makes the pass on a held term. `adopt` says if what the rules give is an `H`.
    #[inline]
    pub(super) fn apply<T, H: Revise<T>>(
        &mut self,
        held: H,
        adopt: impl Fn(S::Held) -> Outcome<T, H>,
    ) -> H
    where
        S: Reduce<T, P::State>,
    {
        if self.run.budget.must_pause() {
            return self.pause(held, adopt);
        }
        self.run.work += 1;
        held.revise::<S::Key, Self>(self, Content::Term, |walk, term| {
            match P::term(walk, term) {
                Outcome::Value(term) => Outcome::Value(term),
                Outcome::Held(held) => adopt(held),
            }
        })
    }

    #[cold]
    #[inline(never)]
    fn pause<T, H: Revise<T>>(&mut self, held: H, adopt: impl Fn(S::Held) -> Outcome<T, H>) -> H
    where
        S: Reduce<T, P::State>,
    {
        if self.run.budget.is_exhausted() {
            return held;
        }
        self.run
            .on_new_segment(|run| Walk::<S, P>::new(self.rules, run).apply(held, adopt))
    }

    /// Makes the pass on each operand of `term`.
    #[inline(always)]
    pub fn operands<T>(&mut self, term: T) -> T
    where
        S: Reduce<T, P::State>,
    {
        if P::IS_PLAIN {
            return S::__operands(self, term);
        }
        let outer_operand: usize = std::mem::take(&mut self.run.cursor.operand);
        let outer_rank: usize = std::mem::take(&mut self.run.cursor.rank);
        let term: T = S::__operands(self, term);
        self.run.cursor.operand = outer_operand;
        self.run.cursor.rank = outer_rank;
        term
    }

    /// Stands around the `visit` of a value whose type has no impl. Only a lazy block needs that.
    #[inline]
    pub fn passage<V>(&mut self, value: V, visit: impl FnOnce(&mut Self, V) -> V) -> V {
        if !P::IS_PLAIN && self.run.is_unwinding() {
            return value;
        }
        self.run.work += 1;
        P::passage(self, value, visit)
    }

    #[inline]
    pub fn operand<T, H: Revise<T>>(
        &mut self,
        held: H,
        adopt: impl Fn(S::Held) -> Outcome<T, H>,
    ) -> H
    where
        S: Reduce<T, P::State>,
    {
        if P::IS_PLAIN {
            if S::__is_inert(held.term()) {
                self.run.work += 1;
                return held;
            }
            return P::operand(self, 0, held, adopt);
        }
        if self.run.is_unwinding() {
            return held;
        }
        let (number, rank): (usize, usize) = (self.run.cursor.operand, self.run.cursor.rank);
        self.run.cursor.operand = number.saturating_add(1);
        self.run.cursor.rank = rank.saturating_add(1);
        let held: H = P::operand(self, number, held, adopt);
        if let Some(position) = &mut self.run.cursor.position {
            position.push(rank);
        }
        held
    }

    /// Finishes a term that applied `before` when the walk went into it, and whose operator has rules.
    pub fn after_operator<T>(&mut self, before: SymbolId, symbols: impl Symbols<T>, term: T) -> T
    where
        S: Reduce<T, P::State>,
    {
        if symbols.symbol(&term) == before {
            term
        } else {
            P::retagged(self, before, term)
        }
    }

    /// Flattens the root of `term`, in case it applies an associative symbol.
    pub(super) fn flatten<T>(&mut self, term: T) -> T
    where
        S: Reduce<T, P::State>,
    {
        S::__operands(&mut self.switch::<Shallow<P::State>>(), term)
    }
}

impl<S, P: Pass> Descend for Walk<'_, S, P> {
    #[inline]
    fn gauge(&mut self) -> Option<&mut Gauge> {
        self.run.gauge()
    }
}

impl<S, P: Pass> Reviser for Walk<'_, S, P> {
    type Types = Types<P>;

    #[inline]
    fn version(&self) -> u64 {
        self.run.version()
    }

    fn revise_shared<K: Key<Types<P>, C::Element>, C: Counted>(
        &mut self,
        shared: C,
        content: Content,
        change: impl FnOnce(&mut Self, C) -> C,
    ) -> C {
        let task = self.task(&shared, content);
        let (first, rank): (usize, usize) = (self.run.cursor.operand, self.run.cursor.rank);
        if let Some(task) = &task
            && let Some(effect) = self.run.memo.get::<K, C>(&shared, task)
            && P::recall(self.run, effect.note.0, numbers(first, effect.operands))
        {
            self.run.cursor.operand = numbers(first, effect.operands).end;
            self.run.cursor.rank = numbers(rank, effect.note.1).end;
            self.run.other_changes += u64::from(effect.result.is_some());
            return effect.result.unwrap_or(shared);
        }

        let version: u64 = self.run.version();
        let work: u64 = self.run.work;
        let changed: C = change(self, shared.clone());
        let has_changed: bool = self.run.version() != version;
        let mut result: Option<C> = None;
        if has_changed && changed.address() != shared.address() {
            result = Some(changed);
        } else {
            drop(changed);
        }
        if let Some(task) = task
            && (has_changed || self.run.work - work >= WORTH_REMEMBERING)
            && let Some(note) = P::note(self.run)
        {
            let operands: usize = count(first..self.run.cursor.operand);
            self.run.memo.insert::<K, C>(
                &shared,
                task,
                Effect {
                    result: result.clone(),
                    operands,
                    note: (note, count(rank..self.run.cursor.rank)),
                },
            );
            self.run.work = work;
        }
        result.unwrap_or(shared)
    }
}

impl<S, P: Pass> Walk<'_, S, P> {
    /// None if `shared` is not to be remembered.
    #[inline]
    fn task(&self, shared: &impl Counted, content: Content) -> Option<Task> {
        if shared.owners() < 2 {
            return None;
        }
        let mut task = P::task(self.run, content)?;
        task.is_traced = self.run.cursor.is_tracing;
        if let Content::Operands(symbol) = content {
            task.symbol = symbol;
        }
        Some(task)
    }
}

/// Leaves the operands alone, so that the walk only flattens.
struct Shallow<Y>(PhantomData<Y>);

impl<Y: State> Pass for Shallow<Y> {
    type State = Y;

    const IS_PLAIN: bool = true;

    fn term<T, S: Reduce<T, Y>>(_: &mut Walk<'_, S, Self>, term: T) -> Outcome<T, S::Held> {
        Outcome::Value(term)
    }

    fn operand<T, S: Reduce<T, Y>, H: Revise<T>>(
        _: &mut Walk<'_, S, Self>,
        _number: usize,
        held: H,
        _adopt: impl Fn(S::Held) -> Outcome<T, H>,
    ) -> H {
        held
    }

    fn task(_: &Run<Y>, _: Content) -> Option<Task> {
        None
    }
}
