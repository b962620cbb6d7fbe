//! Rules that only walk down their operands, such as `Less(Next(a), Next(b)) => Less(a, b)`.
//!
//! Owning each subterm on the way would count its pointer up and down. So for as long as such a rule
//! applies again, it runs as a loop over references, and only the last ones are cloned.

use std::collections::HashMap;

use proc_macro2::TokenStream;
use syn::Ident;

use crate::emit::context::{local, through};
use crate::emit::rewriter::Rewriting;
use crate::model::{Body, Pat, Rule, TemplateKind, Type, VarId};

#[derive(Default)]
struct Descent {
    /// The conditions under which the rule applies.
    tests: Vec<TokenStream>,
    /// Each variable as a reference to its field, with the field's type.
    fields: HashMap<VarId, (Ident, Type)>,
    names: usize,
}

impl Rewriting<'_> {
    /// The body of `rule` in deep mode, if it is a descent. It follows the count of the first step.
    pub(super) fn descent(&self, rule: &Rule, earlier: &[&Rule]) -> Option<TokenStream> {
        let (Pat::Node(family, variant, patterns), Body::Template(template)) =
            (&rule.pattern, &rule.body)
        else {
            return None;
        };
        let TemplateKind::Node(_, result, operands, false) = &template.kind else {
            return None;
        };
        let rt = self.cx.rt;
        let holder = self.holder(&family.ty);
        let fields = &family.variants[*variant].fields;
        let is_plain = rule.clauses.is_empty()
            && self.cx.types.are_plain()
            && family.symbols_over(*variant).next().is_none()
            && rule.variables.iter().all(|variable| !variable.is_repeated);
        let is_counted = !holder.pointers().is_empty()
            && fields
                .iter()
                .all(|field| field.ty.pointers() == holder.pointers());
        if result != variant
            || !is_plain
            || !is_counted
            || earlier
                .iter()
                .any(|other| !other.pattern.excludes(&rule.pattern))
        {
            return None;
        }

        let cursors: Vec<(usize, Ident)> = (0..fields.len())
            .map(|field| (field, local("cursor", field)))
            .collect();
        let mut descent = Descent::default();
        for ((pattern, field), (_, cursor)) in patterns.iter().zip(fields).zip(&cursors) {
            self.descend(pattern, cursor, &field.ty, &mut descent)?;
        }
        let next = operands.iter().map(|operand| {
            Some(
                &descent
                    .fields
                    .get(&operand.variable()?)
                    .filter(|found| found.1.pointers() == holder.pointers())?
                    .0,
            )
        });
        let next = next.collect::<Option<Vec<_>>>()?;
        let tests = Some(&descent.tests).filter(|tests| !tests.is_empty())?;

        let start = self.redex_pattern(family, *variant, &cursors);
        let cursors = cursors.iter().map(|cursor| &cursor.1).collect::<Vec<_>>();
        let node = self.redex(
            family,
            *variant,
            &cursors
                .iter()
                .map(|cursor| code!(#rt::Clone::clone(#cursor)))
                .collect::<Vec<_>>(),
        );
        Some(code!({
            let (#(mut #cursors,)*) = match &__node { #start => (#(#cursors,)*), _ => #rt::unreachable() };
            let mut __steps = __run.spare_steps() + 1;
            while __steps != 0 #(&& #tests)* {
                (#(#cursors,)*) = (#(#next,)*);
                __steps -= 1;
            }
            __run.spend_down_to(__steps);
            __node = #node;
            continue;
        }))
    }

    /// None if the pattern has more than constructors and variables.
    fn descend(
        &self,
        pattern: &Pat,
        field: &Ident,
        ty: &Type,
        descent: &mut Descent,
    ) -> Option<()> {
        match pattern {
            Pat::Any => {}
            Pat::Bind(variable, inner) => {
                descent
                    .fields
                    .insert(*variable, (field.clone(), ty.clone()));
                self.descend(inner, field, ty, descent)?;
            }
            Pat::Node(family, variant, patterns) => {
                let names: Vec<(usize, Ident)> = (0..patterns.len())
                    .map(|at| (at, local("below", descent.names + at)))
                    .collect();
                descent.names += names.len();
                let node = self.cx.pattern(family, *variant, &names);
                let value = through(code!(#field), ty);
                descent.tests.push(code!(let #node = #value));
                for ((pattern, field), (_, name)) in patterns
                    .iter()
                    .zip(&family.variants[*variant].fields)
                    .zip(&names)
                {
                    self.descend(pattern, name, &field.ty, descent)?;
                }
            }
            _ => return None,
        }
        Some(())
    }
}
