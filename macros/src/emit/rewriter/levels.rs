//! How many levels of a rule's result a pass in place must look at again.

use proc_macro2::TokenStream;

use super::rewriting::Rewriting;
use crate::model::{Body, FamilyRef, Item, Part, Pat, Rule, Template, TemplateKind, Ty, Type};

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
        self.result_levels(rule, template)
    }

    /// The same as code that runs before the step. A field of the `subject` is an inner application only if
    /// the subject applies an associative symbol. In an arena, the pass remembers which ids are normal.
    pub fn levels_at(&self, rule: &Rule, family: &FamilyRef, subject: &TokenStream) -> TokenStream {
        let Body::Template(template) = &rule.body else {
            return self.spelt(0);
        };
        let mut plain: Template = template.clone();
        plain.replace(&|part| match &part.kind {
            TemplateKind::Lifted(variable) if is_field(rule, variable) => {
                Some((**variable).clone())
            }
            _ => None,
        });
        let [most, least]: [usize; 2] =
            [template, &plain].map(|result| self.result_levels(rule, result));
        if most == least || family.is_linked {
            return self.spelt(most);
        }
        let symbol: TokenStream = self.cx.symbol_of(family, subject);
        code!(if #symbol.is_associative() { #most } else { #least })
    }

    fn result_levels(&self, rule: &Rule, template: &Template) -> usize {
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

/// Whether `variable` stands only for fields of the rule's subject.
fn is_field(rule: &Rule, variable: &Template) -> bool {
    let is_variable = |part: &Part<'_>| part.variable() == variable.variable();
    let keeps_place =
        |part: Part<'_>| matches!(part, Part::Pat(Pat::Bind(..) | Pat::Guard(..) | Pat::Or(_)));
    let at_subject = rule.pattern.part().walk_while(keeps_place);
    let fields = at_subject.flat_map(|part| match part {
        Part::Pat(Pat::Node(_, _, fields)) => &fields[..],
        _ => &[],
    });
    let at_fields = fields.flat_map(|field| field.part().walk_while(keeps_place));
    let anywhere = rule.patterns().flat_map(|pattern| pattern.part().walk());
    at_fields.filter(is_variable).count() == anywhere.filter(is_variable).count()
}

/// Stands for all levels.
const ANY: usize = usize::MAX;
