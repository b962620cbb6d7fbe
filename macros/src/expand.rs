//! The conversation by which one macro call gathers what it needs to know.
//!
//! A call is `KIND $crate { INPUT } FACT*`. When the compiler lacks a type's description, it expands
//! to a call of that type's macro, which calls back with the description added. When it lacks the
//! value of a `cfg`, it expands to a `cfg_select!` that calls back with the answer. Nothing is kept
//! between calls.

use proc_macro_error3::Diagnostic;
use proc_macro2::{Delimiter, Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::parse::Parser;

use crate::error::error;
use crate::planning::Halt;
use crate::resolve::Signatures;
use crate::syntax::Declaration;
use crate::{compile, derive, emit, limits, syntax};

pub fn expand(call: TokenStream) -> TokenStream {
    let tokens: Vec<TokenTree> = call.clone().into_iter().collect();
    let [
        TokenTree::Ident(kind),
        krate,
        TokenTree::Group(input),
        facts @ ..,
    ] = &tokens[..]
    else {
        return error(
            &Span::call_site(),
            "call this through the macros of `termatch`",
        )
        .into_token_stream();
    };
    let input = input.stream();
    let rt = if kind == "derive" {
        derive::runtime(&input)
    } else {
        quote!(#krate::__rt)
    };
    let groups = |delimiter: Delimiter| {
        facts.iter().filter_map(move |fact| match fact {
            TokenTree::Group(group) if group.delimiter() == delimiter => Some(group.stream()),
            _ => None,
        })
    };
    let answers: Vec<bool> = facts
        .iter()
        .filter(|fact| matches!(fact, TokenTree::Ident(_)))
        .map(|answer| answer.to_string() == "true")
        .collect();
    let is_item = kind == "signature"
        || kind == "derive"
        || kind == "rules" && syntax::starts_with_impl(&input);

    let compile = || {
        syntax::check_nesting(&input).map_err(Diagnostic::from)?;
        let mut declarations = Vec::new();
        for (path, description) in groups(Delimiter::Parenthesis).zip(groups(Delimiter::Brace)) {
            // A derive that has failed has said why, and describes nothing.
            let described = Declaration::parse_all
                .parse2(description)
                .ok()
                .filter(|described| !described.is_empty());
            declarations.push((path, described.ok_or(Halt::Errors(Vec::new()))?));
        }
        match &*kind.to_string() {
            "derive" => derive::term(&rt, input.clone(), declarations),
            "signature" => derive::signatures(&rt, input.clone(), declarations),
            "term" => compile::term(&rt, input.clone(), Signatures::new(declarations)),
            kind => compile::rules(
                &rt,
                input.clone(),
                Signatures::new(declarations),
                &answers,
                kind == "explain",
            ),
        }
    };
    match compile() {
        Ok(code) => code,
        Err(Halt::Cfg(predicate)) => quote!(#rt::cfg_select! {
            #predicate => { #rt::expand! { #call true } }
            _ => { #rt::expand! { #call false } }
        }),
        Err(Halt::Missing(paths))
            if groups(Delimiter::Parenthesis).count() + paths.len() > limits::TYPES =>
        {
            let message = format!(
                "a block may name the constructors of at most {} types",
                limits::TYPES
            );
            failure(&rt, &[error(&Span::call_site(), message)], is_item, &input)
        }
        Err(Halt::Missing(paths)) => {
            let first = &paths[0];
            let later = &paths[1..];
            quote!(#first! { #({ #later })* { #rt::expand } #call #((#paths))* })
        }
        Err(Halt::Errors(errors)) => failure(&rt, &errors, is_item, &input),
    }
}

/// The errors, in a form that raises no others where an item or an expression is expected.
fn failure(
    rt: &TokenStream,
    errors: &[Diagnostic],
    is_item: bool,
    input: &TokenStream,
) -> TokenStream {
    match errors {
        _ if is_item => {
            let headers = syntax::impl_headers(input.clone());
            let impls = headers
                .iter()
                .map(|(header, ty)| emit::stand_in(rt, header, ty));
            quote!(#(#errors)* #(#impls)*)
        }
        [] => quote!(#rt::failed()),
        [earlier @ .., last] => quote!({ #(#earlier;)* #last }),
    }
}
