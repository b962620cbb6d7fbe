//! Named patterns, extractors, contexts and `why!` in an arena.

use termatch::{Apply, Pass, is_match, pattern, rules, term, why};

use crate::graph::{Graph, Id, Node};

pattern! {
    double(x): Node = Mul(x, Const(2)) | Add(one x, x);
    early(x): Node = Neg(x) if x.0 < 2;
    constant(values, n): Node = x where Some(n): Option<i64> = { values.get(x.0).copied() };
}

#[test]
fn named_patterns_match_ids() {
    let mut graph = <Graph>::default();
    let id = term!(Node in graph: Add(Neg(Var("a")), Neg(Var("a"))));
    assert!(is_match!(id: Node in graph, double!(early!(Var(_)))));
    let values = [7];
    let found: Vec<i64> =
        rules! { all id: Node in graph { deep constant!({ &values }, n) => *n } }.collect();
    assert_eq!(found, [7]);
}

#[test]
fn an_extractor_may_give_ids() {
    let mut graph = <Graph>::default();
    let id = term!(Node in graph: Sub(Const(5), Const(6)));
    let earlier =
        rules! { all id: Node in graph { x where Const(n): Id in { (0..x.0).map(Id) } => *n } };
    assert_eq!(earlier.collect::<Vec<_>>(), [5, 6]);
}

#[test]
fn a_context_is_filled_with_new_nodes() {
    struct Substitute;
    rules! { impl Apply<Id as Node> for Graph<Substitute> {
        #![rules(diagnose)]
        Call("at", [value, c[Var("x")]]) => c[value],
    }}
    let mut graph = Graph(Vec::new(), Substitute);
    let kept = term!(Node in graph: Neg(Var("y")));
    let mut id = term!(Node in graph: Call("at", [Const(1), Sub(kept, Copy(Add(Const(2), Const(3), Var("x"))))]));
    assert!(graph.why(&id)[0].1.is_match());
    assert_eq!(
        rules! { match id: Node in graph { c[Var("x")] => c.position(), _ => Vec::new() } },
        [1, 1, 2]
    );
    graph.apply(&mut id, Pass::Root);
    assert_eq!(graph.show(id), "(- -y '(+ (+ 2 3) 1))");
    assert!(matches!(graph.0[id.0], Node::Sub(left, _) if left == kept));
}

#[test]
fn why_shows_nodes() {
    let mut graph = <Graph>::default();
    let id = term!(Node in graph: Sub(Const(1), Neg(Var("a"))));
    assert_eq!(
        why!(id: Node in graph, Sub(_, Neg(Const(_)))).to_string(),
        "at [1, 0]: expected `Const(_)`, found `Var(\"a\")`"
    );
}
