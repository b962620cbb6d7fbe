//! The declarations that a macro call has been handed, and which one a type's name means.

use std::collections::HashMap;

use proc_macro2::{TokenStream, TokenTree};
use quote::ToTokens;
use syn::ext::IdentExt;

use crate::model::{Ty, Type};
use crate::syntax::Declaration;

pub struct Loaded {
    /// The path by which the block reached it. None if it came along with another type.
    pub path: Option<TokenStream>,
    pub declaration: Declaration,
    /// Whether its path is a type alias.
    pub is_bundled: bool,
    pub key: String,
    /// The declarations that came in one description with it.
    companions: Vec<usize>,
}

#[derive(Default)]
pub struct Catalog {
    loaded: Vec<Loaded>,
    /// The keys by which named patterns know declarations that the block has under others.
    aliases: Vec<(String, usize)>,
}

/// A type that came with a named pattern, and its companions.
pub struct Bundled {
    pub key: String,
    /// A type alias for it.
    pub path: TokenStream,
    pub declarations: Vec<Declaration>,
}

pub fn key(path: &TokenStream) -> String {
    let names = path.clone().into_iter().filter_map(|token| match token {
        TokenTree::Ident(name) => Some(name.unraw().to_string()),
        TokenTree::Group(group) => Some(key(&group.stream())),
        _ => None,
    });
    names.collect::<Vec<_>>().join("::")
}

impl std::ops::Deref for Catalog {
    type Target = [Loaded];

    fn deref(&self) -> &[Loaded] {
        &self.loaded
    }
}

impl Catalog {
    /// Each description has the type at its path first, and then those that it embeds or is rewritten through.
    pub(super) fn new(
        descriptions: Vec<(TokenStream, Vec<Declaration>)>,
        bundled: Vec<Bundled>,
    ) -> Self {
        let mut all = Vec::new();
        let mut along = Vec::new();
        for (path, declarations) in descriptions {
            let mut declarations = declarations.into_iter();
            if let Some(declaration) = declarations.next() {
                all.push(Loaded {
                    key: key(&path),
                    path: Some(path),
                    is_bundled: false,
                    declaration,
                    companions: Vec::new(),
                });
                along.push(declarations);
            }
        }
        let mut aliases = Vec::new();
        let mut texts: Vec<String> = all
            .iter()
            .filter(|_| !bundled.is_empty())
            .map(Loaded::text)
            .collect();
        for Bundled {
            key,
            path,
            declarations,
        } in bundled
        {
            let mut declarations = declarations.into_iter();
            let Some(declaration) = declarations.next() else {
                continue;
            };
            let loaded = Loaded {
                key,
                path: Some(path),
                is_bundled: true,
                declaration,
                companions: Vec::new(),
            };
            let text = loaded.text();
            if let Some(same) = texts.iter().position(|other| *other == text) {
                aliases.push((loaded.key, same));
                continue;
            }
            texts.push(text);
            all.push(loaded);
            along.push(declarations);
        }
        let mut numbers = HashMap::new();
        if along.iter().any(|declarations| declarations.len() > 0) {
            numbers.extend(
                all.iter()
                    .map(Loaded::text)
                    .enumerate()
                    .map(|(number, text)| (text, number))
                    .rev(),
            );
        }
        for (first, declarations) in along.into_iter().enumerate() {
            let mut companions = vec![first];
            for declaration in declarations {
                let loaded = Loaded {
                    path: None,
                    is_bundled: false,
                    declaration,
                    key: format!("#{}", all.len()),
                    companions: Vec::new(),
                };
                let number = *numbers.entry(loaded.text()).or_insert(all.len());
                all.extend((number == all.len()).then_some(loaded));
                companions.push(number);
            }
            for &number in &companions {
                all[number].companions.extend(&companions);
            }
        }
        Self {
            loaded: all,
            aliases,
        }
    }

    pub(super) fn by_key(&self, key: &str) -> Option<usize> {
        let alias = || Some(self.aliases.iter().find(|alias| alias.0 == key)?.1);
        self.iter()
            .position(|loaded| loaded.key == key)
            .or_else(alias)
    }

    /// The declaration that `ty` names, if it has been handed over.
    pub fn declaration_of(&self, ty: &Type) -> Option<usize> {
        let Ty::Named(named) = &**ty else { return None };
        let Some(owner) = named.written_in else {
            return self.by_key(&named.path);
        };
        let names_it =
            |&number: &usize| number != owner && self[number].declaration.name == named.name;
        let module = self[owner].key.rsplit_once("::").map(|(module, _)| module);
        let companion = self[owner].companions.iter().copied().find(names_it);
        companion
            .or_else(|| self.by_key(&format!("{}::{}", module?, named.path)))
            .or_else(|| self.by_key(&named.path))
            .or_else(|| (0..self.len()).find(names_it))
            .or_else(|| self.by_key(&named.name))
    }
}

impl Loaded {
    /// Whether emitted code names it by a type alias.
    pub fn is_alias(&self) -> bool {
        self.path.is_none() || self.is_bundled || self.is_named_by_id()
    }

    /// Whether the block reached it by the name of its id.
    pub fn is_named_by_id(&self) -> bool {
        let last = self.key.rsplit("::").next();
        self.declaration
            .id_name()
            .is_some_and(|id| Some(&*id.unraw().to_string()) == last)
    }

    pub(super) fn text(&self) -> String {
        self.declaration.to_token_stream().to_string()
    }
}
