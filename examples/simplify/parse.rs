//! Infix text to expressions.

use std::iter::Peekable;

use termatch::{Symbol, term};

use crate::expr::Expr;

/// The deepest nesting that is read.
const DEPTH: usize = 200;

#[derive(Debug, PartialEq)]
pub struct Error {
    /// Counted in characters, from one.
    pub column: usize,
    pub message: String,
}

#[derive(Clone, Debug, PartialEq)]
enum Token {
    Number(Expr),
    Name(Symbol),
    Mark(char),
    End,
}

struct Parser(Peekable<std::vec::IntoIter<(usize, Token)>>);

fn fail<T>(column: usize, message: impl Into<String>) -> Result<T, Error> {
    Err(Error {
        column,
        message: message.into(),
    })
}

fn number(text: &str, column: usize) -> Result<Expr, Error> {
    let (whole, decimals) = text.split_once('.').unwrap_or((text, ""));
    if decimals.contains('.') || text == "." {
        return fail(column, format!("`{text}` is not a number"));
    }
    let scale = u32::try_from(decimals.len())
        .ok()
        .and_then(|digits| 10i128.checked_pow(digits));
    let value = format!("{whole}{decimals}")
        .parse()
        .ok()
        .zip(scale)
        .and_then(|(digits, scale)| Expr::number(digits, scale).ok());
    value.map_or_else(|| fail(column, "this number does not fit in 64 bits"), Ok)
}

fn tokens(text: &str) -> Result<Vec<(usize, Token)>, Error> {
    let mut letters = text.chars().zip(1..).peekable();
    let mut tokens = Vec::new();
    while let Some((first, column)) = letters.next() {
        let mut word = |belongs: fn(char) -> bool| {
            let rest =
                std::iter::from_fn(|| letters.next_if(|next| belongs(next.0)).map(|next| next.0));
            std::iter::once(first).chain(rest).collect::<String>()
        };
        tokens.push((
            column,
            match first {
                '0'..='9' | '.' => Token::Number(number(
                    &word(|letter| letter.is_ascii_digit() || letter == '.'),
                    column,
                )?),
                _ if first.is_alphabetic() || first == '_' => Token::Name(
                    word(|letter| {
                        letter.is_alphabetic() || letter.is_ascii_digit() || letter == '_'
                    })
                    .into(),
                ),
                _ if first.is_whitespace() || first == '\u{feff}' => continue,
                '*' if letters.next_if(|next| next.0 == '*').is_some() => Token::Mark('^'),
                '×' | '·' | '⋅' => Token::Mark('*'),
                '−' | '–' => Token::Mark('-'),
                '÷' => Token::Mark('/'),
                '+' | '-' | '*' | '/' | '^' | '(' | ')' | ',' => Token::Mark(first),
                other => {
                    return fail(
                        column,
                        format!(
                            "cannot read `{}` (U+{:04X})",
                            other.escape_debug(),
                            u32::from(other)
                        ),
                    );
                }
            },
        ));
    }
    tokens.push((text.chars().count() + 1, Token::End));
    Ok(tokens)
}

pub fn parse(text: &str) -> Result<Expr, Error> {
    let mut parser = Parser(tokens(text)?.into_iter().peekable());
    let sum = parser.sum(0)?;
    parser.expect(&Token::End, "an operator").map(|()| sum)
}

impl Parser {
    fn eat(&mut self, mark: char) -> bool {
        self.0.next_if(|next| next.1 == Token::Mark(mark)).is_some()
    }

    fn next(&mut self) -> (usize, Token) {
        self.0
            .next_if(|next| next.1 != Token::End)
            .or_else(|| self.0.peek().cloned())
            .unwrap_or((1, Token::End))
    }

    fn expect(&mut self, token: &Token, name: &str) -> Result<(), Error> {
        match self.next() {
            (_, next) if next == *token => Ok(()),
            (column, _) => fail(column, format!("expected {name}")),
        }
    }

    fn sum(&mut self, depth: usize) -> Result<Expr, Error> {
        let mut terms = vec![self.product(depth)?];
        while self.eat('+') || self.0.peek().is_some_and(|next| next.1 == Token::Mark('-')) {
            terms.push(self.product(depth)?);
        }
        Ok(term!(Expr: Add(terms*)))
    }

    fn product(&mut self, depth: usize) -> Result<Expr, Error> {
        let mut factors = vec![self.factor(depth)?];
        loop {
            if self.eat('*') {
                factors.push(self.factor(depth)?);
            } else if self.eat('/') {
                factors.push(term!(Expr: Pow({ self.factor(depth)? }, Num(-1))));
            } else {
                return Ok(term!(Expr: Mul(factors*)));
            }
        }
    }

    fn factor(&mut self, depth: usize) -> Result<Expr, Error> {
        let base = match self.next() {
            (column, _) if depth > DEPTH => {
                return fail(
                    column,
                    format!("this is nested more than {DEPTH} levels deep"),
                );
            }
            (_, Token::Mark('-')) => {
                return Ok(term!(Expr: Mul(Num(-1), { self.factor(depth + 1)? })));
            }
            (_, Token::Mark('+')) => return self.factor(depth + 1),
            (_, Token::Mark('(')) => self
                .sum(depth + 1)
                .and_then(|inner| self.expect(&Token::Mark(')'), "`)`").map(|()| inner))?,
            (_, Token::Number(number)) => number,
            (_, Token::Name(name)) if self.eat('(') => self.call(name, depth + 1)?,
            (_, Token::Name(name)) => Expr::Var(name),
            (column, _) => return fail(column, "expected a number, a name or `(`"),
        };
        Ok(if self.eat('^') {
            term!(Expr: Pow(base, { self.factor(depth + 1)? }))
        } else {
            base
        })
    }

    /// What follows `name(`.
    fn call(&mut self, name: Symbol, depth: usize) -> Result<Expr, Error> {
        let argument = self.sum(depth)?;
        let call = if name == "diff" {
            self.expect(&Token::Mark(','), "`,` and a variable")?;
            match self.next() {
                (_, Token::Name(variable)) => term!(Expr: Diff(argument, variable)),
                (column, _) => return fail(column, "expected a variable"),
            }
        } else {
            term!(Expr: Call(name, argument))
        };
        self.expect(&Token::Mark(')'), "`)`").map(|()| call)
    }
}
