//! The memory of `Shared` nodes is used again or returned, also across threads. The allocator counts
//! for the whole process, so there is one test.

use std::alloc::System;
use std::sync::mpsc;
use std::thread;

use stats_alloc::{INSTRUMENTED_SYSTEM, StatsAlloc};
use termatch::{Rewrite, Shared, Term, rules, term};

#[global_allocator]
static ALLOCATOR: &StatsAlloc<System> = &INSTRUMENTED_SYSTEM;

#[derive(Term, Clone, Debug, PartialEq)]
enum T {
    Leaf(u64),
    Pair(Shared<T>, Shared<T>),
    Grow(u64),
    Sum(Shared<T>),
    Add(Shared<T>, Shared<T>),
}

struct Rules;
rules! { impl Rewrite<T> for Rules {
    Grow(0) => Leaf(1),
    Grow(n) => Pair(Grow({ n - 1 }), Grow({ n - 1 })),
    Sum(Pair(a, b)) => Add(Sum(a), Sum(b)),
    Sum(leaf) => leaf,
    Add(Leaf(a), Leaf(b)) => Leaf({ a + b }),
}}

/// A tree of this depth has 4 MiB of nodes or more.
const DEPTH: u64 = 17;

/// A depot may keep 1 MiB, and a thread two slabs.
const KEPT: usize = 1_300_000;

fn in_use() -> usize {
    let stats = ALLOCATOR.stats();
    stats.bytes_allocated - stats.bytes_deallocated
}

fn rewriting_returns_what_it_no_longer_needs() {
    assert_eq!(
        Rules.normalize(term!(T: Sum(Grow({ DEPTH })))),
        T::Leaf(1 << DEPTH)
    );
}

fn so_does_a_drop() {
    let tree = Rules.normalize(T::Grow(DEPTH));
    assert!(in_use() > 3 * KEPT);
    drop(tree);
}

fn the_gaps_between_survivors_are_used_again() {
    let mut survivors = Vec::new();
    let mut first = None;
    for _ in 0..4 {
        let nodes = (0..100_000).map(|n| Shared::new(T::Leaf(n)));
        survivors.extend(Vec::from_iter(nodes).into_iter().step_by(500));
        assert!(in_use() < *first.get_or_insert(in_use()) + KEPT);
    }
    let values = (0..4).flat_map(|_| (0..100_000).step_by(500).map(T::Leaf));
    assert!(survivors.iter().map(|node| T::clone(node)).eq(values));
}

fn one_thread_frees_what_others_built() {
    let common = Shared::new(Rules.normalize(T::Grow(4)));
    let (sender, receiver) = mpsc::sync_channel(1);
    thread::scope(|scope| {
        for sender in [sender.clone(), sender] {
            let common = &common;
            scope.spawn(move || {
                for _ in 0..8 {
                    sender
                        .send(Rules.normalize(term!(T: Pair(common, Grow(12)))))
                        .unwrap();
                }
            });
        }
        for tree in receiver {
            assert_eq!(Rules.normalize(term!(T: Sum(tree))), T::Leaf(16 + 4096));
        }
    });
}

fn a_thread_may_build_and_free_while_it_ends() {
    struct Last(Shared<T>);
    impl Drop for Last {
        fn drop(&mut self) {
            assert_eq!(Rules.normalize(term!(T: Sum({ &self.0 }))), T::Leaf(8));
        }
    }
    thread_local!(static LAST: Last = Last(Shared::new(T::Grow(3))));
    thread_local!(static FIRST: std::cell::OnceCell<Last> = const { std::cell::OnceCell::new() });
    let work = || FIRST.with(|first| drop(first.set(LAST.with(|last| Last(last.0.clone())))));
    for _ in 0..60 {
        thread::spawn(work).join().unwrap();
    }
}

#[test]
fn memory_comes_back() {
    let start = in_use();
    let checks = [
        rewriting_returns_what_it_no_longer_needs,
        so_does_a_drop,
        one_thread_frees_what_others_built,
        a_thread_may_build_and_free_while_it_ends,
    ];
    for (number, check) in checks.into_iter().enumerate() {
        check();
        assert!(
            in_use() < start + KEPT,
            "check {number} left {} bytes",
            in_use() - start
        );
    }
    the_gaps_between_survivors_are_used_again();
}
