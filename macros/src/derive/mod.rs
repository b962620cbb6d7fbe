//! `#[derive(Term)]` and `signature!`.
//!
//! A macro cannot look a type up. So each term type gets a `macro_rules!` of its own name, which
//! adds the type's description to a call of the compiler. Types and macros have separate
//! namespaces, so every `use` of the type brings the macro along.

mod compare;
mod crate_path;
mod derived;
mod foreign;
mod node;
mod term;

pub use self::foreign::signatures;
pub use self::term::term;
