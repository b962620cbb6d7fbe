//! Changes to the templates of rewrite rules that let them do less work, and change no result.

mod analysis;
mod quote;
mod relax;
mod resume;
mod reuse;
mod sharing;
mod sieve;
mod unseen;

pub use self::analysis::Analyzer;
pub use self::quote::mark_quoted;
pub use self::resume::Resumption;
pub use self::reuse::reuse_matched;
pub use self::sharing::share_across_clauses;
pub use self::sieve::{Effect, Sieve, Sieved, sieves};
pub use self::unseen::mark_unseen;
