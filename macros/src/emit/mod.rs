//! Automata and templates to Rust.
//!
//! Every name that emitted code makes up starts with `__` and has mixed-site hygiene, and every item
//! that it uses comes from `termatch::__rt`. So the user's names neither capture nor are captured.

mod apply;
mod arm;
mod child;
mod context;
mod dispatch;
mod every;
mod impls;
mod matching;
mod naming;
mod rewrite;
mod rewriter;
mod search;
pub mod sketch;
mod table;
mod template;

pub use self::child::{Access, bound, tree_of};
pub use self::context::{
    Context, Graph, id_site, local, number, tag_function, tag_number, through,
};
pub use self::every::all_block;
pub use self::impls::{impls, stand_in};
pub use self::matching::{match_block, subject_type};
pub use self::naming::{Naming, with_lifetime};
pub use self::rewriter::Impl;
pub use self::template::{in_code, term};
