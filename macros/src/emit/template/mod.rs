//! The values of templates, as a list of `let` statements.
//!
//! In a rewrite rule the subject is first borrowed, for the Rust code and for what must be cloned,
//! and then taken apart. So those values go in a list of early statements.

mod lists;
mod moves;
mod printer;
mod reading;
mod recognize;
mod value;

pub use self::printer::{Held, ValuePrinter};
pub use self::reading::{Lets, Reading, default};
pub use self::recognize::{found_among, is_built_by};
pub use self::value::{in_code, term};
