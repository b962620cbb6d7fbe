//! The type of the conformance data on `Vec`s, on the core types, and with two-field associative variants.

use oracle::Tree;

/// One representation of the signature.
pub trait Form: Sized {
    /// Whether a term stays as it is given, and equal subterms stay apart.
    const KEEPS_ORDER: bool = true;

    /// None if the representation has no such term.
    fn from_tree(tree: &Tree) -> Option<Self>;

    /// The term as it is stored.
    fn to_tree(&self) -> Tree;
}

macro_rules! form {
    ($(#[$doc:meta])* $module:ident, $pointer:ident, $list:ident, $unordered:ident, Fa $fa:tt, Fac $fac:tt, $associative:ident) => {
        $(#[$doc])*
        pub mod $module {
            #[allow(unused_imports)]
            use termatch::{Bag, Seq, Shared};

            use super::*;

            /// The term type.
            #[derive(termatch::Term, Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
            #[allow(missing_docs)]
            pub enum T {
                A,
                B,
                C,
                D,
                G($pointer<T>),
                P($pointer<T>, $pointer<T>),
                #[term(commutative)]
                Pc($pointer<T>, $pointer<T>),
                #[term(variadic)]
                F($list<T>),
                #[term(associative)]
                Fa $fa,
                #[term(commutative)]
                Fc($unordered<T>),
                #[term(associative, commutative)]
                Fac $fac,
            }

            impl Form for T {
                fn from_tree(tree: &Tree) -> Option<Self> {
                    let operands: Vec<Self> = tree.operands.iter().map(Self::from_tree).collect::<Option<_>>()?;
                    let at = |rank: usize| $pointer::new(operands[rank].clone());
                    Some(match &*tree.head {
                        "A" => Self::A,
                        "B" => Self::B,
                        "C" => Self::C,
                        "D" => Self::D,
                        "G" => Self::G(at(0)),
                        "P" => Self::P(at(0), at(1)),
                        "Pc" => Self::Pc(at(0), at(1)),
                        "F" => Self::F(operands.into()),
                        "Fc" => Self::Fc(operands.into()),
                        "Fa" => $associative!(build Fa operands),
                        _ => $associative!(build Fac operands),
                    })
                }

                fn to_tree(&self) -> Tree {
                    let node = |head: &str, operands: Vec<&Self>| Tree::new(head, operands.into_iter().map(Self::to_tree).collect());
                    match self {
                        Self::G(a) => node("G", vec![a]),
                        Self::P(a, b) => node("P", vec![a, b]),
                        Self::Pc(a, b) => node("Pc", vec![a, b]),
                        Self::F(operands) => node("F", operands.iter().collect()),
                        Self::Fc(operands) => node("Fc", operands.iter().collect()),
                        Self::Fa(..) => node("Fa", $associative!(open Fa self)),
                        Self::Fac(..) => node("Fac", $associative!(open Fac self)),
                        constant => node(&format!("{constant:?}"), Vec::new()),
                    }
                }
            }
        }
    };
}

macro_rules! in_list {
    (build $variant:ident $operands:ident) => {
        Self::$variant($operands.into())
    };
    (open $variant:ident $term:ident) => {
        if let Self::$variant(operands) = $term {
            operands.iter().collect()
        } else {
            Vec::new()
        }
    };
}

macro_rules! in_pairs {
    (build $variant:ident $operands:ident) => {
        $operands
            .iter()
            .rev()
            .cloned()
            .reduce(|right, left| Self::$variant(left.into(), right.into()))
            .filter(|_| $operands.len() > 1)?
    };
    (open $variant:ident $term:ident) => {
        if let Self::$variant(a, b) = $term {
            vec![a, b]
        } else {
            Vec::new()
        }
    };
}

form!(
    /// `Box` and `Vec`.
    vecs, Box, Vec, Vec, Fa(Vec<T>), Fac(Vec<T>), in_list
);
form!(
    /// `Shared`, `Seq` and `Bag`.
    core_types, Shared, Seq, Bag, Fa(Seq<T>), Fac(Bag<T>), in_list
);
form!(
    /// Associative variants with two boxes, which have no application to fewer than two operands.
    pairs, Box, Vec, Vec, Fa(Box<T>, Box<T>), Fac(Box<T>, Box<T>), in_pairs
);
