//! The optional building blocks of terms. They know nothing of laws or patterns.

pub mod bag;
#[allow(unsafe_code)]
mod fork;
mod seq;
#[cfg(feature = "serde")]
mod serde;
pub(crate) mod shared;
mod symbol;

pub use self::bag::Bag;
pub use self::seq::Seq;
pub use self::shared::Shared;
pub use self::symbol::Symbol;
