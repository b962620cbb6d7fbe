//! Sequences, repetition, and the order of matches.

use termatch::{Term, rules, term};

use crate::expr::{Expr, numbers, value, values};

#[test]
fn a_sequence_of_a_plain_list_is_a_slice() {
    let list = numbers(1..5);
    let middle: &[Expr] =
        rules! { match list: Vec<Expr> { [_, middle @ .., _] => middle, [] | [_] => &[] } };
    assert_eq!(values(middle), [2, 3]);
}

#[test]
fn a_view_has_the_methods_of_a_slice() {
    let e = Expr::Add(vec![Expr::Num(1), Expr::Add(numbers([2, 3]))]);
    let seen = rules! { match e: Expr {
        Add(Num(2), rest*) => (rest.len(), rest.is_empty(), rest.to_vec(), format!("{rest:?}")),
        _ => unreachable!(),
    }};
    assert_eq!(seen, (2, false, numbers([1, 3]), "[Num(1), Num(3)]".into()));
}

#[test]
fn the_leftmost_choice_changes_last() {
    let list = [1, 2];
    let splits: Vec<_> =
        rules! { all list: [u8] { [a*, b*, c*] => (a.len(), b.len(), c.len()) } }.collect();
    assert_eq!(
        splits,
        [
            (0, 0, 2),
            (0, 1, 1),
            (0, 2, 0),
            (1, 0, 1),
            (1, 1, 0),
            (2, 0, 0)
        ]
    );
}

#[test]
fn variables_take_the_fewest_and_patterns_the_most() {
    let list = [1, 1, 1, 2];
    assert_eq!(
        rules! { all list: [u8] { [xs+, ..] => xs.len() } }.collect::<Vec<_>>(),
        [1, 2, 3, 4]
    );
    assert_eq!(
        rules! { all list: [u8] { [longest xs+, ..] => xs.len() } }.collect::<Vec<_>>(),
        [4, 3, 2, 1]
    );
    assert_eq!(
        rules! { all list: [u8] { [xs @ 1*, ..] => xs.len() } }.collect::<Vec<_>>(),
        [3, 2, 1, 0]
    );
    assert_eq!(
        rules! { all list: [u8] { [xs @ shortest 1*, ..] => xs.len() } }.collect::<Vec<_>>(),
        [0, 1, 2, 3]
    );
    assert_eq!(
        rules! { all list: [u8] { [x?, ..] => x.copied() } }.collect::<Vec<_>>(),
        [Some(1), None]
    );

    let e = term!(Expr: Add(Num(1), Var("x"), Num(2), Num(3)));
    assert_eq!(
        rules! { match e: Expr { Add(rest*, ns @ Num(_)+) => (values(ns), rest.len()), _ => unreachable!() } },
        (vec![1, 2, 3], 1)
    );
    assert_eq!(
        rules! { match e: Expr { Add(rest*, _x) => rest.len(), _ => 0 } },
        3
    );
}

#[test]
fn a_default_is_used_last() {
    let e = term!(Expr: Cat(Num(5), Num(6)));
    let found: Vec<_> =
        rules! { all e: Expr { Cat(x = Num(0), rest*) => (x.clone(), rest.len()) } }.collect();
    assert_eq!(
        found,
        [(Expr::Num(5), 1), (e.clone(), 0), (Expr::Num(0), 2)]
    );
}

#[test]
fn a_default_and_an_absent_variable_are_two_matches() {
    let list = numbers([5]);
    let found = rules! { all list: [Expr] { [Pow(_, n = Num(1))?, ..] => n.map(value) } };
    assert_eq!(found.collect::<Vec<_>>(), [Some(1), None]);
}

#[test]
fn the_variables_of_an_optional_pattern_are_options() {
    let parts = |list: Vec<Expr>| {
        rules! { match list: [Expr] {
            [seq(Neg(sign), flags*)?, Num(n), unit @ Var(_)?] => Some((sign.map(value), flags.map(<[Expr]>::len), *n, unit.is_some())),
            _ => None,
        }}
    };
    assert_eq!(
        parts(term!(Vec<Expr>: [Num(1)])),
        Some((None, None, 1, false))
    );
    assert_eq!(
        parts(term!(Vec<Expr>: [Neg(Num(2)), Var("f"), Num(1), Var("m")])),
        Some((Some(2), Some(1), 1, true))
    );
}

#[test]
fn a_repeated_unit_has_its_own_variables_unless_they_are_bound_outside() {
    let kind = |list: &[u8]| {
        rules! { match list: [u8] {
            [(y if y < x)*, x, seq(0, x)+] => 1,
            [seq(x, x)+] => 2,
            _ => 3,
        }}
    };
    assert_eq!(
        [
            &[1, 2, 5, 0, 5, 0, 5][..],
            &[1, 1, 2, 2],
            &[7, 5, 0, 5],
            &[1, 1, 2, 3]
        ]
        .map(kind),
        [1, 2, 3, 3]
    );
}

#[test]
fn a_sequence_in_both_kinds_of_list_keeps_the_ordered_ones_order() {
    let e = term!(Expr: Pow(Add(Num(1), Num(2), Num(3)), Call("f", [Num(3), Num(1), Num(9)])));
    assert_eq!(
        rules! { all e: Expr { Pow(Add(xs+, one _), Call(_, [xs+, ..])) => values(xs) } }
            .collect::<Vec<_>>(),
        [[3, 1]]
    );
}

#[test]
fn unnamed_parts_cause_no_repeats() {
    let list = [1, 1, 2, 2];
    assert_eq!(rules! { all list: [u8] { [.., 1, ..] => () } }.count(), 1);
    assert_eq!(rules! { all list: [u8] { [.., x, ..] => *x } }.count(), 4);
    assert_eq!(
        rules! { all list: [u8] { [.., 1, .., x @ 2, ..] => *x } }.count(),
        2
    );
    assert_eq!(
        rules! { all list: [u8] { [x @ 1 | x @ _, ..] => *x } }.count(),
        1
    );
}

#[test]
fn alternatives_that_bind_nothing_share_a_loop() {
    let has =
        |list: &[u8]| rules! { all list: [u8] { [.., 1, 2, ..] | [.., 3, ..] => () } }.count();
    assert_eq!([&[3, 1, 2][..], &[0, 3], &[2, 1]].map(has), [1, 1, 0]);
}

#[test]
fn a_default_can_be_held_to_one_operand() {
    let e = term!(Expr: Cat(Num(5), Num(6)));
    assert_eq!(
        rules! { all e: Expr { Cat(one x = Num(0), ..) => value(x) } }.collect::<Vec<_>>(),
        [5, 0]
    );
}

#[test]
fn fixed_commutative_fields_take_sequences() {
    #[derive(Term, Debug)]
    enum Vote {
        #[term(commutative)]
        Three(u8, u8, u8),
    }
    let vote = Vote::Three(4, 0, 4);
    assert_eq!(
        rules! { all vote: Vote { Three(x, x, rest*) => (*x, rest.to_vec()) } }.collect::<Vec<_>>(),
        [(4, vec![0])]
    );
    assert!(vote.equivalent(&Vote::Three(0, 4, 4)) && !vote.equivalent(&Vote::Three(0, 0, 4)));
}
