//! Building and opening applications of an associative symbol, flat.

use std::marker::PhantomData;

use smallvec::{SmallVec, smallvec};

use super::holds::Holds;
use super::nesting::Nests;
use super::store::{Collection, ListBuilder, Parts, Store};
use crate::laws::Flatten;

/// An associative symbol of `T`, with the way to get at the operands of an application.
pub struct Associative<T, N, F> {
    pub(crate) nesting: N,
    split: F,
    of: PhantomData<fn(T)>,
}

impl<T, N: Nests<T>, C: Collection<Item: Holds<T>>, F: Fn(T) -> C> Associative<T, N, F> {
    /// `split` is called only on applications that nest.
    #[inline]
    pub fn new(nesting: N, split: F) -> Self {
        Self {
            nesting,
            split,
            of: PhantomData,
        }
    }

    #[inline]
    pub(crate) fn nests(&self, operands: &C::Store) -> bool {
        operands.applies(self.nesting.symbol(), |operand| {
            self.nesting.symbol_of(operand.term())
        })
    }

    /// The flat operands of `term`.
    pub fn operands(&self, term: T) -> Vec<C::Item> {
        self.flatten((self.split)(term).open())
    }

    /// `operands`, with those of each inner application in its place.
    pub fn flat(&self, operands: Vec<C::Item>) -> Vec<C::Item> {
        if operands
            .iter()
            .any(|operand| self.nesting.nests(operand.term()))
        {
            return self.flatten(Store::unsorted(operands));
        }
        operands
    }

    pub(crate) fn flatten(&self, operands: C::Store) -> Vec<C::Item> {
        self.flatten_counting(operands, &mut 0)
    }

    /// The same, and counts each inner application as one of the `changes`. One with other labels is none.
    pub(crate) fn flatten_counting(&self, operands: C::Store, changes: &mut u64) -> Vec<C::Item> {
        let mut flat = Vec::with_capacity(operands.size());
        let mut pending: SmallVec<[_; 4]> = smallvec![operands.into_iter()];
        while let Some(operands) = pending.last_mut() {
            match operands.next() {
                Some(inner) if self.nesting.nests(inner.term()) => {
                    *changes += 1;
                    pending.push((self.split)(inner.into_term()).open().into_iter());
                }
                Some(operand) => flat.push(operand),
                None => drop(pending.pop()),
            }
        }
        flat
    }

    /// The operands of `term`, at the ranks that a match gave them.
    #[inline]
    pub fn parts(&self, term: T) -> Parts<C::Store> {
        let operands = (self.split)(term).open();
        if self.nests(&operands) {
            return Parts::of(Store::unsorted(self.flatten(operands)), false);
        }
        Parts::of(operands, true)
    }

    #[inline]
    pub fn apply(self) -> Application<T, N, C, F> {
        Application {
            of: self,
            operands: ListBuilder::new(),
            is_flat: true,
        }
    }

    /// As [`Self::apply`], and leaves it to the caller to flatten the result.
    #[inline]
    pub fn apply_nested(self) -> Application<T, N, C, F> {
        Application {
            is_flat: false,
            ..self.apply()
        }
    }
}

/// An application under construction.
pub struct Application<T, N, C: Collection, F> {
    of: Associative<T, N, F>,
    operands: ListBuilder<C>,
    is_flat: bool,
}

/// What a template's operands came to.
pub enum Arity<C: Collection> {
    Zero(C),
    One(C::Item),
    Many(C),
}

impl<C: Collection> Arity<C> {
    pub fn of(mut operands: Vec<C::Item>) -> Self {
        match operands.len() {
            0 => Self::Zero(C::close(operands.into())),
            1 => Self::One(operands.remove(0)),
            _ => Self::Many(C::close(operands.into())),
        }
    }
}

/// Ids, with the flat operands of each inner application in its place.
pub fn spread<'a, T: Clone>(
    operands: &'a [T],
    nesting: &impl Nests<T>,
    symbols: impl Flatten<'a, T>,
) -> Vec<T> {
    let mut flat = Vec::with_capacity(operands.len());
    for operand in operands {
        if nesting.nests(operand) {
            flat.extend(symbols.flat(operand, nesting.symbol()).iter().cloned());
        } else {
            flat.push(operand.clone());
        }
    }
    flat
}

impl<T, N: Nests<T>, C: Collection<Item: Holds<T>>, F: Fn(T) -> C> Application<T, N, C, F> {
    #[inline]
    pub fn push(&mut self, operand: C::Item) {
        if self.is_flat && self.of.nesting.nests(operand.term()) {
            self.append((self.of.split)(operand.into_term()).open());
        } else {
            self.operands.push(operand);
        }
    }

    #[inline]
    pub fn append(&mut self, operands: C::Store) {
        let nests = self.is_flat && self.of.nests(&operands);
        self.operands.append(if nests {
            self.of.flatten(operands).into()
        } else {
            operands
        });
    }

    #[inline]
    pub fn finish(self) -> Arity<C> {
        match self.operands.len() {
            0 => Arity::Zero(self.operands.finish()),
            1 => Arity::One(self.operands.pop_only().expect("there is one operand")),
            _ => Arity::Many(self.operands.finish()),
        }
    }
}
