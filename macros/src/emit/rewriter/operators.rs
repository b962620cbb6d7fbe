//! Operators that are rewritten themselves.
//!
//! With `#[term(Add = { op: Plus }, associative)]` and an impl for the type of `op`, a step can change
//! which symbol a node applies. Such a fixed field is *live*.

use proc_macro2::TokenStream;

use super::rewriting::Rewriting;
use crate::emit::child::Access;
use crate::emit::context::{local, through};
use crate::model::{FamilyRef, SymbolRef, Type};

impl Rewriting<'_> {
    /// The fields of `variant` that some symbol fixes, and that a step may change.
    pub fn live_operators(&self, family: &FamilyRef, variant: usize) -> Vec<usize> {
        let is_fixed = |field: &usize| {
            family
                .symbols_over(variant)
                .any(|symbol| symbol.fixed.contains(field))
        };
        let fields = &family.variants[variant].fields;
        let may_change = |&field: &usize| fields[field].ty.holds(&|ty| self.may_be_rewritten(ty));
        (0..fields.len())
            .filter(is_fixed)
            .filter(may_change)
            .collect()
    }

    pub fn has_live_operators(&self, family: &FamilyRef) -> bool {
        (0..family.variants.len()).any(|variant| !self.live_operators(family, variant).is_empty())
    }

    pub fn may_be_rewritten(&self, ty: &Type) -> bool {
        self.rewritten(ty).is_some_and(|owner| {
            let family = &self.impls[owner].family;
            self.inert_variants(family).len() < family.variants.len()
        })
    }

    /// Whether a step may apply in the `ty` that `reference` points to.
    pub fn may_change(&self, ty: &Type, reference: &TokenStream) -> TokenStream {
        if self.rewritten(ty).is_none() {
            return code!(true);
        }
        let rt = self.cx.rt;
        let written = self.written(ty);
        let term = through(reference.clone(), ty);
        code!(!<Self as #rt::Rules<#written>>::__is_inert(#term))
    }

    /// `node`, a new application of `symbol` to normal operands, with its operator normal too.
    pub fn with_normal_operator(&self, symbol: &SymbolRef, node: TokenStream) -> TokenStream {
        let live = self.live_operators(&symbol.family, symbol.variant);
        if live.is_empty() || self.is_in_place || self.rewritten(&symbol.family.ty).is_none() {
            return node;
        }
        let rt = self.cx.rt;
        let this = &self.receiver;
        let bound: Vec<_> = live
            .into_iter()
            .map(|field| (field, local("f", field)))
            .collect();

        let tests = bound
            .iter()
            .map(|(field, name)| self.may_change(&symbol.fields()[*field].ty, &code!(#name)));
        let arm = self.cx.arm(
            &symbol.family,
            symbol.variant,
            &bound,
            Access::Shared,
            code!(#(#tests)||*),
        );
        code!(({
            let __built = #node;
            let __may_change = match &__built { #arm _ => false };
            if __Mode::DEEP && __may_change { #rt::innermost::<__Mode, _, _>(#this, __run).operands(__built) } else { __built }
        }))
    }
}
