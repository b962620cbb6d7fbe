//! Turns the benchmarks' workloads into `rules!` blocks, and into programs for the peers.

pub mod cranelift;
mod haskell;
pub mod identities;
pub mod kernels;
mod maude;
mod ocaml;
pub mod plain;
pub mod rec;
pub mod rubi;
mod rust;
mod shape;
