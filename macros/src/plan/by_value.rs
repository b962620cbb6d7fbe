//! The steps of a function that takes its node by value.

use std::rc::Rc;

use super::arms::Matched;
use super::functions::Group;
use super::ir::{Action, Arm, Build, Search, Shortcut};
use super::planner::Planner;
use super::prefetch::prefetched;
use super::searches::Stage;
use super::templates::{Analyzer, Instance, Placing, Templates};
use crate::automaton::Purpose;
use crate::automaton::places::PlaceId;
use crate::model::{
    Family, FamilyRef, Part, Pat, Pointer, Rule, Strategy, Template, TemplateKind, Ty, Type,
};

/// One function, whose searches are being planned.
pub(super) struct ByValue<'a> {
    pub planner: Planner<'a>,
    pub number: usize,
    pub group: &'a Group<'a>,
    /// Whether its rules are cut into parts.
    pub is_split: bool,
    /// The type of its result.
    pub held: &'a Type,
    /// The templates of its impl that differ when they normalize.
    pub shortcuts: &'a Templates,
    /// What runs in place of some of those, where there is no limit.
    pub unlimited: &'a Templates,
    /// The shortcuts that build the same term as the written ones.
    pub equals: &'a Templates,
    /// None if templates are to stay as they are written.
    pub analyzer: Option<&'a Analyzer<'a>>,
}

impl ByValue<'_> {
    pub(super) fn search(&self, stage: &Stage<'_>) -> Search {
        let arms: Vec<Arm> = stage.arms(|matched| self.action(matched));
        self.planner.search(stage, arms)
    }

    fn action(&self, matched: &mut Matched<'_>) -> Action {
        let number: usize = matched.rule.number;
        let (written, analyzed): (&Template, Option<&Template>) = match self.equals.get(&number) {
            Some(equal) => (equal, None),
            None => (matched.template(), self.shortcuts.get(&number)),
        };
        let written: Build = self.build(matched, written, analyzed.is_none());
        let shortcut: Option<Shortcut> = self.descent(matched.rule).or_else(|| {
            let build: Build = self.build(matched, analyzed?, true);
            Some(match self.unlimited.get(&number) {
                None => Shortcut::Analyzed(build),
                Some(unlimited) => Shortcut::ByLimit {
                    limited: build,
                    unlimited: Box::new(self.build(matched, unlimited, true)),
                },
            })
        });
        Action::Rewrite { written, shortcut }
    }

    /// Only the template that `normalizes` resumes the matches of its calls.
    fn build(&self, matched: &mut Matched<'_>, template: &Template, normalizes: bool) -> Build {
        let owns_subject: bool = !self.planner.borrows(self.number);
        let mut instance: Instance<'_> = self.planner.instance();
        // In a large function, what counts is the size of each arm.
        if self.is_split {
            instance.excision = self.planner.excision(self.group.owner);
        } else if normalizes && owns_subject {
            instance.analyzer = self.analyzer;
        }
        let placing: Placing = Placing {
            target: self.held.clone(),
            result_of: Some(self.number),
        };
        let mut build: Build = matched.build(instance, template, &placing, owns_subject);
        if normalizes && !self.is_split {
            build.prefetched = prefetched(self.planner, &matched.rule.pattern, template);
        }
        build
    }

    /// The loop over references for a rule that only walks down its operands. Owning each subterm on the way
    /// would count its pointer up and down.
    fn descent(&self, rule: &Rule) -> Option<Shortcut> {
        let (Pat::Node(family, variant, fields), TemplateKind::Node(_, result, operands, false)) =
            (&rule.pattern, &rule.template()?.kind)
        else {
            return None;
        };
        if result != variant || !self.may_descend(rule, family, *variant) {
            return None;
        }
        let declared = family.variants[*variant].fields.iter();
        let references =
            declared.map(|field| Rc::new(Ty::Pointer(Pointer::Reference, field.ty.clone())));
        let tuple: Type = Rc::new(Ty::Tuple(references.collect()));
        let on_tuple: Rule = Rule {
            pattern: Pat::Node(
                FamilyRef(Rc::new(Family::built_in(usize::MAX, &tuple)?)),
                0,
                fields.clone(),
            ),
            ..rule.clone()
        };
        let subject = self.planner.derived_subject(self.group.owner, &tuple);
        let stage: Stage<'_> = self
            .planner
            .stage(subject, vec![(&on_tuple, Purpose::First)])
            .ok()?;
        let (places, line) = (&stage.automaton.places, stage.automaton.lines.first()?);
        let mut next: Vec<PlaceId> = Vec::new();
        for operand in operands {
            let pointer: PlaceId = places.pointer_to(&line.bindings[&operand.variable()?])?;
            let mut pointers: Vec<Pointer> = places.ty(pointer).pointers();
            // The fields of the tuple are references.
            if places.ancestors(pointer).count() == 2 {
                pointers.remove(0);
            }
            if pointers != self.held.pointers() {
                return None;
            }
            next.push(pointer);
        }
        let arms: Vec<Arm> = stage.arms(|_| Action::Descend(next.clone()));
        Some(Shortcut::Descent {
            family: family.clone(),
            variant: *variant,
            search: Box::new(self.planner.search(&stage, arms)),
        })
    }

    /// Whether constructors alone decide that `rule` is the one to fire, at a node of counted pointers.
    fn may_descend(&self, rule: &Rule, family: &FamilyRef, variant: usize) -> bool {
        let is_innermost: bool =
            (self.planner.rewriting).is_some_and(|own| own.strategy == Strategy::Innermost);
        let parts: Vec<Part<'_>> = rule.pattern.part().walk().skip(1).collect();
        let is_plain: bool = rule.clauses.is_empty()
            && rule.variables.iter().all(|variable| !variable.is_repeated)
            && (parts.iter())
                .all(|part| matches!(part, Part::Pat(Pat::Any | Pat::Bind(..) | Pat::Node(..))))
            && self.planner.types.are_plain()
            && family.symbols_over(variant).next().is_none();
        let goes_down: bool = parts
            .iter()
            .any(|part| matches!(part, Part::Pat(Pat::Node(..))));
        let mut fields = family.variants[variant].fields.iter();
        let is_counted: bool = !self.held.pointers().is_empty()
            && fields.all(|field| field.ty.pointers() == self.held.pointers());
        let rules = self.group.rules.iter();
        let mut earlier = rules.take_while(|other| other.number != rule.number);
        is_innermost
            && is_plain
            && goes_down
            && is_counted
            && !self.planner.borrows(self.number)
            && earlier.all(|other| other.pattern.excludes(&rule.pattern))
    }
}
