//! How to reach, compare, take and replace the children that a node holds.
//!
//! The rest of the emitter asks what a pointer or a list is only to name its type, or to spare a copy.
//!
//! | file | knows |
//! |---|---|
//! | `node` | the fields of a variant, also those of an embedded type |
//! | `alike` | fields whose type only behaves as a `Box` or a `Vec` |
//! | `convert` | the pointers around an owned value |
//! | `symbols` | which symbol a term applies, and which operands are inner applications |
//! | `compare` | the laws of a field |
//! | `links` | children that are ids |
//! | `visit`, `passage` | the way from a field to each term in it |
//! | `route` | the exact type of a shared child |
//! | `descent` | the way to each subterm, for `deep` and contexts |

mod alike;
mod compare;
mod convert;
mod descent;
mod links;
mod merge;
mod node;
mod opening;
mod passage;
mod rebuild;
mod route;
mod symbols;
mod visit;

pub use self::convert::pointer_name;
pub use self::descent::Descending;
pub use self::node::{Access, bound};
pub use self::route::tree_of;
pub use self::visit::Visit;
