//! What a macro call has been told about its types.

use std::collections::HashMap;
use std::rc::Rc;

use proc_macro2::TokenStream;
use syn::ext::IdentExt;

use crate::model::{Family, FamilyRef, Named, Storage, SymbolRef, Ty, Type};
use crate::resolve::catalog::{Catalog, Loaded, key};
use crate::resolve::library::KnownPattern;
use crate::resolve::shapes::{Scope, macro_path, path_text, written_parts};
use crate::syntax;
use crate::syntax::{Declaration, Definition};

pub struct Signatures {
    pub loaded: Catalog,
    pub storage: Storage,
    /// The named patterns, by their keys.
    pub patterns: Vec<(String, Rc<KnownPattern>)>,
    /// The paths of the types that the block's own header writes.
    pub(super) written: HashMap<String, TokenStream>,
    /// Those types in full, with their arguments.
    spelled: Vec<(Type, syn::Type)>,
    pub(super) families: HashMap<(Option<usize>, Type), FamilyRef>,
    pub(super) in_order: Vec<FamilyRef>,
    /// For each family, its constructors by name.
    pub(super) constructors: Vec<HashMap<String, Constructor>>,
    /// For a type that came along with another: that family, and the number by which it names the type.
    pub(super) sites: Vec<(Type, FamilyRef, usize)>,
    /// The types that some field is rewritten through.
    pub(super) passed: Vec<FamilyRef>,
    /// How many families are being resolved, one inside the other.
    pub(super) depth: usize,
    /// The types at which a path was taken for a constant.
    pub guessed: Vec<TokenStream>,
}

#[derive(Clone)]
pub enum Constructor {
    Variant(FamilyRef, usize),
    Symbol(SymbolRef),
    /// The name of a struct that embeds an enum, which begins the long form.
    Struct(FamilyRef),
}

impl Signatures {
    pub fn with_patterns(
        rt: &TokenStream,
        descriptions: Vec<(TokenStream, Vec<Declaration>)>,
        definitions: Vec<(TokenStream, Definition)>,
    ) -> Self {
        let mut bundled = Vec::new();
        let entry = |(path, definition): (TokenStream, Definition)| {
            (
                key(&path),
                KnownPattern::new(rt, &path, definition, &mut bundled),
            )
        };
        let patterns = definitions.into_iter().map(entry).collect();
        Self {
            loaded: Catalog::new(descriptions, bundled),
            patterns,
            ..Self::new(Vec::new())
        }
    }

    pub fn new(descriptions: Vec<(TokenStream, Vec<Declaration>)>) -> Self {
        Self {
            loaded: Catalog::new(descriptions, Vec::new()),
            patterns: Vec::new(),
            storage: Storage::Tree,
            written: HashMap::new(),
            spelled: Vec::new(),
            families: HashMap::new(),
            in_order: Vec::new(),
            constructors: Vec::new(),
            sites: Vec::new(),
            passed: Vec::new(),
            depth: 0,
            guessed: Vec::new(),
        }
    }

    /// Whether the macro at `path` has been asked.
    pub fn has(&self, path: &TokenStream) -> bool {
        let key = key(path);
        self.patterns.iter().any(|entry| entry.0 == key) || self.loaded.by_key(&key).is_some()
    }

    /// Forgets all families, which depend on the `storage`.
    pub fn restart(&mut self, storage: Storage) {
        let loaded = std::mem::take(&mut self.loaded);
        *self = Self {
            loaded,
            storage,
            ..Self::new(Vec::new())
        };
    }

    /// The shape of a type in the block's header.
    pub fn header(&mut self, ty: &syn::Type) -> Type {
        let mut pending = vec![ty];
        while let Some(ty) = pending.pop() {
            if let (syn::Type::Path(syn::TypePath { path, .. }), Some(tokens)) =
                (ty, macro_path(ty))
            {
                self.written.insert(path_text(path), tokens);
                self.spelled.push((Scope::default().shape(ty), ty.clone()));
            }
            pending.extend(written_parts(ty));
        }
        Scope::default().shape(ty)
    }

    /// The path of a type in the block's header.
    pub fn written_path(&self, named: &Named) -> Option<&TokenStream> {
        self.written
            .get(&named.path)
            .filter(|_| named.written_in.is_none())
    }

    /// `family`'s type with its arguments, if the block's header writes it.
    pub fn written_type(&self, family: &Family) -> Option<&syn::Type> {
        let mut spelled = self.spelled.iter();
        spelled.find_map(|(ty, written)| (*ty == family.ty).then_some(written))
    }

    /// The type that a declaration declares, in terms of its own parameters.
    pub fn declared(&self, number: usize) -> Type {
        let Loaded {
            key, declaration, ..
        } = &self.loaded[number];
        let parameters = declaration
            .generics
            .type_params()
            .map(|parameter| Rc::new(Ty::Opaque(parameter.ident.to_string(), Some(number))));
        Rc::new(Ty::Named(Named {
            path: key.clone(),
            name: declaration.name.unraw().to_string(),
            arguments: parameters.collect(),
            written_in: None,
        }))
    }

    pub fn families(&self) -> &[FamilyRef] {
        &self.in_order
    }

    /// The declaration that `ty` names, if it has been handed over.
    pub fn declaration_of(&self, ty: &Type) -> Option<usize> {
        let is_leaf =
            |number: &usize| self.storage == Storage::Tree && self.loaded[*number].is_named_by_id();
        self.loaded
            .declaration_of(ty)
            .filter(|number| !is_leaf(number))
    }

    /// `ty` by the name that its declaration has, whatever it is imported as.
    pub fn declared_name(&self, ty: &Type) -> String {
        self.declaration_of(ty).map_or_else(
            || ty.to_string(),
            |number| self.loaded[number].declaration.name.unraw().to_string(),
        )
    }

    /// The family that names `family` for a block which does not, and the number by which it does.
    pub fn site(&self, family: &Family) -> Option<(&FamilyRef, usize)> {
        let of_type = self.sites.iter().find(|site| site.0 == family.ty);
        let of_declaration = || {
            self.sites
                .iter()
                .find(|site| self.declaration_of(&site.0) == family.declaration)
        };
        of_type
            .or_else(of_declaration)
            .map(|(_, parent, number)| (parent, *number))
    }

    /// A symbol as its declaration writes it.
    pub fn written_symbol(&self, symbol: &SymbolRef) -> Option<&syntax::Symbol> {
        let embedding = symbol.family.variants[symbol.variant].embedding.as_ref();
        let family = embedding
            .filter(|_| symbol.family.embeds_enum())
            .map_or(&symbol.family, |embedding| &embedding.inner.0);
        let variants = &self.loaded[family.declaration?].declaration.variants;
        variants
            .iter()
            .flat_map(|variant| &variant.marks.symbols)
            .nth(symbol.number)
    }

    /// A field as its declaration writes it.
    pub fn written_field(
        &self,
        family: &Family,
        variant: usize,
        field: usize,
    ) -> Option<&syntax::Field> {
        match &family.variants[variant].embedding {
            Some(embedding) if field < embedding.inner_fields() => {
                self.written_field(&embedding.inner.0, embedding.inner.1, field)
            }
            Some(embedding) => self.written_field(
                &embedding.stored.0,
                embedding.stored.1,
                embedding.stored_field(field),
            ),
            None => self.loaded[family.declaration?].declaration.variants[variant]
                .fields
                .get(field),
        }
    }
}
