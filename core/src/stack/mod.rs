//! Recursion that moves to a new stack segment before the current stack runs out.
//!
//! Each thread knows a [`Window`]: the addresses at which its current stack has room. A recursion
//! compares an address in its frame with that, and goes on in one of three ways:
//!
//! | the address is | then |
//! |---|---|
//! | in the window | it goes on |
//! | just below it | it moves to a segment, which becomes the window |
//! | anywhere else | the stack is one of unknown size, such as a coroutine's, and it uses little of it |

mod segment;
#[allow(unsafe_code)]
mod thread;

use std::cell::Cell;
use std::ops::Range;

/// The room that is kept free on a large stack, for what runs between two checks: a debug build of a
/// large block, or the user's own code.
const RESERVE: usize = 256 * 1024;

/// How much is used of a stack whose size is not known. WebAssembly has 1 MiB by default.
const ON_TRUST: usize = if cfg!(target_family = "wasm") {
    256 * 1024
} else {
    12 * 1024
};

/// What is known of the stack in use. Stacks grow downwards.
#[derive(Clone, Copy)]
struct Window {
    /// The addresses from here up to `floor` are on the stack, and are its reserve.
    bottom: usize,
    floor: usize,
    /// How many addresses from `floor` on have room.
    size: usize,
}

thread_local! {
    static WINDOW: Cell<Window> = const { Cell::new(Window::NONE) };
}

impl Window {
    const NONE: Self = Self {
        bottom: 0,
        floor: 0,
        size: 0,
    };

    fn of(stack: Range<usize>) -> Self {
        let floor = stack.start + RESERVE.min(stack.len() / 2);
        Self {
            bottom: stack.start,
            floor,
            size: stack.end - floor,
        }
    }

    /// The window of a stack of which only `address` is known.
    fn below(address: usize) -> Self {
        Self {
            bottom: 0,
            floor: address.saturating_sub(ON_TRUST),
            size: 2 * ON_TRUST,
        }
    }

    #[inline(always)]
    fn has_room_at(self, address: usize) -> bool {
        address.wrapping_sub(self.floor) < self.size
    }

    fn covers(self, address: usize) -> bool {
        (self.bottom..self.floor + self.size).contains(&address)
    }
}

/// Makes the window describe the caller's stack, for as long as it lives.
pub(crate) struct Scope {
    /// The window to go back to, if it had to change.
    outer: Option<Window>,
}

impl Scope {
    #[inline]
    pub(crate) fn enter() -> Self {
        if WINDOW.get().has_room_at(here()) {
            Self { outer: None }
        } else {
            Self::locate()
        }
    }

    #[cold]
    #[inline(never)]
    fn locate() -> Self {
        let address = here();
        if WINDOW.get().covers(address) {
            return Self { outer: None };
        }
        match thread::stack().filter(|stack| stack.contains(&address)) {
            Some(stack) => {
                WINDOW.set(Window::of(stack));
                Self { outer: None }
            }
            None => Self::with(Window::below(address)),
        }
    }

    fn with(window: Window) -> Self {
        Self {
            outer: Some(WINDOW.replace(window)),
        }
    }
}

impl Drop for Scope {
    #[inline]
    fn drop(&mut self) {
        if let Some(outer) = self.outer {
            WINDOW.set(outer);
        }
    }
}

/// An address in the caller's frame.
#[inline(always)]
pub(crate) fn here() -> usize {
    let marker = std::mem::MaybeUninit::<u8>::uninit();
    marker.as_ptr().addr()
}

/// Inside a [`Scope`], the address below which the stack counts as full. Comparing [`here`] with it
/// is cheaper than [`recurse`], for a caller that has a place to keep it.
#[inline]
pub(crate) fn floor() -> usize {
    WINDOW.get().floor
}

/// Runs one level of a recursion.
#[inline(always)]
pub(crate) fn recurse<R>(level: impl FnOnce() -> R) -> R {
    if WINDOW.get().has_room_at(here()) {
        level()
    } else {
        recurse_outside_window(level)
    }
}

#[cold]
#[inline(never)]
fn recurse_outside_window<R>(level: impl FnOnce() -> R) -> R {
    let _scope = Scope::locate();
    if here() >= floor() {
        level()
    } else {
        on_new_segment(level)
    }
}

/// Runs `level` on a stack of its own.
#[cold]
#[inline(never)]
pub(crate) fn on_new_segment<R>(level: impl FnOnce() -> R) -> R {
    // All callers share one copy of the code that switches stacks.
    let mut level = Some(level);
    let mut result = None;
    segment::run(&mut |stack| {
        let _scope = Scope::with(Window::of(stack));
        result = level.take().map(|level| level());
    });
    result.expect("a segment runs its work once")
}
