//! A block that is ready to be planned, and why one may not be.

use std::collections::HashMap;

use proc_macro_error3::Diagnostic;
use proc_macro2::TokenStream;

use super::stage::Block;
use crate::automaton::Settings;
use crate::model::{FamilyRef, Template};
use crate::optimize::Sieve;
use crate::resolve::{Resolved, Stop};
use crate::syntax;

/// Why a call gives no code yet, or none at all.
pub enum Halt {
    /// The descriptions of these types are needed.
    Missing(Vec<TokenStream>),
    /// The value of this `cfg` predicate is needed.
    Cfg(TokenStream),
    Errors(Vec<Diagnostic>),
}

impl Halt {
    /// Asks for the `missing` descriptions, each once, if there are any.
    pub fn unless_empty(mut missing: Vec<TokenStream>) -> Result<(), Self> {
        missing.sort_by_cached_key(ToString::to_string);
        missing.dedup_by_key(|path| path.to_string());
        if missing.is_empty() {
            Ok(())
        } else {
            Err(Self::Missing(missing))
        }
    }
}

impl From<Diagnostic> for Halt {
    fn from(error: Diagnostic) -> Self {
        Self::Errors(vec![error])
    }
}

impl From<Stop> for Halt {
    fn from(stop: Stop) -> Self {
        match stop {
            Stop::Error(error) => error.into(),
            Stop::Missing(path) => Self::Missing(vec![path]),
        }
    }
}

/// A block after all the stages that need no automaton.
pub struct Checked<'a> {
    pub written: &'a syntax::Block,
    pub resolved: Resolved,
    /// The type that an `impl Rewrite` rewrites.
    pub family: Option<FamilyRef>,
    /// By the number of a rule, its template after analysis, if that changed it.
    pub analyzed: HashMap<usize, Template>,
    /// The same, and with the subterms of the match that it can use again. This is what runs.
    pub built: HashMap<usize, Template>,
    pub settings: Settings,
    /// What holds the place of a term while a step in place moves its parts.
    pub placeholder: Option<Template>,
    pub sieves: Vec<Sieve>,
}

impl Checked<'_> {
    pub fn is_in_place(&self) -> bool {
        matches!(&self.written.head, syntax::Head::Rewrite(header) if header.is_in_place())
    }

    pub fn block(&self) -> Block<'_> {
        Block {
            written: self.written,
            subject: &self.resolved.set.subject,
            names: &self.resolved.names,
            settings: self.settings,
        }
    }
}
