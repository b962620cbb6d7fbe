//! `normalize_within` ends, whatever the rules do. CI runs this under a cap on memory and time.

use termatch::{Rewrite, Shared, Term, rules, term};

#[derive(Term, Clone, Debug, PartialEq)]
enum T {
    A,
    Again(Shared<T>),
    Grow(Shared<T>),
    Ping(Shared<T>),
    Pong(Shared<T>),
    Fork(Shared<T>),
    Spin,
    Pair(Shared<T>, Shared<T>),
}

macro_rules! under {
    ($($strategy:ident)*) => {$(
        #[test]
        fn $strategy() {
            struct Endless;
            rules! { impl Rewrite<T> for Endless {
                #![rules(strategy = $strategy)]
                Again(x) where A = Again(x) => A,
                Grow(x) where A = Grow(Pair(x, x)) => A,
                Ping(x) where A = Pong(x) => A,
                Pong(x) where (A, A) = (Ping(x), Ping(x)) => A,
                Fork(x) where A = Pair(Fork(x), Fork(x)) => A,
                Spin => Spin,
            }}
            let terms = [term!(T: Again(A)), term!(T: Grow(A)), term!(T: Ping(A)), term!(T: Fork(A)), T::Spin];
            for term in terms {
                for limit in [0, 1, 10, 10_000] {
                    assert_eq!(Endless.normalize_within(term.clone(), limit).unwrap_err().term, term);
                }
            }
        }
    )*};
}

under!(innermost outermost lazy);

#[test]
fn clauses_that_shrink_their_term_need_no_steps() {
    struct Descend;
    rules! { impl Rewrite<T> for Descend { Again(Grow(x)) where A = Again(x) => A } }
    let chain = (0..100).fold(T::A, |below, _| T::Grow(below.into()));
    let term = T::Again(chain.into());
    assert_eq!(Descend.normalize_within(term.clone(), 0), Ok(term));
}

mod in_an_arena {
    use std::borrow::Borrow;

    use termatch::{Apply, Arena, ArenaMut, Pass, Term, rules};

    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    struct Id(usize);

    #[derive(Term, Clone, Debug, PartialEq)]
    #[term(id = Id)]
    enum Node {
        A,
        B,
        Wrap(Id),
        Pair(Id, Id),
        Same(Id, Id),
    }

    struct Graph(Vec<Node>);

    impl Arena<Node> for Graph {
        type Id = Id;

        fn node(&self, id: &Id) -> impl Borrow<Node> {
            &self.0[id.0]
        }
    }

    impl ArenaMut<Node> for Graph {
        fn add(&mut self, node: Node) -> Id {
            assert!(self.0.len() < 100_000, "the pass does not end");
            self.0.push(node);
            Id(self.0.len() - 1)
        }
    }

    rules! { impl Apply<Id as Node> for Graph {
        #![rules(strategy = outermost)]
        Same(x = A, x = A) => Pair(Pair(x, x), B),
        Pair(A, y) => Wrap(y),
    }}

    #[test]
    fn remembered_states_that_hold_each_other_reach_the_limit() {
        for limit in [0, 1, 5, 50] {
            for root in 0..2 {
                let mut graph = Graph(vec![Node::A, Node::Same(Id(0), Id(0))]);
                let applied = graph.apply(&mut Id(root), Pass::NormalizeWithin(limit));
                assert!(applied.hit_limit());
            }
        }
    }
}
