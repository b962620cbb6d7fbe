//! A kind beside a span, with labels and transparent brackets.

use termatch::{Apply, Pass, Rewrite, Term, rules, term};

/// It has no `Default`.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Span(u32);

#[derive(Term, Clone, Copy, Debug, PartialEq)]
enum Ty {
    I32,
    I64,
}

#[derive(Term, Clone, Debug, PartialEq)]
struct Node {
    #[term(embed)]
    kind: Kind,
    #[term(skip, inherit)]
    span: Span,
}

#[derive(Term, Clone, Debug, PartialEq)]
#[term(embedded_in = Node)]
enum Kind {
    Error,
    Lit(i64),
    Neg(Box<Node>),
    #[term(transparent)]
    Paren(Box<Node>),
    #[term(associative, commutative)]
    Add(#[term(label)] Ty, Box<Node>, Box<Node>),
    #[term(commutative)]
    Mul(#[term(label, inherit)] Ty, Box<Node>, Box<Node>),
}

fn at(span: u32, kind: Kind) -> Node {
    Node {
        kind,
        span: Span(span),
    }
}

fn lit(n: u32) -> Node {
    at(n, Kind::Lit(n.into()))
}

fn add(span: u32, ty: Ty, a: Node, b: Node) -> Node {
    at(span, Kind::Add(ty, Box::new(a), Box::new(b)))
}

fn paren(span: u32, inner: Node) -> Node {
    at(span, Kind::Paren(Box::new(inner)))
}

fn neg(span: u32, inner: Node) -> Node {
    at(span, Kind::Neg(Box::new(inner)))
}

#[test]
fn the_constructors_of_the_kind_are_the_structs() {
    let e = add(9, Ty::I32, lit(5), lit(0));
    let found = rules! { match e: Node {
        Add(ty; Lit(0), one x) => Some((*ty, x.span)),
        _ => None,
    }};
    assert_eq!(found, Some((Ty::I32, Span(5))));
    let span = rules! { match e: Node {
        Node { kind: Add(Lit(5), _), span } => Some(*span),
        _ => None,
    }};
    assert_eq!(span, Some(Span(9)));
    assert_eq!(
        term!(Node: Node { kind: Lit(3), span: { Span(3) } }),
        lit(3)
    );
}

#[test]
fn applications_nest_only_where_their_labels_are_equal() {
    let count = |e: &Node| rules! { all e: Node { Add(one x, ..) => x } }.count();
    let mixed = |inner| add(9, Ty::I32, lit(1), add(8, inner, lit(2), lit(3)));
    assert_eq!(count(&mixed(Ty::I32)), 3);
    assert_eq!(count(&mixed(Ty::I64)), 2);
    let rebracketed = add(7, Ty::I32, add(6, Ty::I32, lit(3), lit(1)), lit(2));
    assert!(mixed(Ty::I32).equivalent(&rebracketed));
    assert!(!mixed(Ty::I64).equivalent(&rebracketed));
    assert!(!add(9, Ty::I32, lit(1), lit(2)).equivalent(&add(9, Ty::I64, lit(1), lit(2))));
}

#[test]
fn a_label_is_matched_as_any_field() {
    let e = add(9, Ty::I64, lit(1), add(8, Ty::I32, lit(2), lit(3)));
    let answer = rules! { match e: Node {
        Add(I32; ..) => 1,
        Add(ty; Mul(ty; ..), ..) => 2,
        Add(I64; Add(I32; Lit(3), _), Lit(1)) => 3,
        _ => 4,
    }};
    assert_eq!(answer, 3);
}

#[test]
fn patterns_look_through_brackets_and_variables_keep_them() {
    let e = paren(
        9,
        add(
            8,
            Ty::I32,
            paren(7, add(6, Ty::I32, lit(1), lit(0))),
            paren(5, lit(1)),
        ),
    );
    let spans = rules! { match e: Node {
        Add(Lit(0), one x, one y) => Some([x.span.0.min(y.span.0), x.span.0.max(y.span.0)]),
        _ => None,
    }};
    assert_eq!(spans, Some([1, 5]));
    assert!(rules! { match e: Node { Add(one x, x, ..) => true, _ => false } });
    assert!(rules! { match e: Node { Paren(Add(Paren(Lit(1)), ..)) => true, _ => false } });
    assert!(paren(2, lit(1)).equivalent(&lit(1)));
}

macro_rules! fold {
    ($name:ident $kind:ident) => {
        struct $name;
        rules! { impl $kind<Node> for $name {
            Add(Lit(0), x) => x,
            Neg(Neg(x)) => x,
            Neg(Lit(n)) => Lit({ -n }),
            Mul(Lit(-1), x) => Neg(x),
            Mul(Lit(4), x) => Mul(Lit(2), Mul(Lit(2), x)),
        }}
    };
}
fold!(ByValue Rewrite);
fold!(InPlace Apply);

fn normal_forms(e: &Node) -> [Node; 3] {
    let mut by_value = e.clone();
    let mut in_place = e.clone();
    ByValue.apply(&mut by_value, Pass::Normalize);
    InPlace.apply(&mut in_place, Pass::Normalize);
    [ByValue.normalize(e.clone()), by_value, in_place]
}

#[test]
fn a_new_node_inherits_from_the_rewritten_one() {
    for result in normal_forms(&paren(9, neg(8, paren(7, lit(3))))) {
        assert_eq!(result, paren(9, at(8, Kind::Lit(-3))));
    }
    let mul = |a, b| at(9, Kind::Mul(Ty::I64, Box::new(a), Box::new(b)));
    let two = || at(9, Kind::Lit(2));
    for result in normal_forms(&mul(lit(5), lit(4))) {
        assert_eq!(result, mul(two(), mul(two(), lit(5))));
    }
}

#[test]
fn several_operands_keep_the_label_of_their_application() {
    let e = add(9, Ty::I64, lit(1), add(8, Ty::I64, lit(0), lit(2)));
    for result in normal_forms(&e) {
        assert_eq!(result, add(9, Ty::I64, lit(1), lit(2)));
    }
}

#[test]
fn an_untouched_term_keeps_its_brackets() {
    let e = add(
        9,
        Ty::I32,
        paren(8, add(7, Ty::I32, lit(3), lit(2))),
        at(1, Kind::Error),
    );
    let mut same = e.clone();
    assert!(!InPlace.apply(&mut same, Pass::Normalize).changed());
    assert!(!ByValue.apply(&mut same, Pass::Normalize).changed());
    assert_eq!(same, e);
}

#[test]
fn a_rule_can_remove_brackets() {
    struct Unwrap;
    rules! { impl Apply<Node> for Unwrap { Paren(x @ Lit(_)) => x } }
    let mut e = add(
        9,
        Ty::I32,
        paren(8, paren(7, lit(1))),
        paren(6, neg(5, lit(2))),
    );
    Unwrap.apply(&mut e, Pass::Normalize);
    assert_eq!(e, add(9, Ty::I32, lit(1), paren(6, neg(5, lit(2)))));
}
