//! Expressions, and exact arithmetic that says when it overflows.

use termatch::{Bag, Shared, Symbol, Term};

/// Subtraction, negation and division are sums, products and powers with `-1`.
#[derive(Term, Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Expr {
    Num(i64),
    /// In lowest terms, with a denominator above one.
    Ratio(i64, i64),
    Var(Symbol),
    Pow(Shared<Expr>, Shared<Expr>),
    #[term(associative, commutative, identity = Num(1))]
    Mul(Bag<Expr>),
    #[term(associative, commutative, identity = Num(0))]
    Add(Bag<Expr>),
    Call(Symbol, Shared<Expr>),
    /// The derivative with respect to a variable.
    Diff(Shared<Expr>, Symbol),
}

/// Why a number has no value here.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fault {
    Overflow,
    DivisionByZero,
}

impl Expr {
    /// The numerator and the denominator of a number.
    pub fn fraction(&self) -> Option<(i128, i128)> {
        match *self {
            Self::Num(n) => Some((n.into(), 1)),
            Self::Ratio(n, d) => Some((n.into(), d.into())),
            _ => None,
        }
    }

    pub fn is_number(&self) -> bool {
        self.fraction().is_some()
    }

    /// Whether it has a real logarithm for some values of its variables.
    pub fn may_be_positive(&self) -> bool {
        self.fraction().is_none_or(|(numerator, _)| numerator > 0)
    }

    pub fn number(numerator: i128, denominator: i128) -> Result<Self, Fault> {
        let mut divisor = numerator.abs();
        let mut rest = denominator.abs();
        while rest != 0 {
            (divisor, rest) = (rest, divisor % rest);
        }
        let reduced = |part: i128| {
            let part = part
                .checked_div(divisor * denominator.signum())
                .ok_or(Fault::DivisionByZero)?;
            i64::try_from(part).map_err(|_| Fault::Overflow)
        };
        Ok(match (reduced(numerator)?, reduced(denominator)?) {
            (n, 1) => Self::Num(n),
            (n, d) => Self::Ratio(n, d),
        })
    }

    /// The sum of two numbers.
    pub fn plus(&self, other: &Self) -> Result<Self, Fault> {
        let ((a, b), (c, d)) = self
            .fraction()
            .zip(other.fraction())
            .ok_or(Fault::Overflow)?;
        Self::number(a * d + c * b, b * d)
    }

    /// The product of two numbers.
    pub fn times(&self, other: &Self) -> Result<Self, Fault> {
        let ((a, b), (c, d)) = self
            .fraction()
            .zip(other.fraction())
            .ok_or(Fault::Overflow)?;
        Self::number(a * c, b * d)
    }

    /// A whole power of a number.
    pub fn power(&self, exponent: i64) -> Result<Self, Fault> {
        // Past this, only the powers of 0, 1 and -1 fit, and those depend on the parity alone.
        let count = exponent
            .unsigned_abs()
            .min(200 + exponent.unsigned_abs() % 2) as u32;
        let raise = |part: i128| {
            part.checked_pow(count)
                .filter(|&power| power != i128::MIN)
                .ok_or(Fault::Overflow)
        };
        let (n, d) = self.fraction().ok_or(Fault::Overflow)?;
        if exponent < 0 {
            Self::number(raise(d)?, raise(n)?)
        } else {
            Self::number(raise(n)?, raise(d)?)
        }
    }
}
