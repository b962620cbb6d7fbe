//! What the derive and `signature!` share: a type's family, and its macro.

use std::hash::{DefaultHasher, Hash, Hasher};

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, format_ident, quote};
use syn::ext::IdentExt;

use crate::emit::Context;
use crate::error::Result;
use crate::model::FamilyRef;
use crate::resolve::{Signatures, Source, Stop};
use crate::syntax::Declaration;

/// A declaration, with its constructors as the emitter knows them.
pub(super) struct Derived<'a> {
    pub(super) cx: Context<'a>,
    pub(super) declaration: &'a Declaration,
    pub(super) family: &'a FamilyRef,
}

/// Gives the type's macro, and what `emit` gives. The macro is there even after an error, so that
/// the blocks which use the type add no errors of their own.
pub(super) fn with_family(
    declaration: Declaration,
    rt: &TokenStream,
    emit: impl FnOnce(&Derived<'_>) -> Result<TokenStream>,
) -> TokenStream {
    let name = declaration.name.clone();
    let mut types = Signatures::new(vec![(name.to_token_stream(), declaration)]);
    let family = types.family(&types.declared(), name.span());
    let declaration = &types.loaded[0].declaration;
    let items = match family {
        Ok(Some(family)) => emit(&Derived {
            cx: Context {
                rt,
                types: &types,
                source: &Source::default(),
            },
            declaration,
            family: &family,
        }),
        Err(Stop::Error(error)) => Err(error),
        Ok(None) | Err(Stop::Missing(_)) => Err(crate::error::error(
            &name,
            format!("a term type cannot be called `{name}`"),
        )),
    };
    let describing = describing_macro(declaration, items.is_ok());
    let items = items.unwrap_or_else(ToTokens::into_token_stream);
    quote!(#describing #items)
}

pub(super) fn describing_macro(declaration: &Declaration, is_sound: bool) -> TokenStream {
    let Declaration {
        name, visibility, ..
    } = declaration;
    let description = if is_sound {
        declaration.to_token_stream()
    } else {
        TokenStream::new()
    };
    let hidden = format_ident!(
        "__termatch_{}_{:016x}",
        name.unraw(),
        fingerprint(&description, name.span())
    );
    let import = |visibility: &dyn ToTokens| quote!(#[doc(hidden)] #[allow(unused_imports)] #visibility use #hidden as #name;);
    let mut export = TokenStream::new();
    let mut imports = import(visibility);
    if matches!(visibility, syn::Visibility::Public(_)) {
        // A proc-macro crate can export no `macro_rules!`, and no type either.
        let inside_crate = import(&quote!(pub(crate)));
        export = quote!(#[cfg_attr(not(proc_macro), macro_export)]);
        imports = quote!(#[cfg(not(proc_macro))] #imports #[cfg(proc_macro)] #inside_crate);
    }
    quote! {
        #[doc(hidden)]
        #[allow(non_local_definitions)]
        #export
        macro_rules! #hidden {
            ({ $($next:tt)* } $($rest:tt)*) => { $($next)*! { $($rest)* { #description } } };
        }
        #imports
    }
}

/// An exported macro lives at the crate's root, so its name must differ from every other type's.
/// It must also be the same on every build, wherever the crate lies.
pub(super) fn fingerprint(description: &TokenStream, name: Span) -> u64 {
    let mut hasher = DefaultHasher::new();
    description.to_string().hash(&mut hasher);
    if proc_macro::is_available() {
        for span in [name.unwrap(), proc_macro::Span::call_site()] {
            let file = span.file().replace('\\', "/");
            let root = "src/";
            (
                file.rsplit_once(root).map_or(&*file, |(_, inside)| inside),
                span.line(),
                span.column(),
            )
                .hash(&mut hasher);
        }
        // One declaration may be expanded twice, by a macro or as two modules. Only the number of the
        // expansion tells those apart. It is the same on every build of one source, and only `Debug` shows it.
        let site = format!("{:?}", proc_macro::Span::mixed_site());
        site.split_whitespace().next().hash(&mut hasher);
    }
    hasher.finish()
}
