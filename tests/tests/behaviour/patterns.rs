//! Patterns for one value.

use termatch::{Term, rules, term};

use crate::expr::{Expr, value};

#[test]
#[expect(clippy::match_overlapping_arm)]
fn literals_ranges_and_constants_agree_with_rustc() {
    const LIMIT: i8 = 90;
    for n in i8::MIN..=i8::MAX {
        let ours = rules! { match n: i8 { i8::MIN => 0, ..-100 => 1, -3..=3 | 7 => 2, LIMIT => 3, 50..LIMIT => 4, m @ 0.. => *m, _ => 6 } };
        let native = match n {
            i8::MIN => 0,
            ..-100 => 1,
            -3..=3 | 7 => 2,
            LIMIT => 3,
            50..LIMIT => 4,
            m @ 0.. => m,
            _ => 6,
        };
        assert_eq!(ours, native, "{n}");
    }
}

#[test]
fn finite_domains_need_no_wildcard() {
    assert_eq!(
        rules! { match 200: u8 { 0..128 => 0, 128..=u8::MAX => 1 } },
        1
    );
    assert_eq!(
        rules! { match 'é': char { '\0'..='\u{D7FF}' => 0, '\u{E000}'.. => 1 } },
        0
    );
    assert_eq!(rules! { match 9: usize { 0 => 0, 1.. => 1 } }, 1);
    assert_eq!(
        rules! { match (true, Some(false)): (bool, Option<bool>) { (_, None) => 0, (x, Some(x)) => 1, (_, Some(_)) => 2 } },
        2
    );
    assert_eq!(
        rules! { match u128::MAX: u128 { 0..u128::MAX => 0, u128::MAX => 1 } },
        1
    );
}

#[test]
fn floats_and_strings() {
    let sign = |x: f64| rules! { match x: f64 { 0.0 => 0, ..0.0 => -1, 0.0..=1.5 => 1, f64::INFINITY => 3, 1.5.. => 2, _ => 9 } };
    assert_eq!(
        [-0.0, -1e-300, 1.5, 1.6, f64::INFINITY, f64::NAN].map(sign),
        [0, -1, 1, 2, 3, 9]
    );
    let wanted = "c";
    let kind = |text: &str| rules! { match text: str { "a" | "b" => 1, { wanted } => 2, !"d" => 3, _ => 4 } };
    assert_eq!(["a", "c", "e", "d"].map(kind), [1, 2, 3, 4]);
    assert!(rules! { match b"ok": [u8] { b"ok" => true, _ => false } });
}

#[test]
fn a_value_is_compared_modulo_the_laws_and_sees_the_enclosing_scope() {
    let x = term!(Expr: Add(Num(1), Num(2)));
    let e = term!(Expr: Pow(Num(5), Add(Num(2), Num(1))));
    assert_eq!(
        rules! { match e: Expr { Pow(x, { &x }) => value(x), _ => 0 } },
        5
    );
    assert_eq!(
        rules! { match e: Expr { Pow(Num({ 2 + 3 }), { x }) => 1, _ => 0 } },
        1
    );
}

#[test]
fn negation_compares_outer_variables_and_keeps_its_own() {
    let differ =
        |e: Expr| rules! { match e: Expr { Pow(!x, x) => 1, Pow(!Min(y, y), _) => 2, _ => 3 } };
    assert_eq!(differ(term!(Expr: Pow(Num(1), Num(2)))), 1);
    assert_eq!(differ(term!(Expr: Pow(Num(1), Num(1)))), 2);
    assert_eq!(
        differ(term!(Expr: Pow(Min(Num(1), Num(1)), Min(Num(1), Num(1))))),
        3
    );
}

#[test]
fn an_inline_guard_reads_variables_on_either_side() {
    let e = term!(Expr: Call("f", [Neg(Num(9)), Num(4), Num(12)]));
    let found = rules! { all e: Expr { Call(_, [(Neg(Num(a)) if a < b) | Num(a), .., Num(b), ..]) => (*a, *b) } };
    assert_eq!(found.collect::<Vec<_>>(), [(9, 12)]);
}

#[test]
fn an_alternative_may_compare_a_variable_that_is_bound_elsewhere() {
    let test = |e: Expr| rules! { match e: Expr { Pow(Neg(x) | Num(0), x) => value(x), _ => -1 } };
    assert_eq!(
        [
            term!(Expr: Pow(Neg(Num(3)), Num(3))),
            term!(Expr: Pow(Num(0), Num(4))),
            term!(Expr: Pow(Neg(Num(3)), Num(4)))
        ]
        .map(test),
        [3, 4, -1]
    );
}

#[test]
fn deep_visits_subterms_in_preorder_and_skips_inner_applications() {
    let e = term!(Expr: Pow(Call("f", [Num(1), Neg(Num(2))]), { Expr::Cat(vec![Expr::Num(1), Expr::Cat(vec![Expr::Num(3), Expr::Num(4)])]) }));
    assert_eq!(
        rules! { all e: Expr { deep Num(n) => *n } }.collect::<Vec<_>>(),
        [1, 2, 1, 3, 4]
    );
    assert_eq!(
        rules! { all e: Expr { deep Cat(xs*) => xs.len() } }.collect::<Vec<_>>(),
        [3]
    );
    assert_eq!(rules! { all e: Expr { deep Num(_) => () } }.count(), 1);
}

#[test]
fn defaults_collapse_nest_and_repeat() {
    let like_terms = |e: Expr| {
        rules! { match e: Expr {
            Add(Mul(a = Num(1), Pow(x @ Var(_), n = Num(1))), Mul(b = Num(1), Pow(x, n = Num(1)))) => Some((value(a) + value(b), value(n))),
            _ => None,
        }}
    };
    assert_eq!(
        like_terms(term!(Expr: Add(Var("x"), Mul(Num(3), Var("x"))))),
        Some((4, 1))
    );
    assert_eq!(
        like_terms(term!(Expr: Add(Pow(Var("x"), Num(1)), Var("x")))),
        Some((2, 1))
    );
    assert_eq!(
        like_terms(term!(Expr: Add(Mul(Pow(Var("x"), Num(2)), Num(2)), Pow(Var("x"), Num(2))))),
        Some((3, 2))
    );
    assert_eq!(
        like_terms(term!(Expr: Add(Pow(Var("x"), Num(2)), Var("x")))),
        None
    );
    assert!(rules! { match Expr::Num(0): Expr { Mul(Num(0), ..) => false, _ => true } });
}

#[test]
fn a_variable_under_an_associative_symbol_is_built_only_if_it_is_read() {
    #[derive(Term, PartialEq)]
    enum NoClone {
        Leaf(u8),
        #[term(associative)]
        Join(Vec<NoClone>),
    }
    let twice = NoClone::Join([1, 2, 1, 2].map(NoClone::Leaf).into());
    assert!(rules! { match twice: NoClone { Join(x, x) => true, _ => false } });

    let e = term!(Expr: Add(Num(1), Var("a"), Var("b")));
    assert_eq!(
        rules! { match e: Expr { Add(Num(1), x) => format!("{x:?}"), _ => String::new() } },
        r#"Add([Var("a"), Var("b")])"#
    );
}

#[test]
fn most_specific_goes_first() {
    let rule = |e: Expr| {
        rules! { match e: Expr {
            #![rules(order = most_specific)]
            _ => 0,
            Add(..) => 1,
            Add(x, x) => 2,
            Add(Num(_), ..) if false => 3,
            Add(Num(0), Num(0)) => 4,
        }}
    };
    assert_eq!(
        [
            Expr::Num(0),
            term!(Expr: Add(Num(0), Num(1))),
            term!(Expr: Add(Num(1), Num(1))),
            term!(Expr: Add(Num(0), Num(0)))
        ]
        .map(rule),
        [0, 1, 2, 4]
    );
}

#[test]
fn an_allowed_dead_rule_is_still_type_checked() {
    let e = term!(Expr: Neg(Num(1)));
    let found = rules! { match e: Expr {
        Neg(_) => 1,
        #[allow(unreachable_patterns)]
        Neg(Add(Num(n), rest*)) => n + value(rest.first().unwrap()),
        _ => 0,
    }};
    assert_eq!(found, 1);
}
