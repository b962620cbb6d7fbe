//! The impl of `Apply`, and that of the hidden trait by which a walk runs the steps.

use proc_macro2::TokenStream;
use syn::Ident;

use super::operands::operands;
use super::sieve::sieve_methods;
use super::step::{own_step, part_trait, step};
use crate::emit::context::{Context, local};
use crate::emit::impls::Impls;
use crate::emit::rewrite::appetite::appetite;
use crate::emit::rewrite::excision::{excise_impl, salvage_impl};
use crate::model::{FamilyKind, FamilyRef};
use crate::plan::{Impl, Matcher, Placeholder, Steps};
use crate::syntax;

pub fn traits<'a>(impls: &'a Impls<'a>, owner: usize) -> TokenStream {
    let hidden: TokenStream = in_place_impl(impls, owner);
    let public: TokenStream = apply_impl(impls, owner);
    let parts: TokenStream = part_impls(impls, owner);
    let excision: TokenStream = excise_impl(impls, owner);
    let salvage: TokenStream = salvage_impl(impls, owner);
    code!(#hidden #parts #excision #salvage #public)
}

/// An impl for each part of the rules, if they are cut into parts.
fn part_impls<'a>(impls: &'a Impls<'a>, owner: usize) -> TokenStream {
    let mut items: TokenStream = TokenStream::new();
    let Steps::Own {
        matcher: Matcher::Split { parts, .. },
        may_fail,
    } = &impls.plan.impls[owner].in_place.steps
    else {
        return items;
    };
    let rt: &TokenStream = impls.cx.rt;
    let this: &Ident = &impls.receiver;
    let ty: &syn::Type = impls.term_type(owner);
    let error: TokenStream = impls.error_type();
    let generics: syn::Generics = hosted_generics(impls, owner);
    let views: TokenStream = impls.cx.with_new_views();
    for (index, part) in parts.iter().enumerate() {
        let step: TokenStream = own_step(impls, owner, &part.searches, *may_fail);
        items.extend(impls.implement(owner, &generics, &part_trait(impls, owner, index), &code! {
            #[inline(never)]
            fn __attempt(&mut #this, __run: &mut #rt::apply::Progress, __host: &mut __Host, __term: &mut #ty) -> #rt::apply::Tried<#error> {
                #views
                #step
            }
        }));
    }
    items
}

/// The generics of an impl. `Rewrite` asks no `Clone`, so its `Apply` exists only where it has one.
fn generics(impls: &Impls<'_>, owner: usize) -> syn::Generics {
    let rt: &TokenStream = impls.cx.rt;
    let mut generics: syn::Generics = impls.header(owner).generics.clone();
    for &other in &impls.plan.impls[owner].reached {
        if impls.plan.impls[other].in_place.asks_clone {
            let ty: &syn::Type = impls.node_type(other);
            add_bound(&mut generics, code!(for<'__any> #ty: #rt::Clone));
        }
    }
    generics
}

fn add_bound(generics: &mut syn::Generics, bound: TokenStream) {
    let bounds = &mut generics.make_where_clause().predicates;
    bounds.extend(syn::parse2::<syn::WherePredicate>(bound));
}

fn add_parameter(generics: &mut syn::Generics, parameter: TokenStream) {
    (generics.params).extend(syn::parse2::<syn::GenericParam>(parameter));
}

/// The same with a `__Host`. Its store has a slot for each impl, of which this one can name only those it reaches.
fn hosted_generics(impls: &Impls<'_>, owner: usize) -> syn::Generics {
    let rt: &TokenStream = impls.cx.rt;
    let mut generics: syn::Generics = impls.with_types(owner, generics(impls, owner));
    let mut slots: Vec<TokenStream> = Vec::new();
    for other in 0..impls.plan.impls.len() {
        let kind: Ident = local("Kind", other);
        add_parameter(&mut generics, code!(#kind));
        if !impls.plan.impls[owner].reached.contains(&other) {
            slots.push(code!(#kind));
            continue;
        }
        let ty: &syn::Type = impls.term_type(other);
        add_bound(&mut generics, code!(#kind: #rt::apply::Kind<#ty, __Root>));
        slots.push(match impls.plan.impls[other].in_place.placeholder {
            Placeholder::Spare => code!((#kind, #rt::apply::Spare<#ty>)),
            Placeholder::Value(_) | Placeholder::None => code!((#kind, ())),
        });
    }
    let error: TokenStream = impls.error_type();
    let types: TokenStream = impls.types();
    add_parameter(&mut generics, code!(__Root));
    add_parameter(
        &mut generics,
        code!(__Host: #rt::apply::Host<Self, #error, Root = __Root, Types = #types, Slots = (#(#slots,)*)>),
    );
    generics
}

fn in_place_impl<'a>(impls: &'a Impls<'a>, owner: usize) -> TokenStream {
    let cx: Context<'_> = impls.cx;
    let rt: &TokenStream = cx.rt;
    let this: &Ident = &impls.receiver;
    let ty: &syn::Type = impls.term_type(owner);
    let error: TokenStream = impls.error_type();
    let kind: Ident = local("Kind", owner);
    let strategy: TokenStream = impls.strategy();
    let has_sieves: bool = !impls.plan.impls[owner].in_place.sieves.is_empty();
    let outline: TokenStream = outline(impls, owner);
    let views: TokenStream = cx.with_new_views();
    let step: TokenStream = step(impls, owner);
    let operands: TokenStream = operands(impls, owner);
    let allowed: Option<TokenStream> = cx.allow_deprecated();
    let mut items: TokenStream = code! {
        type Kind = #kind;

        const __STRATEGY: #rt::apply::Strategy = #strategy;

        const __HAS_SIEVES: bool = #has_sieves;

        #[inline(always)]
        fn __outline() -> &'static #rt::apply::Outline { const { &#outline } }

        #[inline]
        fn __step(&mut #this, __run: &mut #rt::apply::Progress, __host: &mut __Host, __term: &mut #ty) -> #rt::apply::Tried<#error> {
            #views #step
        }

        #[inline(always)]
        #allowed
        fn __operands(__walker: &mut #rt::apply::Walker<'_, Self, __Host, #error>, __term: &mut #ty, __depth: usize, __is_inner: bool) -> #rt::apply::Flow {
            #operands
        }
    };
    items.extend(questions(impls, owner));
    items.extend(sieve_methods(impls, owner));
    if impls.family(owner).is_linked {
        let walker: TokenStream = code!(#rt::apply::Walker<'__w, Self, __Host, #error>);
        items.extend(code! {
            fn __around<'__w>(__walker: &mut #walker, __term: &mut #ty, __approach: #rt::apply::Approach, __visit: impl FnOnce(&mut #walker, &mut #ty) -> #rt::apply::Flow) -> #rt::apply::Flow {
                __walker.once_at_term(__term, __approach, __visit)
            }
        });
    }
    let what: TokenStream = code!(#rt::apply::InPlace<#ty, __Host, #error>);
    impls.implement(owner, &hosted_generics(impls, owner), &what, &items)
}

fn outline(impls: &Impls<'_>, owner: usize) -> TokenStream {
    let rt: &TokenStream = impls.cx.rt;
    let own: &Impl = &impls.plan.impls[owner];
    let strategy: TokenStream = impls.strategy();
    let has_rules: bool = own
        .reached
        .iter()
        .any(|&other| !impls.plan.impls[other].rules.is_empty());
    let repeats: bool = impls.plan.repeats_in_place;
    let clauses: u64 = impls.plan.open_ended_clauses;
    let mut appetite: TokenStream = appetite(impls, owner);
    if !impls.plan.is_apply {
        let ty: &syn::Type = impls.node_type(owner);
        appetite = code!(<Self as #rt::Rules<#ty>>::__APPETITE);
    }
    let sort: TokenStream = sort(impls, owner);
    let further = impls
        .plan
        .further(owner)
        .map(|other| self::sort(impls, other));
    let ruled = impls
        .plan
        .further_with_rules(owner)
        .map(|other| self::sort(impls, other));
    let passes_through: bool = impls.plan.passes_through(owner);
    code!(#rt::apply::Outline {
        strategy: #strategy,
        has_rules: #has_rules,
        repeats: #repeats,
        clauses: #clauses,
        appetite: #appetite,
        sort: #sort,
        further: &[#(#further),*],
        ruled: &[#(#ruled),*],
        passes_through: #passes_through,
    })
}

fn sort(impls: &Impls<'_>, owner: usize) -> TokenStream {
    let rt: &TokenStream = impls.cx.rt;
    let node: &syn::Type = impls.node_type(owner);
    let (kind, ty): (Ident, &syn::Type) = (local("Kind", owner), impls.term_type(owner));
    let key: TokenStream = code!(<#kind as #rt::apply::Kind<#ty, __Root>>::KEY);
    if impls.family(owner).kind == FamilyKind::List {
        code!(#rt::apply::Sort::of_list::<#node>(#key))
    } else {
        code!(#rt::apply::Sort::of::<#node>(#key))
    }
}

/// The methods that tell a walk about the constructor of a term.
fn questions(impls: &Impls<'_>, owner: usize) -> TokenStream {
    let cx: Context<'_> = impls.cx;
    let rt: &TokenStream = cx.rt;
    let this: &Ident = &impls.receiver;
    let family: &FamilyRef = impls.family(owner);
    let ty: &syn::Type = impls.term_type(owner);
    let views: TokenStream = cx.with_new_views();
    let node: TokenStream = cx.stored(&family.ty, &code!(__term));
    let allowed: Option<TokenStream> = cx.allow_deprecated();
    let reach: TokenStream = if impls.plan.is_apply {
        let arms: TokenStream = impls.reaches(owner);
        code!(#views let __reach = match #node { #arms _ => 0 }; __reach)
    } else {
        code!(<Self as #rt::Rules<#ty>>::__reach(__term))
    };
    let mut items: TokenStream = code! {
        #[inline]
        #allowed
        fn __reach(&#this, __term: &#ty) -> usize { #reach }
    };
    if !family.is_linked && family.kind != FamilyKind::List {
        let is_inert: TokenStream = impls.is_inert(owner, &code!(__term));
        items.extend(code! {
            #[inline(always)]
            #allowed
            fn __is_inert(__term: &#ty) -> bool { #is_inert }
        });
    }
    let idle: &[usize] = &impls.plan.impls[owner].idle_watchers;
    if !idle.is_empty() {
        let pattern: TokenStream = cx.any_of(family, idle);
        let reach: TokenStream = impls.reach_in_place(owner, &code!(__term));
        items.extend(code! {
            #allowed
            fn __has_rules(&#this, __term: &#ty) -> bool {
                #views
                let __has_rules = match #node { #pattern => false, _ => #reach != 0 };
                __has_rules
            }
        });
    }
    if family.has_wrappers() {
        let symbols: TokenStream = cx.symbols(&family.ty);
        items.extend(code! {
            fn __is_wrapper(&#this, __term: &#ty) -> bool { #views #rt::Symbols::is_wrapper(#symbols, __term) }
        });
    }
    items
}

fn apply_impl(impls: &Impls<'_>, owner: usize) -> TokenStream {
    let rt: &TokenStream = impls.cx.rt;
    let header: &syntax::Impl = impls.header(owner);
    let ty: &syn::Type = impls.term_type(owner);
    let error: TokenStream = impls.error_type();
    let mut names: Vec<String> = Vec::new();
    for (block, own) in impls.plan.impls.iter().enumerate() {
        names.extend(
            own.rules
                .iter()
                .map(|&rule| impls.cx.rule_name(block, rule)),
        );
    }
    let alone: TokenStream = store(impls, owner, |_| code!(Keyed(#rt::keys::Unkept)));
    let in_team: TokenStream = store(impls, owner, |other| {
        if other == owner {
            return code!(Start);
        }
        let key: TokenStream = impls
            .cx
            .key(&impls.plan.impls[owner].in_place.routes[&other]);
        code!(Keyed(#key))
    });
    let dispatch: TokenStream = dispatch(impls, owner);
    let trait_path: &syn::Path = &header.trait_path;
    let what: TokenStream = if impls.plan.is_apply {
        code!(#trait_path)
    } else {
        code!(#rt::apply::Apply<#ty>)
    };
    impls.implement(owner, &generics(impls, owner), &what, &code! {
        type Error = #error;

        #[inline]
        fn try_apply(&mut self, __term: &mut #ty, __pass: #rt::apply::Pass) -> #rt::Result<#rt::apply::Applied, #error> {
            #rt::apply::apply_alone(self, #alone, __term, __pass)
        }

        #[inline]
        fn rule_names(&self) -> #rt::Vec<&'static str> { #rt::vec([#(#names),*]) }

        #[inline]
        fn __enlist<'__team>(&'__team mut self, __team: &mut #rt::apply::Team<'__team, #ty, #error>) {
            __team.enlist(self, #in_team, #dispatch);
        }
    })
}

/// A new `Store` for a pass that begins at `owner`. `kind` names the `Kind` of each impl that it reaches.
fn store(impls: &Impls<'_>, owner: usize, kind: impl Fn(usize) -> TokenStream) -> TokenStream {
    let rt: &TokenStream = impls.cx.rt;
    let mut slots: Vec<TokenStream> = Vec::new();
    for (other, own) in impls.plan.impls.iter().enumerate() {
        if !impls.plan.impls[owner].reached.contains(&other) {
            slots.push(code!(()));
            continue;
        }
        let kind: TokenStream = kind(other);
        let ty: &syn::Type = impls.term_type(other);
        slots.push(match own.in_place.placeholder {
            Placeholder::Spare => code!((#rt::apply::#kind, #rt::apply::Spare::<#ty>::NONE)),
            Placeholder::Value(_) | Placeholder::None => code!((#rt::apply::#kind, ())),
        });
    }
    let types: TokenStream = impls.types_from(owner);
    code!(#rt::apply::Store::<#types, _>::new((#(#slots,)*)))
}

/// The closure that runs an errand of another set with the impl for its term.
fn dispatch(impls: &Impls<'_>, owner: usize) -> TokenStream {
    let rt: &TokenStream = impls.cx.rt;
    let root: &syn::Type = impls.term_type(owner);
    let mut arms: TokenStream = TokenStream::new();
    for other in impls.plan.further(owner) {
        let (node, ty): (&syn::Type, &syn::Type) = (impls.node_type(other), impls.term_type(other));
        arms.extend(code! {
            #rt::apply::Place::Other(__sort, _) if __sort.is::<#node>() => __walker.run_errand_at::<#ty>(__place, __errand),
        });
    }
    code!(|__walker, __place, __errand| match __place {
        #rt::apply::Place::Root(..) => __walker.run_errand_at::<#root>(__place, __errand),
        #arms
        #rt::apply::Place::Other(..) => #rt::Ok(#rt::None),
    })
}
