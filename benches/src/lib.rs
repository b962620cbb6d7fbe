//! What the benchmarks share with the tests of their workloads.

pub mod ac;
pub mod fixers;
pub mod kernels;

pub mod peers;
pub mod project;
pub mod rec;
pub mod rubi;

pub use termatch_measure as measure;

use std::path::Path;

/// The folder that `TERMATCH_WORKLOADS` named at build time.
pub fn workloads() -> Option<&'static Path> {
    option_env!("WORKLOADS").map(Path::new)
}
