//! When rewriting must move to a new segment.
//!
//! The functions of a block may have frames of any size. In a debug build, each value that any of its
//! templates builds has a place of its own in the frame. So the macro states a block's [`Appetite`], and a
//! [`Gauge`] keeps that much room free, on top of the reserve for the user's own code.

use super::pointer::here;
use super::segment::{self, Kind};
use super::window::{self, RESERVE, Window};

/// What a rule set asks of the stack.
#[derive(Clone, Copy, Default)]
pub struct Appetite {
    /// The most bytes that its functions take between two checks.
    frames: usize,
    /// Whether it runs guards, the Rust code of templates, or an observer.
    runs_user_code: bool,
}

/// The copies of a node that an unoptimized function makes for one part of a rule, at most.
const COPIES_OF_A_NODE: usize = 8;

/// The bytes of the cursors and lists that an unoptimized search has for one part of a rule, at most.
const SEARCH_BYTES: usize = 1024;

impl Appetite {
    /// The appetite of an observer.
    pub(crate) const USER_CODE: Self = Self {
        frames: 0,
        runs_user_code: true,
    };

    /// For a block in a debug build. `parts` counts the constructors, variables and literals of all
    /// its rules, and `nodes` has the size of each type that it builds.
    pub const fn unoptimized(parts: usize, nodes: &[usize], runs_user_code: bool) -> Self {
        Self {
            frames: parts * (COPIES_OF_A_NODE * largest(nodes) + SEARCH_BYTES),
            runs_user_code,
        }
    }

    /// For a block in an optimized build, whose rules share their places in the frame. `parts` counts
    /// those of its largest rule.
    pub const fn optimized(parts: usize, nodes: &[usize], runs_user_code: bool) -> Self {
        Self {
            frames: parts * 2 * largest(nodes),
            runs_user_code,
        }
    }

    /// The appetite of two sets that take turns.
    pub(crate) fn and(self, other: Self) -> Self {
        Self {
            frames: self.frames + other.frames,
            runs_user_code: self.runs_user_code || other.runs_user_code,
        }
    }
}

const fn largest(sizes: &[usize]) -> usize {
    let [first, others @ ..] = sizes else {
        return 0;
    };
    let other = largest(others);
    if *first > other { *first } else { other }
}

/// The steps in which a floor gives up its slack.
const SLACK_STEPS: usize = 32;

/// Tells a walk that its stack is running out.
#[derive(Clone, Copy)]
pub struct Gauge {
    /// Below this address, the stack counts as full.
    floor: usize,
    /// How much lower the floor may still be put. See [`Self::eased`].
    slack: usize,
    appetite: Appetite,
}

impl Gauge {
    /// For the stack in use, which a [`Scope`](super::Scope) has found.
    #[inline]
    pub(crate) fn new(appetite: Appetite) -> Self {
        let window = Window::current();
        let slack = if appetite.runs_user_code {
            (RESERVE.min(window.size) + appetite.frames) / 4
        } else {
            0
        };
        Self {
            floor: window.floor + appetite.frames + slack,
            slack,
            appetite,
        }
    }

    #[inline(always)]
    pub(crate) fn is_low(&self) -> bool {
        here() < self.floor
    }

    /// Makes it say from now on that the stack is low.
    pub(crate) fn trip(&mut self) {
        self.floor = usize::MAX;
        self.slack = 0;
    }

    /// Runs `level` on a stack of its own, with the gauge for that.
    #[cold]
    #[inline(never)]
    pub(crate) fn on_new_segment<R>(self, level: impl FnOnce(Self) -> R) -> R {
        let kind = if self.appetite.runs_user_code {
            Kind::KnownToStacker
        } else {
            Kind::Quickest
        };
        let least = 4 * (RESERVE + self.appetite.frames);
        segment::run(kind, least, |stack| {
            window::within(stack, || level(Self::new(self.appetite)))
        })
    }

    /// The gauge to go on with after a segment has been left.
    ///
    /// A segment that `stacker` knows of takes system calls to make. A list of a million operands that
    /// happens to lie at the floor would need one for each. So each return lowers the floor a little.
    pub(crate) fn eased(self) -> Self {
        let whole = (RESERVE + self.appetite.frames) / 4;
        let step = self.slack.min(whole / SLACK_STEPS);
        Self {
            floor: self.floor - step,
            slack: self.slack - step,
            ..self
        }
    }
}
