//! A term type as its derive or `signature!` declares it, with its `#[term(..)]` attributes.

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote};
use syn::parse::{Parse, ParseStream};
use syn::{Attribute, Ident, Member, Token};

use super::template::{Template, TemplateKind};
use super::tokens::{between, is_capitalized, separated};
use crate::model::Style;

pub struct Declaration {
    pub visibility: syn::Visibility,
    pub name: Ident,
    pub generics: syn::Generics,
    /// The module of a type from another crate.
    pub home: Option<syn::Path>,
    pub is_enum: bool,
    /// Whether there may be variants that it does not list.
    pub is_open: bool,
    /// A struct has one, named as the type is.
    pub variants: Vec<Variant>,
    /// `#[term(crate = ..)]`
    pub crate_path: Option<syn::Path>,
}

pub struct Variant {
    pub name: Ident,
    pub style: Style,
    pub fields: Vec<Field>,
    /// Whether there may be fields that it does not list.
    pub is_open: bool,
    pub symbols: Vec<Symbol>,
    attributes: Vec<Attribute>,
}

pub struct Field {
    pub member: Member,
    /// The type as written, or as `#[term(as = ..)]` gives it.
    pub ty: syn::Type,
    pub skip: Option<Span>,
    pub commutative: Option<Span>,
}

/// The laws of a variant, or of one symbol over it.
#[derive(Default)]
pub struct Symbol {
    /// The name of a symbol over a shared variant, and the fields that it fixes.
    pub over: Option<(Ident, Vec<(Member, Tag)>)>,
    pub variadic: Option<Span>,
    pub associative: Option<Span>,
    pub commutative: Option<Span>,
    pub identity: Option<Template>,
}

/// The value of a fixed field.
#[derive(Clone)]
pub struct Tag {
    pub value: Template,
    pub tokens: TokenStream,
}

impl Parse for Declaration {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        let attributes = Attribute::parse_outer(input)?;
        let visibility = input.parse()?;
        let is_enum = input.parse::<Option<Token![enum]>>()?.is_some();
        if !is_enum && input.parse::<Option<Token![struct]>>()?.is_none() {
            return Err(input.error("a term type is an enum or a struct"));
        }
        let name: Ident = input.parse()?;
        let mut generics: syn::Generics = input.parse()?;
        let home = input
            .parse::<Option<Token![in]>>()?
            .map(|_| syn::Path::parse_mod_style(input))
            .transpose()?;
        generics.where_clause = input.parse()?;

        let mut crate_path = None;
        let mut variants = Vec::new();
        let mut is_open = false;
        if is_enum {
            if let Some(symbol) = parse_symbols(&attributes, &mut crate_path)?.first() {
                return Err(syn::Error::new(
                    symbol.span(),
                    "a law belongs on a variant, not on the enum",
                ));
            }
            let content;
            syn::braced!(content in input);
            (variants, is_open) = until_rest(&content, |input| {
                let attributes = Attribute::parse_outer(input)?;
                let variant = Variant::parse(input.parse()?, attributes, input, &mut None)?;
                if input.parse::<Option<Token![=]>>()?.is_some() {
                    input.parse::<syn::Expr>()?;
                }
                Ok(variant)
            })?;
        } else {
            variants.push(Variant::parse(
                name.clone(),
                attributes,
                input,
                &mut crate_path,
            )?);
            if input.peek(Token![where]) {
                generics.where_clause = input.parse()?;
            }
        }
        input.parse::<Option<Token![;]>>()?;
        Ok(Self {
            visibility,
            name,
            generics,
            home,
            is_enum,
            is_open,
            variants,
            crate_path,
        })
    }
}

/// Items between commas, and whether they end with `..`.
fn until_rest<T>(
    input: ParseStream<'_>,
    item: impl Fn(ParseStream<'_>) -> syn::Result<T>,
) -> syn::Result<(Vec<T>, bool)> {
    let (items, _) = separated(input, |input| {
        match input.parse::<Option<Token![..]>>()? {
            Some(_) if input.is_empty() => Ok(None),
            Some(rest) => Err(syn::Error::new_spanned(rest, "`..` must come last")),
            None => item(input).map(Some),
        }
    })?;
    let is_open = items.last().is_some_and(Option::is_none);
    Ok((items.into_iter().flatten().collect(), is_open))
}

fn is_ours(attribute: &Attribute) -> bool {
    attribute.path().is_ident("term")
}

impl Variant {
    fn parse(
        name: Ident,
        mut attributes: Vec<Attribute>,
        input: ParseStream<'_>,
        crate_path: &mut Option<syn::Path>,
    ) -> syn::Result<Self> {
        let content;
        let (style, (mut fields, is_open)) = if input.peek(syn::token::Brace) {
            syn::braced!(content in input);
            (
                Style::Named,
                until_rest(&content, |input| {
                    Field::new(syn::Field::parse_named(input)?)
                })?,
            )
        } else if input.peek(syn::token::Paren) {
            syn::parenthesized!(content in input);
            (
                Style::Tuple,
                until_rest(&content, |input| {
                    Field::new(syn::Field::parse_unnamed(input)?)
                })?,
            )
        } else {
            (Style::Unit, (Vec::new(), false))
        };
        if style == Style::Tuple {
            fields
                .iter_mut()
                .enumerate()
                .for_each(|(index, field)| field.member = index.into());
        }
        attributes.retain(is_ours);
        let symbols = parse_symbols(&attributes, crate_path)?;
        Ok(Self {
            name,
            style,
            fields,
            is_open,
            symbols,
            attributes,
        })
    }
}

impl Field {
    fn new(field: syn::Field) -> syn::Result<Self> {
        let member = field.ident.map_or(Member::from(0), Member::Named);
        let mut this = Self {
            member,
            ty: field.ty,
            skip: None,
            commutative: None,
        };
        for attribute in field.attrs.iter().filter(|attribute| is_ours(attribute)) {
            attribute.parse_nested_meta(|option| {
                let word = option.path.require_ident()?;
                match &*word.to_string() {
                    "skip" => this.skip = Some(word.span()),
                    "commutative" => this.commutative = Some(word.span()),
                    "as" => this.ty = option.value()?.parse()?,
                    _ => {
                        return Err(option
                            .error("expected `skip`, `commutative` or `as = TYPE` on a field"));
                    }
                }
                Ok(())
            })?;
        }
        Ok(this)
    }
}

/// An attribute that names a symbol declares one. The others all describe the variant itself.
fn parse_symbols(
    attributes: &[Attribute],
    crate_path: &mut Option<syn::Path>,
) -> syn::Result<Vec<Symbol>> {
    let mut own = Symbol::default();
    let mut symbols = Vec::new();
    for attribute in attributes.iter().filter(|attribute| is_ours(attribute)) {
        let first = symbols.len();
        attribute.parse_nested_meta(|option| {
            let word = option.path.require_ident()?;
            let symbol = symbols[first..].last_mut().unwrap_or(&mut own);
            match &*word.to_string() {
                "variadic" => symbol.variadic = Some(word.span()),
                "associative" => symbol.associative = Some(word.span()),
                "commutative" => symbol.commutative = Some(word.span()),
                "identity" => symbol.identity = Some(option.value()?.parse()?),
                "crate" => *crate_path = Some(option.value()?.call(syn::Path::parse_mod_style)?),
                _ if is_capitalized(word) => {
                    let over = Some((word.clone(), parse_fixed_fields(option.value()?)?));
                    symbols.push(Symbol { over, ..Symbol::default() });
                }
                _ => return Err(option.error("expected `variadic`, `associative`, `commutative`, `identity = TEMPLATE` or `Name = { field: VALUE }`")),
            }
            Ok(())
        })?;
    }
    if own
        .variadic
        .or(own.associative)
        .or(own.commutative)
        .is_some()
        || own.identity.is_some()
    {
        symbols.insert(0, own);
    }
    Ok(symbols)
}

fn parse_fixed_fields(input: ParseStream<'_>) -> syn::Result<Vec<(Member, Tag)>> {
    let start = input.cursor();
    let content;
    syn::braced!(content in input);
    let field = |input: ParseStream<'_>| {
        let member = input.parse()?;
        input.parse::<Token![:]>()?;
        let start = input.cursor();
        let value: Template = input.parse()?;
        match value.kind {
            TemplateKind::Literal(_) | TemplateKind::Constructor(..) => Ok((
                member,
                Tag {
                    tokens: between(start, input.cursor()),
                    value,
                },
            )),
            _ => Err(syn::Error::new(
                value.extent.first,
                "a fixed field is a literal or a constructor",
            )),
        }
    };
    let (fields, _) = separated(&content, field)?;
    if fields.is_empty() {
        return Err(syn::Error::new_spanned(
            between(start, input.cursor()),
            "a symbol must fix at least one field",
        ));
    }
    Ok(fields)
}

impl Symbol {
    /// Where an error about the symbol stands.
    pub fn span(&self) -> Span {
        let named = self.over.as_ref().map(|(name, _)| name.span());
        let identity = self.identity.as_ref().map(|identity| identity.extent.first);
        named
            .or(self.associative)
            .or(self.commutative)
            .or(self.variadic)
            .or(identity)
            .unwrap_or_else(Span::call_site)
    }
}

/// The description that a type's macro hands on: what [`Declaration::parse`] needs, and no more.
impl ToTokens for Declaration {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        let Self { name, variants, .. } = self;
        let types = self
            .generics
            .type_params()
            .map(|parameter| &parameter.ident);
        let home = self.home.as_ref().map(|_| quote!(in foreign));
        let head = quote!(#name<#(#types),*> #home);
        let rest = self.is_open.then(|| quote!(..));
        let attributes = variants.iter().map(|variant| &variant.attributes);
        let names = variants.iter().map(|variant| &variant.name);
        let fields = variants.iter().map(Variant::describe_fields);
        tokens.extend(if self.is_enum {
            quote!(enum #head { #(#(#attributes)* #names #fields,)* #rest })
        } else {
            quote!(#(#(#attributes)*)* struct #head #(#fields)*)
        });
    }
}

impl Variant {
    fn describe_fields(&self) -> TokenStream {
        let fields = self.fields.iter().map(
            |Field {
                 member,
                 ty,
                 skip,
                 commutative,
             }| {
                let skip = skip.map(|_| quote!(#[term(skip)]));
                let commutative = commutative.map(|_| quote!(#[term(commutative)]));
                let name = (self.style == Style::Named).then(|| quote!(#member:));
                quote!(#skip #commutative #name #ty)
            },
        );
        let rest = self.is_open.then(|| quote!(..));
        match self.style {
            Style::Unit => TokenStream::new(),
            Style::Tuple => quote!((#(#fields,)* #rest)),
            Style::Named => quote!({ #(#fields,)* #rest }),
        }
    }
}
