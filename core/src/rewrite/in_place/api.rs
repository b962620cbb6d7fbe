//! The [`Apply`] trait.

use std::convert::Infallible;

use super::observe::{Fired, Observed};
use super::pass::{Applied, Pass};
use super::team::Team;

/// A set of rules that rewrites terms of type `T` in place. [`rules!`](crate::rules) implements it, for
/// `impl Apply` and for `impl Rewrite`.
///
/// What no rule changes keeps its order, brackets, metadata and addresses.
///
/// ```
/// use termatch::{Apply, Pass, Term, rules, term};
///
/// #[derive(Term, Clone, Debug, PartialEq)]
/// enum Expr {
///     Num(i64),
///     Div(Box<Expr>, Box<Expr>),
/// }
///
/// struct Fold;
/// rules! { impl Apply<Expr> for Fold {
///     type Error = &'static str;
///     Div(Num(a), Num(b)) => Num({ a.checked_div(*b).ok_or("no quotient")? }),
/// }}
///
/// let mut e = term!(Expr: Div(Div(Num(6), Num(3)), Num(0)));
/// assert_eq!(Fold.try_apply(&mut e, Pass::BottomUp), Err("no quotient"));
/// assert_eq!(e, term!(Expr: Div(Num(2), Num(0))));
/// ```
///
/// Sets combine. `&mut S`, a `Box`, a tuple, a slice and a `Vec` of sets are sets. At each subterm, the
/// first set with a rule that fires wins. A combination normalizes by the laziest strategy among its sets.
pub trait Apply<T> {
    /// What `?` in a guard or a template gives.
    type Error;

    /// Makes `pass` on `term`.
    ///
    /// # Errors
    ///
    /// The first error of a rule ends the pass. The term is whole, and holds the steps made so far.
    #[inline]
    fn try_apply(&mut self, term: &mut T, pass: Pass) -> Result<Applied, Self::Error> {
        let mut team: Team<'_, T, Self::Error> = Team::new();
        self.__enlist(&mut team);
        team.apply(term, pass)
    }

    /// Makes `pass` on `term`, with rules that cannot fail.
    #[inline]
    fn apply(&mut self, term: &mut T, pass: Pass) -> Applied
    where
        Self::Error: Into<Infallible>,
    {
        let Ok(applied) = self.try_apply(term, pass).map_err(Into::into);
        applied
    }

    /// The name of each rule, in order. A rule without a name has its pattern.
    fn rule_names(&self) -> Vec<&'static str>;

    /// These rules, with a `callback` for each step at a term of type `T`, also inside `where` clauses.
    /// The subterm is cloned for it, before and after.
    fn observe<F: FnMut(&Fired<T>)>(self, callback: F) -> Observed<Self, F>
    where
        Self: Sized,
        T: Clone,
    {
        Observed {
            rules: self,
            callback,
        }
    }

    /// Adds its sets and observers to a combination.
    #[doc(hidden)]
    fn __enlist<'s>(&'s mut self, team: &mut Team<'s, T, Self::Error>);
}

impl<T: Clone, S: Apply<T>, F: FnMut(&Fired<T>)> Apply<T> for Observed<S, F> {
    type Error = S::Error;

    fn rule_names(&self) -> Vec<&'static str> {
        self.rules.rule_names()
    }

    fn __enlist<'s>(&'s mut self, team: &mut Team<'s, T, S::Error>) {
        let Self { rules, callback } = self;
        team.observe(callback, move |team| rules.__enlist(team));
    }
}

macro_rules! pointers {
    ($($pointer:ty),*) => {$(
        impl<T, S: Apply<T> + ?Sized> Apply<T> for $pointer {
            type Error = S::Error;

            #[inline]
            fn try_apply(&mut self, term: &mut T, pass: Pass) -> Result<Applied, S::Error> {
                S::try_apply(self, term, pass)
            }

            fn rule_names(&self) -> Vec<&'static str> {
                S::rule_names(self)
            }

            fn __enlist<'s>(&'s mut self, team: &mut Team<'s, T, S::Error>) {
                S::__enlist(self, team);
            }
        }
    )*};
}

pointers!(&mut S, Box<S>);
