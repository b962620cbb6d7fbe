//! Rewriting a term that the run owns.
//!
//! The macro gives the steps and says where a term's operands are: that is [`Reduce`]. A [`Pass`] says
//! what to do at each subterm, a [`Walk`] carries it through the operands, and a [`Strategy`] is made
//! of passes and the state that they share.

mod api;
mod collections;
mod innermost;
mod joining;
mod lazy;
mod mode;
mod outermost;
mod passes;
mod revise;
mod run;
mod standing;
mod walk;

pub(crate) use self::api::step_at_root;
pub use self::api::{Rewrite, Step, StepLimit, Steps};
pub use self::collections::choose_map_walk;
pub use self::innermost::{Innermost, innermost, lifting};
pub use self::lazy::Lazy;
pub use self::mode::{Attempt, Deep, Inert, Mode, Once, OneOf, after_lookups};
pub use self::outermost::Outermost;
pub use self::passes::{Strategy, flatten_root, settle, settling};
pub use self::revise::Outcome;
pub use self::run::Run;
pub use self::standing::{Standing, normalize_standing};
pub use self::walk::{Group, GroupPart, Pass, Reduce, Rules, Walk};
