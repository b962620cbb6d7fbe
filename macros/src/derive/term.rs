//! `#[derive(Term)]`

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

use super::crate_path;
use super::derived::{Derived, Description, describing, signatures_with, with_family};
use crate::error::Diagnostic;
use crate::halt::Halt;
use crate::syntax::Declaration;

/// The path of `termatch::__rt`, for the derive on `input`.
pub fn runtime(input: &TokenStream) -> TokenStream {
    let declaration = crate::syntax::check_nesting(input)
        .and_then(|()| syn::parse2::<Declaration>(input.clone()));
    let written = declaration
        .ok()
        .and_then(|declaration| declaration.marks.crate_path);
    let root = written.map_or_else(crate_path::find, ToTokens::into_token_stream);
    quote!(#root::__rt)
}

/// `others` are the descriptions of the types that it embeds or is rewritten through.
pub fn term(
    rt: &TokenStream,
    input: TokenStream,
    others: Vec<Description>,
) -> Result<TokenStream, Halt> {
    let declaration: Declaration = syn::parse2(input).map_err(Diagnostic::from)?;
    let mut types = signatures_with(vec![declaration], others)?;
    let items = with_family(&mut types, 0, rt, |derived| {
        let impls = derived.impls(&quote!(()))?;
        let term = (!derived.family.is_linked).then(|| derived.term_impls());
        let fields: Option<TokenStream> = derived.fields_impl(&quote!(()));
        Ok(quote!(#impls #term #fields))
    });
    let describing = describing(&types, 0, items.is_err());
    let items = items.unwrap_or_else(ToTokens::into_token_stream);
    Ok(quote!(#describing #items))
}

impl Derived<'_> {
    /// The impl of `Term`, and the one by which other versions of termatch find its laws.
    fn term_impls(&self) -> TokenStream {
        let rt = self.cx.rt;
        let generics = self.comparable_generics();
        let term = self.implement(&generics, &code!(#rt::Term), &code!());
        let (parameters, arguments, bounds) = generics.split_for_impl();
        let name = &self.declaration.name;
        let ty = code!(#name #arguments);
        let allowed = self.cx.allow_deprecated();
        code! {
            #term
            #[automatically_derived] #[doc(hidden)] #allowed
            impl #parameters #rt::From<&#ty> for #rt::Equivalence<#ty> #bounds {
                #[inline]
                fn from(_: &#ty) -> Self { #rt::equivalence() }
            }
        }
    }
}
