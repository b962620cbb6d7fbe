//! Running work on another stack. The conditions here are those of the manifest's dependencies.

use std::ops::Range;

/// Work that is told the addresses of the stack that it runs on.
type Work<'a> = &'a mut dyn FnMut(Range<usize>);

cfg_select! {
    miri => {
        /// Miri's frames are on its own heap, so they never run out.
        pub(super) fn run(work: Work<'_>) {
            work(0..usize::MAX);
        }
    }
    any(
        all(unix, any(target_arch = "x86_64", target_arch = "x86", target_arch = "aarch64", target_arch = "riscv64")),
        all(any(target_os = "linux", target_os = "android"), target_arch = "arm"),
        all(windows, any(target_arch = "x86_64", target_arch = "x86")),
    ) => {
        use std::cell::Cell;

        use corosensei::stack::{DefaultStack, Stack};

        /// The pages of a segment cost nothing until they are touched.
        const SIZE: usize = 32 * 1024 * 1024;

        thread_local! {
            /// Work at the edge of a stack crosses it again and again, so one segment is kept.
            static SPARE: Cell<Option<DefaultStack>> = const { Cell::new(None) };
        }

        pub(super) fn run(work: Work<'_>) {
            // A thread that is ending may have dropped its spare already.
            let spare = SPARE.try_with(Cell::take).ok().flatten();
            let mut segment = spare.unwrap_or_else(|| {
                DefaultStack::new(SIZE).expect("there is memory for another stack segment")
            });
            let stack = segment.limit().get()..segment.base().get();
            corosensei::on_stack(&mut segment, || work(stack));
            _ = SPARE.try_with(|spare| spare.set(Some(segment)));
        }
    }
    _ => {
        /// `stacker` makes a segment anew each time, and on WebAssembly takes it from the heap.
        const SIZE: usize = 4 * 1024 * 1024;

        pub(super) fn run(work: Work<'_>) {
            stacker::grow(SIZE, || {
                let marker = 0_u8;
                let top = std::ptr::from_ref(&marker).addr();
                // Without a size, `stacker` could not switch stacks, and asking again is no use.
                let room = stacker::remaining_stack().unwrap_or(top);
                work(top.saturating_sub(room)..top);
            });
        }
    }
}
