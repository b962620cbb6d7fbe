//! How many levels of a rule's result a pass in place must look at again.
//!
//! What a rule keeps of its subject is normal already. So after `Plus(Next(x), y) => Next(Plus(x, y))`, two levels
//! are new, however large `x` and `y` are. The value of Rust code may be new at any depth.

use super::ir::{ALL_LEVELS, Levels, Revisit};
use super::planner::Planner;
use crate::model::{FamilyRef, Item, Part, Pat, Rule, Template, TemplateKind, Ty, Type, VarId};

impl Planner<'_> {
    /// At least the number of levels of a rule's result that may not be normal, if all its operands were.
    pub(super) fn new_levels(self, rule: &Rule) -> Levels {
        self.levels(rule, rule.template())
    }

    /// The same in more detail, for a rule that builds this `template`. A field of the subject is an inner application
    /// only if the subject applies an associative symbol. An arena needs no such test, as the pass remembers which ids
    /// are normal.
    pub(super) fn revisit(self, rule: &Rule, template: &Template, family: &FamilyRef) -> Revisit {
        let levels: Levels = self.levels(rule, Some(template));
        let mut revisit: Revisit = Revisit {
            levels,
            unless_associative: levels,
        };
        if !family.is_linked {
            let mut plain: Template = template.clone();
            plain.replace(&|part| match &part.kind {
                TemplateKind::Lifted(inner) if is_field(rule, inner.variable()?) => {
                    Some((**inner).clone())
                }
                _ => None,
            });
            revisit.unless_associative = self.levels(rule, Some(&plain));
        }
        revisit
    }

    fn levels(self, rule: &Rule, template: Option<&Template>) -> Levels {
        let [own, of_any_type]: [usize; 2] = [false, true].map(|counts_all| {
            let counter: Counter<'_> = Counter {
                planner: self,
                rule,
                counts_all,
            };
            template.map_or(0, |template| counter.levels(template))
        });
        Levels { own, of_any_type }
    }
}

/// Counts the new levels in the templates of one rule.
#[derive(Clone, Copy)]
struct Counter<'a> {
    planner: Planner<'a>,
    rule: &'a Rule,
    /// Whether each type counts that some block could rewrite.
    counts_all: bool,
}

impl Counter<'_> {
    fn levels(self, template: &Template) -> usize {
        let children = template.children().into_iter();
        let below: usize = children.map(|part| self.levels(part)).max().unwrap_or(0);
        let own: usize = usize::from(self.is_level(&template.ty));
        match &template.kind {
            TemplateKind::Variable(variable) => self.variable_levels(*variable),
            TemplateKind::Lifted(_) if template.ty.list().is_some() => {
                below.max(1).saturating_add(own)
            }
            TemplateKind::Lifted(_) => below.max(1),
            TemplateKind::Unseen(_) | TemplateKind::Code(_) | TemplateKind::Literal(..)
                if template.ty.holds(&|ty| self.may_be_term(ty)) =>
            {
                ALL_LEVELS
            }
            TemplateKind::Quoted(_) if self.counts_all => below,
            TemplateKind::Unseen(_)
            | TemplateKind::Fill(..)
            | TemplateKind::Quoted(_)
            | TemplateKind::Code(_)
            | TemplateKind::Literal(..)
            | TemplateKind::Default(_)
            | TemplateKind::Inherited(_) => 0,
            TemplateKind::Node(..) | TemplateKind::List(_) => below.saturating_add(own),
            TemplateKind::Apply {
                identity, symbol, ..
            } => {
                let is_list: bool =
                    self.counts_all && !symbol.is_associative() && symbol.list().is_some();
                let list: usize = usize::from(is_list || self.planner.rewrites_list_of(symbol));
                let identity: usize = identity.as_ref().map_or(0, |own| self.levels(own));
                below.saturating_add(own + list).max(identity)
            }
        }
    }

    /// A variable is new if it is built from several operands, or from a default.
    fn variable_levels(self, variable: VarId) -> usize {
        let parts = self
            .rule
            .patterns()
            .flat_map(|pattern| pattern.part().walk());
        let levels = parts.map(|part| match part {
            Part::Item(Item::Several(Some(own))) if *own == variable => 1,
            Part::Item(Item::Default(own, value)) if *own == variable => self.levels(value),
            _ => 0,
        });
        levels.max().unwrap_or(0)
    }

    fn is_level(self, ty: &Type) -> bool {
        let may_have_impl: bool = matches!(**ty.pointee(), Ty::Named(_) | Ty::List(_));
        self.counts_all && may_have_impl || self.planner.is_rewritten(ty)
    }

    fn may_be_term(self, ty: &Type) -> bool {
        let is_term: bool = self.counts_all && self.planner.types.family_of(ty).is_some();
        is_term || self.planner.is_entered(ty) || matches!(**ty, Ty::Opaque(..))
    }
}

/// Whether `variable` stands only for fields of the rule's subject.
fn is_field(rule: &Rule, variable: VarId) -> bool {
    let at_subject = rule.pattern.part().walk_while(keeps_place);
    let fields = at_subject.flat_map(|part| match part {
        Part::Pat(Pat::Node(_, _, fields)) => &fields[..],
        _ => &[],
    });
    let at_fields = fields.flat_map(|field| field.part().walk_while(keeps_place));
    let anywhere = rule.patterns().flat_map(|pattern| pattern.part().walk());
    occurrences(at_fields, variable) == occurrences(anywhere, variable)
}

/// Whether the patterns inside `part` are for the same value as it is.
fn keeps_place(part: Part<'_>) -> bool {
    matches!(part, Part::Pat(Pat::Bind(..) | Pat::Guard(..) | Pat::Or(_)))
}

fn occurrences<'p>(parts: impl Iterator<Item = Part<'p>>, variable: VarId) -> usize {
    parts
        .filter(|part| part.variable() == Some(variable))
        .count()
}
