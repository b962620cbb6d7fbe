//! Names, paths and constructors, as emitted code spells them.

use proc_macro2::{Group, Literal, Span, TokenStream, TokenTree};
use syn::Ident;

use crate::model::{CodeId, Family, FamilyKind, Style, SymbolRef, Type};
use crate::resolve::{Signatures, Source};
use crate::syntax::ident;

/// What all emitted code of one macro call needs.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    /// The path of `termatch::__rt`.
    pub rt: &'a TokenStream,
    pub types: &'a Signatures,
    pub source: &'a Source,
}

pub fn local(prefix: &str, number: usize) -> Ident {
    Ident::new(&format!("__{prefix}{number}"), Span::mixed_site())
}

pub fn number(value: usize) -> Literal {
    Literal::usize_unsuffixed(value)
}

/// The name of the function by which a derive gives the value of a fixed field.
pub fn tag_function(symbol: &SymbolRef, field: usize) -> Ident {
    local(
        &format!("termatch_{}_", symbol.name.to_lowercase()),
        symbol.number * symbol.fields().len() + field,
    )
}

/// A span that points at the user's token, but that lints know to be a macro's.
pub(super) fn generated(span: Span) -> Span {
    Span::mixed_site().located_at(span)
}

impl Context<'_> {
    pub fn type_path(self, family: &Family) -> TokenStream {
        let path = family
            .declaration
            .map(|number| self.types.loaded[number].path.clone());
        let disown = |mut token: TokenTree| {
            if !matches!(&token, TokenTree::Ident(name) if name == "$crate" || name == "self") {
                token.set_span(generated(token.span()));
            }
            token
        };
        path.into_iter().flatten().map(disown).collect()
    }

    pub(super) fn variant_path(self, family: &Family, variant: usize) -> TokenStream {
        let rt = self.rt;
        let path = self.type_path(family);
        let name = &family.variants[variant].name;
        match family.kind {
            FamilyKind::Struct | FamilyKind::Tuple => path,
            FamilyKind::Enum => {
                let name = ident(name, Span::mixed_site());
                code!(#path::#name)
            }
            FamilyKind::Option | FamilyKind::Result => {
                let name = ident(name, Span::mixed_site());
                code!(#rt::#name)
            }
        }
    }

    pub fn member(self, family: &Family, variant: usize, field: usize) -> TokenTree {
        let variant = &family.variants[variant];
        if variant.style == Style::Named {
            ident(&variant.fields[field].name, Span::mixed_site()).into()
        } else {
            number(field).into()
        }
    }

    /// A Rust pattern for a variant, which binds the given fields.
    pub fn pattern(self, family: &Family, variant: usize, bound: &[(usize, Ident)]) -> TokenStream {
        if family.kind == FamilyKind::Tuple {
            let name = |field: usize| {
                bound
                    .iter()
                    .find(|bound| bound.0 == field)
                    .map_or(code!(_), |(_, name)| code!(#name))
            };
            let parts = (0..family.variants[variant].fields.len()).map(name);
            return code!((#(#parts,)*));
        }
        let path = self.variant_path(family, variant);
        let members = bound
            .iter()
            .map(|(field, _)| self.member(family, variant, *field));
        let names = bound.iter().map(|(_, name)| name);
        code!(#path { #(#members: #names,)* .. })
    }

    /// A Rust expression for a variant, from a value for each field.
    pub fn construct(self, family: &Family, variant: usize, values: &[TokenStream]) -> TokenStream {
        let path = self.variant_path(family, variant);
        let members = (0..values.len()).map(|field| self.member(family, variant, field));
        match family.variants[variant].style {
            Style::Unit => path,
            Style::Tuple => code!(#path(#(#values,)*)),
            Style::Named => code!(#path { #(#members: #values,)* }),
        }
    }

    pub fn symbol_id(self, symbol: &SymbolRef) -> TokenStream {
        let rt = self.rt;
        let id = number(symbol.id());
        code!(#rt::SymbolId(#id))
    }

    /// The user's code. Braces that our syntax asked for are not the user's to be warned about.
    pub(super) fn user_code(self, id: CodeId) -> TokenStream {
        let tokens: Vec<TokenTree> = self.source.code(id).0.tokens.clone().into_iter().collect();
        let [TokenTree::Group(block)] = &tokens[..] else {
            return tokens.into_iter().collect();
        };
        let mut ours = Group::new(block.delimiter(), block.stream());
        ours.set_span(generated(block.span()));
        TokenTree::Group(ours).into()
    }

    /// A reference to the value of a pattern's `{ expr }`. Braces would move a variable.
    pub(super) fn user_value(self, id: CodeId) -> TokenStream {
        let block = self.user_code(id);
        match block.clone().into_iter().next() {
            Some(TokenTree::Group(group)) if syn::parse2::<syn::Expr>(group.stream()).is_ok() => {
                let expression = group.stream();
                code!(&(#expression))
            }
            _ => code!(&(#block,).0),
        }
    }
}

/// A reference to what is behind the pointers of `reference`, which is a `&ty`.
pub fn through(reference: TokenStream, ty: &Type) -> TokenStream {
    let stars: Vec<TokenStream> = ty.pointers().iter().map(|_| code!(*)).collect();
    if stars.is_empty() {
        reference
    } else {
        code!((&#(#stars)* *#reference))
    }
}
