//! The compiler behind the macros of `termatch`. Depend on that crate, which
//! re-exports what is here.
//!
//! Data flows one way: `syntax` → `resolve` → `check` → `plan` → `emit`. `check` and `plan` see only the plain
//! data of `model`. `compile` shows the whole pipeline.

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
mod editor;
mod emit;
mod error;
mod expand;
mod findings;
mod halt;
mod host;
mod limits;
mod manual;
mod model;
mod named;
mod plan;
mod report;
mod request;
mod resolve;
mod syntax;
#[cfg(test)]
mod tests;
mod why;

use proc_macro::TokenStream;

/// Makes an enum or a struct a term type, whose constructors `rules!` and `term!` can name.
///
/// | on | attribute | meaning |
/// |---|---|---|
/// | a variant | `#[term(variadic)]` | its one list is written as its operands |
/// | | `#[term(commutative)]` | the order of its operands does not matter |
/// | | `#[term(associative)]` | nested applications count as one |
/// | | `#[term(identity = TEMPLATE)]` | what a template builds from no operands |
/// | | `#[term(Name = { field: VALUE }, ..)]` | a symbol for the variant with that field fixed |
/// | | `#[term(embed)]` | the fields of the struct that it wraps count as its own |
/// | | `#[term(transparent)]` | patterns and laws look through it |
/// | a field | `#[term(skip)]` | equivalence ignores it, and templates may leave it out |
/// | | `#[term(commutative)]` | the list is unordered |
/// | | `#[term(label)]` | it is compared, but is no operand |
/// | | `#[term(inherit)]` | a new node gets the value that the rewritten node had |
/// | | `#[term(through)]` | rewriting and `deep` go on through the term types in it |
/// | | `#[term(embed)]` | the constructors of this enum are the struct's |
/// | | `#[term(as = TYPE)]` | what an alias stands for, or what a type behaves as |
/// | the type | `#[term(crate = PATH)]` | where `termatch` is, if it is no direct dependency |
/// | | `#[term(id = TYPE)]` | a field of that type is a child, in an arena or an e-graph |
/// | | `#[term(embedded_in = STRUCT)]` | the struct that embeds this enum |
/// | | `#[term(placeholder = TEMPLATE)]` | what holds a term's place while `apply` moves its parts |
#[proc_macro_derive(Term, attributes(term))]
pub fn derive_term(input: TokenStream) -> TokenStream {
    let input = proc_macro2::TokenStream::from(input);
    expand::expand(quote::quote!(derive crate { #input })).into()
}

#[doc(hidden)]
#[proc_macro]
pub fn expand(call: TokenStream) -> TokenStream {
    expand::expand(call.into()).into()
}

/// The text of a page of the manual, given the name of its file.
#[doc(hidden)]
#[proc_macro]
pub fn manual_page(name: TokenStream) -> TokenStream {
    let text: String = manual::page(name.to_string().trim_matches('"'));
    quote::quote!(#text).into()
}
