//! How many levels of a rule's result a pass in place must look at again.

use proc_macro2::TokenStream;

use super::rewriting::Rewriting;
use crate::model::{Body, Item, Part, Rule, Template, TemplateKind, Ty, Type};

impl Rewriting<'_> {
    pub fn spelt(&self, levels: usize) -> TokenStream {
        let rt = self.cx.rt;
        if levels == ANY {
            code!(#rt::apply::ANY_DEPTH)
        } else {
            code!(#levels)
        }
    }

    /// At least the number of levels of a rule's result that may not be normal, if all its operands were.
    pub fn new_levels(&self, rule: &Rule) -> usize {
        let Body::Template(template) = &rule.body else {
            return 0;
        };

        let parts: Vec<Part<'_>> = rule
            .patterns()
            .flat_map(|pattern| pattern.part().walk())
            .collect();
        let of_variable = |template: &Template| {
            let places = parts
                .iter()
                .filter(|part| part.variable() == template.variable());
            let levels = places.map(|part| match part {
                Part::Item(Item::Several(_)) => 1,
                Part::Item(Item::Default(_, value)) => self.levels(value, &|_| 0),
                _ => 0,
            });
            levels.max().unwrap_or(0)
        };
        self.levels(template, &of_variable)
    }

    fn levels(&self, template: &Template, of_variable: &dyn Fn(&Template) -> usize) -> usize {
        let may_be_term = |ty: &Type| {
            self.rewritten(ty).is_some()
                || self.cx.types.is_passed(ty)
                || matches!(**ty, Ty::Opaque(..))
        };
        let below = |parts: Vec<&Template>| {
            parts
                .into_iter()
                .map(|part| self.levels(part, of_variable))
                .max()
                .unwrap_or(0)
        };
        let own = usize::from(self.rewritten(&template.ty).is_some());
        match &template.kind {
            TemplateKind::Variable(_) => of_variable(template),
            TemplateKind::Lifted(inner) => {
                let is_list = usize::from(template.ty.list().is_some());
                of_variable(inner).max(1) + is_list * own
            }
            TemplateKind::Unseen(_) | TemplateKind::Code(_) | TemplateKind::Literal(..)
                if template.ty.holds(&may_be_term) =>
            {
                ANY
            }
            TemplateKind::Unseen(_)
            | TemplateKind::Fill(..)
            | TemplateKind::Quoted(_)
            | TemplateKind::Code(_)
            | TemplateKind::Literal(..)
            | TemplateKind::Default(_)
            | TemplateKind::Inherited(_) => 0,
            TemplateKind::Node(..) | TemplateKind::List(_) => {
                below(template.children()).saturating_add(own)
            }
            TemplateKind::Apply {
                identity, symbol, ..
            } => {
                let own = own + usize::from(self.rewrites_list_of(symbol));
                let identity = identity
                    .as_ref()
                    .map_or(0, |identity| self.levels(identity, of_variable));
                below(template.children()).saturating_add(own).max(identity)
            }
        }
    }
}

/// Stands for all levels.
const ANY: usize = usize::MAX;
