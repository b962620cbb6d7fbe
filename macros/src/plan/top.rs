//! The ways into the planner.

use std::cell::OnceCell;

use super::arms::{Matched, merge_alternatives};
use super::ir::{Action, Every, Plan, Program, Search, Value};
use super::planner::Planner;
use super::request::{Head, Refusal, Request};
use super::searches::Stage;
use super::templates::Instance;
use crate::automaton::places::{ChoiceOp, Op, TestOp};
use crate::automaton::{Automaton, Purpose};
use crate::model::{
    Body, CodeFacts, Rule, RuleSet, Template, TemplateKind, Type, TypeFacts, VarId,
};

/// The plan of one call of `rules!`.
pub fn plan(request: Request<'_>) -> Result<Plan, Refusal> {
    let blocks = request.blocks.into_iter();
    let (mut sets, settings): (Vec<RuleSet>, Vec<_>) =
        blocks.map(|block| (block.set, block.settings)).unzip();
    let refusal: OnceCell<Refusal> = OnceCell::new();
    let planner: Planner<'_> = Planner::new(request.types, request.code, &settings, &refusal);
    let program: Program = match &request.head {
        Head::Match => Program::First(planner.first(&sets[0])?),
        Head::All => Program::Every(Box::new(planner.every(&sets[0])?)),
        Head::Impls(impls) => Program::Rewriting(planner.rewriting(impls, &mut sets)?),
    };
    match refusal.into_inner() {
        Some(refusal) => Err(refusal),
        None => Ok(Plan { sets, program }),
    }
}

/// How a template without variables is built where no rule sees it: a default, or a placeholder.
pub fn plain_value(types: &dyn TypeFacts, code: &dyn CodeFacts, template: &Template) -> Value {
    term_value(types, code, template, &template.ty, &[])
}

/// How `term!` builds a `target` from the Rust variables with these `names`.
pub fn term_value(
    types: &dyn TypeFacts,
    code: &dyn CodeFacts,
    template: &Template,
    target: &Type,
    names: &[String],
) -> Value {
    // A variable is moved at its last use, unless Rust code mentions it after that.
    let mut needed: Vec<VarId> = Vec::new();
    for (number, name) in names.iter().enumerate() {
        let uses = template.walk().filter(|part| match &part.kind {
            TemplateKind::Code(own) => code.mentions(own.id, name),
            _ => part.variable() == Some(VarId(number)),
        });
        if uses.last().is_some_and(|part| part.variable().is_none()) {
            needed.push(VarId(number));
        }
    }
    // Only a search or a walk can be refused, and such a value has neither.
    let refusal: OnceCell<Refusal> = OnceCell::new();
    let mut instance: Instance<'_> = Planner::new(types, code, &[], &refusal).instance();
    instance.take_rust_variables(&needed);
    instance.value_of(template, target)
}

impl Planner<'_> {
    fn first(self, set: &RuleSet) -> Result<Vec<Search>, Refusal> {
        let rules: Vec<&Rule> = set.rules.iter().collect();
        let stages = self.stages(self.subject(0, &set.subject), &rules, Purpose::First)?;
        let searches = stages
            .iter()
            .map(|stage| self.search(stage, merge_alternatives(stage.arms(evaluate))));
        Ok(searches.collect())
    }

    fn every(self, set: &RuleSet) -> Result<Every, Refusal> {
        let rules = set.rules.iter().map(|rule| (rule, Purpose::Every));
        let stage: Stage<'_> = self.stage(self.subject(0, &set.subject), rules.collect())?;
        let automaton: &Automaton = &stage.automaton;
        let last_goals = automaton.lines.iter().flat_map(|line| line.goals.last());
        let mut last_ops = last_goals.map(|goal| &automaton.places[goal.place()].op);
        let mut choices = automaton.choices();
        Ok(Every {
            search: self.search(&stage, stage.arms(evaluate)),
            is_eager: automaton.has_few_matches() && !self.can_spread_arms(set),
            remembers: last_ops.any(|op| matches!(op, Op::Test(TestOp::IsNew(..)))),
            may_go_on: !choices.any(|op| matches!(op, Op::Choice(ChoiceOp::Deep(..)))),
        })
    }

    /// Whether each arm of an `all` block can stand where its rule matches, and mean what it does in one `match` with
    /// the others. There, a `&String` may be coerced to the `&str` of another arm.
    fn can_spread_arms(self, set: &RuleSet) -> bool {
        let has_exact_type = |rule: &Rule| matches!(&rule.body, Body::Expression(arm) if self.code.has_exact_type(arm.id));
        let mut code = set.rules.iter().flat_map(Rule::code);
        set.rules.iter().any(has_exact_type) && !code.any(|code| self.code.may_leave(code.id))
    }
}

fn evaluate(matched: &mut Matched<'_>) -> Action {
    match &matched.rule.body {
        Body::Expression(code) => Action::Evaluate(code.id),
        Body::Template(_) => unreachable!("only a rewrite rule has a template"),
    }
}
