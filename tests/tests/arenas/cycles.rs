//! Ids that lead back to themselves.

use termatch::{Apply, Pass, rules};

use crate::graph::Node::{Add, Const, Copy, Mul, Neg, Sub, Then};
use crate::graph::{Graph, Id, Node};
use crate::passes::Fold;

fn same(graph: &Graph, a: usize, b: usize) -> bool {
    rules! { match (Id(a), Id(b)): (Node, Node) in graph { (x, x) => true, _ => false } }
}

#[test]
fn a_search_does_not_enter_a_node_that_it_is_inside() {
    let graph = Graph(
        vec![
            Sub(Id(1), Id(2)),
            Neg(Id(0)),
            Const(5),
            Add(Id(3), Id(2)),
            Copy(Id(5)),
            Copy(Id(4)),
        ],
        (),
    );
    let subterms = |id: Id| rules! { all id: Node in graph { deep x => x.0 } }.collect::<Vec<_>>();
    assert_eq!(subterms(Id(0)), [0, 1, 2]);
    assert_eq!(subterms(Id(3)), [3, 2]);
    assert_eq!(subterms(Id(4))[0], 4);
    let operands =
        rules! { match Id(3): Node in graph { Add(all+) => all.to_vec(), _ => Vec::new() } };
    assert_eq!(operands, [Id(3), Id(2)]);
    assert!(
        rules! { match Id(0): Node in graph { Sub(Neg(Sub(Neg(_), _)), _) => true, _ => false } }
    );
}

#[test]
fn cycles_are_equal_if_no_path_tells_them_apart() {
    let nodes = vec![
        Const(1),
        Const(2),
        Mul(Id(2), Id(0)),
        Mul(Id(0), Id(4)),
        Mul(Id(3), Id(0)),
        Mul(Id(6), Id(0)),
        Mul(Id(5), Id(1)),
    ];
    let graph = Graph(nodes, ());
    assert!(same(&graph, 2, 3) && same(&graph, 3, 4));
    assert!(!same(&graph, 2, 5) && !same(&graph, 5, 6));
}

#[test]
fn a_dense_cycle_takes_time_in_its_nodes() {
    let ring = |first: usize| {
        (0..300).map(move |at| Sub(Id(first + (at + 1) % 300), Id(first + (at + 2) % 300)))
    };
    let graph = Graph(ring(0).chain(ring(300)).collect(), ());
    assert!(same(&graph, 0, 300));
    assert!(rules! { match Id(0): Node in graph { deep Const(_) => false, _ => true } });
}

#[test]
fn a_pass_ends_on_cycles() {
    let nodes = vec![
        Const(1),
        Neg(Id(0)),
        Mul(Id(3), Id(1)),
        Then(vec![Id(2), Id(3)]),
        Copy(Id(4)),
        Sub(Id(0), Id(5)),
    ];
    for pass in [Pass::BottomUp, Pass::TopDown, Pass::Normalize] {
        let mut graph = Graph(nodes.clone(), Fold::default());
        let steps = [2, 4, 5].map(|id| graph.apply(&mut Id(id), pass).steps());
        assert_eq!(steps, [1, 0, 0]);
    }
}
