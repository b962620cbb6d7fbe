//! What emitted templates call: owned pointers and lists, and flat applications.

mod application;
mod give;
mod holds;
mod pairs;
mod store;

pub use self::application::{Application, Arity, Associative};
pub use self::give::{Give, Skipped, give, skipped};
pub use self::holds::{Holds, Pointer, open, unwrap};
pub use self::pairs::{Pairs, nest};
pub use self::store::{Builder, Collection, Parts, Store, copies, vec};
