//! The items for each named pattern.

use std::rc::Rc;

use proc_macro2::TokenStream;
use quote::{format_ident, quote};
use syn::Ident;
use syn::ext::IdentExt;
use syn::parse::Parser;

use super::functions::Functions;
use crate::derive::{describing_macro, description, fingerprint};
use crate::editor;
use crate::emit::{Context, Naming};
use crate::error::{Diagnostic, error};
use crate::halt::Halt;
use crate::model::Storage;
use crate::resolve::library::{FIRST_TYPE, KnownPattern};
use crate::resolve::{self, Signatures, Source, Stop, key};
use crate::syntax::{
    Compiled, Declaration, Definition, NamedPattern, Path, anchor_modules, calls, text,
};

/// A path, and what its macro has handed over.
type Fact = (TokenStream, TokenStream);

struct Declarer<'a> {
    rt: &'a TokenStream,
    all: &'a [NamedPattern],
    facts: &'a [Fact],
    call: String,
    /// The description of each pattern that is done. It is empty after an error.
    done: Vec<Option<TokenStream>>,
    open: Vec<usize>,
    items: TokenStream,
}

pub fn patterns(rt: &TokenStream, input: TokenStream, facts: &[Fact]) -> Result<TokenStream, Halt> {
    let all = NamedPattern::parse_all
        .parse2(input.clone())
        .map_err(Diagnostic::from)?;
    let Some(first) = all.first() else {
        return Ok(TokenStream::new());
    };
    let call = format!("{:016x}", fingerprint(&input, first.name.span()));
    let mut declarer = Declarer {
        rt,
        all: &all,
        facts,
        call,
        done: vec![None; all.len()],
        open: Vec::new(),
        items: TokenStream::new(),
    };
    let is_known = |path: &&Path| {
        declarer.local(path).is_some() || facts.iter().any(|fact| key(&fact.0) == key(&path.tokens))
    };
    let used = calls(all.iter().flat_map(NamedPattern::patterns));
    Halt::unless_empty(
        used.filter(|path| !is_known(path))
            .map(|path| path.tokens.clone())
            .collect(),
    )?;
    for number in 0..all.len() {
        declarer.describe(number)?;
    }
    Ok(declarer.items)
}

/// Macros that describe nothing, so that the blocks which use them add no errors.
pub fn stand_ins(input: &TokenStream) -> TokenStream {
    let tokens: Vec<_> = input.clone().into_iter().collect();
    let header = |input: syn::parse::ParseStream<'_>| {
        syn::Attribute::parse_outer(input)?;
        let header: (syn::Visibility, Ident) = (input.parse()?, input.parse()?);
        input.parse::<TokenStream>().map(|_| header)
    };
    let headers = tokens
        .split(|token| token.to_string() == ";")
        .filter_map(|item| header.parse2(item.iter().cloned().collect()).ok());
    let stand_in = |(visibility, name): (syn::Visibility, Ident)| {
        let hidden = format_ident!(
            "__termatch_{}_{:016x}",
            name.unraw(),
            fingerprint(input, name.span())
        );
        describing_macro(&visibility, &name, &hidden, &TokenStream::new())
    };
    headers.map(stand_in).collect()
}

impl Declarer<'_> {
    /// The pattern of this call that `path` names.
    fn local(&self, path: &Path) -> Option<usize> {
        let is_here = path.qualifier.is_empty() || key(&path.qualifier) == "self";
        self.all
            .iter()
            .position(|named| is_here && named.name == path.name)
    }

    /// Declares a pattern, after those that it uses, and gives its description.
    fn describe(&mut self, number: usize) -> Result<TokenStream, Halt> {
        if let Some(description) = &self.done[number] {
            return Ok(description.clone());
        }
        let named = &self.all[number];
        let hidden = format_ident!(
            "__termatch_{}_{}",
            named.name.unraw().to_string().to_lowercase(),
            self.call
        );
        self.open.push(number);
        let declared = self
            .used(named)
            .and_then(|used| self.declare(named, &hidden, &used));
        self.open.pop();
        let (description, items) = match declared {
            Ok(declared) => declared,
            Err(Halt::Errors(errors)) => (TokenStream::new(), quote!(#(#errors)*)),
            Err(other) => return Err(other),
        };
        let describing = if crate::host::is_editor() {
            for_editor(named, &description)
        } else {
            describing_macro(&named.visibility, &named.name, &hidden, &description)
        };
        let conditions: Vec<_> = named
            .attributes
            .iter()
            .filter(|attribute| attribute.path().is_ident("cfg"))
            .collect();
        let all = quote!(#items #describing);
        match conditions[..] {
            [] => self.items.extend(all),
            _ => {
                let rt = self.rt;
                self.items
                    .extend(quote!(#(#conditions)* #rt::cfg_select! { _ => { #all } }));
            }
        }
        Ok(self.done[number].insert(description).clone())
    }

    /// The named patterns that `named` uses, each once.
    fn used(&mut self, named: &NamedPattern) -> Result<Vec<Fact>, Halt> {
        let mut used: Vec<Fact> = Vec::new();
        for path in calls(named.patterns()) {
            let is_it = |fact: &&Fact| key(&fact.0) == key(&path.tokens);
            let description = match self.local(path) {
                _ if used.iter().any(|fact| is_it(&fact)) => continue,
                Some(number) if self.open.contains(&number) => {
                    let note = "a named pattern is written out where it is used, so it cannot lead back to itself";
                    let help =
                        "search with `deep`, or call a recursive function in a `where` clause";
                    return Err(error(path, format!("`{}!` uses itself", path.name))
                        .note(note.into())
                        .help(help.into())
                        .into());
                }
                Some(_) if self.open.len() > crate::limits::NAMED_DEPTH => {
                    let message = format!(
                        "named patterns may use each other at most {} levels deep",
                        crate::limits::NAMED_DEPTH
                    );
                    return Err(error(path, message).into());
                }
                Some(number) => self.describe(number)?,
                None => self
                    .facts
                    .iter()
                    .find(is_it)
                    .map(|fact| fact.1.clone())
                    .unwrap_or_default(),
            };
            if !Definition::peek(&description) {
                let is_type = !description.is_empty();
                return Err(Halt::Errors(
                    is_type
                        .then(|| {
                            error(
                                path,
                                format!("`{}` is a type, and no named pattern", path.name),
                            )
                        })
                        .into_iter()
                        .collect(),
                ));
            }
            used.push((path.tokens.clone(), description));
        }
        Ok(used)
    }

    fn signatures(&self, used: &[Fact]) -> Result<Signatures, Halt> {
        let types = self.facts.iter().filter(|fact| !Definition::peek(&fact.1));
        let types = types.map(|(path, description)| {
            Ok((
                path.clone(),
                Declaration::parse_all.parse2(description.clone())?,
            ))
        });
        let used = used
            .iter()
            .map(|(path, description)| Ok((path.clone(), syn::parse2(description.clone())?)));
        let types = types
            .collect::<syn::Result<_>>()
            .map_err(Diagnostic::from)?;
        Ok(Signatures::with_patterns(
            self.rt,
            types,
            used.collect::<syn::Result<_>>().map_err(Diagnostic::from)?,
        ))
    }

    /// The description of a pattern, and its module with the impls of its carrier.
    fn declare(
        &self,
        named: &NamedPattern,
        hidden: &Ident,
        used: &[Fact],
    ) -> Result<(TokenStream, TokenStream), Halt> {
        let rt = self.rt;
        check_parameters(named)?;
        let mut types = self.signatures(used)?;
        let ty = types.header(&named.ty);
        let is_node = ty
            .leaves()
            .iter()
            .filter_map(|leaf| types.declaration_of(leaf))
            .any(|number| types.loaded.nodes().any(|node| node == number));
        if is_node {
            types.storage = Storage::Arena;
        }
        let tokens = &named.tokens;
        let call = &self.call;
        let definition =
            syn::parse2(quote!(pattern #tokens #call "" [] [] [])).map_err(Diagnostic::from)?;
        let entry = Rc::new(KnownPattern {
            definition,
            scope: TokenStream::new(),
            carrier: TokenStream::new(),
            uses: Vec::new(),
        });
        let mut source = Source::for_host();
        let resolved = resolve::definition(entry, &ty, &mut types, &mut source);

        let cx = Context::new(rt, &types, &source);
        let naming = Naming {
            cx,
            written: &named.ty,
            ty: &ty,
        };
        let sketch = editor::item(naming);
        let (pattern, variables) = match resolved {
            Ok(resolved) => resolved,
            Err(Stop::Error(error)) => return Ok((TokenStream::new(), quote!(#sketch #error))),
            Err(missing) => return Err(missing.into()),
        };
        let functions = Functions {
            naming,
            named,
            pattern: &pattern,
            variables: &variables,
        }
        .all();
        let (compiled, functions): (Vec<Compiled>, Vec<TokenStream>) =
            functions.into_iter().unzip();

        let is_needed = |&number: &usize| {
            let loaded = &types.loaded[number];
            let is_subject = types.declaration_of(ty.pointee()) == Some(number)
                && named.count(&loaded.declaration.name) == 0;
            let is_named = types
                .families()
                .iter()
                .any(|family| family.declaration == Some(number));
            is_named
                && !is_subject
                && loaded.path.is_some()
                && !loaded.is_bundled
                && loaded.declaration.arity() == 0
        };
        let bundled: Vec<usize> = (0..types.loaded.len()).filter(is_needed).collect();
        let keys = bundled.iter().map(|&number| &types.loaded[number].key);
        let descriptions = bundled.iter().map(|&number| description(&types, number));
        let type_names = bundled.iter().zip(FIRST_TYPE..).map(|(&number, site)| {
            let loaded = &types.loaded[number];
            let path = &loaded.path;
            let lifetimes = loaded.declaration.generics.lifetimes();
            let lifetimes = code!(<#(#lifetimes),*>);
            code!(impl #lifetimes #rt::Names<#path #lifetimes, 0, #site> for #hidden::__Pattern { type Type = #path #lifetimes; })
        });
        let (used_paths, used_descriptions): (Vec<_>, Vec<_>) =
            used.iter().map(|fact| (&fact.0, &fact.1)).unzip();
        let used_keys = used_paths.iter().map(|path| key(path));
        let used_sites = 0..used.len();
        let subject = types.declared_name(ty.pointee());
        let description = quote! {
            pattern #tokens #call #subject [#(#compiled)*] [#(#keys { #descriptions })*] [#(#used_keys { #used_descriptions })*]
        };

        let used_names = used_paths.iter().zip(used_sites).filter(|_| !crate::host::is_editor()).map(|(path, site)| code!(impl #rt::Names<(), 0, #site> for #hidden::__Pattern { type Type = #path::__Pattern; }));
        let anchors: TokenStream = anchor_modules(tokens.clone());
        let items = code! {
            #sketch
            #[doc(hidden)]
            pub mod #hidden { pub use super::*; pub struct __Pattern; #anchors }

            impl #hidden::__Pattern { #(#functions)* }
            #(#type_names)*
            #(#used_names)*
        };
        Ok((description, items))
    }
}

/// The macro under its own name, which an editor can find and rename, and with its text to show.
fn for_editor(named: &NamedPattern, description: &TokenStream) -> TokenStream {
    let NamedPattern {
        attributes,
        visibility,
        name,
        tokens,
        ..
    } = named;
    let comments = attributes
        .iter()
        .filter(|attribute| attribute.path().is_ident("doc"));
    let declaration = format!("\n```text\n{}\n```", text(tokens));
    let export = matches!(visibility, syn::Visibility::Public(_)).then(|| quote!(#[macro_export]));
    quote! {
    #(#comments)* #[doc = #declaration] #export
    macro_rules! #name { ({ $($next:tt)* } $($rest:tt)*) => { $($next)*! { $($rest)* { #description } } }; }
    #visibility use #name;
    }
}

fn check_parameters(named: &NamedPattern) -> Result<(), Diagnostic> {
    for (at, (name, _)) in named.parameters.iter().enumerate() {
        if named.parameters[..at].iter().any(|other| other.0 == *name) {
            return Err(error(name, format!("`{name}` is a parameter twice")));
        }
        if named.count(name) == 0 {
            return Err(error(
                name,
                format!("the body neither binds nor reads `{name}`"),
            ));
        }
    }
    Ok(())
}
