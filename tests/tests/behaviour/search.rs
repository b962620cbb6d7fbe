//! The search is complete, shares its work, and does not blow up. A blow-up here would not end.

use std::cell::Cell;

use termatch::{Bag, Shared, Term, rules, term};

use crate::expr::{Expr, numbers, value, values};

fn counted(calls: &Cell<usize>, holds: bool) -> bool {
    calls.set(calls.get() + 1);
    holds
}

#[test]
fn a_deep_choice_is_retried_for_a_later_sibling_and_for_a_guard() {
    let e = term!(Expr: Pow(Neg(Add(Num(1), Num(2), Num(3))), Mul(Num(3), Num(9))));
    assert_eq!(
        rules! { match e: Expr { Pow(Neg(Add(Num(n), ..)), Mul(Num(n), ..)) => *n, _ => 0 } },
        3
    );
    assert_eq!(
        rules! { match e: Expr { Pow(Neg(Add(Num(n), ..)), _) if *n == 2 => *n, _ => 0 } },
        2
    );
}

#[test]
fn the_first_splits_of_sixty_operands_come_at_once() {
    let e = Expr::Add(numbers(0..60));
    let sizes: Vec<_> = rules! { all e: Expr { Add(xs*, ys*) => (xs.len(), ys.len()) } }
        .take(63)
        .collect();
    assert_eq!(
        (sizes[0], sizes[1], sizes[60], sizes[61]),
        ((0, 60), (1, 59), (1, 59), (2, 58))
    );
}

#[test]
fn equivalent_operands_cause_no_repeats() {
    let e = Expr::Add(numbers([7; 60]));
    assert_eq!(
        rules! { all e: Expr { Add(xs*, ys*) => xs.len() + ys.len() } }.count(),
        61
    );
    assert!(
        rules! { match e: Expr { Add(xs*, ys*) if xs.len() + ys.len() == 0 => false, _ => true } }
    );
}

#[test]
fn a_wrong_operand_count_is_refused_without_search() {
    let (e, calls) = (Expr::Add(numbers(0..40)), Cell::new(0));
    let found = rules! { match e: Expr {
        Add(Num(n if counted(&calls, *n > 0)), one _a, one _b, one _c, one _d, one _e, one _f, one _g) => true,
        _ => false,
    }};
    assert_eq!((found, calls.get()), (false, 0));
}

#[derive(Term, Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Sorted {
    Key(i64),
    Entry(Shared<Sorted>, i64),
    #[term(associative, commutative)]
    Set(Bag<Sorted>),
}

#[test]
fn twelve_subpatterns_for_eleven_operands_fail_at_once() {
    let e = Expr::Add(
        (0..30)
            .map(|n| {
                if n < 11 {
                    term!(Expr: Neg(Num({ n })))
                } else {
                    Expr::Num(n)
                }
            })
            .collect(),
    );
    assert!(rules! { match e: Expr {
        Add(Neg(_a), Neg(_b), Neg(_c), Neg(_d), Neg(_e), Neg(_f), Neg(_g), Neg(_h), Neg(_i), Neg(_j), Neg(_k), Neg(_l), ..) => false,
        _ => true,
    }});
    let set = Sorted::Set(
        (0..30)
            .map(|n| {
                if n < 11 {
                    Sorted::Key(n)
                } else {
                    term!(Sorted: Entry(Key(0), { n }))
                }
            })
            .collect(),
    );
    assert_eq!(rules! { all set: Sorted {
        Set(Key(_a), Key(_b), Key(_c), Key(_d), Key(_e), Key(_f), Key(_g), Key(_h), Key(_i), Key(_j), Key(_k), Key(_l), ..) => (),
    }}.count(), 0);
}

#[test]
fn a_scarce_operand_is_left_for_the_subpattern_that_needs_it() {
    let e = Expr::Add(numbers(0..14));
    let last = rules! { match e: Expr {
        Add(Num(_a), Num(_b), Num(_c), Num(_d), Num(_e), Num(_f), Num(_g), Num(_h), Num(_i), Num(_j), Num(_k), Num(_l), Num(_m), Num(n @ 0)) => *n,
        _ => -1,
    }};
    assert_eq!(last, 0);
}

#[test]
fn a_forced_variable_is_bound_before_an_inner_sum_is_split() {
    let (all, half) = (Expr::Add(numbers(0..80)), Expr::Add(numbers(40..80)));
    let e = term!(Expr: Pow({ all.clone() }, { half.clone() }));
    assert_eq!(
        rules! { all e: Expr { Pow(Add(x, rest*), x) => values(rest) } }.collect::<Vec<_>>(),
        [(0..40).collect::<Vec<_>>()]
    );
    let e = term!(Expr: Mul(all, Neg(half), Num(5)));
    assert_eq!(
        rules! { match e: Expr { Mul(Add(x, rest*), Neg(x), ..) => rest.len(), _ => 0 } },
        40
    );
}

#[test]
fn each_unordered_operand_is_classified_once() {
    let (e, calls) = (Expr::Add(numbers(0..10)), Cell::new(0));
    let found = rules! { all e: Expr {
        Add(Num(a if counted(&calls, *a > 6)), Num(0), ..) => *a,
        Add(Num(b if counted(&calls, *b > 6)), Num(1), ..) => *b,
        Add(Num(c if counted(&calls, *c > 6)), Num(d if counted(&calls, *d > 6)), Num(2), ..) => c * d,
    }};
    assert_eq!((found.count(), calls.get()), (12, 10));
}

#[test]
fn operands_are_classified_at_every_place_of_a_list_of_any_length() {
    for len in [2, 16, 17, 32, 33, 64, 65, 100] {
        for at in 0..len {
            let operand = |n| {
                if n == at {
                    term!(Expr: Neg(Num({ n })))
                } else {
                    Expr::Num(n)
                }
            };
            let e = Expr::Add((0..len).map(operand).collect());
            let mut found: Vec<_> = rules! { all e: Expr {
                Add(Neg(Num(a)), Num(b if b % 3 == 1), ..) => (*a, *b),
                Add(Neg(Var(_)), Num(b), ..) => (-1, *b),
                Add(Neg(Num(a)), Neg(_), ..) => (*a, -1),
            }}
            .collect();
            found.sort_unstable();
            let expected: Vec<_> = (0..len)
                .filter(|&n| n != at && n % 3 == 1)
                .map(|n| (at, n))
                .collect();
            assert_eq!(found, expected, "at {at} of {len}");
        }
    }
}

#[test]
fn a_guard_holds_however_its_operand_is_reached() {
    let e = term!(Expr: Add(Mul(Num(1), Num(7)), Mul(Num(2), Num(3))));
    let nested = rules! { all e: Expr { Add(Mul(Num(n if *n > 5), ..), ..) => *n } };
    assert_eq!(nested.collect::<Vec<_>>(), [7]);

    let e = term!(Expr: Pow(Num(1), Add(Num(1), Num(7))));
    assert!(rules! { match e: Expr { Pow(x, Add(x @ Num(n if *n > 5), ..)) => false, _ => true } });

    let e = Expr::Add(vec![
        Expr::Neg(Expr::Mul(numbers([1])).into()),
        Expr::Num(0),
    ]);
    assert!(rules! { match e: Expr { Add((Neg(Mul(Num(n))) if *n > 5), ..) => false, _ => true } });
}

#[test]
fn rules_share_splits_and_identical_guards() {
    let (e, calls) = (Expr::Cat(numbers(0..10)), Cell::new(0));
    let found = rules! { match e: Expr {
        Cat(_a*, Num(n if counted(&calls, *n == 6)), Var(_), _b*) => 1,
        Cat(_a*, Num(n if counted(&calls, *n == 6)), Num(9), _b*) => 2,
        Cat(_a*, Num(n if counted(&calls, *n == 6)), Num(7), _b*) => 3,
        _ => 4,
    }};
    assert_eq!(found, 3);
    assert!(calls.get() <= 10, "{calls:?}");
}

#[test]
fn an_earlier_rule_wins_at_a_later_split() {
    let e = term!(Expr: Cat(Num(1), Var("x"), Num(2), Var("y")));
    let found = rules! { match e: Expr {
        Cat(before*, Var("y"), _after*) => (1, before.len()),
        Cat(before*, Var(_), _after*) => (2, before.len()),
        Cat(before*, Num(_), _after*) => (3, before.len()),
        _ => (4, 0),
    }};
    assert_eq!(found, (1, 3));
}

#[test]
fn ordered_lists_fail_in_polynomial_time() {
    let list = numbers([1; 150]);
    assert!(rules! { match list: [Expr] {
        [_a*, Num(1), _b*, Num(1), _c*, Num(1), _d*, Num(1), _e*, Num(1), _f*, Num(1), _g*, Num(1), _h*, Num(2), ..] => false,
        [seq(seq(seq(seq(seq(Num(1)+, Num(1)?)+, Num(1)*)+, Num(1)?)+, Num(1)*)+, Num(1)?)+, Var(_), ..] => false,
        [(Num(1) | seq(Num(1), Num(1)))*, Neg(_)] => false,
        _ => true,
    }});
}

#[test]
fn alternatives_are_not_multiplied_out() {
    let list: Vec<Expr> = (0..24).map(|n| term!(Expr: Neg(Num({ n })))).collect();
    macro_rules! each {
        ($($x:ident)*) => { rules! { match list: [Expr] { [$((Pow($x, _) | Neg($x) | Min($x, Num(0)))),*] => 0 $(+ value($x))*, _ => 0 } } };
    }
    assert_eq!(
        each!(x0 x1 x2 x3 x4 x5 x6 x7 x8 x9 y0 y1 y2 y3 y4 y5 y6 y7 y8 y9 z0 z1 z2 z3),
        276
    );
}

#[test]
fn runs_that_cannot_cover_the_operands_fail_at_once() {
    let e = Expr::Add([numbers(0..50), vec![term!(Expr: Var("x"))]].concat());
    assert_eq!(
        rules! { all e: Expr { Add(ns @ Num(_)*, ms @ Neg(_)*) => ns.len() + ms.len() } }.count(),
        0
    );
    assert_eq!(
        rules! { all e: Expr { Add(ns @ Num(_)*, vs @ Var(_)*) => (ns.len(), vs.len()) } }
            .collect::<Vec<_>>(),
        [(50, 1)]
    );
}

#[test]
fn an_equal_pair_is_found_in_a_long_unsorted_list() {
    let e = Expr::Add(
        (0..30_000)
            .map(|n| {
                if n == 29_000 {
                    term!(Expr: Neg(Num(-5)))
                } else {
                    term!(Expr: Neg(Num({ n })))
                }
            })
            .chain(numbers([-5]))
            .collect(),
    );
    assert_eq!(
        rules! { match e: Expr { Add(x, Neg(x), ..) => value(x), _ => 0 } },
        -5
    );
    assert!(rules! { match e: Expr { Add(x, x, ..) => false, _ => true } });
}

#[test]
fn a_bag_finds_operands_by_key() {
    let set = Sorted::Set(
        (0..5_000)
            .map(|n| term!(Sorted: Entry(Key({ n / 2 }), { n })))
            .chain([Sorted::Key(77)])
            .collect(),
    );
    let mut found: Vec<i64> =
        rules! { all set: Sorted { Set(key @ Key(_), Entry(key, n), ..) => *n } }.collect();
    found.sort_unstable();
    assert_eq!(found, [154, 155]);
    for key in [0, 1_234, 2_499, 2_500] {
        assert_eq!(
            rules! { all set: Sorted { Set(Entry(Key({ key }), n), ..) => *n } }.sum::<i64>(),
            if key < 2_500 { 4 * key + 1 } else { 0 }
        );
    }
}

#[test]
fn a_bag_whose_order_ignores_the_laws_is_still_searched_whole() {
    let nested = |n: i64| {
        Sorted::Set(
            [
                Sorted::Key(n),
                Sorted::Set([Sorted::Key(-1), Sorted::Key(100 - n)].into()),
            ]
            .into(),
        )
    };
    let flat = term!(Sorted: Set(Key(-1), Key(30), Key(70)));
    let set = Sorted::Set(
        (0..40)
            .map(|n| Sorted::Entry(nested(n).into(), n))
            .collect(),
    );
    assert_eq!(
        rules! { all (flat, set): (Sorted, Sorted) { (key, Set(Entry(key, n), ..)) => *n } }
            .collect::<Vec<_>>(),
        [30]
    );
}

#[test]
fn a_guard_in_a_table_reads_several_operands_that_are_later_found_as_one_term() {
    let e = term!(Expr: Cat(Num(1), Num(2), Pow(Cat(Num(1), Num(2)), Num(3))));
    let exponents = rules! { all e: Expr {
        #![rules(collapse = always, __tables = true)]
        Cat((x if matches!(x, Expr::Cat(_))), Pow(x, Num(n))) => *n,
    }};
    assert_eq!(exponents.collect::<Vec<_>>(), [3]);
}

#[test]
fn a_bag_knows_its_repeats_as_they_come_and_go() {
    #[derive(Term, Clone, PartialEq, Eq, PartialOrd, Ord)]
    enum Item {
        Key(u32),
        #[term(commutative)]
        Set(Bag<Item>),
    }
    for seed in 0..8 {
        let rng = &mut fastrand::Rng::with_seed(seed);
        let mut counts: Vec<u32> = (0..rng.usize(5..80)).map(|_| rng.u32(1..5)).collect();
        let repeated = |(key, &count)| std::iter::repeat_n(Item::Key(key), count as usize);
        let mut bag: Bag<Item> = (0..).zip(&counts).flat_map(repeated).collect();
        loop {
            let expected: Vec<u32> = (0..)
                .zip(&counts)
                .filter(|own| *own.1 > 1)
                .map(|own| own.0)
                .collect();
            let set = Item::Set(bag.clone());
            let mut found: Vec<Item> =
                rules! { all set: Item { Set(x, x, ..) => x.clone() } }.collect();
            found.sort();
            assert!(
                found
                    .into_iter()
                    .eq(expected.iter().copied().map(Item::Key)),
                "seed {seed}"
            );

            let Some(key) = rng.choice(expected) else {
                break;
            };
            bag.remove(&Item::Key(key));
            counts[key as usize] -= 1;
            if rng.u32(..3) == 0 {
                let key = rng.usize(..counts.len());
                bag.insert(Item::Key(key.try_into().unwrap()));
                counts[key] += 1;
            }
        }
    }
}
