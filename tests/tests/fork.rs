//! The child of a `fork` can make nodes and symbols, whatever other threads were doing.

#![cfg(unix)]
#![allow(unsafe_code)]

use std::sync::atomic::{AtomicBool, Ordering};

use termatch::{Shared, Symbol};

fn churn(round: usize) {
    drop(Vec::from_iter((0..100_000u64).map(Shared::new)));
    Symbol::new(&round.to_string());
}

/// Whether a child gets through [`churn`]. One that hangs is ended by its alarm.
fn child_ends(round: usize) -> bool {
    let mut status = 0;
    // SAFETY: the child uses only what is under test and the allocator, and never returns.
    unsafe {
        let child = libc::fork();
        if child == 0 {
            libc::alarm(30);
            churn(round);
            libc::_exit(0);
        }
        libc::waitpid(child, &raw mut status, 0) == child && status == 0
    }
}

#[test]
fn no_lock_stays_held() {
    let is_done = AtomicBool::new(false);
    let all_ended = std::thread::scope(|scope| {
        scope.spawn(|| {
            (100..)
                .take_while(|_| !is_done.load(Ordering::Relaxed))
                .for_each(churn)
        });
        let all_ended = (0..60).all(child_ends);
        is_done.store(true, Ordering::Relaxed);
        all_ended
    });
    assert!(all_ended);
}
