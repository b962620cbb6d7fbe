//! One step at a term.

use proc_macro2::TokenStream;

use crate::emit::arm::Arm;
use crate::emit::context::number;
use crate::emit::dispatch::dispatch;
use crate::emit::rewrite::Supplies;
use crate::emit::target::{Impl, Rewriting};
use crate::emit::template::{Destination, default};
use crate::model::{Body, Clause, Item, Part, Rule, Template, TemplateKind, Ty, Type};
use crate::planning::Stage;

impl<'a> Rewriting<'a> {
    pub(super) fn error_type(&self) -> TokenStream {
        let rt = self.cx.rt;
        let written = self.impls.iter().find_map(|own| own.header.error.as_ref());
        written.map_or(code!(#rt::Infallible), |error| code!(#error))
    }

    /// Whether the rules are emitted for steps in place. Otherwise a step calls the functions of
    /// `Rewrite`, whose steps inside `where` no observer would see.
    pub(super) fn has_own_steps(&self) -> bool {
        let mut clauses = self
            .impls
            .iter()
            .flat_map(|own| own.rules)
            .flat_map(|rule| &rule.clauses);
        let can_move = !self.is_lazy() && self.impls.iter().all(|own| own.placeholder.is_some());
        self.impls[0].header.is_in_place()
            || can_move && clauses.any(|clause| matches!(clause, Clause::Where(..)))
    }

    /// The body of `__step`.
    pub(super) fn step(&'a self, owner: usize) -> TokenStream {
        let rt = self.cx.rt;
        if !self.has_own_steps() {
            return self.step_by_value(owner);
        }
        let own = &self.impls[owner];
        let error = self.error_type();
        let may_fail = own.rules.iter().flat_map(Rule::code).any(|code| {
            self.cx.source.is_pure(code.id) && self.cx.source.code(code.id).0.may_fail()
        });
        let failure = may_fail
            .then(|| code!(let __failure = #rt::Cell::<#rt::Option<#error>>::new(#rt::None);));
        let check = may_fail.then(
            || code!(if let #rt::Some(__error) = __failure.take() { return #rt::Err(__error); }),
        );
        let stages = self
            .groups
            .iter()
            .filter(|group| group.owner == owner)
            .flat_map(|group| &group.stages);
        let searches = stages.map(|stage| {
            let arms = own
                .block
                .arms(stage)
                .into_iter()
                .map(|arm| self.arm_in_place(owner, stage, arm, check.as_ref()));
            dispatch(
                self.cx,
                own.block.written,
                &stage.automaton,
                arms.collect(),
                Some(self),
                &code!({ #check }),
            )
        });
        code! {
            #failure
            #({ let __subject = &*__term; #searches; })*
            #rt::Ok(#rt::None)
        }
    }

    fn step_by_value(&self, owner: usize) -> TokenStream {
        let rt = self.cx.rt;
        let this = &self.receiver;
        let Impl {
            rules, placeholder, ..
        } = &self.impls[owner];
        let index = number(owner);
        let stand_in = placeholder.map_or(code!(#rt::Clone::clone(__subject)), |placeholder| {
            default(self.cx, placeholder)
        });
        let levels = self.spelt(
            rules
                .iter()
                .map(|rule| self.new_levels(rule))
                .max()
                .unwrap_or(0),
        );
        code! {
            #[allow(deprecated)]
            let __has_fired = #rt::apply::step_by_value(#this, __run, &mut __hosts.#index, __term, |__subject| #stand_in);
            #rt::Ok(__has_fired.then_some(#levels))
        }
    }

    fn arm_in_place(
        &'a self,
        owner: usize,
        stage: &'a Stage<'a>,
        mut arm: Arm<'a>,
        check: Option<&TokenStream>,
    ) -> (Arm<'a>, TokenStream) {
        let rt = self.cx.rt;
        let Impl {
            family,
            placeholder,
            ..
        } = &self.impls[owner];
        let Body::Template(template) = &arm.rule.body else {
            unreachable!("the body of a rewrite rule is a template")
        };
        let name = arm.rule_name();
        let levels = self.spelt(self.new_levels(arm.rule));
        let index = number(owner);
        let supplies = Supplies::new(
            self,
            &stage.automaton,
            &mut arm,
            template,
            placeholder.is_some(),
        );
        let placeholder = placeholder
            .filter(|_| supplies.takes_subject())
            .map(|placeholder| {
                let value = default(self.cx, placeholder);
                code!(#[allow(deprecated)] let __placeholder = #value;)
            });
        let node = code!(#rt::replace(__term, __placeholder));
        let [early, late] =
            supplies.build_in_two(&node, template, &Destination::Value(family.ty.clone()));
        let body = code!({
            #check
            if !__run.may_fire() { return #rt::Ok(#rt::None); }
            #early
            #placeholder
            let __before = __hosts.#index.snapshot(__subject);
            *__term = { #late };
            #rt::apply::fired(&mut __hosts.#index, __run, #name, __before, __term);
            return #rt::Ok(#rt::Some(#levels));
        });
        (arm, body)
    }

    fn spelt(&self, levels: usize) -> TokenStream {
        let rt = self.cx.rt;
        if levels == ANY {
            code!(#rt::apply::ANY_DEPTH)
        } else {
            code!(#levels)
        }
    }

    /// At least the number of levels of a rule's result that may not be normal, if all its operands were.
    fn new_levels(&self, rule: &Rule) -> usize {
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
            TemplateKind::Apply { identity, .. } => {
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
