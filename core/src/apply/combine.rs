//! Several rule sets as one.
//!
//! The set that goes through the most types *leads*: it makes the pass, and its host tries the others at
//! each subterm of the type that they have in common. Another set's rules for further types then get a
//! pass of their own.

use smallvec::SmallVec;

use super::api::Apply;
use super::host::{Fired, Host, Tried};
use super::pass::Pass;
use super::progress::Progress;
use crate::stack::Appetite;

type Set<'s, T, E> = &'s mut dyn Apply<T, Error = E>;

/// The host of one set among others.
struct Among<'h, 's, T, E> {
    earlier: &'h mut [Set<'s, T, E>],
    later: &'h mut [Set<'s, T, E>],
    is_served: bool,
    outer: &'h mut dyn Host<T, E>,
}

impl<T, E> Host<T, E> for Among<'_, '_, T, E> {
    fn before(&mut self, term: &mut T, progress: &mut Progress) -> Tried<E> {
        match self.outer.before(term, progress)? {
            None => try_each(self.earlier, term, progress, self.outer),
            new_levels => Ok(new_levels),
        }
    }

    fn after(&mut self, term: &mut T, progress: &mut Progress) -> Tried<E> {
        match try_each(self.later, term, progress, self.outer)? {
            None => self.outer.after(term, progress),
            new_levels => Ok(new_levels),
        }
    }

    fn is_served(&self) -> bool {
        self.is_served || self.outer.is_served()
    }

    fn snapshot(&self, term: &T) -> Option<T> {
        self.outer.snapshot(term)
    }

    fn report(&mut self, step: &Fired<T>) {
        self.outer.report(step);
    }
}

fn try_each<T, E>(
    sets: &mut [Set<'_, T, E>],
    term: &mut T,
    progress: &mut Progress,
    host: &mut dyn Host<T, E>,
) -> Tried<E> {
    for set in sets {
        let new_levels = set.__try(term, progress, host)?;
        if new_levels.is_some() || progress.hit_limit {
            return Ok(new_levels);
        }
    }
    Ok(None)
}

fn pass_together<T, E>(
    sets: &mut [Set<'_, T, E>],
    term: &mut T,
    pass: Pass,
    progress: &mut Progress,
    outer: &mut dyn Host<T, E>,
) -> Result<(), E> {
    let Some(leader) = (0..sets.len()).rev().max_by_key(|&at| sets[at].__width()) else {
        return Ok(());
    };
    let followers: SmallVec<[usize; 8]> = (0..sets.len())
        .filter(|&at| at != leader && sets[at].__width() > 1 && pass != Pass::Root)
        .collect();
    let mut pass_of = |at: usize, progress: &mut Progress| {
        let (earlier, rest) = sets.split_at_mut(at);
        let (own, later) = rest.split_at_mut(1);
        progress.visited.clear();
        own[0].__pass(
            term,
            pass,
            progress,
            &mut Among {
                earlier,
                later,
                is_served: at != leader,
                outer,
            },
        )
    };
    loop {
        pass_of(leader, progress)?;
        let changes = progress.changes;
        for &follower in &followers {
            pass_of(follower, progress)?;
        }
        let normalizes = matches!(pass, Pass::Normalize | Pass::NormalizeWithin(_));
        if !normalizes || progress.changes == changes || progress.hit_limit {
            return Ok(());
        }
    }
}

/// The methods of a combination, from its sets as a slice of `Set` and as an iterator over references.
macro_rules! combination {
    ($this:ident, $sets:expr, $each:expr) => {
        fn rule_names(&$this) -> Vec<&'static str> {
            $each.flat_map(|set| set.rule_names()).collect()
        }

        fn __width(&$this) -> usize {
            $each.map(|set| set.__width()).max().unwrap_or(0)
        }

        fn __appetite(&$this) -> Appetite {
            $each.map(|set| set.__appetite()).fold(Appetite::default(), Appetite::and)
        }

        fn __try(
            &mut $this,
            term: &mut T,
            progress: &mut Progress,
            host: &mut dyn Host<T, Self::Error>,
        ) -> Tried<Self::Error> {
            try_each(&mut $sets, term, progress, host)
        }

        fn __pass(
            &mut $this,
            term: &mut T,
            pass: Pass,
            progress: &mut Progress,
            host: &mut dyn Host<T, Self::Error>,
        ) -> Result<(), Self::Error> {
            pass_together(&mut $sets, term, pass, progress, host)
        }
    };
}

fn erased<T, S: Apply<T>>(sets: &mut [S]) -> SmallVec<[Set<'_, T, S::Error>; 16]> {
    sets.iter_mut()
        .map(|set| set as Set<'_, T, S::Error>)
        .collect()
}

impl<T, S: Apply<T>> Apply<T> for [S] {
    type Error = S::Error;

    combination!(self, erased(self), self.iter());
}

impl<T, S: Apply<T>, const N: usize> Apply<T> for [S; N] {
    type Error = S::Error;

    combination!(self, erased(self), self.iter());
}

impl<T, S: Apply<T>> Apply<T> for Vec<S> {
    type Error = S::Error;

    combination!(self, erased(self), self.iter());
}

macro_rules! tuples {
    ([$($done:tt)*]) => {};
    ([$($done:tt)*] $next:tt $($later:tt)*) => {
        tuples!(@impl $($done)* $next);
        tuples!([$($done)* $next] $($later)*);
    };
    (@impl $(($index:tt $set:ident))*) => {
        impl<T, E, $($set: Apply<T, Error = E>),*> Apply<T> for ($($set,)*) {
            type Error = E;

            combination!(
                self,
                [$(&mut self.$index as Set<'_, T, E>),*],
                [$(&self.$index as &dyn Apply<T, Error = E>),*].into_iter()
            );
        }
    };
}

tuples!([] (0 S0) (1 S1) (2 S2) (3 S3) (4 S4) (5 S5) (6 S6) (7 S7) (8 S8) (9 S9) (10 S10) (11 S11));
