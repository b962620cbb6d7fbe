//! `signature!`: a type of another crate gets its macro, and rustc checks the declaration against it.

use proc_macro2::TokenStream;
use quote::quote_spanned;
use syn::parse::{ParseStream, Parser};
use syn::spanned::Spanned;

use super::derived::{Derived, with_family};
use crate::emit::local;
use crate::error::{Result, error};
use crate::syntax::Declaration;

pub fn signatures(rt: &TokenStream, input: TokenStream) -> Result<TokenStream> {
    let all = |input: ParseStream<'_>| {
        std::iter::from_fn(|| (!input.is_empty()).then(|| input.parse()))
            .collect::<syn::Result<Vec<Declaration>>>()
    };
    let signature = |declaration: Declaration| {
        let Declaration {
            visibility,
            name,
            home: Some(home),
            ..
        } = &declaration
        else {
            let message = format!(
                "say where `{0}` is, as in `enum {0} in serde_json`",
                declaration.name
            );
            return Err(error(&declaration.name, message));
        };
        let import = code!(#[allow(unused_imports)] #visibility use #home::#name;);
        let rest = with_family(declaration, rt, |derived| Ok(derived.agreement()));
        Ok(code!(#import #rest))
    };
    all.parse2(input)?.into_iter().map(signature).collect()
}

impl Derived<'_> {
    /// A function that compiles only if the declaration is right. Names in it are looked up in the
    /// type's own module first.
    fn agreement(&self) -> TokenStream {
        let rt = self.cx.rt;
        let Declaration {
            name,
            home,
            generics,
            variants,
            is_enum,
            is_open,
            ..
        } = self.declaration;
        let arms = variants.iter().map(|variant| {
            let (members, names): (Vec<_>, Vec<_>) = variant
                .fields
                .iter()
                .enumerate()
                .map(|(at, field)| (&field.member, local("f", at)))
                .unzip();
            let checks = variant.fields.iter().zip(&names).map(|(field, name)| {
                let ty = &field.ty;
                let found = code!(let __found = #rt::Probe::of(#name););
                let expected = quote_spanned!(ty.span()=> __Field::<#ty>::new());
                code!(#found __found.is(#expected);)
            });
            let own = &variant.name;
            let rest = variant.is_open.then(|| code!(..));
            let path = if *is_enum {
                code!(#name::#own)
            } else {
                code!(#name)
            };
            let fields = quote_spanned!(own.span()=> { #(#members: #names,)* #rest });
            code!(#path #fields => { #(#checks)* })
        });
        let (parameters, arguments, bounds) = generics.split_for_impl();
        let others = is_open.then(|| code!(_ => {}));
        let value = syn::Ident::new("__value", name.span());
        code! {
            const _: () = {
                #[allow(unused_imports)]
                use #home::*;
                #[allow(unused_imports)]
                use #rt::Probe as __Field;

                #[allow(dead_code)]
                fn agrees #parameters(#value: &#name #arguments) #bounds {
                    match #value { #(#arms)* #others }
                }
            };
        }
    }
}
