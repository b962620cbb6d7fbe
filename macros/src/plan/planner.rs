//! What each part of the planner may look at.

use std::cell::OnceCell;

use super::ir::{Excision, Opening, Rewriting, Takes};
use super::request::Refusal;
use crate::automaton::Settings;
use crate::model::{CodeFacts, FamilyRef, Operands, SymbolRef, Template, Type, TypeFacts};

#[derive(Clone, Copy)]
pub(super) struct Planner<'a> {
    pub types: &'a dyn TypeFacts,
    pub code: &'a dyn CodeFacts,
    /// Those of each block.
    pub settings: &'a [Settings],
    /// The impls that the code belongs to, still without their searches.
    pub rewriting: Option<&'a Rewriting>,
    /// Whether the code makes a single step in place. Such a step calls no function.
    pub is_in_place: bool,
    /// The first reason to refuse the request. Planning goes on after it, and its result is dropped.
    pub refusal: &'a OnceCell<Refusal>,
}

impl<'a> Planner<'a> {
    pub fn new(
        types: &'a dyn TypeFacts,
        code: &'a dyn CodeFacts,
        settings: &'a [Settings],
        refusal: &'a OnceCell<Refusal>,
    ) -> Self {
        Self {
            types,
            code,
            settings,
            rewriting: None,
            is_in_place: false,
            refusal,
        }
    }

    /// The planner for code inside these impls.
    pub fn with_rules(self, rewriting: &'a Rewriting) -> Self {
        Self {
            rewriting: Some(rewriting),
            ..self
        }
    }

    pub fn refuse(self, refusal: Refusal) {
        self.refusal.get_or_init(|| refusal);
    }

    /// The planner for values that are only built, whatever rules there are.
    pub fn without_rules(self) -> Self {
        Self {
            rewriting: None,
            ..self
        }
    }

    /// The impls, if the code hands what it builds to their functions.
    pub fn by_value(self) -> Option<&'a Rewriting> {
        if self.is_in_place {
            return None;
        }
        self.rewriting
    }

    /// Whether the code is in an `impl Apply`.
    pub fn is_apply(self) -> bool {
        self.rewriting.is_some_and(|rewriting| rewriting.is_apply)
    }

    /// The impl that rewrites `ty`, behind its pointers.
    pub fn impl_of(self, ty: &Type) -> Option<usize> {
        self.rewriting?.impl_of(self.types, ty)
    }

    pub fn is_rewritten(self, ty: &Type) -> bool {
        self.impl_of(ty).is_some()
    }

    /// Whether rewriting goes into a `ty`, with or without an impl for it.
    pub fn is_entered(self, ty: &Type) -> bool {
        self.is_rewritten(ty) || self.types.is_passed_through(ty)
    }

    /// The type in which functions hand on a `ty`.
    pub fn held(self, ty: &Type) -> Type {
        match (self.rewriting, self.impl_of(ty)) {
            (Some(rewriting), Some(owner)) => rewriting.impls[owner].held.clone(),
            _ => ty.clone(),
        }
    }

    /// The function that a new node of this variant is handed to.
    pub fn function_of(self, family: &FamilyRef, variant: usize) -> Option<usize> {
        self.by_value()?.function_of(self.types, family, variant)
    }

    /// The function that the root of `template` calls.
    pub fn callee(self, template: &Template) -> Option<usize> {
        if template.is_stable() {
            return None;
        }
        let (family, variant) = template.head()?;
        self.function_of(family, variant)
    }

    pub fn borrows(self, function: usize) -> bool {
        self.rewriting.is_some_and(|rewriting| {
            rewriting.functions[function].convention.takes == Takes::BorrowedFields
        })
    }

    /// The fields of a variant that some symbol fixes, and that a step may change.
    pub fn live_operators(self, family: &FamilyRef, variant: usize) -> &'a [usize] {
        match (self.rewriting, self.impl_of(&family.ty)) {
            (Some(rewriting), Some(owner)) => &rewriting.impls[owner].live_operators[variant],
            _ => &[],
        }
    }

    /// How a step gets at the operands of an owned term of `family`.
    pub fn opening(self, family: &FamilyRef) -> Opening {
        match (self.rewriting, self.impl_of(&family.ty)) {
            (None, _) => Opening::Taking,
            (Some(rewriting), Some(owner)) if self.is_in_place => {
                rewriting.impls[owner].in_place.opening
            }
            (Some(_), _) => Opening::Moving,
        }
    }

    pub fn excision(self, owner: usize) -> Option<&'a Excision> {
        self.rewriting?.impls[owner].excision.as_ref()
    }

    /// Whether an impl has rules for the list of `symbol`. The flat operands of an associative one are no list.
    pub fn rewrites_list_of(self, symbol: &SymbolRef) -> bool {
        match symbol.operands {
            Operands::List(field) if !symbol.is_associative() => {
                self.is_rewritten(&symbol.fields()[field].ty)
            }
            _ => false,
        }
    }
}
