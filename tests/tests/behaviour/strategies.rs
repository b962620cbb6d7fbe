//! The examples of Nedjah, Walter and Eldridge, and what `lazy` forces.

use termatch::{Rewrite, Shared, Term, explain, rules, term};

#[derive(Term, Clone, Debug, PartialEq)]
enum N {
    A,
    C,
    B(Shared<N>, Shared<N>),
    F(Shared<N>, Shared<N>, Shared<N>),
    G(Shared<N>, Shared<N>),
    H(Shared<N>, Shared<N>),
    Tick(Shared<N>),
    List(Vec<N>),
}

/// Gives whether innermost, outermost and lazy rewriting reach a normal form.
macro_rules! outcomes {
    ($term:expr, $rules:tt) => { [outcomes!(innermost $term, $rules), outcomes!(outermost $term, $rules), outcomes!(lazy $term, $rules)] };
    ($strategy:ident $term:expr, { $($rules:tt)* }) => {{
        struct System;
        rules! { impl Rewrite<N> for System { #![rules(strategy = $strategy)] $($rules)* } }
        System.normalize_within($term, 500).ok()
    }};
}

#[test]
fn innermost_loops_where_the_others_end() {
    let found =
        outcomes!(term!(N: F(C, F(A, A, A), A)), { F(_, A, y) => y, F(_, _, A) => A, C => C });
    assert_eq!(found, [None, Some(N::A), Some(N::A)]);
}

#[test]
fn outermost_loops_where_lazy_ends() {
    let found = outcomes!(term!(N: F(C, G(A, A), C)), { F(_, A, _) => A, G(_, _) => A, C => C });
    assert_eq!(found, [None, None, Some(N::A)]);
}

#[test]
fn the_templates_of_system_e_are_rewritten_at_compile_time() {
    let report = explain! { impl Rewrite<N> for E {
        F(x, A, y) => A,
        F(x, y, A) => A,
        three: F(x, B(s, y), B(t, z)) => H(B(y, A), G(x, A)),
        G(x, A) => x,
        H(B(x, A), A) => A,
        H(x, A) => G(A, x),
    }}
    .to_string();
    let analyzed: Vec<&str> = report
        .split("## Template analysis")
        .nth(1)
        .unwrap()
        .lines()
        .filter(|line| line.contains("` | `"))
        .collect();
    assert_eq!(
        analyzed,
        ["| three | `H(B(y, A), G(x, A))` | `H(B(y, A), x)` |"]
    );
}

#[test]
fn analysis_saves_steps_that_steps_still_shows() {
    macro_rules! prog2 {
        ($analyze:tt) => {{
            struct Prog2;
            rules! { impl Rewrite<N> for Prog2 {
                #![rules(analyze_templates = $analyze)]
                F(_, A, _) => C,
                G(x, C) => F(B(A, x), A, B(A, x)),
                H(B(_, A), C) => G(A, C),
            }}
            let e = term!(N: H(B(A, A), C));
            (Prog2.normalize_within(e.clone(), 1).ok(), Prog2.steps(e).count())
        }};
    }
    assert_eq!([prog2!(true), prog2!(false)], [(Some(N::C), 3), (None, 3)]);
}

#[test]
fn a_call_resumes_its_match_with_the_rules_that_are_left() {
    let report = explain! { impl Rewrite<N> for Resume {
        G(A, _) => C,
        G(B(x, A), _) => x,
        G(B(_, y), C) => y,
        call: H(x, y) => G(B(y, x), Tick(A)),
        again: F(x, y, z) => G(B(x, y), z),
    }}
    .to_string();
    assert!(
        report.contains("| call | `G(B(y, x), Tick(A))` | 1 |\n| again | `G(B(x, y), z)` | 2 |"),
        "{report}"
    );
}

#[test]
fn a_resumed_match_keeps_the_order_of_rules_and_effects_and_the_step_limit() {
    #[derive(Term, Clone, Debug, PartialEq)]
    enum E {
        Num(u8),
        Wrap(Box<E>),
        Pair(Box<E>, Box<E>),
        Start(u8, u8),
    }
    #[derive(Default)]
    struct Log(Vec<u8>);
    rules! { impl Rewrite<E> for Log {
        start: Start(a, b) => Pair(Wrap(Num({ self.0.push(*a); a.to_string().parse().unwrap() })), Num({ self.0.push(*b); *b })),
        Pair(Num(_), _) => Num(9),
        open: Pair(Wrap(x), Num(0)) => x,
        Pair(whole @ Wrap(Num(1)), Num(1)) => Wrap(whole),
        Pair(Wrap(x), y) if x == y => Num(7),
    }}
    let mut log = Log::default();
    let results = [(5, 0), (1, 1), (2, 2), (3, 4)].map(|(a, b)| log.normalize(E::Start(a, b)));
    assert_eq!(
        results,
        [
            E::Num(5),
            term!(E: Wrap(Wrap(Num(1)))),
            E::Num(7),
            term!(E: Pair(Wrap(Num(3)), Num(4)))
        ]
    );
    assert_eq!(log.0, [5, 0, 1, 1, 2, 2, 3, 4]);
    let limit = log.normalize_within(E::Start(5, 0), 1).unwrap_err();
    assert_eq!(
        (limit.rule, limit.term),
        ("start", term!(E: Pair(Wrap(Num(5)), Num(0))))
    );
}

#[test]
fn a_resumed_call_can_be_an_operand_of_another_call() {
    struct Nested;
    rules! { impl Rewrite<N> for Nested {
        G(B(x, A), _) => x,
        H(x, y) if x == y => A,
        Tick(x) => H(G(B(C, x), A), G(B(x, x), A)),
    }}
    assert_eq!(Nested.normalize(term!(N: Tick(A))), term!(N: H(C, A)));
}

#[test]
fn each_instance_of_a_generic_type_has_its_own_rules() {
    #[derive(Term, Clone, Debug, PartialEq)]
    enum Of<T> {
        First,
        Second,
        Leaf(T),
    }
    struct Both;
    rules! {
        impl Rewrite<Of<u8>> for Both { Second => Leaf(1) }
        impl Rewrite<Of<char>> for Both { First => Second }
    }
    assert_eq!(
        (
            Both.normalize(Of::<u8>::Second),
            Both.normalize(Of::<char>::First)
        ),
        (Of::Leaf(1), Of::Second)
    );
}

#[derive(Default)]
struct Forcing {
    ticks: usize,
}
rules! { impl Rewrite<N> for Forcing {
    #![rules(strategy = lazy)]
    Tick(x) => { self.ticks += 1; x.clone() },
    C => C,
    F(A, _, A) => A,
    F(_, _, B(x, _)) => x,
    G(A, x) => B(x, x),
    G(List([_, A, ..]), _) => A,
    G(B(x, y), _) if x == y => A,
    H(B(A, A), _) => A,
    H(x, A) where B(y, _) = Tick(x) => y,
}}

fn forced(e: N) -> (Option<N>, usize) {
    let mut forcing = Forcing::default();
    (forcing.normalize_within(e, 500).ok(), forcing.ticks)
}

#[test]
fn lazy_inspects_the_index_first_and_only_its_head() {
    assert_eq!(forced(term!(N: F(C, C, B(A, C)))), (Some(N::A), 0));
    assert_eq!(
        forced(term!(N: F(C, C, F(C, C, B(B(A, C), C))))),
        (Some(N::A), 0)
    );
    assert_eq!(
        forced(term!(N: G(List([C, Tick(A), C]), C))),
        (Some(N::A), 1)
    );
}

#[test]
fn lazy_rewrites_a_duplicated_operand_once() {
    assert_eq!(
        forced(term!(N: G(A, Tick(A)))),
        (Some(term!(N: B(A, A))), 1)
    );
    assert_eq!(forced(term!(N: H(G(A, Tick(A)), C))), (Some(N::A), 1));
}

#[test]
fn lazy_normalizes_what_rust_code_reads() {
    assert_eq!(
        forced(term!(N: G(B(B(A, Tick(A)), B(Tick(A), A)), C))),
        (Some(N::A), 2)
    );
    assert_eq!(
        forced(term!(N: H(B(List([]), A), Tick(A)))),
        (Some(term!(N: List([]))), 2)
    );
}

#[test]
fn lazy_forces_a_stuck_term_once() {
    let stuck = (0..200).fold(N::A, |below, _| term!(N: G(B(below, List([])), A)));
    assert_eq!(forced(stuck.clone()), (Some(stuck), 0));
}

#[test]
fn steps_follow_the_strategy() {
    struct Outer;
    rules! { impl Rewrite<N> for Outer { #![rules(strategy = outermost)] tick: Tick(x) => x, top: H(B(A, _), _) => C } }
    let steps: Vec<_> = Outer
        .steps(term!(N: G(A, H(B(Tick(Tick(A)), Tick(A)), Tick(A)))))
        .map(|step| (step.rule, step.position))
        .collect();
    assert_eq!(
        steps,
        [
            ("tick", vec![1, 0, 0]),
            ("tick", vec![1, 0, 0]),
            ("top", vec![1])
        ]
    );
    let positions: Vec<_> = Forcing::default()
        .steps(term!(N: F(Tick(A), Tick(A), Tick(A))))
        .map(|step| step.position)
        .collect();
    assert_eq!(positions, [vec![2], vec![0], vec![]]);
}

#[test]
fn lazy_forces_a_struct_before_it_looks_inside() {
    #[derive(Term, Clone, Debug, PartialEq)]
    enum Outer {
        Empty,
        Wrap(Box<Inner>),
        Open(Box<Inner>),
        List(Vec<u8>),
    }
    #[derive(Term, Clone, Debug, PartialEq)]
    struct Inner(Vec<u8>);
    struct Lazy;
    rules! {
        impl Rewrite<Outer> for Lazy { #![rules(strategy = lazy)] Wrap(Inner([])) => Empty, Open(Inner(all)) => List(all) }
        impl Rewrite<Inner> for Lazy { Inner([_]) => Inner([]) }
    }
    assert_eq!(Lazy.normalize(term!(Outer: Wrap(Inner([1])))), Outer::Empty);
    assert_eq!(
        Lazy.normalize(term!(Outer: Open(Inner([1])))),
        Outer::List(Vec::new())
    );
}
