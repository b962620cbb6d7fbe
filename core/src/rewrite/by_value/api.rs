//! The [`Rewrite`] trait, and what its methods give.

use std::error::Error;
use std::fmt;
use std::iter::FusedIterator;

use super::mode::{Deep, Unlimited};
use super::passes::{BottomUp, Flatten, Root, Strategy, try_root_as_is};
use super::revise::Outcome;
use super::run::Run;
use super::walk::{Pass, Reduce, Rules, Walk};
use crate::rewrite::budget::Budget;
use crate::template::Holds;

/// A set of rewrite rules for terms of type `T`. [`rules!`](crate::rules) implements it.
///
/// ```
/// use termatch::{Rewrite, Term, rules, term};
///
/// #[derive(Term, Clone, Debug, PartialEq)]
/// enum Nat {
///     Zero,
///     Next(Box<Nat>),
///     Plus(Box<Nat>, Box<Nat>),
/// }
///
/// struct Peano;
/// rules! { impl Rewrite<Nat> for Peano {
///     base: Plus(Zero, y)    => y,
///     step: Plus(Next(x), y) => Next(Plus(x, y)),
/// }}
///
/// let sum = term!(Nat: Plus(Next(Zero), Next(Zero)));
/// assert_eq!(Peano.normalize(sum.clone()), term!(Nat: Next(Next(Zero))));
///
/// let rules: Vec<_> = Peano.steps(sum).map(|step| step.rule).collect();
/// assert_eq!(rules, ["step", "base"]);
/// ```
pub trait Rewrite<T>: Rules<T, State: Strategy> + Reduce<T, <Self as Rules<T>>::State> {
    /// Rewrites `term` until no rule applies. It does not return if the rules loop.
    fn normalize(&mut self, term: T) -> T {
        let mut run = Run::unlimited(Self::__APPETITE);
        Self::State::rewrite::<false, Unlimited, T, Self>(self, &mut run, term)
    }

    /// As [`normalize`](Self::normalize), in at most `max_steps` steps.
    ///
    /// # Errors
    ///
    /// If a rule still applies after that, the error holds the term as far as it got. The same
    /// goes for `where` clauses that nest without making steps, once they are `max_steps` deep.
    fn normalize_within(&mut self, term: T, max_steps: u64) -> Result<T, StepLimit<T>> {
        let mut run: Run<Self::State> =
            Run::new(|| Budget::new(max_steps, Self::__clauses(), Self::__APPETITE));
        let term = Self::State::rewrite::<false, Deep, T, Self>(self, &mut run, term);
        if run.budget.is_exhausted() {
            Err(StepLimit {
                term,
                rule: run.budget.last_rule,
                max_steps,
            })
        } else {
            Ok(term)
        }
    }

    /// Rewrites `term` one step at a time, by the block's strategy.
    fn steps(&mut self, term: T) -> Steps<'_, Self, T>
    where
        T: Clone,
    {
        let term = Some(pass::<Flatten<Self::State>, T, Self>(self, term));
        Steps { rules: self, term }
    }

    /// Applies the first rule that matches `term` itself, once. A transparent wrapper stays around the result.
    ///
    /// # Errors
    ///
    /// If no rule matches, the error is `term`, unchanged.
    fn rewrite_root(&mut self, term: T) -> Result<T, T> {
        let mut run: Run<Self::State> = Run::unlimited(Self::__APPETITE);
        let version = run.version();
        let term = Walk::<Self, Root<_>>::new(self, &mut run).apply(term, Outcome::bare);
        if run.version() == version {
            Err(term)
        } else {
            Ok(term)
        }
    }

    /// Makes one pass from the leaves up, with at most one step at each subterm.
    fn rewrite_bottom_up(&mut self, term: T) -> T {
        pass::<BottomUp<Self::State>, T, Self>(self, term)
    }
}

fn pass<P: Pass, T, S: Reduce<T, P::State>>(rules: &mut S, term: T) -> T {
    Walk::<S, P>::new(rules, &mut Run::unlimited(S::__APPETITE)).apply(term, Outcome::bare)
}

/// The error of [`Rewrite::normalize_within`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct StepLimit<T> {
    /// The term as far as it got.
    pub term: T,
    /// The name of the last rule that fired, or its pattern if it has none. Empty if none fired.
    /// If `where` clauses nested too deeply, it is the rule whose clause did.
    pub rule: &'static str,
    /// The limit that was reached.
    pub max_steps: u64,
}

impl<T> fmt::Display for StepLimit<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "no normal form within {} steps", self.max_steps)?;
        if self.rule.is_empty() {
            Ok(())
        } else {
            write!(f, "; the last rule was `{}`", self.rule)
        }
    }
}

impl<T: fmt::Debug> Error for StepLimit<T> {}

/// One rewrite step.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step<T> {
    /// The name of the rule, or its pattern if it has none.
    pub rule: &'static str,
    /// The path from the root to the rewritten subterm. Each number counts, from zero, the flat
    /// operands that the block rewrites.
    pub position: Vec<usize>,
    /// The whole term after the step.
    pub term: T,
}

/// The iterator of [`Rewrite::steps`].
#[derive(Debug)]
#[must_use = "steps are made only as they are asked for"]
pub struct Steps<'a, S, T> {
    rules: &'a mut S,
    term: Option<T>,
}

impl<S: Rewrite<T>, T: Clone> Iterator for Steps<'_, S, T> {
    type Item = Step<T>;

    fn next(&mut self) -> Option<Step<T>> {
        let mut run = Run::unlimited(S::__APPETITE);
        let term = S::State::rewrite::<true, Deep, T, S>(self.rules, &mut run, self.term.take()?);
        let mut position = run.cursor.position.take()?;
        position.reverse();
        let term = pass::<Flatten<S::State>, T, S>(self.rules, term);
        self.term = Some(term.clone());
        Some(Step {
            rule: run.budget.last_rule,
            position,
            term,
        })
    }
}

impl<S: Rewrite<T>, T: Clone> FusedIterator for Steps<'_, S, T> {}

/// Tries the rules once at the root, on the `budget` of a pass in place. Gives the term, and the number of the rule
/// that fired.
pub(crate) fn step_at_root<T, S: Rewrite<T>>(
    rules: &mut S,
    term: T,
    budget: &mut Budget,
) -> (T, Option<usize>) {
    let mut run: Run<S::State> = Run::new(|| *budget);
    let (held, fired) = try_root_as_is(rules, &mut run, term);
    *budget = run.budget;
    (held.into_term(), fired)
}
