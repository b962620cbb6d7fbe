//! Changes to the templates of rewrite rules that save steps, and change no result.

mod analysis;
mod reuse;
mod sharing;

pub use self::analysis::Analyzer;
pub use self::reuse::reuse_matched;
pub use self::sharing::share_across_clauses;
