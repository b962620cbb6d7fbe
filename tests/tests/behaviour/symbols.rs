//! Symbols over a shared variant, and skipped fields.

use termatch::{Rewrite, Symbol, Term, rules, term};

#[derive(Term, Clone, Copy, Debug, PartialEq)]
pub enum Op {
    Plus,
    Minus,
    Equal,
}

#[derive(Term, Clone, Debug, PartialEq)]
pub enum Node {
    Int(i64, #[term(skip)] u32),
    #[term(Add = { op: Plus }, associative, commutative, identity = Int(0))]
    #[term(Sub = { op: Minus })]
    #[term(Eq = { op: Equal }, commutative)]
    Binary {
        op: Op,
        lhs: Box<Node>,
        rhs: Box<Node>,
        #[term(skip)]
        span: u32,
    },
    #[term(Max = { 0: "max" }, associative, commutative)]
    #[term(List = { 0: "list" })]
    Apply(Symbol, Vec<Node>),
}

fn binary(op: Op, lhs: Node, rhs: Node, span: u32) -> Node {
    Node::Binary {
        op,
        lhs: lhs.into(),
        rhs: rhs.into(),
        span,
    }
}

fn int(value: i64) -> Node {
    Node::Int(value, 0)
}

#[test]
fn a_symbol_has_its_own_laws_and_the_variant_stays_plain() {
    let kind = |e: Node| {
        rules! { match e: Node {
            Add(Int(1), Int(2), Int(3)) => "sum",
            Sub(x, x) => "zero",
            Eq(Int(0), _) => "test",
            Max(Int(9), ..) | List(Int(9), ..) => "nine",
            Binary { op: Minus, lhs: Int(..), .. } => "difference",
            Binary { .. } | Apply(..) | Int(_, _) => "other",
        }}
    };
    assert_eq!(
        kind(binary(
            Op::Plus,
            int(3),
            binary(Op::Plus, int(1), int(2), 7),
            8
        )),
        "sum"
    );
    assert_eq!(
        kind(binary(
            Op::Plus,
            int(3),
            binary(Op::Minus, int(1), int(2), 7),
            8
        )),
        "other"
    );
    assert_eq!(
        kind(term!(Node: Sub(Add(Int(1), Int(2, 5)), Add(Int(2), Int(1))))),
        "zero"
    );
    assert_eq!(kind(term!(Node: Sub(Int(1), Int(2)))), "difference");
    assert_eq!(kind(term!(Node: Eq(Int(1), Int(0)))), "test");
    assert_eq!(
        kind(term!(Node: Apply("max", [Int(1), Apply("max", [Int(9)])]))),
        "nine"
    );
    assert_eq!(kind(term!(Node: List(Int(1), Int(9)))), "other");
}

mod without_the_operator_in_scope {
    use termatch::{rules, term};

    use super::Node;

    #[test]
    fn symbols_match_and_build() {
        let e = term!(Node: Sub(Int(2), Int(1)));
        assert!(rules! { match e: Node { Add(..) => false, Sub(_, Int(1)) => true, _ => false } });
    }
}

#[test]
fn symbols_together_cover_their_variant() {
    assert_eq!(
        rules! { match int(1): Node { Add(..) => 0, Sub(..) => 1, Eq(..) => 2, Apply(..) => 3, Int(..) => 4 } },
        4
    );
}

#[test]
fn templates_nest_to_the_left_and_default_what_is_skipped() {
    let (rest, none) = ([int(2), int(3)], Vec::<Node>::new());
    assert_eq!(
        term!(Node: Add(Int(1), rest*)),
        binary(Op::Plus, binary(Op::Plus, int(1), int(2), 0), int(3), 0)
    );
    assert_eq!(term!(Node: Add(none*)), int(0));
    assert_eq!(
        term!(Node: Binary { op: Minus, lhs: Int(1), rhs: Int(2), span: 4 }),
        binary(Op::Minus, int(1), int(2), 4)
    );
    assert_eq!(
        term!(Node: Max(Int(1), Max(Int(2), Int(3)))),
        Node::Apply("max".into(), vec![int(1), int(2), int(3)])
    );
}

#[test]
fn equivalence_ignores_skipped_fields() {
    assert!(
        binary(Op::Equal, Node::Int(1, 1), int(2), 3).equivalent(&binary(
            Op::Equal,
            int(2),
            int(1),
            4
        ))
    );
    assert!(!binary(Op::Minus, int(1), int(2), 3).equivalent(&binary(
        Op::Minus,
        int(2),
        int(1),
        3
    )));
    assert!(!binary(Op::Plus, int(1), int(2), 3).equivalent(&binary(Op::Equal, int(1), int(2), 3)));
}

struct Fold;
rules! { impl Rewrite<Node> for Fold {
    Sub(x, x) => Int(0),
    Binary { op: Minus, lhs, rhs: Int(n, at), span } => Binary { op: Plus, lhs, rhs: Int({ -n }, at), span },
    Add(Int(0), rest*) => Add(rest*),
    Eq(Int(7), x) => x,
}}

#[test]
fn rewriting_keeps_the_skipped_fields_of_rebuilt_nodes() {
    let zero = || term!(Node: Sub(Int(5), Int(5)));
    assert_eq!(
        Fold.normalize(binary(Op::Equal, zero(), Node::Int(1, 6), 9)),
        binary(Op::Equal, int(0), Node::Int(1, 6), 9)
    );
    let flat = binary(Op::Plus, binary(Op::Plus, int(1), int(2), 7), int(3), 8);
    assert_eq!(Fold.normalize(flat.clone()), flat);
    assert_eq!(
        Fold.normalize(binary(
            Op::Plus,
            int(1),
            binary(Op::Plus, int(2), int(3), 7),
            8
        )),
        flat
    );
    assert_eq!(
        Fold.normalize(binary(Op::Minus, int(1), Node::Int(2, 3), 4)),
        binary(Op::Plus, int(1), Node::Int(-2, 3), 4)
    );
    assert_eq!(
        Fold.normalize(term!(Node: Eq(Add(Int(4), { zero() }), Int(7)))),
        int(4)
    );
}

#[test]
fn twins_are_found_among_nested_pairs_of_any_shape_and_length() {
    #[derive(termatch::Term, Clone)]
    enum E {
        Var(u8),
        Not(Box<E>),
        #[term(associative, commutative)]
        And(Box<E>, Box<E>),
        #[term(associative, commutative)]
        Or(Box<E>, Box<E>),
    }
    let operand = |n: u8| match n % 2 {
        0 => E::Var(n),
        _ => E::Not(Box::new(E::Var(n))),
    };
    let or = |a, b| E::Or(Box::new(a), Box::new(b));
    let has_twins = |a: &E, b: E| {
        let whole = E::And(Box::new(a.clone()), Box::new(b));
        rules! { match whole: E { And(one x, x, ..) => true, _ => false } }
    };
    for len in 2..20 {
        let leftwards = (0..len).map(operand).reduce(or).unwrap();
        let rightwards = |first| (first..first + len).map(operand).reduce(|a, b| or(b, a));
        assert!(has_twins(&leftwards, rightwards(0).unwrap()), "{len}");
        assert!(!has_twins(&leftwards, rightwards(2).unwrap()), "{len}");
    }
}
