//! The grammar of patterns, with one function for each level of precedence.

use proc_macro_error3::SpanRange;
use syn::parse::ParseStream;
use syn::{Ident, Token};

use super::path::{Arguments, Literal, Path};
use super::rust::Code;
use super::template::Template;
use super::tokens::{deeper, extent, separated};
use crate::error::Located;

mod keyword {
    syn::custom_keyword!(deep);
    syn::custom_keyword!(one);
    syn::custom_keyword!(longest);
    syn::custom_keyword!(shortest);
    syn::custom_keyword!(seq);
}

#[derive(Clone)]
pub struct Pattern {
    pub kind: PatternKind,
    pub extent: SpanRange,
    /// Tells the parts of a pattern apart, where `why!` has numbered them. Otherwise it is zero.
    pub number: usize,
}

#[derive(Clone)]
pub enum PatternKind {
    Wildcard,
    /// `..`
    Rest,
    Variable(Ident),
    At(Ident, Box<Pattern>),
    Constructor(Path, Arguments<Pattern>),
    Literal(Literal),
    /// The ends, each a literal or a constant, and whether the upper one is included.
    Range(Option<Box<Pattern>>, Option<Box<Pattern>>, bool),
    Tuple(Vec<Pattern>),
    List(Vec<Pattern>),
    Value(Code),
    Not(Box<Pattern>),
    Deep(Box<Pattern>),
    One(Box<Pattern>),
    Repeat(Box<Pattern>, Repetition),
    /// `longest p` if true, and `shortest p` if false.
    Greed(bool, Box<Pattern>),
    Seq(Vec<Pattern>),
    Or(Vec<Pattern>),
    /// `x = TEMPLATE`, or `one x = TEMPLATE` if true.
    Default(Ident, Template, bool),
    Guard(Box<Pattern>, Code),
    /// `name!(..)`, a named pattern.
    Call(Path, Vec<Pattern>),
    /// `c[p]`
    Context(Ident, Box<Pattern>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Repetition {
    Star,
    Plus,
    Question,
}

impl Located for Pattern {
    fn location(&self) -> SpanRange {
        self.extent
    }
}

impl Pattern {
    /// A pattern that ends before an `if`.
    pub(super) fn parse(input: ParseStream<'_>) -> syn::Result<Self> {
        alternatives(input, 0)
    }

    pub fn from_tokens(tokens: proc_macro2::TokenStream) -> syn::Result<Self> {
        syn::parse::Parser::parse2(Self::parse, tokens)
    }

    pub fn children(&self) -> Vec<&Pattern> {
        use PatternKind::*;
        match &self.kind {
            Wildcard | Rest | Variable(_) | Literal(_) | Range(..) | Value(_) | Default(..) => {
                Vec::new()
            }
            At(_, inner)
            | Not(inner)
            | Deep(inner)
            | One(inner)
            | Repeat(inner, _)
            | Greed(_, inner)
            | Context(_, inner)
            | Guard(inner, _) => vec![inner],
            Tuple(parts) | List(parts) | Seq(parts) | Call(_, parts) | Or(parts) => {
                parts.iter().collect()
            }
            Constructor(_, arguments) => arguments.values(),
        }
    }

    pub fn new(kind: PatternKind, extent: SpanRange) -> Self {
        Self {
            kind,
            extent,
            number: 0,
        }
    }

    /// A copy in which `change` has been applied to each child, from left to right.
    pub fn map(&self, mut change: impl FnMut(&Self) -> Self) -> Self {
        use PatternKind::*;
        let mut copy = self.clone();
        let children: Vec<&mut Self> = match &mut copy.kind {
            Wildcard | Rest | Variable(_) | Literal(_) | Range(..) | Value(_) | Default(..) => {
                Vec::new()
            }
            At(_, inner)
            | Not(inner)
            | Deep(inner)
            | One(inner)
            | Repeat(inner, _)
            | Greed(_, inner)
            | Context(_, inner)
            | Guard(inner, _) => vec![inner],
            Tuple(parts)
            | List(parts)
            | Seq(parts)
            | Call(_, parts)
            | Or(parts)
            | Constructor(_, Arguments::Positional(parts)) => parts.iter_mut().collect(),
            Constructor(_, Arguments::None) => Vec::new(),
            Constructor(_, Arguments::Labelled(labels, parts)) => {
                labels.iter_mut().chain(parts).collect()
            }
            Constructor(_, Arguments::Named(fields, _)) => {
                fields.iter_mut().map(|field| &mut field.1).collect()
            }
        };
        for child in children {
            *child = change(child);
        }
        copy
    }

    /// This pattern and all inside it, in preorder.
    pub fn walk(&self) -> impl Iterator<Item = &Pattern> {
        let mut pending = vec![self];
        std::iter::from_fn(move || {
            pending
                .pop()
                .inspect(|next| pending.extend(next.children().into_iter().rev()))
        })
    }

    /// Makes a pattern of what was parsed from `start` on.
    fn since(start: syn::buffer::Cursor<'_>, input: ParseStream<'_>, kind: PatternKind) -> Self {
        Self {
            kind,
            extent: extent(start, input.cursor()),
            number: 0,
        }
    }

    fn variable(name: Ident) -> Self {
        Self {
            extent: name.location(),
            number: 0,
            kind: PatternKind::Variable(name),
        }
    }
}

fn guarded(input: ParseStream<'_>, depth: usize) -> syn::Result<Pattern> {
    let start = input.cursor();
    let mut depth = deeper(input, depth)?;
    let mut pattern = defaulted(input, depth)?;
    while input.parse::<Option<Token![if]>>()?.is_some() {
        depth = deeper(input, depth)?;
        let guard = Code::parse_guard(input)?;
        pattern = Pattern::since(start, input, PatternKind::Guard(Box::new(pattern), guard));
    }
    Ok(pattern)
}

fn defaulted(input: ParseStream<'_>, depth: usize) -> syn::Result<Pattern> {
    let start = input.cursor();
    let pattern = alternatives(input, depth)?;
    if !input.peek(Token![=]) || input.peek(Token![=>]) {
        return Ok(pattern);
    }
    let equals: Token![=] = input.parse()?;
    let (is_one, variable) = match pattern.kind {
        PatternKind::One(inner) => (true, inner.kind),
        other => (false, other),
    };
    let PatternKind::Variable(name) = variable else {
        return Err(syn::Error::new(
            equals.span,
            "only a variable can have a default: write `x = TEMPLATE`",
        ));
    };
    let default = Template::parse_nested(input, depth)?;
    Ok(Pattern::since(
        start,
        input,
        PatternKind::Default(name, default, is_one),
    ))
}

fn alternatives(input: ParseStream<'_>, depth: usize) -> syn::Result<Pattern> {
    let start = input.cursor();
    input.parse::<Option<Token![|]>>()?;
    let mut cases = vec![named(input, depth)?];
    while input.parse::<Option<Token![|]>>()?.is_some() {
        cases.push(named(input, depth)?);
    }
    Ok(if cases.len() == 1 {
        cases.remove(0)
    } else {
        Pattern::since(start, input, PatternKind::Or(cases))
    })
}

fn named(input: ParseStream<'_>, depth: usize) -> syn::Result<Pattern> {
    let start = input.cursor();
    let pattern = greedy(input, depth)?;
    let Some(at) = input.parse::<Option<Token![@]>>()? else {
        return Ok(pattern);
    };
    let PatternKind::Variable(name) = pattern.kind else {
        return Err(syn::Error::new(
            at.span,
            "only a variable can stand before `@`",
        ));
    };
    let inner = named(input, deeper(input, depth)?)?;
    Ok(Pattern::since(
        start,
        input,
        PatternKind::At(name, Box::new(inner)),
    ))
}

fn greedy(input: ParseStream<'_>, depth: usize) -> syn::Result<Pattern> {
    let start = input.cursor();
    let is_longest = input.peek(keyword::longest);
    if !is_longest && !input.peek(keyword::shortest) {
        return repeated(input, depth);
    }
    reserved_word(input)?;
    let run = repeated(input, deeper(input, depth)?)?;
    Ok(Pattern::since(
        start,
        input,
        PatternKind::Greed(is_longest, Box::new(run)),
    ))
}

fn repeated(input: ParseStream<'_>, mut depth: usize) -> syn::Result<Pattern> {
    let start = input.cursor();
    let mut pattern = prefixed(input, depth)?;
    loop {
        let repetition = match input.cursor().punct().map(|(mark, _)| mark.as_char()) {
            Some('*') => Repetition::Star,
            Some('+') => Repetition::Plus,
            Some('?') => Repetition::Question,
            _ => return Ok(pattern),
        };
        depth = deeper(input, depth)?;
        input.parse::<proc_macro2::Punct>()?;
        pattern = Pattern::since(
            start,
            input,
            PatternKind::Repeat(Box::new(pattern), repetition),
        );
    }
}

fn prefixed(input: ParseStream<'_>, depth: usize) -> syn::Result<Pattern> {
    let start = input.cursor();
    let wrap = if input.parse::<Option<Token![!]>>()?.is_some() {
        PatternKind::Not
    } else if input.peek(keyword::deep) {
        reserved_word(input).map(|()| PatternKind::Deep)?
    } else if input.peek(keyword::one) {
        reserved_word(input).map(|()| PatternKind::One)?
    } else if input.parse::<Option<Token![&]>>()?.is_some()
        || input.parse::<Option<Token![ref]>>()?.is_some()
    {
        return prefixed(input, deeper(input, depth)?);
    } else {
        return ranged(input, depth);
    };
    let inner = prefixed(input, deeper(input, depth)?)?;
    Ok(Pattern::since(start, input, wrap(Box::new(inner))))
}

/// Skips a word that a pattern must follow.
fn reserved_word(input: ParseStream<'_>) -> syn::Result<()> {
    let word: Ident = input.parse()?;
    let next = input.cursor().punct().map(|(mark, _)| mark.as_char());
    if input.is_empty()
        || input.peek(Token![if])
        || next.is_some_and(|mark| ",*+?@|=".contains(mark))
    {
        return Err(syn::Error::new(
            word.span(),
            format!("`{word}` is reserved in patterns, and a pattern must follow it"),
        ));
    }
    Ok(())
}

fn ranged(input: ParseStream<'_>, depth: usize) -> syn::Result<Pattern> {
    let start = input.cursor();
    let lower = if input.peek(Token![..]) {
        None
    } else {
        Some(atom(input, depth)?)
    };
    let is_inclusive = input.peek(Token![..=]);
    match lower {
        Some(pattern) if !input.peek(Token![..]) => return Ok(pattern),
        _ if is_inclusive => drop(input.parse::<Token![..=]>()?),
        _ => drop(input.parse::<Token![..]>()?),
    }
    let has_upper = is_inclusive
        || Literal::peek(input)
        || Path::peek(input) && !input.peek(Token![if]) && !input.peek(Token![where]);
    let upper = if has_upper {
        Some(atom(input, depth)?)
    } else {
        None
    };
    let kind = match (lower, upper) {
        (None, None) => PatternKind::Rest,
        (lower, upper) => {
            PatternKind::Range(lower.map(Box::new), upper.map(Box::new), is_inclusive)
        }
    };
    Ok(Pattern::since(start, input, kind))
}

fn atom(input: ParseStream<'_>, depth: usize) -> syn::Result<Pattern> {
    let start = input.cursor();
    let item = |input: ParseStream<'_>| guarded(input, depth);
    let content;
    let kind = if input.parse::<Option<Token![_]>>()?.is_some() {
        PatternKind::Wildcard
    } else if Literal::peek(input) {
        PatternKind::Literal(Literal::parse(input)?)
    } else if input.peek(syn::token::Brace) {
        PatternKind::Value(Code::parse_block(input)?)
    } else if input.peek(syn::token::Bracket) {
        syn::bracketed!(content in input);
        PatternKind::List(separated(&content, item)?.0)
    } else if input.peek(syn::token::Paren) {
        syn::parenthesized!(content in input);
        match separated(&content, item)? {
            (mut only, false) if only.len() == 1 && !matches!(only[0].kind, PatternKind::Rest) => {
                only.remove(0).kind
            }
            (parts, _) => PatternKind::Tuple(parts),
        }
    } else if input.peek(keyword::seq) {
        reserved_word(input)?;
        syn::parenthesized!(content in input);
        PatternKind::Seq(separated(&content, item)?.0)
    } else if input.peek(Token![mut]) {
        return Err(input.error("variables bind by reference, so they cannot be `mut`"));
    } else if Path::peek(input) {
        let path = Path::parse(input)?;
        if input.peek(Token![!]) && input.peek2(syn::token::Paren) {
            input.parse::<Token![!]>()?;
            syn::parenthesized!(content in input);
            return Ok(Pattern::since(
                start,
                input,
                PatternKind::Call(path, separated(&content, item)?.0),
            ));
        }
        if let Some(name) = path.variable().filter(|_| input.peek(syn::token::Bracket)) {
            syn::bracketed!(content in input);
            return Ok(Pattern::since(
                start,
                input,
                PatternKind::Context(name.clone(), Box::new(item(&content)?)),
            ));
        }
        match (
            Arguments::parse(input, item, Pattern::variable)?,
            path.variable(),
        ) {
            (Arguments::None, Some(name)) => {
                PatternKind::Variable(syn::parse2(quote::quote!(#name))?)
            }
            (arguments, _) => PatternKind::Constructor(path, arguments),
        }
    } else {
        return Err(input.error("expected a pattern"));
    };
    Ok(Pattern::since(start, input, kind))
}
