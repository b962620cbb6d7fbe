//! What patterns and templates spell alike: paths, literals and arguments.

use proc_macro_error3::SpanRange;
use proc_macro2::TokenStream;
use syn::ext::IdentExt;
use syn::parse::ParseStream;
use syn::{Ident, Token};

use super::tokens::{between, is_capitalized, separated};
use crate::error::Located;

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
    /// The labels before a semicolon, and the operands after it.
    Labelled(Vec<T>, Vec<T>),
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
    pub(super) fn peek(input: ParseStream<'_>) -> bool {
        input.peek(Token![::]) || input.peek(Ident::peek_any) && !input.peek(Token![_])
    }

    pub(super) fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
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

    /// The path of the type that it names a constructor of: the qualifier, or all of it for a struct.
    pub fn owner(&self) -> TokenStream {
        let Self {
            qualifier, name, ..
        } = self;
        match qualifier.clone().into_iter().last() {
            Some(proc_macro2::TokenTree::Ident(last)) if is_capitalized(&last) => qualifier.clone(),
            _ => quote::quote!(#qualifier::#name),
        }
    }

    /// The name, if it stands alone and does not start with a capital.
    pub(super) fn variable(&self) -> Option<&Ident> {
        (self.qualifier.is_empty() && !is_capitalized(&self.name)).then_some(&self.name)
    }
}

impl Literal {
    pub(super) fn peek(input: ParseStream<'_>) -> bool {
        input.peek(syn::Lit) || input.peek(Token![-])
    }

    pub(super) fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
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
    pub(super) fn parse(
        input: ParseStream<'_>,
        item: impl Fn(ParseStream<'_>) -> syn::Result<T>,
        shorthand: impl Fn(Ident) -> T,
    ) -> syn::Result<Self> {
        let content;
        if input.peek(syn::token::Paren) {
            syn::parenthesized!(content in input);
            return Self::parse_positional(&content, item);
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

    fn parse_positional(
        input: ParseStream<'_>,
        item: impl Fn(ParseStream<'_>) -> syn::Result<T>,
    ) -> syn::Result<Self> {
        let mut items = Vec::new();
        while !input.is_empty() {
            items.push(item(input)?);
            if input.parse::<Option<Token![;]>>()?.is_some() {
                return Ok(Self::Labelled(items, separated(input, item)?.0));
            }
            if !input.is_empty() {
                input.parse::<Token![,]>()?;
            }
        }
        Ok(Self::Positional(items))
    }

    pub fn values(&self) -> Vec<&T> {
        match self {
            Self::None => Vec::new(),
            Self::Positional(values) => values.iter().collect(),
            Self::Labelled(labels, operands) => labels.iter().chain(operands).collect(),
            Self::Named(fields, _) => fields.iter().map(|field| &field.1).collect(),
        }
    }
}
