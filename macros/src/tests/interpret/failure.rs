//! A check that has failed, as a program that shows it.

use std::cell::{Cell, RefCell};
use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};

use super::case::{Holder, Types};
use super::code::GUARDS;
use super::program::TYPES;
use super::work::reset_work;

/// What the interpreter is running, as the parts of a Rust program.
#[derive(Clone, Default)]
pub struct Attempt {
    /// The rule sets and the named patterns.
    pub items: String,
    /// The statements that build the subject `t`.
    pub subject: String,
    /// The statement that runs the rules. It leaves a value in `t`.
    pub call: String,
}

pub struct Failure {
    /// Shrinking keeps this the same.
    pub check: String,
    pub detail: String,
    pub attempt: Attempt,
}

pub type Checked = Result<(), Box<Failure>>;

thread_local! {
    pub static ATTEMPT: RefCell<Attempt> = RefCell::default();
    /// How many more checks may pass, before one fails on purpose.
    pub static PASSES_LEFT: Cell<u64> = const { Cell::new(u64::MAX) };
}

/// Notes the statement that a printed program would run next.
pub fn begin(call: String) {
    reset_work();
    ATTEMPT.with_borrow_mut(|attempt| attempt.call = call);
}

/// Fails the `check` unless it `holds`.
pub fn ensure(holds: bool, check: &str, detail: impl FnOnce() -> String) -> Checked {
    if holds && PASSES_LEFT.get() > 0 {
        PASSES_LEFT.set(PASSES_LEFT.get() - 1);
        return Ok(());
    }
    Err(Box::new(Failure {
        check: check.into(),
        detail: if holds { String::new() } else { detail() },
        attempt: ATTEMPT.with_borrow(Clone::clone),
    }))
}

/// Makes a failure of a panic, whether of the planner, of the interpreter or of core.
pub fn catching(check: impl FnOnce() -> Checked) -> Checked {
    ATTEMPT.take();
    reset_work();
    catch_unwind(AssertUnwindSafe(check)).unwrap_or_else(|panic| {
        let text = panic
            .downcast_ref::<String>()
            .map(String::as_str)
            .or(panic.downcast_ref().copied())
            .unwrap_or("");
        let kind: String = text
            .lines()
            .next()
            .unwrap_or("")
            .chars()
            .filter(|own| !own.is_ascii_digit())
            .collect();
        ensure(false, &format!("panic: {kind}"), || text.into())
    })
}

const ARENA: &str = "
macro_rules! arena { ($node:ident $id:ident $nodes:ident: $($name:ident)*) => {
    #[derive(Clone, Copy, PartialEq, Eq, Hash)]
    struct $id(usize);
    thread_local!(static $nodes: std::cell::RefCell<Vec<$node>> = Default::default());
    impl $id {
        fn new(node: $node) -> Self { $nodes.with_borrow_mut(|nodes| { nodes.push(node); Self(nodes.len() - 1) }) }
        fn node(&self) -> $node { $nodes.with_borrow(|nodes| nodes[self.0].clone()) }
    }
    impl Debug for $id { fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result { self.node().fmt(f) } }
    $(
        impl Arena<$node> for $name { type Id = $id; fn node(&self, id: &$id) -> impl std::borrow::Borrow<$node> { id.node() } }
        impl ArenaMut<$node> for $name { fn add(&mut self, node: $node) -> $id { $id::new(node) } }
    )*
} }
";

/// The program for an attempt on some types. It needs the crates `termatch` and `oracle`.
pub struct Listing<'l>(pub Types, pub &'l Attempt);

impl fmt::Display for Listing<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Attempt {
            items,
            subject,
            call,
        } = self.1;
        writeln!(
            f,
            "#![allow(unused)]\nuse std::{{fmt::Debug, rc::Rc}};\nuse oracle::Tree;\nuse termatch::*;\n"
        )?;
        if self.0.has_sorts && self.0.is_private {
            f.write_str(
                "// The sweep runs `V` as a generic type for which two sets have no common key.\n",
            )?;
        }
        for declaration in self.0.declarations() {
            writeln!(f, "#[derive(Term, Clone, Debug, PartialEq)]\n{declaration}")?;
        }
        writeln!(
            f,
            "{GUARDS}struct Pool; struct R; struct First; struct Second;"
        )?;
        if self.0.holder == Holder::Id {
            f.write_str(ARENA)?;
            for ty in &TYPES[..self.0.declarations().len()] {
                writeln!(f, "arena!({ty} {ty}Id {ty}_NODES: Pool R First Second);")?;
            }
        }
        writeln!(
            f,
            "\n{items}\nfn main() {{\n{subject}    {call}\n    println!(\"{{t:?}}\");\n}}"
        )
    }
}
