//! `match`, `all` and `term!` in an arena.

use termatch::{ArenaMut, rules, term};

use crate::graph::{Graph, Id, Node};

#[test]
fn a_variable_at_a_child_binds_its_id() {
    let mut graph = <Graph>::default();
    let [a, b, c] = ["a", "b", "c"].map(|name| graph.add(Node::Var(name)));
    let id = term!(Node in graph: Add(Mul(b, a), Mul({ a }, c)));
    let found = rules! { match id: Node in graph {
        Add(Mul(x, y), Mul(x, z)) => Some((*x, *y, *z)),
        _ => None,
    }};
    assert_eq!(found, Some((a, b, c)));
}

#[test]
fn an_arm_can_add_to_the_arena() {
    let graph = &mut <Graph>::default();
    let id = term!(Node in graph: Sub(Var("a"), Neg(Var("b"))));
    let sum = rules! { match id: Node in graph {
        Sub(x, Neg(y)) => {
            let (x, y) = (*x, *y);
            term!(Node in graph: Add(x, y, { graph.add(Node::Const(1)) }))
        }
        _ => id,
    }};
    assert_eq!(graph.show(sum), "(+ (+ a b) 1)");
}

#[test]
fn repeated_variables_compare_by_structure_modulo_the_laws() {
    let mut graph = <Graph>::default();
    let a = term!(Node in graph: Add(Var("a"), Copy(Add(Mul(Var("b"), Const(2)), Min(Var("c"), Var("d"))))));
    let b =
        term!(Node in graph: Add(Min(Var("d"), Var("c")), Var("a"), Mul(Const(2), Copy(Var("b")))));
    let c = term!(Node in graph: Add(Min(Var("d"), Var("c")), Var("a"), Mul(Const(3), Var("b"))));
    let same = |a: Id, b: Id| rules! { match (a, b): (Node, Node) in graph { (x, x) => true, _ => false } };
    assert!(same(a, b) && !same(a, c));
}

#[test]
fn comparing_takes_time_in_the_nodes() {
    let mut graph = <Graph>::default();
    let mut tower = |leaf| {
        (0..200).fold(graph.add(Node::Const(leaf)), |below, _| {
            graph.add(Node::Mul(below, below))
        })
    };
    let [a, b, c] = [1, 1, 2].map(&mut tower);
    let same = |a: Id, b: Id| rules! { match (a, b): (Node, Node) in graph { (x, x) => true, _ => false } };
    assert!(same(a, b) && !same(a, c));
    assert!(rules! { match a: Node in graph { deep Const(2) => false, _ => true } });
}

fn numbers<'g>(graph: &'g Graph, id: &'g Id) -> impl Iterator<Item = i64> {
    rules! { all id: Node in graph { deep Const(n) => *n } }
}

#[test]
fn an_iterator_borrows_only_the_arena_and_the_id() {
    let mut graph = <Graph>::default();
    let id = term!(Node in graph: Call("f", [Const(1), Then(Const(2), Neg(Const(3)))]));
    assert_eq!(numbers(&graph, &id).collect::<Vec<_>>(), [1, 2, 3]);
}

#[test]
fn sequences_hold_ids() {
    let mut graph = <Graph>::default();
    let inner = term!(Node in graph: Then(Const(2), Const(3)));
    let first = graph.add(Node::Const(1));
    let id = graph.add(Node::Then(vec![first, inner]));
    let rest = rules! { match id: Node in graph { Then(Const(1), rest+) => rest.to_vec(), _ => Vec::new() } };
    assert_eq!(rest, [Id(0), Id(1)]);
    let call = term!(Node in graph: Call("f", [rest*, id]));
    let lengths =
        rules! { all call: Node in graph { Call("f", [before*, Then(..)]) => before.len() } };
    assert_eq!(lengths.collect::<Vec<_>>(), [2]);
}

#[test]
fn a_default_is_compared_without_being_added() {
    let mut graph = <Graph>::default();
    let same_offset = |graph: &Graph, id: Id| {
        rules! { match id: Node in graph {
            Sub(Add(Var(_), k = Const(0)), Add(Var(_), k = Const(0))) => true,
            _ => false,
        }}
    };
    let cases = [
        (term!(Node in graph: Sub(Var("a"), Var("b"))), true),
        (
            term!(Node in graph: Sub(Var("a"), Add(Const(0), Var("b")))),
            true,
        ),
        (
            term!(Node in graph: Sub(Add(Var("a"), Const(0)), Var("b"))),
            true,
        ),
        (
            term!(Node in graph: Sub(Var("a"), Add(Const(1), Var("b")))),
            false,
        ),
    ];
    for (id, expected) in cases {
        assert_eq!(same_offset(&graph, id), expected, "{}", graph.show(id));
    }
}

#[test]
fn without_an_arena_ids_are_leaves() {
    let node = Node::Mul(Id(1), Id(2));
    assert!(rules! { match node: Node { Mul({ Id(2) }, x) => *x == Id(1), _ => false } });
}
