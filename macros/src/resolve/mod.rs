//! Syntax trees to typed rules: finds each constructor in the type that is expected at its place.

mod arguments;
mod catalog;
mod embedding;
pub mod family;
mod items;
mod links;
mod literals;
mod long_form;
mod nodes;
mod pattern;
mod resolver;
mod rule;
pub mod shapes;
mod signatures;
mod source;
mod stop;
mod template;
mod variables;

pub use self::links::Storage;
pub use self::rule::{Resolved, block, placeholder, term};
pub use self::signatures::Signatures;
pub use self::source::Source;
pub use self::stop::Stop;
