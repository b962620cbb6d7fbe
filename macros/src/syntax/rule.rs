//! The grammar of one rule.

use super::clause::Clause;
use super::pattern::Pattern;
use super::rust::Code;
use super::template::Template;
use super::text;
use super::tokens::between;
use crate::limits;
use proc_macro2::{Delimiter, TokenTree};
use syn::parse::ParseStream;
use syn::parse::discouraged::Speculative;
use syn::{Attribute, Ident, Token};

pub struct Rule {
    pub attributes: Vec<Attribute>,
    pub name: Option<Ident>,
    pub pattern: Pattern,
    pub pattern_text: String,
    pub clauses: Vec<Clause>,
    pub body: Body,
}

pub enum Body {
    Expression(Code),
    Template(Template),
}

impl Rule {
    /// Its pattern, and those of its clauses.
    pub fn patterns(&self) -> impl Iterator<Item = &Pattern> {
        [&self.pattern]
            .into_iter()
            .chain(self.clauses.iter().filter_map(Clause::pattern))
    }

    /// The name by which a step reports it.
    pub fn title(&self) -> String {
        self.name.as_ref().map_or_else(
            || self.pattern_text.clone(),
            |name| syn::ext::IdentExt::unraw(name).to_string(),
        )
    }

    /// The pattern of a rule that is still being typed, with the clauses that it has so far.
    pub(super) fn parse_unfinished(input: ParseStream<'_>) -> Option<Self> {
        let ahead = input.fork();
        if ahead.peek(Ident) && ahead.peek2(Token![:]) && !ahead.peek2(Token![::]) {
            ahead
                .parse::<Ident>()
                .and_then(|_| ahead.parse::<Token![:]>())
                .ok()?;
        }
        let pattern = Pattern::parse(&ahead).ok()?;
        let clauses = std::iter::from_fn(|| Clause::parse(&ahead, true).ok()).collect();
        if ahead.peek(Token![=>]) {
            skip_rule(&ahead).ok()?;
        } else {
            ahead.parse::<Option<Token![,]>>().ok()?;
        }
        input.advance_to(&ahead);
        let body = Body::Expression(Code::new(quote::quote!(loop {})));
        Some(Self {
            attributes: Vec::new(),
            name: None,
            pattern,
            pattern_text: String::new(),
            clauses,
            body,
        })
    }

    pub(super) fn parse(input: ParseStream<'_>, is_rewrite: bool) -> syn::Result<Self> {
        let attributes = Attribute::parse_outer(input)?;
        let mut name = None;
        if input.peek(Ident) && input.peek2(Token![:]) && !input.peek2(Token![::]) {
            if !is_rewrite {
                return Err(input.error("only the rules of an `impl Rewrite` block have names"));
            }
            name = Some(input.parse()?);
            input.parse::<Token![:]>()?;
        }

        let start = input.cursor();
        let pattern = Pattern::parse(input)?;
        let pattern_text = text(&between(start, input.cursor()));
        let mut clauses = Vec::new();
        while !input.peek(Token![=>]) {
            if clauses.len() == limits::NESTING {
                return Err(input.error(format!(
                    "a rule may have at most {} clauses",
                    limits::NESTING
                )));
            }
            clauses.push(Clause::parse(input, is_rewrite)?);
        }
        input.parse::<Token![=>]>()?;

        let is_block = input.peek(syn::token::Brace);
        let body = if is_rewrite {
            Body::Template(input.parse()?)
        } else {
            Body::Expression(Code::parse_arm(input)?)
        };
        let ends_in_block = match &body {
            Body::Expression(code) => matches!(code.tokens.clone().into_iter().last(),
                Some(TokenTree::Group(group)) if matches!(group.delimiter(), Delimiter::Brace | Delimiter::None)),
            Body::Template(_) => is_block,
        };
        if input.parse::<Option<Token![,]>>()?.is_none() && !input.is_empty() && !ends_in_block {
            let hint = if is_rewrite {
                "; Rust code in a template goes in braces"
            } else {
                ""
            };
            return Err(input.error(format!("expected `,`{hint}")));
        }
        Ok(Self {
            attributes,
            name,
            pattern,
            pattern_text,
            clauses,
            body,
        })
    }
}

/// Skips past the first comma after the next `=>`, or past the block that follows it.
pub(super) fn skip_rule(input: ParseStream<'_>) -> syn::Result<()> {
    while !input.is_empty() && input.parse::<Option<Token![=>]>>()?.is_none() {
        input.parse::<TokenTree>()?;
    }
    if !input.is_empty() && Code::parse_arm(input).is_ok() && input.peek(Token![,]) {
        input.parse::<Token![,]>()?;
    }
    Ok(())
}
