//! The signature as a kind beside a span, with brackets in some places. `Fac` and `Fbc` are one
//! variant under two labels.

use oracle::Tree;
use termatch::Term;

use crate::forms::Form;

/// The term type.
#[derive(Term, Clone, Debug, PartialEq)]
#[allow(missing_docs)]
pub struct T {
    #[term(embed)]
    pub kind: Kind,
    #[term(skip, inherit)]
    pub span: usize,
}

#[derive(Term, Clone, Debug, PartialEq)]
#[term(embedded_in = T)]
#[allow(missing_docs)]
pub enum Kind {
    A,
    B,
    C,
    D,
    #[term(transparent)]
    Paren(Box<T>),
    G(Box<T>),
    P(Box<T>, Box<T>),
    #[term(commutative)]
    Pc(Box<T>, Box<T>),
    #[term(variadic)]
    F(Vec<T>),
    #[term(associative)]
    Fa(Box<T>, Box<T>),
    #[term(commutative)]
    Fc(Vec<T>),
    #[term(associative, commutative)]
    Ac(#[term(label)] bool, Box<T>, Box<T>),
}

impl T {
    /// The node, in as many brackets as its span happens to say.
    fn new(kind: Kind, span: usize) -> Self {
        let brackets = [0, 1, 0, 0, 2][span % 5];
        (0..brackets).fold(Self { kind, span }, |inner, _| Self {
            kind: Kind::Paren(Box::new(inner)),
            span,
        })
    }
}

impl Form for T {
    fn from_tree(tree: &Tree) -> Option<Self> {
        let operands: Vec<Self> = tree
            .operands
            .iter()
            .map(Self::from_tree)
            .collect::<Option<_>>()?;
        let at = |rank: usize| Box::new(operands[rank].clone());
        let span = tree.to_string().bytes().map(usize::from).sum::<usize>();
        let nest = |join: &dyn Fn(Box<Self>, Box<Self>) -> Kind| {
            let join = |left: Self, right: Self| {
                let span = span + right.span;
                Self::new(join(left.into(), right.into()), span)
            };
            operands
                .iter()
                .cloned()
                .reduce(join)
                .filter(|_| operands.len() > 1)
        };
        let kind = match &*tree.head {
            "A" => Kind::A,
            "B" => Kind::B,
            "C" => Kind::C,
            "D" => Kind::D,
            "G" => Kind::G(at(0)),
            "P" => Kind::P(at(0), at(1)),
            "Pc" => Kind::Pc(at(0), at(1)),
            "F" => Kind::F(operands),
            "Fc" => Kind::Fc(operands),
            "Fa" => return nest(&Kind::Fa),
            head => return nest(&|left, right| Kind::Ac(head == "Fbc", left, right)),
        };
        Some(Self::new(kind, span))
    }

    fn to_tree(&self) -> Tree {
        let node = |head: &str, operands: Vec<&Self>| {
            Tree::new(head, operands.into_iter().map(Self::to_tree).collect())
        };
        match &self.kind {
            Kind::Paren(inner) => inner.to_tree(),
            Kind::G(a) => node("G", vec![a]),
            Kind::P(a, b) => node("P", vec![a, b]),
            Kind::Pc(a, b) => node("Pc", vec![a, b]),
            Kind::F(operands) => node("F", operands.iter().collect()),
            Kind::Fc(operands) => node("Fc", operands.iter().collect()),
            Kind::Fa(a, b) => node("Fa", vec![a, b]),
            Kind::Ac(false, a, b) => node("Fac", vec![a, b]),
            Kind::Ac(true, a, b) => node("Fbc", vec![a, b]),
            constant => node(&format!("{constant:?}"), Vec::new()),
        }
    }
}
