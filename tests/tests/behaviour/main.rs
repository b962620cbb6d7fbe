//! The language, feature by feature. Emitted code must be clean under all these lints.

#![deny(warnings, clippy::pedantic)]
#![forbid(unsafe_code)]

mod arms;
mod attributes;
mod core_types;
mod expr;
mod fields;
mod foreign;
mod hygiene;
mod lists;
mod many_rules;
mod patterns;
mod report;
mod rewriting;
mod search;
mod sharing;
mod stored;
mod strategies;
mod symbols;
mod templates;
