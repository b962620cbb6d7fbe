//! A plan to Rust. It decides nothing about how rules run, and gives no error.
//!
//! Every name that emitted code makes up starts with `__` and has mixed-site hygiene, and every item
//! that it uses comes from `termatch::__rt`. So the user's names neither capture nor are captured.
//!
//! | module | prints |
//! |---|---|
//! | `context`, `naming` | paths, types and the user's code |
//! | `child` | patterns and constructors for nodes, and the way to their children |
//! | `impls` | the names and calls that code inside an impl needs |
//! | `template` | values |
//! | `search`, `table` | automata |
//! | `arm`, `dispatch`, `resumed` | the way from a search to its arms |
//! | `matching`, `every`, `rewrite` | whole blocks: `match`, `all`, and impls |

mod arm;
mod child;
mod context;
mod dispatch;
mod every;
mod impls;
mod matching;
mod naming;
mod program;
mod resumed;
mod rewrite;
mod search;
mod table;
mod template;

pub use self::child::{Access, bound, tree_of};
pub use self::context::{
    Context, Graph, id_site, local, number, tag_function, tag_number, through,
};
pub use self::naming::{Naming, with_lifetime};
pub use self::program::program;
pub use self::rewrite::stand_in;
pub use self::template::{in_code, term};
