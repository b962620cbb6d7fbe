//! The automata of a row of rules.

use syn::Ident;

use crate::automaton::{Automaton, Purpose, Refusal, Settings};
use crate::error::{Result, error};
use crate::model::{Clause, Rule, Type};
use crate::resolve::Source;
use crate::{limits, syntax};

/// A resolved block.
#[derive(Clone, Copy)]
pub struct Block<'a> {
    pub written: &'a syntax::Block,
    pub subject: &'a Type,
    pub names: &'a [Vec<Ident>],
    pub settings: Settings,
}

/// The automaton of some rules in a row, and its arms.
pub struct Stage<'a> {
    pub automaton: Automaton,
    pub rules: Vec<(&'a Rule, Purpose)>,
}

impl<'a> Block<'a> {
    pub fn stage(self, rules: Vec<(&'a Rule, Purpose)>, holders: &[Type]) -> Result<Stage<'a>> {
        let refuse = |(index, refusal): (usize, Refusal)| {
            let pattern = &self.written.rules[rules[index].0.number].pattern;
            match refusal {
                Refusal::Unordered => error(
                    pattern,
                    "an inline guard here needs a variable that cannot be bound before it",
                )
                .help("move the guard to after the variables that it reads".into()),
                Refusal::TooLarge => error(
                    pattern,
                    format!(
                        "a rule may make at most {} tests, and this one is too intricate",
                        limits::TESTS
                    ),
                )
                .help("match a part of it in a block of its own, in a guard".into()),
            }
        };
        let automaton =
            Automaton::build(self.subject, &rules, holders, self.settings).map_err(refuse)?;
        Ok(Stage { automaton, rules })
    }

    /// An arm may borrow from the temporaries of its guard, if its rule matches in one way only. Such
    /// a guard runs in the arm, so the rules that could match after it fails form a later stage.
    pub fn stages(
        self,
        source: &Source,
        rules: &[&'a Rule],
        purpose: Purpose,
        holders: &[Type],
    ) -> Result<Vec<Stage<'a>>> {
        let binds = |clause: &Clause| matches!(clause, Clause::If(guard) if !source.code(guard.id).0.lets.is_empty());
        let mut stages = vec![Vec::<(&Rule, Purpose)>::new()];
        let mut guarded: Vec<&Rule> = Vec::new();
        for &rule in rules {
            if guarded
                .iter()
                .any(|earlier| !earlier.pattern.excludes(&rule.pattern))
            {
                stages.push(Vec::new());
                guarded.clear();
            }
            let has_only_guards = rule
                .clauses
                .iter()
                .all(|clause| matches!(clause, Clause::If(_)));
            let runs_guards = has_only_guards
                && rule.clauses.iter().any(binds)
                && rule.pattern.is_single_way()
                && purpose == Purpose::First;
            guarded.extend(runs_guards.then_some(rule));
            stages.last_mut().into_iter().for_each(|stage| {
                stage.push((
                    rule,
                    if runs_guards {
                        Purpose::Pattern
                    } else {
                        purpose
                    },
                ))
            });
        }
        stages
            .into_iter()
            .map(|rules| self.stage(rules, holders))
            .collect()
    }
}
