//! The families of a macro call, and the declarations that it must still ask for.

use std::collections::HashMap;
use std::rc::Rc;

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote};
use syn::Ident;
use syn::ext::IdentExt;

use super::catalog::{Catalog, Loaded, key};
use super::library::Entry;
use super::links::{self, Storage};
use super::shapes::{Scope, macro_path, path_text, reached, written_parts};
use super::stop::{Outcome, Stop};
use super::{embedding, family};
use crate::error::{error, suggest};
use crate::model::{Family, FamilyKind, FamilyRef, Named, SymbolRef, Ty, Type};
use crate::syntax::{Declaration, Definition, Path, ident};
use crate::{limits, syntax};

pub struct Signatures {
    pub loaded: Catalog,
    pub storage: Storage,
    /// The named patterns, by their keys.
    pub patterns: Vec<(String, Rc<Entry>)>,
    /// The paths of the types that the block's own header writes.
    written: HashMap<String, TokenStream>,
    families: HashMap<(Option<usize>, Type), FamilyRef>,
    in_order: Vec<FamilyRef>,
    /// For each family, its constructors by name.
    constructors: Vec<HashMap<String, Constructor>>,
    /// For a type that came along with another: that family, and the number by which it names the type.
    sites: Vec<(Type, FamilyRef, usize)>,
    /// The types that some field is rewritten through.
    passed: Vec<FamilyRef>,
    /// How many families are being resolved, one inside the other.
    depth: usize,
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
            (key(&path), Entry::new(rt, &path, definition, &mut bundled))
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

    /// Whether each family so far [is plain](Family::is_plain).
    pub fn are_plain(&self) -> bool {
        self.in_order.iter().all(|family| family.is_plain())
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

    /// The constructors of `ty`. If its declaration is missing, it is asked for at `span`.
    pub fn family(&mut self, ty: &Type, span: Span) -> Outcome<Option<FamilyRef>> {
        if self.storage == Storage::Tree
            && let Some(node) = self
                .loaded
                .declaration_of(ty)
                .map(|number| &self.loaded[number])
                .filter(|loaded| loaded.is_named_by_id())
        {
            let node = &node.declaration.name;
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

    fn instance(&mut self, number: Option<usize>, ty: &Type) -> Outcome<Option<FamilyRef>> {
        let key = (number, self.canonical(number, ty));
        if let Some(family) = self.families.get(&key) {
            return Ok(Some(family.clone()));
        }
        let Some(number) = number else {
            let family =
                family::built_in(self.in_order.len(), ty).map(|family| self.register(family));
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

    /// The shape of the type of an extractor, in which a node type or its id stands for the id.
    pub(super) fn extracted(&mut self, written: &syn::Type) -> Type {
        let ty = self.header(written);
        let nodes: Vec<(Type, Type)> = self
            .named_ids()
            .filter(|_| self.storage != Storage::Tree)
            .collect();
        ty.replace(&|part| links::node_of(part, &nodes))
    }

    /// The ids that can be told from a number, each with its node type.
    fn named_ids(&self) -> impl Iterator<Item = (Type, Type)> {
        let pairs = self
            .loaded
            .nodes()
            .map(|number| (number, self.declared(number)));
        let pairs = pairs.filter_map(|(number, node)| Some((self.loaded.id(number, &node)?, node)));
        pairs.filter(|(id, _)| matches!(**id, Ty::Named(_)))
    }

    /// `ty` by the name that its declaration has, whatever it is imported as.
    pub fn declared_name(&self, ty: &Type) -> String {
        self.declaration_of(ty).map_or_else(
            || ty.to_string(),
            |number| self.loaded[number].declaration.name.unraw().to_string(),
        )
    }

    /// Whether `written` is the name of a node type that stands for its id.
    pub fn names_node(&self, written: &syn::Type) -> bool {
        let ty = Scope::default().shape(written);
        self.is_linked(&ty)
            && self
                .declaration_of(&ty)
                .is_some_and(|number| !self.loaded[number].is_named_by_id())
    }

    /// Whether the values of `ty` are ids.
    pub fn is_linked(&self, ty: &Type) -> bool {
        self.storage != Storage::Tree
            && self
                .declaration_of(ty)
                .is_some_and(|number| self.loaded.nodes().any(|node| node == number))
    }

    /// Resolves the node types that have been handed over, so that the emitter can name each.
    pub fn resolve_nodes(&mut self, span: Span) -> Outcome<()> {
        for number in self.loaded.nodes().collect::<Vec<usize>>() {
            if !self
                .in_order
                .iter()
                .any(|family| family.declaration == Some(number))
            {
                self.family(&self.declared(number), span)?;
            }
        }
        Ok(())
    }

    /// One family for each node type.
    pub fn linked(&self) -> impl Iterator<Item = &FamilyRef> {
        let of = |number: usize| {
            self.in_order
                .iter()
                .find(|family| family.is_linked && family.declaration == Some(number))
        };
        self.loaded.nodes().filter_map(of)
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

    /// The family of a list that an impl rewrites. Rewriting goes on through its items.
    pub fn rewritten_list(&mut self, ty: &Type, span: Span) -> Outcome<FamilyRef> {
        for leaf in ty.leaves() {
            let passed = self.family(leaf, span)?;
            self.passed.extend(passed);
        }
        Ok(self.register(family::of_list(0, ty)))
    }

    /// Whether rewriting goes through `ty` somewhere, with no impl for it.
    pub fn is_passed(&self, ty: &Type) -> bool {
        self.position(ty, self.passed.iter()).is_some()
    }

    /// The family that `path` names a constructor of, where a `ty` is expected.
    pub(super) fn family_by_path(&mut self, path: &Path, ty: &Type) -> Outcome<Option<FamilyRef>> {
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

    /// Whether `path`, which is spelt as a constant, is taken for one of `ty`. It may yet be a variant of a
    /// type that has not been asked for, so the type is noted.
    pub(super) fn takes_for_constant(&mut self, path: &Path, ty: &Type) -> bool {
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

    /// Which of `families` is that of `ty`. A generic type may have one for each of several arguments.
    pub fn position<'f>(
        &self,
        ty: &Type,
        mut families: impl Iterator<Item = &'f FamilyRef> + Clone,
    ) -> Option<usize> {
        if matches!(**ty, Ty::List(_)) {
            return families.position(|family| self.is_same_list(ty, &family.ty));
        }
        let declaration = Some(self.declaration_of(ty)?);
        let may_be = |family: &FamilyRef| {
            family.declaration == declaration && !self.differ_within(ty, &family.ty)
        };
        families
            .clone()
            .position(|family| family.ty == *ty)
            .or_else(|| families.position(may_be))
    }

    /// Whether `ty` is the type of `family`.
    pub fn is_of(&self, ty: &Type, family: &FamilyRef) -> bool {
        let is_written_elsewhere =
            matches!(&**ty, Ty::Named(named) if named.written_in != family.declaration);
        *ty == family.ty
            || is_written_elsewhere && self.position(ty, [family].into_iter()).is_some()
    }

    fn is_same_list(&self, a: &Type, b: &Type) -> bool {
        let is_same_leaf = |(a, b): (&Type, &Type)| {
            self.declaration_of(a).is_some() && self.declaration_of(a) == self.declaration_of(b)
        };
        let blank = |ty: &Type| {
            ty.replace(&|part| {
                matches!(**part, Ty::Named(_)).then(|| Rc::new(Ty::Tuple(Vec::new())))
            })
        };
        blank(a) == blank(b) && a.leaves().into_iter().zip(b.leaves()).all(is_same_leaf)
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
