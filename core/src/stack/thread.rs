//! Where the current thread's own stack lies, on the systems that tell.
//!
//! Both ends are needed: an address outside them is on some other stack, such as a coroutine's.

use std::cell::OnceCell;
use std::ops::Range;

thread_local! {
    static STACK: OnceCell<Option<Range<usize>>> = const { OnceCell::new() };
}

/// The addresses of the stack that the thread began on.
pub(super) fn stack() -> Option<Range<usize>> {
    STACK.with(|stack| stack.get_or_init(ask_system).clone())
}

cfg_select! {
    all(not(miri), any(target_os = "linux", target_os = "android", target_os = "freebsd")) => {
        fn ask_system() -> Option<Range<usize>> {
            let mut attributes = std::mem::MaybeUninit::<libc::pthread_attr_t>::uninit();
            let attributes = attributes.as_mut_ptr();
            let mut bottom = std::ptr::null_mut();
            let mut size = 0;
            #[cfg(target_os = "freebsd")]
            let read = libc::pthread_attr_get_np;
            #[cfg(not(target_os = "freebsd"))]
            let read = libc::pthread_getattr_np;
            // SAFETY: the attributes are initialized before they are used, and destroyed once.
            let is_known = unsafe {
                if libc::pthread_attr_init(attributes) != 0 {
                    return None;
                }
                let is_known = read(libc::pthread_self(), attributes) == 0
                    && libc::pthread_attr_getstack(attributes, &raw mut bottom, &raw mut size) == 0;
                libc::pthread_attr_destroy(attributes);
                is_known
            };
            is_known.then(|| bottom.addr()..bottom.addr() + size)
        }
    }
    all(not(miri), target_vendor = "apple") => {
        fn ask_system() -> Option<Range<usize>> {
            // SAFETY: these only read the description of the running thread.
            let (top, size) = unsafe {
                let thread = libc::pthread_self();
                (libc::pthread_get_stackaddr_np(thread).addr(), libc::pthread_get_stacksize_np(thread))
            };
            Some(top - size..top)
        }
    }
    all(not(miri), windows) => {
        fn ask_system() -> Option<Range<usize>> {
            #[link(name = "kernel32")]
            // SAFETY: this is the function's signature, with references for its two pointers.
            unsafe extern "system" {
                safe fn GetCurrentThreadStackLimits(bottom: &mut usize, top: &mut usize);
            }
            let mut stack = 0..0;
            GetCurrentThreadStackLimits(&mut stack.start, &mut stack.end);
            Some(stack)
        }
    }
    _ => {
        fn ask_system() -> Option<Range<usize>> {
            None
        }
    }
}
