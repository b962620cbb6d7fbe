//! Syntax trees to typed rules: finds each constructor in the type that is expected at its place.

mod arguments;
mod calls;
mod catalog;
mod code;
mod embedding;
pub mod family;
mod inherit;
mod inputs;
mod items;
pub mod library;
mod links;
mod literals;
mod long_form;
mod nodes;
mod notes;
mod pattern;
mod resolver;
mod rule;
mod seen;
pub mod shapes;
mod signatures;
mod source;
mod stop;
mod template;
mod variables;

pub use self::calls::bound_names;
pub use self::catalog::key;
pub use self::items::has_default;
pub use self::links::Storage;
pub use self::rule::{Resolved, block, definition, placeholder, term};
pub use self::seen::{Mention, Sight};
pub use self::signatures::Signatures;
pub use self::source::{Piece, Role, Source};
pub use self::stop::Stop;
pub use self::variables::own_names;
