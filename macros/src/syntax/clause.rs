//! What may follow a pattern: guards and `where` clauses.

use syn::Token;
use syn::parse::ParseStream;

use super::pattern::Pattern;
use super::rust::Code;
use super::template::Template;

#[derive(Clone)]
pub enum Clause {
    If(Code),
    /// `where PATTERN = TEMPLATE`
    Where(Box<(Pattern, Template)>),
    Extract(Box<Extraction>),
}

/// `where PATTERN: TYPE = { expr }`, or with `in` for each item of an iterator.
#[derive(Clone)]
pub struct Extraction {
    pub pattern: Pattern,
    pub ty: syn::Type,
    pub is_each: bool,
    pub code: Code,
}

impl Clause {
    pub(super) fn parse(input: ParseStream<'_>, is_rewrite: bool) -> syn::Result<Self> {
        if input.parse::<Option<Token![if]>>()?.is_some() {
            return Code::parse_guard(input).map(Self::If);
        }
        let Some(keyword) = input.parse::<Option<Token![where]>>()? else {
            return Err(input.error("expected `=>`"));
        };
        let pattern = Pattern::parse(input)?;
        if input.parse::<Option<Token![:]>>()?.is_some() {
            return Extraction::parse(input, pattern)
                .map(|extraction| Self::Extract(Box::new(extraction)));
        }
        if !is_rewrite {
            let message = "only an impl can normalize a template: for a Rust value, write `where PATTERN: TYPE = { expr }`";
            return Err(syn::Error::new(keyword.span, message));
        }
        input.parse::<Token![=]>()?;
        Ok(Self::Where(Box::new((pattern, input.parse()?))))
    }

    /// The clauses up to a `;`, a `,` or the end.
    pub(super) fn parse_all(input: ParseStream<'_>) -> syn::Result<Vec<Self>> {
        let mut clauses = Vec::new();
        while input.peek(Token![if]) || input.peek(Token![where]) {
            super::tokens::deeper(input, clauses.len())?;
            clauses.push(Self::parse(input, false)?);
        }
        Ok(clauses)
    }

    pub fn pattern(&self) -> Option<&Pattern> {
        match self {
            Self::If(_) => None,
            Self::Where(clause) => Some(&clause.0),
            Self::Extract(extraction) => Some(&extraction.pattern),
        }
    }
}

impl Extraction {
    fn parse(input: ParseStream<'_>, pattern: Pattern) -> syn::Result<Self> {
        let ty = input.parse()?;
        let is_each = input.parse::<Option<Token![in]>>()?.is_some();
        if !is_each && input.parse::<Option<Token![=]>>()?.is_none() {
            return Err(input.error("expected `= { expr }` or `in { iterator }`"));
        }
        if !input.peek(syn::token::Brace) {
            return Err(input.error("the Rust code of a `where` clause goes in braces"));
        }
        Ok(Self {
            pattern,
            ty,
            is_each,
            code: Code::parse_block(input)?,
        })
    }
}
