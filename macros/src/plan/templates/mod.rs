//! From a template to the [`Value`](super::Value) that says how it is built.
//!
//! Some passes first change the templates so that they do less work. None changes a result.
//!
//! | file | does |
//! |---|---|
//! | `unseen` | marks the variables that may not be normal |
//! | `quote` | marks the parts that stand where rewriting does not go |
//! | `sharing` | makes a `where` clause of a subterm that several templates of one rule hold |
//! | `lookups` | works out all results of a function on constants |
//! | `analysis` | makes the steps that a template's own constructors decide |
//! | `settled` | marks the parts that are normal, as the match holds an equivalent term |
//! | `discerning` | says which rules can tell such terms apart |
//! | `reuse` | takes a matched subterm where the template would build the same again |
//!
//! An [`Instance`] then plans each part: in `values`, `applications`, `lending`, `constants` and `resumed`.

mod analysis;
mod applications;
mod constants;
mod discerning;
mod instance;
mod lending;
mod lookups;
mod prepare;
mod quote;
mod resume;
mod resumed;
mod reuse;
mod settled;
mod sharing;
mod unseen;
mod values;

pub(super) use self::analysis::Analyzer;
pub(super) use self::instance::{Instance, Placing};
pub(super) use self::lookups::Lookups;
pub(super) use self::prepare::{Templates, analyze, analyze_again, differing, mark, reuse};
