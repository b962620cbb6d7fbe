//! Templates, as a list of `let` statements.
//!
//! In a rewrite rule the subject is first borrowed, for the Rust code and for what must be cloned,
//! and then taken apart. So those values go in a list of early statements. A node that has rules
//! is not built but handed to the function for its constructor.

mod builder;
mod lending;
mod lists;
mod reading;
mod recognize;
mod value;

pub use self::builder::{Builder, Destination, Supply};
pub use self::reading::{Lets, Reading, default};
pub use self::recognize::{found_among, is_built_by};
pub use self::value::{in_code, term};
