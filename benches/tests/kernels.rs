//! The kernel patterns give the listed matches, and matching allocates nothing.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;

use termatch::{Term, rules};
use termatch_benches::kernels::*;

include!(concat!(env!("OUT_DIR"), "/kernels.rs"));

struct Counting;

thread_local!(static ALLOCATIONS: Cell<usize> = const { Cell::new(0) });

#[allow(unsafe_code)]
// SAFETY: every call goes on to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        ALLOCATIONS.set(ALLOCATIONS.get() + 1);
        // SAFETY: the caller's promise is the one that `System` asks for.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the block came from `System`.
        unsafe { System.dealloc(block, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

#[test]
#[cfg_attr(not(has_workloads), ignore = "needs TERMATCH_WORKLOADS")]
fn the_kernels_give_the_listed_matches_without_allocating() {
    let text = std::fs::read_to_string(
        termatch_benches::workloads()
            .unwrap()
            .join("kernels/subjects.tsv"),
    )
    .unwrap();
    let subjects = subjects(&text);
    let mut found = Vec::with_capacity(1_000);
    assert_eq!(subjects.len(), 1_000);
    let before = ALLOCATIONS.get();
    for (subject, expected) in &subjects {
        found.clear();
        together(subject, &mut |pattern| found.push(pattern));
        found.sort_unstable();
        assert_eq!(&found, expected, "{subject:?}");
    }
    assert_eq!(ALLOCATIONS.get(), before);
}

#[test]
fn sixteen_nested_operands_need_no_allocation() {
    #[derive(Term)]
    enum Sum {
        Num(u8),
        #[term(associative, commutative)]
        Add(Box<Sum>, Box<Sum>),
    }
    let sum = (1..16).fold(Sum::Num(0), |sum, n| {
        Sum::Add(Sum::Num(n / 2).into(), sum.into())
    });
    let before = ALLOCATIONS.get();
    let matches = rules! { all sum: Sum {
        Add(xs*, xs*, ys*) => xs.len() + ys.iter().count(),
        Add(Num(a), Num(b), Num(c), rest*) if a < b && b < c => rest.len(),
    }};
    assert_eq!((matches.count(), ALLOCATIONS.get()), (256 + 56, before));
}
