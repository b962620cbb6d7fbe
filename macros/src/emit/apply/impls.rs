//! The trait impls.

use proc_macro2::TokenStream;

use crate::emit::context::{local, number};
use crate::emit::rewriter::{Impl, Rewriting};

impl Rewriting<'_> {
    pub fn apply_impls(&self) -> TokenStream {
        (0..self.impls.len())
            .flat_map(|owner| [self.in_place_impl(owner), self.apply_impl(owner)])
            .collect()
    }

    /// The generics of an impl. `Rewrite` asks no `Clone`, so its `Apply` exists only where it has one.
    fn generics(&self, owner: usize) -> syn::Generics {
        let rt = self.cx.rt;
        let mut generics = self.impls[owner].header.generics.clone();
        let may_clone = |own: &&Impl<'_>| {
            !own.header.is_in_place() && (own.placeholder.is_none() || self.has_own_steps())
        };
        let impls = self.reached[owner]
            .iter()
            .map(|&number| &self.impls[number]);
        for own in impls.filter(may_clone) {
            let ty = &own.block.written.ty;
            generics
                .make_where_clause()
                .predicates
                .extend(syn::parse2::<syn::WherePredicate>(
                    code!(for<'__any> #ty: #rt::Clone),
                ));
        }
        generics
    }

    fn in_place_impl(&self, owner: usize) -> TokenStream {
        let rt = self.cx.rt;
        let this = &self.receiver;
        let family = &self.impls[owner].family;
        let ty = self.impls[owner].term_type();
        let error = self.error_type();
        let mut generics = self.with_types(owner, self.generics(owner));
        let names: Vec<_> = (0..self.impls.len())
            .map(|other| local("Host", other))
            .collect();
        for (other, name) in names.iter().enumerate() {
            let ty: &syn::Type = self.impls[other].term_type();
            let parameter: TokenStream = if self.reached[owner].contains(&other) {
                code!(#name: #rt::apply::Host<#ty, #error>)
            } else {
                code!(#name)
            };
            generics
                .params
                .extend(syn::parse2::<syn::GenericParam>(parameter));
        }
        let types: TokenStream = self.types();
        let hosts = code!(#rt::apply::Hosts<#types, (#(#names,)*)>);
        let host = &names[owner];
        let index = number(owner);
        let order = self.order();
        let step = self.step(owner);
        let operands = self.operands_in_place(owner);
        let sift = self.sift_method(owner, &hosts);
        let allowed = self.cx.allow_deprecated();
        let symbols = self.cx.symbols(&family.ty);
        let views = self.cx.with_new_views();
        let walker = code!(#rt::apply::Walker<'__w, Self, #hosts, #error>);
        let around = family.is_linked.then(|| code! {
    fn __around<'__w>(__walker: &mut #walker, __term: &mut #ty, __is_inner: bool, __visit: impl FnOnce(&mut #walker, &mut #ty) -> #rt::apply::Flow) -> #rt::apply::Flow {
        __walker.once_at_term(__term, __is_inner, __visit)
    }
});
        let is_wrapper = family.has_wrappers().then(|| code! {
            fn __is_wrapper(&#this, __term: &#ty) -> bool { #views #rt::Symbols::is_wrapper(#symbols, __term) }
        });
        self.implement(owner, &generics, &code!(#rt::apply::InPlace<#ty, #hosts, #error>), &code! {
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

    fn apply_impl(&self, owner: usize) -> TokenStream {
        let rt = self.cx.rt;
        let header = self.impls[owner].header;
        let ty = self.impls[owner].term_type();
        let error = self.error_type();
        let width = self.impls.len();
        let names = self.impls.iter().flat_map(|own| {
            own.rules
                .iter()
                .map(|rule| own.block.written.rules[rule.number].title())
        });
        let hosts = (0..width).map(|other| {
            if other == owner {
                code!(__host)
            } else {
                code!(())
            }
        });
        let types: TokenStream = self.types_from(owner);
        let hosts = code!(&mut #rt::apply::Hosts::<#types, _>::new((#(#hosts,)*)));
        let appetite = if header.is_in_place() {
            let appetite = self.appetite(owner);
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
        self.implement(owner, &self.generics(owner), &what, &code! {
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
}
