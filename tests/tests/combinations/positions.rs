//! A search that remembers where it has failed in a list loses no match by it.

use termatch::{Term, rules, term};

#[derive(Term, Clone, Debug, PartialEq)]
enum Item {
    Comma,
    Num(u8),
    #[term(variadic)]
    Row(Vec<Item>),
    #[term(commutative)]
    Set(Vec<Item>),
}

#[test]
fn each_repetition_searches_its_own_operand() {
    let row = term!(Item: Row(Row(Num(1)), Comma, Row(Num(1))));
    let first =
        rules! { match &row: Item { Row(seq(Row(.., Num(_n), ..), Comma?)*) => true, _ => false } };
    let last =
        rules! { match &row: Item { Row(seq(Comma?, Row(.., Num(1), ..))*) => true, _ => false } };
    assert_eq!((first, last), (true, true));
}

#[test]
fn an_earlier_operand_that_fails_late_closes_no_position() {
    let row = term!(Item: Row(Set(Num(3)), Set(Num(1)), Comma));
    let found = rules! { match &row: Item {
        #![allow(exponential_patterns)]
        Row(.., Set(ones @ Num(1)*, _twos @ Num(2)*), .., Comma, .., Set(_some*, _others*)?, ..) => ones.len(),
        _ => 0,
    } };
    assert_eq!(found, 1);
}

#[test]
fn a_guard_around_the_list_closes_no_position() {
    let row = term!(Item: Set(Row(Num(3), Num(1), Num(4), Num(2), Num(5))));
    let found = rules! { all &row: Item {
        Set((Row(.., Num(a), .., Num(b), .., Num(c), .., _, ..) if a < c)) => [*a, *b, *c],
    } };
    assert_eq!(found.collect::<Vec<_>>(), [[3, 1, 4], [1, 4, 2]]);
}
