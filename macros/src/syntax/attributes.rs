//! Attributes on blocks and rules: conditional compilation, and lint levels.

use std::collections::HashMap;

use proc_macro2::{TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::punctuated::Punctuated;
use syn::{Attribute, Meta, Token};

use super::block::{Block, Head, Input};

/// The lints that the macro raises itself.
pub const UNREACHABLE: &str = "unreachable_patterns";

pub const EXPONENTIAL: &str = "exponential_patterns";
pub const LOOPING: &str = "looping_rules";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Level {
    Allow,
    Warn,
    Deny,
}

type Arguments = Punctuated<Meta, Token![,]>;

/// Whether the attributes deprecate their owner, or allow it to name what is deprecated.
pub(super) fn involve_deprecation(attributes: &[Attribute]) -> bool {
    let deprecates = |attribute: &Attribute| attribute.path().is_ident("deprecated");
    attributes.iter().any(deprecates) || level(attributes, "deprecated") == Some(Level::Allow)
}

/// The level that the last of the attributes to name `lint` gives it.
fn level(attributes: &[Attribute], lint: &str) -> Option<Level> {
    attributes.iter().rev().find_map(|attribute| {
        let list = attribute.meta.require_list().ok()?;
        let level = match &*list.path.get_ident()?.to_string() {
            "allow" | "expect" => Level::Allow,
            "warn" => Level::Warn,
            "deny" | "forbid" => Level::Deny,
            _ => return None,
        };
        list.tokens
            .clone()
            .into_iter()
            .any(|name| matches!(name, TokenTree::Ident(name) if name == lint))
            .then_some(level)
    })
}

impl Block {
    /// Whether an attribute of the rule with this number, or of the block, allows `lint`.
    pub fn allows(&self, rule: usize, lint: &str) -> bool {
        self.level(rule, lint) == Some(Level::Allow)
    }

    /// The level of `lint` that is nearest to the rule with this number.
    pub fn level(&self, rule: usize, lint: &str) -> Option<Level> {
        let of_impl = || match &self.head {
            Head::Rewrite(header) => level(&header.attributes, lint),
            Head::Match { .. } | Head::All { .. } => None,
        };
        level(&self.rules[rule].attributes, lint)
            .or_else(|| level(&self.options.attributes, lint))
            .or_else(of_impl)
    }

    /// Rules share the code that names their constructors, so one that allows deprecated ones does so for all.
    pub fn allow_deprecated(&self) -> Option<TokenStream> {
        (0..self.rules.len())
            .any(|rule| self.allows(rule, "deprecated"))
            .then(|| quote!(#[allow(deprecated)]))
    }
}

/// What rustc should see of an attribute: lint levels, without the macro's own lints.
pub fn for_rustc(attribute: &Attribute) -> Option<TokenStream> {
    let level = attribute.path();
    if level.is_ident("doc") {
        return None;
    }
    let Ok(lints) = attribute.parse_args_with(Arguments::parse_terminated) else {
        return Some(quote!(#attribute));
    };
    let is_ours = |lint: &Meta| {
        [UNREACHABLE, EXPONENTIAL, LOOPING]
            .iter()
            .any(|own| lint.path().is_ident(own))
    };
    let lints: Vec<&Meta> = lints.iter().filter(|lint| !is_ours(lint)).collect();
    lints
        .iter()
        .any(|lint| !lint.path().is_ident("reason"))
        .then(|| quote!(#[#level(#(#lints),*)]))
}

/// The values of the distinct `cfg` predicates, in the order in which they are met.
#[derive(Default)]
pub struct Answers<'a> {
    values: &'a [bool],
    known: HashMap<String, bool>,
    /// The first predicate that [`Self::stays`] had no value for.
    pub missing: Option<TokenStream>,
}

impl<'a> Answers<'a> {
    pub fn new(values: &'a [bool]) -> Self {
        Self {
            values,
            ..Self::default()
        }
    }

    /// If the answers have run out, the error is the predicate.
    fn holds(&mut self, predicate: TokenStream) -> Result<bool, TokenStream> {
        let text = predicate.to_string();
        let next = self.values.get(self.known.len());
        let value = *self.known.get(&text).or(next).ok_or(predicate)?;
        self.known.insert(text, value);
        Ok(value)
    }

    /// As [`Self::apply`], for a parser, which goes on without the owner if an answer is missing.
    pub(super) fn stays(&mut self, attributes: &mut Vec<Attribute>) -> bool {
        self.apply(attributes).unwrap_or_else(|predicate| {
            self.missing.get_or_insert(predicate);
            false
        })
    }

    /// Unfolds each `cfg_attr`, removes each `cfg`, and tells whether the attributes' owner stays.
    fn apply(&mut self, attributes: &mut Vec<Attribute>) -> Result<bool, TokenStream> {
        let mut pending: Vec<Attribute> = attributes.drain(..).rev().collect();
        while let Some(attribute) = pending.pop() {
            match &attribute.meta {
                Meta::List(list) if list.path.is_ident("cfg") => {
                    if !self.holds(list.tokens.clone())? {
                        return Ok(false);
                    }
                }
                Meta::List(list) if let Some((predicate, inner)) = conditional(list) => {
                    if self.holds(predicate)? {
                        let unfolded = inner.into_iter().map(|meta| Attribute {
                            meta,
                            ..attribute.clone()
                        });
                        pending.extend(unfolded.rev());
                    }
                }
                _ => attributes.push(attribute),
            }
        }
        Ok(true)
    }

    /// Keeps the items that stay.
    fn select<T>(
        &mut self,
        items: &mut Vec<T>,
        stays: impl Fn(&mut Self, &mut T) -> Result<bool, TokenStream>,
    ) -> Result<(), TokenStream> {
        for mut item in std::mem::take(items) {
            items.extend(stays(self, &mut item)?.then_some(item));
        }
        Ok(())
    }
}

/// The predicate and the attributes of a well-formed `cfg_attr`.
fn conditional(list: &syn::MetaList) -> Option<(TokenStream, Arguments)> {
    let parse = |input: syn::parse::ParseStream<'_>| {
        let predicate = match input.parse::<Option<syn::LitBool>>()? {
            Some(constant) => constant.into_token_stream(),
            None => input.parse::<Meta>()?.into_token_stream(),
        };
        input.parse::<Token![,]>()?;
        Ok((predicate, Arguments::parse_terminated(input)?))
    };
    list.path
        .is_ident("cfg_attr")
        .then(|| list.parse_args_with(parse).ok())?
}

impl Input {
    /// Removes the impls and the rules that a `#[cfg]` turns off. `values` are those of the distinct
    /// predicates, in order. If they run out, the error is the next predicate.
    pub fn configure(&mut self, values: &[bool]) -> Result<(), TokenStream> {
        Answers::new(values).select(&mut self.blocks, |answers, block| {
            if let Head::Rewrite(header) = &mut block.head
                && !answers.apply(&mut header.attributes)?
            {
                return Ok(false);
            }
            let stays = answers.apply(&mut block.options.attributes)?;
            answers.select(&mut block.rules, |answers, rule| {
                Ok(stays && answers.apply(&mut rule.attributes)?)
            })?;
            Ok(stays || !matches!(block.head, Head::Rewrite(_)))
        })
    }
}
