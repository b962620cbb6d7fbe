//! Helpers for reading and making tokens.

use proc_macro_error3::SpanRange;
use proc_macro2::{Span, TokenStream, TokenTree};
use quote::ToTokens;
use syn::buffer::Cursor;
use syn::ext::IdentExt;
use syn::parse::ParseStream;
use syn::{Ident, Token};

use crate::limits;

/// An identifier, raw if it is a keyword.
pub fn ident(name: &str, span: Span) -> Ident {
    const NEVER_RAW: [&str; 5] = ["_", "self", "Self", "super", "crate"];
    let may_be_keyword = name.len() <= 8 && name.bytes().all(|letter| letter.is_ascii_lowercase());
    if may_be_keyword && !NEVER_RAW.contains(&name) {
        Ident::new_raw(name, span)
    } else {
        Ident::new(name, span)
    }
}

pub fn is_capitalized(name: &Ident) -> bool {
    name.unraw().to_string().starts_with(char::is_uppercase)
}

/// Items between commas, and whether there was a comma.
pub(super) fn separated<T>(
    input: ParseStream<'_>,
    item: impl Fn(ParseStream<'_>) -> syn::Result<T>,
) -> syn::Result<(Vec<T>, bool)> {
    let mut items = Vec::new();
    let mut has_comma = false;
    while !input.is_empty() {
        items.push(item(input)?);
        if !input.is_empty() {
            input.parse::<Token![,]>()?;
            has_comma = true;
        }
    }
    Ok((items, has_comma))
}

/// The tokens from `start` up to `end`, which may lie inside a group that a macro made invisible.
pub(super) fn between(mut start: Cursor<'_>, end: Cursor<'_>) -> TokenStream {
    let mut tokens = Vec::new();
    while start < end {
        let Some((token, next)) = start.token_tree() else {
            break;
        };
        match start.group(proc_macro2::Delimiter::None) {
            Some((inside, ..)) if next > end => {
                tokens.extend(between(inside, end));
                break;
            }
            _ => tokens.push(token),
        }
        start = next;
    }
    tokens.into_iter().collect()
}

/// The first and the last token from `start` up to `end`.
pub(super) fn extent(mut start: Cursor<'_>, end: Cursor<'_>) -> SpanRange {
    let mut range = SpanRange::single_span(start.span());
    while let Some((token, next)) = start.token_tree().filter(|_| start < end) {
        (range.last, start) = (token.span(), next);
    }
    range
}

pub(super) fn deeper(input: ParseStream<'_>, depth: usize) -> syn::Result<usize> {
    if depth < limits::NESTING {
        Ok(depth + 1)
    } else {
        Err(too_deep(input.span()))
    }
}

pub(super) fn too_deep(span: Span) -> syn::Error {
    syn::Error::new(
        span,
        format!("this is nested more than {} levels deep", limits::NESTING),
    )
}

/// Refuses brackets so deep that a recursive parser could run out of stack on them.
pub fn check_nesting(tokens: &TokenStream) -> syn::Result<()> {
    let mut open = vec![tokens.clone().into_iter()];
    while let Some(group) = open.last_mut() {
        match group.next() {
            Some(TokenTree::Group(inner)) if open.len() > limits::NESTING + 8 => {
                return Err(too_deep(inner.span_open()));
            }
            Some(TokenTree::Group(inner)) => open.push(inner.stream().into_iter()),
            Some(_) => {}
            None => drop(open.pop()),
        }
    }
    Ok(())
}

/// The same items, at spans that lints know to be a macro's. Unlike `#[allow]`, that is no error in a crate
/// that forbids the lint.
pub fn disowned(items: TokenStream) -> TokenStream {
    let disown = |mut token: TokenTree| {
        let span = Span::call_site().located_at(token.span());
        if let TokenTree::Group(group) = &token {
            token = proc_macro2::Group::new(group.delimiter(), disowned(group.stream())).into();
        }
        if !matches!(&token, TokenTree::Ident(name) if name == "$crate") {
            token.set_span(span);
        }
        token
    };
    items.into_iter().map(disown).collect()
}

/// A lone expression without its braces, which would move a variable, and which rustc would warn of.
pub fn unbraced(tokens: &TokenStream) -> TokenStream {
    match &tokens.clone().into_iter().collect::<Vec<TokenTree>>()[..] {
        [TokenTree::Group(block)]
            if block.delimiter() == proc_macro2::Delimiter::Brace
                && syn::parse2::<syn::Expr>(block.stream()).is_ok() =>
        {
            block.stream()
        }
        _ => tokens.clone(),
    }
}

/// The text of each token, inside groups too.
pub fn leaves(tokens: TokenStream) -> Vec<String> {
    let texts = |token: TokenTree| match token {
        TokenTree::Group(group) => leaves(group.stream()),
        leaf => vec![leaf.to_string()],
    };
    tokens.into_iter().flat_map(texts).collect()
}

/// Whether `ty` is written with one of the `generics`.
pub fn names_parameter(ty: &syn::Type, generics: &syn::Generics) -> bool {
    let leaves: Vec<String> = leaves(ty.to_token_stream());
    parameter_names(generics).any(|name| leaves.contains(&name.to_string()))
}

/// The name of each of the `generics`, without the apostrophe of a lifetime.
pub fn parameter_names(generics: &syn::Generics) -> impl Iterator<Item = &Ident> {
    generics.params.iter().map(|parameter| match parameter {
        syn::GenericParam::Lifetime(own) => &own.lifetime.ident,
        syn::GenericParam::Type(own) => &own.ident,
        syn::GenericParam::Const(own) => &own.ident,
    })
}
