//! A term type as its derive or `signature!` declares it, with its `#[term(..)]` attributes.

use super::marks::{FieldMarks, TypeMarks, VariantMarks};
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::parse::{Parse, ParseStream};
use syn::{Attribute, Ident, Member, Token};

use super::tokens::separated;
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
    pub marks: TypeMarks,
    attributes: Vec<Attribute>,
}

pub struct Variant {
    pub name: Ident,
    pub style: Style,
    pub fields: Vec<Field>,
    /// Whether there may be fields that it does not list.
    pub is_open: bool,
    pub marks: VariantMarks,
    attributes: Vec<Attribute>,
}

pub struct Field {
    pub member: Member,
    pub written: syn::Type,
    pub marks: FieldMarks,
    attributes: Vec<Attribute>,
}

impl Parse for Declaration {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        let attributes = ours(Attribute::parse_outer(input)?);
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

        let mut marks = TypeMarks::default();
        let mut variants = Vec::new();
        let mut is_open = false;
        if is_enum {
            VariantMarks::parse(&attributes, Some(&mut marks))?.refuse_on_enum()?;
            let content;
            syn::braced!(content in input);
            (variants, is_open) = until_rest(&content, |input| {
                let attributes = ours(Attribute::parse_outer(input)?);
                let variant = Variant::parse(input.parse()?, attributes, input, None)?;
                if input.parse::<Option<Token![=]>>()?.is_some() {
                    input.parse::<syn::Expr>()?;
                }
                Ok(variant)
            })?;
        } else {
            variants.push(Variant::parse(
                name.clone(),
                attributes.clone(),
                input,
                Some(&mut marks),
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
            marks,
            attributes,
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

impl Variant {
    fn parse(
        name: Ident,
        attributes: Vec<Attribute>,
        input: ParseStream<'_>,
        of_type: Option<&mut TypeMarks>,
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
        let marks = VariantMarks::parse(&attributes, of_type)?;
        Ok(Self {
            name,
            style,
            fields,
            is_open,
            marks,
            attributes,
        })
    }
}

impl Field {
    fn new(field: syn::Field) -> syn::Result<Self> {
        let attributes = ours(field.attrs);
        Ok(Self {
            member: field.ident.map_or(Member::from(0), Member::Named),
            written: field.ty,
            marks: FieldMarks::parse(&attributes)?,
            attributes,
        })
    }

    /// The type as `#[term(as = ..)]` gives it, or else as it is written.
    pub fn ty(&self) -> &syn::Type {
        self.marks.stands_for.as_ref().unwrap_or(&self.written)
    }
}

impl Declaration {
    /// Declarations in a row.
    pub fn parse_all(input: ParseStream<'_>) -> syn::Result<Vec<Self>> {
        std::iter::from_fn(|| (!input.is_empty()).then(|| input.parse())).collect()
    }

    /// Whether it has a `#[term(..)]` anywhere.
    pub fn has_marks(&self) -> bool {
        let has_marks = |variant: &Variant| {
            !variant.attributes.is_empty()
                || variant
                    .fields
                    .iter()
                    .any(|field| !field.attributes.is_empty())
        };
        !self.attributes.is_empty() || self.variants.iter().any(has_marks)
    }

    /// The fields whose types it embeds, or is rewritten through.
    pub fn reaching_fields(&self) -> impl Iterator<Item = &Field> {
        self.variants.iter().flat_map(|variant| {
            let reaches = |field: &&Field| {
                variant
                    .marks
                    .embed
                    .or(field.marks.embed)
                    .or(field.marks.through)
                    .is_some()
            };
            variant.fields.iter().filter(reaches)
        })
    }

    /// The name of its id, if that is a plain name by which a block can ask for this declaration.
    pub fn id_name(&self) -> Option<&Ident> {
        let mut id = self
            .marks
            .id
            .as_ref()
            .filter(|_| self.marks.embedded_in.is_none())?;
        while let syn::Type::Group(group) = id {
            id = &group.elem;
        }
        let syn::Type::Path(id) = id else { return None };
        let last = id.path.segments.last()?;
        (last.arguments.is_none()
            && self.generics.params.is_empty()
            && super::tokens::is_capitalized(&last.ident))
        .then_some(&last.ident)
    }

    /// The number of its type and const parameters.
    pub fn arity(&self) -> usize {
        self.generics.params.len() - self.generics.lifetimes().count()
    }
}

/// The description that a type's macro hands on: what [`Declaration::parse`] needs, and no more.
impl ToTokens for Declaration {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        let Self {
            name,
            variants,
            attributes,
            ..
        } = self;
        let types = self
            .generics
            .type_params()
            .map(|parameter| &parameter.ident);
        let constants = self
            .generics
            .const_params()
            .map(|parameter| &parameter.ident);
        let home = self.home.as_ref().map(|_| quote!(in foreign));
        let call = self.marks.call.map(|call| quote!(#[term(__call = #call)]));
        let head = quote!(#name<#(#types,)* #(const #constants: usize,)*> #home);
        let rest = self.is_open.then(|| quote!(..));
        let marks = variants.iter().map(|variant| &variant.attributes);
        let names = variants.iter().map(|variant| &variant.name);
        let fields = variants.iter().map(Variant::describe_fields);
        tokens.extend(quote!(#(#attributes)* #call));
        tokens.extend(if self.is_enum {
            quote!(enum #head { #(#(#marks)* #names #fields,)* #rest })
        } else {
            quote!(struct #head #(#fields)*;)
        });
    }
}

impl Variant {
    fn describe_fields(&self) -> TokenStream {
        let fields = self.fields.iter().map(
            |Field {
                 member,
                 written,
                 attributes,
                 ..
             }| {
                let name = (self.style == Style::Named).then(|| quote!(#member:));
                quote!(#(#attributes)* #name #written)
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

fn ours(mut attributes: Vec<Attribute>) -> Vec<Attribute> {
    attributes.retain(|attribute| attribute.path().is_ident("term"));
    attributes
}
