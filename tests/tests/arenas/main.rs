//! Arenas and e-graphs. Emitted code must be clean under all these lints.

#![deny(warnings, clippy::pedantic)]
#![forbid(unsafe_code)]

mod classes;
mod cycles;
mod graph;
mod matching;
mod named;
mod passes;
mod several;
mod stores;
mod through;
mod views;
