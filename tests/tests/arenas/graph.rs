//! A node type, and an arena that rule sets can wrap.

use std::borrow::Borrow;

use termatch::{Arena, ArenaMut, Term};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Id(pub usize);

#[derive(Term, Clone, Debug, PartialEq)]
#[term(id = Id)]
pub enum Node {
    Const(i64),
    Var(&'static str),
    Neg(Id),
    Sub(Id, Id),
    #[term(transparent)]
    Copy(Id),
    #[term(commutative)]
    Mul(Id, Id),
    #[term(associative, commutative, identity = Const(0))]
    Add(Id, Id),
    #[term(associative)]
    Then(Vec<Id>),
    #[term(commutative)]
    Min([Id; 2]),
    Call(&'static str, Vec<Id>),
}

/// `Rules` tells apart the graphs of different rule sets.
#[derive(Default)]
pub struct Graph<Rules = ()>(pub Vec<Node>, pub Rules);

impl<Rules> Arena<Node> for Graph<Rules> {
    type Id = Id;

    fn node(&self, id: &Id) -> impl Borrow<Node> {
        &self.0[id.0]
    }
}

impl<Rules> ArenaMut<Node> for Graph<Rules> {
    fn add(&mut self, node: Node) -> Id {
        self.0.push(node);
        Id(self.0.len() - 1)
    }
}

impl<Rules> Graph<Rules> {
    pub fn show(&self, id: Id) -> String {
        let all = |ids: &[Id]| {
            ids.iter()
                .map(|&id| self.show(id))
                .collect::<Vec<_>>()
                .join(" ")
        };
        match &self.0[id.0] {
            Node::Const(n) => n.to_string(),
            Node::Var(name) => (*name).to_string(),
            Node::Neg(a) => format!("-{}", self.show(*a)),
            Node::Copy(a) => format!("'{}", self.show(*a)),
            Node::Sub(a, b) => format!("(- {})", all(&[*a, *b])),
            Node::Mul(a, b) => format!("(* {})", all(&[*a, *b])),
            Node::Add(a, b) => format!("(+ {})", all(&[*a, *b])),
            Node::Then(ids) => format!("(then {})", all(ids)),
            Node::Min(ids) => format!("(min {})", all(ids)),
            Node::Call(name, ids) => format!("({name} {})", all(ids)),
        }
    }
}
