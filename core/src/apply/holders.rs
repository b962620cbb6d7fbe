//! Carrying a pass through pointers and lists that lend no `&mut`. It works on a copy, and puts that in
//! their place only if it has changed.

use std::rc::Rc;
use std::sync::Arc;

use super::hosts::Hosts;
use super::walker::{ANY_DEPTH, Flow, Walker};
use crate::rewrite::keys::Key;
use crate::rewrite::memo::{Counted, Effect, Job, Task};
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

/// An unchanged value is remembered if it holds this many shared ones.
const WORTH_REMEMBERING: u64 = 16;

impl<S, Types, Each, E> Walker<'_, S, Hosts<Types, Each>, E> {
    /// Goes through a shared value once, however many parents it has. `role` tells apart the ways in
    /// which its terms may be visited: as subterms, or as part of an application of some symbol.
    #[inline]
    pub fn shared<K: Key<Types, P::Element>, P: Sharing>(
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
        let mut task = Task::from(Job::InPlace);
        task.context.extend([
            role,
            if depth > ANY_DEPTH / 2 {
                ANY_DEPTH
            } else {
                depth
            },
        ]);
        if let Some(memo) = &mut self.hosts.memo
            && let Some(effect) = memo.get::<K, P>(holder, &task)
        {
            if let Some(result) = effect.result {
                *holder = result;
                self.progress.changes += 1;
            }
            return Ok(());
        }
        let work = self.progress.work;
        self.progress.work += 1;
        let (copy, flow) = self.on_copy(holder.copy(), inside);
        let result = copy.map(P::holding);
        let is_costly = result.is_some() || self.progress.work - work >= WORTH_REMEMBERING;
        if flow.is_ok() && is_costly && holder.owners() > 1 {
            let effect = Effect {
                result: result.clone(),
                operands: 0,
                note: (),
            };
            self.hosts
                .memo
                .get_or_insert_default()
                .insert::<K, P>(holder, task, effect);
            self.progress.work = work + 1;
        }
        if let Some(result) = result {
            *holder = result;
        }
        flow
    }
}

/// A walk that can tell whether it has changed a term.
pub trait Changes: Sized {
    /// A number that grows with each change.
    fn changes(&self) -> u64;

    /// Gives the copy back if it has changed.
    fn on_copy<C>(
        &mut self,
        mut copy: C,
        inside: impl FnOnce(&mut Self, &mut C) -> Flow,
    ) -> (Option<C>, Flow) {
        let changes = self.changes();
        let flow = inside(self, &mut copy);
        ((self.changes() != changes).then_some(copy), flow)
    }
}

impl<S, H, E> Changes for Walker<'_, S, H, E> {
    fn changes(&self) -> u64 {
        self.progress.changes
    }
}

/// The traits that must be in scope for `(&&probe).target_mut(..)` and `(&&probe).items_mut(..)`, which go
/// through a field whose type only behaves as a `Box` or a `Vec`.
pub mod choose_access {
    use std::ops::{Deref, DerefMut};

    use super::{Changes, Flow};
    use crate::laws::Probe;

    pub trait LendingPointer<P: DerefMut> {
        #[inline]
        fn target_mut<W>(
            &self,
            walker: &mut W,
            pointer: &mut P,
            inside: impl FnOnce(&mut W, &mut P::Target) -> Flow,
        ) -> Flow {
            inside(walker, pointer)
        }
    }

    impl<P: DerefMut> LendingPointer<P> for &Probe<P> {}

    pub trait CopiedPointer<P: Deref<Target: Sized>> {
        fn target_mut<W: Changes>(
            &self,
            walker: &mut W,
            pointer: &mut P,
            inside: impl FnOnce(&mut W, &mut P::Target) -> Flow,
        ) -> Flow
        where
            P: From<P::Target>,
            P::Target: Clone,
        {
            let (copy, flow) = walker.on_copy(P::Target::clone(pointer), inside);
            if let Some(copy) = copy {
                *pointer = copy.into();
            }
            flow
        }
    }

    impl<P: Deref<Target: Sized>> CopiedPointer<P> for Probe<P> {}

    pub trait LendingList<L, T>
    where
        for<'a> &'a mut L: IntoIterator<Item = &'a mut T>,
    {
        #[inline]
        fn items_mut<W>(
            &self,
            walker: &mut W,
            list: &mut L,
            each: impl Fn(&mut W, &mut T) -> Flow,
        ) -> Flow {
            list.into_iter().try_for_each(|item| each(walker, item))
        }
    }

    impl<L, T> LendingList<L, T> for &Probe<L> where for<'a> &'a mut L: IntoIterator<Item = &'a mut T> {}

    pub trait CopiedList<L> {
        fn items_mut<T: Clone, W: Changes>(
            &self,
            walker: &mut W,
            list: &mut L,
            each: impl Fn(&mut W, &mut T) -> Flow,
        ) -> Flow
        where
            L: FromIterator<T>,
            for<'a> &'a L: IntoIterator<Item = &'a T>,
        {
            let items: Vec<T> = (&*list).into_iter().cloned().collect();
            let (copy, flow) = walker.on_copy(items, |walker, items| {
                items.iter_mut().try_for_each(|item| each(walker, item))
            });
            if let Some(copy) = copy {
                *list = L::from_iter(copy);
            }
            flow
        }
    }

    impl<L> CopiedList<L> for Probe<L> {}
}
