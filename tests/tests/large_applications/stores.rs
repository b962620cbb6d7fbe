//! The same results for each way to store a sum.

use std::cell::Cell;
use std::collections::{BTreeMap, BTreeSet};

use termatch::{Apply, Bag, Fired, Pass, Rewrite, Shared, Term, rules, term};

use crate::ask;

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
