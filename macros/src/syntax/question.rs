//! `SUBJECT: TYPE, PATTERN [if guard]`, as `is_match!` and `why!` take it.

use proc_macro2::TokenStream;
use syn::Token;
use syn::parse::{Parse, ParseStream};

use super::block::{parse_graph, parse_subject};
use super::clause::Clause;
use super::pattern::Pattern;
use super::tokens::between;

pub struct Question {
    pub subject: TokenStream,
    pub ty: syn::Type,
    pub graph: Option<TokenStream>,
    /// Inner attributes, such as `#![rules(..)]`.
    pub options: Vec<syn::Attribute>,
    pub pattern: Pattern,
    pub clauses: Vec<Clause>,
    /// The pattern and the clauses as they are written.
    pub tokens: TokenStream,
}

impl Parse for Question {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        let subject = parse_subject(input)?;
        let ty = input.parse()?;
        let graph = parse_graph(input)?;
        input.parse::<Token![,]>()?;
        let options = syn::Attribute::parse_inner(input)?;
        let start = input.cursor();
        let pattern = Pattern::parse(input)?;
        let clauses = Clause::parse_all(input)?;
        let tokens = between(start, input.cursor());
        input.parse::<Option<Token![,]>>()?;
        Ok(Self {
            subject,
            ty,
            graph,
            options,
            pattern,
            clauses,
            tokens,
        })
    }
}

impl Question {
    /// The block that answers it with `true` or `false`.
    pub fn as_block(&self) -> TokenStream {
        let Self {
            subject,
            ty,
            options,
            tokens,
            ..
        } = self;
        let graph = self.graph.iter();
        quote::quote!(match #subject: #ty #(in #graph)* {
            #(#options)* #tokens => true, #[allow(unreachable_patterns)] _ => false
        })
    }
}
