//! A term type as its derive or `signature!` declares it, with its `#[term(..)]` attributes.

use super::marks::{FieldMarks, TypeMarks, VariantMarks};
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::parse::{Parse, ParseStream};
use syn::{Attribute, Ident, Member, Token};

use super::attributes::{Answers, involve_deprecation};
use super::origin::Origin;
use super::tokens::{leaves, names_parameter};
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
    /// The crate that has marked it `#[non_exhaustive]`.
    pub non_exhaustive: Option<Origin>,
    /// Whether it, or a part of it, is deprecated or allowed to name what is.
    pub names_deprecated: bool,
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
    /// The crate that has marked it `#[non_exhaustive]`.
    pub non_exhaustive: Option<Origin>,
    pub marks: VariantMarks,
    attributes: Vec<Attribute>,
}

pub struct Field {
    pub member: Member,
    pub written: syn::Type,
    pub marks: FieldMarks,
    attributes: Vec<Attribute>,
}

/// What parsing one declaration gathers from the attributes of all its parts.
struct Attributes<'a, 'v> {
    /// None if rustc has taken out what a `cfg` turns off.
    answers: Option<&'a mut Answers<'v>>,
    names_deprecated: bool,
}

impl Attributes<'_, '_> {
    /// The outer attributes, with each `cfg_attr` unfolded. None if a `cfg` turns their owner off.
    fn parse(&mut self, input: ParseStream<'_>) -> syn::Result<Option<Vec<Attribute>>> {
        let mut attributes = Attribute::parse_outer(input)?;
        if let Some(answers) = &mut self.answers
            && !answers.stays(&mut attributes)
        {
            return Ok(None);
        }
        self.names_deprecated |= involve_deprecation(&attributes);
        Ok(Some(attributes))
    }
}

/// A declaration in which rustc has applied each `cfg`.
impl Parse for Declaration {
    fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        let declaration = Self::configured(input, None)?;
        Ok(declaration.expect("without answers, nothing is turned off"))
    }
}

impl Declaration {
    /// None if a `cfg` turns it off.
    pub fn configured(
        input: ParseStream<'_>,
        answers: Option<&mut Answers<'_>>,
    ) -> syn::Result<Option<Self>> {
        let reader = &mut Attributes {
            answers,
            names_deprecated: false,
        };
        let attributes = reader.parse(input)?;
        let stays = attributes.is_some();
        let attributes = attributes.unwrap_or_default();
        let non_exhaustive = Origin::of(&attributes);
        let attributes = ours(attributes);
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
            (variants, is_open) = until_rest(&content, reader, |input, attributes, reader| {
                let mut variant = Variant::parse(input.parse()?, &attributes, input, None, reader)?;
                variant.non_exhaustive = Origin::of(&attributes);
                if input.parse::<Option<Token![=]>>()?.is_some() {
                    input.parse::<syn::Expr>()?;
                }
                Ok(variant)
            })?;
        } else {
            let marks = Some(&mut marks);
            let mut variant = Variant::parse(name.clone(), &attributes, input, marks, reader)?;
            variant.non_exhaustive.clone_from(&non_exhaustive);
            variants.push(variant);
            if input.peek(Token![where]) {
                generics.where_clause = input.parse()?;
            }
        }
        input.parse::<Option<Token![;]>>()?;
        Ok(stays.then_some(Self {
            visibility,
            name,
            generics,
            home,
            is_enum,
            is_open,
            non_exhaustive,
            names_deprecated: reader.names_deprecated,
            variants,
            marks,
            attributes,
        }))
    }
}

/// The items between commas that no `cfg` turns off, and whether they end with `..`.
fn until_rest<T>(
    input: ParseStream<'_>,
    reader: &mut Attributes<'_, '_>,
    item: impl Fn(ParseStream<'_>, Vec<Attribute>, &mut Attributes<'_, '_>) -> syn::Result<T>,
) -> syn::Result<(Vec<T>, bool)> {
    let mut items = Vec::new();
    while !input.is_empty() {
        match input.parse::<Option<Token![..]>>()? {
            Some(_) if input.is_empty() => return Ok((items, true)),
            Some(rest) => return Err(syn::Error::new_spanned(rest, "`..` must come last")),
            None => {}
        }
        let attributes = reader.parse(input)?;
        let stays = attributes.is_some();
        let parsed = item(input, attributes.unwrap_or_default(), reader)?;
        items.extend(stays.then_some(parsed));
        if !input.is_empty() {
            input.parse::<Token![,]>()?;
        }
    }
    Ok((items, false))
}

impl Variant {
    fn parse(
        name: Ident,
        attributes: &[Attribute],
        input: ParseStream<'_>,
        of_type: Option<&mut TypeMarks>,
        reader: &mut Attributes<'_, '_>,
    ) -> syn::Result<Self> {
        let content;
        let (style, (mut fields, is_open)) = if input.peek(syn::token::Brace) {
            syn::braced!(content in input);
            let fields = until_rest(&content, reader, |input, attributes, _| {
                Field::new(syn::Field::parse_named(input)?, attributes)
            });
            (Style::Named, fields?)
        } else if input.peek(syn::token::Paren) {
            syn::parenthesized!(content in input);
            let fields = until_rest(&content, reader, |input, attributes, _| {
                Field::new(syn::Field::parse_unnamed(input)?, attributes)
            });
            (Style::Tuple, fields?)
        } else {
            (Style::Unit, (Vec::new(), false))
        };
        if style == Style::Tuple {
            fields
                .iter_mut()
                .enumerate()
                .for_each(|(index, field)| field.member = index.into());
        }
        let attributes = ours(attributes.to_vec());
        let marks = VariantMarks::parse(&attributes, of_type)?;
        Ok(Self {
            name,
            style,
            fields,
            is_open,
            non_exhaustive: None,
            marks,
            attributes,
        })
    }
}

impl Field {
    fn new(field: syn::Field, attributes: Vec<Attribute>) -> syn::Result<Self> {
        let attributes = ours(attributes);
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

    /// Whether its macro goes by this `name`.
    pub fn answers_to(&self, name: &Ident) -> bool {
        self.name == *name || self.id_name() == Some(name)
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

    /// Whether an impl for this generic type can name the type of `field`. A signature may leave a part of a type
    /// to rustc, also by a path without its lifetimes.
    pub fn can_name_type_of(&self, field: &Field) -> bool {
        if self.home.is_none() {
            return true;
        }
        let has_parameter: bool = names_parameter(&field.written, &self.generics);
        let leaves: Vec<String> = leaves(field.written.to_token_stream());
        let has_blank: bool = leaves.iter().any(|leaf| leaf == "_");
        let elides_lifetime: bool = leaves
            .windows(2)
            .any(|pair| pair[0] == "&" && pair[1] != "'");
        has_parameter && !has_blank && !elides_lifetime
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
            non_exhaustive,
            ..
        } = self;
        let lifetimes = self
            .generics
            .lifetimes()
            .map(|parameter| &parameter.lifetime);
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
        let fields_call = self
            .marks
            .fields_call
            .map(|call| quote!(#[term(__fields = #call)]));
        let head = quote!(#name<#(#lifetimes,)* #(#types,)* #(const #constants: usize,)*> #home);
        let rest = self.is_open.then(|| quote!(..));
        let marks = variants.iter().map(|variant| &variant.attributes);
        let origins = variants.iter().map(|variant| &variant.non_exhaustive);
        let names = variants.iter().map(|variant| &variant.name);
        let fields = variants.iter().map(Variant::describe_fields);
        let deprecated = self.names_deprecated.then(|| quote!(#[deprecated]));
        tokens.extend(quote!(#(#attributes)* #call #fields_call #non_exhaustive #deprecated));
        tokens.extend(if self.is_enum {
            quote!(enum #head { #(#(#marks)* #origins #names #fields,)* #rest })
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
