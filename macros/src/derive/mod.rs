//! `#[derive(Term)]` and `signature!`.
//!
//! A macro cannot look a type up. So each term type gets a `macro_rules!` of its own name, which
//! adds the type's description to a call of the compiler. Types and macros have separate
//! namespaces, so every `use` of the type brings the macro along.

mod compare;
mod crate_path;
mod foreign;
mod node;

use std::hash::{DefaultHasher, Hash, Hasher};

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, format_ident, quote};
use syn::ext::IdentExt;

pub use self::foreign::signatures;
use crate::emit::Context;
use crate::error::Result;
use crate::model::FamilyRef;
use crate::resolve::{Signatures, Source, Stop};
use crate::syntax::{self, Declaration};

/// A declaration, with its constructors as the emitter knows them.
struct Derived<'a> {
    cx: Context<'a>,
    declaration: &'a Declaration,
    family: &'a FamilyRef,
}

pub fn term(input: TokenStream) -> Result<TokenStream> {
    syntax::check_nesting(&input)?;
    let declaration: Declaration = syn::parse2(input)?;
    let rt = declaration
        .crate_path
        .as_ref()
        .map_or_else(crate_path::find, ToTokens::to_token_stream);
    Ok(with_family(declaration, &quote!(#rt::__rt), |derived| {
        let node = derived.node_impl()?;
        let compare = derived.term_impl();
        Ok(quote!(#node #compare))
    }))
}

/// Gives the type's macro, and what `emit` gives. The macro is there even after an error, so that
/// the blocks which use the type add no errors of their own.
fn with_family(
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

fn describing_macro(declaration: &Declaration, is_sound: bool) -> TokenStream {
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
fn fingerprint(description: &TokenStream, name: Span) -> u64 {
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
