//! The compiler behind the macros of `termatch`. Depend on that crate, which
//! re-exports what is here.
//!
//! Data flows one way: `syntax` → `resolve` → `check` → `optimize` → `planning` → `emit`.
//! The stages between
//! `resolve` and `emit` see only the plain data of `model`. `compile` shows the whole pipeline.

/// Quotes emitted code.
macro_rules! code {
    ($($tokens:tt)*) => { quote::quote_spanned!(proc_macro2::Span::mixed_site()=> $($tokens)*) };
}

/// Declares newtypes for ids.
macro_rules! ids {
    ($($(#[$doc:meta])* $name:ident),*) => {$(
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub usize);
    )*};
}

mod automaton;
mod check;
mod compile;
mod derive;
mod emit;
mod error;
mod expand;
mod findings;
mod limits;
mod model;
mod optimize;
mod planning;
mod report;
mod resolve;
mod syntax;
#[cfg(test)]
mod tests;

use proc_macro::TokenStream;
use quote::ToTokens;

/// Makes an enum or a struct a term type, whose constructors `rules!` and `term!` can name.
///
/// | on | attribute | meaning |
/// |---|---|---|
/// | a variant | `#[term(variadic)]` | its one list is written as its operands |
/// | | `#[term(commutative)]` | the order of its operands does not matter |
/// | | `#[term(associative)]` | nested applications count as one |
/// | | `#[term(identity = TEMPLATE)]` | what a template builds from no operands |
/// | | `#[term(Name = { field: VALUE }, ..)]` | a symbol for the variant with that field fixed |
/// | a field | `#[term(skip)]` | equivalence ignores it, and templates may leave it out |
/// | | `#[term(commutative)]` | the list is unordered |
/// | | `#[term(as = TYPE)]` | what an alias stands for |
/// | the type | `#[term(crate = PATH)]` | where `termatch` is, if it is no direct dependency |
#[proc_macro_derive(Term, attributes(term))]
pub fn derive_term(input: TokenStream) -> TokenStream {
    derive::term(input.into())
        .unwrap_or_else(ToTokens::into_token_stream)
        .into()
}

#[doc(hidden)]
#[proc_macro]
pub fn expand(call: TokenStream) -> TokenStream {
    expand::expand(call.into()).into()
}
