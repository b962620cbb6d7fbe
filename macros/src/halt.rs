//! Why a macro call gives no code yet, or none at all.

use proc_macro_error3::Diagnostic;
use proc_macro2::TokenStream;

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

impl From<syn::Error> for Halt {
    fn from(error: syn::Error) -> Self {
        Diagnostic::from(error).into()
    }
}
