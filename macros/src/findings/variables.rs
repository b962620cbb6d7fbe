//! Variables that Rust code cannot use as it does. Only the plan tells what form a variable's value has.

use proc_macro_error3::Diagnostic;
use syn::Ident;

use crate::automaton::places::{Binding, Extractor, Form, Op, Places, TermOp, TestOp};
use crate::error::error;
use crate::plan::{Action, Arm, Program, Search};
use crate::resolve::{Block, Source};

/// An error for each variable in an arena that Rust code reads, and whose term may be in no node.
pub(super) fn without_ids(
    blocks: &[Block<'_>],
    source: &Source,
    program: &Program,
) -> Vec<Diagnostic> {
    let mut errors: Vec<Diagnostic> = Vec::new();
    for (number, block) in blocks.iter().enumerate() {
        for search in program.searches(number).into_iter().flatten() {
            let places: &Places = &search.automaton.places;
            for (name, binding) in read_variables(block, source, search) {
                if places.has_no_id(binding) {
                    errors.push(no_id(name));
                }
            }
        }
    }
    errors
}

fn no_id(name: &Ident) -> Diagnostic {
    let message: String =
        format!("`{name}` may take several operands or a default, and such a term has no id");
    error(name, message).help(format!(
        "write `one {name}` to take one operand, or `{name}+` for a sequence of them"
    ))
}

/// Each variable that some Rust code in `search` reads, under the name that it has there.
fn read_variables<'a>(
    block: &'a Block<'_>,
    source: &'a Source,
    search: &'a Search,
) -> Vec<(&'a Ident, &'a Binding)> {
    let mut read: Vec<(&Ident, &Binding)> = Vec::new();
    for (_, op) in search.automaton.places.iter() {
        match op {
            Op::Test(TestOp::Guard(code, arguments))
            | Op::Term(TermOp::Extracted(Extractor {
                code, arguments, ..
            })) => read.extend(source.code(*code).1.iter().zip(arguments)),
            Op::Term(TermOp::Computed(template, arguments)) => {
                for code in template.code() {
                    for (name, variable) in source.code(code.id).1.iter().zip(&code.reads) {
                        let own = arguments.iter().filter(|argument| argument.0 == *variable);
                        read.extend(own.map(|(_, binding)| (name, binding)));
                    }
                }
            }
            _ => {}
        }
    }
    for arm in &search.arms {
        read.extend(read_by_arm(block, search, arm));
    }
    read
}

fn read_by_arm<'a>(
    block: &'a Block<'_>,
    search: &'a Search,
    arm: &'a Arm,
) -> Vec<(&'a Ident, &'a Binding)> {
    let names: &[Ident] = &block.resolved.names[arm.rule];
    let bindings = &search.automaton.lines[arm.lines[0].0].bindings;
    let reads = arm.reads.iter();
    reads
        .filter_map(|variable| Some((names.get(variable.0)?, &bindings[variable])))
        .collect()
}

/// An error for each body that returns a variable which lives only for its arm. Such a body is left out of the
/// program, as rustc would say the same less clearly.
pub(super) fn refuse_escapes(
    block: &Block<'_>,
    source: &Source,
    program: &mut Program,
) -> Vec<Diagnostic> {
    let searches: &mut [Search] = match program {
        Program::First(searches) => searches,
        Program::Every(every) => std::slice::from_mut(&mut every.search),
        Program::Rewriting(_) => &mut [],
    };
    let mut errors: Vec<Diagnostic> = Vec::new();
    for search in searches {
        for number in 0..search.arms.len() {
            if let Some(error) = escape(block, source, search, &search.arms[number]) {
                errors.push(error);
                search.arms[number].action = Action::Refused;
            }
        }
    }
    errors
}

fn escape(block: &Block<'_>, source: &Source, search: &Search, arm: &Arm) -> Option<Diagnostic> {
    let Action::Evaluate(body) = arm.action else {
        return None;
    };
    let mut held: Vec<(&Ident, &Binding)> = read_by_arm(block, search, arm);
    held.retain(|(_, binding)| binding.form.is_held());
    if held.is_empty() {
        return None;
    }
    let returned: Vec<Ident> = source.code(body).0.returned_names();
    returned.iter().find_map(|name| {
        let (_, binding) = held.iter().find(|(own, _)| *own == name)?;
        Some(short_lived(name, &binding.form))
    })
}

fn short_lived(name: &Ident, form: &Form) -> Diagnostic {
    let (reason, help): (&str, String) = match form {
        Form::Value { defaults, .. } if defaults.is_empty() => (
            "may take several operands",
            format!("write `one {name}` in the pattern to take one operand, or return a clone"),
        ),
        Form::Value { .. } => ("may be a default", "return a clone".to_owned()),
        Form::Context(_) => (
            "is a context",
            format!("return `{name}.position()` or `{name}.fill(..)`"),
        ),
        Form::Term | Form::Slice(_) | Form::Sequence { .. } => (
            "is a view of operands",
            format!("return `{name}.to_vec()`, or collect `{name}.iter()`"),
        ),
    };
    error(
        name,
        format!("`{name}` {reason}, so it lives only for its arm"),
    )
    .help(help)
}
