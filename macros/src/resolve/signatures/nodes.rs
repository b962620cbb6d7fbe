//! The node types of arenas, and their ids.

use super::table::Signatures;
use crate::model::{FamilyRef, Storage, Ty, Type};
use crate::resolve::links;
use crate::resolve::shapes::Scope;
use crate::resolve::stop::Outcome;
use proc_macro2::Span;

impl Signatures {
    /// The shape of the type of an extractor, in which a node type or its id stands for the id.
    pub fn extracted(&mut self, written: &syn::Type) -> Type {
        let ty = self.header(written);
        let nodes: Vec<(Type, Type)> = self
            .named_ids()
            .filter(|_| self.storage != Storage::Tree)
            .collect();
        ty.replace(&|part| links::node_of(part, &nodes))
    }

    /// The declaration of the node type whose id is `ty`.
    pub(super) fn node_with_id(&self, ty: &Type) -> Option<usize> {
        if let Some(number) = self.loaded.declaration_of(ty) {
            return self.loaded[number].is_named_by_id().then_some(number);
        }
        // A generic id, such as `Handle<Expr>`, has no macro of its own.
        let is_generic = matches!(&**ty, Ty::Named(named) if !named.arguments.is_empty());
        let has_id = |&node: &usize| {
            self.loaded
                .id(node, &self.declared(node))
                .is_some_and(|id| id == *ty)
        };
        self.loaded.nodes().find(has_id).filter(|_| is_generic)
    }

    /// The ids that can be told from a number, each with its node type.
    pub(super) fn named_ids(&self) -> impl Iterator<Item = (Type, Type)> {
        let pairs = self
            .loaded
            .nodes()
            .map(|number| (number, self.declared(number)));
        let pairs = pairs.filter_map(|(number, node)| Some((self.loaded.id(number, &node)?, node)));
        pairs.filter(|(id, _)| matches!(**id, Ty::Named(_)))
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
}
