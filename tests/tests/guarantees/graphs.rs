//! Work on a shared graph goes by its nodes. Each tower here has 2^60 paths.

use std::cmp::Ordering;

use termatch::{Bag, Rewrite, Seq, Shared, Term, rules, term};

#[derive(Term, Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum T {
    A,
    B,
    C,
    G(Shared<T>),
    H(Shared<T>),
    Fields(Shared<T>, Shared<T>),
    Tuple(Shared<(T, T)>),
    List(Seq<T>),
    Set(Bag<T>),
}

const LEVELS: [fn(T) -> T; 4] = [
    |below| {
        let below = Shared::new(below);
        T::Fields(below.clone(), below)
    },
    |below| T::Tuple(Shared::new((below.clone(), below))),
    |below| T::List([below.clone(), below].into()),
    |below| T::Set([below.clone(), below].into()),
];

fn tower(base: T, level: fn(T) -> T) -> T {
    (0..60).fold(base, |below, _| level(below))
}

#[test]
fn a_search_that_finds_nothing_ends() {
    for level in LEVELS {
        let has_b = |term: &T| rules! { match term: T { deep B => true, _ => false } };
        let term = tower(T::A, level);
        assert!(!has_b(&term));
        assert_eq!(rules! { all term: T { deep G(x) => x } }.count(), 0);
        assert!(has_b(&T::Fields(term.into(), T::B.into())));
    }
}

#[test]
fn a_search_finds_a_shared_subterm_on_each_path() {
    let term = (0..10).fold(term!(T: G(A)), |below, _| LEVELS[0](below));
    assert_eq!(rules! { all term: T { deep G(x) => x } }.count(), 1 << 10);
}

#[test]
fn towers_that_were_built_apart_are_compared() {
    for level in LEVELS {
        let [first, twin, other] = [T::A, T::A, T::B].map(|base| tower(base, level));
        assert!(first == twin && first != other);
        assert!(first.equivalent(&twin) && !first.equivalent(&other));
        assert_eq!(
            [first.cmp(&twin), first.cmp(&other)],
            [Ordering::Equal, Ordering::Less]
        );
        assert_eq!(first.partial_cmp(&twin), Some(Ordering::Equal));
    }
}

#[test]
fn towers_are_normalized() {
    under_each_strategy!(Rules { T {
        A => { self.0 += 1; T::B },
        Fields(C, C) | Tuple((C, C)) | List([C, C]) | Set([C, C]) => C,
    }} {
        for level in LEVELS {
            let mut rules = Rules::default();
            assert!(rules.normalize(tower(T::A, level)) == tower(T::B, level));
            assert!(rules.0 <= 2, "there are two leaves in memory, and {} were rewritten", rules.0);
        }
    });
}

#[test]
fn a_remembered_result_is_still_seen_by_its_parent() {
    under_each_strategy!(Rules { T { A => B, H(x) => Fields(x, G(x)), G(B) => C } } {
        let expected = term!(T: Fields(B, C));
        assert_eq!(Rules::default().normalize(term!(T: H(A))), expected);
        assert_eq!(Rules::default().steps(term!(T: H(A))).last().unwrap().term, expected);
    });
}
