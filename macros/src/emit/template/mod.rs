//! The values of templates, as a list of `let` statements.
//!
//! In a rewrite rule the subject is first borrowed, for the Rust code and for what must be cloned,
//! and then taken apart. So those values go in a list of early statements.

mod in_rust;
mod lists;
mod literals;
mod moves;
mod printer;
mod reading;
mod recognize;
mod unseen;
mod value;

pub use self::in_rust::{in_code, term};
pub use self::printer::{Held, ValuePrinter};
pub use self::reading::{Lets, Reading, default};
pub use self::recognize::{found_among, is_built_by};
