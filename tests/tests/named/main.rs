//! Named patterns, extractors, contexts and `why!`. Emitted code must be clean under all these lints.

#![deny(warnings, clippy::pedantic)]
#![forbid(unsafe_code)]

mod calls;
mod contexts;
mod expr;
mod extractors;
mod scopes;
mod why;
