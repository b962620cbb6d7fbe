//! The names in the user's Rust code, and when two pieces of it are the same.

use proc_macro2::{Delimiter, Spacing, Span, TokenStream, TokenTree};
use syn::Ident;
use syn::ext::IdentExt;

use super::rust::{Code, is_punct};

impl Code {
    /// The names that the code may use as variables, in format strings too.
    pub fn mentions(&self) -> Vec<String> {
        let mentions = self.spanned_mentions();
        mentions.into_iter().map(|(name, _)| name).collect()
    }

    /// The same, each with its place.
    pub fn spanned_mentions(&self) -> Vec<(String, Span)> {
        mentions_in(self.tokens.clone())
    }

    /// A text that stays the same when the code passes through a macro, which may change its spacing.
    pub fn key(&self) -> String {
        fn key(tokens: TokenStream) -> String {
            let each = |token: TokenTree| match token {
                TokenTree::Group(group) if group.delimiter() == Delimiter::None => {
                    key(group.stream())
                }
                TokenTree::Group(group) => {
                    format!("{:?}< {}> ", group.delimiter(), key(group.stream()))
                }
                other => format!("{other} "),
            };
            tokens.into_iter().map(each).collect()
        }
        key(self.tokens.clone())
    }

    /// A text that is the same for two pieces of code that differ only in the names of `variables`.
    pub fn fingerprint(&self, variables: &[String]) -> String {
        let mut text = String::new();
        if write_renamed(self.tokens.clone(), variables, &mut text) {
            text
        } else {
            format!("{variables:?} {}", self.tokens)
        }
    }

    /// A text that tells what each of its names refers to: one of the `variables`, or what the macro that
    /// wrote the name had in scope. Names of one spelling differ in that if two macros wrote them.
    pub fn hygiene(&self, variables: &[&Ident]) -> String {
        let variables: Vec<(String, String)> = variables
            .iter()
            .map(|name| (name.unraw().to_string(), origin(name.span())))
            .collect();
        let mut text = String::new();
        for (name, span) in mentions_in(self.tokens.clone()) {
            let name = (name, origin(span));
            match variables.iter().position(|variable| *variable == name) {
                Some(number) => text += &number.to_string(),
                None => text += &name.1,
            }
            text.push(';');
        }
        text
    }
}

/// Whether one name means the same at both spans. An editor does not tell, and there it is taken to.
pub fn resolve_alike(one: Span, other: Span) -> bool {
    origin(one) == origin(other) || crate::host::is_editor()
}

/// A text that is the same for the spans that resolve names alike. Stable Rust has no other test of that.
fn origin(span: Span) -> String {
    format!("{:?}", Span::call_site().resolved_at(span))
}

/// Gives false where a name may be more than a variable: in a macro, a string or a struct literal.
fn write_renamed(tokens: TokenStream, variables: &[String], text: &mut String) -> bool {
    let tokens: Vec<TokenTree> = tokens.into_iter().collect();
    tokens.iter().enumerate().all(|(at, token)| {
        match token {
            TokenTree::Group(group) => {
                let is_macro = at > 1
                    && is_punct(&tokens[at - 1], '!')
                    && matches!(tokens[at - 2], TokenTree::Ident(_));
                text.push_str(&format!("{:?}<", group.delimiter()));
                let is_plain = !is_macro && group.delimiter() != Delimiter::Brace;
                if !(is_plain && write_renamed(group.stream(), variables, text)) {
                    return false;
                }
                text.push('>');
            }
            other => match variable_at(&tokens, at)
                .and_then(|name| variables.iter().position(|other| *other == name))
            {
                Some(number) => text.push_str(&format!("${number} ")),
                None => text.push_str(&format!("{other} ")),
            },
        }
        true
    })
}

/// The name at `at`, unless it is a field, a method or part of a path.
fn variable_at(tokens: &[TokenTree], at: usize) -> Option<String> {
    let TokenTree::Ident(name) = &tokens[at] else {
        return None;
    };
    let before = |back: usize, mark: char| at >= back && is_punct(&tokens[at - back], mark);
    let is_member = before(1, '.') && !before(2, '.') || before(1, ':') && before(2, ':');
    let starts_path = matches!(&tokens[at + 1..], [TokenTree::Punct(first), second, ..]
        if first.as_char() == ':' && first.spacing() == Spacing::Joint && is_punct(second, ':'));
    (!is_member && !starts_path).then(|| name.unraw().to_string())
}

fn mentions_in(tokens: TokenStream) -> Vec<(String, Span)> {
    let mut names = Vec::new();
    let tokens: Vec<TokenTree> = tokens.into_iter().collect();
    for (at, token) in tokens.iter().enumerate() {
        match token {
            TokenTree::Group(group) => names.extend(mentions_in(group.stream())),
            TokenTree::Literal(literal) => {
                let text = literal.to_string().replace("{{", "");
                let holes = text
                    .split('{')
                    .skip(1)
                    .filter_map(|rest| Some(rest.split_once('}')?.0));
                for hole in holes {
                    let (name, format) = hole.split_once(':').unwrap_or((hole, ""));
                    let is_boundary =
                        |letter: char| !letter.is_alphanumeric() && !matches!(letter, '_' | '$');
                    let widths = format
                        .split(is_boundary)
                        .filter_map(|word| Some(word.split_once('$')?.0));
                    names.extend(
                        widths
                            .chain([name.trim()])
                            .map(|name| (name.trim_start_matches('0').to_owned(), literal.span())),
                    );
                }
            }
            _ => names.extend(variable_at(&tokens, at).map(|name| (name, token.span()))),
        }
    }
    names
}
