//! The Rust code that generated rules have, as a table of closures.

use proc_macro2::{TokenStream, TokenTree};

use super::data::Data;
use super::paths::{self, Path};
use super::runtime::Failed;
use crate::model::CodeId;
use crate::resolve::Source;

/// The same guards in Rust, for a printed program.
pub const GUARDS: &str = "
fn small(x: &impl Debug) -> bool { Tree::of_debug(x).size() < 3 }
fn before(x: &impl Debug, y: &impl Debug) -> bool { Tree::of_debug(x).to_string() < Tree::of_debug(y).to_string() }
fn try_small(x: &impl Debug) -> Result<bool, Failed> { if Tree::of_debug(x).head == \"C\" { Err(Failed) } else { Ok(small(x)) } }
#[derive(Debug)]
struct Failed;
";

fn names(tokens: TokenStream) -> Vec<String> {
    let each = |token| match token {
        TokenTree::Ident(name) => vec![name.to_string()],
        TokenTree::Group(group) => names(group.stream()),
        _ => Vec::new(),
    };
    tokens.into_iter().flat_map(each).collect()
}

/// Runs a guard. `variable` gives the value of each one that it names.
pub fn holds(
    source: &Source,
    guard: CodeId,
    variable: impl Fn(&str) -> Data,
) -> Result<bool, Failed> {
    let names = names(source.code(guard).0.tokens.clone());
    let arguments: Vec<_> = names[1..]
        .iter()
        .map(|name| variable(name).canonical())
        .collect();
    match (&*names[0], &arguments[..]) {
        ("try_small", [only]) if only.head == "C" => {
            paths::take(Path::Error);
            Err(Failed)
        }
        ("small" | "try_small", [only]) => Ok(only.size() < 3),
        ("before", [first, second]) => Ok(first.to_string() < second.to_string()),
        _ => panic!("the generator writes no such guard"),
    }
}

/// The same, from the values of the variables that the guard reads, in their order.
pub fn holds_for(source: &Source, guard: CodeId, arguments: &[Data]) -> Result<bool, Failed> {
    let read = source.code(guard).1;
    assert_eq!(
        read.len(),
        arguments.len(),
        "a guard gets all that it reads"
    );
    holds(source, guard, |name| {
        arguments[read.iter().position(|own| own == name).unwrap()].clone()
    })
}

/// The variable of `{ x.clone() }`, which is the one form of code in a template.
pub fn cloned_variable(source: &Source, code: CodeId) -> String {
    names(source.code(code).0.tokens.clone()).remove(0)
}
