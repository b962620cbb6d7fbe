//! Patterns, templates and clauses as tokens again, with only the brackets that they need.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

use super::clause::{Clause, Extraction};
use super::path::Arguments;
use super::pattern::{Pattern, PatternKind, Repetition};
use super::template::{Template, TemplateKind};

/// How tightly a pattern binds, the loosest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Level {
    Guarded,
    Defaulted,
    Alternatives,
    Named,
    Greedy,
    Repeated,
    Prefixed,
    Atom,
}

impl Pattern {
    fn level(&self) -> Level {
        match self.kind {
            PatternKind::Guard(..) => Level::Guarded,
            PatternKind::Default(..) => Level::Defaulted,
            PatternKind::Or(_) => Level::Alternatives,
            PatternKind::At(..) => Level::Named,
            PatternKind::Greed(..) => Level::Greedy,
            PatternKind::Repeat(..) => Level::Repeated,
            PatternKind::Not(_)
            | PatternKind::Deep(_)
            | PatternKind::One(_)
            | PatternKind::Range(..) => Level::Prefixed,
            _ => Level::Atom,
        }
    }

    fn at_least(&self, level: Level) -> TokenStream {
        if self.level() < level {
            quote!((#self))
        } else {
            quote!(#self)
        }
    }

    /// The pattern as a rule or a clause can begin with it.
    pub fn leading(&self) -> TokenStream {
        self.at_least(Level::Alternatives)
    }
}

impl ToTokens for Pattern {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        let prefixed = |prefix: TokenStream, inner: &Self, level: Level| {
            [prefix, inner.at_least(level)].into_iter().collect()
        };
        tokens.extend(match &self.kind {
            PatternKind::Wildcard => quote!(_),
            PatternKind::Rest => quote!(..),
            PatternKind::Variable(name) => quote!(#name),
            PatternKind::At(name, inner) => prefixed(quote!(#name @), inner, Level::Named),
            PatternKind::Constructor(path, arguments) => [path.tokens.clone(), quote!(#arguments)]
                .into_iter()
                .collect(),
            PatternKind::Literal(literal) => quote!(#literal),
            PatternKind::Range(lower, upper, true) => quote!(#lower..=#upper),
            PatternKind::Range(lower, upper, false) => quote!(#lower..#upper),
            PatternKind::Tuple(parts) => tuple(parts),
            PatternKind::List(items) => quote!([#(#items),*]),
            PatternKind::Value(code) => quote!(#code),
            PatternKind::Not(inner) => prefixed(quote!(!), inner, Level::Prefixed),
            PatternKind::Deep(inner) => prefixed(quote!(deep), inner, Level::Prefixed),
            PatternKind::One(inner) => prefixed(quote!(one), inner, Level::Prefixed),
            PatternKind::Repeat(unit, repetition) => {
                let unit = unit.at_least(Level::Prefixed);
                match repetition {
                    Repetition::Star => [unit, quote!(*)].into_iter().collect(),
                    Repetition::Plus => quote!(#unit+),
                    Repetition::Question => quote!(#unit?),
                }
            }
            PatternKind::Greed(true, run) => prefixed(quote!(longest), run, Level::Repeated),
            PatternKind::Greed(false, run) => prefixed(quote!(shortest), run, Level::Repeated),
            PatternKind::Seq(parts) => quote!(seq(#(#parts),*)),
            PatternKind::Or(cases) => {
                let cases = cases.iter().map(|case| case.at_least(Level::Named));
                quote!(#(#cases)|*)
            }
            PatternKind::Default(name, value, true) => quote!(one #name = #value),
            PatternKind::Default(name, value, false) => quote!(#name = #value),
            PatternKind::Guard(inner, guard) => quote!(#inner if #guard),
            PatternKind::Call(path, arguments) => [path.tokens.clone(), quote!(!(#(#arguments),*))]
                .into_iter()
                .collect(),
            PatternKind::Context(name, inner) => quote!(#name[#inner]),
        });
    }
}

fn tuple(parts: &[impl ToTokens]) -> TokenStream {
    if let [only] = parts {
        quote!((#only,))
    } else {
        quote!((#(#parts),*))
    }
}

impl<T: ToTokens> ToTokens for Arguments<T> {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        tokens.extend(match self {
            Self::None => TokenStream::new(),
            Self::Positional(parts) => quote!((#(#parts),*)),
            Self::Labelled(labels, parts) => quote!((#(#labels),*; #(#parts),*)),
            Self::Named(fields, has_rest) => {
                let fields = fields.iter().map(|(member, value)| quote!(#member: #value));
                let all = fields.chain(has_rest.then(|| quote!(..)));
                quote!({ #(#all),* })
            }
        });
    }
}

impl ToTokens for Template {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        tokens.extend(match &self.kind {
            TemplateKind::Variable(name) => quote!(#name),
            TemplateKind::Constructor(path, arguments) => [path.tokens.clone(), quote!(#arguments)]
                .into_iter()
                .collect(),
            TemplateKind::Literal(literal) => quote!(#literal),
            TemplateKind::Tuple(parts) => tuple(parts),
            TemplateKind::List(items) => quote!([#(#items),*]),
            TemplateKind::Code(code) => quote!(#code),
            TemplateKind::Splice(inner) => [quote!(#inner), quote!(*)].into_iter().collect(),
            TemplateKind::Fill(name, inner) => quote!(#name[#inner]),
        });
    }
}

impl ToTokens for Clause {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        let pattern = self.pattern().map(Pattern::leading);
        tokens.extend(match self {
            Self::If(guard) => quote!(if #guard),
            Self::Where(clause) => {
                let template = &clause.1;
                quote!(where #pattern = #template)
            }
            Self::Extract(clause) => {
                let Extraction {
                    ty, is_each, code, ..
                } = &**clause;
                if *is_each {
                    quote!(where #pattern: #ty in #code)
                } else {
                    quote!(where #pattern: #ty = #code)
                }
            }
        });
    }
}
