//! Changes to the templates of rewrite rules that let them do less work, and change no result.

mod analysis;
mod quote;
mod resume;
mod reuse;
mod sharing;
mod unseen;

pub use self::analysis::Analyzer;
pub use self::quote::mark_quoted;
pub use self::resume::Resumption;
pub use self::reuse::reuse_matched;
pub use self::sharing::share_across_clauses;
pub use self::unseen::mark_unseen;
