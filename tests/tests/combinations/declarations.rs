//! Types and blocks that are valid, and so must compile.

use num_bigint::{BigInt, BigUint};
use termatch::{Apply, Pass, Rewrite, Term, is_match, rules, signature, term, why};

#[test]
fn an_integer_gets_a_type_that_holds_it() {
    #[derive(Term, Clone, Debug, PartialEq)]
    enum Number {
        Whole(BigInt),
        Natural(BigUint),
    }
    let whole = |text: &str| Number::Whole(text.parse().unwrap());
    let natural = |text: &str| Number::Natural(text.parse().unwrap());

    assert_eq!(term!(Number: Whole(7)), whole("7"));
    assert_eq!(term!(Number: Whole(-3_000_000_000)), whole("-3000000000"));
    assert_eq!(term!(Number: Natural(7)), natural("7"));
    assert_eq!(term!(Number: Natural(0x1_0000_0000)), natural("4294967296"));
    assert_eq!(
        term!(Number: Whole(340_282_366_920_938_463_463_374_607_431_768_211_455)),
        whole(&u128::MAX.to_string())
    );
    assert!(is_match!(whole("10000000000000000000"): Number, Whole(10_000_000_000_000_000_000)));
    assert!(!is_match!(whole("0"): Number, Whole(4_294_967_296)));
}

mod shapes {
    #[derive(Clone, Debug, PartialEq)]
    pub enum Shape {
        Dot,
        #[cfg(not(test))]
        Blur(Box<Shape>),
        Scale(#[cfg(not(test))] String, u8, Box<Shape>),
        Over(Box<Shape>, Box<Shape>),
    }
}

signature! {
    #[cfg(not(test))]
    enum Absent in shapes { Nothing }

    enum Shape in shapes {
        Dot,
        #[cfg(not(test))]
        Blur(Box<Shape>),
        #[cfg(test)]
        Scale(#[cfg(not(test))] String, u8, Box<Shape>),
        #[cfg_attr(test, term(commutative))]
        Over(Box<Shape>, Box<Shape>),
    }
}

#[test]
fn a_signature_obeys_cfg() {
    let shape = term!(Shape: Over(Scale(2, Dot), Dot));
    let factor = rules! { match shape: Shape {
        Over(Dot, Scale(factor, _)) => *factor,
        Dot | Scale(..) | Over(..) => 0,
    }};
    assert_eq!(factor, 2);
}

#[derive(Term, Clone, Debug, PartialEq)]
#[non_exhaustive]
enum Cell {
    Empty,
    Full(u8),
    Boxed(Box<Cell>),
    #[term(associative, commutative)]
    Row(Vec<Cell>),
}

#[test]
fn non_exhaustive_does_not_bind_its_own_crate() {
    let is_empty = rules! { match Cell::Empty: Cell {
        Empty => true,
        Full(_) | Boxed(_) | Row(..) => false,
    }};
    assert!(is_empty);
}

#[test]
fn a_rule_that_uses_up_what_it_matches_does_not_loop() {
    struct Drain;
    rules! { impl Apply<Cell> for Drain {
        #![deny(looping_rules)]
        Row(Full(_), others+) => Row(Empty, others+),
    }}
    let mut row = term!(Cell: Row(Full(1), Full(2), Full(3)));
    assert_eq!(Drain.apply(&mut row, Pass::Normalize).steps(), 3);
}

#[test]
fn code_that_never_ends_raises_no_lint() {
    struct Strict;
    rules! { impl Apply<Cell> for Strict {
        type Error = u8;
        Full(n @ 10..) => Boxed({ return Err(*n) }),
        Full(0) => Row({ unreachable!() }, Empty),
    }}
    assert_eq!(Strict.try_apply(&mut Cell::Full(11), Pass::Root), Err(11));
}

#[test]
fn diagnose_runs_a_clause_that_fills_a_context() {
    struct Unpack;
    rules! { impl Rewrite<Cell> for Unpack {
        #![rules(diagnose)]
        inner: Boxed(Empty) => Empty,
        outer: Row(around[Full(n)], Full(0)) where Empty = around[Empty] if let Some(m) = n.checked_add(1)
            => Full({ m }),
    }}
    let fits = term!(Cell: Row(Boxed(Full(4)), Full(0)));
    let misses = term!(Cell: Row(Boxed(Row(Full(4), Full(5))), Full(0)));
    assert!(Unpack.why(&fits)[1].1.is_match());
    assert!(!Unpack.why(&misses)[1].1.is_match());
    assert!(why!(fits: Cell, Row(unread, Full(n)) if let Some(m) = n.checked_add(1)).is_match());
    assert_eq!(Unpack.normalize(fits), Cell::Full(5));
}

#[derive(Term, Clone, Debug, PartialEq)]
enum Sign {
    Plus,
    Minus,
}

#[derive(Term, Clone, Debug, PartialEq)]
enum Signed<'a, N> {
    Name(&'a str),
    Number(N),
    Unary(Sign, Box<Signed<'a, N>>),
    Row(Vec<Sign>),
}

macro_rules! mixed_generics {
    ($($test:ident: $what:ident;)*) => {$(
        #[test]
        fn $test() {
            struct Unsign;
            rules! {
                impl<'a, N: Clone> $what<Signed<'a, N>> for Unsign {
                    Unary(sign, x) where Plus = sign => x,
                }
                impl $what<Sign> for Unsign { Minus => Plus }
                impl $what<Vec<Sign>> for Unsign { [Plus, rest*] => [rest*] }
            }
            let name = String::from("x");
            let starts = [Signed::Name(&name), Signed::Number(1), Signed::Row(vec![Sign::Minus])];
            let ends = [Signed::Name(&name), Signed::Number(1), Signed::Row(Vec::new())];
            for (start, end) in starts.into_iter().zip(ends) {
                let mut term = Signed::Unary(Sign::Minus, Box::new(start));
                let mut seen = 0;
                Unsign.observe(|_: &termatch::Fired<Signed<'_, u8>>| seen += 1).apply(&mut term, Pass::Normalize);
                assert_eq!((term, seen), (end, 1));
            }
        }
    )*};
}

mixed_generics! {
    an_impl_needs_no_generics_of_a_type_above_it_by_value: Rewrite;
    an_impl_needs_no_generics_of_a_type_above_it_in_place: Apply;
}

#[test]
fn two_pointers_may_have_one_name() {
    mod other {
        #[derive(Clone, Debug, PartialEq)]
        pub struct Arc<T>(pub Box<T>);

        impl<T> std::ops::Deref for Arc<T> {
            type Target = T;

            fn deref(&self) -> &T {
                &self.0
            }
        }
    }

    #[derive(Term, Clone, Debug, PartialEq)]
    enum E {
        Num(i32),
        Next(other::Arc<E>),
        Neg(std::sync::Arc<E>),
    }
    let e = E::Neg(E::Next(other::Arc(Box::new(E::Num(1)))).into());
    assert!(termatch::is_match!(&e: E, deep Num(1)));
    assert!(!termatch::is_match!(&e: E, deep Num(2)));
}
