//! What the benchmarks share with the tests of their workloads.

pub mod ac;
pub mod fixers;
pub mod kernels;
pub mod measure;
pub mod peers;
pub mod project;
pub mod rec;
pub mod rubi;

use std::path::Path;

/// The folder that `TERMATCH_WORKLOADS` named at build time.
pub fn workloads() -> Option<&'static Path> {
    option_env!("WORKLOADS").map(Path::new)
}
