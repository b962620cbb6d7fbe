//! A sieve must not copy or sort what ordinary steps leave alone.

use std::cell::Cell;
use std::cmp::Ordering;
use std::rc::Rc;

use termatch::{Apply, Bag, Pass, Shared, Term, rules};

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
