//! What a block with many rules does in another way: it merges guarded rules into one net, and moves subterms out of a
//! type without a placeholder.

use std::cell::{Cell, RefCell};

use termatch::{Apply, Pass, Rewrite, Term, rules, term};

#[derive(Term, Clone, Debug, PartialEq)]
enum Expr {
    Num(i64),
    Neg(Box<Expr>),
    Sub(Box<Expr>, Box<Expr>),
    #[term(commutative)]
    Add(Box<Expr>, Box<Expr>),
}

#[test]
fn guards_in_one_net_run_in_the_order_of_their_rules_until_one_holds() {
    let asked = RefCell::new(Vec::new());
    let first = |e: &Expr, wanted: (u8, i64)| {
        let ask = |rule: u8, n: &i64| {
            asked.borrow_mut().push((rule, *n));
            (rule, *n) == wanted
        };
        let found = rules! { match e: Expr {
            Add(Neg(Num(n)), _) if ask(0, n) => 0,
            Add(Sub(Num(n), _), _) if ask(1, n) => 1,
            Add(Num(n), Neg(_)) if ask(2, n) => 2,
            Add(Neg(Num(n)), Num(_)) if ask(3, n) => 3,
            Add(Num(_), Neg(Num(2))) => 4,
            Add(Num(n), _) if ask(5, n) => 5,
            _ => 6,
        }};
        (found, asked.take())
    };
    let e = term!(Expr: Add(Num(1), Neg(Num(2))));
    assert_eq!(first(&e, (0, 2)), (0, vec![(0, 2)]));
    assert_eq!(first(&e, (2, 1)), (2, vec![(0, 2), (2, 1)]));
    assert_eq!(first(&e, (5, 1)), (4, vec![(0, 2), (2, 1), (3, 2)]));
    let e = term!(Expr: Add(Neg(Num(3)), Num(1)));
    assert_eq!(first(&e, (5, 1)), (5, vec![(0, 3), (2, 1), (3, 3), (5, 1)]));
}

#[test]
fn a_step_in_place_moves_what_it_keeps_though_no_variant_is_without_fields() {
    struct Cancel;
    rules! { impl Apply<Expr> for Cancel { Sub(Neg(x), Neg(y)) => Sub(y, x) } }
    let inside = |e: &Expr| {
        rules! { all e: Expr { deep Add(n @ Num(1), _) => std::ptr::from_ref(n) } }.next()
    };

    let mut e = term!(Expr: Sub(Neg(Add(Num(1), Num(2))), Neg(Num(3))));
    let before = inside(&e);
    assert_eq!(Cancel.apply(&mut e, Pass::Normalize).steps(), 1);
    assert_eq!(e, term!(Expr: Sub(Num(3), Add(Num(1), Num(2)))));
    assert_eq!(inside(&e), before);
}

#[test]
fn a_type_with_a_drop_never_drops_a_value_that_no_one_has_made() {
    #[derive(Term, Clone, Debug, PartialEq)]
    enum Counted {
        Num(i64),
        Neg(Box<Counted>),
    }
    thread_local!(static ZEROS: Cell<usize> = const { Cell::new(0) });
    impl Drop for Counted {
        fn drop(&mut self) {
            ZEROS.set(ZEROS.get() + usize::from(matches!(self, Self::Num(0))));
        }
    }
    struct Cancel;
    rules! { impl Apply<Counted> for Cancel { Neg(Neg(x)) => x } }

    let mut e = term!(Counted: Neg(Neg(Neg(Num(5)))));
    Cancel.apply(&mut e, Pass::Normalize);
    assert_eq!(e, term!(Counted: Neg(Num(5))));
    assert_eq!(ZEROS.get(), 0);
}

#[test]
fn a_deep_tree_of_boxes_is_normalized_where_it_stands() {
    struct Fold;
    rules! { impl Rewrite<Expr> for Fold {
        #![rules(__parts = 1)]
        Sub(x, Num(0)) => x,
        Neg(Num(n)) => Num({ -n }),
    }}
    let deep = || (0..200_001).fold(Expr::Num(1), |x, _| term!(Expr: Sub(Neg(x), Num(0))));
    assert_eq!(Fold.normalize(deep()), Expr::Num(-1));
}
