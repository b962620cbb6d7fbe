//! The tokens behind the ids of the model.

use proc_macro2::Span;
use std::collections::{HashMap, HashSet};

use proc_macro2::TokenStream;
use syn::Ident;
use syn::ext::IdentExt;

use crate::model::CodeId;
use crate::syntax;

#[derive(Default)]
pub struct Source {
    code: Vec<(syntax::Code, Vec<Ident>)>,
    shared: HashMap<String, CodeId>,
    pure: HashSet<CodeId>,
    pub texts: Vec<String>,
    text_numbers: HashMap<String, usize>,
}

impl Source {
    /// The code, and the names by which it knows the variables that it reads.
    pub fn code(&self, id: CodeId) -> (&syntax::Code, &[Ident]) {
        let (code, names) = &self.code[id.0];
        (code, names)
    }

    /// Whether the code may run at any time, as an inline guard does.
    pub fn is_pure(&self, id: CodeId) -> bool {
        self.pure.contains(&id)
    }

    /// The `self` that the user's code means, or else one at `span`.
    pub fn receiver(&self, span: Span) -> Ident {
        self.code
            .iter()
            .find_map(|(code, _)| code.receiver())
            .unwrap_or_else(|| Ident::new("self", span))
    }

    /// Pure code is `shared`: pieces that differ only in their variables' names get one id.
    pub(super) fn add_code(
        &mut self,
        code: &syntax::Code,
        names: Vec<Ident>,
        is_shared: bool,
    ) -> CodeId {
        let fresh = CodeId(self.code.len());
        let texts: Vec<String> = names.iter().map(|name| name.unraw().to_string()).collect();
        let id = if is_shared {
            *self.shared.entry(code.fingerprint(&texts)).or_insert(fresh)
        } else {
            fresh
        };
        self.pure.extend(is_shared.then_some(id));
        if id == fresh {
            self.code.push((code.clone(), names));
        }
        id
    }

    pub(super) fn shared_code(&mut self, tokens: TokenStream) -> CodeId {
        self.add_code(&syntax::Code::new(tokens), Vec::new(), true)
    }

    pub(super) fn text(&mut self, text: String) -> usize {
        *self.text_numbers.entry(text).or_insert_with_key(|text| {
            self.texts.push(text.clone());
            self.texts.len() - 1
        })
    }
}
