//! Typed rules to a [`Plan`]: every decision about how they run, as plain data.
//!
//! The emitter prints a plan as Rust, the report prints it as Markdown, and the tests interpret it. None of
//! them looks at a pattern to decide anything. The planner in turn sees no token.
//!
//! Take these rules of an `impl Rewrite<Nat>`, where `Nat` holds its children in a `Box`:
//!
//! ```text
//! Plus(Zero, y)    => y,
//! Plus(Next(x), y) => Next(Plus(x, y)),
//! ```
//!
//! | file | decides | here |
//! |---|---|---|
//! | `functions` | which constructors share a function | one function, for `Plus` |
//! | `calls` | how it takes its node | as the two fields, owned |
//! | `matchers` | whether its rules are cut into parts | no, as they are few |
//! | `searches` | its automata, and the arm of each rule | one switch, on the first field |
//! | `layout` | which parts of a search become functions | none |
//! | `moves` | which variables are moved out of the node, and how | `x` and `y` both are |
//! | `templates` | what each part of a template builds or calls | `Plus` is a call, and `Next` a new node |
//! | `prefetch` | which variables a step asks the processor for early | none, as it makes only one call |
//! | `children` | the way from a node to its operands | through the `Box` of each field |
//! | `standing` | whether `normalize` goes through a term where it stands | yes, with `Zero` as the placeholder |
//! | `reach` | how deep the rules look, for `outermost` | two levels |
//! | `revisit` | how much of a result a pass in place looks at again | no level, and two |
//! | `demands` | which operands `lazy` forces | none, as the strategy is `innermost` |
//! | `routes` | how a run proves the type of a shared value | no proof is needed, as `Nat` borrows nothing |
//! | `sieve` | which rules run on the loose operands of a large sum | none |

mod arms;
mod by_value;
mod calls;
mod children;
mod demands;
mod excision;
mod functions;
mod in_place;
mod ir;
mod layout;
mod matchers;
mod moves;
mod outline;
mod planner;
mod prefetch;
mod reach;
mod request;
mod revisit;
mod rewriting;
mod routes;
mod searches;
mod sieve;
mod standing;
mod templates;
mod top;

pub use self::ir::*;
pub use self::request::{Block, Head, Impls, Refusal, Request, Target};
pub use self::top::{plain_value, plan, term_value};
