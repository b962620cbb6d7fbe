//! Running work on another stack. The conditions here are those of the manifest's dependencies.
//!
//! `corosensei` can use one segment again and again. But `stacker` remembers where the stack ends, and
//! learns of a new one only by making it. Code that asks `stacker` on a segment of ours, as sqlparser's
//! does, would overflow, or make a stack for each call. So the user's code runs on `stacker`'s segments.

cfg_select! {
    miri => {
        mod none;
        use self::none as quickest;
        use self::none as for_user_code;
    }
    any(
        all(unix, any(target_arch = "x86_64", target_arch = "x86", target_arch = "aarch64", target_arch = "riscv64")),
        all(any(target_os = "linux", target_os = "android"), target_arch = "arm"),
        all(windows, any(target_arch = "x86_64", target_arch = "x86")),
    ) => {
        mod kept;
        use self::kept as quickest;
        cfg_select! {
            feature = "stacker" => {
                mod grown;
                use self::grown as for_user_code;
            }
            _ => {
                use self::kept as for_user_code;
            }
        }
    }
    _ => {
        mod grown;
        use self::grown as quickest;
        use self::grown as for_user_code;
    }
}

use std::ops::Range;

/// Which segments will do.
#[derive(Clone, Copy)]
pub(super) enum Kind {
    Quickest,
    KnownToStacker,
}

/// The pages of a segment cost nothing until they are touched, but WebAssembly takes them from the heap.
const SIZE: usize = if cfg!(target_family = "wasm") {
    4 * 1024 * 1024
} else {
    32 * 1024 * 1024
};

/// Runs `work` on a segment of at `least` so many bytes, and tells it the addresses of that.
pub(super) fn run<R>(kind: Kind, least: usize, work: impl FnOnce(Range<usize>) -> R) -> R {
    // All callers share one copy of the code that switches stacks.
    let mut work = Some(work);
    let mut result = None;
    let mut once = |stack: Range<usize>| result = work.take().map(|work| work(stack));
    let size = SIZE.max(least);
    match kind {
        Kind::Quickest => quickest::run(size, &mut once),
        Kind::KnownToStacker => for_user_code::run(size, &mut once),
    }
    result.expect("a segment runs its work once")
}

/// The part of a stack that is left below `address`, if the host has grown that stack with `stacker`.
/// `own` is the stack that the thread began on.
pub(super) fn grown_by_stacker(address: usize, own: &Range<usize>) -> Option<Range<usize>> {
    /// More than `stacker`'s idea of where a thread's stack ends can differ from ours.
    const TOLERANCE: usize = 128 * 1024;
    /// The frames that are asking lie this close above `address`.
    const CALLERS: usize = 4 * 1024;

    let room = for_user_code::remaining()?;
    let bottom = address.checked_sub(room)?;
    // On a coroutine's stack, `stacker` still counts from the end of the thread's own.
    let is_misled = room == 0 || bottom.abs_diff(own.start) < TOLERANCE;
    if is_misled {
        return None;
    }
    Some(bottom..address + CALLERS)
}
