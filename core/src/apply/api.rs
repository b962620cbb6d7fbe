//! The [`Apply`] trait.

use std::convert::Infallible;

use super::host::{Fired, Host, Tried};
use super::observe::{Observed, Watching};
use super::pass::{Applied, Pass};
use super::progress::Progress;
use crate::stack::Appetite;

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
/// first set with a rule that fires wins.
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
        let mut progress = Progress::new(pass, self.__appetite());
        self.__pass_alone(term, pass, &mut progress)?;
        Ok(progress.applied())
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

    /// How many types the set goes through.
    #[doc(hidden)]
    fn __width(&self) -> usize;

    /// What it asks of the stack.
    #[doc(hidden)]
    fn __appetite(&self) -> Appetite;

    /// Tries the set's own rules at `term`. The host only observes.
    #[doc(hidden)]
    fn __try(
        &mut self,
        term: &mut T,
        progress: &mut Progress,
        host: &mut dyn Host<T, Self::Error>,
    ) -> Tried<Self::Error>;

    #[doc(hidden)]
    fn __pass(
        &mut self,
        term: &mut T,
        pass: Pass,
        progress: &mut Progress,
        host: &mut dyn Host<T, Self::Error>,
    ) -> Result<(), Self::Error>;

    #[doc(hidden)]
    fn __pass_alone(
        &mut self,
        term: &mut T,
        pass: Pass,
        progress: &mut Progress,
    ) -> Result<(), Self::Error> {
        self.__pass(term, pass, progress, &mut ())
    }
}

impl<T: Clone, S: Apply<T>, F: FnMut(&Fired<T>)> Apply<T> for Observed<S, F> {
    type Error = S::Error;

    fn rule_names(&self) -> Vec<&'static str> {
        self.rules.rule_names()
    }

    fn __width(&self) -> usize {
        self.rules.__width()
    }

    fn __appetite(&self) -> Appetite {
        self.rules.__appetite().and(Appetite::USER_CODE)
    }

    fn __try(
        &mut self,
        term: &mut T,
        progress: &mut Progress,
        outer: &mut dyn Host<T, S::Error>,
    ) -> Tried<S::Error> {
        let callback = &mut self.callback;
        self.rules
            .__try(term, progress, &mut Watching { callback, outer })
    }

    fn __pass(
        &mut self,
        term: &mut T,
        pass: Pass,
        progress: &mut Progress,
        outer: &mut dyn Host<T, S::Error>,
    ) -> Result<(), S::Error> {
        let callback = &mut self.callback;
        self.rules
            .__pass(term, pass, progress, &mut Watching { callback, outer })
    }
}

macro_rules! pointers {
    ($($pointer:ty),*) => {$(
        impl<T, S: Apply<T> + ?Sized> Apply<T> for $pointer {
            type Error = S::Error;

            fn rule_names(&self) -> Vec<&'static str> {
                S::rule_names(self)
            }

            fn __width(&self) -> usize {
                S::__width(self)
            }

            #[inline]
            fn __appetite(&self) -> Appetite {
                S::__appetite(self)
            }

            fn __try(
                &mut self,
                term: &mut T,
                progress: &mut Progress,
                host: &mut dyn Host<T, S::Error>,
            ) -> Tried<S::Error> {
                S::__try(self, term, progress, host)
            }

            fn __pass(
                &mut self,
                term: &mut T,
                pass: Pass,
                progress: &mut Progress,
                host: &mut dyn Host<T, S::Error>,
            ) -> Result<(), S::Error> {
                S::__pass(self, term, pass, progress, host)
            }

            #[inline]
            fn __pass_alone(
                &mut self,
                term: &mut T,
                pass: Pass,
                progress: &mut Progress,
            ) -> Result<(), S::Error> {
                S::__pass_alone(self, term, pass, progress)
            }
        }
    )*};
}

pointers!(&mut S, Box<S>);
