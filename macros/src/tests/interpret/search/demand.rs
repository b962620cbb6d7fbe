//! Under `lazy`, giving up when an operand must be forced before it is read.

use termatch::__rt::Node;

use super::state::{Flow, Leave, Searcher};
use crate::automaton::NodeId;
use crate::plan::{Count, Demand, Need};
use crate::tests::interpret::children::count;
use crate::tests::interpret::paths::{self, Path};

impl Searcher<'_, '_> {
    pub fn meet_demands(&mut self, node: NodeId) -> Flow {
        let search = self.search;
        for demand in search.demands.get(&node).into_iter().flatten() {
            if let Some(path) = self.lacks(demand) {
                paths::take(path);
                return Err(Leave::GaveUp);
            }
        }
        Ok(())
    }

    /// The kind of the demand, if it had to be filed.
    fn lacks(&mut self, demand: &Demand) -> Option<Path> {
        let rule = self.scope.first_rule;
        let path: Vec<_> = demand.path.iter().map(|number| self.sum(number)).collect();
        let numbers = match &demand.need {
            Need::Head(term) => {
                let has_rules =
                    self.program.reach(self.term(*term)) != 0 || self.runtime().has_company();
                return (has_rules && self.runtime().forcing().lacks_head(&path, rule))
                    .then_some(Path::DemandHead);
            }
            Need::OperandsOfWrapper(term, _) if !self.term(*term).is_wrapper() => return None,
            Need::OperandsUnderLaw(term, _) if !Node::symbol(self.term(*term).head()).has_law() => {
                return None;
            }
            Need::Operands | Need::OperandsOfWrapper(..) | Need::OperandsUnderLaw(..) => {
                return self
                    .runtime()
                    .forcing()
                    .lacks_operands(&path, rule)
                    .then_some(Path::DemandOperands);
            }
            Need::Operand(number) => self.sum(number)..self.sum(number) + 1,
            Need::OperandsIn {
                place,
                children,
                before,
            } => self.sum(before)..self.sum(before) + count(children, self.term(*place)),
            Need::Operator { .. } => panic!("no generated symbol has an operator"),
        };
        self.runtime()
            .forcing()
            .lacks_normal(&path, numbers, rule)
            .then_some(Path::DemandNormal)
    }

    fn sum(&self, counts: &[Count]) -> usize {
        let each = |part: &Count| match part {
            Count::Field {
                node,
                variant,
                field,
                children,
                ..
            } => {
                assert_eq!(self.term(*node).variant().1, *variant);
                count(children, &self.term(*node).fields()[*field])
            }
            Count::Items {
                list,
                end,
                children,
            } => {
                let items = self.list(*list).run(0..self.position(*list, *end));
                items.iter().map(|item| count(children, item)).sum()
            }
        };
        counts.iter().map(each).sum()
    }
}
