//! Bit and arithmetic identities on wrapping 32-bit integers, each written once for both operand orders.

#![allow(missing_docs, reason = "the rules are the documentation")]

use termatch::{Rewrite, Term, pattern, rules};

#[derive(Term, Clone, Copy, Debug, PartialEq)]
pub enum Op {
    Plus,
    Minus,
    Star,
    Amp,
    Bar,
    Caret,
    LessLess,
}

#[derive(Term, Clone, Debug, PartialEq)]
pub enum Expr {
    Const(u32),
    Input(usize),
    Not(Box<Expr>),
    #[term(Add = { op: Plus }, commutative)]
    #[term(Sub = { op: Minus })]
    #[term(Mul = { op: Star }, commutative)]
    #[term(And = { op: Amp }, commutative)]
    #[term(Or = { op: Bar }, commutative)]
    #[term(Xor = { op: Caret }, commutative)]
    #[term(Shl = { op: LessLess })]
    Binary {
        op: Op,
        lhs: Box<Expr>,
        rhs: Box<Expr>,
        #[term(skip)]
        span: (u32, u32),
    },
}

pattern! {
    zero(): Expr = Const(0);
    /// The constant `1 << k`.
    power_of_two(k): Expr = Const(n) where Some(k): Option<u32> = { n.is_power_of_two().then(|| n.ilog2()) };
}

pub struct Peephole;

rules! { impl Rewrite<Expr> for Peephole {
    fold:        Binary { op, lhs: Const(a), rhs: Const(b) } => Const({ op.apply(*a, *b) }),
    fold_not:    Not(Const(a))                               => Const({ !a }),
    double_not:  Not(Not(x))                                 => x,
    add_zero:    Add(x, zero!())                             => x,
    add_not:     Add(x, Not(x))                              => Const(u32::MAX),
    add_sub:     Add(Sub(x, y), y)                           => x,
    sub_self:    Sub(x, x)                                   => Const(0),
    sub_add:     Sub(Add(x, y), y)                           => x,
    mul_zero:    Mul(_, zero!())                             => Const(0),
    mul_one:     Mul(x, Const(1))                            => x,
    mul_shift:   Mul(x, power_of_two!(k))                    => Shl(x, Const(k)),
    and_zero:    And(_, zero!())                             => Const(0),
    and_self:    And(x, x)                                   => x,
    and_absorb:  And(x, Or(x, _))                            => x,
    de_morgan:   And(Not(x), Not(y))                         => Not(Or(x, y)),
    or_zero:     Or(x, zero!())                              => x,
    or_absorb:   Or(x, And(x, _))                            => x,
    xor_self:    Xor(x, x)                                   => Const(0),
    xor_cancel:  Xor(x, Xor(x, y))                           => y,
    xor_of_both: Xor(And(x, y), Or(x, y))                    => Xor(x, y),
}}

impl Op {
    pub fn apply(self, a: u32, b: u32) -> u32 {
        match self {
            Self::Plus => a.wrapping_add(b),
            Self::Minus => a.wrapping_sub(b),
            Self::Star => a.wrapping_mul(b),
            Self::Amp => a & b,
            Self::Bar => a | b,
            Self::Caret => a ^ b,
            Self::LessLess => a.wrapping_shl(b),
        }
    }
}

impl Expr {
    pub fn evaluate(&self, inputs: &[u32]) -> u32 {
        match self {
            Self::Const(value) => *value,
            Self::Input(number) => inputs[*number],
            Self::Not(inner) => !inner.evaluate(inputs),
            Self::Binary { op, lhs, rhs, .. } => {
                op.apply(lhs.evaluate(inputs), rhs.evaluate(inputs))
            }
        }
    }

    /// An expression over two inputs, from a source of numbers below a bound.
    pub fn random(depth: usize, below: &mut impl FnMut(usize) -> usize) -> Self {
        const OPS: [Op; 7] = [
            Op::Plus,
            Op::Minus,
            Op::Star,
            Op::Amp,
            Op::Bar,
            Op::Caret,
            Op::LessLess,
        ];
        match below(if depth == 0 { 3 } else { 12 }) {
            0 => Self::Const([0, 1, 3, 8][below(4)]),
            1 | 2 => Self::Input(below(2)),
            3 | 4 => Self::Not(Self::random(depth - 1, below).into()),
            kind => {
                let [lhs, rhs] = [(); 2].map(|()| Self::random(depth - 1, below).into());
                Self::Binary {
                    op: OPS[kind - 5],
                    lhs,
                    rhs,
                    span: (0, 0),
                }
            }
        }
    }
}

impl std::fmt::Display for Expr {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Const(value) => write!(f, "{value}"),
            Self::Input(number) => write!(f, "x{number}"),
            Self::Not(inner) => write!(f, "!{inner}"),
            Self::Binary { op, lhs, rhs, .. } => {
                write!(
                    f,
                    "({lhs} {} {rhs})",
                    ["+", "-", "*", "&", "|", "^", "<<"][*op as usize]
                )
            }
        }
    }
}
