//! Whether the process has only one thread, so that counts need no atomic instructions.
//!
//! The GNU C library keeps a flag for this purpose since version 2.32. It is looked up at run time, so
//! that a program still starts with an older one. Everywhere else the answer is no.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicPtr, AtomicU8};

const HAS_FLAG: bool = cfg!(all(target_os = "linux", target_env = "gnu", not(miri)));

static NEVER: AtomicU8 = AtomicU8::new(0);
static FLAG: AtomicPtr<AtomicU8> = AtomicPtr::new((&raw const NEVER).cast_mut());

/// If true, it stays so until this thread starts another.
#[inline(always)]
pub(super) fn is_alone() -> bool {
    // SAFETY: `FLAG` points to a static byte, ours or the C library's.
    HAS_FLAG && unsafe { &*FLAG.load(Relaxed) }.load(Relaxed) != 0
}

/// Finds the flag, if that has not been tried.
pub(super) fn look_for_flag() {
    #[cfg(all(target_os = "linux", target_env = "gnu", not(miri)))]
    {
        // A `Once` would keep the child of a `fork` waiting for a thread that it does not have.
        static HAS_LOOKED: std::sync::atomic::AtomicBool =
            std::sync::atomic::AtomicBool::new(false);
        if HAS_LOOKED.load(Relaxed) || HAS_LOOKED.swap(true, Relaxed) {
            return;
        }
        // SAFETY: the name is a C string.
        let flag = unsafe { libc::dlsym(libc::RTLD_DEFAULT, c"__libc_single_threaded".as_ptr()) };
        if !flag.is_null() {
            FLAG.store(flag.cast(), Relaxed);
        }
    }
}
