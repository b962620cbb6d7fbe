//! Changing a value that lends no `&mut`. A walk works on a copy, and puts that in its place only if it has changed.

use super::walker::{Flow, Walker};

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
        let changes: u64 = self.changes();
        let flow: Flow = inside(self, &mut copy);
        if self.changes() == changes {
            (None, flow)
        } else {
            (Some(copy), flow)
        }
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
