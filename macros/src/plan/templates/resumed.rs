//! The search and the fallback of a call whose match is resumed. `resume` finds such calls.

use super::instance::{Instance, Placing};
use super::resume::Resumption;
use crate::automaton::Purpose;
use crate::model::{Template, VarId};
use crate::plan::ir::{Action, Arm, Resumed, Value, ValueKind};
use crate::plan::planner::Planner;
use crate::plan::searches::Stage;

impl Instance<'_> {
    /// None if the root of `call` is to be built or called as usual.
    pub(super) fn resume(&mut self, call: &Template, placing: &Placing) -> Option<ValueKind> {
        let planner: Planner<'_> = self.planner;
        let analyzer = self.analyzer?;
        let (family, variant) = call.head()?;
        let function: usize = self.rules().function_of(family, variant)?;
        // A resumed match owns its holes. In place of a call that borrows, it must save a node to be worth that.
        let mut operands = call.children().into_iter();
        let builds_node: bool =
            operands.any(|part| part.head().is_some() && part.variables().next().is_some());
        if planner.borrows(function) && !builds_node {
            return None;
        }
        let resumption: Resumption<'_> = analyzer.resume(call, &|part| self.is_repeated(part))?;
        if resumption.rules.is_empty() {
            let mut stable: Template = call.clone();
            stable.set_stable(true);
            return Some(self.fresh_value(&stable, placing).kind);
        }
        let block: usize = planner.impl_of(&call.ty)?;
        let rules = resumption.rules.iter().map(|rule| (rule, Purpose::First));
        let subject = planner.derived_subject(block, &resumption.subject);
        let stage: Stage<'_> = planner.stage(subject, rules.collect()).ok()?;

        let holes = resumption.holes.iter();
        let holes: Vec<Value> = holes.map(|(hole, ty)| self.operand(hole, ty)).collect();
        let arms: Vec<Arm> = stage.arms(|matched| {
            Action::Resume(matched.build(planner.instance(), matched.template(), placing, true))
        });
        let node: Placing = Placing::of(&call.ty);
        self.resumed.push(Resumed {
            call: call.clone(),
            search: planner.search(&stage, arms),
            otherwise: from_holes(planner, &resumption, placing),
            node: from_holes(planner.without_rules(), &resumption, &node),
        });
        Some(ValueKind::Resumed {
            number: self.resumed.len() - 1,
            holes,
        })
    }
}

/// The call, on the owned values of its holes.
fn from_holes(planner: Planner<'_>, resumption: &Resumption<'_>, placing: &Placing) -> Value {
    let mut instance: Instance<'_> = planner.instance();
    for (number, (_, ty)) in resumption.holes.iter().enumerate() {
        instance.own(VarId(number), ty);
    }
    instance.placed_value_of(&resumption.otherwise, placing)
}
