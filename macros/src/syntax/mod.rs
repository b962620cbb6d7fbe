//! Tokens to syntax trees. Nothing here knows any type.

mod attributes;
mod block;
mod declaration;
mod pattern;
mod rust;
mod template;
mod text;

use proc_macro2::{Span, TokenStream, TokenTree};
use syn::buffer::Cursor;
use syn::ext::IdentExt;
use syn::parse::ParseStream;
use syn::{Ident, Token};

pub use self::attributes::{EXPONENTIAL, UNREACHABLE, for_rustc};
pub use self::block::{
    Block, Body, Clause, Head, Impl, Input, Rule, Strategy, impl_headers, parse_term,
    starts_with_impl,
};
pub use self::declaration::{Declaration, Field, Style, Symbol, Tag};
pub use self::pattern::{Pattern, PatternKind, Repetition};
pub use self::rust::Code;
pub use self::template::{Template, TemplateKind};
pub use self::text::text;
use crate::error::{Located, SpanRange};
use crate::limits;

/// A constructor or a constant, with or without a path before it.
#[derive(Clone)]
pub struct Path {
    /// What stands before the last `::`, without generic arguments.
    pub qualifier: TokenStream,
    pub name: Ident,
    pub tokens: TokenStream,
}

/// What follows a constructor.
#[derive(Clone)]
pub enum Arguments<T> {
    None,
    Positional(Vec<T>),
    /// The fields, and whether `..` follows them.
    Named(Vec<(syn::Member, T)>, bool),
}

/// A literal, with its sign.
#[derive(Clone)]
pub struct Literal {
    pub is_negative: bool,
    pub value: syn::Lit,
}

impl Located for Path {
    fn location(&self) -> SpanRange {
        SpanRange::from_tokens(&self.tokens)
    }
}

impl Path {
    fn peek(input: ParseStream<'_>) -> bool {
        input.peek(Token![::]) || input.peek(Ident::peek_any) && !input.peek(Token![_])
    }

    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        let start = input.cursor();
        let mut qualifier = TokenStream::new();
        let mut separator = input.parse::<Option<Token![::]>>()?;
        loop {
            let name = Ident::parse_any(input)?;
            if input.peek(Token![::]) && input.peek3(Token![<]) {
                syn::AngleBracketedGenericArguments::parse_turbofish(input)?;
            }
            let Some(next) = input.parse()? else {
                return Ok(Self {
                    qualifier,
                    name,
                    tokens: between(start, input.cursor()),
                });
            };
            qualifier.extend(quote::quote!(#separator #name));
            separator = Some(next);
        }
    }

    /// The name, if it stands alone and does not start with a capital.
    fn variable(&self) -> Option<&Ident> {
        (self.qualifier.is_empty() && !is_capitalized(&self.name)).then_some(&self.name)
    }
}

impl Literal {
    fn peek(input: ParseStream<'_>) -> bool {
        input.peek(syn::Lit) || input.peek(Token![-])
    }

    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        let is_negative = input.parse::<Option<Token![-]>>()?.is_some();
        Ok(Self {
            is_negative,
            value: input.parse()?,
        })
    }
}

impl quote::ToTokens for Literal {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        self.is_negative
            .then(|| Token![-](self.value.span()))
            .to_tokens(tokens);
        self.value.to_tokens(tokens);
    }
}

impl<T> Arguments<T> {
    /// `shorthand` makes the value of a field that is only named.
    fn parse(
        input: ParseStream<'_>,
        item: impl Fn(ParseStream<'_>) -> syn::Result<T>,
        shorthand: impl Fn(Ident) -> T,
    ) -> syn::Result<Self> {
        let content;
        if input.peek(syn::token::Paren) {
            syn::parenthesized!(content in input);
            return Ok(Self::Positional(separated(&content, item)?.0));
        }
        if !input.peek(syn::token::Brace) {
            return Ok(Self::None);
        }
        syn::braced!(content in input);
        let mut fields = Vec::new();
        while !content.is_empty() && !content.peek(Token![..]) {
            content.parse::<Option<Token![ref]>>()?;
            let member: syn::Member = content.parse()?;
            let value = match &member {
                syn::Member::Named(name) if !content.peek(Token![:]) => shorthand(name.clone()),
                _ => content.parse::<Token![:]>().and_then(|_| item(&content))?,
            };
            fields.push((member, value));
            if !content.is_empty() {
                content.parse::<Token![,]>()?;
            }
        }
        let has_rest = content.parse::<Option<Token![..]>>()?.is_some();
        if content.is_empty() {
            Ok(Self::Named(fields, has_rest))
        } else {
            Err(content.error("nothing can follow `..`, and a template lists every field"))
        }
    }

    pub fn values(&self) -> Vec<&T> {
        match self {
            Self::None => Vec::new(),
            Self::Positional(values) => values.iter().collect(),
            Self::Named(fields, _) => fields.iter().map(|field| &field.1).collect(),
        }
    }
}

pub fn is_capitalized(name: &Ident) -> bool {
    name.unraw().to_string().starts_with(char::is_uppercase)
}

/// Items between commas, and whether there was a comma.
fn separated<T>(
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
fn between(mut start: Cursor<'_>, end: Cursor<'_>) -> TokenStream {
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
fn extent(mut start: Cursor<'_>, end: Cursor<'_>) -> SpanRange {
    let mut range = SpanRange::single_span(start.span());
    while let Some((token, next)) = start.token_tree().filter(|_| start < end) {
        (range.last, start) = (token.span(), next);
    }
    range
}

fn deeper(input: ParseStream<'_>, depth: usize) -> syn::Result<usize> {
    if depth < limits::NESTING {
        Ok(depth + 1)
    } else {
        Err(too_deep(input.span()))
    }
}

fn too_deep(span: Span) -> syn::Error {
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
