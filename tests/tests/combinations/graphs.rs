//! An arena gives what a tree does.

use std::borrow::Borrow;

use termatch::{Apply, Arena, ArenaMut, Pass, Term, is_match, rules, signature, term};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Id(usize);

#[derive(Term, Clone, PartialEq)]
#[term(id = Id)]
enum Node {
    Leaf(u8),
    Call(Id),
    Guard(Id),
    Pair(Id, Id),
    #[term(associative, commutative)]
    Join(Id, Id),
    #[term(associative)]
    Cat(#[term(label)] u8, Vec<Id>),
}

#[derive(Term, Clone, PartialEq)]
enum Tree {
    Leaf(u8),
    Pair(Box<Tree>, Box<Tree>),
    #[term(associative, commutative)]
    Join(Box<Tree>, Box<Tree>),
    #[term(associative)]
    Cat(#[term(label)] u8, Vec<Tree>),
}

/// `SET` tells apart the graphs of different rule sets.
#[derive(Default)]
struct Graph<const INTERNS: bool, const SET: u8 = 0>(Vec<Node>);

impl<const INTERNS: bool, const SET: u8> Arena<Node> for Graph<INTERNS, SET> {
    type Id = Id;

    fn node(&self, id: &Id) -> impl Borrow<Node> {
        &self.0[id.0]
    }
}

impl<const INTERNS: bool, const SET: u8> ArenaMut<Node> for Graph<INTERNS, SET> {
    fn add(&mut self, node: Node) -> Id {
        let known = self.0.iter().position(|other| INTERNS && *other == node);
        Id(known.unwrap_or_else(|| {
            self.0.push(node);
            self.0.len() - 1
        }))
    }
}

macro_rules! on_both {
    ($expected:literal: [$($subject:tt)*] $($pattern:tt)*) => {{
        let mut graph = Graph::<false>::default();
        let id = term!(Node in graph: $($subject)*);
        assert_eq!(is_match!(term!(Tree: $($subject)*): Tree, $($pattern)*), $expected);
        assert_eq!(is_match!(id: Node in graph, $($pattern)*), $expected);
    }};
}

#[test]
fn a_default_spreads_over_the_operands_of_its_own_symbol() {
    on_both!(true: [Join(Leaf(2), Leaf(1))] Join(one x = Join(Leaf(1), Leaf(2)), x));
    on_both!(false: [Join(Leaf(3), Leaf(1))] Join(one x = Join(Leaf(1), Leaf(2)), x));
    on_both!(false: [Join(Leaf(2), Leaf(1))] Join(one x = Join(Leaf(1), Leaf(1), Leaf(2)), x));
    on_both!(true: [Cat(8; Leaf(1), Leaf(2))] Cat(one x = Cat(8; Leaf(1), Leaf(2)), x));
    on_both!(false: [Cat(8; Leaf(2), Leaf(1))] Cat(one x = Cat(8; Leaf(1), Leaf(2)), x));
    on_both!(false: [Cat(9; Leaf(1), Leaf(2))] Cat(one x = Cat(8; Leaf(1), Leaf(2)), x));
}

#[test]
fn a_default_equals_a_term_by_its_flat_operands_and_labels() {
    on_both!(true: [Pair(Leaf(0), Join(Leaf(3), Leaf(1), Leaf(2)))]
        Pair(Join(Leaf(0), one x = Join(Leaf(1), Leaf(2), Leaf(3))), x));
    on_both!(true: [Pair(Join(Leaf(1), Leaf(7), Leaf(2)), Leaf(0))]
        Pair(Join(Leaf(7), x), Pair(Leaf(0), x = Join(Leaf(1), Leaf(2)))));
    on_both!(false: [Pair(Leaf(0), Cat(9; Leaf(1), Leaf(2)))]
        Pair(Join(Leaf(0), one x = Cat(8; Leaf(1), Leaf(2))), x));
}

macro_rules! loops {
    ($($test:ident: $set:literal, $strategy:ident, { $($rule:tt)* })*) => {$(
        rules! { impl<const INTERNS: bool> Apply<Id as Node> for Graph<INTERNS, $set> {
            #![rules(strategy = $strategy)]
            #![allow(looping_rules)]
            $($rule)*
        }}

        #[test]
        fn $test() {
            fn hits_limit<const INTERNS: bool>() -> bool {
                let mut graph = Graph::<INTERNS, $set>::default();
                let mut id = term!(Node in graph: Guard(Call(Leaf(1))));
                graph.apply(&mut id, Pass::NormalizeWithin(40)).hit_limit()
            }
            assert!(hits_limit::<false>());
            assert!(hits_limit::<true>());
        }
    )*};
}

loops! {
    a_result_around_the_redex_loops: 1, innermost, { whole @ Call(_) => Guard(whole) }
    it_loops_from_the_outside_too: 2, outermost, { whole @ Call(_) => Guard(whole) }
    a_result_that_rebuilds_an_ancestor_loops: 3, innermost, { Leaf(1) => Guard(Call(Leaf(1))) }
}

rules! { impl Apply<Id as Node> for Graph<false, 4> { Call(x) => Guard({ *x }) } }

#[test]
fn a_real_cycle_is_entered_once() {
    let mut graph = Graph::<false, 4>(vec![Node::Call(Id(1)), Node::Pair(Id(0), Id(0))]);
    let applied = graph.apply(&mut Id(0), Pass::NormalizeWithin(40));
    assert_eq!((applied.steps(), applied.hit_limit()), (1, false));
}

mod plan {
    #[derive(Clone, Copy, PartialEq, Eq, Hash)]
    pub struct Key(pub usize);

    #[derive(Clone)]
    pub enum Step {
        Scan,
        Union(Key, Key),
    }
}

use plan::Key;

signature! {
    #[term(id = Key)]
    enum Step in plan { Union(Key, Key), .. }
}

struct Interner(Vec<Step>);

impl Arena<Step> for Interner {
    type Id = Key;
    const IS_INTERNED: bool = true;

    fn node(&self, key: &Key) -> impl Borrow<Step> {
        &self.0[key.0]
    }
}

#[test]
fn interned_nodes_need_no_equality() {
    let [a, b] = [Key(0), Key(1)];
    let steps = Interner(vec![Step::Scan, Step::Union(a, a), Step::Union(a, b)]);
    assert!(is_match!(Key(1): Step in steps, Union(x, x)));
    assert!(!is_match!(Key(2): Step in steps, Union(x, x)));
}
