//! What the checks find in the rules of one block.

use proc_macro_error3::Diagnostic;
use proc_macro2::TokenStream;

use crate::check::{Checker, Coverage, Dead};
use crate::error::{error, line, warning};
use crate::halt::Halt;
use crate::model::{Item, Part, Rule, Run};
use crate::resolve::{Block, Source};
use crate::syntax::{Head, Level};
use crate::{check, syntax};

/// The most covering rules that one message quotes.
const QUOTED: usize = 8;

/// The dead rules of a block, and a value that a `match` misses. One that it may come to miss is a warning.
pub fn errors(block: &Block<'_>, warnings: &mut TokenStream) -> Result<Vec<Diagnostic>, Halt> {
    let set = &block.resolved.set;
    let mut errors = Vec::new();
    if matches!(block.written.head, Head::All { .. }) {
        return Ok(errors);
    }
    let mut checker = Checker::new(set);
    let dead = checker.dead_rules(|rule| !block.written.allows(rule.number, syntax::UNREACHABLE));
    errors.extend(dead.iter().map(|dead| unreachable(block, dead)));

    let is_whole = !block.written.is_damaged && set.rules.len() == block.written.rules.len();
    let is_whole = is_whole && !block.resolved.is_uninhabited;
    let Head::Match { subject } = &block.written.head else {
        return Ok(errors);
    };
    let at = crate::error::SpanRange::from_tokens(subject);
    let error = match if is_whole {
        checker.coverage()
    } else {
        Coverage::Complete
    } {
        Coverage::Complete => return Ok(errors),
        Coverage::CompleteToday => {
            let note = "these rules name every variant of a `#[non_exhaustive]` enum from another crate, \
                        which may add more: end with `_ => ..`";
            if !is_silenced(block, 0) {
                warnings.extend(warning(at.first, "NonExhaustive", note));
            }
            return Ok(errors);
        }
        Coverage::Misses(value)
            if let Some((_, path)) = block
                .resolved
                .unread_tags
                .iter()
                .find(|(variant, _)| value.contains(variant)) =>
        {
            return Err(Halt::Missing(vec![path.clone()]));
        }
        Coverage::Misses(_) if let Some(path) = block.resolved.guessed.first() => {
            return Err(Halt::Missing(vec![path.clone()]));
        }
        Coverage::Misses(value) => error(
            &at,
            format!("non-exhaustive rules: `{value}` is not covered"),
        ),
        Coverage::Unknown => error(
            &at,
            "non-exhaustive rules: they are too intricate to be shown to cover every value",
        ),
    };
    let is_conditional = |rule: &Rule| {
        !rule.clauses.is_empty()
            || rule.pattern.part().has_code()
            || rule.variables.iter().any(|variable| variable.is_repeated)
    };
    let repeats = |part: Part<'_>| matches!(part, Part::Item(Item::Run(Run { unit: Some(_), .. })));
    let notes = [
        (
            set.rules.iter().any(is_conditional),
            "a rule with a guard, `{ expr }` or a repeated variable does not count",
        ),
        (
            set.rules
                .iter()
                .any(|rule| rule.pattern.part().walk().any(repeats)),
            "`p*` and `p+` count only for short lists",
        ),
    ];
    let error = notes
        .into_iter()
        .filter(|note| note.0)
        .fold(error, |error, note| error.note(note.1.into()));
    errors.push(error.help("add a rule for it, or end with `_ => ..`".into()));
    Ok(errors)
}

/// Why a rule is dead, as a sentence.
pub fn reason(block: &Block<'_>, dead: &Dead) -> String {
    let quote = |&rule: &usize| {
        let written = &block.written.rules[block.resolved.set.rules[rule].number];
        format!(
            "`{}` on line {}",
            written.pattern_text,
            line(written.pattern.extent.first)
        )
    };
    let mut quoted: Vec<String> = dead.covered_by.iter().take(QUOTED).map(quote).collect();
    if dead.covered_by.len() > QUOTED {
        quoted.push(format!("{} more", dead.covered_by.len() - QUOTED));
    }
    let since = if dead.laws.is_empty() {
        String::new()
    } else {
        format!(", since {}", dead.laws.join(" and "))
    };
    match quoted.split_last() {
        None => format!("this pattern matches nothing{since}"),
        Some((only, [])) => format!("{only} matches all that it does{since}"),
        Some((last, others)) => {
            format!(
                "{} and {last} together match all that it does{since}",
                others.join(", ")
            )
        }
    }
}

fn unreachable(block: &Block<'_>, dead: &Dead) -> Diagnostic {
    let help = match dead.covered_by.len() {
        0 if !dead.laws.is_empty() => {
            "nested applications are flattened, so no operand is itself an application"
        }
        0 => "remove it",
        1 => "move it above that rule, or remove it",
        _ => "move it above those rules, or remove it",
    };
    let pattern = &block.written.rules[block.resolved.set.rules[dead.rule].number].pattern;
    error(pattern, "unreachable rule")
        .note(reason(block, dead))
        .help(help.into())
}

/// Whether the rule with this number allows a lint that all the macro's warnings belong to.
fn is_silenced(block: &Block<'_>, rule: usize) -> bool {
    block.written.allows(rule, "deprecated") || block.written.allows(rule, "warnings")
}

/// The warnings that resolution has noted for the rules of a block.
pub fn noted(block: &Block<'_>) -> TokenStream {
    let noted = block.resolved.warnings.iter();
    let wanted = noted.filter(|(rule, _)| !is_silenced(block, *rule));
    wanted.map(|(_, warning)| warning.clone()).collect()
}

/// Items that make rustc warn.
pub fn warnings(block: &Block<'_>) -> TokenStream {
    let is_wanted =
        |rule: usize| !is_silenced(block, rule) && !block.written.allows(rule, syntax::EXPONENTIAL);
    let rules = block
        .resolved
        .set
        .rules
        .iter()
        .filter(|rule| is_wanted(rule.number));
    let slips = rules.flat_map(|rule| {
        check::exponential_variables(rule)
            .into_iter()
            .map(|variable| &block.resolved.names[rule.number][variable.0])
    });
    let warn = |name: &syn::Ident| {
        let note = format!(
            "`{name}` may take any subset of the operands, so its guard may run exponentially often: \
             write `one {name}`, or put `#[allow({})]` on the rule",
            syntax::EXPONENTIAL,
        );
        warning(name.span(), "ExponentialPattern", &note)
    };
    slips.map(warn).collect()
}

/// Reports the rules that always match their own result, at the level of `looping_rules`.
pub fn loops(
    block: &Block<'_>,
    has_other_impls: bool,
    source: &Source,
    errors: &mut Vec<Diagnostic>,
    warnings: &mut TokenStream,
) {
    const MESSAGE: &str = "this rule loops: its result always matches it again";
    const HELP: &str = "add a guard that its result fails, or put `#[allow(looping_rules)]` on it";
    let set = &block.resolved.set;
    let usual = if block.is_in_place() {
        Level::Warn
    } else {
        Level::Allow
    };
    let may_fail = |code: &crate::model::Code| source.code(code.id).0.may_fail();
    // A rule that has an error is missing from the set, and may be the one that ends a loop.
    let is_whole: bool = set.rules.len() == block.written.rules.len();
    let rules: &[Rule] = if is_whole { &set.rules } else { &[] };
    for (index, rule) in rules.iter().enumerate() {
        let level = block
            .written
            .level(rule.number, syntax::LOOPING)
            .unwrap_or(usual);
        if level == Level::Allow || !check::loops(set, index, has_other_impls, &may_fail) {
            continue;
        }
        let pattern = &block.written.rules[rule.number].pattern;
        if level == Level::Deny {
            errors.push(
                error(pattern, MESSAGE)
                    .note("`looping_rules` is denied here".into())
                    .help(HELP.into()),
            );
        } else if !block.written.allows(rule.number, "warnings") {
            warnings.extend(warning(
                pattern.extent.first,
                "LoopingRule",
                &format!("{MESSAGE}: {HELP}"),
            ));
        }
    }
}
