//! Matrix expressions, as the kernel patterns see them.

#![allow(missing_docs, reason = "the names are those of the workload")]

use oracle::Tree;
use termatch::Term;

pub const SQUARE: u32 = 1;
pub const SYMMETRIC: u32 = 2;
pub const LOWER_TRIANGULAR: u32 = 4;
pub const UPPER_TRIANGULAR: u32 = 8;
pub const DIAGONAL: u32 = 16;
pub const PERMUTATION: u32 = 32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Operand {
    id: u32,
    properties: u32,
}

impl Operand {
    #[inline]
    pub fn has(&self, mask: u32) -> bool {
        self.properties & mask == mask
    }
}

#[derive(Term, Clone, Debug, PartialEq)]
pub enum La {
    Scalar(Operand),
    Vector(Operand),
    Matrix(Operand),
    Transpose(Box<La>),
    Inverse(Box<La>),
    InverseTranspose(Box<La>),
    #[term(associative)]
    Times(Vec<La>),
    #[term(associative, commutative)]
    Plus(Vec<La>),
}

fn build(tree: &Tree) -> La {
    let number = |at: usize| {
        tree.operands[at]
            .head
            .parse()
            .expect("an operand is two numbers")
    };
    let operand = || Operand {
        id: number(0),
        properties: number(1),
    };
    let inner = || Box::new(build(&tree.operands[0]));
    match &*tree.head {
        "Scalar" => La::Scalar(operand()),
        "Vector" => La::Vector(operand()),
        "Matrix" => La::Matrix(operand()),
        "Transpose" => La::Transpose(inner()),
        "Inverse" => La::Inverse(inner()),
        "InverseTranspose" => La::InverseTranspose(inner()),
        "Times" => La::Times(tree.operands.iter().map(build).collect()),
        _ => La::Plus(tree.operands.iter().map(build).collect()),
    }
}

/// The numbers in a line.
pub fn numbers(line: &str) -> Vec<usize> {
    line.split_whitespace()
        .map(|number| number.parse().expect("a pattern has a number"))
        .collect()
}

/// Each subject, with the patterns that are listed after it.
pub fn subjects(text: &str) -> Vec<(La, Vec<usize>)> {
    let lines = text
        .lines()
        .map(|line| line.split_once('\t').unwrap_or((line, "")));
    lines
        .map(|(subject, listed)| (build(&Tree::parse(subject)), numbers(listed)))
        .collect()
}
