//! What emitted templates call: owned pointers and lists, and flat applications.

mod alike;
mod application;
mod give;
mod holds;
mod nesting;
mod pairs;
mod store;

pub use self::alike::choose_conversion;
pub use self::application::{Application, Arity, Associative, spread};
pub use self::give::{Give, Skipped, give, skipped};
pub use self::holds::{Holds, Pointer, open, unwrap};
pub use self::nesting::{Nests, nesting};
pub use self::pairs::{Pairs, copied_parts, flat_copy, nest};
pub use self::store::{Collection, ListBuilder, Parts, Store, copies, vec};
