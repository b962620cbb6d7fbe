//! Named patterns: as `pattern!` declares them, and as their macros describe them to a block.

use proc_macro2::{Group, TokenStream, TokenTree};
use quote::ToTokens;
use syn::parse::{Parse, ParseStream};
use syn::{Attribute, Ident, Token};

use super::clause::Clause;
use super::declaration::Declaration;
use super::path::Path;
use super::pattern::{Pattern, PatternKind};
use super::rust::Code;
use super::tokens::{between, separated};

/// `pub name(a, b): TYPE = PATTERN where ..;`
pub struct NamedPattern {
    pub attributes: Vec<Attribute>,
    pub visibility: syn::Visibility,
    pub name: Ident,
    /// An input may have a type.
    pub parameters: Vec<(Ident, Option<syn::Type>)>,
    pub ty: syn::Type,
    pub pattern: Pattern,
    pub clauses: Vec<Clause>,
    /// All from the name to the semicolon, and the part of that after the `=`.
    pub tokens: TokenStream,
    body: TokenStream,
}

/// What the macro of a named pattern hands over:
///
/// ```text
/// pattern NAMED_PATTERN "CALL" "SUBJECT" ["CODE" "TYPES" ..] ["KEY" { DECLARATION .. } ..] ["KEY" { DEFINITION } ..]
/// ```
pub struct Definition {
    pub named: NamedPattern,
    /// Tells the calls of `pattern!` apart.
    pub call: String,
    /// The name under which the type of its subject is declared.
    pub subject: String,
    /// The Rust code for which it has functions, in the order of those.
    pub compiled: Vec<Compiled>,
    /// The other types whose constructors it names, by their paths where it is declared.
    pub types: Vec<(String, Vec<Declaration>)>,
    /// The same for the named patterns that it uses.
    pub uses: Vec<(String, Definition)>,
}

/// A piece of a named pattern's Rust code that has a function.
pub struct Compiled {
    /// Its text, and how many pieces before it have the same.
    pub key: String,
    /// The types of all that it reads and gives.
    pub signature: String,
}

impl ToTokens for Compiled {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        self.key.to_tokens(tokens);
        self.signature.to_tokens(tokens);
    }
}

impl Parse for NamedPattern {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        let attributes = Attribute::parse_outer(input)?;
        let visibility = input.parse()?;
        let start = input.cursor();
        let name = input.parse()?;
        let content;
        syn::parenthesized!(content in input);
        let parameter = |input: ParseStream<'_>| {
            let name: Ident = input.parse()?;
            let colon: Option<Token![:]> = input.parse()?;
            Ok((name, colon.map(|_| input.parse()).transpose()?))
        };
        let (parameters, _) = separated(&content, parameter)?;
        if input.parse::<Option<Token![:]>>()?.is_none() {
            return Err(
                input.error("expected the type that it matches, as in `zero(): Expr = Num(0);`")
            );
        }
        let ty = input.parse()?;
        input.parse::<Token![=]>()?;
        let body_start = input.cursor();
        let pattern = Pattern::parse(input)?;
        let clauses = Clause::parse_all(input)?;
        let body = between(body_start, input.cursor());
        let mut tokens = between(start, input.cursor());
        let end: Token![;] = if input.is_empty() {
            Default::default()
        } else {
            input.parse()?
        };
        end.to_tokens(&mut tokens);
        Ok(Self {
            attributes,
            visibility,
            name,
            parameters,
            ty,
            pattern,
            clauses,
            tokens,
            body,
        })
    }
}

impl NamedPattern {
    pub fn parse_all(input: ParseStream<'_>) -> syn::Result<Vec<Self>> {
        std::iter::from_fn(|| (!input.is_empty()).then(|| input.parse())).collect()
    }

    pub fn patterns(&self) -> impl Iterator<Item = &Pattern> {
        [&self.pattern]
            .into_iter()
            .chain(self.clauses.iter().filter_map(Clause::pattern))
    }

    /// Whether one match meets `name` once, and no code reads it. It may stand in each alternative.
    pub fn is_single(&self, name: &Ident) -> bool {
        /// How often it is bound in all, and how often in one match at most.
        fn bindings(pattern: &Pattern, name: &Ident) -> (usize, usize) {
            let own: usize = match &pattern.kind {
                PatternKind::Variable(bound)
                | PatternKind::At(bound, _)
                | PatternKind::Default(bound, ..)
                | PatternKind::Context(bound, _) => usize::from(bound == name),
                _ => 0,
            };
            let children = pattern
                .children()
                .into_iter()
                .map(|child| bindings(child, name));
            children.fold((own, own), |(all, most), child| match pattern.kind {
                PatternKind::Or(_) => (all + child.0, most.max(child.1)),
                _ => (all + child.0, most + child.1),
            })
        }
        let each = self.patterns().map(|pattern| bindings(pattern, name));
        let in_other_alternatives: usize = each.map(|(all, most)| all - most).sum();
        self.count(name) == in_other_alternatives + 1
    }

    /// How often `name` stands in its body.
    pub fn count(&self, name: &Ident) -> usize {
        fn count(tokens: TokenStream, name: &str) -> usize {
            let each = |token: TokenTree| match token {
                TokenTree::Group(group) => count(group.stream(), name),
                text @ TokenTree::Literal(_) => {
                    let holes: Vec<String> = Code::new(text.into()).mentions();
                    usize::from(
                        holes
                            .iter()
                            .any(|hole| hole == name.trim_start_matches("r#")),
                    )
                }
                other => usize::from(other.to_string() == name),
            };
            tokens.into_iter().map(each).sum()
        }
        count(self.body.clone(), &name.to_string())
    }
}

/// The named patterns that these patterns use.
pub fn calls<'p>(patterns: impl Iterator<Item = &'p Pattern>) -> impl Iterator<Item = &'p Path> {
    patterns
        .flat_map(Pattern::walk)
        .filter_map(|pattern| match &pattern.kind {
            PatternKind::Call(path, _) => Some(path),
            _ => None,
        })
}

impl Definition {
    pub fn peek(tokens: &TokenStream) -> bool {
        tokens
            .clone()
            .into_iter()
            .next()
            .is_some_and(|first| first.to_string() == "pattern")
    }
}

impl Parse for Definition {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        fn list<T>(
            input: ParseStream<'_>,
            item: impl Fn(ParseStream<'_>) -> syn::Result<T>,
        ) -> syn::Result<Vec<T>> {
            let content;
            syn::bracketed!(content in input);
            std::iter::from_fn(|| (!content.is_empty()).then(|| item(&content))).collect()
        }
        let text = |input: ParseStream<'_>| input.parse().map(|text: syn::LitStr| text.value());
        let braced = |input: ParseStream<'_>| input.parse().map(|group: Group| group.stream());
        input.parse::<Ident>()?;
        Ok(Self {
            named: input.parse()?,
            call: text(input)?,
            subject: text(input)?,
            compiled: list(input, |input| {
                Ok(Compiled {
                    key: text(input)?,
                    signature: text(input)?,
                })
            })?,
            types: list(input, |input| {
                Ok((
                    text(input)?,
                    syn::parse::Parser::parse2(Declaration::parse_all, braced(input)?)?,
                ))
            })?,
            uses: list(input, |input| {
                Ok((text(input)?, syn::parse2(braced(input)?)?))
            })?,
        })
    }
}
