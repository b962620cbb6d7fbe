//! The grammar of `term!`.

use super::block::parse_graph;
use super::template::Template;
use proc_macro2::TokenStream;
use syn::Token;
use syn::parse::{ParseStream, Parser};

/// The `TYPE [in GRAPH]: TEMPLATE` of `term!`.
pub struct Term {
    pub ty: syn::Type,
    pub graph: Option<TokenStream>,
    pub template: Template,
}

pub fn parse_term(tokens: TokenStream) -> syn::Result<Term> {
    let parse = |input: ParseStream<'_>| {
        let ty = input
            .parse()
            .ok()
            .filter(|_| input.peek(Token![:]) || input.peek(Token![in]));
        let Some(ty) = ty else {
            return Err(input.error("expected a type and a template, as in `term!(Expr: Num(1))`"));
        };
        let graph = parse_graph(input)?;
        input.parse::<Token![:]>()?;
        let template = input.parse()?;
        input.parse::<Option<Token![,]>>()?;
        Ok(Term {
            ty,
            graph,
            template,
        })
    };
    parse.parse2(tokens)
}
