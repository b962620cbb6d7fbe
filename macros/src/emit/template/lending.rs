//! A call of a function that borrows its operands.

use proc_macro2::TokenStream;
use syn::Ident;

use super::builder::{Builder, Destination, Supply};
use crate::emit::rewriter::Rewriting;
use crate::model::{FamilyRef, Template, Type};

/// A reference to an operand, and its owner, if nothing needs that after the call.
struct Loan {
    reference: TokenStream,
    owner: Option<TokenStream>,
}

impl<'a> Builder<'a> {
    /// The call of the function `group` for a variant with these `operands`.
    pub(super) fn lending_call(
        &mut self,
        rewriting: &Rewriting<'_>,
        group: usize,
        (family, variant): (&FamilyRef, usize),
        operands: &[Template],
        destination: &Destination,
    ) -> TokenStream {
        let rt = self.cx.rt;
        let holder = rewriting.holder(&family.ty);
        // What is at hand is lent last, so that no other operand moves it.
        let built: Vec<Option<Loan>> = operands
            .iter()
            .map(|operand| self.build_to_lend(operand, holder))
            .collect();
        let loans = built.into_iter().zip(operands);
        let loans: Vec<Loan> = loans
            .map(|(loan, operand)| loan.unwrap_or_else(|| self.lend(operand)))
            .collect();
        let references: Vec<TokenStream> =
            loans.iter().map(|loan| loan.reference.clone()).collect();
        let redex = rewriting.redex(family, variant, &references);
        if matches!(destination, Destination::Result(current, _) if *current == group) {
            return Rewriting::tail_call(&redex);
        }
        let call = rewriting.call(group, &redex);
        let owners = loans.iter().filter_map(|loan| loan.owner.as_ref());
        let value = code!(({ let __result = #call; #(#rt::drop(#owners);)* __result }));
        self.deliver(value, holder, destination)
    }

    /// None if the operand is at hand, and needs no value of its own.
    fn build_to_lend(&mut self, operand: &Template, holder: &Type) -> Option<Loan> {
        let is_held = |ty: &Type| ty.pointers() == holder.pointers();
        let is_at_hand = match operand
            .variable()
            .map(|variable| (variable, &self.supplies[&variable]))
        {
            Some((_, Supply::Owned(_, ty))) => is_held(ty),
            Some((variable, Supply::Borrowed(_, Some((_, ty))))) => {
                is_held(ty) && self.lasting.contains(&variable)
            }
            Some(_) => false,
            None => self.compute_shared(operand),
        };
        if is_at_hand {
            return None;
        }
        let value = self.operand(operand, holder);
        Some(Loan {
            reference: code!(&#value),
            owner: Some(value),
        })
    }

    fn lend(&mut self, operand: &Template) -> Loan {
        let owned = |name: &Ident, is_last: bool| Loan {
            reference: code!(&#name),
            owner: is_last.then(|| code!(#name)),
        };
        let Some(variable) = operand.variable() else {
            let is_last = self.take_shared(operand);
            return owned(&self.computed[operand].0, is_last);
        };
        let is_last = self.take(variable);
        match &self.supplies[&variable] {
            Supply::Owned(name, _) => owned(name, is_last),
            Supply::Borrowed(_, Some((pointer, _))) => Loan {
                reference: pointer.clone(),
                owner: None,
            },
            Supply::Rust(_)
            | Supply::Store(..)
            | Supply::Borrowed(_, None)
            | Supply::Items(_)
            | Supply::Built(_) => {
                unreachable!("only a term behind its pointer is at hand")
            }
        }
    }
}
