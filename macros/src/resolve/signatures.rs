//! The declarations that a macro call has been handed, and which ones it must still ask for.

use std::collections::HashMap;
use std::rc::Rc;

use proc_macro2::{Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::Ident;
use syn::ext::IdentExt;

use super::family;
use super::shapes::{Scope, path_text};
use super::stop::{Outcome, Stop};
use crate::error::{error, suggest};
use crate::model::{FamilyRef, Named, SymbolRef, Ty, Type};
use crate::syntax;
use crate::syntax::{Declaration, Path, ident};

/// A declaration, and the path by which the block reached it.
pub struct Loaded {
    pub path: TokenStream,
    pub declaration: Declaration,
    key: String,
}

pub struct Signatures {
    pub loaded: Vec<Loaded>,
    /// The paths of the types that the block's own header writes.
    written: HashMap<String, TokenStream>,
    families: HashMap<(Option<usize>, Type), FamilyRef>,
    in_order: Vec<FamilyRef>,
    /// For each family, its constructors by name.
    constructors: Vec<HashMap<String, Constructor>>,
}

#[derive(Clone)]
pub enum Constructor {
    Variant(FamilyRef, usize),
    Symbol(SymbolRef),
}

fn key(path: &TokenStream) -> String {
    let names = path.clone().into_iter().filter_map(|token| match token {
        TokenTree::Ident(name) => Some(name.unraw().to_string()),
        TokenTree::Group(group) => Some(key(&group.stream())),
        _ => None,
    });
    names.collect::<Vec<_>>().join("::")
}

impl Signatures {
    pub fn new(declarations: Vec<(TokenStream, Declaration)>) -> Self {
        let loaded = declarations.into_iter().map(|(path, declaration)| Loaded {
            key: key(&path),
            path,
            declaration,
        });
        let (written, families) = Default::default();
        Self {
            loaded: loaded.collect(),
            written,
            families,
            in_order: Vec::new(),
            constructors: Vec::new(),
        }
    }

    /// The shape of a type in the block's header.
    pub fn header(&mut self, ty: &syn::Type) -> Type {
        let mut pending = vec![ty];
        while let Some(ty) = pending.pop() {
            match ty {
                syn::Type::Group(syn::TypeGroup { elem, .. })
                | syn::Type::Paren(syn::TypeParen { elem, .. })
                | syn::Type::Reference(syn::TypeReference { elem, .. })
                | syn::Type::Slice(syn::TypeSlice { elem, .. })
                | syn::Type::Array(syn::TypeArray { elem, .. }) => pending.push(elem),
                syn::Type::Tuple(tuple) => pending.extend(&tuple.elems),
                syn::Type::Path(syn::TypePath { path, .. }) => {
                    let colons = &path.leading_colon;
                    let names = path.segments.iter().map(|segment| &segment.ident);
                    self.written
                        .insert(path_text(path), quote!(#colons #(#names)::*));
                    if let Some(syn::PathArguments::AngleBracketed(arguments)) =
                        path.segments.last().map(|last| &last.arguments)
                    {
                        pending.extend(arguments.args.iter().filter_map(
                            |argument| match argument {
                                syn::GenericArgument::Type(ty) => Some(ty),
                                _ => None,
                            },
                        ));
                    }
                }
                _ => {}
            }
        }
        Scope::default().shape(ty)
    }

    /// The type that the only declaration declares, in terms of its own parameters.
    pub fn declared(&self) -> Type {
        let Loaded {
            key, declaration, ..
        } = &self.loaded[0];
        let parameters = declaration
            .generics
            .type_params()
            .map(|parameter| Rc::new(Ty::Opaque(parameter.ident.to_string(), Some(0))));
        Rc::new(Ty::Named(Named {
            path: key.clone(),
            name: key.clone(),
            arguments: parameters.collect(),
            written_in: None,
        }))
    }

    pub fn families(&self) -> &[FamilyRef] {
        &self.in_order
    }

    fn by_key(&self, key: &str) -> Option<usize> {
        self.loaded.iter().position(|loaded| loaded.key == key)
    }

    /// The declaration that `ty` names, if it has been handed over.
    pub fn declaration_of(&self, ty: &Type) -> Option<usize> {
        let Ty::Named(named) = &**ty else { return None };
        let by_name = || {
            let is_other = |number: usize| Some(number) != named.written_in;
            let names_it = |number: &usize| {
                self.loaded[*number].declaration.name == named.name && is_other(*number)
            };
            let mut candidates = (0..self.loaded.len()).filter(names_it);
            let neighbour = named
                .written_in
                .and_then(|owner| self.loaded[owner].key.rsplit_once("::"));
            let beside =
                neighbour.and_then(|(module, _)| self.by_key(&format!("{module}::{}", named.path)));
            beside
                .or_else(|| self.by_key(&named.path))
                .or_else(|| candidates.next())
                .or_else(|| self.by_key(&named.name))
        };
        if named.written_in.is_none() {
            self.by_key(&named.path)
        } else {
            by_name()
        }
    }

    /// The constructors of `ty`. If its declaration is missing, it is asked for at `span`.
    pub fn family(&mut self, ty: &Type, span: Span) -> Outcome<Option<FamilyRef>> {
        let number = self.declaration_of(ty);
        if let (Ty::Named(named), None) = (&**ty, number) {
            if named.name == "Self" {
                return Err(error(
                    &span,
                    "`rules!` finds a type by its name, so write that in place of `Self`",
                )
                .into());
            }
            let written = self
                .written
                .get(&named.path)
                .filter(|_| named.written_in.is_none());
            return Err(Stop::Missing(
                written
                    .cloned()
                    .unwrap_or_else(|| ident(&named.name, span).to_token_stream()),
            ));
        }
        self.instance(number, ty)
    }

    fn instance(&mut self, number: Option<usize>, ty: &Type) -> Outcome<Option<FamilyRef>> {
        let ty = &match (number, &**ty) {
            (Some(number), Ty::Named(named)) => {
                let path = self.loaded[number].key.clone();
                let name = self.loaded[number].declaration.name.unraw().to_string();
                Rc::new(Ty::Named(Named {
                    path,
                    name,
                    arguments: named.arguments.clone(),
                    written_in: None,
                }))
            }
            _ => ty.clone(),
        };
        if let Some(family) = self.families.get(&(number, ty.clone())) {
            return Ok(Some(family.clone()));
        }
        let id = self.in_order.len();
        let family = match number {
            Some(number) => Some(family::declared(
                id,
                ty,
                &self.loaded[number].declaration,
                number,
            )?),
            None => family::built_in(id, ty),
        };
        let Some(family) = family.map(|family| FamilyRef(Rc::new(family))) else {
            return Ok(None);
        };
        let variants = family.variants.iter().enumerate().map(|(index, variant)| {
            (
                variant.name.clone(),
                Constructor::Variant(family.clone(), index),
            )
        });
        let symbols = family
            .symbols()
            .map(|symbol| (symbol.name.clone(), Constructor::Symbol(symbol)));
        self.constructors.push(variants.chain(symbols).collect());
        self.in_order.push(family.clone());
        self.families.insert((number, ty.clone()), family.clone());
        Ok(Some(family))
    }

    /// The family that `path` names a constructor of, where a `ty` is expected.
    fn family_by_path(&mut self, path: &Path, ty: &Type) -> Outcome<Option<FamilyRef>> {
        let Ty::Named(named) = &**ty else {
            return self.family(ty, path.name.span());
        };
        let last = key(&path.qualifier);
        let is_struct_path = !last
            .rsplit("::")
            .next()
            .is_some_and(|last| last.starts_with(char::is_uppercase));
        let written = match &path.qualifier {
            qualifier if qualifier.is_empty() || last == "Self" => {
                return self.family(ty, path.name.span());
            }
            qualifier if is_struct_path => {
                [qualifier.clone(), quote!(::), path.name.to_token_stream()]
                    .into_iter()
                    .collect()
            }
            qualifier => qualifier.clone(),
        };
        let number = self.by_key(&key(&written)).ok_or(Stop::Missing(written))?;
        let declared = self.loaded[number].declaration.name.unraw();
        let expected = self
            .declaration_of(ty)
            .map_or(named.name.clone(), |number| {
                self.loaded[number].declaration.name.unraw().to_string()
            });
        if declared != expected && !self.loaded[number].key.ends_with(&named.name) {
            return Err(error(
                path,
                format!("expected a constructor of `{ty}`, and found one of `{declared}`"),
            )
            .into());
        }
        let same = self.declaration_of(ty).filter(|&other| {
            let describe = |number: usize| {
                self.loaded[number]
                    .declaration
                    .to_token_stream()
                    .to_string()
            };
            other == number || describe(other) == describe(number) && named.written_in.is_none()
        });
        self.instance(same.or(Some(number)), ty)
    }

    pub fn constructor(&mut self, path: &Path, ty: &Type) -> Outcome<Constructor> {
        let name = path.name.unraw().to_string();
        let ty = &match &**ty {
            Ty::Text(own) if own == "Symbol" => Rc::new(Ty::Named(Named {
                path: own.clone(),
                name: own.clone(),
                arguments: Vec::new(),
                written_in: None,
            })),
            _ => ty.clone(),
        };
        let Some(family) = self.family_by_path(path, ty)? else {
            let error = error(
                path,
                format!("expected `{ty}`, which has no constructor `{name}`"),
            );
            return Err(if ty.list().is_some() {
                error.help("a list is written `[..]`".into())
            } else {
                error
            }
            .into());
        };
        let is_renamed_struct = family.kind == crate::model::FamilyKind::Struct
            && family
                .declaration
                .is_some_and(|number| self.loaded[number].key.rsplit("::").next() == Some(&name));
        let known = &self.constructors[family.id];
        let found = known.get(if is_renamed_struct {
            &family.variants[0].name
        } else {
            &name
        });
        found.cloned().ok_or_else(|| {
            let error = error(&path.name, format!("`{ty}` has no constructor `{name}`"));
            let variants = family.variants.iter().map(|variant| &*variant.name);
            let shared = family
                .symbols
                .iter()
                .filter(|symbol| !symbol.fixed.is_empty())
                .map(|symbol| &*symbol.name);
            suggest(
                error,
                &name,
                variants.chain(shared).filter(|name| !name.is_empty()),
            )
            .into()
        })
    }

    /// Whether `family` has a constructor called `name`.
    pub fn has_constructor(&self, family: &FamilyRef, name: &Ident) -> bool {
        self.constructors[family.id].contains_key(&name.unraw().to_string())
    }

    /// A symbol as its declaration writes it.
    pub fn written_symbol(&self, symbol: &SymbolRef) -> Option<&syntax::Symbol> {
        let variants = &self.loaded[symbol.family.declaration?].declaration.variants;
        variants
            .iter()
            .flat_map(|variant| &variant.symbols)
            .nth(symbol.number)
    }

    /// Which of `families` is that of `ty`. A generic type may have one for each of several arguments.
    pub fn position<'f>(
        &self,
        ty: &Type,
        mut families: impl Iterator<Item = &'f FamilyRef> + Clone,
    ) -> Option<usize> {
        let declaration = Some(self.declaration_of(ty)?);
        let may_be = |family: &FamilyRef| {
            family.declaration == declaration && !self.differ_within(ty, &family.ty)
        };
        families
            .clone()
            .position(|family| family.ty == *ty)
            .or_else(|| families.position(may_be))
    }

    /// Whether two types, or their arguments, surely differ.
    fn differ_within(&self, a: &Type, b: &Type) -> bool {
        let inner = |(a, b): (&Type, &Type)| self.differ_within(a, b);
        self.differ(a, b)
            || match (&**a, &**b) {
                (Ty::Named(a), Ty::Named(b)) => {
                    a.name == b.name && a.arguments.iter().zip(&b.arguments).any(inner)
                }
                (Ty::Pointer(a, _), Ty::Pointer(b, _)) if a != b => true,
                (Ty::Text(a), Ty::Text(b)) => a != b,
                (a, b) => a.parts().into_iter().zip(b.parts()).any(inner),
            }
    }

    /// Whether two types surely differ. An alias or a parameter may stand for anything.
    pub fn differ(&self, a: &Type, b: &Type) -> bool {
        let is_unknown = |ty: &Type| {
            matches!(**ty, Ty::Opaque(..) | Ty::Named(_)) && self.declaration_of(ty).is_none()
        };
        let name = |ty: &Type| {
            self.declaration_of(ty)
                .map(|number| &self.loaded[number].declaration.name)
        };
        match (&**a, &**b) {
            _ if is_unknown(a) || is_unknown(b) => false,
            (Ty::Named(_), Ty::Named(_)) => name(a) != name(b),
            (Ty::Scalar(a), Ty::Scalar(b)) => a != b,
            (a, b) => std::mem::discriminant(a) != std::mem::discriminant(b),
        }
    }
}
