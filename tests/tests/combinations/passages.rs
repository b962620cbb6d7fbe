//! Lazy rules beside values that they only go `through`.

use std::rc::Rc;

use termatch::{Apply, Pass, Rewrite, Term, is_match, rules};

#[derive(Term, Clone, Debug, PartialEq)]
enum E {
    Yes,
    No,
    Redex,
    Loop,
    If(#[term(through)] Rc<Stmt>, Box<E>, Box<E>),
    Check(#[term(through)] Rc<Stmt>, Box<E>),
    Marked(#[term(through)] (Rc<Stmt>, Box<E>), Box<E>),
    Unmarked(Vec<(Rc<Stmt>, E)>, Box<E>),
}

#[derive(Term, Clone, Debug, PartialEq)]
enum Stmt {
    Eval(E),
    Seq(Rc<Stmt>, Rc<Stmt>),
}

struct Lazy;
rules! { impl Rewrite<E> for Lazy {
    #![rules(strategy = lazy)]
    #![allow(looping_rules)]
    Redex => Yes,
    Loop => Loop,
    If(_, Yes, _) => Yes,
    Check(stmt, _) if !is_match!(stmt: Stmt, deep E::Redex) => No,
    Marked((_, Yes), _) => Yes,
    Unmarked([_, (_, Yes)], _) => Yes,
}}

fn tower(levels: usize, leaf: E) -> Rc<Stmt> {
    (0..levels).fold(Rc::new(Stmt::Eval(leaf)), |below, _| {
        Rc::new(Stmt::Seq(below.clone(), below))
    })
}

/// The normal form, which must be the same by value, in place and in a tuple.
fn normal_form(e: &E) -> E {
    let by_value = Lazy.normalize_within(e.clone(), 10).ok();
    let (mut alone, mut in_tuple) = (e.clone(), e.clone());
    assert!(
        !Lazy
            .apply(&mut alone, Pass::NormalizeWithin(10))
            .hit_limit()
    );
    assert!(
        !(Lazy,)
            .apply(&mut in_tuple, Pass::NormalizeWithin(10))
            .hit_limit()
    );
    assert!(by_value.as_ref() == Some(&alone) && alone == in_tuple);
    alone
}

#[test]
fn a_rule_passes_over_a_tower_to_a_later_field() {
    let e = E::If(tower(100, E::Loop), E::Redex.into(), E::Loop.into());
    assert!(normal_form(&e) == E::Yes);
}

#[test]
fn a_guard_has_a_tower_normalized_by_nodes() {
    let e = E::Check(tower(100, E::Redex), E::Loop.into());
    assert!(normal_form(&e) == E::No);
}

#[test]
fn a_mark_holds_for_the_parts_of_its_field_and_no_other() {
    let stmt = tower(1, E::Loop);
    let marked = E::Marked((stmt.clone(), E::Redex.into()), E::Loop.into());
    let unmarked = E::Unmarked(
        vec![(stmt.clone(), E::Loop), (stmt, E::Redex)],
        E::Loop.into(),
    );
    assert_eq!(
        [marked, unmarked].each_ref().map(normal_form),
        [E::Yes, E::Yes]
    );
}

#[test]
fn a_position_counts_each_term_in_a_passage() {
    let positions = |e: E| -> Vec<_> { Lazy.steps(e).take(9).map(|step| step.position).collect() };
    let skipped = E::If(tower(40, E::Loop), E::Redex.into(), E::No.into());
    assert_eq!(positions(skipped), [vec![1 << 40], vec![]]);

    let forced = E::Check(tower(1, E::Redex), E::Loop.into());
    assert_eq!(positions(forced), [vec![0], vec![1], vec![]]);

    let stuck = E::If(tower(40, E::No), E::No.into(), E::Redex.into());
    assert_eq!(positions(stuck), [[(1 << 40) + 1]]);
}
