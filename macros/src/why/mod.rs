//! `why!` and `#![rules(diagnose)]`.
//!
//! There is no second matcher. A pattern is taken apart into *demands*, in the order in which a person
//! reads it, and becomes an ordinary `match` with one rule for each number of them:
//!
//! ```text
//! Neg(Num(0))          => it matches
//! Neg(Num(found))      => expected `0`, found ..
//! Neg(found)           => expected `Num(0)`, found ..
//! found                => expected `Neg(Num(0))`, found ..
//! ```
//!
//! The first rule is the pattern itself, so `why!` agrees with `rules!`. The first that matches is the
//! nearest attempt, and the demand that it lacks is the one that failed.

mod demands;
mod diagnose;
mod generics;
mod question;
mod relax;

pub use self::diagnose::diagnose;
pub use self::question::why;
