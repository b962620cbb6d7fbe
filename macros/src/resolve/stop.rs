//! Why resolution may stop.

use proc_macro_error3::Diagnostic;
use proc_macro2::TokenStream;

use crate::halt::Halt;

/// Why a rule could not be resolved.
pub enum Stop {
    Error(Diagnostic),
    /// The macro of the type at this path must be called first.
    Missing(TokenStream),
}

impl From<Diagnostic> for Stop {
    fn from(error: Diagnostic) -> Self {
        Self::Error(error)
    }
}

pub type Outcome<T> = Result<T, Stop>;

impl From<Stop> for Halt {
    fn from(stop: Stop) -> Self {
        match stop {
            Stop::Error(error) => error.into(),
            Stop::Missing(path) => Self::Missing(vec![path]),
        }
    }
}
