//! Many steps on one large application of an associative and commutative symbol.
//!
//! An ordinary step searches and rebuilds the whole application. So `Or(one x, one x, rest*) =>
//! Or(x, rest*)` would take quadratic time on a long list with many repeats. A *sieve* holds the operands
//! loose instead, and makes the steps of the rules that only exchange a few of them.
//!
//! The macro splits such a rule into *items*, here `x` and `x`, and gives two functions. One says which
//! items an operand may fit, each under a key: the digest of the variables that all items share. The other
//! tries a rule on one operand for each item. The sieve then tries each set of operands with one key once:
//!
//! | operand | earlier ones under its key | so |
//! |---|---|---|
//! | `a` | none | it is filed |
//! | `b` | none | it is filed |
//! | `a` | `a` | the rule fires, both are gone, and its result `a` is a new operand |
//!
//! A rule is tried only when those before it have nothing left to try, so the first rule that matches is
//! still the one that fires.

mod agenda;
mod operands;
mod request;

pub use self::agenda::Keys;
pub use self::operands::{Others, Thresholds, Verdict, sift};
pub use self::request::{Exchange, Picked, Request, SieveRules, Worth};
