//! The data-flow graph of a function, as an arena whose nodes are computed when a pattern asks for them.

use std::borrow::Borrow;

use cranelift_codegen::ir::{DataFlowGraph, InstructionData, Opcode, Type, Value};
use termatch::{Arena, Term};

/// How a value is defined. Each has its type as a label.
#[derive(Term)]
#[term(id = Value)]
pub enum Def {
    /// A parameter, or the result of any other instruction. It equals only itself.
    Opaque(u32),
    Iconst(#[term(label)] Type, i64),
    Ineg(#[term(label)] Type, Value),
    Bnot(#[term(label)] Type, Value),
    Isub(#[term(label)] Type, Value, Value),
    Udiv(#[term(label)] Type, Value, Value),
    #[term(commutative)]
    Iadd(#[term(label)] Type, Value, Value),
    #[term(commutative)]
    Imul(#[term(label)] Type, Value, Value),
    #[term(commutative)]
    Band(#[term(label)] Type, Value, Value),
    #[term(commutative)]
    Bor(#[term(label)] Type, Value, Value),
    #[term(commutative)]
    Bxor(#[term(label)] Type, Value, Value),
}

pub struct View<'f>(pub &'f DataFlowGraph);

impl View<'_> {
    /// None if no rule knows the instruction that defines `value`.
    fn definition(&self, value: Value) -> Option<Def> {
        let ty = self.0.value_type(value);
        let instruction = self.0.value_def(value).inst().filter(|_| ty.is_int())?;
        Some(match self.0.insts[instruction] {
            InstructionData::UnaryImm {
                opcode: Opcode::Iconst,
                imm,
            } => {
                let unused = i64::BITS.saturating_sub(ty.bits());
                Def::Iconst(ty, imm.bits() << unused >> unused)
            }
            InstructionData::Unary {
                opcode: Opcode::Ineg,
                arg,
            } => Def::Ineg(ty, arg),
            InstructionData::Unary {
                opcode: Opcode::Bnot,
                arg,
            } => Def::Bnot(ty, arg),
            InstructionData::Binary {
                opcode,
                args: [a, b],
            } => match opcode {
                Opcode::Isub => Def::Isub(ty, a, b),
                Opcode::Udiv => Def::Udiv(ty, a, b),
                Opcode::Iadd => Def::Iadd(ty, a, b),
                Opcode::Imul => Def::Imul(ty, a, b),
                Opcode::Band => Def::Band(ty, a, b),
                Opcode::Bor => Def::Bor(ty, a, b),
                Opcode::Bxor => Def::Bxor(ty, a, b),
                _ => return None,
            },
            _ => return None,
        })
    }
}

impl Arena<Def> for View<'_> {
    type Id = Value;

    fn node(&self, id: &Value) -> impl Borrow<Def> {
        let value = self.0.resolve_aliases(*id);
        self.definition(value)
            .unwrap_or(Def::Opaque(value.as_u32()))
    }
}
