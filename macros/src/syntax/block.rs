//! The grammar of `rules!`: its blocks, and their headers.

use proc_macro2::{Spacing, Span, TokenStream, TokenTree};
use syn::parse::discouraged::Speculative;
use syn::parse::{Parse, ParseStream, Parser};
use syn::{Attribute, Ident, Token};

use super::options::Options;
use super::rule::{Rule, skip_rule};
use super::tokens::between;
use crate::limits;

/// The blocks of one `rules!`, and the errors in the rules that were left out of them.
pub struct Input {
    pub blocks: Vec<Block>,
    pub errors: Vec<syn::Error>,
}

pub struct Block {
    pub keyword: Span,
    pub head: Head,
    pub ty: syn::Type,
    /// What follows `in`: the arena or the e-graph.
    pub graph: Option<TokenStream>,
    pub options: Options,
    pub rules: Vec<Rule>,
    /// Whether a rule was left out for an error.
    pub is_damaged: bool,
}

pub enum Head {
    Match {
        subject: TokenStream,
    },
    All {
        subject: TokenStream,
        capture: Option<Token![move]>,
    },
    Rewrite(Box<Impl>),
}

pub struct Impl {
    pub attributes: Vec<Attribute>,
    pub generics: syn::Generics,
    pub trait_path: syn::Path,
    pub owner: syn::Type,
    /// `type Error = ..;`
    pub error: Option<syn::Type>,
    /// The `Id` of `Apply<Id as Node>`.
    pub id: Option<syn::Type>,
}

impl Impl {
    /// Whether the trait is `Apply`, and not `Rewrite`.
    pub fn is_in_place(&self) -> bool {
        self.trait_path
            .segments
            .last()
            .is_some_and(|last| last.ident == "Apply")
    }

    fn parse_error_type(&mut self, input: ParseStream<'_>) -> syn::Result<()> {
        let keyword: Token![type] = input.parse()?;
        let name: Ident = input.parse()?;
        input.parse::<Token![=]>()?;
        let ty = input.parse()?;
        input.parse::<Token![;]>()?;
        if !self.is_in_place() {
            return Err(syn::Error::new(
                keyword.span,
                "the rules of `Rewrite` cannot fail: write `impl Apply`",
            ));
        }
        if name != "Error" || self.error.replace(ty).is_some() {
            return Err(syn::Error::new(
                name.span(),
                "an `impl Apply` has one associated type, `Error`",
            ));
        }
        Ok(())
    }
}

/// How much of each block is read.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Extent {
    Head,
    Whole,
}

impl Parse for Input {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        Self::read(input, Extent::Whole)
    }
}

impl Input {
    /// The blocks with their headers and options, and without their rules.
    pub fn parse_heads(input: ParseStream<'_>) -> syn::Result<Self> {
        Self::read(input, Extent::Head)
    }

    fn read(input: ParseStream<'_>, extent: Extent) -> syn::Result<Self> {
        let mut errors = Vec::new();
        let mut blocks = vec![Block::parse(input, extent, &mut errors)?];
        while !input.is_empty() {
            let next = Block::parse(input, extent, &mut errors)?;
            if !matches!((&blocks[0].head, &next.head), (Head::Rewrite(first), Head::Rewrite(next)) if first.is_in_place() == next.is_in_place())
            {
                return Err(syn::Error::new(
                    next.keyword,
                    "only impls of one trait can share one `rules!`",
                ));
            }
            blocks.push(next);
        }
        Ok(Self { blocks, errors })
    }
}

impl Block {
    fn parse(
        input: ParseStream<'_>,
        extent: Extent,
        errors: &mut Vec<syn::Error>,
    ) -> syn::Result<Self> {
        // The block is still read, so that this is the only error.
        let misplaced = Attribute::parse_inner(input)?;
        errors.extend(misplaced.iter().map(|attribute| {
            syn::Error::new_spanned(
                attribute,
                "this goes inside the block's braces, before its first rule",
            )
        }));
        let mut attributes = Attribute::parse_outer(input)?;
        for option in attributes.extract_if(.., |attribute| attribute.path().is_ident("rules")) {
            let message = "options are written `#![rules(..)]`, inside the block's braces and before its first rule";
            errors.push(syn::Error::new_spanned(option, message));
        }
        let keyword = input.span();
        let (mut head, ty) = if input.parse::<Option<Token![impl]>>()?.is_some() {
            parse_impl(input, std::mem::take(&mut attributes))?
        } else if input.parse::<Option<Token![match]>>()?.is_some() {
            (
                Head::Match {
                    subject: parse_subject(input)?,
                },
                input.parse()?,
            )
        } else if input
            .cursor()
            .ident()
            .is_some_and(|(word, _)| word == "all")
        {
            input.parse::<Ident>()?;
            (
                Head::All {
                    capture: input.parse()?,
                    subject: parse_subject(input)?,
                },
                input.parse()?,
            )
        } else {
            return Err(input.error("expected `match`, `all` or `impl Rewrite<TYPE> for NAME`"));
        };

        let is_rewrite = matches!(head, Head::Rewrite(_));
        let graph = if is_rewrite {
            None
        } else {
            parse_graph(input)?
        };
        let content;
        syn::braced!(content in input);
        let options = Options::parse(&content, attributes, is_rewrite)?;
        if extent == Extent::Head {
            content.parse::<TokenStream>()?;
        }
        let mut rules = Vec::new();
        let errors_before = errors.len();
        while !content.is_empty() {
            if rules.len() + errors.len() == limits::RULES {
                return Err(
                    content.error(format!("a block may have at most {} rules", limits::RULES))
                );
            }
            if let Head::Rewrite(header) = &mut head
                && content.peek(Token![type])
            {
                header.parse_error_type(&content)?;
                continue;
            }
            let attempt = content.fork();
            match Rule::parse(&attempt, is_rewrite) {
                Ok(rule) => {
                    content.advance_to(&attempt);
                    rules.push(rule);
                }
                Err(error) => {
                    errors.push(error);
                    match crate::host::is_editor()
                        .then(|| Rule::parse_unfinished(&content))
                        .flatten()
                    {
                        Some(rule) => rules.push(rule),
                        None => skip_rule(&content)?,
                    }
                }
            }
        }
        Ok(Self {
            keyword,
            head,
            ty,
            graph,
            options,
            rules,
            is_damaged: errors.len() > errors_before,
        })
    }
}

/// The tokens before the first colon that is no part of a `::`.
pub(super) fn parse_subject(input: ParseStream<'_>) -> syn::Result<TokenStream> {
    let mut subject = TokenStream::new();
    let span = input.span();
    let mut follows_colon = false;
    while !input.is_empty() {
        let token: TokenTree = input.parse()?;
        let colon = match &token {
            TokenTree::Punct(mark) if mark.as_char() == ':' => Some(mark.spacing()),
            _ => None,
        };
        let starts_path = colon == Some(Spacing::Joint) && input.peek(Token![:]);
        if colon.is_some() && !starts_path && !follows_colon && !subject.is_empty() {
            return Ok(super::rust::keep_precedence(subject));
        }
        follows_colon = starts_path;
        subject.extend([token]);
    }
    Err(syn::Error::new(
        span,
        "expected the subject and its type, as in `match e: Expr { .. }`",
    ))
}

fn parse_impl(
    input: ParseStream<'_>,
    attributes: Vec<Attribute>,
) -> syn::Result<(Head, syn::Type)> {
    let mut generics: syn::Generics = input.parse()?;
    let (written, node) = parse_trait(input)?;
    let trait_path: syn::Path = syn::parse2(name_lifetimes(written, &mut generics))?;
    let argument = trait_path
        .segments
        .last()
        .and_then(|last| match &last.arguments {
            syn::PathArguments::AngleBracketed(arguments) if arguments.args.len() == 1 => {
                arguments.args.first()
            }
            _ => None,
        });
    let Some(syn::GenericArgument::Type(ty)) = argument.cloned() else {
        return Err(syn::Error::new_spanned(
            trait_path,
            "expected `Rewrite<TYPE>` or `Apply<TYPE>`",
        ));
    };
    let (ty, id) = match node {
        Some(node)
            if trait_path
                .segments
                .last()
                .is_some_and(|last| last.ident == "Rewrite") =>
        {
            return Err(syn::Error::new_spanned(
                node,
                "`Rewrite` takes its term by value, so in an arena write `impl Apply`",
            ));
        }
        Some(node) => (node, Some(ty)),
        None => (ty, None),
    };
    input.parse::<Token![for]>()?;
    let owner = input.parse()?;
    generics.where_clause = input.parse()?;
    Ok((
        Head::Rewrite(Box::new(Impl {
            attributes,
            generics,
            trait_path,
            owner,
            error: None,
            id,
        })),
        ty,
    ))
}

/// The trait, without the `as Node` of `Apply<Id as Node>`, and that type.
fn parse_trait(input: ParseStream<'_>) -> syn::Result<(TokenStream, Option<syn::Type>)> {
    let ahead = input.fork();
    if let Ok(path) = ahead.call(syn::Path::parse_mod_style)
        && let Ok(open) = ahead.parse::<Token![<]>()
        && let Ok(id) = ahead.parse::<syn::Type>()
        && ahead.parse::<Token![as]>().is_ok()
    {
        input.advance_to(&ahead);
        let node = input.parse()?;
        let close: Token![>] = input.parse()?;
        return Ok((quote::quote!(#path #open #id #close), Some(node)));
    }
    let path: syn::Path = input.parse()?;
    Ok((quote::quote!(#path), None))
}

/// `in GRAPH`
pub(super) fn parse_graph(input: ParseStream<'_>) -> syn::Result<Option<TokenStream>> {
    if input.parse::<Option<Token![in]>>()?.is_none() {
        return Ok(None);
    }
    let start = input.cursor();
    input.call(syn::Expr::parse_without_eager_brace)?;
    Ok(Some(super::rust::keep_precedence(between(
        start,
        input.cursor(),
    ))))
}

/// Declares a lifetime for each `'_`, since emitted code repeats the type where one cannot stand.
fn name_lifetimes(tokens: TokenStream, generics: &mut syn::Generics) -> TokenStream {
    let mut follows_quote = false;
    let named = |token: TokenTree| match (
        std::mem::replace(&mut follows_quote, token.to_string() == "'"),
        token,
    ) {
        (true, TokenTree::Ident(name)) if name == "_" => {
            let lifetime = syn::Lifetime::new(
                &format!("'__elided{}", generics.params.len()),
                Span::mixed_site(),
            );
            generics
                .params
                .insert(0, syn::LifetimeParam::new(lifetime.clone()).into());
            lifetime.ident.into()
        }
        (_, TokenTree::Group(group)) if group.to_string().contains("'_") => {
            proc_macro2::Group::new(group.delimiter(), name_lifetimes(group.stream(), generics))
                .into()
        }
        (_, other) => other,
    };
    tokens.into_iter().map(named).collect()
}

/// The headers of the impls in `input`, each with the type that it rewrites, whatever their rules are like.
pub fn impl_headers(input: TokenStream) -> Vec<(Impl, syn::Type)> {
    let mut headers = Vec::new();
    let parse = |input: ParseStream<'_>| {
        while !input.is_empty() {
            Attribute::parse_inner(input)?;
            let attributes = Attribute::parse_outer(input)?;
            input.parse::<Token![impl]>()?;
            let (head, ty) = parse_impl(input, attributes)?;
            let body: Option<proc_macro2::Group> = input.parse().ok();
            if let Head::Rewrite(mut header) = head {
                let tokens = body.into_iter().flat_map(|body| body.stream());
                let from_type = tokens.skip_while(|token| token.to_string() != "type");
                _ = (|input: ParseStream<'_>| header.parse_error_type(input))
                    .parse2(from_type.collect());
                let ty = header.id.clone().unwrap_or(ty);
                headers.push((*header, ty));
            }
        }
        Ok(())
    };
    // Whatever is wrong here has been reported.
    _ = parse.parse2(input);
    headers
}

pub fn starts_with_impl(input: &TokenStream) -> bool {
    let first_word = input
        .clone()
        .into_iter()
        .find(|token| matches!(token, TokenTree::Ident(_)));
    first_word.is_some_and(|word| word.to_string() == "impl")
}
