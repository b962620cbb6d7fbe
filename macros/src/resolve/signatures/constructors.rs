//! From a path to its constructor.

use super::table::{Constructor, Signatures};
use crate::error::{error, suggest};
use crate::model::{FamilyRef, Named, Ty, Type};
use crate::resolve::catalog::key;
use crate::resolve::stop::{Outcome, Stop};
use crate::syntax;
use crate::syntax::Path;
use quote::{ToTokens, quote};
use std::rc::Rc;
use syn::Ident;
use syn::ext::IdentExt;

impl Signatures {
    /// The family that `path` names a constructor of, where a `ty` is expected.
    pub fn family_by_path(&mut self, path: &Path, ty: &Type) -> Outcome<Option<FamilyRef>> {
        let Ty::Named(named) = &**ty else {
            return self.family(ty, path.name.span());
        };
        if self.declaration_of(ty).is_some() {
            self.family(ty, path.name.span())?;
        }
        let last = key(&path.qualifier);
        let embedded = self
            .known_family(ty)
            .filter(|family| family.embeds_enum())
            .and_then(|family| family.variants.first()?.embedding.as_ref());
        let names_embedded = embedded.is_some_and(|embedding| {
            last.rsplit("::").next() == Some(&embedding.inner.0.ty.to_string())
        });
        let is_struct_path = !last
            .rsplit("::")
            .next()
            .is_some_and(|last| last.starts_with(char::is_uppercase));
        let written = match &path.qualifier {
            qualifier if qualifier.is_empty() || last == "Self" || names_embedded => {
                return self.family(ty, path.name.span());
            }
            qualifier if is_struct_path => {
                [qualifier.clone(), quote!(::), path.name.to_token_stream()]
                    .into_iter()
                    .collect()
            }
            qualifier => qualifier.clone(),
        };
        let number = self
            .loaded
            .by_key(&key(&written))
            .ok_or(Stop::Missing(written))?;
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
            other == number
                || self.loaded[other].text() == self.loaded[number].text()
                    && named.written_in.is_none()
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
            let mut error = error(&path.name, format!("`{ty}` has no constructor `{name}`"));
            if !syntax::is_capitalized(&path.name) {
                error = error.help(format!("a named pattern is called as `{name}!(..)`"));
            } else if family.is_open && family.is_foreign {
                error = error
                    .help("if its `signature!` leaves this variant out, declare it there".into());
            }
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

    /// Whether `path`, which is spelt as a constant, is taken for one of `ty`. It may yet be a variant of a
    /// type that has not been asked for, so the type is noted.
    pub fn takes_for_constant(&mut self, path: &Path, ty: &Type) -> bool {
        let owner = path.owner();
        let number = self
            .declaration_of(ty)
            .or_else(|| self.loaded.by_key(&key(&owner)));
        match number {
            Some(_) => matches!(self.constructor(path, ty), Err(Stop::Error(_))),
            None => {
                self.guessed.push(owner);
                true
            }
        }
    }

    /// Whether `family` has a constructor called `name`.
    pub fn has_constructor(&self, family: &FamilyRef, name: &Ident) -> bool {
        self.constructors[family.id].contains_key(&name.unraw().to_string())
    }
}
