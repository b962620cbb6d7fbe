//! The functions and the trait impls.

use proc_macro2::TokenStream;

use super::dismantle::Supplies;
use crate::emit::arm::Arm;
use crate::emit::child::pointer_name;
use crate::emit::dispatch::dispatch;
use crate::emit::rewriter::{Impl, Repacking, Rewriting};
use crate::emit::template::Destination;
use crate::error::Result;
use crate::model::{Body, Template, Ty};
use crate::planning::{Group, Stage};
use crate::syntax::Strategy;

impl<'a> Rewriting<'a> {
    /// The functions and the impls of `Rewrite`.
    pub fn items(&self) -> Result<TokenStream> {
        let functions = (0..self.groups.len()).map(|group| Ok(self.function(group)));
        functions
            .chain((0..self.impls.len()).map(|owner| self.trait_impl(owner)))
            .collect()
    }

    /// The generics of an impl whose functions take a run.
    fn run_generics(&self, owner: usize) -> syn::Generics {
        self.with_types(owner, self.impls[owner].header.generics.clone())
    }

    pub(super) fn function(&self, number: usize) -> TokenStream {
        let rt = self.cx.rt;
        let this = &self.receiver;
        let group = &self.groups[number];
        let Impl { block, family, .. } = &self.impls[group.owner];
        let stages = &group.stages;
        let search = stages
            .iter()
            .rev()
            .fold(code!(break '__steps), |otherwise, stage| {
                let arms = block
                    .arms(stage)
                    .into_iter()
                    .map(|arm| self.arm(number, stage, arm))
                    .collect();
                dispatch(
                    self.cx,
                    block.written,
                    &stage.automaton,
                    arms,
                    Some(self),
                    &otherwise,
                )
            });
        let mut node = code!(__node);
        if self.unpacked[number].is_some() {
            let arms = self.repackings(number).map(
                |Repacking {
                     redex_pattern,
                     node,
                     ..
                 }| code!(#redex_pattern => #node,),
            );
            node = code!(match __node { #(#arms)* });
        }

        let ty = &block.written.ty;
        let (signature, redex) = self.signature(number);
        let mut stuck = self.held(family, node);
        let convention = group.convention;
        if convention.is_inlined || self.borrows(number) {
            stuck = code!(#rt::seldom(move || #stuck));
        }
        let inline = convention.is_inlined.then(|| code!(#[inline]));
        let is_sure = convention.is_shallow.then(|| code!(!__Mode::LIMITED ||));
        // The references get one lifetime, so that a tail call can exchange them.
        let (unified, subject) = match self.borrows(number) {
            true => (code!(let mut __node = __node;), code!(__node)),
            false => (TokenStream::new(), code!(&__node)),
        };
        let state = self.state(&self.types());
        let own = self
            .siftings(group.owner)
            .filter(|sifting| group.variants.contains(&sifting.sieve.symbol.variant));
        let finish = code!(__node = __sifted; if __run.is_exhausted() { break '__steps } continue;);
        let sifts: TokenStream = own
            .map(|sifting| self.sift(sifting, Some(&code!(__node)), &finish))
            .collect();
        let (rounds, sifts) = (!sifts.is_empty())
            .then(|| {
                (
                    code!(let mut __rounds = 0;),
                    code!(if __Mode::DEEP && #rt::sieve::is_due(&mut __rounds) { #sifts }),
                )
            })
            .unzip();
        self.implement(group.owner, &self.run_generics(group.owner), &signature, &code! {
            #inline
                fn reduce<__Mode: #rt::Mode>(&mut #this, __run: &mut #rt::Run<#state>, mut __node: #redex) -> <Self as #rt::Rules<#ty>>::Held {
                #unified
                if __Mode::ACTIVE {
                    if #is_sure !__run.must_pause() {
                        #rounds
                        '__steps: loop {
                            let __subject = #subject;
                            #sifts
                            #search;
                        }
                    } else if !__run.is_exhausted() {
                        return __run.resume(#this, __node, <Self as #signature>::reduce::<__Mode>);
                    }
                }
                #stuck
            }
        })
    }

    pub(super) fn arm(
        &self,
        group: usize,
        stage: &Stage<'a>,
        mut arm: Arm<'a>,
    ) -> (Arm<'a>, TokenStream) {
        let (
            Impl {
                family, analyzed, ..
            },
            Body::Template(template),
        ) = (&self.impls[self.groups[group].owner], &arm.rule.body)
        else {
            unreachable!("the body of a rewrite rule is a template")
        };
        let destination = Destination::Result(group, self.holder(&family.ty).clone());
        let number = arm.rule.number;
        let borrows = self.borrows(group);
        let rules = &self.groups[group].rules;
        let earlier = &rules[..rules
            .iter()
            .position(|rule| rule.number == number)
            .unwrap_or_default()];
        let descent = self
            .descent(arm.rule, earlier)
            .filter(|_| self.strategy == Strategy::Innermost && !borrows);
        let deep = analyzed.get(&number).unwrap_or(template);
        let mut build = |template: &Template| {
            let supplies = Supplies::new(self, &stage.automaton, &mut arm, template, !borrows);
            supplies
                .resuming(
                    self.analyzer
                        .filter(|_| std::ptr::eq(template, deep) && !borrows),
                )
                .build(&code!(__node), template, &destination)
        };
        let mut body = build(template);
        if let Some(analyzed) = descent.or_else(|| analyzed.get(&number).map(build)) {
            body = code!(if __Mode::DEEP { #analyzed } else { #body });
        }
        let name = arm.rule_name();
        (
            arm,
            code!({ if !__run.fire::<__Mode>(#name) { break '__steps } #body }),
        )
    }

    pub(super) fn trait_impl(&self, owner: usize) -> Result<TokenStream> {
        let cx = self.cx;
        let rt = self.cx.rt;
        let this = &self.receiver;
        let Impl {
            block,
            header,
            family,
            ..
        } = &self.impls[owner];
        let ty = &block.written.ty;
        let held = match *self.holders[owner] {
            Ty::Pointer(pointer, _) => {
                let pointer = pointer_name(pointer);
                code!(#rt::#pointer<#ty>)
            }
            _ => code!(#ty),
        };
        let state = self.state(&self.types());
        let clauses = self.open_ended_clauses();
        let sees_nesting: bool = self.sees_nesting();
        let appetite = self.appetite(owner);
        let own = || {
            self.groups
                .iter()
                .enumerate()
                .filter(|(_, group)| group.owner == owner)
        };
        let patterns = |variants: &[usize]| cx.any_of(family, variants);
        let is_catch_all =
            |group: &Group<'_>| group.variants.last() == Some(&family.variants.len());
        let (listed, unlisted): (Vec<_>, Vec<_>) =
            own().partition(|(_, group)| !is_catch_all(group));
        let calls = listed.iter().chain(&unlisted).map(|&(number, group)| {
            let call = |pattern: &TokenStream, redex: &TokenStream| {
                let call = self.reduce(number, &code!(__Mode), redex);
                code!(#pattern => #call,)
            };
            match self.unpacked[number] {
                Some(_) => self
                    .repackings(number)
                    .map(|repacking| call(&repacking.node_pattern, &repacking.redex))
                    .collect(),
                None => call(&patterns(&group.variants), &code!(__node)),
            }
        });
        let inert = self
            .inert_variants(family)
            .into_iter()
            .map(|variant| cx.pattern(family, variant, &[]));
        let reaches = self.reaches(owner);
        let (reached, depths): (Vec<_>, Vec<_>) = reaches
            .iter()
            .map(|(depth, variants)| {
                (
                    patterns(variants),
                    depth.map_or(code!(!0), |depth| code!(#depth)),
                )
            })
            .unzip();
        let trait_path = &header.trait_path;
        let stuck = self.held(family, code!(__node));
        let operands = self.operands(owner)?;
        let allowed = self.cx.allow_deprecated();
        let symbols = cx.symbols(&family.ty);
        let is_wrapper = family.has_wrappers().then(|| {
            code! {
                fn __is_wrapper(__node: &#ty) -> bool { #rt::Symbols::is_wrapper(#symbols, __node) }
            }
        });
        let has_associative = family.symbols().any(|symbol| symbol.is_associative);
        let is_associative = has_associative.then(|| code! {
            #[inline]
            fn __is_associative(__node: &#ty) -> bool { #rt::Symbols::symbol(#symbols, __node).is_associative() }
        });
        let first_state: TokenStream = self.state(&self.types_from(owner));
        let key: TokenStream = self.route(owner).key_type(cx);
        let public = self.implement(owner, &header.generics, &code!(#trait_path), &code!());
        let rules = self.implement(
            owner,
            &header.generics,
            &code!(#rt::Rules<#ty>),
            &code! {
                type Held = #held;

                type State = #first_state;

                const __CLAUSES: u64 = #clauses;

                const __SEES_NESTING: bool = #sees_nesting;

                const __APPETITE: #rt::Appetite = #appetite;

                #[inline]
                fn __reach(__node: &#ty) -> usize {
                    match __node { #(#reached => #depths,)* _ => 0 }
                }

                #[inline]
                #allowed
                fn __is_inert(__node: &#ty) -> bool {
                    match __node { #(#inert => true,)* _ => false }
                }

                #is_wrapper
                #is_associative
            },
        );
        let reduce = self.implement(owner, &self.run_generics(owner), &code!(#rt::Reduce<#ty, #state>), &code! {
            type Key = #key;

            #[inline]
            fn __reduce<__Mode: #rt::Mode>(&mut #this, __run: &mut #rt::Run<#state>, __node: #ty) -> #held {
                match __node { #(#calls)* _ => #stuck }
            }

            #[inline(always)]
            #allowed
            fn __operands<__Pass: #rt::Pass<State = #state>>(__walk: &mut #rt::Walk<'_, Self, __Pass>, __node: #ty) -> #ty {
                #operands
            }
        });
        Ok(code!(#public #rules #reduce))
    }
}
