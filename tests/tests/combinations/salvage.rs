//! A large `impl Rewrite` builds its results in the `Box`es of its subjects.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::ptr;
use std::rc::Rc;

use termatch::{Apply, Pass, Rewrite, Term, rules};

#[derive(Term, Clone, Debug, PartialEq)]
enum E {
    Num(i8),
    Var(Rc<str>),
    Neg(Box<E>),
    Tag(Rc<str>, Box<E>),
    Sub(Box<E>, Box<E>),
    #[term(commutative)]
    Add(Box<E>, Box<E>),
    Call(Box<E>, Vec<E>),
    Grow(Box<E>),
}

use E::{Add, Call, Grow, Neg, Num, Sub, Tag, Var};

struct Rules;

rules! { impl Rewrite<E> for Rules {
    #![rules(__parts = 1)]
    Sub(Neg(x), Neg(y)) => Sub(y, x),
    Add(Neg(x), Tag(_, y)) => Sub(y, x),
    Sub(Sub(x, _), Num(0)) => Neg(x),
    Call(Neg(f), [first, rest*]) => Neg(Call(f, [Neg(first), rest*])),
    Grow(Num(n)) => Sub(Num(0), Num({ n.checked_add(1).expect("it fits") })),
    Grow(x) => Add(Add(Add(x, Num(1)), Add(Num(2), Num(3))), Add(Num(4), Add(Num(5), Num(6)))),
}}

#[expect(clippy::unnecessary_box_returns, reason = "it is short for `Box::new`")]
fn b(term: E) -> Box<E> {
    Box::new(term)
}

/// The address of each `Box` in `term`.
fn boxes(term: &E) -> Vec<*const E> {
    let children: Vec<&E> = match term {
        Neg(x) | Tag(_, x) | Grow(x) | Call(x, _) => vec![x],
        Sub(x, y) | Add(x, y) => vec![x, y],
        Num(_) | Var(_) => vec![],
    };
    let inner = children.iter().flat_map(|child| boxes(child));
    children
        .iter()
        .map(|&child| ptr::from_ref(child))
        .chain(inner)
        .collect()
}

#[test]
fn the_result_stands_in_the_boxes_at_the_top_of_the_subject() {
    let subject = Sub(b(Neg(b(Num(1)))), b(Neg(b(Num(2)))));
    let mut before = boxes(&subject)[..2].to_vec();
    let result = Rules.normalize(subject);
    assert_eq!(result, Sub(b(Num(2)), b(Num(1))));
    let mut after = boxes(&result);
    before.sort();
    after.sort();
    assert_eq!(after, before);
}

#[test]
fn what_a_rule_leaves_out_is_dropped_once() {
    let name: Rc<str> = Rc::from("n");
    let var = || b(Var(name.clone()));
    let tagged = Add(b(Tag(name.clone(), b(Num(3)))), b(Neg(var())));
    assert_eq!(Rules.normalize(tagged), Sub(b(Num(3)), var()));
    let left_out = Call(var(), vec![Tag(name.clone(), var())]);
    let subject = Sub(b(Sub(b(Num(4)), b(left_out))), b(Num(0)));
    assert_eq!(Rules.normalize(subject), Neg(b(Num(4))));
    assert_eq!(Rc::strong_count(&name), 1);
}

#[test]
fn a_result_may_need_more_boxes_than_there_are() {
    let add = |x, y| Add(b(x), b(y));
    let x = || Var(Rc::from("x"));
    let left = add(add(x(), Num(1)), add(Num(2), Num(3)));
    let expected = add(left, add(Num(4), add(Num(5), Num(6))));
    assert_eq!(Rules.normalize(Grow(b(x()))), expected);

    let mut term = Grow(b(x()));
    assert_eq!(Rules.apply(&mut term, Pass::Normalize).steps(), 1);
    assert_eq!(term, expected);
}

#[test]
fn a_rule_may_take_a_list_apart() {
    let subject = Call(b(Neg(b(Num(1)))), vec![Num(2), Num(3)]);
    let expected = Neg(b(Call(b(Num(1)), vec![Neg(b(Num(2))), Num(3)])));
    assert_eq!(Rules.normalize(subject), expected);
}

#[test]
fn a_panic_in_a_template_leaks_nothing() {
    let name: Rc<str> = Rc::from("n");
    let subject = Tag(name.clone(), b(Grow(b(Num(i8::MAX)))));
    assert!(catch_unwind(AssertUnwindSafe(|| Rules.normalize(subject))).is_err());
    assert_eq!(Rc::strong_count(&name), 1);
}

#[derive(Term, Clone, Debug, PartialEq)]
enum Lent<'a> {
    Zero,
    Name(&'a str),
    Not(Box<Lent<'a>>),
    Noted(#[term(skip)] Box<Lent<'static>>, Box<Self>),
}

#[test]
fn a_type_may_have_lifetimes() {
    struct ByValue;
    rules! { impl<'a> Rewrite<Lent<'a>> for ByValue {
        #![rules(__parts = 1)]
        Not(Not(x)) => x,
        Noted(_, x) => Not(x),
    }}
    struct InPlace;
    rules! { impl<'a> Apply<Lent<'a>> for InPlace {
        Not(Not(x)) => x,
        Noted(_, x) => Not(x),
    }}
    let name = String::from("n");
    let noted = Lent::Noted(Box::new(Lent::Zero), Box::new(Lent::Name(&name)));
    let mut term = Lent::Not(Box::new(noted));
    assert_eq!(ByValue.normalize(term.clone()), Lent::Name(&name));
    assert_eq!(InPlace.apply(&mut term, Pass::Normalize).steps(), 2);
    assert_eq!(term, Lent::Name(&name));
}

/// Declares `Wide`, where as many bytes as `$field`s stand before a `Box`, times two for each `+`.
macro_rules! wide {
    ([$($field:tt)*] + $($more:tt)*) => { wide! { [$($field)* $($field)*] $($more)* } };
    ([$($field:tt)*]) => {
        #[derive(Term, Clone, Debug, PartialEq)]
        #[expect(clippy::large_enum_variant, reason = "its width is what is tested")]
        enum Wide {
            Leaf(u8),
            Not(Box<Wide>),
            Row($($field,)* Box<Wide>),
        }

        fn row(last: Wide) -> Wide {
            Wide::Row($($field::MAX,)* Box::new(last))
        }
    };
}

wide! { [u8] + + + + + + + + }

#[test]
fn a_box_after_256_fields_is_moved_all_the_same() {
    struct Unwrap;
    rules! { impl Rewrite<Wide> for Unwrap {
        #![rules(__parts = 1)]
        Not(Not(x)) => x,
        Not(Row(.., x)) => Not(x),
    }}
    let not = |x| Wide::Not(Box::new(x));
    let subject = not(row(row(not(Wide::Leaf(7)))));
    assert_eq!(Unwrap.normalize(subject), Wide::Leaf(7));
}
