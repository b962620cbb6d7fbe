//! The signature as a foreign type whose variants wrap structs, with a pointer and a list of its own.

use std::collections::VecDeque;

use oracle::Tree;

use self::stored::{Op, Pointer};
use crate::forms::Form;

#[allow(missing_docs)]
pub mod stored {
    use super::VecDeque;

    #[derive(Clone, Debug, PartialEq)]
    pub struct Pointer<T>(Box<T>);

    impl<T> From<T> for Pointer<T> {
        fn from(value: T) -> Self {
            Self(Box::new(value))
        }
    }

    impl<T> std::ops::Deref for Pointer<T> {
        type Target = T;

        fn deref(&self) -> &T {
            &self.0
        }
    }

    #[derive(Clone, Copy, Debug, PartialEq)]
    pub enum Op {
        P,
        Pc,
        F,
        Fa,
        Fc,
        Fac,
    }

    #[derive(Clone, Debug, PartialEq)]
    pub struct Binary {
        pub left: Box<T>,
        pub op: Op,
        pub right: Box<T>,
    }

    #[derive(Clone, Debug, PartialEq)]
    pub struct Listed {
        pub op: Op,
        pub items: VecDeque<T>,
    }

    #[derive(Clone, Debug, PartialEq)]
    pub enum T {
        A,
        B,
        C,
        D,
        G(Pointer<T>),
        Binary(Binary),
        Listed(Box<Listed>),
    }
}

termatch::signature! {
    pub struct Binary in stored { left: Box<T>, op: Op, right: Box<T> }
    pub struct Listed in stored { op: Op, items: VecDeque<T> }
    pub enum T in stored {
        A, B, C, D,
        G(#[term(as = Box<T>)] Pointer<T>),
        #[term(embed)]
        #[term(P = { op: P })]
        #[term(Pc = { op: Pc }, commutative)]
        Binary(Binary),
        #[term(embed)]
        #[term(F = { op: F }, variadic)]
        #[term(Fa = { op: Fa }, associative)]
        #[term(Fc = { op: Fc }, commutative)]
        #[term(Fac = { op: Fac }, associative, commutative)]
        Listed(Box<Listed>),
    }
}

impl Form for T {
    fn from_tree(tree: &Tree) -> Option<Self> {
        let items: VecDeque<Self> = tree
            .operands
            .iter()
            .map(Self::from_tree)
            .collect::<Option<_>>()?;
        let ops = [Op::P, Op::Pc, Op::F, Op::Fa, Op::Fc, Op::Fac];
        let op = ops.into_iter().find(|op| format!("{op:?}") == tree.head);
        Some(match (&*tree.head, op) {
            (_, Some(op @ (Op::P | Op::Pc))) => Self::Binary(Binary {
                left: items[0].clone().into(),
                op,
                right: items[1].clone().into(),
            }),
            (_, Some(op)) => Self::Listed(Box::new(Listed { op, items })),
            ("G", _) => Self::G(Pointer::from(items[0].clone())),
            ("A", _) => Self::A,
            ("B", _) => Self::B,
            ("C", _) => Self::C,
            _ => Self::D,
        })
    }

    fn to_tree(&self) -> Tree {
        let (head, operands): (String, Vec<&Self>) = match self {
            Self::G(a) => ("G".into(), vec![a]),
            Self::Binary(Binary { left, op, right }) => (format!("{op:?}"), vec![left, right]),
            Self::Listed(listed) => (format!("{:?}", listed.op), listed.items.iter().collect()),
            constant => (format!("{constant:?}"), Vec::new()),
        };
        Tree::new(&head, operands.into_iter().map(Self::to_tree).collect())
    }
}
