//! How to reach, compare, take and replace the children that a field holds.

mod compare;
mod convert;

pub use self::convert::{collection, pointer_name};
