//! The text of some statements, and where the parts of a predicate stand in it.
//!
//! The spans of `sqlparser` leave out brackets and keywords. So a predicate is read again from its tokens.

use std::collections::HashMap;
use std::ops::{ControlFlow, Range};

use sqlparser::ast::{Expr, Ident, Statement, ValueWithSpan, Visit, Visitor};
use sqlparser::dialect::GenericDialect;
use sqlparser::keywords::Keyword;
use sqlparser::parser::Parser;
use sqlparser::tokenizer::{Location, Token, TokenWithSpan, Tokenizer};

/// The operands that the rules go on to. An expression without any is an atom.
pub fn operands(e: &Expr) -> Vec<&Expr> {
    match e {
        Expr::BinaryOp { left, right, .. } => vec![left, right],
        Expr::Nested(x) | Expr::UnaryOp { expr: x, .. } | Expr::IsNull(x) | Expr::IsNotNull(x) => {
            vec![x]
        }
        _ => Vec::new(),
    }
}

/// What stands before, between and after its operands.
pub fn frame(e: &Expr) -> [String; 3] {
    let texts = match e {
        Expr::BinaryOp { op, .. } => ["", &format!(" {op} "), ""],
        Expr::UnaryOp { op, .. } => [&format!("{op} "), "", ""],
        Expr::IsNull(_) => ["", "", " IS NULL"],
        Expr::IsNotNull(_) => ["", "", " IS NOT NULL"],
        _ => ["(", "", ")"],
    };
    texts.map(String::from)
}

/// Tells a part of a predicate from all others, wherever a rule has put it.
#[derive(PartialEq, Eq, Hash)]
pub enum Part {
    /// With the place of its first name or literal.
    Atom(Option<Location>, Box<Expr>),
    /// Its [`frame`], and the bytes of its operands.
    Operation([String; 3], Vec<Range<usize>>),
}

impl Part {
    pub fn atom(e: &Expr) -> Self {
        Self::Atom(first_leaf(e), Box::new(e.clone()))
    }
}

type Parts = HashMap<Part, Range<usize>>;

/// The bytes of a predicate, and of each of its parts.
pub struct Places<'t> {
    pub text: &'t str,
    pub whole: Range<usize>,
    pub parts: Parts,
}

pub struct Source<'t> {
    text: &'t str,
    parser: Parser<'static>,
    /// Where each token begins.
    starts: Vec<Location>,
    /// The same in bytes, and then where the last one ends.
    offsets: Vec<usize>,
}

impl<'t> Source<'t> {
    pub fn new(text: &'t str) -> Result<Self, String> {
        let mut tokens = Tokenizer::new(&GenericDialect, text)
            .tokenize_with_location()
            .map_err(|error| format!("sql parser error: {error}"))?;
        let starts: Vec<Location> = tokens.iter().map(|token| token.span.start).collect();
        let offsets = offsets(text, &starts);
        // `0x10` is a number and `X'10'` is not, so the rules must not take them to be equal.
        for (at, TokenWithSpan { token, .. }) in tokens.iter_mut().enumerate() {
            if let Token::HexStringLiteral(digits) = token {
                text[offsets[at]..offsets[at + 1]].clone_into(digits);
            }
        }
        let parser = Parser::new(&GenericDialect).with_recursion_limit(2_000);
        Ok(Self {
            text,
            parser: parser.with_tokens_with_locations(tokens),
            starts,
            offsets,
        })
    }

    /// An error names its line.
    pub fn statements(&mut self) -> Result<Vec<Statement>, String> {
        self.parser.parse_statements().map_err(|error| {
            let message = error.to_string();
            match self.parser.peek_token().span.start.line {
                _ if message.contains("Line: ") => message,
                0 => format!(
                    "{message} at Line: {}",
                    self.text.trim_end().lines().count()
                ),
                line => format!("{message} at Line: {line}"),
            }
        })
    }

    /// The text, with a `;` after its last statement and a line break at its end.
    pub fn terminated(&self) -> String {
        let mut text = self.text.to_owned();
        if let Some(last) = self.token_before(self.starts.len())
            && self.parser.token_at(last).token != Token::SemiColon
        {
            text.insert(self.offsets[last + 1], ';');
        }
        if !text.is_empty() && !text.ends_with('\n') {
            text.push('\n');
        }
        text
    }

    /// None if its tokens cannot be told, or if a database may read them in another way.
    pub fn locate(&mut self, predicate: &Expr) -> Option<Places<'t>> {
        let leaf = first_leaf(predicate)?;
        let leaf = self.starts.partition_point(|start| *start < leaf);
        let earlier = std::iter::successors(Some(leaf), |&token| self.token_before(token));
        let starts: Vec<usize> = earlier.take(predicate.to_string().len()).collect();
        let places = starts.into_iter().find_map(|start| {
            self.go_to(start);
            let mut parts = Parts::new();
            let whole = self.read(predicate, &mut parts)?;
            Some(Places {
                text: self.text,
                whole,
                parts,
            })
        })?;
        // The parser reads such a comment as code, as MySQL does.
        let has_hint = self.text[places.whole.clone()].contains("/*!");
        (!has_hint).then_some(places)
    }

    fn is_space(&self, token: usize) -> bool {
        matches!(self.parser.token_at(token).token, Token::Whitespace(_))
    }

    fn token_before(&self, token: usize) -> Option<usize> {
        (0..token.min(self.starts.len())).rfind(|&earlier| !self.is_space(earlier))
    }

    fn go_to(&mut self, token: usize) {
        while self.parser.index() > token {
            self.parser.prev_token();
        }
        while self.parser.index() < token {
            self.parser.next_token_no_skip();
        }
    }

    /// The bytes of `e`, if the next tokens are its own.
    fn read(&mut self, e: &Expr, parts: &mut Parts) -> Option<Range<usize>> {
        let first = (self.parser.index()..self.starts.len()).find(|&at| !self.is_space(at))?;
        let part = match operands(e)[..] {
            [] => self.read_atom(e)?,
            [only] => Part::Operation(frame(e), vec![self.read_around(e, only, parts)?]),
            [left, .., right] => {
                let left = self.read(left, parts)?;
                self.parser.advance_token();
                Part::Operation(frame(e), vec![left, self.read(right, parts)?])
            }
        };
        let last = self.token_before(self.parser.index())?;
        let bytes = self.offsets[first]..self.offsets[last + 1];
        parts.insert(part, bytes.clone());
        Some(bytes)
    }

    /// Reads `e`, and gives the bytes of its `only` operand.
    fn read_around(&mut self, e: &Expr, only: &Expr, parts: &mut Parts) -> Option<Range<usize>> {
        match e {
            Expr::Nested(_) => {
                self.parser.expect_token(&Token::LParen).ok()?;
                let bytes = self.read(only, parts)?;
                self.parser.consume_token(&Token::RParen).then_some(bytes)
            }
            Expr::UnaryOp { op, .. } => {
                let written = self.parser.next_token().to_string();
                if !written.eq_ignore_ascii_case(&op.to_string()) {
                    return None;
                }
                self.read(only, parts)
            }
            _ => {
                let bytes = self.read(only, parts)?;
                _ = self.parser.parse_keyword(Keyword::IS);
                _ = self.parser.parse_keyword(Keyword::NOT);
                self.parser.advance_token();
                Some(bytes)
            }
        }
    }

    /// Takes one operator after another, until they make up `atom`.
    fn read_atom(&mut self, atom: &Expr) -> Option<Part> {
        let mut read = self.parser.parse_subexpr(u8::MAX).ok()?;
        while read != *atom {
            let precedence = self.parser.get_next_precedence().ok();
            read = self
                .parser
                .parse_infix(read, precedence.filter(|&next| next > 0)?)
                .ok()?;
        }
        Some(Part::atom(atom))
    }
}

/// The byte at which each of the `places` of `text` lies, and then its length.
fn offsets(text: &str, places: &[Location]) -> Vec<usize> {
    let mut offsets = Vec::new();
    let mut here = Location::new(1, 1);
    for (offset, letter) in text.char_indices() {
        while places
            .get(offsets.len())
            .is_some_and(|place| *place <= here)
        {
            offsets.push(offset);
        }
        here = match letter {
            '\n' => Location::new(here.line + 1, 1),
            _ => Location::new(here.line, here.column + 1),
        };
    }
    offsets.resize(places.len() + 1, text.len());
    offsets
}

/// The place of the first name or literal in `e` that comes from the text.
fn first_leaf(e: &Expr) -> Option<Location> {
    struct First;

    fn known(place: Location) -> ControlFlow<Location> {
        match place.line {
            0 => ControlFlow::Continue(()),
            _ => ControlFlow::Break(place),
        }
    }

    impl Visitor for First {
        type Break = Location;

        fn pre_visit_ident(&mut self, name: &Ident) -> ControlFlow<Location> {
            known(name.span.start)
        }

        fn pre_visit_value(&mut self, value: &ValueWithSpan) -> ControlFlow<Location> {
            known(value.span.start)
        }
    }

    e.visit(&mut First).break_value()
}
