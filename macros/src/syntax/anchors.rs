//! Paths that start at `self`, `super` or `crate`, in code that is compiled away from where it is written.
//!
//! Each named pattern has a module with the items of `self`. That has a module for each other anchor
//! that the pattern uses, so `super::f` becomes `scope::__super::f`.

use std::collections::BTreeSet;

use proc_macro2::{Group, Spacing, TokenStream, TokenTree};
use quote::{format_ident, quote};
use syn::Ident;

use super::rust::{Code, is_punct};
use super::tokens::disowned;

/// Where a path starts.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Anchor {
    /// This many modules above the one that holds the code.
    Above(usize),
    Crate,
}

impl Anchor {
    /// The anchor at the start of `tokens`, and how many tokens it has with its last `::`.
    fn parse(tokens: &[TokenTree]) -> Option<(Self, usize)> {
        let words = tokens.chunks_exact(3).map_while(|segment| match segment {
            [TokenTree::Ident(word), colons @ ..] if is_separator(colons) => Some(word.to_string()),
            _ => None,
        });
        let words: Vec<String> = words
            .take_while(|word| ["self", "super", "crate"].contains(&word.as_str()))
            .collect();
        let anchor: Self = match words.first()?.as_str() {
            "crate" => Self::Crate,
            _ => Self::Above(words.iter().filter(|word| *word == "super").count()),
        };
        Some((anchor, 3 * words.len()))
    }

    /// The name of its module. `self` needs none.
    fn module(self) -> Option<Ident> {
        match self {
            Self::Above(0) => None,
            Self::Above(levels) => Some(format_ident!("_{}", "_super".repeat(levels))),
            Self::Crate => Some(format_ident!("__crate")),
        }
    }
}

fn is_separator(tokens: &[TokenTree]) -> bool {
    matches!(tokens, [TokenTree::Punct(first), second]
        if first.as_char() == ':' && first.spacing() == Spacing::Joint && is_punct(second, ':'))
}

/// `tokens`, with what `replace` gives in place of each anchor and its `::`.
fn replaced(tokens: TokenStream, replace: &mut impl FnMut(Anchor) -> TokenStream) -> TokenStream {
    let tokens: Vec<TokenTree> = tokens.into_iter().collect();
    let mut rest: &[TokenTree] = &tokens;
    let mut result: TokenStream = TokenStream::new();
    while let [first, later @ ..] = rest {
        if let Some((anchor, length)) = Anchor::parse(rest) {
            result.extend(replace(anchor));
            rest = &rest[length..];
            continue;
        }
        rest = later;
        let TokenTree::Group(group) = first else {
            result.extend([first.clone()]);
            continue;
        };
        let mut inside: Group = Group::new(group.delimiter(), replaced(group.stream(), replace));
        inside.set_span(group.span());
        result.extend([TokenTree::Group(inside)]);
    }
    result
}

impl Code {
    /// The same code, with its anchored paths led through `scope`, the module of its named pattern.
    pub fn anchored(&self, scope: &TokenStream) -> Self {
        Self::new(replaced(self.tokens.clone(), &mut |anchor| {
            let module = anchor.module().into_iter();
            quote!(#scope:: #(#module::)*)
        }))
    }
}

/// The modules for the anchors in `tokens`, to stand in the module of their named pattern.
pub fn anchor_modules(tokens: TokenStream) -> TokenStream {
    let mut anchors: BTreeSet<Anchor> = BTreeSet::new();
    replaced(tokens, &mut |anchor| {
        anchors.insert(anchor);
        TokenStream::new()
    });
    let module = |anchor: Anchor| {
        let name: Ident = anchor.module()?;
        let path: TokenStream = match anchor {
            Anchor::Above(levels) => std::iter::repeat_n(quote!(super::), levels + 2).collect(),
            Anchor::Crate => quote!(crate::),
        };
        Some(quote!(pub mod #name { pub use #path *; }))
    };
    disowned(anchors.into_iter().filter_map(module).collect())
}
