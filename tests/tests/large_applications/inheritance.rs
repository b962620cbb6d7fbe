//! The fields that a sieve's new nodes inherit.

use std::collections::BTreeSet;

use termatch::{Apply, Pass, Term, rules};

#[derive(Term, Clone, Debug, PartialEq)]
struct Node {
    #[term(embed)]
    kind: Kind,
    #[term(skip, inherit)]
    span: u32,
}

#[derive(Term, Clone, Debug, PartialEq)]
#[term(embedded_in = Node)]
enum Kind {
    Lit(u32),
    #[term(transparent)]
    Paren(Box<Node>),
    #[term(associative, commutative)]
    Or(Box<Node>, Box<Node>),
}

struct Double;
rules! { impl Apply<Node> for Double { Or(Lit(n), Lit(n), rest+) => Or(Lit({ n + 1000 }), rest+) } }

#[test]
fn new_nodes_inherit_from_the_application() {
    let node = |kind, span| Box::new(Node { kind, span });
    let operands = (0..300).map(|n| node(Kind::Paren(node(Kind::Lit(n % 200), 1)), 1));
    let mut e = *operands.reduce(|a, b| node(Kind::Or(a, b), 7)).unwrap();
    assert_eq!(Double.apply(&mut e, Pass::Normalize).steps(), 100);
    let found = rules! { all e: Node { Or(literal @ Lit(n), ..) => (*n, literal.span) } };
    let expected = (100..200)
        .map(|n| (n, 1))
        .chain((1000..1100).map(|n| (n, 7)));
    assert_eq!(
        (e.span, BTreeSet::from_iter(found)),
        (7, expected.collect())
    );
}

#[test]
fn so_do_those_of_a_set_that_does_not_lead_the_sieve() {
    struct Raise;
    rules! { impl Apply<Node> for Raise { Or(Lit(n @ 1000..2000), rest+) => Or(Lit({ n + 1000 }), rest+) } }
    let node = |kind, span| Box::new(Node { kind, span });
    let operands = (0..600).map(|n| node(Kind::Lit(n % 300), 1));
    let whole = *operands.reduce(|a, b| node(Kind::Or(a, b), 7)).unwrap();
    let (mut first, mut second) = (whole.clone(), whole);
    (Raise, Double).apply(&mut first, Pass::Normalize);
    (Double, Raise).apply(&mut second, Pass::Normalize);
    for e in [first, second] {
        let found = rules! { all e: Node { Or(literal @ Lit(n), ..) => (*n, literal.span) } };
        let expected = (2000..2300).map(|n| (n, 7));
        assert_eq!(
            (e.span, BTreeSet::from_iter(found)),
            (7, expected.collect())
        );
    }
}
