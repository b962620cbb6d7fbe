//! Compile errors: where they stand, and the wording that they share.

use proc_macro_error3::{DiagnosticExt, Level};
use proc_macro2::{Span, TokenStream};
use quote::quote;

pub use proc_macro_error3::Diagnostic;
pub use proc_macro_error3::SpanRange;
pub type Result<T> = std::result::Result<T, Diagnostic>;

/// Something that an error can stand on.
pub trait Located {
    fn location(&self) -> SpanRange;
}

impl Located for SpanRange {
    fn location(&self) -> SpanRange {
        *self
    }
}

impl Located for Span {
    fn location(&self) -> SpanRange {
        SpanRange::single_span(*self)
    }
}

impl Located for syn::Ident {
    fn location(&self) -> SpanRange {
        self.span().location()
    }
}

pub fn error(at: &impl Located, message: impl Into<String>) -> Diagnostic {
    Diagnostic::spanned_range(at.location(), Level::Error, message.into())
}

/// An item that makes rustc warn at `span`. On stable Rust, only the use of something deprecated does that.
pub fn warning(span: Span, name: &str, note: &str) -> TokenStream {
    let definition = syn::Ident::new(name, Span::call_site());
    let usage = syn::Ident::new(name, span);
    quote!(const _: () = { #[deprecated = #note] struct #definition; let _ = #usage; };)
}

/// The line of `span`, if the compiler is there to tell.
pub fn line(span: Span) -> usize {
    if proc_macro::is_available() {
        span.unwrap().line()
    } else {
        0
    }
}

/// Adds the name among `known` that `name` is likely a slip for, or else a list of them.
pub fn suggest<'a>(
    error: Diagnostic,
    name: &str,
    known: impl IntoIterator<Item = &'a str>,
) -> Diagnostic {
    let known: Vec<&str> = known.into_iter().collect();
    let distance = |other: &&str| strsim::osa_distance(&name.to_lowercase(), &other.to_lowercase());
    match known.iter().copied().min_by_key(distance) {
        Some(close) if distance(&close) <= (name.chars().count() / 3).max(1) => {
            error.help(format!("did you mean `{close}`?"))
        }
        Some(_) if known.len() <= 12 => {
            error.help(format!("expected one of `{}`", known.join("`, `")))
        }
        _ => error,
    }
}

/// "1 operand", "2 operands".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
