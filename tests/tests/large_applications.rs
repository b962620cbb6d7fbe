//! Rules that remove or merge the operands of a large application.

#![deny(warnings)]

use std::cell::Cell;
use std::collections::{BTreeMap, BTreeSet};

use termatch::{Apply, Bag, Fired, Pass, Rewrite, Shared, Term, rules, term};

/// A guard that accepts, and counts how often it is asked.
fn ask(count: &Cell<usize>) -> bool {
    count.set(count.get() + 1);
    true
}

/// The same tests for each way to store a sum.
macro_rules! on_each_store {
    ($($module:ident $pointer:ident ($($fields:tt)*);)*) => {$(mod $module {
        use super::*;

        #[derive(Term, Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
        enum E {
            Zero,
            Var(u32),
            Num(i64),
            Scaled(u32, i64),
            Neg($pointer<E>),
            Mark(usize),
            #[term(associative, commutative, identity = Zero)]
            Sum($($fields)*),
            #[term(associative, commutative)]
            Product(Vec<E>),
        }

        fn operands(e: &E) -> Vec<E> {
            let mut all = rules! { match e: E { Sum(all*) => all.to_vec(), Zero => vec![], _ => vec![e.clone()] } };
            all.sort();
            all
        }

        /// Checks `normalize` and `apply`, and gives the steps of the second.
        fn check<S: Rewrite<E> + Apply<E, Error: std::fmt::Debug>>(mut set: S, given: Vec<E>, mut expected: Vec<E>) -> u64 {
            expected.sort();
            let mut e = term!(E: Sum(given*));
            assert_eq!(operands(&set.normalize(e.clone())), expected);
            let steps = set.try_apply(&mut e, Pass::Normalize).unwrap().steps();
            assert_eq!(operands(&e), expected);
            steps
        }

        struct Distinct;
        rules! { impl Rewrite<E> for Distinct {
            Sum(Neg(Zero), ..) => Mark(0),
            Sum(one x, x, rest*) => Sum(x, rest*),
        }}

        /// Each step of one of these two sets gives the other one a match. Both count how often a guard is asked.
        struct Take<'a>(&'a Cell<usize>);
        rules! { impl Apply<E> for Take<'_> {
            Sum(Var(n if ask(self.0)), Scaled(n, 0), rest*) => Sum(Mark({ *n as usize }), rest*),
        }}
        struct Next<'a>(&'a Cell<usize>);
        rules! { impl Apply<E> for Next<'_> {
            Sum(Mark(n if ask(self.0)), rest*) => Sum(Scaled({ *n as u32 + 1 }, 0), Num({ *n as i64 }), rest*),
        }}

        fn relay(length: u32) -> E {
            let given = (0..length).rev().map(E::Var).chain([E::Scaled(0, 0)]);
            term!(E: Sum(given*))
        }

        #[test]
        fn two_sets_whose_steps_alternate_share_a_sieve() {
            let mut expected = Vec::from_iter((0..2000).map(E::Num).chain([E::Scaled(2000, 0)]));
            expected.sort();
            let asked = Cell::new(0);
            let (mut first, mut second) = (relay(2000), relay(2000));
            assert_eq!((Take(&asked), Next(&asked)).apply(&mut first, Pass::Normalize).steps(), 4000);
            assert_eq!((Next(&asked), Take(&asked)).apply(&mut second, Pass::Normalize).steps(), 4000);
            assert_eq!([operands(&first), operands(&second)], [expected.clone(), expected]);
            assert!(asked.get() < 200_000, "{asked:?}");
        }

        #[test]
        fn an_observer_sees_the_whole_sum_at_each_step_of_its_set() {
            let asked = Cell::new(0);
            let (mut plain, mut observed) = (relay(100), relay(100));
            (Take(&asked), Next(&asked)).apply(&mut plain, Pass::Normalize);
            let mut seen = Vec::new();
            let next = Next(&asked).observe(|step: &Fired<E>| seen.push([operands(&step.before), operands(&step.after)]));
            (Take(&asked), next).apply(&mut observed, Pass::Normalize);
            assert_eq!(observed, plain);
            let sum = |done: u32, more: &[E]| {
                let waiting = (done + 1..100).map(E::Var);
                let mut all = Vec::from_iter((0..done.into()).map(E::Num).chain(waiting).chain(more.to_vec()));
                all.sort();
                all
            };
            let step = |n: u32| [sum(n, &[E::Mark(n as usize)]), sum(n, &[E::Num(n.into()), E::Scaled(n + 1, 0)])];
            assert_eq!(seen, Vec::from_iter((0..100).map(step)));
        }

        #[test]
        fn repeats_go() {
            for seed in 0..40 {
                let rng = &mut fastrand::Rng::with_seed(seed);
                let values = rng.u32(1..400);
                let given: Vec<E> = (0..rng.usize(2..600)).map(|_| E::Var(rng.u32(..values))).collect();
                let distinct = BTreeSet::from_iter(given.clone());
                let repeats = given.len() - distinct.len();
                assert_eq!(check(Distinct, given, Vec::from_iter(distinct)), repeats as u64);
            }
        }

        struct Collect;
        rules! { impl Rewrite<E> for Collect {
            Sum(Scaled(_, 0) | Num(0), rest) => rest,
            Sum(Num(a), Num(b), rest*) => Sum(rest*, Num({ a + b })),
            Sum(Scaled(x, a), Scaled(x, b), rest*) => Sum(Scaled(x, { a + b }), rest*),
            Sum(Var(x), rest+) => Sum(Scaled(x, 1), rest+),
            Neg(Num(a)) => Num({ -a }),
            Sum(Mark(n @ 1..), rest+) => Sum(Neg(Num(1)), Mark({ n - 1 }), rest+),
        }}

        #[test]
        fn like_terms_merge() {
            for seed in 0..40 {
                let rng = &mut fastrand::Rng::with_seed(seed);
                let mut sums = BTreeMap::<Option<u32>, i64>::from([(None, -3)]);
                let names = rng.u32(1..200);
                let mut given = vec![E::Mark(3)];
                for _ in 0..rng.usize(1..600) {
                    let (x, n) = (rng.u32(..names), rng.i64(-2..3));
                    let (operand, name, n) = [(E::Num(n), None, n), (E::Scaled(x, n), Some(x), n), (E::Var(x), Some(x), 1)][rng.usize(..3)].clone();
                    given.push(operand);
                    *sums.entry(name).or_default() += n;
                }
                let kept = sums.into_iter().filter(|sum| sum.1 != 0);
                let expected = kept.map(|(name, n)| name.map_or(E::Num(n), |x| E::Scaled(x, n)));
                check(Collect, given, expected.chain([E::Mark(0)]).collect());
            }
        }

        struct Absorb;
        rules! { impl Rewrite<E> for Absorb {
            Sum(x, Neg(x), rest*) => Sum(rest*),
            Sum(Product(one x, ..), x, rest*) if !matches!(x, E::Var(0)) => Sum(x, rest*),
        }}

        #[test]
        fn an_earlier_rule_goes_first() {
            let product = |a: u32, b: u32| term!(E: Product(Var(a), Var(b)));
            let mut given: Vec<E> = (0..300).flat_map(|x| [E::Var(x), product(x, 1000), product(2000, x)]).collect();
            given.extend((200..300).map(|x: u32| term!(E: Neg(Var(x)))));
            let stay = [0].into_iter().chain(200..300).flat_map(|x| [product(x, 1000), product(2000, x)]);
            check(Absorb, given, stay.chain((0..200).map(E::Var)).collect());
        }

        struct Spread;
        rules! { impl Rewrite<E> for Spread {
            Sum(x, Neg(x), rest*) => Sum(rest*),
            Sum(Mark(1), Num(_), rest*) => Sum(Mark(2), rest*),
            Sum(Mark(0), rest*) => Sum(Mark(1), Num(1), Num(2), rest*),
            Sum(Var(x), Var(x), rest*) => Sum(Var(x), rest*),
            Sum(Scaled(..), rest*) => Sum(Mark(0), rest*),
        }}

        #[test]
        fn so_does_one_whose_variable_takes_several_operands() {
            let mut given: Vec<E> = (0..300).map(|x| E::Var(x % 100)).collect();
            given.extend([E::Scaled(0, 0), term!(E: Neg(Sum(Num(1), Num(2))))]);
            check(Spread, given, (0..100).map(E::Var).chain([E::Mark(1)]).collect());
        }

        struct Watched;
        rules! { impl Rewrite<E> for Watched {
            Sum(Num(40), rest*) => Mark({ rest.len() }),
            Sum(Num(n), Var(_), rest*) => Sum(Num({ n + 1 }), rest*),
        }}

        #[test]
        fn so_does_one_that_reads_the_rest() {
            check(Watched, (0..300).map(E::Var).chain([E::Num(0)]).collect(), vec![E::Mark(260)]);
        }

        struct Failing(u32);
        rules! { impl Apply<E> for Failing {
            type Error = std::num::TryFromIntError;
            Sum(Num(a), Var(b) if u8::try_from(*b).map(|_| true)?, rest*) if self.0 == 0 => Sum(Num({ a + 1 }), rest*),
            Sum(Num(a), Var(1), rest*) => Sum(Num({ u8::try_from(a + 1)?.into() }), rest*),
        }}

        #[test]
        fn an_error_or_a_limit_loses_no_operand() {
            let given = std::iter::repeat_n(E::Var(1), 400).chain([E::Num(0)]);
            let whole = term!(E: Sum(given*));
            let after = |steps: usize| [vec![E::Var(1); 400 - steps], vec![E::Num(steps as i64)]].concat();
            let mut e = whole.clone();
            assert!(Failing(1).try_apply(&mut e, Pass::Normalize).is_err());
            assert_eq!(operands(&e), after(255));
            let mut e = whole.clone();
            assert!(Failing(0).try_apply(&mut e, Pass::NormalizeWithin(100)).unwrap().hit_limit());
            assert_eq!(operands(&e), after(100));
            assert_eq!(operands(&Watched.normalize_within(whole, 30).unwrap_err().term), after(30));
        }
    })*};
}

on_each_store! {
    boxes Box (Box<E>, Box<E>);
    shared Shared (Shared<E>, Shared<E>);
    vec Box (Vec<E>);
    bag Shared (Bag<E>);
}

#[derive(Term, Clone, Debug, PartialEq)]
struct Node {
    #[term(embed)]
    kind: Kind,
    #[term(skip, inherit)]
    span: u32,
}

#[derive(Term, Clone, Debug, PartialEq)]
#[term(embedded_in = Node)]
enum Kind {
    Lit(u32),
    #[term(transparent)]
    Paren(Box<Node>),
    #[term(associative, commutative)]
    Or(Box<Node>, Box<Node>),
}

struct Double;
rules! { impl Apply<Node> for Double { Or(Lit(n), Lit(n), rest+) => Or(Lit({ n + 1000 }), rest+) } }

#[test]
fn new_nodes_inherit_from_the_application() {
    let node = |kind, span| Box::new(Node { kind, span });
    let operands = (0..300).map(|n| node(Kind::Paren(node(Kind::Lit(n % 200), 1)), 1));
    let mut e = *operands.reduce(|a, b| node(Kind::Or(a, b), 7)).unwrap();
    assert_eq!(Double.apply(&mut e, Pass::Normalize).steps(), 100);
    let found = rules! { all e: Node { Or(literal @ Lit(n), ..) => (*n, literal.span) } };
    let expected = (100..200)
        .map(|n| (n, 1))
        .chain((1000..1100).map(|n| (n, 7)));
    assert_eq!(
        (e.span, BTreeSet::from_iter(found)),
        (7, expected.collect())
    );
}

#[test]
fn so_do_those_of_a_set_that_does_not_lead_the_sieve() {
    struct Raise;
    rules! { impl Apply<Node> for Raise { Or(Lit(n @ 1000..2000), rest+) => Or(Lit({ n + 1000 }), rest+) } }
    let node = |kind, span| Box::new(Node { kind, span });
    let operands = (0..600).map(|n| node(Kind::Lit(n % 300), 1));
    let whole = *operands.reduce(|a, b| node(Kind::Or(a, b), 7)).unwrap();
    let (mut first, mut second) = (whole.clone(), whole);
    (Raise, Double).apply(&mut first, Pass::Normalize);
    (Double, Raise).apply(&mut second, Pass::Normalize);
    for e in [first, second] {
        let found = rules! { all e: Node { Or(literal @ Lit(n), ..) => (*n, literal.span) } };
        let expected = (2000..2300).map(|n| (n, 7));
        assert_eq!(
            (e.span, BTreeSet::from_iter(found)),
            (7, expected.collect())
        );
    }
}

/// What a long run of steps does must not depend on where in it a sieve takes over.
mod wherever_a_sieve_begins {
    use super::*;

    #[derive(Term, Clone, Debug, PartialEq)]
    enum E {
        Zero,
        Go,
        Done,
        Num(i64),
        Edge(i64, i64),
        Ordered(Vec<E>),
        Unordered(#[term(commutative)] Vec<E>),
        Delay(u32, Box<E>),
        #[term(associative, commutative)]
        Sum(Box<E>, Box<E>, #[term(skip)] u32),
    }

    fn balanced(operands: &[E]) -> E {
        match operands.split_at(operands.len() / 2) {
            ([], [only]) => only.clone(),
            (left, right) => E::Sum(balanced(left).into(), balanced(right).into(), 7),
        }
    }

    /// A long sum with `operands`, after each number of zeros.
    fn sums(operands: &[E]) -> impl Iterator<Item = E> {
        (0..40).map(move |zeros| {
            let numbers: Vec<E> = (0..60).map(E::Num).collect();
            balanced(&[&numbers, operands, &vec![E::Zero; zeros]].concat())
        })
    }

    fn results<S: Rewrite<E> + Apply<E, Error = std::convert::Infallible>>(
        set: impl Fn() -> S,
        mut e: E,
    ) -> [E; 2] {
        let by_value = set().normalize(e.clone());
        set().apply(&mut e, Pass::Normalize);
        [by_value, e]
    }

    #[test]
    fn a_guard_that_accepts_is_asked_once() {
        struct Once(bool);
        rules! { impl Rewrite<E> for Once {
            Sum(Zero, rest+) => Sum(rest+),
            Sum(Go, ..) if std::mem::take(&mut self.0) => Done,
            Sum(one x, x, rest+) => Sum(x, rest+),
        }}
        for e in sums(&[E::Go]) {
            assert_eq!(results(|| Once(true), e), [E::Done, E::Done]);
        }
    }

    #[test]
    fn lists_that_differ_in_their_laws_meet() {
        struct Meet;
        rules! { impl Rewrite<E> for Meet {
            Sum(Zero, rest+) => Sum(rest+),
            Sum(Ordered(list), Unordered(list), rest+) => Sum(Done, rest+),
            Sum(Ordered(_), rest+) => Sum(rest+),
        }}
        let list = vec![E::Num(1), E::Num(2)];
        for e in sums(&[E::Ordered(list.clone()), E::Unordered(list)]) {
            for result in results(|| Meet, e) {
                assert!(termatch::is_match!(result: E, Sum(Done, ..)));
            }
        }
    }

    #[test]
    fn an_untouched_sum_keeps_its_shape() {
        struct Wait;
        rules! { impl Rewrite<E> for Wait {
            Delay(0, x) => x,
            Delay(n, x) => Delay({ n - 1 }, x),
            Sum(Zero, rest+) => Sum(rest+),
        }}
        let sum = sums(&[]).next().unwrap();
        for steps in 0..40 {
            let mut e = E::Delay(steps, sum.clone().into());
            Wait.apply(&mut e, Pass::Normalize);
            assert_eq!(e, sum);
        }
    }

    #[test]
    fn a_clause_in_a_team_has_a_sieve_and_only_its_own_rules() {
        struct Distinct<'a>(&'a Cell<usize>);
        rules! { impl Apply<E> for Distinct<'_> {
            Delay(0, _) where sum = { balanced(&Vec::from_iter((0..2000).map(|n| E::Num(n % 1000)))) } => sum,
            Sum(Num(n if ask(self.0)), Num(n), rest+) => Sum(Edge(n, 0), rest+),
        }}
        struct Other;
        rules! { impl Apply<E> for Other { Edge(..) => Done } }

        let asked = Cell::new(0);
        let mut e = E::Delay(0, E::Go.into());
        (Distinct(&asked), Other).apply(&mut e, Pass::Root);
        assert!(!termatch::is_match!(e: E, deep Done));
        assert!(asked.get() < 100_000, "{asked:?}");
    }

    #[derive(Term, Clone, Debug, PartialEq)]
    struct Program(E);

    /// Merges equal numbers into an edge, and counts how often its guard is asked.
    struct Pairs<'a>(&'a Cell<usize>);
    rules! {
        impl Apply<Program> for Pairs<'_> {}
        impl Apply<E> for Pairs<'_> {
            Sum(Num(n if ask(self.0)), Num(n), rest+) => Sum(Edge(n, 0), rest+),
        }
    }

    struct Earlier;
    rules! {
        impl Apply<Program> for Earlier {}
        impl Apply<E> for Earlier {
            Sum(Go, rest+) => Sum(rest+),
            Sum(Edge(700, _), rest+) => Sum(Done, rest+),
            Sum(Zero, Ordered(_), rest+) => Sum(rest+),
        }
    }

    #[test]
    fn a_sieve_runs_behind_an_earlier_set_with_rules_for_its_symbol() {
        let mut operands = Vec::from_iter((0..2000).map(|n| E::Num(n % 1000)));
        operands.extend([E::Go, E::Zero]);
        let mut expected = Vec::from_iter((0..1000).map(|n| E::Edge(n, 0)));
        expected[700] = E::Done;
        expected.push(E::Zero);
        let asked = Cell::new(0);
        let (mut e, mut program) = (balanced(&operands), Program(balanced(&operands)));
        (Earlier, Pairs(&asked)).apply(&mut e, Pass::Normalize);
        (Earlier, Pairs(&asked)).apply(&mut program, Pass::Normalize);
        assert!(e.equivalent(&balanced(&expected)) && program.0.equivalent(&e));
        assert!(asked.get() < 200_000, "{asked:?}");
    }

    #[test]
    fn an_earlier_set_wins_in_the_middle_of_a_sieve() {
        struct Catch;
        rules! { impl Apply<E> for Catch { Sum(Edge(500, _), ..) => Done } }
        struct Merge;
        rules! { impl Apply<E> for Merge {
            Sum(Edge(..), rest+) => Sum(rest+),
            Sum(Num(n), Num(n), rest+) => Sum(Edge(n, 0), rest+),
        }}
        let mut e = balanced(&Vec::from_iter((0..2000).map(|n| E::Num(n % 1000))));
        (Catch, Merge).apply(&mut e, Pass::Normalize);
        assert_eq!(e, E::Done);
    }

    #[test]
    fn an_earlier_set_whose_guard_refuses_does_not_end_the_sieve() {
        struct Negative;
        rules! { impl Apply<E> for Negative { Sum(Num(n if *n < 0), ..) => Done } }
        let mut e = balanced(&Vec::from_iter((0..2000).map(|n| E::Num(n % 1000))));
        let asked = Cell::new(0);
        assert_eq!(
            (Negative, Pairs(&asked))
                .apply(&mut e, Pass::Normalize)
                .steps(),
            1000
        );
        assert!(asked.get() < 200_000, "{asked:?}");
    }

    #[test]
    fn an_observer_keeps_the_sieve_and_its_choices() {
        let operands = Vec::from_iter((0..600).map(|n| E::Num(n % 300)));
        let (mut plain, mut observed) = (balanced(&operands), balanced(&operands));
        let (asked, asked_when_observed) = (Cell::new(0), Cell::new(0));
        Pairs(&asked).apply(&mut plain, Pass::Normalize);
        let mut steps = 0;
        let mut set = Apply::<E>::observe(Pairs(&asked_when_observed), |_| steps += 1);
        set.apply(&mut observed, Pass::Normalize);
        assert_eq!((observed, asked_when_observed, steps), (plain, asked, 300));
    }

    #[test]
    fn sets_of_operands_are_not_all_tried() {
        struct Triangles<'a>(&'a Cell<usize>);
        rules! { impl Apply<E> for Triangles<'_> {
            Sum(Edge(a if { self.0.set(self.0.get() + 1); *a < 0 }, _), Edge(..), Edge(..), rest+) => Sum(Done, rest+),
            Sum(Zero, rest+) => Sum(rest+),
        }}
        let edges: Vec<E> = (0..200).map(|from| E::Edge(from, from + 1)).collect();
        let asked = Cell::new(0);
        let mut e = sums(&edges).last().unwrap();
        assert_eq!(Triangles(&asked).apply(&mut e, Pass::Normalize).steps(), 39);
        assert!(asked.get() < 200_000, "{asked:?}");
    }
}

/// A sieve must not copy or sort what ordinary steps leave alone.
mod costs {
    use std::cmp::Ordering;
    use std::rc::Rc;

    use super::*;

    thread_local!(static TOUCHED: Cell<usize> = const { Cell::new(0) });

    /// Counts its clones and its comparisons.
    #[derive(Debug, PartialEq, Eq, Hash)]
    struct Leaf(u32);

    impl Clone for Leaf {
        fn clone(&self) -> Self {
            TOUCHED.set(TOUCHED.get() + 1);
            Self(self.0)
        }
    }

    impl Ord for Leaf {
        fn cmp(&self, other: &Self) -> Ordering {
            TOUCHED.set(TOUCHED.get() + 1);
            self.0.cmp(&other.0)
        }
    }

    impl PartialOrd for Leaf {
        fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
            Some(self.cmp(other))
        }
    }

    #[derive(Term, Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
    enum E {
        Zero,
        Even(Shared<E>),
        Odd(Shared<E>),
        Rare(i64),
        Item(Leaf),
        #[term(associative, commutative)]
        Sum(Vec<Rc<E>>),
        #[term(associative, commutative)]
        Set(Bag<E>),
    }

    #[test]
    fn an_observer_shares_shared_operands() {
        struct Drop;
        rules! { impl Apply<E> for Drop { Sum(Zero, rest+) => Sum(rest+) } }
        let operands = (0..100).flat_map(|n| [E::Zero, E::Item(Leaf(n))]);
        let mut e = E::Sum(operands.map(Rc::new).collect());
        assert_eq!(
            Drop.observe(|_| {}).apply(&mut e, Pass::Normalize).steps(),
            100
        );
        // The walk copies a shared operand once in a while, but no step copies them all.
        assert!(TOUCHED.get() < 3_000, "{}", TOUCHED.get());
    }

    #[test]
    fn a_later_set_that_is_never_tried_begins_no_sieve_on_a_bag() {
        struct Peel;
        rules! { impl Apply<E> for Peel {
            // With its rest in the middle, this rule ends a sieve.
            Set(zero @ Zero, Odd(x), rest+) => Set(zero, rest+, x),
            Set(Even(x), rest+) => Set(x, rest+),
        }}
        struct Scanning;
        rules! { impl Apply<E> for Scanning { Set(Rare(n), rest+) if *n < 0 => Set(rest+) } }
        let touched = |set: &mut dyn Apply<E, Error = std::convert::Infallible>, steps: u64| {
            let wrap = |e: E, n: u64| [E::Even, E::Odd][n as usize % 2](e.into());
            let chain = (0..steps).fold(E::Zero, wrap);
            let items = (0..1000).map(|n| E::Item(Leaf(n)));
            let mut e = E::Set(items.chain([E::Zero, E::Rare(1), chain]).collect());
            TOUCHED.set(0);
            assert_eq!(set.apply(&mut e, Pass::Normalize).steps(), steps);
            TOUCHED.get()
        };
        for steps in [400, 401] {
            let (alone, in_team) = (
                touched(&mut Peel, steps),
                touched(&mut (Peel, Scanning), steps),
            );
            assert!(in_team <= 2 * alone, "{in_team} and {alone}");
        }
    }
}
