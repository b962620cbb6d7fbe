//! The arms of a large search share the start of a step, unless one of them may yet refuse its match.

use std::num::ParseIntError;

use termatch::{Apply, Pass, Rewrite, Term, rules};

#[derive(Term, Clone, Debug, PartialEq)]
enum E {
    Num(u8),
    Text(&'static str),
    Pair(Box<E>, Box<E>),
    #[term(commutative)]
    Either(Box<E>, Box<E>),
}

use E::{Either, Num, Pair, Text};

/// An impl with the `own` rules, and then with some that count a pair of equal numbers up to 40.
macro_rules! counting {
    ($kind:ident for $name:ident { $($own:tt)* }) => {
        counting! { $kind $name [$($own)*]
            0 1 2 3 4 5 6 7 8 9 10 11 12 13 14 15 16 17 18 19 20 21 22 23 24 25 26 27 28 29 30 31 32 33 34 35 36 37 38 39
        }
    };
    ($kind:ident $name:ident [$($own:tt)*] $($n:tt)*) => {
        struct $name;
        rules! { impl $kind<E> for $name {
            $($own)*
            $(Pair(Num($n), Num($n)) => Pair(Num({ $n + 1 }), Num({ $n + 1 })),)*
        }}
    };
}

counting!(Rewrite for Count { Pair(Either(x, Num(0)), y) => Pair(x, y), });

counting!(Rewrite for CountParsed {
    Pair(Either(x, Num(0)), y) => Pair(x, y),
    Pair(Text(text), y) if let Ok(n) = text.parse::<u8>() => Pair(Num({ n }), y),
});

counting!(Apply for TryCount {
    type Error = ParseIntError;
    Pair(Either(x, Num(0)), y) => Pair(x, y),
    Pair(Text(text) if text.parse::<u8>()? == 0, y) => Pair(Num(0), y),
    Pair(Text(_), y) => y,
});

fn pair(first: E, second: u8) -> E {
    Pair(Box::new(first), Box::new(Num(second)))
}

fn subject() -> E {
    pair(Either(Box::new(Num(0)), Box::new(Num(37))), 37)
}

const NAMES: [&str; 4] = [
    "Pair(Either(x, Num(0)), y)",
    "Pair(Num(37), Num(37))",
    "Pair(Num(38), Num(38))",
    "Pair(Num(39), Num(39))",
];

fn check_steps(rules: &mut impl Rewrite<E>) {
    let names: Vec<&str> = rules.steps(subject()).map(|step| step.rule).collect();
    assert_eq!(names, NAMES);
    assert_eq!(rules.normalize(subject()), pair(Num(40), 40));
    assert_eq!(rules.normalize_within(subject(), 4), Ok(pair(Num(40), 40)));
    let limit = rules.normalize_within(subject(), 2).unwrap_err();
    assert_eq!((limit.term, limit.rule), (pair(Num(38), 38), NAMES[1]));
}

#[test]
fn each_step_by_value_is_counted_under_the_name_of_its_rule() {
    check_steps(&mut Count);
    check_steps(&mut CountParsed);
}

#[test]
fn a_term_that_no_rule_takes_costs_no_step() {
    let stuck = || pair(Text("?"), 1);
    assert_eq!(Count.normalize_within(stuck(), 0), Ok(stuck()));
    assert_eq!(CountParsed.normalize_within(stuck(), 0), Ok(stuck()));
    assert_eq!(CountParsed.steps(pair(Text("39"), 39)).count(), 2);
}

#[test]
fn a_pass_stops_at_its_limit_and_shows_each_step() {
    let (mut e, mut seen) = (subject(), Vec::new());
    let applied = TryCount
        .observe(|step| seen.push((step.rule, step.before.clone())))
        .try_apply(&mut e, Pass::NormalizeWithin(2));
    assert_eq!(applied.unwrap().steps(), 2);
    assert_eq!(seen, [(NAMES[0], subject()), (NAMES[1], pair(Num(37), 37))]);
    assert_eq!(e, pair(Num(38), 38));
}

#[test]
fn a_guard_that_fails_keeps_a_later_rule_from_firing() {
    let mut e = pair(Text("?"), 1);
    assert!(TryCount.try_apply(&mut e, Pass::Normalize).is_err());
    assert_eq!(e, pair(Text("?"), 1));
}
