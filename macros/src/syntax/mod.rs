//! Tokens to syntax trees. Nothing here knows any type.

mod attributes;
mod block;
mod declaration;
mod marks;
mod options;
mod path;
mod pattern;
mod rust;
mod template;
mod text;
mod tokens;

pub use self::attributes::{EXPONENTIAL, UNREACHABLE, for_rustc};
pub use self::block::{
    Block, Body, Clause, Head, Impl, Input, Rule, Term, impl_headers, parse_term, starts_with_impl,
};
pub use self::declaration::{Declaration, Field, Variant};
pub use self::marks::{Symbol, Tag};
pub use self::options::Strategy;
pub use self::path::{Arguments, Literal, Path};
pub use self::pattern::{Pattern, PatternKind, Repetition};
pub use self::rust::Code;
pub use self::template::{Template, TemplateKind};
pub use self::text::text;
pub use self::tokens::{check_nesting, ident, is_capitalized};
