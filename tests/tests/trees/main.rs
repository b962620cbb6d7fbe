//! Trees as projects have them, and rewriting inside a host. Emitted code must be clean under all
//! these lints.

#![deny(warnings, clippy::pedantic)]
#![forbid(unsafe_code)]

#[allow(clippy::linkedlist, reason = "it stands for a list that is no slice")]
mod alike;
mod combining;
mod foreign;
mod kinds;
mod passes;
mod reaching;
mod wrapped;
