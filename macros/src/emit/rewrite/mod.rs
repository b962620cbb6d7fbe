//! `impl Rewrite` blocks.
//!
//! Each constructor with rules gets a function that takes a node by value, whose operands are
//! normal, and gives its normal form. A template calls these functions and builds only the nodes
//! that no rule takes. Constructors that tail-call each other share one function, which loops.
//! The other strategies run the same functions in a mode that stops after one step.

mod constants;
mod descent;
mod dismantle;
mod groups;
mod operators;
mod reach;
mod redex;
mod resume;
mod traverse;

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use proc_macro2::TokenStream;
use syn::Ident;

use self::constants::Constants;
use self::dismantle::Supplies;
use super::arms::{Arm, dispatch};
use super::matching::{Block, Stage};
use super::template::{Destination, pointer_name};
use super::{Context, number};
use crate::automaton::Purpose;
use crate::error::Result;
use crate::model::{Body, Clause, FamilyRef, Pointer, Rule, Template, Ty, Type};
use crate::optimize::Analyzer;
use crate::syntax::{self, Strategy};

/// One `impl`.
pub struct Impl<'a> {
    pub block: Block<'a>,
    pub header: &'a syntax::Impl,
    pub family: FamilyRef,
    pub rules: &'a [Rule],
    /// By the number of a rule, its template after analysis, if that changed it.
    pub analyzed: &'a HashMap<usize, Template>,
}

/// The rules that share one function.
struct Group<'a> {
    owner: usize,
    variants: Vec<usize>,
    rules: Vec<&'a Rule>,
}

pub struct Rewriting<'a> {
    cx: Context<'a>,
    impls: &'a [Impl<'a>],
    strategy: Strategy,
    /// None if templates are not analyzed.
    analyzer: Option<&'a Analyzer<'a>>,
    /// For each impl, the type in which its functions give a term.
    holders: Vec<Type>,
    groups: Vec<Group<'a>>,
    group_of: HashMap<(usize, usize), usize>,
    /// For each group, the type in which its function takes a node, unless that is the term's own.
    unpacked: Vec<Option<TokenStream>>,
    constants: RefCell<Constants>,
    receiver: Ident,
}

pub fn impls(
    cx: Context<'_>,
    impls: &[Impl<'_>],
    strategy: Strategy,
    analyzer: Option<&Analyzer<'_>>,
) -> Result<TokenStream> {
    let mut groups = Vec::new();
    for (owner, block) in impls.iter().enumerate() {
        groups.extend(
            groups::partition(block)
                .into_iter()
                .map(|(variants, rules)| Group {
                    owner,
                    variants,
                    rules,
                }),
        );
    }
    let members = groups.iter().enumerate().flat_map(|(number, group)| {
        group
            .variants
            .iter()
            .map(move |&variant| ((group.owner, variant), number))
    });
    let receiver = cx
        .source
        .receiver()
        .unwrap_or_else(|| Ident::new("self", impls[0].block.written.keyword));
    let holders = impls
        .iter()
        .map(|block| holder(cx, &block.family, impls))
        .collect();
    let group_of = members.collect();
    let unpacked = Vec::new();
    let constants = RefCell::default();
    let mut rewriting = Rewriting {
        cx,
        impls,
        strategy,
        analyzer,
        holders,
        groups,
        group_of,
        unpacked,
        constants,
        receiver,
    };
    rewriting.unpacked = (0..rewriting.groups.len())
        .map(|group| rewriting.unpacked_type(group))
        .collect();

    let functions = (0..rewriting.groups.len()).map(|group| rewriting.function(group));
    let traits = (0..impls.len()).map(|owner| rewriting.trait_impl(owner));
    let items = functions.chain(traits).collect::<Result<TokenStream>>()?;
    let constants = rewriting.constants.into_inner().items;
    let allowed = impls
        .iter()
        .find_map(|own| own.block.written.allow_deprecated());
    // Inside a `const`, rustc would explain a captured variable as a value that is not constant.
    if constants.is_empty() && allowed.is_none() {
        return Ok(items);
    }
    Ok(code!(#allowed const _: () = { #(#constants)* #items };))
}

/// The impls for a block that has failed, so that the calls of its methods add no errors.
pub fn stand_in(rt: &TokenStream, header: &syntax::Impl, ty: &syn::Type) -> TokenStream {
    let syntax::Impl {
        attributes,
        generics,
        trait_path,
        owner,
    } = header;
    let conditions: Vec<_> = attributes
        .iter()
        .filter(|attribute| attribute.path().is_ident("cfg"))
        .collect();
    let (parameters, _, bounds) = generics.split_for_impl();
    code! {
        #(#conditions)*
        impl #parameters #trait_path for #owner #bounds {}

        #(#conditions)*
        impl #parameters #rt::Rules<#ty> for #owner #bounds {
            type Held = #ty;
            type State = #rt::Innermost;

            const __CLAUSES: u64 = 0;

            fn __reach(_: &#ty) -> usize { #rt::failed() }
            fn __is_inert(_: &#ty) -> bool { #rt::failed() }
            fn __reduce<__Mode: #rt::Mode>(&mut self, _: &mut #rt::Run<#rt::Innermost>, _: #ty) -> #ty { #rt::failed() }
            fn __operands<__Pass: #rt::Pass>(_: &mut #rt::Walk<'_, Self, __Pass>, _: #ty) -> #ty { #rt::failed() }
        }
    }
}

/// A type that the block holds behind shared pointers is passed behind one, so that an unchanged
/// subterm keeps its pointer. Any other is passed by value.
fn holder(cx: Context<'_>, family: &FamilyRef, impls: &[Impl<'_>]) -> Type {
    let fields = impls
        .iter()
        .flat_map(|block| &block.family.variants)
        .flat_map(|variant| &variant.fields);
    let mut pending: Vec<&Type> = fields.map(|field| &field.ty).rev().collect();
    while let Some(ty) = pending.pop() {
        match &**ty {
            Ty::Pointer(pointer @ (Pointer::Shared | Pointer::Rc | Pointer::Arc), inner)
                if cx.types.position(inner, [family].into_iter()).is_some() =>
            {
                return Rc::new(Ty::Pointer(*pointer, family.ty.clone()));
            }
            other => pending.extend(other.parts()),
        }
    }
    family.ty.clone()
}

impl<'a> Rewriting<'a> {
    pub fn is_lazy(&self) -> bool {
        self.strategy == Strategy::Lazy
    }

    /// The impl that rewrites `ty`, behind its pointers.
    pub fn rewritten(&self, ty: &Type) -> Option<usize> {
        self.cx
            .types
            .position(ty.pointee(), self.impls.iter().map(|block| &block.family))
    }

    pub fn holder<'t>(&'t self, ty: &'t Type) -> &'t Type {
        self.rewritten(ty).map_or(ty, |owner| &self.holders[owner])
    }

    fn written(&self, ty: &Type) -> &syn::Type {
        &self.impls[self.rewritten(ty).unwrap_or_default()]
            .block
            .written
            .ty
    }

    /// The function for a variant, if it has rules.
    pub fn group(&self, family: &FamilyRef, variant: usize) -> Option<usize> {
        self.group_of
            .get(&(self.rewritten(&family.ty)?, variant))
            .copied()
    }

    /// Whether a subterm that occurs twice in a template is built once and cloned.
    pub fn is_worth_sharing(&self, template: &Template) -> bool {
        let has_rules = |part: &Template| {
            part.head()
                .is_some_and(|(family, variant)| self.group(family, variant).is_some())
        };
        template.head().is_some()
            && self.rewritten(&template.ty).is_some()
            && template.walk().any(has_rules)
            && template.code().next().is_none()
    }

    /// The `Group` trait of a function, and the type of its node.
    fn signature(&self, group: usize) -> (TokenStream, TokenStream) {
        let rt = self.cx.rt;
        let ty = &self.impls[self.groups[group].owner].block.written.ty;
        let redex = self.unpacked[group].clone().unwrap_or(code!(#ty));
        let number = number(group);
        (code!(#rt::Group<#ty, #redex, #number>), redex)
    }

    fn reduce(&self, group: usize, mode: &TokenStream, redex: &TokenStream) -> TokenStream {
        let this = &self.receiver;
        let (signature, _) = self.signature(group);
        code!(<Self as #signature>::reduce::<#mode>(#this, __run, #redex))
    }

    pub fn call(&self, group: usize, redex: &TokenStream) -> TokenStream {
        self.reduce(group, &code!(__Mode::Inner), redex)
    }

    pub fn tail_call(redex: &TokenStream) -> TokenStream {
        code!({
            __node = #redex;
            if !__Mode::DEEP || __run.is_exhausted() { break '__steps }
            continue;
        })
    }

    /// `node`, a term of `family`, in the form that functions give.
    fn held(&self, family: &FamilyRef, node: TokenStream) -> TokenStream {
        self.cx.convert(node, &family.ty, self.holder(&family.ty))
    }

    /// The normal form of a `where` template.
    pub fn settle(&self, ty: &Type, value: &TokenStream) -> TokenStream {
        let rt = self.cx.rt;
        let this = &self.receiver;
        if self.rewritten(ty).is_some() {
            let written = self.written(ty);
            return code!(match #value { __built => #rt::settle::<__Mode, #written, Self>(#this, __run, __built) });
        }
        let Some(walked) = self.walk(ty, &code!(__built)) else {
            return value.clone();
        };
        code!(match #value {
            __built if __Mode::DEEP => __built,
            __built => { let __walk = &mut #rt::settling(#this, __run); #walked }
        })
    }

    pub fn flattened(&self, ty: &Type, node: TokenStream) -> TokenStream {
        let rt = self.cx.rt;
        let this = &self.receiver;
        if self.rewritten(ty).is_some() {
            code!(#rt::flatten_root(#this, __run, #node))
        } else {
            node
        }
    }

    /// The type of the strategy's state.
    fn state(&self) -> TokenStream {
        let rt = self.cx.rt;
        match self.strategy {
            Strategy::Innermost => code!(#rt::Innermost),
            Strategy::Outermost => code!(#rt::Outermost),
            Strategy::Lazy => code!(#rt::Lazy),
        }
    }

    /// The clauses of all impls that may lead to themselves without a step.
    fn open_ended_clauses(&self) -> u64 {
        let rules = self.impls.iter().flat_map(|block| block.rules);
        let clauses = rules.flat_map(|rule| rule.clauses.iter().map(move |clause| (rule, clause)));
        clauses
            .filter(
                |(rule, clause)| matches!(clause, Clause::Where(_, template) if !rule.shrinks_to(template)),
            )
            .count() as u64
    }

    /// Normalizes the terms in `value`, if `condition` holds. None if it can hold none.
    pub fn normalize(
        &self,
        ty: &Type,
        value: &TokenStream,
        condition: &TokenStream,
    ) -> Option<TokenStream> {
        let rt = self.cx.rt;
        let this = &self.receiver;
        let walked = self.walk(ty, value)?;
        Some(
            code!(if __Mode::DEEP && #condition { let __walk = &mut #rt::innermost(#this, __run); #walked } else { #value }),
        )
    }

    /// Whether a rule may apply at `term`.
    pub fn has_rules(&self, ty: &Type, term: &TokenStream) -> TokenStream {
        let rt = self.cx.rt;
        let written = self.written(ty);
        code!(<Self as #rt::Rules<#written>>::__reach(#term) != 0)
    }

    /// `impl<..> TRAIT for NAME where .. { ITEMS }`
    fn implement(&self, owner: usize, what: &TokenStream, items: &TokenStream) -> TokenStream {
        let syntax::Impl {
            attributes,
            generics,
            owner,
            ..
        } = self.impls[owner].header;
        let (parameters, _, bounds) = generics.split_for_impl();
        let attributes = attributes.iter().filter_map(syntax::for_rustc);
        code!(#(#attributes)* #[automatically_derived] impl #parameters #what for #owner #bounds { #items })
    }

    fn function(&self, number: usize) -> Result<TokenStream> {
        let rt = self.cx.rt;
        let this = &self.receiver;
        let group = &self.groups[number];
        let Impl { block, family, .. } = &self.impls[group.owner];
        let purpose = if self.is_lazy() {
            Purpose::Lazy
        } else {
            Purpose::First
        };
        let stages = block.stages(self.cx, &group.rules, purpose, &self.holders)?;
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
            let arms = self
                .repackings(number)
                .map(|[_, whole, fields]| code!(#fields => #whole,));
            node = code!(match __node { #(#arms)* });
        }

        let ty = &block.written.ty;
        let (signature, redex) = self.signature(number);
        let stuck = self.held(family, node);
        let state = self.state();
        Ok(self.implement(group.owner, &signature, &code! {
            #[allow(unreachable_code, clippy::diverging_sub_expression)]
            fn reduce<__Mode: #rt::Mode>(&mut #this, __run: &mut #rt::Run<#state>, mut __node: #redex) -> <Self as #rt::Rules<#ty>>::Held {
                if __Mode::ACTIVE {
                    if !__run.must_pause() {
                        '__steps: loop {
                            let __subject = &__node;
                            #search;
                        }
                    } else if !__run.is_exhausted() {
                        return __run.resume(#this, __node, <Self as #signature>::reduce::<__Mode>);
                    }
                }
                #stuck
            }
        }))
    }

    fn arm(&self, group: usize, stage: &Stage<'a>, mut arm: Arm<'a>) -> (Arm<'a>, TokenStream) {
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
        let rules = &self.groups[group].rules;
        let earlier = &rules[..rules
            .iter()
            .position(|rule| rule.number == number)
            .unwrap_or_default()];
        let descent = self
            .descent(arm.rule, earlier)
            .filter(|_| self.strategy == Strategy::Innermost);
        let deep = analyzed.get(&number).unwrap_or(template);
        let mut build = |template: &Template| {
            let supplies = Supplies::new(self, &stage.automaton, &mut arm, template);
            supplies
                .resuming(self.analyzer.filter(|_| std::ptr::eq(template, deep)))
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

    fn trait_impl(&self, owner: usize) -> Result<TokenStream> {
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
        let state = self.state();
        let clauses = self.open_ended_clauses();
        let own = || {
            self.groups
                .iter()
                .enumerate()
                .filter(|(_, group)| group.owner == owner)
        };
        let patterns = |variants: &[usize]| {
            let pattern = |&variant: &usize| {
                if variant < family.variants.len() {
                    cx.pattern(family, variant, &[])
                } else {
                    code!(_)
                }
            };
            let patterns = variants.iter().map(pattern);
            code!(#(#patterns)|*)
        };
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
                    .map(|[whole, _, fields]| call(&whole, &fields))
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
        let public = self.implement(owner, &code!(#trait_path), &code!());
        let hidden = self.implement(owner, &code!(#rt::Rules<#ty>), &code! {
            type Held = #held;

            type State = #state;

            const __CLAUSES: u64 = #clauses;

            #[inline]
            fn __reach(__node: &#ty) -> usize {
                match __node { #(#reached => #depths,)* _ => 0 }
            }

            #[inline]
            #[allow(deprecated)]
            fn __is_inert(__node: &#ty) -> bool {
                match __node { #(#inert => true,)* _ => false }
            }

            #[inline]
            fn __reduce<__Mode: #rt::Mode>(&mut #this, __run: &mut #rt::Run<#state>, __node: #ty) -> #held {
                match __node { #(#calls)* _ => #stuck }
            }

            #[inline(always)]
            #[allow(deprecated)]
            fn __operands<__Pass: #rt::Pass<State = #state>>(__walk: &mut #rt::Walk<'_, Self, __Pass>, __node: #ty) -> #ty {
                #operands
            }
        });
        Ok(code!(#public #hidden))
    }
}
