//! What the derive and `signature!` share: a type's family, and its macro.

use std::hash::{DefaultHasher, Hash, Hasher};

use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, format_ident, quote};
use syn::ext::IdentExt;

use crate::emit::{Context, Graph};
use crate::error::Result;
use crate::halt::Halt;
use crate::model::{FamilyRef, Storage, SymbolRef, Type};
use crate::resolve::shapes::{Scope, macro_path, reached};
use crate::resolve::{Signatures, Source, Stop};
use crate::syntax::{Declaration, disowned};

/// A declaration, with its constructors as the emitter knows them.
pub(super) struct Derived<'a> {
    pub(super) cx: Context<'a>,
    pub(super) declaration: &'a Declaration,
    pub(super) family: &'a FamilyRef,
}

impl Derived<'_> {
    /// Whether the node `self` applies `symbol`.
    pub(super) fn applies(&self, symbol: &SymbolRef) -> TokenStream {
        let own = self.cx.symbol_of_node(self.family, &code!(self));
        let id = self.cx.symbol_id(symbol);
        code!(#own == #id)
    }

    /// `impl<..> TRAIT for NAME<..> where .. { ITEMS }`
    pub(super) fn implement(
        &self,
        generics: &syn::Generics,
        what: &TokenStream,
        items: &TokenStream,
    ) -> TokenStream {
        let name = &self.declaration.name;
        let (parameters, arguments, bounds) = generics.split_for_impl();
        let allowed = self.cx.allow_deprecated();
        code!(#[automatically_derived] #allowed impl #parameters #what for #name #arguments #bounds { #items })
    }
}

/// The path of a type, and what its macro has handed over.
pub(super) type Description = (TokenStream, Vec<Declaration>);

/// The `own` declarations, which come first, with those that they reach.
pub(super) fn signatures_with(
    own: Vec<Declaration>,
    others: Vec<Description>,
) -> std::result::Result<Signatures, Halt> {
    let is_own = |ty: &&syn::Type| match ty {
        syn::Type::Path(ty) if let Some(last) = ty.path.segments.last() => {
            own.iter().any(|own| own.answers_to(&last.ident))
        }
        _ => false,
    };
    let mut missing: Vec<TokenStream> = own
        .iter()
        .flat_map(reached)
        .filter(|ty| !is_own(ty))
        .filter_map(macro_path)
        .collect();
    missing.sort_by_cached_key(ToString::to_string);
    missing.dedup_by_key(|path| path.to_string());
    if others.is_empty() && !missing.is_empty() {
        return Err(Halt::Missing(missing));
    }
    let own = own
        .into_iter()
        .map(|declaration| (declaration.name.to_token_stream(), vec![declaration]));
    Ok(Signatures::new(own.chain(others).collect()))
}

/// What `emit` gives for the declaration with this `number`, as a tree and as a node of an arena.
pub(super) fn with_family(
    types: &mut Signatures,
    number: usize,
    rt: &TokenStream,
    emit: impl Fn(&Derived<'_>) -> Result<TokenStream>,
) -> Result<TokenStream> {
    let name = types.loaded[number].declaration.name.clone();
    let mut source = Source::default();
    let family = types.family(&types.declared(number), name.span());
    let placeholder = match &family {
        Ok(Some(family)) => crate::resolve::placeholder(family, false, types, &mut source).err(),
        _ => None,
    };
    let declaration = &types.loaded[number].declaration;
    let items = match (family, placeholder) {
        (Err(Stop::Error(error)), _) | (_, Some(Stop::Error(error))) => Err(error),
        (Ok(Some(family)), _) => emit(&Derived {
            cx: Context::new(rt, types, &source),
            declaration,
            family: &family,
        }),
        (Ok(None) | Err(Stop::Missing(_)), _) => Err(crate::error::error(
            &name,
            format!("a term type cannot be called `{name}`"),
        )),
    };
    let mut items = items?;
    items.extend(as_linked(types, number, rt, emit)?);
    Ok(items)
}

/// The macros that describe a type to a block. One that has failed describes nothing, so that no block
/// adds errors of its own.
pub(super) fn describing(types: &Signatures, number: usize, has_failed: bool) -> TokenStream {
    let description = if has_failed {
        TokenStream::new()
    } else {
        description(types, number)
    };
    macros(&types.loaded[number].declaration, &description)
}

/// What `emit` gives for a node type, as a block on an arena sees it.
fn as_linked(
    types: &mut Signatures,
    number: usize,
    rt: &TokenStream,
    emit: impl Fn(&Derived<'_>) -> Result<TokenStream>,
) -> Result<TokenStream> {
    if !types.loaded.nodes().any(|node| node == number) {
        return Ok(TokenStream::new());
    }
    types.restart(Storage::Arena);
    let items = match types.family(&types.declared(number), Span::call_site()) {
        Ok(Some(family)) => {
            let cx = Context {
                rt,
                types,
                source: &Source::default(),
                graph: Graph::Compared(&family),
                blocks: &[],
            };
            emit(&Derived {
                cx,
                declaration: &types.loaded[number].declaration,
                family: &family,
            })
        }
        Err(Stop::Error(error)) => Err(error),
        Ok(None) | Err(Stop::Missing(_)) => Ok(TokenStream::new()),
    };
    types.restart(Storage::Tree);
    items
}

/// A declaration, and then each that it reaches.
pub fn description(types: &Signatures, first: usize) -> TokenStream {
    let mut numbers = vec![first];
    let mut done = 0;
    while let Some(&number) = numbers.get(done) {
        let declaration = &types.loaded[number].declaration;
        let scope = Scope {
            owner: Some((declaration, number, &types.declared(number))),
        };
        for ty in reached(declaration) {
            let ty: Type = scope.shape(ty);
            let own: Option<usize> = types.loaded.declaration_of(&ty);
            let other: Option<usize> = own.or_else(|| types.loaded.node_by_id_name(&ty));
            numbers.extend(other.filter(|other| !numbers.contains(other)));
        }
        done += 1;
    }
    numbers
        .into_iter()
        .map(|number| types.loaded[number].declaration.to_token_stream())
        .collect()
}

fn macros(declaration: &Declaration, description: &TokenStream) -> TokenStream {
    let Declaration {
        name, visibility, ..
    } = declaration;

    let hidden = format_ident!(
        "__termatch_{}_{:016x}",
        name.unraw(),
        fingerprint(description, name.span())
    );
    // A block that meets the id in another type asks for this one by the id's name. A glob lets several
    // types have one id.
    let by_id = declaration.id_name().map(|id| {
    let module = format_ident!("{}_id", hidden.to_string().to_lowercase());
    let inner = if !matches!(visibility, syn::Visibility::Public(_)) { quote!(pub(crate) use #hidden as #id;) } else {
        quote!(#[cfg(not(proc_macro))] pub use #hidden as #id; #[cfg(proc_macro)] pub(crate) use #hidden as #id;) };
    disowned(quote!(#[doc(hidden)] mod #module { #inner } #[doc(hidden)] #visibility use #module::*;))
});
    let own = describing_macro(visibility, name, &hidden, description);
    quote!(#own #by_id)
}

/// A macro that hands over `description`. It is imported as `name`, with any module that is called `hidden` too.
pub fn describing_macro(
    visibility: &syn::Visibility,
    name: &syn::Ident,
    hidden: &syn::Ident,
    description: &TokenStream,
) -> TokenStream {
    let import = |visibility: &dyn ToTokens| {
        disowned(quote!(#[doc(hidden)] #visibility use #hidden as #name;))
    };
    let mut export = TokenStream::new();
    let mut imports = import(visibility);
    if matches!(visibility, syn::Visibility::Public(_)) {
        // A proc-macro crate can export no `macro_rules!`, and no type either.
        let inside_crate = import(&quote!(pub(crate)));
        // In a function, `non_local_definitions` objects to the export. To allow that by name is an error
        // in a crate that forbids it.
        export = quote!(#[cfg_attr(not(proc_macro), macro_export, allow(warnings))]);
        imports = quote!(#[cfg(not(proc_macro))] #imports #[cfg(proc_macro)] #inside_crate);
    }
    quote! {
    #[doc(hidden)]
    #export
    macro_rules! #hidden {
        ({ $($next:tt)* } $($rest:tt)*) => { $($next)*! { $($rest)* { #description } } };
    }
    #imports }
}

/// An exported macro lives at the crate's root, so its name must differ from every other type's.
/// It must also be the same on every build, wherever the crate lies.
pub fn fingerprint(description: &TokenStream, name: Span) -> u64 {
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
