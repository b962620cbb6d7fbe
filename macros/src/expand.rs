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
use crate::halt::Halt;
use crate::resolve::Signatures;
use crate::syntax::{Declaration, Definition};
use crate::{compile, derive, emit, limits, named, syntax, why};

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
        || kind == "pattern"
        || kind == "rules" && syntax::starts_with_impl(&input);

    let compile = || {
        if facts.is_empty() {
            syntax::check_nesting(&input).map_err(Diagnostic::from)?;
        }
        let facts: Vec<(TokenStream, TokenStream)> = groups(Delimiter::Parenthesis)
            .zip(groups(Delimiter::Brace))
            .collect();
        // A declaration that has failed has said why, and describes nothing.
        if facts.iter().any(|fact| fact.1.is_empty()) {
            return Err(Halt::Errors(Vec::new()));
        }
        if kind == "pattern" {
            return named::patterns(&rt, input.clone(), &facts);
        }
        if kind == "rules" && is_item && facts.is_empty() {
            let types: Signatures = Signatures::with_patterns(&rt, Vec::new(), Vec::new());
            compile::ask_for_headers(input.clone(), types, &answers)?;
        }
        let mut declarations = Vec::new();
        let mut definitions = Vec::new();
        for (path, description) in facts {
            if Definition::peek(&description) {
                definitions.push((path, syn::parse2(description).map_err(Diagnostic::from)?));
            } else {
                declarations.push((
                    path,
                    Declaration::parse_all
                        .parse2(description)
                        .map_err(Diagnostic::from)?,
                ));
            }
        }
        match &*kind.to_string() {
            "why" => why::why(
                &rt,
                input.clone(),
                Signatures::with_patterns(&rt, declarations, definitions),
            ),
            "is_match" => {
                let question: syntax::Question =
                    syn::parse2(input.clone()).map_err(Diagnostic::from)?;
                compile::rules(
                    &rt,
                    question.as_block(),
                    Signatures::with_patterns(&rt, declarations, definitions),
                    &answers,
                )
            }
            "derive" => derive::term(&rt, input.clone(), declarations),
            "signature" => derive::signatures(&rt, input.clone(), declarations, &answers),
            "term" => compile::term(&rt, input.clone(), Signatures::new(declarations)),
            "explain" => compile::explain(
                &rt,
                input.clone(),
                Signatures::with_patterns(&rt, declarations, definitions),
                &answers,
            ),
            _ => compile::rules(
                &rt,
                input.clone(),
                Signatures::with_patterns(&rt, declarations, definitions),
                &answers,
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
            if groups(Delimiter::Parenthesis).count() + paths.len()
                > limits::TYPES + limits::NAMED_PATTERNS =>
        {
            let message = format!(
                "a block may use at most {} named patterns",
                limits::NAMED_PATTERNS
            );
            failure(&rt, &[error(&Span::call_site(), message)], is_item, &input)
        }
        Err(Halt::Missing(_))
            if groups(Delimiter::Brace)
                .filter(|description| !Definition::peek(description))
                .count()
                >= limits::TYPES =>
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
        Err(Halt::Errors(errors)) if kind == "pattern" => {
            let stand_ins = named::stand_ins(&input);
            quote!(#(#errors)* #stand_ins)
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
