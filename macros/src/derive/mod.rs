//! `#[derive(Term)]` and `signature!`.
//!
//! A macro cannot look a type up. So each term type gets a `macro_rules!` of its own name, which
//! adds the type's description to a call of the compiler. Types and macros have separate
//! namespaces, so every `use` of the type brings the macro along.
//!
//! A description also has the types that its type embeds or is rewritten through, so that a block need
//! not have those in scope. The derive asks their macros for them, as a block would.

mod compare;
mod crate_path;
mod derived;
mod foreign;
mod impls;
mod manifest;
mod node;
mod term;

pub use self::derived::{describing_macro, description, fingerprint};
pub use self::foreign::signatures;
pub use self::term::{runtime, term};
