//! `pattern!`
//!
//! Each named pattern becomes a macro and a module of its name, which one `use` imports together. The macro
//! adds the pattern's [`Definition`](crate::syntax::Definition) to a call of the compiler. The module has
//! the *carrier*, a type whose functions hold the pattern's Rust code, and through which a block names the
//! types and the patterns that it uses.

mod declare;
mod functions;

pub use self::declare::{patterns, stand_ins};
