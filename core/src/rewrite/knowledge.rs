//! What the lazy strategy has forced in the current term, and what it is asked to force.

use std::ops::Range;

/// What the automaton needs of the subterm at some path.
#[derive(Clone)]
pub(super) enum Need {
    /// That no step can change its constructor.
    Head,
    /// That all its operands are normal.
    AllOperands,
    /// That these operands are normal.
    Operands(Range<usize>),
}

#[derive(Clone)]
pub(super) struct Demand {
    /// What remains of the path, innermost first.
    pub(super) path: Vec<usize>,
    pub(super) need: Need,
}

/// The facts about one subterm. Without them, a term that is stuck at every level would be forced
/// twice at each.
#[derive(Default)]
pub(super) struct Known {
    pub(super) is_stable: bool,
    has_normal_operands: bool,
    /// The rules before this one have failed at this node.
    pub(super) next_rule: usize,
    operands: Vec<Known>,
}

/// Does not recurse, as a term may be of any depth.
impl Drop for Known {
    #[inline]
    fn drop(&mut self) {
        while let Some(mut operand) = self.operands.pop() {
            self.operands.append(&mut operand.operands);
        }
    }
}

impl Known {
    pub(super) fn has_normal_operands(&self) -> bool {
        self.has_normal_operands
    }

    pub(super) fn note_normal_operands(&mut self) {
        self.has_normal_operands = true;
        self.operands.clear();
    }

    /// For when the operands have new numbers.
    pub(super) fn forget_operands(&mut self) {
        self.operands.clear();
    }

    pub(super) fn operand(&mut self, number: usize) -> &mut Self {
        if self.operands.len() <= number {
            self.operands.resize_with(number + 1, Self::default);
        }
        &mut self.operands[number]
    }

    /// Whether the subterm at `path` has what is needed.
    pub(super) fn covers(&self, path: &[usize], need: &Need) -> bool {
        if self.has_normal_operands {
            return true;
        }
        let operand = |number: usize| self.operands.get(number);
        match (path, need) {
            ([number, path @ ..], _) => {
                operand(*number).is_some_and(|operand| operand.covers(path, need))
            }
            ([], Need::Head) => self.is_stable,
            ([], Need::AllOperands) => false,
            ([], Need::Operands(numbers)) => numbers.clone().all(|number| {
                operand(number)
                    .is_some_and(|operand| operand.is_stable && operand.has_normal_operands)
            }),
        }
    }

    /// Notes that `demand` has been met, as far as it concerns the operands `among`.
    pub(super) fn learn(&mut self, demand: &Demand, among: &Range<usize>) {
        if demand
            .path
            .last()
            .is_some_and(|first| !among.contains(first))
        {
            return;
        }
        let known = demand
            .path
            .iter()
            .rev()
            .fold(self, |known, &number| known.operand(number));
        match &demand.need {
            Need::Head => known.is_stable = true,
            Need::AllOperands => known.note_normal_operands(),
            Need::Operands(numbers) => {
                for number in numbers
                    .clone()
                    .filter(|number| !demand.path.is_empty() || among.contains(number))
                {
                    let operand = known.operand(number);
                    operand.is_stable = true;
                    operand.note_normal_operands();
                }
            }
        }
    }
}
