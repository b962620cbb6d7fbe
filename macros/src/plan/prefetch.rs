//! The variables whose terms a step asks the processor for before it needs them. `core/src/prefetch.rs` says why.
//!
//! In `Eval(Plus(x, y)) => Add(Eval(x), Eval(y))`, nothing reads `y` until all of `x` has been evaluated.

use std::collections::BTreeSet;

use super::planner::Planner;
use crate::model::{Part, Pat, Template, VarId};

/// Those that lie below the operands of `pattern`, and that `template` hands to a call after another call has returned.
/// The operands themselves have just been in the hands of the caller.
pub(super) fn prefetched(planner: Planner<'_>, pattern: &Pat, template: &Template) -> Vec<VarId> {
    let Pat::Node(_, _, operands) = pattern else {
        return Vec::new();
    };
    let mut late: LateOperands<'_> = LateOperands {
        planner,
        has_called: false,
        variables: BTreeSet::new(),
    };
    late.visit(template);
    let below = operands.iter().flat_map(|own| own.part().walk().skip(1));
    let below: BTreeSet<VarId> = below.filter_map(Part::variable).collect();
    late.variables.intersection(&below).copied().collect()
}

/// Collects the variables that are operands of any call but the first.
struct LateOperands<'a> {
    planner: Planner<'a>,
    has_called: bool,
    variables: BTreeSet<VarId>,
}

impl LateOperands<'_> {
    fn visit(&mut self, template: &Template) {
        let operands: Vec<&Template> = template.children();
        for operand in &operands {
            self.visit(operand);
        }
        if self.planner.callee(template).is_none() {
            return;
        }
        if self.has_called {
            self.variables
                .extend(operands.into_iter().filter_map(Template::variable));
        }
        self.has_called = true;
    }
}
