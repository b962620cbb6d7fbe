//! What code inside an impl needs to name: its types, its functions, and the walks over its terms.

mod constants;
mod generics;
mod redex;
mod view;
mod walks;

pub use self::view::Impls;
