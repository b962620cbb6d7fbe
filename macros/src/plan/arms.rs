//! The arms of a search: which variables each reads, and which guards it runs.

use std::collections::BTreeSet;

use super::ir::{Action, Arm, Capture, Usage};
use super::searches::Stage;
use crate::automaton::places::Binding;
use crate::automaton::{Automaton, Line, Purpose};
use crate::model::{Body, Clause, Code, Part, Rule, Template, VarId};

/// A line that has matched, for which an action is being planned.
pub(super) struct Matched<'m> {
    pub rule: &'m Rule,
    pub automaton: &'m Automaton,
    line: &'m Line,
    captures: Vec<Capture>,
}

impl<'m> Matched<'m> {
    pub fn binding(&self, variable: VarId) -> &'m Binding {
        &self.line.bindings[&variable]
    }

    /// Asks the search to hand over `wanted`, and gives its number.
    pub fn capture(&mut self, wanted: Capture) -> usize {
        if let Some(number) = self.captures.iter().position(|other| *other == wanted) {
            return number;
        }
        self.captures.push(wanted);
        self.captures.len() - 1
    }

    /// The template of a rewrite rule.
    pub fn template(&self) -> &'m Template {
        let template: Option<&Template> = self.rule.template();
        template.expect("the body of a rewrite rule is a template")
    }
}

impl Stage<'_> {
    /// An arm for each line that can be reached, with the action that `plan` gives it.
    pub(super) fn arms(&self, mut plan: impl FnMut(&mut Matched<'_>) -> Action) -> Vec<Arm> {
        let automaton: &Automaton = &self.automaton;
        let roots = automaton.unreached.iter().chain([&automaton.root]);
        let reached: BTreeSet<usize> = roots
            .flat_map(|&root| automaton.graph.accepted(root))
            .collect();
        let lines = reached.into_iter();
        lines.map(|line| self.arm(line, &mut plan)).collect()
    }

    fn arm(&self, number: usize, plan: impl FnOnce(&mut Matched<'_>) -> Action) -> Arm {
        let line: &Line = &self.automaton.lines[number];
        let (rule, purpose) = self.rules[line.rule];
        let (guards, passed_guards): (Vec<&Code>, Vec<&Code>) = match purpose {
            Purpose::Pattern | Purpose::Every => (guards(rule.split_clauses().1), Vec::new()),
            Purpose::First | Purpose::Lazy => (Vec::new(), guards(&rule.clauses)),
        };
        let code: Vec<&Code> = match &rule.body {
            Body::Expression(code) => vec![code],
            Body::Template(template) => template.code().collect(),
        };
        let all_code = guards.iter().chain(&code);
        let reads: BTreeSet<VarId> = all_code.flat_map(|code| &code.reads).copied().collect();
        let values = reads.iter().map(|variable| &line.bindings[variable]);
        let mut matched: Matched<'_> = Matched {
            rule,
            automaton: &self.automaton,
            line,
            captures: values.cloned().map(Capture::Value).collect(),
        };
        let action: Action = plan(&mut matched);
        Arm {
            rule: rule.number,
            lines: vec![(number, matched.captures)],
            reads: reads.into_iter().collect(),
            uses: uses(rule),
            guards: guards.iter().map(|guard| guard.id).collect(),
            passed_guards: passed_guards.iter().map(|guard| guard.id).collect(),
            code: code.iter().map(|code| code.id).collect(),
            has_where: rule.where_templates().next().is_some(),
            action,
        }
    }
}

/// The alternatives of one rule share an arm, so that its body is emitted once.
pub(super) fn merge_alternatives(arms: Vec<Arm>) -> Vec<Arm> {
    let mut merged: Vec<Arm> = Vec::new();
    for arm in arms {
        match merged.last_mut() {
            Some(last) if last.rule == arm.rule => last.lines.extend(arm.lines),
            _ => merged.push(arm),
        }
    }
    merged
}

fn guards(clauses: &[Clause]) -> Vec<&Code> {
    let clauses = clauses.iter();
    clauses
        .filter_map(|clause| match clause {
            Clause::If(guard) => Some(guard),
            Clause::Where(..) | Clause::Extract(_) => None,
        })
        .collect()
}

/// How each variable is used, apart from the Rust code of the rule's body.
fn uses(rule: &Rule) -> Vec<Usage> {
    let parts = rule.patterns().flat_map(|pattern| pattern.part().walk());
    let code = parts
        .filter_map(Part::guard)
        .chain(guards(&rule.clauses))
        .chain(rule.where_templates().flat_map(Template::code));
    let mut needed: BTreeSet<VarId> = code.flat_map(|code| &code.reads).copied().collect();
    let templates = rule.where_templates().chain(rule.template());
    needed.extend(templates.flat_map(Template::variables));

    let variables = rule.variables.iter().enumerate();
    variables
        .map(|(number, variable)| {
            if variable.is_repeated || needed.contains(&VarId(number)) {
                Usage::Needed
            } else if variable.is_private {
                Usage::Hidden
            } else {
                Usage::Unneeded
            }
        })
        .collect()
}
