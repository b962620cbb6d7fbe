//! Carrying a pass through pointers and lists that may have other owners, once for all their parents.

use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;

use super::access::Changes;
use super::host::Host;
use super::lineup::Guides;
use super::order::Order;
use super::outline::Strategy;
use super::progress::Schedule;
use super::store::Store;
use super::walker::{ANY_DEPTH, Approach, Flow, InPlace, Stop, Walker};
use crate::rewrite::forcing::{count, numbers};
use crate::rewrite::keys::Key;
use crate::rewrite::memo::{Counted, Effect, Job, Task, WORTH_REMEMBERING};
use crate::rewrite::watchers::SeenStep;
use crate::types::{Bag, Seq, Shared};

/// A pointer or a list whose content may have other owners.
pub trait Sharing: Counted {
    type Content;

    fn copy(&self) -> Self::Content;
    fn holding(content: Self::Content) -> Self;

    /// The content, if it can be changed where it is.
    fn unique(&mut self) -> Option<&mut Self::Content> {
        None
    }

    /// Runs `inside` on a copy of the content, which takes its place if it changes.
    fn change_copy<W: Changes>(
        &mut self,
        walk: &mut W,
        inside: impl FnOnce(&mut W, &mut Self::Content) -> Flow,
    ) -> Flow {
        let (copy, flow) = walk.on_copy(self.copy(), inside);
        if let Some(copy) = copy {
            *self = Self::holding(copy);
        }
        flow
    }
}

macro_rules! pointers {
    ($($pointer:ident),*) => {$(
        impl<T: Clone> Sharing for $pointer<T> {
            type Content = T;

            fn copy(&self) -> T {
                T::clone(self)
            }

            fn holding(content: T) -> Self {
                Self::new(content)
            }

            #[inline]
            fn unique(&mut self) -> Option<&mut T> {
                Self::get_mut(self)
            }
        }
    )*};
}

pointers!(Rc, Arc, Shared);

macro_rules! lists {
    ($([$($bounds:tt)*] $list:ty;)*) => {$(
        impl<T: $($bounds)*> Sharing for $list {
            type Content = Vec<T>;

            fn copy(&self) -> Vec<T> {
                self.iter().cloned().collect()
            }

            fn holding(content: Vec<T>) -> Self {
                content.into()
            }
        }
    )*};
}

lists! {
    [Clone] Rc<[T]>;
    [Clone] Arc<[T]>;
    [Clone] Seq<T>;
    [Clone + Ord] Bag<T>;
}

impl<S, H: Host<S, E>, E> Walker<'_, S, H, E> {
    /// Goes through a shared value. `role` tells apart the ways in which its terms may be visited: zero for
    /// subterms, and otherwise as part of an application of some symbol.
    #[inline]
    pub fn shared<K: Key<H::Types, P::Element>, P: Sharing>(
        &mut self,
        _key: K,
        holder: &mut P,
        depth: usize,
        role: usize,
        inside: impl FnOnce(&mut Self, &mut P::Content) -> Flow,
    ) -> Flow {
        if depth == 0 {
            return Ok(());
        }
        if let Some(content) = holder.unique() {
            return inside(self, content);
        }
        match self.task(depth, role) {
            Some(task) => self.remembering::<K, P>(holder, task, inside),
            None => Ok(()),
        }
    }

    /// The same for a pointer to one term, whose head `lazy` remembers apart from its operands.
    #[inline(always)]
    pub fn shared_term<K: Key<H::Types, P::Element>, P: Sharing>(
        &mut self,
        key: K,
        holder: &mut P,
        depth: usize,
        role: usize,
        inside: impl FnOnce(&mut Self, &mut P::Content) -> Flow,
    ) -> Flow
    where
        S: InPlace<P::Content, H, E>,
    {
        if const { Self::may_be::<P::Content>(Strategy::Lazy) } && self.order.is_lazy() && role == 0
        {
            if self.covered == Guides::NONE {
                return self.shared_lazily::<K, P>(holder);
            }
            return self
                .unless_covered::<P::Content>(|walker| walker.shared_lazily::<K, P>(holder));
        }
        self.shared(key, holder, depth, role, inside)
    }

    fn shared_lazily<K: Key<H::Types, P::Element>, P: Sharing>(&mut self, holder: &mut P) -> Flow
    where
        S: InPlace<P::Content, H, E>,
    {
        self.take_turn(|walker, approach, visit| {
            let inside =
                |walker: &mut Self, term: &mut P::Content| walker.open(term, approach, visit);
            if let Some(term) = holder.unique() {
                return inside(walker, term);
            }
            let job: Job = match approach {
                Some(Approach::Head) => Job::LazyHead,
                Some(Approach::Operands | Approach::Whole | Approach::Inner) => Job::LazyOperands,
                None => return holder.change_copy(walker, inside),
            };
            walker.remembering::<K, P>(holder, job.into(), inside)
        })
    }

    /// What the walk would do to a shared value here. None if it would do nothing.
    #[inline]
    fn task(&mut self, depth: usize, role: usize) -> Option<Task> {
        let mut task: Task = Task::from(Job::InPlace);
        match self.order {
            Order::Forcing => {
                let schedule: &Schedule = self.progress.schedule();
                task = schedule.forcing.task(schedule.operand)?;
            }
            Order::Outermost => task.context.push(self.progress.watchers().levels_seen()),
            _ if depth > ANY_DEPTH / 2 => task.context.push(ANY_DEPTH),
            _ => task.context.push(depth),
        }
        task.context.push(role);
        Some(task)
    }

    /// Runs `inside` on a copy of the content, unless the result of that `task` is remembered.
    #[inline]
    fn remembering<K: Key<H::Types, P::Element>, P: Sharing>(
        &mut self,
        holder: &mut P,
        mut task: Task,
        inside: impl FnOnce(&mut Self, &mut P::Content) -> Flow,
    ) -> Flow {
        if self.covered != Guides::NONE {
            task.context.extend(self.covered.words());
        }
        let store: &mut Store<H::Types, H::Slots> = self.host.store();
        if store.round != self.progress.round {
            (store.memo, store.round) = (None, self.progress.round);
        }
        if let Some(memo) = &mut store.memo
            && !self.progress.seeks_cycle
            && let Some(effect) = memo.get::<K, P>(holder, &task)
            && effect.note.is_none_or(|step| self.progress.replay(step))
        {
            return self.recall(holder, &task, effect);
        }
        let work: u64 = self.progress.work;
        let first: usize = self.next_operand();
        self.progress.work += 1;
        let (copy, flow) = self.on_copy(holder.copy(), inside);
        let result: Option<P> = copy.map(P::holding);
        let note: Option<SeenStep> = self.progress.seen_step();
        let is_of_use: bool = (flow.is_ok() || note.is_some()) && !self.progress.seeks_cycle;
        let is_costly: bool = result.is_some() || self.progress.work - work >= WORTH_REMEMBERING;
        if is_of_use && is_costly && holder.owners() > 1 {
            let effect: Effect<P, Option<SeenStep>> = Effect {
                result: result.clone(),
                operands: count(first..self.next_operand()),
                note,
            };
            let memo = self.host.store().memo.get_or_insert_default();
            memo.insert::<K, P>(holder, task, effect);
            self.progress.work = work + 1;
        }
        if let Some(result) = result {
            *holder = result;
        }
        flow
    }

    /// Does what a remembered task did.
    fn recall<P>(
        &mut self,
        holder: &mut P,
        task: &Task,
        effect: Effect<P, Option<SeenStep>>,
    ) -> Flow {
        if let Some(result) = effect.result {
            *holder = result;
            self.progress.changes += 1;
        }
        if self.order.is_lazy() {
            let schedule: &mut Schedule = self.progress.schedule();
            let among: Range<usize> = numbers(schedule.operand, effect.operands);
            schedule.operand = among.end;
            if task.job == Job::LazyDemand {
                schedule.forcing.learn(&among);
            }
        }
        match effect.note {
            Some(_) => Err(Stop),
            None => Ok(()),
        }
    }

    fn next_operand(&self) -> usize {
        let schedule: Option<&Schedule> = self.progress.schedule.as_deref();
        schedule.map_or(0, |schedule| schedule.operand)
    }
}
