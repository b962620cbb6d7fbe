use std::borrow::Borrow;

use termatch::{Arena, EGraph, Term, rules};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Id(usize);

#[derive(Term)]
#[term(id = Id)]
enum Node {
    Const(i64),
    Neg(Id),
    Sub(Id, Id),
    #[term(associative, commutative)]
    Add(Id, Id),
}

#[derive(Term)]
enum Tree {
    Leaf,
}

struct Graph(Vec<Node>);

impl Arena<Node> for Graph {
    type Id = Id;

    fn node(&self, id: &Id) -> impl Borrow<Node> {
        &self.0[id.0]
    }
}

impl EGraph<Node> for Graph {
    type Id = Id;

    fn nodes(&self, id: &Id) -> impl Iterator<Item = impl Borrow<Node>> {
        self.0.get(id.0).into_iter()
    }
}

rules! { impl termatch::Rewrite<Id as Node> for Graph { Neg(Neg(x)) => x } }

fn arenas(graph: &Graph, id: Id, node: Node) {
    rules! { match id: Node in graph { Add(x, Const(0)) => *x, _ => id } };
    rules! { match node: Node { Neg(Const(_)) => 1, _ => 0 } };
    rules! { match id: Tree in graph { Leaf => 0 } };
}

fn classes(graph: &Graph, id: Id) {
    rules! { match id: Node in graph { #![rules(egraph)] _ => 0 } };
    rules! { all id: Node { #![rules(egraph)] _ => 0 } };
    _ = rules! { all id: Node in graph {
        #![rules(egraph)]
        Add(..) => 0,
        deep Const(_) => 1,
        Neg(!Const(_)) => 2,
        Sub(_, _y = Const(0)) => 3,
    }};
}

fn main() {}
