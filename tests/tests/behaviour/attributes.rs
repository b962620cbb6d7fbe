//! Conditional compilation and lint levels. Each test also compiles without a warning.

#![deny(warnings)]

use termatch::{Rewrite, Shared, Term, rules, term};

#[derive(Term, Clone, Debug, PartialEq)]
enum Configured {
    Always(u8),
    Holds(Flag),
    #[cfg(test)]
    OnlyInTests,
    #[cfg(not(test))]
    NeverInTests(Missing),
}

#[derive(Term, Clone, Debug, PartialEq)]
enum Flag {
    Up,
    Down,
}

struct Clear;
rules! {
    #[cfg(not(test))]
    impl Rewrite<Missing> for Clear {}

    #[allow(unreachable_patterns, exponential_patterns)]
    impl Rewrite<Configured> for Clear {
        #[cfg(not(test))]
        NeverInTests(_) => Always(1),
        #[cfg(all(test, true))]
        OnlyInTests => Always(0),
        OnlyInTests => Always(2),
    }

    #[cfg_attr(test, cfg(false))]
    impl Rewrite<Flag> for Clear { Up => Down }
}

rules! { impl Rewrite<Missing> for Clear { #![cfg(not(test))] Gone => Gone } }

#[test]
fn cfg_removes_variants_rules_and_impls() {
    let rule = rules! { match Configured::OnlyInTests: Configured {
        #[cfg(not(test))]
        _ => 0,
        #[cfg(test)]
        OnlyInTests => 1,
        Always(_) | Holds(Up | Down) => 2,
    }};
    assert_eq!(
        (rule, Clear.normalize(Configured::OnlyInTests)),
        (1, Configured::Always(0))
    );
    assert_eq!(
        Clear.normalize(Configured::Holds(Flag::Up)),
        Configured::Holds(Flag::Up)
    );
}

#[test]
fn cfg_attr_unfolds() {
    let rule = rules! { match Flag::Down: Flag {
        #[cfg_attr(true, allow(unused_variables), cfg_attr(test, cfg(not(test))))]
        Down => 0,
        #[cfg_attr(not(test), cfg(false))]
        _ => 1,
        #[cfg_attr(test, allow(unreachable_patterns))]
        Up => 2,
    }};
    assert_eq!(rule, 1);
}

#[test]
fn a_lint_level_stands_before_a_match() {
    assert_eq!(
        rules! { #[allow(unreachable_patterns, unused_variables)] match 1: u8 { x => 1, 0 => 2 } },
        1
    );
}

#[derive(Term, Clone, Debug, PartialEq)]
enum Aging {
    Leaf,
    Twice(Shared<Self>),
    #[deprecated]
    Old,
    #[deprecated]
    Older(Shared<Self>),
    Partly {
        #[deprecated]
        inner: Box<Self>,
    },
}

struct Unaware;
rules! { impl Rewrite<Aging> for Unaware { Twice(x) => x } }

struct Migrate;
rules! { impl Rewrite<Aging> for Migrate {
    #[allow(deprecated)]
    Older(Leaf) => Twice(Old),
}}

#[test]
fn deprecated_constructors_warn_only_where_they_are_named() {
    #[allow(deprecated)]
    let [before, after] = [term!(Aging: Older(Twice(Leaf))), term!(Aging: Twice(Old))];
    #[allow(deprecated)]
    let [long, short] = [
        term!(Aging: Partly { inner: Twice(Leaf) }),
        term!(Aging: Partly { inner: Leaf }),
    ];
    assert_eq!(Unaware.normalize(long), short);
    assert_eq!(rules! { all before: Aging { deep Leaf => () } }.count(), 1);
    assert_eq!(
        rules! { all before: Aging { #[allow(deprecated)] Older(_) => () } }.count(),
        1
    );
    assert!(rules! { match after: Aging { #![allow(deprecated)] Twice(Old) => true, _ => false } });
    assert_eq!(Migrate.normalize(Unaware.normalize(before)), after);
}
