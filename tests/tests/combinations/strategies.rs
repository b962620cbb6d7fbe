//! A rule set gives the same results, and grows in the same way, however it is run.

use std::borrow::Borrow;
use std::cell::Cell;
use std::rc::Rc;

use termatch::{Apply, Arena, ArenaMut, Pass, Rewrite, Term, rules, term};

#[derive(Term, Clone, Debug, PartialEq)]
enum E {
    A,
    B,
    C,
    Loop,
    Num(u32),
    Idle(Rc<E>),
    G(Rc<E>),
    P(Rc<E>, Rc<E>),
    #[term(variadic)]
    List(Vec<E>),
    #[term(associative, commutative)]
    Or(Vec<E>),
}

use E::{A, B, C, G, List, Num, Or, P};

/// A set whose rules never fire here.
struct Idle;
rules! { impl Apply<E> for Idle { List(Loop, Loop, Loop) => A, Or(Idle(Loop), rest+) => Or(rest+) } }

/// The normal form in place, alone, in tuples and under an observer. Each way gets a new set, and gives it back.
fn in_place<S: Apply<E, Error = std::convert::Infallible>>(
    new: impl Fn() -> S,
    e: &E,
) -> Vec<(E, S)> {
    let run = |way: usize| {
        let (mut set, mut e) = (new(), e.clone());
        let pass = Pass::NormalizeWithin(100_000);
        let applied = match way {
            0 => set.apply(&mut e, pass),
            1 => (Idle, &mut set).apply(&mut e, pass),
            2 => (&mut set, Idle).apply(&mut e, pass),
            _ => (&mut set).observe(|_| {}).apply(&mut e, pass),
        };
        assert!(!applied.hit_limit(), "way {way}");
        (e, set)
    };
    (0..4).map(run).collect()
}

#[test]
fn lazy_rules_end_in_place_where_they_end_by_value() {
    struct Lazy;
    rules! { impl Rewrite<E> for Lazy { #![rules(strategy = lazy)] P(_, A) => A, B => A, Loop => G(Loop) } }
    struct InPlace;
    rules! { impl Apply<E> for InPlace { #![rules(strategy = lazy)] P(_, A) => A, B => A, C => G(C) } }

    let e = term!(E: List(P(Loop, B), G(P(Loop, P(Loop, B)))));
    let expected = term!(E: List(A, G(A)));
    assert_eq!(Lazy.normalize(e.clone()), expected);
    assert!(in_place(|| Lazy, &e).iter().all(|own| own.0 == expected));
    assert!(
        in_place(|| InPlace, &term!(E: P(C, B)))
            .iter()
            .all(|own| own.0 == A)
    );
}

#[test]
fn lazy_rules_rewrite_a_duplicated_operand_once_in_place() {
    #[derive(Default)]
    struct Count(u32);
    rules! { impl Apply<E> for Count {
        #![rules(strategy = lazy)]
        G(x) => P(x, x),
        P(A, y) => Idle(y),
        B => { self.0 += 1; A },
    }}
    let runs = in_place(Count::default, &term!(E: G(B)));
    assert!(runs.iter().all(|(e, _)| *e == term!(E: Idle(A))));
    assert!(runs[..3].iter().all(|(_, count)| count.0 == 1));
}

#[test]
fn outermost_in_place_goes_on_where_it_is() {
    #[derive(Default)]
    struct Count(u32);
    impl Count {
        fn is_odd(&mut self, n: u32) -> bool {
            self.0 += 1;
            n % 2 == 1
        }
    }
    rules! { impl Rewrite<E> for Count { #![rules(strategy = outermost)] Num(n) if self.is_odd(*n) => A } }
    // A rule for `List` sees each step in an item, whether it stands in this block or in another set.
    #[derive(Default)]
    struct Watched(Count);
    rules! { impl Rewrite<E> for Watched {
        #![rules(strategy = outermost)]
        Num(n) if self.0.is_odd(*n) => A,
        List(Loop, Loop, Loop) => A,
    }}
    struct Elsewhere;
    rules! { impl Apply<E> for Elsewhere { Idle(Loop) => A } }

    let e = List((0..2000).map(Num).collect());
    let mut by_value = Count::default();
    let expected = by_value.normalize(e.clone());
    assert_eq!(by_value.0, 2000);

    let mut watched = Watched::default();
    assert_eq!(watched.normalize(e.clone()), expected);
    let runs = in_place(Count::default, &e);
    assert!(runs.iter().all(|run| run.0 == expected));
    let counts: Vec<_> = runs.iter().map(|run| run.1.0).collect();
    assert_eq!(counts, [2000, watched.0.0, watched.0.0, 2000]);

    let (mut count, mut e) = (Count::default(), e);
    (Elsewhere, &mut count, Elsewhere).apply(&mut e, Pass::Normalize);
    assert_eq!((e, count.0), (expected, 2000));
}

#[test]
fn a_watcher_sees_each_state_of_a_shared_subterm_in_place() {
    struct Watch;
    rules! { impl Apply<E> for Watch { #![rules(strategy = outermost)] A => B, B => C, G(B) => Num(0) } }
    let x = Rc::new(A);
    let e = P(x.clone(), Rc::new(G(x)));
    assert!(
        in_place(|| Watch, &e)
            .iter()
            .all(|own| own.0 == term!(E: P(C, Num(0))))
    );
}

#[test]
fn a_redex_that_a_change_of_self_has_made_is_found() {
    #[derive(Default)]
    struct Switch(bool);
    rules! { impl Rewrite<E> for Switch {
        #![rules(strategy = outermost)]
        A if self.0 => C,
        B => { self.0 = true; C },
    }}
    let e = term!(E: P(A, B));
    assert_eq!(Switch::default().normalize(e.clone()), term!(E: P(C, C)));
    assert!(
        in_place(Switch::default, &e)
            .iter()
            .all(|own| own.0 == term!(E: P(C, C)))
    );
}

#[test]
fn such_a_redex_is_found_deep_in_a_shared_subterm() {
    macro_rules! check {
        ($strategy:ident) => {{
            struct Switch(bool);
            rules! { impl Rewrite<E> for Switch {
                #![rules(strategy = $strategy)]
                A if self.0 => C,
                B => { self.0 = true; C },
            }}
            let deep = |leaf| Rc::new((0..40).fold(leaf, |below, _| G(Rc::new(below))));
            let (e, expected) = (P(deep(A), Rc::new(B)), P(deep(C), Rc::new(C)));
            assert_eq!(Switch(false).normalize(e.clone()), expected);
            assert!(
                in_place(|| Switch(false), &e)
                    .iter()
                    .all(|own| own.0 == expected)
            );
        }};
    }
    check!(outermost);
    check!(lazy);
}

#[test]
fn a_lazy_rule_looks_past_a_recursive_type_that_it_only_passes() {
    #[derive(Term, Clone, Debug, PartialEq)]
    enum Expr {
        A,
        B,
        Block(#[term(through)] Box<Stmt>, Box<Expr>),
    }
    #[derive(Term, Clone, Debug, PartialEq)]
    enum Stmt {
        Eval(Expr),
        Scope(Box<Stmt>),
    }
    struct Last;
    rules! { impl Rewrite<Expr> for Last { #![rules(strategy = lazy)] A => B, Block(_, B) => B } }
    let mut e = term!(Expr: Block(Scope(Eval(A)), A));
    assert_eq!(Last.normalize(e.clone()), Expr::B);
    assert_eq!(Last.apply(&mut e, Pass::Normalize).steps(), 2);
    assert_eq!(e, Expr::B);
}

#[test]
fn a_rule_with_rust_code_does_not_make_the_others_walk_their_results() {
    #[derive(Default)]
    struct Peano(u32);
    impl Peano {
        fn tick(&mut self) -> bool {
            self.0 += 1;
            false
        }
    }
    rules! { impl Rewrite<E> for Peano {
        P(G(x), y) => P(x, G(y)),
        P(A, y) => y,
        G(_) if self.tick() => A,
        Loop => { A },
    }}
    let number = |n: u32| (0..n).fold(A, |below, _| G(Rc::new(below)));
    let e = P(Rc::new(number(300)), Rc::new(A));
    for (e, count) in in_place(Peano::default, &e) {
        assert_eq!(e, number(300));
        assert!(count.0 <= 1200, "{} guards", count.0);
    }
}

#[test]
fn a_sieve_serves_a_set_in_a_tuple() {
    #[derive(Default)]
    struct Dedup(Cell<u32>);
    impl Dedup {
        fn is_odd(&self, n: u32) -> bool {
            self.0.set(self.0.get() + 1);
            n % 2 == 1
        }
    }
    rules! { impl Apply<E> for Dedup { Or((Num(n) if self.is_odd(*n)), rest+) => Or(rest*) } }
    let evens = || (0..1000).map(|n| Num(2 * n));
    let e = Or(evens().chain((0..1000).map(|n| Num(2 * n + 1))).collect());
    for (e, set) in &in_place(Dedup::default, &e)[..3] {
        assert_eq!(*e, Or(evens().collect()));
        assert!(set.0.get() < 50 * 2000, "{} guards", set.0.get());
    }
}

#[test]
fn a_single_step_builds_a_result_that_a_clause_has_too_as_it_is_written() {
    struct Twice;
    rules! { impl Rewrite<E> for Twice { P(x, _) where B = G(x) => G(x), G(A) => B } }
    let e = term!(E: P(A, A));
    assert_eq!(Twice.rewrite_root(e.clone()), Ok(term!(E: G(A))));
    let mut in_place = e.clone();
    Twice.apply(&mut in_place, Pass::Root);
    assert_eq!(in_place, term!(E: G(A)));

    // A normalization uses the value of the clause: one step in that, and one for the rule.
    assert_eq!(Twice.normalize_within(e.clone(), 2), Ok(B));
    assert_eq!(Twice.apply(&mut e.clone(), Pass::Normalize).steps(), 2);
}

#[test]
fn outermost_ends_on_an_operand_with_other_labels() {
    #[derive(Term, Clone, Debug, PartialEq)]
    enum Sum {
        Zero,
        #[term(associative)]
        Add(#[term(label)] u8, Vec<Sum>),
    }
    struct Strip;
    rules! { impl Rewrite<Sum> for Strip { #![rules(strategy = outermost)] Add(0; ..) => Zero } }
    let e = term!(Sum: Add(1; Zero, Add(2; Zero, Zero)));
    assert_eq!(Strip.normalize(e.clone()), e);
}

mod without_a_placeholder {
    use super::{Apply, Cell, Pass, Rewrite, Term, rules};

    thread_local!(static CLONES: Cell<u32> = const { Cell::new(0) });

    #[derive(Debug, PartialEq)]
    struct Name(u32);

    impl Clone for Name {
        fn clone(&self) -> Self {
            CLONES.set(CLONES.get() + 1);
            Self(self.0)
        }
    }

    #[derive(Term, Clone, Debug, PartialEq)]
    enum E {
        Var(Name),
        Neg(Box<E>),
        Pair(Box<E>, Box<E>),
    }

    struct Strip;
    rules! { impl Rewrite<E> for Strip { Pair(Neg(x), y) => Pair(x, y), Pair(_, Var(name)) if name.0 > 1000 => Var({ Name(0) }) } }

    fn chain(around: fn(E) -> E) -> E {
        (0..400).fold(E::Var(Name(0)), |below, n| {
            E::Pair(around(below).into(), E::Var(Name(n)).into())
        })
    }

    #[test]
    fn a_pass_clones_only_the_first_term_that_a_rule_fires_at() {
        let mut e = chain(|e| e);
        assert!(!Strip.apply(&mut e, Pass::BottomUp).changed());
        assert_eq!(CLONES.get(), 0);

        let mut negated = chain(|e| E::Neg(e.into()));
        assert_eq!(Strip.apply(&mut negated, Pass::Normalize).steps(), 400);
        assert_eq!((CLONES.get(), &negated), (2, &e));
        assert_eq!(Strip.normalize(chain(|e| E::Neg(e.into()))), e);
    }
}

mod in_an_arena {
    use super::{Apply, Arena, ArenaMut, Borrow, Pass, Term, rules};

    #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
    struct Id(usize);

    #[derive(Term, Clone, Debug, PartialEq)]
    #[term(id = Id)]
    enum Node {
        A,
        B,
        C,
        Loop,
        G(Id),
        P(Id, Id),
        Call(u8, Vec<Id>, Option<Id>),
        #[term(transparent)]
        Paren(Id),
        #[term(associative, commutative)]
        Or(Id, Id),
    }

    macro_rules! graphs {
        ($($name:ident)*) => {$(
            struct $name(Vec<Node>);

            impl Arena<Node> for $name {
                type Id = Id;

                fn node(&self, id: &Id) -> impl Borrow<Node> {
                    &self.0[id.0]
                }
            }

            impl ArenaMut<Node> for $name {
                fn add(&mut self, node: Node) -> Id {
                    self.0.push(node);
                    Id(self.0.len() - 1)
                }
            }
        )*};
    }

    graphs!(Lazy Bounded Boundless);

    rules! { impl Apply<Id as Node> for Lazy {
        #![rules(strategy = lazy)]
        P(_, A) => A,
        Call(0, [_, A, ..], Some(x)) if x.0 < 100 => x,
        Call(1, _, Some(P(Or(A, y), _))) => y,
        B => A,
        Loop => G(Loop),
    }}
    rules! { impl Apply<Id as Node> for Bounded { #![rules(strategy = outermost)] A => B, B => C, G(B) => Loop } }
    rules! { impl Apply<Id as Node> for Boundless { #![rules(strategy = outermost)] A => B, P(x, G(x)) => x } }

    fn tower() -> Vec<Node> {
        [Node::A]
            .into_iter()
            .chain((0..60).map(|below| Node::P(Id(below), Id(below))))
            .collect()
    }

    #[test]
    fn lazy_rules_force_only_what_they_need() {
        let [looping, b, c, paren, or, pair] = [0, 1, 2, 3, 4, 5].map(Id);
        let mut graph = Lazy(vec![
            Node::Loop,
            Node::B,
            Node::C,
            Node::Paren(b),
            Node::Or(c, b),
            Node::P(or, c),
        ]);
        let cases = [
            (Node::P(looping, b), Node::A),
            (Node::P(looping, paren), Node::A),
            (Node::Call(0, vec![looping, b, looping], Some(c)), Node::C),
            (Node::Call(1, vec![looping], Some(pair)), Node::C),
        ];
        for (node, expected) in cases {
            let mut id = graph.add(node);
            assert!(!graph.apply(&mut id, Pass::NormalizeWithin(100)).hit_limit());
            assert_eq!(graph.0[id.0], expected);
        }
    }

    #[test]
    fn a_watcher_sees_each_state_of_a_shared_node() {
        let mut graph = Bounded(vec![Node::A, Node::G(Id(0)), Node::P(Id(0), Id(1))]);
        let mut id = Id(2);
        graph.apply(&mut id, Pass::Normalize);
        assert!(termatch::is_match!(id: Node in graph, P(C, Loop)));
    }

    #[test]
    fn outermost_goes_by_nodes() {
        let (mut bounded, mut boundless) = (Bounded(tower()), Boundless(tower()));
        assert_eq!(bounded.apply(&mut Id(60), Pass::Normalize).steps(), 2);
        assert_eq!(boundless.apply(&mut Id(60), Pass::Normalize).steps(), 1);
    }

    #[test]
    fn each_strategy_ends_on_a_cycle() {
        let cycle = || {
            vec![
                Node::P(Id(1), Id(2)),
                Node::P(Id(0), Id(2)),
                Node::G(Id(3)),
                Node::A,
            ]
        };
        let limit = Pass::NormalizeWithin(100);
        assert!(!Lazy(cycle()).apply(&mut Id(0), limit).hit_limit());
        assert!(!Bounded(cycle()).apply(&mut Id(0), limit).hit_limit());
        assert!(!Boundless(cycle()).apply(&mut Id(0), limit).hit_limit());
    }
}
