//! `term!`.

use termatch::{Shared, Term, rules, term};

use crate::expr::{Expr, numbers};

#[test]
fn an_associative_symbol_is_built_flat() {
    let (nested, none) = (
        Expr::Add(vec![Expr::Num(2), Expr::Add(numbers([3, 4]))]),
        Vec::<Expr>::new(),
    );
    assert_eq!(
        term!(Expr: Add(Num(1), nested, Add(Num(5)))),
        Expr::Add(numbers(1..6))
    );
    assert_eq!(term!(Expr: Add(Num(1), none*)), Expr::Num(1));
    assert_eq!(term!(Expr: Mul({ numbers([]) }*)), Expr::Num(1));
    assert_eq!(term!(Expr: Cat()), Expr::Cat(Vec::new()));
}

#[test]
fn a_variable_moves_at_its_last_use_and_is_cloned_otherwise() {
    #[derive(Term, Debug)]
    enum NoClone {
        Leaf(String),
        Pair(Box<NoClone>, Option<Box<NoClone>>),
    }
    let (text, boxed) = (String::from("a"), Box::new(NoClone::Leaf("b".into())));
    assert_eq!(
        format!("{:?}", term!(NoClone: Pair(Leaf(text), Some(boxed)))),
        r#"Pair(Leaf("a"), Some(Leaf("b")))"#
    );

    let (owned, borrowed) = (Expr::Num(1), &Expr::Num(2));
    assert_eq!(
        term!(Expr: Cat(owned, borrowed, owned, borrowed, Num({ crate::expr::value(&owned) }))),
        Expr::Cat(numbers([1, 2, 1, 2, 1]))
    );
}

#[test]
fn a_shared_variable_keeps_its_pointer() {
    #[derive(Term, Clone)]
    enum Dag {
        Leaf,
        Pair(Shared<Dag>, Shared<Dag>),
    }
    let child = Shared::new(Dag::Leaf);
    assert!(matches!(term!(Dag: Pair(child, child)), Dag::Pair(a, b) if Shared::ptr_eq(&a, &b)));
}

#[test]
fn code_holds_statements_and_knows_its_type() {
    let e = term!(Expr: Call({ "f".into() }, [Num({ "12".parse().unwrap() }), Neg({ let n = 3; Expr::Num(n) }), { (0..2).map(Expr::Num) }*]));
    assert_eq!(
        e,
        term!(Expr: Call("f", [Num(12), Neg(Num(3)), Num(0), Num(1)]))
    );
    assert_eq!(term!(Expr: Num(i64::MIN)), Expr::Num(i64::MIN));
}

#[test]
fn the_variables_of_a_match_go_into_a_template() {
    let e = term!(Expr: Add(Num(1), Var("x"), Var("y")));
    let built = rules! { match e: Expr {
        Add(Num(n), Neg(x)?, rest*) => (term!(Expr: Mul(Num(n), rest*, x?, rest*)), rest.len()),
        _ => unreachable!(),
    }};
    assert_eq!(
        built,
        (
            term!(Expr: Mul(Num(1), Var("x"), Var("y"), Var("x"), Var("y"))),
            2
        )
    );
}

#[test]
fn a_mutable_reference_is_cloned() {
    let e = &mut Expr::Num(1);
    assert_eq!(term!(Expr: Pow(e, e)), term!(Expr: Pow(Num(1), Num(1))));
}

#[test]
fn a_template_that_repeats_its_pattern_builds_what_is_written() {
    #[derive(termatch::Term, Debug, PartialEq)]
    enum E {
        Nil,
        Num(i64),
        Name(u8, #[term(skip)] u32),
        Wrap(Box<E>),
        Twice(Box<E>),
        Same(Box<E>, Box<E>),
        Pair(Box<E>, Box<E>),
    }
    struct Rules;
    // `E` has no `Clone`.
    rules! { impl termatch::Rewrite<E> for Rules {
        Twice(Num(1)) => Pair(Num(1), Num(1)),
        Same(x, Wrap(x)) => Pair(Wrap(x), Nil),
    }}
    let normal = |e| termatch::Rewrite::normalize(&mut Rules, e);
    assert_eq!(
        normal(term!(E: Twice(Num(1)))),
        term!(E: Pair(Num(1), Num(1)))
    );
    let [first, second] = [1, 2].map(|line| move || E::Name(0, line));
    assert_eq!(
        normal(term!(E: Same({ first() }, Wrap({ second() })))),
        term!(E: Pair(Wrap({ first() }), Nil))
    );
}
