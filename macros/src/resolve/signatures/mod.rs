//! The families of a macro call, and the declarations that it must still ask for.

mod constructors;
mod families;
mod nodes;
mod sameness;
mod table;

pub use self::table::{Constructor, Signatures};
