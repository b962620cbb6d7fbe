//! What `#[term(..)]` says of a type, a variant or a field.

use proc_macro2::{Span, TokenStream};
use syn::meta::ParseNestedMeta;
use syn::parse::ParseStream;
use syn::{Attribute, Ident, Member, Token};

use super::template::{Template, TemplateKind};
use super::tokens::{between, is_capitalized, separated};

#[derive(Default)]
pub struct TypeMarks {
    pub crate_path: Option<syn::Path>,
    pub embedded_in: Option<syn::Type>,
    pub placeholder: Option<Template>,
    /// The type that stands for a child, in a node of an arena.
    pub id: Option<syn::Type>,
    /// In a description, the call of `signature!` that gave the type its laws.
    pub call: Option<u64>,
    /// In a description, the call of `signature!` that listed the fields of a generic type.
    pub fields_call: Option<u64>,
}

#[derive(Default)]
pub struct VariantMarks {
    pub symbols: Vec<Symbol>,
    pub embed: Option<Span>,
    pub transparent: Option<Span>,
}

#[derive(Default)]
pub struct FieldMarks {
    pub skip: Option<Span>,
    pub label: Option<Span>,
    pub inherit: Option<Span>,
    pub commutative: Option<Span>,
    pub embed: Option<Span>,
    pub through: Option<Span>,
    /// `as = TYPE`
    pub stands_for: Option<syn::Type>,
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

impl TypeMarks {
    /// Gives whether `word` is an attribute of a type.
    fn set(&mut self, word: &str, option: &ParseNestedMeta<'_>) -> syn::Result<bool> {
        match word {
            "crate" => self.crate_path = Some(option.value()?.call(syn::Path::parse_mod_style)?),
            "embedded_in" => self.embedded_in = Some(option.value()?.parse()?),
            "id" => self.id = Some(option.value()?.parse()?),
            "placeholder" => self.placeholder = Some(option.value()?.parse()?),
            "__fields" => {
                self.fields_call = Some(option.value()?.parse::<syn::LitInt>()?.base10_parse()?)
            }
            "__call" => self.call = Some(option.value()?.parse::<syn::LitInt>()?.base10_parse()?),
            _ => return Ok(false),
        }
        Ok(true)
    }
}

impl VariantMarks {
    /// An attribute that names a symbol declares one. The others all describe the variant itself, or
    /// the type if they stand on one.
    pub(super) fn parse(
        attributes: &[Attribute],
        mut of_type: Option<&mut TypeMarks>,
    ) -> syn::Result<Self> {
        let mut marks = Self::default();
        let mut own = Symbol::default();
        for attribute in attributes {
            let first = marks.symbols.len();
            attribute.parse_nested_meta(|option| {
                let word = option.path.require_ident()?;
                let symbol = marks.symbols[first..].last_mut().unwrap_or(&mut own);
                let mut elsewhere = TypeMarks::default();
                let is_on_type = of_type.is_some();
                match &*word.to_string() {
                    "variadic" => symbol.variadic = Some(word.span()),
                    "associative" => symbol.associative = Some(word.span()),
                    "commutative" => symbol.commutative = Some(word.span()),
                    "identity" => symbol.identity = Some(option.value()?.parse()?),
                    "embed" | "transparent" if is_on_type => {
                        return Err(syn::Error::new(
                            word.span(),
                            format!("`{word}` does not belong on a type"),
                        ));
                    }
                    "embed" => marks.embed = Some(word.span()),
                    "transparent" => marks.transparent = Some(word.span()),
                    _ if is_capitalized(word) => {
                        let over = Some((word.clone(), parse_fixed_fields(option.value()?)?));
                        marks.symbols.push(Symbol {
                            over,
                            ..Symbol::default()
                        });
                    }
                    other
                        if of_type
                            .as_deref_mut()
                            .unwrap_or(&mut elsewhere)
                            .set(other, &option)? =>
                    {
                        if !is_on_type && other != "crate" {
                            return Err(syn::Error::new(
                                word.span(),
                                format!("`{word}` belongs on the type"),
                            ));
                        }
                    }
                    "skip" | "label" | "inherit" | "through" | "as" => {
                        return Err(syn::Error::new(
                            word.span(),
                            format!("`{word}` belongs on a field"),
                        ));
                    }
                    _ => return Err(option.error(EXPECTED_ON_VARIANT)),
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
            marks.symbols.insert(0, own);
        }
        Ok(marks)
    }

    pub(super) fn refuse_on_enum(&self) -> syn::Result<()> {
        match self.symbols.first() {
            Some(symbol) => Err(syn::Error::new(
                symbol.span(),
                "a law belongs on a variant, not on the enum",
            )),
            None => Ok(()),
        }
    }
}

const EXPECTED_ON_VARIANT: &str = "expected `variadic`, `associative`, `commutative`, \
    `identity = TEMPLATE`, `Name = { field: VALUE }`, `embed` or `transparent`";

const EXPECTED_ON_FIELD: &str = "expected `skip`, `label`, `inherit`, `commutative`, `embed`, \
    `through` or `as = TYPE` on a field";

impl FieldMarks {
    pub(super) fn parse(attributes: &[Attribute]) -> syn::Result<Self> {
        let mut marks = Self::default();
        for attribute in attributes {
            attribute.parse_nested_meta(|option| {
                let word = option.path.require_ident()?;
                match &*word.to_string() {
                    "skip" => marks.skip = Some(word.span()),
                    "label" => marks.label = Some(word.span()),
                    "inherit" => marks.inherit = Some(word.span()),
                    "commutative" => marks.commutative = Some(word.span()),
                    "embed" => marks.embed = Some(word.span()),
                    "through" => marks.through = Some(word.span()),
                    "as" => marks.stands_for = Some(option.value()?.parse()?),
                    _ => return Err(option.error(EXPECTED_ON_FIELD)),
                }
                Ok(())
            })?;
        }
        marks.validate()?;
        Ok(marks)
    }

    fn validate(&self) -> syn::Result<()> {
        let is_metadata = self.skip.or(self.label).is_some();
        let mistakes = [
            (
                self.label.filter(|_| self.skip.is_some()),
                "a field is either `skip`, which is not compared, or `label`, which is",
            ),
            (
                self.inherit.filter(|_| !is_metadata),
                "only a `skip` or `label` field can be inherited",
            ),
            (
                self.through.filter(|_| is_metadata),
                "rewriting does not enter a `skip` or `label` field",
            ),
            (
                self.embed.filter(|_| is_metadata),
                "a `skip` or `label` field cannot be embedded",
            ),
        ];
        match mistakes
            .into_iter()
            .find_map(|(span, message)| Some((span?, message)))
        {
            Some((span, message)) => Err(syn::Error::new(span, message)),
            None => Ok(()),
        }
    }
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
