//! The plan, as data. Rust code appears only as an id, and a rule only by its number.

mod children;
mod demand;
mod layout;
mod matcher;
mod moves;
mod rewriting;
mod route;
mod search;
mod value;
mod whole;

pub use self::children::*;
pub use self::demand::*;
pub use self::layout::*;
pub use self::matcher::*;
pub use self::moves::*;
pub use self::rewriting::*;
pub use self::route::*;
pub use self::search::*;
pub use self::value::*;
pub use self::whole::*;
