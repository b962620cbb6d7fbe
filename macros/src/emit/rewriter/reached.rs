//! Which impls a pass may come to from the impl that it begins in.
//!
//! An impl may name only the types of those. `impl Apply<Op>` cannot name the `Expr<'a>` of its
//! neighbour, as it has no `'a`.

use std::cell::RefCell;
use std::collections::BTreeSet;

use proc_macro2::TokenStream;

use super::rewriting::{Impl, Rewriting};
use crate::emit::child::{Access, TypeRoute, Visit};
use crate::model::{Clause, FamilyKind, Field, Type};

impl Rewriting<'_> {
    /// The numbers of the impls that a pass may come to from `owner`, which is one of them.
    pub(super) fn reached_from(&self, owner: usize) -> BTreeSet<usize> {
        let mut reached: BTreeSet<usize> = BTreeSet::from([owner]);
        let mut pending: Vec<usize> = vec![owner];
        while reached.len() < self.impls.len()
            && let Some(next) = pending.pop()
        {
            for called in self.called_by(&self.impls[next]) {
                if reached.insert(called) {
                    pending.push(called);
                }
            }
        }
        reached
    }

    /// The impls for the terms in the fields of `caller`'s type, and in its `where` templates.
    fn called_by(&self, caller: &Impl<'_>) -> Vec<usize> {
        let called: RefCell<Vec<usize>> = RefCell::default();
        let note = |ty: &Type| -> Option<TokenStream> {
            called.borrow_mut().push(self.rewritten(ty)?);
            Some(TokenStream::new())
        };
        let nothing: TokenStream = TokenStream::new();
        self.visiting(Access::Mutable, &TypeRoute::Unknown, &nothing, |visit| {
            let visit: Visit<'_> = Visit {
                target: &note,
                ..*visit
            };
            let ty: &Type = &caller.family.ty;
            if caller.family.kind == FamilyKind::List {
                visit.items(&Field::new(String::new(), ty.clone()), ty, &nothing);
            } else {
                visit.arms(&caller.family);
            }
            for clause in caller.rules.iter().flat_map(|rule| &rule.clauses) {
                if let Clause::Where(_, template) = clause {
                    visit.loose(&template.ty, &nothing);
                }
            }
        });
        called.into_inner()
    }
}
