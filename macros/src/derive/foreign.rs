//! `signature!`: a type of another crate gets its macro, and rustc checks the declaration against it.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote, quote_spanned};
use syn::parse::{ParseStream, Parser};
use syn::spanned::Spanned;

use super::derived::{Derived, Description, describing, fingerprint, signatures_with, with_family};
use crate::emit::local;
use crate::error::{Diagnostic, error};
use crate::halt::Halt;
use crate::syntax::{Answers, Declaration, disowned};

pub fn signatures(
    rt: &TokenStream,
    input: TokenStream,
    others: Vec<Description>,
    cfg: &[bool],
) -> Result<TokenStream, Halt> {
    let mut declarations = configured(input.clone(), cfg)?;
    if let Some(Declaration { name, .. }) = declarations
        .iter()
        .find(|declaration| declaration.home.is_none())
    {
        return Err(error(
            name,
            format!("say where `{name}` is, as in `enum {name} in serde_json`"),
        )
        .into());
    }
    // Without any attribute, the types are compared by their own `==`.
    let first = declarations
        .iter()
        .find(|declaration| declaration.has_marks());
    let call = first.map(|first| fingerprint(&input, first.name.span()) | 1);
    for declaration in &mut declarations {
        declaration.marks.call = call;
        if !declaration.generics.params.is_empty() {
            declaration.marks.fields_call = Some(fingerprint(&input, declaration.name.span()) | 1);
        }
    }
    let count = declarations.len();
    let mut types = signatures_with(declarations, others)?;
    let mut names = TokenStream::new();
    let emit = |derived: &Derived<'_>| {
        let impls = call.map(|_| derived.impls(&code!(__Mark))).transpose()?;
        let fields: Option<TokenStream> = derived.fields_impl(&code!(__Mark));
        Ok(derived.agreement(&code!(#impls #fields)))
    };
    let items: Vec<_> = (0..count)
        .map(|number| with_family(&mut types, number, rt, emit))
        .collect();
    // The impls of one type need those of the others.
    let has_failed = items.iter().any(Result::is_err);
    let hidden: TokenStream = items
        .into_iter()
        .filter(|items| items.is_err() == has_failed)
        .flat_map(|items| items.unwrap_or_else(ToTokens::into_token_stream))
        .collect();
    for number in 0..count {
        let describing = describing(&types, number, has_failed);
        let Declaration {
            visibility,
            name,
            home,
            ..
        } = &types.loaded[number].declaration;
        let import = disowned(quote!(#visibility use #home::#name;));
        names.extend(code!(#import #describing));
    }
    Ok(code!(#names const _: () = { pub struct __Mark; #hidden };))
}

/// The declarations, without the types, variants and fields that a `cfg` turns off.
fn configured(input: TokenStream, cfg: &[bool]) -> Result<Vec<Declaration>, Halt> {
    let mut answers = Answers::new(cfg);
    let parse = |input: ParseStream<'_>| {
        let mut declarations = Vec::new();
        while !input.is_empty() {
            declarations.extend(Declaration::configured(input, Some(&mut answers))?);
        }
        Ok(declarations)
    };
    let declarations = parse.parse2(input);
    match answers.missing {
        Some(predicate) => Err(Halt::Cfg(predicate)),
        None => Ok(declarations.map_err(Diagnostic::from)?),
    }
}

impl Derived<'_> {
    /// A function that compiles only if the declaration is right, and the `impls`. Names in them are looked up in the
    /// type's own module first.
    fn agreement(&self, impls: &TokenStream) -> TokenStream {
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
                let ty = &field.written;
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
        let glob = disowned(quote!(use #home::*;));
        let value = syn::Ident::new("__value", name.span());
        code! {
            const _: () = {
                #glob
                use #rt::Probe as __Field;

                fn agrees #parameters(#value: &#name #arguments) #bounds {
                    match #value { #(#arms)* #others }
                }
                #impls
            };
        }
    }
}
