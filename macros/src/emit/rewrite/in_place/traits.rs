//! The trait impls.

use proc_macro2::TokenStream;

use super::operands::operands;
use super::step::{sift_method, step};
use crate::emit::context::{local, number};
use crate::emit::impls::Impls;
use crate::emit::rewrite::appetite::appetite;
use crate::plan::Steps;

pub fn traits<'a>(impls: &'a Impls<'a>, owner: usize) -> TokenStream {
    [in_place_impl(impls, owner), apply_impl(impls, owner)]
        .into_iter()
        .collect()
}

/// The generics of an impl. `Rewrite` asks no `Clone`, so its `Apply` exists only where it has one.
fn generics<'a>(impls: &'a Impls<'a>, owner: usize) -> syn::Generics {
    let rt = impls.cx.rt;
    let mut generics = impls.header(owner).generics.clone();
    for &other in &impls.plan.impls[owner].reached {
        let own = &impls.plan.impls[other].in_place;
        if impls.plan.is_apply
            || own.placeholder.is_some() && matches!(own.steps, Steps::ByValue { .. })
        {
            continue;
        }
        let ty = impls.node_type(other);
        generics
            .make_where_clause()
            .predicates
            .extend(syn::parse2::<syn::WherePredicate>(
                code!(for<'__any> #ty: #rt::Clone),
            ));
    }
    generics
}

fn in_place_impl<'a>(impls: &'a Impls<'a>, owner: usize) -> TokenStream {
    let rt = impls.cx.rt;
    let this = &impls.receiver;
    let family = impls.family(owner);
    let ty = impls.term_type(owner);
    let error = impls.error_type();
    let mut generics = impls.with_types(owner, generics(impls, owner));
    let names: Vec<_> = (0..impls.plan.impls.len())
        .map(|other| local("Host", other))
        .collect();
    for (other, name) in names.iter().enumerate() {
        let ty: &syn::Type = impls.term_type(other);
        let parameter: TokenStream = if impls.plan.impls[owner].reached.contains(&other) {
            code!(#name: #rt::apply::Host<#ty, #error>)
        } else {
            code!(#name)
        };
        generics
            .params
            .extend(syn::parse2::<syn::GenericParam>(parameter));
    }
    let types: TokenStream = impls.types();
    let hosts = code!(#rt::apply::Hosts<#types, (#(#names,)*)>);
    let host = &names[owner];
    let index = number(owner);
    let order = impls.order();
    let step = step(impls, owner);
    let operands = operands(impls, owner);
    let sift = sift_method(impls, owner, &hosts);
    let allowed = impls.cx.allow_deprecated();
    let symbols = impls.cx.symbols(&family.ty);
    let views = impls.cx.with_new_views();
    let walker = code!(#rt::apply::Walker<'__w, Self, #hosts, #error>);
    let around = family.is_linked.then(|| code! {
    fn __around<'__w>(__walker: &mut #walker, __term: &mut #ty, __is_inner: bool, __visit: impl FnOnce(&mut #walker, &mut #ty) -> #rt::apply::Flow) -> #rt::apply::Flow {
        __walker.once_at_term(__term, __is_inner, __visit)
    }
});
    let is_wrapper = family.has_wrappers().then(|| code! {
            fn __is_wrapper(&#this, __term: &#ty) -> bool { #views #rt::Symbols::is_wrapper(#symbols, __term) }
        });
    impls.implement(owner, &generics, &code!(#rt::apply::InPlace<#ty, #hosts, #error>), &code! {
            type Host = #host;
            const __ORDER: #rt::apply::Order = #order;

            #[inline(always)]
            fn __host(__hosts: &mut #hosts) -> &mut #host { &mut __hosts.each.#index }

            #[inline]
            fn __step(&mut #this, __run: &mut #rt::apply::Progress, __hosts: &mut #hosts, __term: &mut #ty) -> #rt::apply::Tried<#error> { #views #step }

            #[inline(always)]
            #allowed
            fn __operands(__walker: &mut #rt::apply::Walker<'_, Self, #hosts, #error>, __term: &mut #ty, __depth: usize, __is_inner: bool) -> #rt::apply::Flow { #operands }

            #is_wrapper #around #sift })
}

fn apply_impl<'a>(impls: &'a Impls<'a>, owner: usize) -> TokenStream {
    let rt = impls.cx.rt;
    let header = impls.header(owner);
    let ty = impls.term_type(owner);
    let error = impls.error_type();
    let width = impls.plan.impls.len();
    let names = impls
        .plan
        .impls
        .iter()
        .enumerate()
        .flat_map(|(block, own)| {
            own.rules
                .iter()
                .map(move |&rule| impls.cx.rule_name(block, rule))
        });
    let hosts = (0..width).map(|other| {
        if other == owner {
            code!(__host)
        } else {
            code!(())
        }
    });
    let types: TokenStream = impls.types_from(owner);
    let hosts = code!(&mut #rt::apply::Hosts::<#types, _>::new((#(#hosts,)*)));
    let appetite = if header.is_in_place() {
        let appetite = appetite(impls, owner);
        code!(const { #appetite })
    } else {
        code!(<Self as #rt::Rules<#ty>>::__APPETITE)
    };
    let trait_path = &header.trait_path;
    let what = if header.is_in_place() {
        code!(#trait_path)
    } else {
        code!(#rt::apply::Apply<#ty>)
    };
    let host = code!(__host: &mut dyn #rt::apply::Host<#ty, #error>);
    let pass = code!(&mut self, __term: &mut #ty, __pass: #rt::apply::Pass, __run: &mut #rt::apply::Progress);
    impls.implement(owner, &generics(impls, owner), &what, &code! {
            type Error = #error;

            #[inline]
            fn rule_names(&self) -> #rt::Vec<&'static str> { #rt::vec([#(#names),*]) }

            #[inline]
            fn __width(&self) -> usize { #width }

            #[inline]
            fn __appetite(&self) -> #rt::Appetite { #appetite }

            #[inline]
            fn __try(&mut self, __term: &mut #ty, __run: &mut #rt::apply::Progress, #host) -> #rt::apply::Tried<#error> {
                <Self as #rt::apply::InPlace<#ty, _, #error>>::__step(self, __run, #hosts, __term)
            }

            #[inline]
            fn __pass(#pass, #host) -> #rt::Result<(), #error> {
                #rt::apply::make_pass(self, __run, #hosts, __term, __pass)
            }

            #[inline]
            fn __pass_alone(#pass) -> #rt::Result<(), #error> {
                let __host = ();
                #rt::apply::make_pass(self, __run, #hosts, __term, __pass)
            }
        })
}
