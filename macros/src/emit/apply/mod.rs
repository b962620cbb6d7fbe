//! Rewriting in place: `impl Apply`, and the `Apply` that each `impl Rewrite` also gives.
//!
//! A step searches the term by reference, and runs all Rust code of the rule while the term is whole.
//! Only then is the term exchanged for a placeholder and taken apart. So a guard or a template that
//! fails leaves the term as it was.

mod impls;
mod operands;
mod step;
