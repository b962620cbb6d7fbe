//! Recursion that moves to a new stack segment before the current stack runs out.
//!
//! Each thread knows a [`Window`](window::Window): the addresses at which its current stack has room. A recursion
//! compares an address in its frame with that, and goes on in one of three ways:
//!
//! | the address is | then |
//! |---|---|
//! | in the window | it goes on |
//! | just below it | it moves to a segment, which becomes the window |
//! | anywhere else | the stack is one of unknown size, such as a coroutine's, and it uses little of it |

mod descend;
mod gauge;
#[allow(unsafe_code)]
mod pointer;
mod segment;
#[allow(unsafe_code)]
mod thread;
mod window;

pub use self::descend::Descend;
pub use self::gauge::{Appetite, Gauge};
pub(crate) use self::window::{Scope, recurse};
