//! A call of a function that borrows its operands.

use super::instance::Instance;
use crate::model::{FamilyRef, Template, Type};
use crate::plan::ir::{Call, Loan, ValueKind};

impl Instance<'_> {
    pub(super) fn lend(
        &mut self,
        family: &FamilyRef,
        variant: usize,
        operands: &[Template],
        call: Call,
    ) -> ValueKind {
        let held: Type = self.planner.held(&family.ty);
        let mut loans: Vec<Loan> = Vec::new();
        for operand in operands {
            loans.push(self.loan(operand, &held));
        }
        // What is at hand is used last, so that no other operand moves it.
        for (loan, operand) in loans.iter_mut().zip(operands) {
            match loan {
                Loan::Built(_) => {}
                Loan::Variable { variable, is_last } => *is_last = self.use_variable(*variable),
                Loan::Repeated(repeated) => repeated.is_last = self.use_repeated(operand),
            }
        }
        ValueKind::Lent {
            family: family.clone(),
            variant,
            loans,
            call,
        }
    }

    fn loan(&mut self, operand: &Template, held: &Type) -> Loan {
        if let Some(variable) = operand.variable()
            && let Some(ty) = self.at_hand.get(&variable)
            && ty.pointers() == held.pointers()
        {
            return Loan::Variable {
                variable,
                is_last: false,
            };
        }
        if self.is_repeated(operand) {
            return Loan::Repeated(self.build_once(operand));
        }
        Loan::Built(self.operand(operand, held))
    }
}
