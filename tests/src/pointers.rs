//! The type of the conformance data on each kind of pointer, with what real types have: a skipped
//! field, a tuple, and symbols over one variant. Equal subterms are built once, and shared if they can be.

use std::collections::BTreeMap;

use oracle::Tree;

use crate::forms::Form;

/// A representation that keeps a note on each `G`.
pub trait Noted: Form {
    /// The notes, in preorder.
    fn notes(&self) -> Vec<usize>;
}

/// What tells the symbols over `Apply` apart.
#[derive(termatch::Term, Clone, Copy, Debug, PartialEq)]
#[allow(missing_docs)]
pub enum Op {
    Plain,
    Joined,
    Unordered,
    Both,
}

macro_rules! on_pointer {
    ($(#[$doc:meta])* $module:ident, $pointer:ident, $list:ident) => {
        $(#[$doc])*
        pub mod $module {
            #[allow(unused_imports)]
            use std::rc::Rc;

            #[allow(unused_imports)]
            use termatch::{Seq, Shared};

            use super::*;

            /// The term type.
            #[derive(termatch::Term, Clone, Debug, PartialEq)]
            #[allow(missing_docs, clippy::vec_box)]
            pub enum T {
                A,
                B,
                C,
                D,
                G($pointer<T>, #[term(skip)] usize),
                P($pointer<(T, T)>),
                #[term(commutative)]
                Pc($pointer<T>, $pointer<T>),
                #[term(F = { 0: Op::Plain })]
                #[term(Fa = { 0: Op::Joined }, associative)]
                #[term(Fc = { 0: Op::Unordered }, commutative)]
                #[term(Fac = { 0: Op::Both }, associative, commutative)]
                Apply(Op, $list<$pointer<T>>),
            }

            fn intern(tree: &Tree, known: &mut BTreeMap<Tree, $pointer<T>>) -> $pointer<T> {
                if let Some(term) = known.get(tree) {
                    return term.clone();
                }
                let operands: Vec<$pointer<T>> = tree.operands.iter().map(|part| intern(part, known)).collect();
                let term = $pointer::new(match &*tree.head {
                    "A" => T::A,
                    "B" => T::B,
                    "C" => T::C,
                    "D" => T::D,
                    "G" => T::G(operands[0].clone(), tree.size()),
                    "P" => T::P($pointer::new((T::clone(&operands[0]), T::clone(&operands[1])))),
                    "Pc" => T::Pc(operands[0].clone(), operands[1].clone()),
                    "F" => T::Apply(Op::Plain, operands.into()),
                    "Fa" => T::Apply(Op::Joined, operands.into()),
                    "Fc" => T::Apply(Op::Unordered, operands.into()),
                    _ => T::Apply(Op::Both, operands.into()),
                });
                known.insert(tree.clone(), term.clone());
                term
            }

            impl T {
                fn operands(&self) -> Vec<&Self> {
                    match self {
                        Self::A | Self::B | Self::C | Self::D => Vec::new(),
                        Self::G(operand, _) => vec![operand],
                        Self::P(pair) => vec![&pair.0, &pair.1],
                        Self::Pc(left, right) => vec![left, right],
                        Self::Apply(_, operands) => operands.iter().map(|operand| &**operand).collect(),
                    }
                }
            }

            impl Form for T {
                fn from_tree(tree: &Tree) -> Option<Self> {
                    Some(Self::clone(&intern(tree, &mut BTreeMap::new())))
                }

                fn to_tree(&self) -> Tree {
                    let head = match self {
                        Self::A => "A",
                        Self::B => "B",
                        Self::C => "C",
                        Self::D => "D",
                        Self::G(..) => "G",
                        Self::P(_) => "P",
                        Self::Pc(..) => "Pc",
                        Self::Apply(Op::Plain, _) => "F",
                        Self::Apply(Op::Joined, _) => "Fa",
                        Self::Apply(Op::Unordered, _) => "Fc",
                        Self::Apply(Op::Both, _) => "Fac",
                    };
                    Tree::new(head, self.operands().into_iter().map(Self::to_tree).collect())
                }
            }

            impl Noted for T {
                fn notes(&self) -> Vec<usize> {
                    let own = if let Self::G(_, note) = self { Some(*note) } else { None };
                    own.into_iter().chain(self.operands().into_iter().flat_map(Self::notes)).collect()
                }
            }
        }
    };
}

on_pointer!(
    /// Nothing is shared.
    boxed, Box, Vec
);
on_pointer!(
    /// Subterms are shared.
    counted, Rc, Vec
);
on_pointer!(
    /// Subterms and lists are shared.
    shared, Shared, Seq
);
