//! Keeping the process-wide locks usable in the child of a `fork`.
//!
//! Only the forking thread lives on in the child, so a lock that another thread held would stay held.
//! So the forking thread takes the locks first, and both processes release them afterwards, as the C
//! library does with those of `malloc`.

use std::any::Any;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::{Acquire, Release};

/// Some locks in statics.
pub(super) trait Locks {
    /// A static of its own, which says whether `fork` has been told of them.
    fn is_registered() -> &'static AtomicBool;

    /// Takes them all, until the result is dropped.
    #[allow(dead_code, reason = "not every target has `fork`")]
    fn take_all() -> Box<dyn Any>;
}

/// Comes before any of the locks is taken.
///
/// It never waits, since a thread that it waited for might be gone. So several threads may register the
/// same locks, and the handlers allow for that.
#[inline]
pub(super) fn protect<L: Locks + 'static>() {
    if !L::is_registered().load(Acquire) {
        handlers::register::<L>();
        L::is_registered().store(true, Release);
    }
}

cfg_select! {
    all(unix, not(miri), not(target_os = "emscripten")) => {
        mod handlers {
            use std::any::{Any, TypeId};
            use std::cell::RefCell;
            use std::mem::ManuallyDrop;

            use super::Locks;

            type Held = Vec<(TypeId, Box<dyn Any>)>;

            thread_local! {
                /// It is empty outside of `fork`. Without a destructor, it also serves a thread that is ending.
                static HELD: RefCell<ManuallyDrop<Held>> = const { RefCell::new(ManuallyDrop::new(Vec::new())) };
            }

            extern "C" fn before<L: Locks + 'static>() {
                HELD.with_borrow_mut(|held| {
                    let kind = TypeId::of::<L>();
                    if held.iter().all(|(other, _)| *other != kind) {
                        held.push((kind, L::take_all()));
                    }
                });
            }

            extern "C" fn after() {
                HELD.with_borrow_mut(|held| **held = Vec::new());
            }

            #[cold]
            pub(super) fn register<L: Locks + 'static>() {
                // SAFETY: the handlers are safe functions. If there is no memory for them, `fork` stays as it was.
                unsafe { libc::pthread_atfork(Some(before::<L>), Some(after), Some(after)) };
            }
        }
    }
    _ => {
        mod handlers {
            pub(super) fn register<L>() {}
        }
    }
}
