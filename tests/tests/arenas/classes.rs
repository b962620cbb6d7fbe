//! E-graphs, by hand and from `egg`.

use std::borrow::Borrow;

use egg::{Id, Pattern, RecExpr, Searcher, Symbol, define_language};
use termatch::{Term, rules, term};

define_language! {
    #[derive(Term)]
    #[term(id = Id)]
    enum Math {
        Num(i32),
        "+" = Add([Id; 2]),
        "neg" = Neg(Id),
        "list" = List(Box<[Id]>),
        Name(Symbol),
    }
}

fn egraph() -> (egg::EGraph<Math, ()>, Id) {
    let mut egraph = egg::EGraph::default();
    let texts = ["(+ a 0)", "(+ (neg b) 0)", "(+ b b)", "(list a b a)"];
    let ids = texts.map(|text| egraph.add_expr(&text.parse().unwrap()));
    let a = term!(Math in egraph: Name("a"));
    for id in ids {
        egraph.union(a, id);
    }
    egraph.rebuild();
    let root = egraph.find(a);
    (egraph, root)
}

#[test]
fn the_matches_are_those_of_egg() {
    let (egraph, root) = egraph();
    let mut ours: Vec<(usize, Id)> = rules! { all root: Math in egraph {
        #![rules(egraph)]
        Add([x, Num(0)]) => (0, *x),
        Add([x, x]) => (1, *x),
        Add([Add([x, Num(0)]), Num(0)]) => (2, *x),
        List([x, Name("b"), x]) => (3, *x),
    }}
    .collect();
    let mut theirs = Vec::new();
    for (number, text) in ["(+ ?x 0)", "(+ ?x ?x)", "(+ (+ ?x 0) 0)", "(list ?x b ?x)"]
        .into_iter()
        .enumerate()
    {
        let pattern: Pattern<Math> = text.parse().unwrap();
        let found = pattern.search_eclass(&egraph, root).unwrap();
        theirs.extend(
            found
                .substs
                .iter()
                .map(|values| (number, values["?x".parse().unwrap()])),
        );
    }
    ours.sort_unstable();
    theirs.sort_unstable();
    assert_eq!((ours.len(), ours), (6, theirs));
}

#[test]
fn an_expression_is_an_arena() {
    let mut expression: RecExpr<Math> = "(neg (+ (neg x) (neg x)))".parse().unwrap();
    let root = expression.root();
    let x =
        rules! { match root: Math in expression { Neg(Add([Neg(x), Neg(x)])) => *x, _ => root } };
    term!(Math in expression: Add([x, x]));
    assert_eq!(expression.to_string(), "(+ x x)");
}

#[derive(Term, Clone, Copy, PartialEq)]
enum Op {
    Plus,
    Minus,
}

#[derive(Term, Clone)]
#[term(id = usize)]
enum Node {
    Const(i64),
    #[term(Add = { 0: Plus }, commutative)]
    Binary(Op, usize, usize),
    #[term(commutative)]
    Set(Vec<usize>),
}

/// It gives each node by value.
struct Classes(Vec<Vec<Node>>);

impl termatch::EGraph<Node> for Classes {
    type Id = usize;

    fn nodes(&self, class: &usize) -> impl Iterator<Item = impl Borrow<Node>> {
        self.0[*class].iter().cloned()
    }
}

#[test]
fn commutativity_and_sequences_work_on_classes() {
    let classes = Classes(vec![
        vec![Node::Const(0), Node::Binary(Op::Minus, 1, 1)],
        vec![
            Node::Binary(Op::Plus, 0, 1),
            Node::Binary(Op::Minus, 1, 0),
            Node::Set(vec![1, 0, 1]),
        ],
    ]);
    let mut found: Vec<String> = rules! { all 1: Node in classes {
        #![rules(egraph)]
        Add(x, Const(0) | Const(9)) => format!("add {x}"),
        Set(Binary(Minus, x, x), rest*) => format!("set {x} {rest:?}"),
    }}
    .collect();
    found.sort();
    assert_eq!(found, ["add 1", "set 1 [1, 1]"]);
}

#[test]
fn an_id_from_before_a_union_stands_for_its_class() {
    let mut egraph = egg::EGraph::<Math, ()>::default();
    let plain = term!(Math in egraph: Name("p"));
    let negated = term!(Math in egraph: Neg(plain));
    egraph.union(plain, negated);
    egraph.rebuild();
    for id in [plain, negated] {
        let own =
            rules! { all id: Math in egraph { #![rules(egraph)] x @ Neg(x) => egraph.find(*x) } };
        assert_eq!(own.collect::<Vec<_>>(), [egraph.find(id)]);
    }
    let pairs =
        rules! { all (plain, negated): (Math, Math) in egraph { #![rules(egraph)] (x, x) => () } };
    assert_eq!(pairs.count(), 1);
}

#[test]
fn a_built_term_is_the_one_that_an_explanation_shows() {
    let mut egraph = egg::EGraph::<Math, ()>::default().with_explanations_enabled();
    let plain = term!(Math in egraph: Name("p"));
    let twice = term!(Math in egraph: Neg(Neg(plain)));
    egraph.union_trusted(plain, twice, "negation");
    egraph.rebuild();
    let again = term!(Math in egraph: Neg(Neg(Name("p"))));
    assert_eq!(egraph.id_to_expr(again).to_string(), "(neg (neg p))");
}
