//! The plan of some impls, beside their headers.

use std::cell::RefCell;

use proc_macro2::TokenStream;
use syn::Ident;

use crate::emit::context::{Context, number};
use crate::model::{FamilyRef, Type};
use crate::plan::{ALL_LEVELS, Impl, Rewriting};
use crate::syntax::{self, Head};

pub struct Impls<'a> {
    pub cx: Context<'a>,
    pub plan: &'a Rewriting,
    /// The `self` that the user's code means.
    pub receiver: Ident,
    /// Whether the code being printed makes single steps in place.
    pub is_in_place: bool,
    /// The statics of the constant templates so far.
    pub(super) statics: RefCell<Statics>,
}

#[derive(Default)]
pub(super) struct Statics {
    /// By the text of its value.
    pub names: std::collections::HashMap<String, Ident>,
    pub items: TokenStream,
}

impl<'a> Impls<'a> {
    pub fn new(cx: Context<'a>, plan: &'a Rewriting, is_in_place: bool) -> Self {
        Self {
            cx,
            plan,
            receiver: cx.receiver(),
            is_in_place,
            statics: RefCell::default(),
        }
    }

    pub fn header(&self, owner: usize) -> &'a syntax::Impl {
        match &self.cx.blocks[owner].written.head {
            Head::Rewrite(header) => header,
            Head::Match { .. } | Head::All { .. } => unreachable!("only impls are rewritten"),
        }
    }

    /// The type that has the constructors of an impl, as it is written.
    pub fn node_type(&self, owner: usize) -> &'a syn::Type {
        &self.cx.blocks[owner].written.ty
    }

    /// The type that `Apply` takes: that one, or its id.
    pub fn term_type(&self, owner: usize) -> &'a syn::Type {
        self.header(owner)
            .id
            .as_ref()
            .unwrap_or(self.node_type(owner))
    }

    /// The impl that rewrites `ty`, behind its pointers.
    pub fn impl_of(&self, ty: &Type) -> Option<usize> {
        self.plan.impl_of(self.cx.types, ty)
    }

    /// A rewritten type, as its impl writes it.
    pub fn written(&self, ty: &Type) -> &'a syn::Type {
        self.node_type(self.impl_of(ty).unwrap_or_default())
    }

    pub fn error_type(&self) -> TokenStream {
        let rt: &TokenStream = self.cx.rt;
        let mut headers = (0..self.plan.impls.len()).map(|owner| self.header(owner));
        match headers.find_map(|header| header.error.as_ref()) {
            Some(error) => code!(#error),
            None => code!(#rt::Infallible),
        }
    }

    /// The type in which the function with this number gives its result.
    pub fn result_type(&self, function: usize) -> &'a Type {
        &self.plan.impls[self.plan.functions[function].owner].held
    }

    /// The `Group` trait of a function.
    pub fn function_trait(&self, function: usize) -> TokenStream {
        let rt: &TokenStream = self.cx.rt;
        let ty: &syn::Type = self.node_type(self.plan.functions[function].owner);
        let redex: TokenStream = self.redex_type(function, &code!());
        let state: TokenStream = self.state(&self.types());
        let number = number(function);
        code!(#rt::Group<#ty, #state, #redex, #number>)
    }

    /// The call of a function in some `mode`.
    pub fn call(&self, function: usize, mode: &TokenStream, redex: &TokenStream) -> TokenStream {
        let this: &Ident = &self.receiver;
        let function: TokenStream = self.function_trait(function);
        code!(<Self as #function>::reduce::<#mode>(#this, __run, #redex))
    }

    /// The arms that give how many levels the rules of each variant look at.
    pub fn reaches(&self, owner: usize) -> TokenStream {
        let mut arms: TokenStream = TokenStream::new();
        for (levels, variants) in &self.plan.impls[owner].reaches {
            let pattern: TokenStream = self.cx.any_of(self.family(owner), variants);
            arms.extend(match *levels {
                ALL_LEVELS => code!(#pattern => !0,),
                levels => code!(#pattern => #levels,),
            });
        }
        arms
    }

    /// That number for the `term` of an impl, inside a step in place.
    pub fn reach_in_place(&self, owner: usize, term: &TokenStream) -> TokenStream {
        let rt: &TokenStream = self.cx.rt;
        let this: &Ident = &self.receiver;
        let ty: &syn::Type = self.term_type(owner);
        let error: TokenStream = self.error_type();
        code!(<Self as #rt::apply::InPlace<#ty, __Host, #error>>::__reach(#this, #term))
    }

    /// Whether `term` has neither rules nor operands.
    pub fn is_inert(&self, owner: usize, term: &TokenStream) -> TokenStream {
        let family: &FamilyRef = self.family(owner);
        let own: &Impl = &self.plan.impls[owner];
        let rest: bool = own.inert.contains(&family.variants.len());
        let variants = 0..family.variants.len();
        let others: Vec<usize> = variants
            .filter(|variant| own.inert.contains(variant) != rest)
            .collect();
        if others.is_empty() {
            return code!(#rest);
        }
        let listed: bool = !rest;
        let pattern: TokenStream = self.cx.any_of(family, &others);
        code!(match #term { #pattern => #listed, _ => #rest })
    }

    /// Whether a rule may apply at `term`, which is a reference to a `ty`. In a team, it may be another set's.
    pub fn has_rules(&self, ty: &Type, term: &TokenStream) -> TokenStream {
        let rt: &TokenStream = self.cx.rt;
        if self.is_in_place {
            let reach: TokenStream =
                self.reach_in_place(self.impl_of(ty).unwrap_or_default(), term);
            return code!((!__Host::IS_ALONE || #reach != 0));
        }
        let written: &syn::Type = self.written(ty);
        code!(<Self as #rt::Rules<#written>>::__reach(#term) != 0)
    }

    /// Whether a step may apply in the `ty` that `reference` points to.
    pub fn may_change(&self, ty: &Type, reference: &TokenStream) -> TokenStream {
        let rt: &TokenStream = self.cx.rt;
        let (Some(owner), false) = (self.impl_of(ty), self.is_in_place) else {
            return code!(true);
        };
        let written: &syn::Type = self.node_type(owner);
        let term: TokenStream = crate::emit::context::through(reference.clone(), ty);
        code!(!<Self as #rt::Rules<#written>>::__is_inert(#term))
    }

    /// For searches in which an inline guard `may_fail`: the place for its error, and the statement that returns that.
    pub fn failure(&self, may_fail: bool) -> (TokenStream, TokenStream) {
        if !may_fail {
            return (TokenStream::new(), TokenStream::new());
        }
        let rt: &TokenStream = self.cx.rt;
        let error: TokenStream = self.error_type();
        (
            code!(let __failure = #rt::Cell::<#rt::Option<#error>>::new(#rt::None);),
            code!(if let #rt::Some(__error) = __failure.take() { return #rt::Err(__error); }),
        )
    }

    pub fn family(&self, owner: usize) -> &'a FamilyRef {
        &self.plan.families[owner]
    }
}
