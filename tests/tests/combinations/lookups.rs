//! Functions on constants, whose results `normalize` reads from arrays.

use termatch::{Apply, Pass, Rewrite, Shared, Term, explain, rules, term};

#[derive(Term, Clone, Debug, PartialEq)]
enum Bit {
    Zero,
    One,
    Unknown,
    Not(Shared<Self>),
    Xor(Shared<Self>, Shared<Self>),
    And(Shared<Self>, Shared<Self>),
    Sum(Shared<Self>, Shared<Self>, Shared<Self>),
    Carry(Shared<Self>, Shared<Self>, Shared<Self>),
    Add {
        left: Shared<Self>,
        right: Shared<Self>,
        carry: Shared<Self>,
    },
    Digits(Shared<Self>, Shared<Self>),
    If(Shared<Self>, Shared<Self>, Shared<Self>),
    Below(Shared<Self>, Shared<Self>),
    Above(Shared<Self>, Shared<Self>),
}

struct Adder;

macro_rules! adder {
    ($action:ident) => {
        $action! { impl Rewrite<Bit> for Adder {
            Not(Zero) => One,
            Not(One) => Zero,
            Xor(a, Zero) => a,
            Xor(a, One) => Not(a),
            And(_, Zero) => Zero,
            And(a, One) => a,
            Sum(a, b, c) => Xor(Xor(a, b), c),
            Carry(a, b, c) => Xor(And(a, b), And(Xor(a, b), c)),
            Add { left, right, carry } => Digits(Carry(left, right, carry), Sum(left, right, carry)),
            If(One, a, _) => a,
            If(Zero, _, b) => b,
            // These two are one function.
            Below(One, _) => Zero,
            Below(Zero, a) => Above(a, Zero),
            Above(a, One) => Below(One, a),
            Above(a @ (Zero | One), Zero) => a,
        }}
    };
}

adder!(rules);

fn bit(value: u8) -> Shared<Bit> {
    Shared::new([Bit::Zero, Bit::One, Bit::Unknown][usize::from(value)].clone())
}

#[test]
fn the_results_are_those_of_arithmetic() {
    for bits in 0..8_u8 {
        let [a, b, c] = [bits & 1, bits >> 1 & 1, bits >> 2];
        let total = a + b + c;
        let call = Bit::Add {
            left: bit(a),
            right: bit(b),
            carry: bit(c),
        };
        assert_eq!(
            Adder.normalize(call),
            Bit::Digits(bit(total / 2), bit(total % 2))
        );
        let below = Adder.normalize(Bit::Below(bit(a), bit(b)));
        assert_eq!(below, *bit(u8::from(a < b)));
        let above = Adder.normalize(Bit::Above(bit(a), bit(b)));
        assert_eq!(above, *bit(u8::from(a > b)));
    }
}

#[test]
fn other_operands_are_left_to_the_rules() {
    for digits in 0..27 {
        let [a, b, c] = [digits % 3, digits / 3 % 3, digits / 9].map(bit);
        // The changed term stands behind a pointer that has another owner.
        let carry = Shared::new(Bit::Carry(a, b, c));
        let subject = Bit::Digits(carry.clone(), carry);
        let mut stepped = subject.clone();
        Adder.apply(&mut stepped, Pass::Normalize);
        assert_eq!(Adder.normalize(subject.clone()), stepped);
        assert_eq!(Adder.normalize_within(subject, 50).ok(), Some(stepped));
    }
    assert_eq!(
        Adder.normalize(term!(Bit: Sum(Unknown, One, Zero))),
        term!(Bit: Not(Unknown))
    );
}

#[test]
fn a_limit_counts_the_steps() {
    let call = term!(Bit: Xor(One, One));
    assert!(Adder.normalize_within(call.clone(), 1).is_err());
    assert_eq!(Adder.normalize_within(call, 2).ok(), Some(Bit::Zero));
}

#[test]
fn under_a_limit_analysis_saves_the_steps_of_a_call_that_has_a_lookup() {
    struct Flip;
    rules! { impl Rewrite<Bit> for Flip {
        Not(Zero) => One,
        Not(One) => Zero,
        Xor(a, Zero) => a,
        Xor(a, One) => Not(a),
        Digits(a, _) => Xor(a, One),
    }}
    for (operand, flipped) in [(0, Bit::One), (1, Bit::Zero), (2, Bit::Not(bit(2)))] {
        let call = Bit::Digits(bit(operand), bit(2));
        assert_eq!(Flip.normalize(call.clone()), flipped);
        assert_eq!(Flip.normalize_within(call, 2).ok(), Some(flipped));
    }
}

#[test]
fn the_report_lists_those_that_inspect_each_operand() {
    let report = adder!(explain).to_string();
    let looked_up: Vec<_> = report
        .lines()
        .filter_map(|line| line.split_once(" | `Zero`, `One` | "))
        .collect();
    let expected = [
        ("| `Xor`", "4 |"),
        ("| `Sum`", "8 |"),
        ("| `Carry`", "8 |"),
        ("| `Add`", "8 |"),
        ("| `Below`", "4 |"),
        ("| `Above`", "4 |"),
    ];
    assert_eq!(looked_up, expected, "{report}");
}

#[test]
fn a_variant_that_another_crate_may_extend_is_never_built() {
    use termatch_tests::growing::{Flag, flag};
    struct Choose;
    rules! { impl Rewrite<Flag> for Choose {
        Either(a, Off { .. }) => a,
        Either(Off { .. }, b @ On { .. }) => b,
        Either(a @ On { .. }, On { .. }) => a,
    }}
    for (a, b) in [(false, false), (false, true), (true, false), (true, true)] {
        let mut either = Flag::Either(Shared::new(flag(a)), Shared::new(flag(b)));
        assert_eq!(Choose.normalize(either.clone()), flag(a || b));
        Choose.apply(&mut either, Pass::Root);
        assert_eq!(either, flag(a || b));
    }
}

#[test]
fn no_trait_of_the_user_takes_its_calls() {
    trait Intruder: Sized {
        fn get(self) {}
        fn share(self) {}
    }
    impl<T> Intruder for T {}
    struct Adder;
    rules! { impl Rewrite<Bit> for Adder {
        Xor(Zero, Zero) | Xor(One, One) => Zero,
        And(One, One) => One,
        And(Zero | One, Zero | One) => Zero,
    }}
    ().get();
    ().share();
    assert_eq!(Adder.normalize(term!(Bit: And(One, One))), Bit::One);
}
