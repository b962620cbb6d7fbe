//! Tokens to syntax trees. Nothing here knows any type.

mod anchors;
mod attributes;
mod block;
mod clause;
mod declaration;
mod marks;
mod named;
mod names;
mod options;
mod origin;
mod path;
mod pattern;
mod print;
mod question;
mod rule;
mod rust;
mod template;
mod term;
mod text;
mod tokens;

pub use self::anchors::anchor_modules;
pub use self::attributes::{Answers, EXPONENTIAL, LOOPING, Level, UNREACHABLE, for_rustc};
pub use self::block::{Block, Head, Impl, Input, impl_headers, starts_with_impl};
pub use self::clause::{Clause, Extraction};
pub use self::declaration::{Declaration, Field, Variant};
pub use self::marks::{Symbol, Tag};
pub use self::named::{Compiled, Definition, NamedPattern, calls};
pub use self::names::resolve_alike;
pub use self::origin::Origin;
pub use self::path::{Arguments, Literal, Path};
pub use self::pattern::{Pattern, PatternKind, Repetition};
pub use self::question::Question;
pub use self::rule::{Body, Rule};
pub use self::rust::Code;
pub use self::template::{Template, TemplateKind};
pub use self::term::{Term, parse_term};
pub use self::text::text;
pub use self::tokens::{
    check_nesting, disowned, ident, is_capitalized, leaves, names_parameter, parameter_names,
    unbraced,
};
