//! Making the family of a type from its declaration.

use super::table::{Constructor, Signatures};
use crate::error::error;
use crate::limits;
use crate::model::{Family, FamilyKind, FamilyRef, Named, Storage, Ty, Type};
use crate::resolve::links;
use crate::resolve::shapes::{Scope, reached};
use crate::resolve::stop::{Outcome, Stop};
use crate::resolve::{embedding, family};
use crate::syntax::ident;
use proc_macro2::Span;
use quote::ToTokens;
use std::rc::Rc;
use syn::ext::IdentExt;

impl Signatures {
    /// The constructors of `ty`. If its declaration is missing, it is asked for at `span`.
    pub fn family(&mut self, ty: &Type, span: Span) -> Outcome<Option<FamilyRef>> {
        if self.storage == Storage::Tree
            && let Some(node) = self.node_with_id(ty)
        {
            let node = &self.loaded[node].declaration.name;
            let message = format!("this is the id of a `{node}`, and only its arena has the node");
            return Err(error(&span, message)
                .help(format!(
                    "name the arena after the type, as in `match id: {node} in graph`"
                ))
                .into());
        }
        let number = self.declaration_of(ty);
        if let (Ty::Named(named), None) = (&**ty, number) {
            if named.name == "Self" {
                return Err(error(
                    &span,
                    "`rules!` finds a type by its name, so write that in place of `Self`",
                )
                .into());
            }
            // In an arena, `Idx<Expr>` is taken for the id of `Expr`.
            if let [node] = &named.arguments[..]
                && self.storage != Storage::Tree
                && matches!(**node, Ty::Named(_))
                && self.declaration_of(node).is_none()
                && named.written_in.is_some()
            {
                return self.family(node, span);
            }
            let written = self.written_path(named);
            return Err(Stop::Missing(
                written
                    .cloned()
                    .unwrap_or_else(|| ident(&named.name, span).to_token_stream()),
            ));
        }
        self.instance(number, ty)
    }

    /// `ty` as its family has it.
    fn canonical(&self, number: Option<usize>, ty: &Type) -> Type {
        let (Some(number), Ty::Named(named)) = (number, &**ty) else {
            return ty.clone();
        };
        Rc::new(Ty::Named(Named {
            path: self.loaded[number].key.clone(),
            name: self.loaded[number].declaration.name.unraw().to_string(),
            arguments: named.arguments.clone(),
            written_in: None,
        }))
    }

    /// The family of `ty`, if it has been asked for.
    pub fn known_family(&self, ty: &Type) -> Option<&FamilyRef> {
        let number = self.declaration_of(ty);
        self.families.get(&(number, self.canonical(number, ty)))
    }

    pub(super) fn instance(
        &mut self,
        number: Option<usize>,
        ty: &Type,
    ) -> Outcome<Option<FamilyRef>> {
        let key = (number, self.canonical(number, ty));
        if let Some(family) = self.families.get(&key) {
            return Ok(Some(family.clone()));
        }
        let Some(number) = number else {
            let family =
                Family::built_in(self.in_order.len(), ty).map(|family| self.register(family));
            self.families
                .extend(family.clone().map(|family| (key, family)));
            return Ok(family);
        };
        if self.depth == limits::TYPES {
            let name = &self.loaded[number].declaration.name;
            return Err(error(
                name,
                format!("`{name}` embeds itself, or is rewritten through ever larger types"),
            )
            .into());
        }
        self.depth += 1;
        let family = self.with_embeddings(number, &key.1).and_then(|family| {
            self.families.insert(key, family.clone());
            self.reach_from(&family, number)?;
            Ok(family)
        });
        self.depth -= 1;
        family.map(Some)
    }

    fn register(&mut self, mut family: Family) -> FamilyRef {
        family.id = self.in_order.len();
        let family = FamilyRef(Rc::new(family));
        let own = family
            .embeds_enum()
            .then(|| (family.ty.to_string(), Constructor::Struct(family.clone())));
        let variants = family.variants.iter().enumerate().map(|(index, variant)| {
            (
                variant.name.clone(),
                Constructor::Variant(family.clone(), index),
            )
        });
        let symbols = family
            .symbols()
            .map(|symbol| (symbol.name.clone(), Constructor::Symbol(symbol)));
        self.constructors
            .push(own.into_iter().chain(variants).chain(symbols).collect());
        self.in_order.push(family.clone());
        family
    }

    /// The family of `ty` as patterns see it.
    fn with_embeddings(&mut self, number: usize, ty: &Type) -> Outcome<FamilyRef> {
        let declaration = &self.loaded[number].declaration;
        let stored = || -> Outcome<Family> {
            Ok(family::declared(
                0,
                ty,
                declaration,
                number,
                family::stored_variants(ty, declaration, number)?,
            ))
        };
        let mut family = stored()?;
        let mut laws_in = number;
        let wrapping = declaration.variants.iter().enumerate();
        let wrapping: Vec<(usize, Span)> = wrapping
            .filter_map(|(index, variant)| Some((index, variant.marks.embed?)))
            .collect();
        let field = embedding::embedded_field(declaration)?;
        if field.is_some() || !wrapping.is_empty() {
            let stored = stored()?;
            let stored = self.register(stored);
            for (variant, span) in wrapping {
                let inner = self.embedded(
                    embedding::wrapped_type(&stored.variants[variant], span)?,
                    span,
                )?;
                family.variants[variant] = embedding::with_struct(&stored, variant, &inner, span)?;
            }
            if let Some((field, span)) = field {
                let inner = self.embedded(stored.variants[0].fields[field].ty.pointee(), span)?;
                laws_in = inner.declaration.unwrap_or(number);
                if self
                    .host(laws_in, &inner.ty)
                    .is_none_or(|host| host.to_string() != ty.to_string())
                {
                    return Err(error(&span, format!("`embed` on a field needs an enum that says `#[term(embedded_in = {ty})]`")).into());
                }
                family.variants = embedding::with_enum(
                    &stored,
                    &self.loaded[number].declaration,
                    field,
                    &inner,
                    span,
                )?;
                family.kind = FamilyKind::Enum;
                family.is_open = inner.is_open;
                family.may_grow = inner.may_grow;
            }
        }
        let host = self.host(number, ty);
        if let Some(host) = &host {
            for field in family
                .variants
                .iter_mut()
                .flat_map(|variant| &mut variant.fields)
            {
                field.ty = embedding::with_outer(&field.ty, host);
            }
        }
        let id = self.loaded.id(number, ty);
        family.is_linked = id.is_some() && host.is_none() && self.storage != Storage::Tree;
        if self.storage != Storage::Tree {
            let own = id
                .clone()
                .filter(|_| family.is_linked)
                .map(|id| (id, ty.clone()));
            links::link(
                &mut family,
                &own.into_iter().chain(self.named_ids()).collect::<Vec<_>>(),
            );
        }
        let this = id
            .filter(|_| self.storage == Storage::Tree)
            .or(host)
            .unwrap_or_else(|| ty.clone());
        family::add_laws(&mut family, &self.loaded[laws_in].declaration, &this)?;
        Ok(self.register(family))
    }

    /// The struct that an enum says it is embedded in.
    fn host(&self, number: usize, ty: &Type) -> Option<Type> {
        let declaration = &self.loaded[number].declaration;
        let written = declaration
            .marks
            .embedded_in
            .as_ref()
            .filter(|_| declaration.is_enum)?;
        Some(
            Scope {
                owner: Some((declaration, number, ty)),
            }
            .shape(written),
        )
    }

    fn embedded(&mut self, ty: &Type, span: Span) -> Outcome<FamilyRef> {
        let family = self
            .family(ty, span)?
            .filter(|family| family.declaration.is_some());
        family.ok_or_else(|| {
            error(
                &span,
                format!("`embed` needs a term type, and this is `{ty}`"),
            )
            .into()
        })
    }

    /// Resolves the types that `family` is rewritten through, and notes how to name those that it reaches.
    fn reach_from(&mut self, family: &FamilyRef, number: usize) -> Outcome<()> {
        let declaration = &self.loaded[number].declaration;
        let scope = Scope {
            owner: Some((declaration, number, &family.ty)),
        };
        for (site, written) in reached(declaration).into_iter().enumerate() {
            let mut ty = scope.shape(written);
            if self.storage != Storage::Tree
                && let Some(node) = links::node_of(&ty, &self.named_ids().collect::<Vec<_>>())
            {
                ty = node;
            }
            self.sites.push((
                self.canonical(self.declaration_of(&ty), &ty),
                family.clone(),
                site,
            ));
        }
        let fields = family.variants.iter().flat_map(|variant| &variant.fields);
        for leaf in fields
            .filter(|field| field.is_through)
            .flat_map(|field| field.ty.leaves())
        {
            if let Some(number) = self.declaration_of(leaf) {
                let passed = self.instance(Some(number), leaf)?;
                self.passed.extend(passed);
            }
        }
        Ok(())
    }

    /// The family of a list that an impl rewrites. Rewriting goes on through its items.
    pub fn rewritten_list(&mut self, ty: &Type, span: Span) -> Outcome<FamilyRef> {
        for leaf in ty.leaves() {
            let passed = self.family(leaf, span)?;
            self.passed.extend(passed);
        }
        Ok(self.register(family::of_list(0, ty)))
    }
}
