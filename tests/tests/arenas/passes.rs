//! `Apply` on ids.

use termatch::{Apply, ArenaMut, Pass, rules, term};

use crate::graph::{Graph, Id, Node};

#[derive(Default)]
pub struct Fold {
    guards: usize,
}

impl Graph<Fold> {
    fn is_zero(&mut self, n: i64) -> bool {
        self.1.guards += 1;
        n == 0
    }
}

rules! { impl Apply<Id as Node> for Graph<Fold> {
    Add(x, Const(n)) if self.is_zero(*n) => x,
    Neg(Neg(x)) => x,
    Neg(Const(n)) => Const({ -n }),
    Sub(x, x) => Const(0),
    Sub(x, y) where Const(n) = Neg(y) => Add(x, Const(n)),
    Mul(Const(2), x) => Then(x, x),
    Min(Const(a), Const(b)) => Const({ *a.min(b) }),
    Call("first", [x, ..]) => x,
}}

#[test]
fn the_id_becomes_that_of_the_result() {
    let mut graph = Graph::<Fold>::default();
    let mut id = term!(Node in graph: Call("f", [
        Add(Var("a"), Sub(Neg(Neg(Var("b"))), Var("b")), Var("c")),
        Sub(Var("a"), Min(Const(4), Const(3))),
        Mul(Then(Var("a"), Var("b")), Const(2)),
        Copy(Call("first", [Var("a"), Var("b")])),
    ]));
    let old = id;
    let before = graph.show(old);
    assert_eq!(graph.apply(&mut id, Pass::Normalize).steps(), 8);
    assert_eq!(graph.show(id), "(f (+ a c) (+ a -3) (then a b a b) 'a)");
    assert_eq!(graph.show(old), before);
}

#[test]
fn an_unchanged_subterm_keeps_its_id() {
    let mut graph = Graph::<Fold>::default();
    let kept = term!(Node in graph: Add(Var("a"), Copy(Add(Var("b"), Const(1)))));
    let mut id = kept;
    let size = graph.0.len();
    for pass in [Pass::Root, Pass::BottomUp, Pass::TopDown, Pass::Normalize] {
        assert!(!graph.apply(&mut id, pass).changed());
    }
    assert_eq!((id, graph.0.len()), (kept, size));
    id = term!(Node in graph: Mul(kept, Neg(Const(1))));
    graph.apply(&mut id, Pass::BottomUp);
    assert!(matches!(graph.0[id.0], Node::Mul(left, _) if left == kept));
}

#[test]
fn each_node_is_rewritten_once() {
    for pass in [Pass::BottomUp, Pass::TopDown, Pass::Normalize] {
        let mut graph = Graph::<Fold>::default();
        let bottom = term!(Node in graph: Add(Var("a"), Const(0)));
        let mut id = (0..100).fold(bottom, |below, _| graph.add(Node::Mul(below, below)));
        assert_eq!(graph.apply(&mut id, pass).steps(), 1);
        assert_eq!((graph.1.guards, graph.0.len()), (1, 203));
    }
}

#[test]
fn outermost_steps_are_shared_too() {
    struct Outer;
    rules! { impl Apply<Id as Node> for Graph<Outer> {
        #![rules(strategy = outermost)]
        Const(n @ 1..) => Const({ n - 1 }),
    }}
    let mut graph = Graph(vec![Node::Const(3)], Outer);
    let mut id = (0..100).fold(Id(0), |below, _| graph.add(Node::Mul(below, below)));
    assert_eq!(graph.apply(&mut id, Pass::Normalize).steps(), 3);
    assert!(rules! { match id: Node in graph { deep Const(1..) => false, _ => true } });
}

#[test]
fn an_error_keeps_the_steps_so_far() {
    struct Checked;
    rules! { impl Apply<Id as Node> for Graph<Checked> {
        type Error = &'static str;
        Neg(Const(n)) => Const({ n.checked_neg().ok_or("overflow")? }),
    }}
    let mut graph = Graph(Vec::new(), Checked);
    let mut id = term!(Node in graph: Sub(Neg(Const(1)), Neg(Const(i64::MIN))));
    assert_eq!(graph.try_apply(&mut id, Pass::Normalize), Err("overflow"));
    assert!(matches!(graph.0[id.0], Node::Sub(left, _) if graph.0[left.0] == Node::Const(-1)));
}

#[test]
#[cfg_attr(not(feature = "slow"), ignore = "needs the feature `slow`")]
fn a_chain_of_a_million_nodes() {
    let mut graph = Graph::<Fold>::default();
    let mut chain = || {
        let bottom = term!(Node in graph: Neg(Const(1)));
        (0..1_000_000).fold(bottom, |below, _| graph.add(Node::Call("f", vec![below])))
    };
    let (mut a, b) = (chain(), chain());
    assert!(rules! { match (a, b): (Node, Node) in graph { (x, x) => true, _ => false } });
    assert_eq!(graph.apply(&mut a, Pass::Normalize).steps(), 1);
    assert!(rules! { match a: Node in graph { deep Const(-1) => true, _ => false } });
}
