//! What a thread knows of the stack that it is on.

use std::cell::Cell;
use std::ops::Range;

use super::pointer::here;
use super::segment::{self, Kind};
use super::thread;

/// The room that is kept free on a large stack, for the user's own code between two checks.
pub(super) const RESERVE: usize = 256 * 1024;

/// How much is used of a stack whose size is not known. WebAssembly has 1 MiB by default.
const ON_TRUST: usize = if cfg!(target_family = "wasm") {
    256 * 1024
} else {
    12 * 1024
};

/// What is known of the stack in use. Stacks grow downwards.
#[derive(Clone, Copy)]
pub(super) struct Window {
    /// The addresses from here up to `floor` are on the stack, and are its reserve.
    bottom: usize,
    pub floor: usize,
    /// How many addresses from `floor` on have room.
    pub size: usize,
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

    #[inline(always)]
    pub fn current() -> Self {
        WINDOW.get()
    }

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
        let Some(own) = thread::stack() else {
            return Self::with(Window::below(address));
        };
        if own.contains(&address) {
            WINDOW.set(Window::of(own));
            return Self { outer: None };
        }
        match segment::grown_by_stacker(address, &own) {
            Some(stack) => Self::with(Window::of(stack)),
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

/// Runs `work`, which has been moved to the segment at these addresses.
pub(super) fn within<R>(stack: Range<usize>, work: impl FnOnce() -> R) -> R {
    let _scope = Scope::with(Window::of(stack));
    work()
}

/// Runs one level of a recursion whose frames are small.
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
    if here() >= WINDOW.get().floor {
        return level();
    }
    segment::run(Kind::Quickest, 0, |stack| within(stack, level))
}
