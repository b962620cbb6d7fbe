//! Terms that are shared, deep or wide.

use std::hash::{BuildHasher, RandomState};

use termatch::{Bag, Rewrite, Seq, Shared, Term, rules, term};

#[derive(Term, Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Dag {
    Leaf(u32),
    Neg(Shared<Dag>),
    Id(Shared<Dag>),
    Pair(Shared<Dag>, Shared<Dag>),
    #[term(commutative)]
    Either(Shared<Dag>, Shared<Dag>),
    List(Seq<Dag>),
    #[term(associative, commutative)]
    Set(Bag<Dag>),
    Count(u32),
    Even(u32),
    Odd(u32),
    Bump(u32, Shared<Dag>),
    Entry(u32, u32),
}

macro_rules! with_each_strategy {
    ($($name:ident $strategy:ident),*) => {$(
        struct $name;
        rules! { impl Rewrite<Dag> for $name {
            #![rules(strategy = $strategy)]
            Id(x) => x,
            Leaf(0) => Leaf(1),
            Count(0) => Leaf(1),
            Count(n) => Neg(Count({ n - 1 })),
            Even(n @ 1..) => Odd({ n - 1 }),
            Odd(n @ 1..) => Even({ n - 1 }),
            Bump(key, Set(Entry(key, n), rest*)) => Set(Entry(key, { n + 1 }), rest*),
        }}
    )*};
}
with_each_strategy!(Innermost innermost, Outermost outermost, Lazy lazy);

const STRATEGIES: [fn(Dag) -> Dag; 3] = [
    |e| Innermost.normalize(e),
    |e| Outermost.normalize(e),
    |e| Lazy.normalize(e),
];

fn tower(levels: usize, base: u32, level: impl Fn(Dag) -> Dag) -> Dag {
    (0..levels).fold(Dag::Leaf(base), |below, _| level(below))
}

#[test]
fn an_unchanged_subterm_keeps_its_pointer() {
    for normalize in STRATEGIES {
        let (kept, unique) = (
            Shared::new(term!(Dag: Neg(Leaf(5)))),
            Shared::new(term!(Dag: Leaf(6))),
        );
        let address = std::ptr::from_ref(&*unique);
        let result = normalize(term!(Dag: Pair(Pair({ kept.clone() }, Leaf(0)), Id(Id(unique)))));
        let Dag::Pair(left, right) = &result else {
            panic!("{result:?}")
        };
        assert!(
            matches!(&**left, Dag::Pair(same, changed) if Shared::ptr_eq(same, &kept) && **changed == Dag::Leaf(1))
        );
        assert_eq!(
            (std::ptr::from_ref(&**right), &**right),
            (address, &Dag::Leaf(6))
        );
    }
}

#[test]
fn sixty_doubled_levels_take_linear_time() {
    let levels: [fn(Dag) -> Dag; 3] = [
        |below| {
            let below = Shared::new(below);
            term!(Dag: Pair(below, below))
        },
        |below| {
            let below = Shared::new(below);
            term!(Dag: Either(below, below))
        },
        |below| term!(Dag: List([below, below])),
    ];
    for (level, normalize) in levels
        .into_iter()
        .flat_map(|level| STRATEGIES.map(|normalize| (level, normalize)))
    {
        for base in [0, 1] {
            assert!(normalize(tower(60, base, level)).equivalent(&tower(60, 1, level)));
        }
        assert!(!tower(60, 2, level).equivalent(&tower(60, 1, level)));
    }
}

#[test]
fn a_rule_that_walks_down_counts_each_step() {
    struct Strip;
    rules! { impl Rewrite<Dag> for Strip { strip: Pair(Neg(a), Neg(b)) => Pair(b, a) } }
    let pair = |a: usize, b: usize, [x, y]: [u32; 2]| term!(Dag: Pair({ tower(a, x, |e| Dag::Neg(e.into())) }, { tower(b, y, |e| Dag::Neg(e.into())) }));
    assert_eq!(
        Strip.normalize_within(pair(5, 7, [1, 2]), 5),
        Ok(pair(2, 0, [2, 1]))
    );
    for steps in 1..5 {
        let limit = Strip
            .normalize_within(pair(5, 5, [1, 1]), steps as u64)
            .unwrap_err();
        assert_eq!(
            (limit.rule, limit.term),
            ("strip", pair(5 - steps, 5 - steps, [1, 1]))
        );
    }
}

fn on_a_small_stack(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new()
        .stack_size(2 << 20)
        .spawn(test)
        .unwrap()
        .join()
        .unwrap();
}

#[test]
#[cfg_attr(not(feature = "slow"), ignore = "needs the feature `slow`")]
fn a_million_levels_are_rewritten_compared_searched_and_dropped() {
    on_a_small_stack(|| {
        let expected = tower(1_000_000, 1, |below| Dag::Neg(below.into()));
        assert!(Innermost.normalize(Dag::Count(1_000_000)) == expected);
        let rewritten = Innermost.normalize(tower(1_000_000, 0, |below| Dag::Neg(below.into())));
        let hasher = RandomState::new();
        assert!(
            rewritten.equivalent(&expected)
                && rewritten.cmp(&expected).is_eq()
                && hasher.hash_one(&rewritten) == hasher.hash_one(&expected)
        );
        assert!(rules! { match rewritten: Dag { deep Leaf(1) => true, _ => false } });
    });
}

#[test]
fn every_strategy_and_every_core_type_goes_deep() {
    on_a_small_stack(|| {
        let level = |below: Dag| term!(Dag: List([Set(Leaf(2), Neg(below))]));
        for normalize in STRATEGIES {
            assert!(normalize(tower(20_000, 0, level)).equivalent(&tower(20_000, 1, level)));
            assert!(
                normalize(Dag::Count(100_000))
                    == normalize(tower(100_000, 1, |below| term!(Dag: Id(Neg(below)))))
            );
            assert_eq!(normalize(Dag::Even(300_001)), Dag::Odd(0));
        }
    });
}

#[test]
fn a_step_on_a_large_bag_leaves_its_other_owners_alone() {
    let table = |bumped: u32| {
        Dag::Set(
            (0..20_000)
                .map(|key| Dag::Entry(key, u32::from(key < bumped)))
                .collect(),
        )
    };
    let original = table(0);
    let bumps = (0..2_000).fold(original.clone(), |set, key| Dag::Bump(key, set.into()));
    assert!(Innermost.normalize(bumps) == table(2_000));
    assert!(original == table(0));
}

#[test]
fn a_change_to_a_constant_result_does_not_reach_the_next_result() {
    #[derive(Term, Clone, Debug, PartialEq)]
    enum Nat {
        Start(i8),
        Next(Shared<Nat>),
        Two,
    }
    struct Unfold;
    rules! { impl Rewrite<Nat> for Unfold { Two => Next(Next(Start(-1))) } }

    let Nat::Next(mut inner) = Unfold.normalize(Nat::Two) else {
        panic!()
    };
    *Shared::make_mut(&mut inner) = Nat::Start(7);
    let again = std::thread::spawn(|| Unfold.normalize(Nat::Two))
        .join()
        .unwrap();
    assert_eq!(
        (&*inner, again),
        (&Nat::Start(7), term!(Nat: Next(Next(Start(-1)))))
    );
}

#[test]
fn a_type_that_is_not_sync_has_constant_templates_too() {
    #[derive(Term, Clone, Debug, PartialEq)]
    enum Local {
        End,
        Count(std::cell::Cell<u8>),
        Next(Shared<Local>),
    }
    struct Forget;
    rules! { impl Rewrite<Local> for Forget { Count(_) => Next(End) } }
    assert_eq!(
        Forget.normalize(Local::Count(1.into())),
        term!(Local: Next(End))
    );
}

#[test]
fn a_where_clause_takes_a_shared_term_of_another_type() {
    #[derive(Term, Clone, Debug, PartialEq)]
    enum Value {
        Unit,
        Run(Shared<Command>),
        Both(Shared<Value>, Shared<Value>),
    }
    #[derive(Term, Clone, Debug, PartialEq)]
    enum Command {
        Return(Shared<Value>),
        Fork(Shared<Value>),
    }
    struct Evaluate;
    rules! {
        impl Rewrite<Value> for Evaluate { Run(Return(x)) where Both(y, _) = x where z = x => Both(z, y) }
        impl Rewrite<Command> for Evaluate { Fork(x) where Both(..) = Both(Run(Return(x)), x) => Return(Run(Return(x))) }
    }
    assert_eq!(
        Evaluate.normalize(term!(Value: Run(Return(Both(Unit, Unit))))),
        term!(Value: Both(Both(Unit, Unit), Unit))
    );
    assert_eq!(
        Evaluate.normalize(term!(Command: Fork(Unit))),
        term!(Command: Return(Run(Return(Unit))))
    );
}

#[test]
fn a_template_may_use_a_matched_subterm_twice() {
    #[derive(Term, Clone, Debug, PartialEq)]
    enum N {
        Zero,
        Next(Shared<N>),
        Twice(Shared<N>),
        Pair(Shared<N>, Shared<N>),
    }
    struct Rules;
    rules! { impl Rewrite<N> for Rules { Twice(Next(n)) => Pair(Next(n), Next(n)) } }
    let one = Shared::new(N::Next(Shared::new(N::Zero)));
    let N::Pair(first, second) = Rules.normalize(N::Twice(one.clone())) else {
        panic!("the rule applies")
    };
    assert!(Shared::ptr_eq(&first, &one) && Shared::ptr_eq(&second, &one));
}
