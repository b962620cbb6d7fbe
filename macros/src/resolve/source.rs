//! The tokens behind the ids of the model.

use std::collections::{HashMap, HashSet};

use proc_macro2::{Span, TokenStream};
use syn::Ident;

use super::seen::Notes;
use crate::model::{CodeId, Type, VarId};
use crate::syntax;

/// What a piece of pure code gives.
#[derive(Clone)]
pub enum Role {
    Guard,
    /// A value to compare with.
    Value(Type),
    /// A part of a default, or the argument for an input.
    Given(Type),
    /// The argument for an input whose type has this spelling in both named patterns.
    Argument(Box<syn::Type>),
    /// A value of this type, or if true an iterator over such.
    Extractor(Box<syn::Type>, bool),
}

/// Rust code in the body of a named pattern.
pub struct Piece {
    /// Its text, and how many pieces before it have the same.
    pub key: String,
    pub code: syntax::Code,
    pub reads: Vec<(Ident, VarId)>,
    /// Those of them that have a value here, whether or not they are `Option`s elsewhere.
    pub present: Vec<VarId>,
    pub role: Role,
}

#[derive(Default)]
pub struct Source {
    code: Vec<(syntax::Code, Vec<Ident>)>,
    shared: HashMap<String, CodeId>,
    pure: HashSet<CodeId>,
    pub texts: Vec<String>,
    pub notes: Notes,
    /// The types that extractors are said to give.
    annotations: HashMap<CodeId, syn::Type>,
    /// The code in the body of the named pattern that is being declared.
    pub pieces: Vec<Piece>,
    text_numbers: HashMap<String, usize>,
}

impl Source {
    /// The code, and the names by which it knows the variables that it reads.
    pub fn code(&self, id: CodeId) -> (&syntax::Code, &[Ident]) {
        let (code, names) = &self.code[id.0];
        (code, names)
    }

    /// A source that keeps notes for an editor, if one has called the macro.
    pub fn for_host() -> Self {
        let mut source = Self::default();
        source.notes.mentions = crate::host::is_editor().then(Vec::new);
        source
    }

    /// Whether an editor has called the macro.
    pub fn is_for_editor(&self) -> bool {
        self.notes.mentions.is_some()
    }

    /// Whether some code may do more with a context of this name than ask for its position.
    pub fn may_fill(&self, context: &Ident) -> bool {
        self.code
            .iter()
            .any(|(code, names)| names.contains(context) && !code.only_calls(context, "position"))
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

    /// Pure code has an `identity`, and pieces with the same get one id.
    pub(super) fn add_code(
        &mut self,
        code: &syntax::Code,
        names: Vec<Ident>,
        identity: Option<String>,
    ) -> CodeId {
        let fresh = CodeId(self.code.len());
        let is_pure = identity.is_some();
        let id = identity.map_or(fresh, |identity| {
            *self.shared.entry(identity).or_insert(fresh)
        });
        self.pure.extend(is_pure.then_some(id));
        if id == fresh {
            self.code.push((code.clone(), names));
        }
        id
    }

    pub(super) fn annotate(&mut self, id: CodeId, ty: Box<syn::Type>) {
        self.annotations.insert(id, *ty);
    }

    pub fn annotation(&self, id: CodeId) -> Option<&syn::Type> {
        self.annotations.get(&id)
    }

    pub(super) fn shared_code(&mut self, tokens: TokenStream) -> CodeId {
        let code = syntax::Code::new(tokens);
        self.add_code(&code, Vec::new(), Some(code.fingerprint(&[])))
    }

    pub(super) fn text(&mut self, text: String) -> usize {
        *self.text_numbers.entry(text).or_insert_with_key(|text| {
            self.texts.push(text.clone());
            self.texts.len() - 1
        })
    }
}
