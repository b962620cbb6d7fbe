//! Changes to the templates of rewrite rules that save steps, and change no result.

mod analysis;
mod sharing;

pub use self::analysis::Analyzer;
pub use self::sharing::share_across_clauses;
