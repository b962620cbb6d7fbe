//! Picks BLAS and LAPACK calls for a matrix expression.
//!
//! ```text
//! cargo run --example kernels -- "2 * A^T * B + C + inv(L) * D"
//! ```
//!
//! A capital letter is a matrix: `L` and `U` are triangular, and `S` is symmetric. `u` to `z` are
//! vectors. Numbers and all other names are scalars.

use std::iter::Peekable;
use std::process::ExitCode;

use termatch::{Rewrite, Term, rules, term};

#[derive(Term, Clone, Debug, PartialEq)]
enum La {
    Scalar(String),
    Vector(String),
    Matrix(String, Shape),
    Transpose(Box<La>),
    Inverse(Box<La>),
    #[term(associative)]
    Times(Vec<La>),
    #[term(associative, commutative)]
    Plus(Vec<La>),
}

#[derive(Term, Clone, Copy, Debug, PartialEq)]
enum Shape {
    General,
    Triangular,
    Symmetric,
}

/// Brings scalars to the front of products, and transposes down to the names.
struct Tidy;
rules! { impl Rewrite<La> for Tidy {
    Transpose(Transpose(x)) | Inverse(Inverse(x)) | Transpose(x @ (Scalar(_) | Matrix(_, Symmetric))) => x,
    Transpose(Times(one a, b)) => Times(Transpose(b), Transpose(a)),
    Transpose(Plus(one a, b)) => Plus(Transpose(a), Transpose(b)),
    Transpose(Inverse(x)) => Inverse(Transpose(x)),
    Inverse(Scalar(a)) => Scalar({ format!("1/({a})") }),
    Times(before*, Scalar(a), Scalar(b), after*) => Times(before*, Scalar({ format!("{a}*{b}") }), after*),
    Times(before*, x @ !Scalar(_), k @ Scalar(_), after*) => Times(before*, k, x, after*),
    Plus(Scalar(a), Scalar(b), rest*) => Plus(Scalar({ format!("({a}+{b})") }), rest*),
}}

/// The calls so far. Each rule adds one, and leaves the name of its result in the term.
#[derive(Default)]
struct Calls(Vec<String>);

impl Calls {
    fn add(&mut self, kernel: &str, operands: &[&La]) -> String {
        let name = format!("t{}", self.0.len() + 1);
        self.0.push(format!(
            "{name} = {kernel}({})",
            operands
                .iter()
                .map(|operand| show(operand))
                .collect::<Vec<_>>()
                .join(", ")
        ));
        name
    }
}

// Outermost rewriting sees a sum before its products are computed, so one call can do both.
rules! { impl Rewrite<La> for Calls {
    #![rules(strategy = outermost)]
    Plus(Times(k = Scalar("1") if is_scalar(k), a @ (Matrix(..) | Transpose(Matrix(..))), b @ (Matrix(..) | Transpose(Matrix(..)))), c @ Matrix(..), rest*)
        => Plus(Matrix({ self.add("gemm", &[k, a, b, c]) }, General), rest*),
    Plus(Times(k = Scalar("1") if is_scalar(k), a @ (Matrix(..) | Transpose(Matrix(..))), x @ Vector(_)), y @ Vector(_), rest*)
        => Plus(Vector({ self.add("gemv", &[k, a, x, y]) }), rest*),
    Plus(Times(k = Scalar("1") if is_scalar(k), x @ Vector(_)), y @ Vector(_), rest*) => Plus(Vector({ self.add("axpy", &[k, x, y]) }), rest*),
    Plus(a @ (Matrix(..) | Transpose(Matrix(..))), b @ (Matrix(..) | Transpose(Matrix(..))), rest*) => Plus(Matrix({ self.add("geadd", &[a, b]) }, General), rest*),

    Times(l*, Transpose(x @ Vector(_)), y @ Vector(_), r*) => Times(Scalar({ self.add("dot", &[x, y]) }), l*, r*),
    Times(l*, Inverse(a @ (Matrix(_, shape) | Transpose(Matrix(_, shape)))), x @ Vector(_), r*)
        => Times(l*, Vector({ self.add(["gesv", "trsv", "sysv"][*shape as usize], &[a, x]) }), r*),
    Times(l*, a @ (Matrix(_, shape) | Transpose(Matrix(_, shape))), x @ Vector(_), r*)
        => Times(l*, Vector({ self.add(["gemv", "trmv", "symv"][*shape as usize], &[a, x]) }), r*),
    Times(l*, Inverse(a @ (Matrix(_, shape) | Transpose(Matrix(_, shape)))), b @ (Matrix(..) | Transpose(Matrix(..))), r*)
        => Times(l*, Matrix({ self.add(["gesv", "trsm", "sysv"][*shape as usize], &[a, b]) }, General), r*),
    Times(l*, a @ Matrix(..), Transpose(a), r*) => Times(l*, Matrix({ self.add("syrk", &[a]) }, Symmetric), r*),
    Times(l*, a @ Transpose(b @ Matrix(..)), b, r*) => Times(l*, Matrix({ self.add("syrk", &[a]) }, Symmetric), r*),
    Times(l*, a @ (Matrix(_, shape) | Transpose(Matrix(_, shape))), b @ (Matrix(..) | Transpose(Matrix(..))), r*)
        => Times(l*, Matrix({ self.add(["gemm", "trmm", "symm"][*shape as usize], &[a, b]) }, General), r*),
    Times(l*, x @ Vector(_), Transpose(y @ Vector(_)), r*) => Times(l*, Matrix({ self.add("ger", &[x, y]) }, General), r*),
    Times(l*, Transpose(x @ Vector(_)), a @ Matrix(..), r*) => Times(l*, Transpose(Times(Transpose(a), x)), r*),
    Times(k @ Scalar(_), x @ Vector(_)) => Vector({ self.add("scal", &[k, x]) }),
    Times(k @ Scalar(_), a @ (Matrix(..) | Transpose(Matrix(..)))) => Matrix({ self.add("lascl", &[k, a]) }, General),
    Times(Scalar(a), Scalar(b), r*) => Times(Scalar({ format!("{a}*{b}") }), r*),
    Transpose(Transpose(x)) => x,
    Inverse(a @ (Matrix(..) | Transpose(Matrix(..)))) => Matrix({ self.add("getri", &[a]) }, General),
}}

fn is_scalar(e: &La) -> bool {
    matches!(e, La::Scalar(_))
}

fn show(e: &La) -> String {
    let all = |operands: &[La], between: &str| {
        operands.iter().map(show).collect::<Vec<_>>().join(between)
    };
    match e {
        La::Scalar(name) | La::Vector(name) | La::Matrix(name, _) => name.clone(),
        La::Transpose(inner) => format!("{}^T", show(inner)),
        La::Inverse(inner) => format!("inv({})", show(inner)),
        La::Times(factors) => format!("({})", all(factors, " * ")),
        La::Plus(terms) => format!("({})", all(terms, " + ")),
    }
}

/// The tokens that are left, each with its column. A failure is a column and what was expected there.
struct Parser<'a>(Peekable<std::vec::IntoIter<(usize, &'a str)>>);
type Parsed = Result<La, (usize, &'static str)>;

impl Parser<'_> {
    fn eat(&mut self, token: &str) -> bool {
        self.0.next_if(|next| next.1 == token).is_some()
    }

    fn expect(&mut self, token: &str, name: &'static str) -> Result<(), (usize, &'static str)> {
        if self.eat(token) {
            Ok(())
        } else {
            Err((self.0.peek().map_or(0, |next| next.0), name))
        }
    }

    fn sum(&mut self, depth: usize) -> Parsed {
        let mut terms = vec![self.product(depth)?];
        while let Some((_, sign)) = self.0.next_if(|next| ["+", "-"].contains(&next.1)) {
            let sign = (sign == "-").then(|| term!(La: Scalar("-1")));
            let next = self.product(depth)?;
            terms.push(term!(La: Times(sign?, next)));
        }
        Ok(term!(La: Plus(terms*)))
    }

    fn product(&mut self, depth: usize) -> Parsed {
        let mut factors = vec![self.factor(depth)?];
        while self.eat("*") {
            factors.push(self.factor(depth)?);
        }
        Ok(term!(La: Times(factors*)))
    }

    fn factor(&mut self, depth: usize) -> Parsed {
        let (column, token) = self.0.next().unwrap_or_default();
        let factor = match token {
            "(" | "inv" if depth > 100 => return Err((column, "fewer parentheses")),
            "(" => self
                .sum(depth + 1)
                .and_then(|inner| self.expect(")", "`)`").map(|()| inner))?,
            "inv" => La::Inverse(self.factor(depth + 1)?.into()),
            "L" | "U" => term!(La: Matrix(token, Triangular)),
            "S" => term!(La: Matrix(token, Symmetric)),
            "u" | "v" | "w" | "x" | "y" | "z" => term!(La: Vector(token)),
            _ if token.starts_with(char::is_uppercase) => term!(La: Matrix(token, General)),
            _ if token.starts_with(char::is_alphanumeric) => term!(La: Scalar(token)),
            _ => return Err((column, "a name, a number or `(`")),
        };
        let is_transposed =
            self.eat("'") || self.eat("^") && self.expect("T", "`T`").map(|()| true)?;
        Ok(if is_transposed {
            La::Transpose(factor.into())
        } else {
            factor
        })
    }
}

fn parse(text: &str) -> Parsed {
    let letters = Vec::from_iter(text.char_indices().zip(1..));
    let is_word = |letter: char| letter.is_alphanumeric() || letter == '.';
    let words = letters
        .chunk_by(|a, b| is_word(a.0.1) && is_word(b.0.1))
        .filter(|word| !word[0].0.1.is_whitespace());
    let tokens = words.map(|word| {
        (
            word[0].1,
            &text[word[0].0.0..][..word.iter().map(|letter| letter.0.1.len_utf8()).sum()],
        )
    });
    let mut parser = Parser(
        tokens
            .chain([(letters.len() + 1, "")])
            .collect::<Vec<_>>()
            .into_iter()
            .peekable(),
    );
    parser
        .sum(0)
        .and_then(|e| parser.expect("", "an operator").map(|()| e))
}

fn main() -> ExitCode {
    let text: Vec<String> = std::env::args_os()
        .skip(1)
        .map(|word| word.to_string_lossy().into())
        .collect();
    let mut calls = Calls::default();
    match parse(&text.join(" ")).map(|e| calls.normalize(Tidy.normalize(e))) {
        Ok(result) if rules! { match result: La { deep (Times(..) | Plus(..) | Inverse(_)) => false, _ => true } } =>
        {
            calls.0.iter().for_each(|call| println!("{call}"));
            println!("result: {}", show(&result));
            return ExitCode::SUCCESS;
        }
        Ok(stuck) => eprintln!("error: no kernel computes {}", show(&stuck)),
        Err((column, expected)) => eprintln!("error: column {column}: expected {expected}"),
    }
    ExitCode::from(2)
}
