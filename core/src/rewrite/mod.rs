//! The [`Rewrite`] trait, and the strategies that drive a block's compiled rules.

pub(crate) mod holds;
mod lazy;
#[allow(unsafe_code)]
mod memo;
pub(crate) mod run;
pub(crate) mod strategies;
pub(crate) mod walk;

use std::error::Error;
use std::fmt;
use std::iter::FusedIterator;

use self::holds::{Holds, Outcome};
use self::run::{Mode, Run, Strategy};
use self::strategies::{BottomUp, Flatten, rewrite, try_root_as_is};
use self::walk::{Pass, Walk};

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
pub trait Rewrite<T>: Sized {
    /// Rewrites `term` until no rule applies. It does not return if the rules loop.
    fn normalize(&mut self, term: T) -> T {
        rewrite::<false, T, Self>(self, &mut Run::new(u64::MAX), term)
    }

    /// As [`normalize`](Self::normalize), in at most `max_steps` steps.
    ///
    /// # Errors
    ///
    /// If a rule still applies after that, the error holds the term as far as it got.
    fn normalize_within(&mut self, term: T, max_steps: u64) -> Result<T, StepLimit<T>> {
        let mut run = Run::new(max_steps);
        let term = rewrite::<false, T, Self>(self, &mut run, term);
        if run.is_exhausted { Err(StepLimit { term, rule: run.last_rule, max_steps }) } else { Ok(term) }
    }

    /// Rewrites `term` one step at a time, by the block's strategy.
    fn steps(&mut self, term: T) -> Steps<'_, Self, T>
    where
        T: Clone,
    {
        let term = Some(pass::<Flatten, T, Self>(self, term));
        Steps { rules: self, term }
    }

    /// Applies the first rule that matches `term` itself, once.
    ///
    /// # Errors
    ///
    /// If no rule matches, the error is `term`, unchanged.
    fn rewrite_root(&mut self, term: T) -> Result<T, T> {
        let (held, has_fired) = try_root_as_is(self, &mut Run::new(u64::MAX), term);
        if has_fired { Ok(held.into_term()) } else { Err(held.into_term()) }
    }

    /// Makes one pass from the leaves up, with at most one step at each subterm.
    fn rewrite_bottom_up(&mut self, term: T) -> T {
        pass::<BottomUp, T, Self>(self, term)
    }

    /// How compiled rules hand a term on: behind the shared pointer that `T` recurses through, if any.
    #[doc(hidden)]
    type Held: Holds<T>;

    #[doc(hidden)]
    const __STRATEGY: Strategy;

    /// Zero if no rule can apply at `term`, and otherwise at least the depth that its rules look to.
    #[doc(hidden)]
    fn __reach(term: &T) -> usize;

    /// Whether `term` has neither rules nor operands.
    #[doc(hidden)]
    fn __is_inert(term: &T) -> bool;

    #[doc(hidden)]
    fn __reduce<M: Mode>(&mut self, run: &mut Run, term: T) -> Self::Held;

    #[doc(hidden)]
    fn __operands<P: Pass>(walk: &mut Walk<'_, Self, P>, term: T) -> T;
}

fn pass<P: Pass, T, S: Rewrite<T>>(rules: &mut S, term: T) -> T {
    Walk::<S, P>::new(rules, &mut Run::new(u64::MAX)).apply(term, Outcome::bare)
}

/// The error of [`Rewrite::normalize_within`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct StepLimit<T> {
    /// The term as far as it got.
    pub term: T,
    /// The name of the last rule that fired, or its pattern if it has none. Empty if none fired.
    pub rule: &'static str,
    /// The limit that was reached.
    pub max_steps: u64,
}

impl<T> fmt::Display for StepLimit<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "no normal form within {} steps", self.max_steps)?;
        if self.rule.is_empty() { Ok(()) } else { write!(f, "; the last rule was `{}`", self.rule) }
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
        let mut run = Run::new(u64::MAX);
        let term = rewrite::<true, T, S>(self.rules, &mut run, self.term.take()?);
        let mut position = run.frame.position.take()?;
        position.reverse();
        let term = pass::<Flatten, T, S>(self.rules, term);
        self.term = Some(term.clone());
        Some(Step { rule: run.last_rule, position, term })
    }
}

impl<S: Rewrite<T>, T: Clone> FusedIterator for Steps<'_, S, T> {}
