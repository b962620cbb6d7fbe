//! Functions with many operands and one rule, which are fused with the one place that calls them.

use termatch::{Apply, Pass, Rewrite, Shared, Term, rules, term};

type S = Shared<T>;

#[derive(Term, Clone, Debug, PartialEq)]
enum T {
    Num(u8),
    Start(Shared<T>),
    First(
        Shared<T>,
        Shared<T>,
        Shared<T>,
        Shared<T>,
        Shared<T>,
        Shared<T>,
        Shared<T>,
    ),
    Second(
        Shared<T>,
        Shared<T>,
        Shared<T>,
        Shared<T>,
        Shared<T>,
        Shared<T>,
        Shared<T>,
    ),
    Ping(
        Shared<T>,
        Shared<T>,
        Shared<T>,
        Shared<T>,
        Shared<T>,
        Shared<T>,
        Shared<T>,
    ),
    Pong(
        Shared<T>,
        Shared<T>,
        Shared<T>,
        Shared<T>,
        Shared<T>,
        Shared<T>,
        Shared<T>,
    ),
    Next(Shared<T>),
    Pair(Shared<T>, Shared<T>),
}

struct Rules;

rules! { impl Rewrite<T> for Rules {
    Start(Pair(x, y)) => First(x, y, Num(2), Num(3), Num(4), Num(5), Num(6)),
    First(Next(a), b, c, d, e, f, g) => Next(Second(a, g, b, c, d, e, f)),
    // The chain comes back to where it began.
    Second(Next(a), b, c, ..) => Pair(b, Start(Pair(a, c))),
    // Only these two call each other.
    Ping(Next(a), b, c, d, e, f, g) => Next(Pong(a, c, b, d, e, f, g)),
    Pong(Next(a), b, c, d, e, f, g) => Next(Ping(a, b, c, d, e, f, g)),
}}

fn tower(height: usize) -> S {
    (0..height).fold(S::new(T::Num(0)), |below, _| S::new(T::Next(below)))
}

fn start(height: usize) -> T {
    let tower = tower(height);
    term!(T: Start(Pair(tower, Num(1))))
}

#[test]
fn a_chain_ends_at_the_first_function_whose_rule_fails() {
    let first = term!(T: First(Num(0), Num(1), Num(2), Num(3), Num(4), Num(5), Num(6)));
    let second = term!(T: Second(Num(0), Num(6), Num(1), Num(2), Num(3), Num(4), Num(5)));
    assert_eq!(Rules.normalize(start(0)), first);
    assert_eq!(Rules.normalize(start(1)), term!(T: Next(second)));
    assert_eq!(
        Rules.normalize(start(2)),
        term!(T: Next(Pair(Num(6), first)))
    );
}

#[test]
fn a_chain_may_be_gone_through_at_any_depth() {
    let mut stepped = start(30);
    assert_eq!(Rules.apply(&mut stepped, Pass::Normalize).steps(), 46);
    assert_eq!(Rules.normalize(start(30)), stepped);
    assert_eq!(Rules.normalize_within(start(30), 46).ok(), Some(stepped));
    assert!(Rules.normalize_within(start(30), 20).is_err());

    let first = term!(T: First(Num(0), Num(1), Num(2), Num(3), Num(4), Num(5), Num(6)));
    let expected = (0..100_000).fold(first, |inner, _| term!(T: Next(Pair(Num(6), inner))));
    assert!(Rules.normalize(start(200_000)) == expected);
}

#[test]
fn two_functions_may_call_only_each_other() {
    let tower = tower(2);
    let subject = term!(T: Ping(tower, Num(1), Num(2), Num(3), Num(4), Num(5), Num(6)));
    let ping = term!(T: Ping(Num(0), Num(2), Num(1), Num(3), Num(4), Num(5), Num(6)));
    assert_eq!(Rules.normalize(subject), term!(T: Next(Next(ping))));
}
