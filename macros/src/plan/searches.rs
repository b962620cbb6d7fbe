//! From a row of rules to its automata, and from an automaton to a [`Search`].

use std::collections::HashMap;
use std::rc::Rc;

use super::ir::{Arm, Clause, Layout, Search, Subterms};
use super::layout::lay_out;
use super::planner::Planner;
use super::request::Refusal;
use crate::automaton::places::{ChoiceOp, Op, PlaceId, TermOp};
use crate::automaton::{Automaton, Purpose, Settings};
use crate::model::{self, Descent, Rule, Type};

/// The automaton of some rules in a row. Steps by value and steps in place can share it.
pub(super) struct Stage<'r> {
    pub block: usize,
    pub rules: Vec<(&'r Rule, Purpose)>,
    pub automaton: Rc<Automaton>,
}

/// What some rules are matched against.
#[derive(Clone, Copy)]
pub(super) struct Subject<'s> {
    /// The block in which the rules are written.
    pub block: usize,
    pub ty: &'s Type,
    pub settings: Settings,
}

impl Planner<'_> {
    /// A `ty` that the rules of `block` are matched against, as its options say.
    pub(super) fn subject(self, block: usize, ty: &Type) -> Subject<'_> {
        Subject {
            block,
            ty,
            settings: self.settings[block],
        }
    }

    /// The same for rules that the planner has derived from those. They are few, and need no table.
    pub(super) fn derived_subject(self, block: usize, ty: &Type) -> Subject<'_> {
        let mut subject: Subject<'_> = self.subject(block, ty);
        subject.settings.tables = Some(false);
        subject.settings.has_distinct_operands = false;
        subject
    }

    /// The type in which functions hand on the terms of each impl.
    pub(super) fn holders(self) -> Vec<Type> {
        let impls = self.rewriting.iter().flat_map(|rewriting| &rewriting.impls);
        impls.map(|own| own.held.clone()).collect()
    }

    pub(super) fn stage<'r>(
        self,
        subject: Subject<'_>,
        rules: Vec<(&'r Rule, Purpose)>,
    ) -> Result<Stage<'r>, Refusal> {
        match Automaton::build(subject.ty, &rules, &self.holders(), subject.settings) {
            Ok(automaton) => Ok(Stage {
                block: subject.block,
                rules,
                automaton: Rc::new(automaton),
            }),
            Err((index, reason)) => Err(Refusal::Rule {
                block: subject.block,
                rule: rules[index].0.number,
                reason,
            }),
        }
    }

    /// The automata that find the first of `rules` to match. There is one, unless a guard runs in its arm: the
    /// rules that could match after that guard has failed need a later one.
    pub(super) fn stages<'r>(
        self,
        subject: Subject<'_>,
        rules: &[&'r Rule],
        purpose: Purpose,
    ) -> Result<Vec<Stage<'r>>, Refusal> {
        let mut stages: Vec<Stage<'r>> = Vec::new();
        let mut row: Vec<(&Rule, Purpose)> = Vec::new();
        let mut guarded: Vec<&Rule> = Vec::new();
        for &rule in rules {
            let mut earlier = guarded.iter();
            if earlier.any(|earlier| !earlier.pattern.excludes(&rule.pattern)) {
                stages.push(self.stage(subject, std::mem::take(&mut row))?);
                guarded.clear();
            }
            if purpose == Purpose::First && self.guards_in_arm(rule) {
                guarded.push(rule);
                row.push((rule, Purpose::Pattern));
            } else {
                row.push((rule, purpose));
            }
        }
        stages.push(self.stage(subject, row)?);
        Ok(stages)
    }

    /// An arm may borrow from the temporaries of an `if let`, if its rule matches in one way only.
    fn guards_in_arm(self, rule: &Rule) -> bool {
        let mut binds_names: bool = false;
        for clause in &rule.clauses {
            let model::Clause::If(guard) = clause else {
                return false;
            };
            binds_names |= self.code.binds_names(guard.id);
        }
        binds_names && rule.pattern.is_single_way()
    }

    /// The search of `stage`, with these `arms`.
    pub(super) fn search(self, stage: &Stage<'_>, arms: Vec<Arm>) -> Search {
        let automaton: &Automaton = &stage.automaton;
        let layout: Layout = lay_out(automaton).unwrap_or_else(|refusal| {
            self.refuse(refusal);
            Layout::default()
        });
        Search {
            block: stage.block,
            rules: stage.rules.iter().map(|(rule, _)| rule.number).collect(),
            automaton: stage.automaton.clone(),
            layout,
            clauses: self.clauses(automaton),
            demands: self.demands(automaton, &arms),
            subterms: self.searched_subterms(automaton),
            arms,
        }
    }

    fn clauses(self, automaton: &Automaton) -> HashMap<PlaceId, Clause> {
        let places = &automaton.places;
        let mut clauses: HashMap<PlaceId, Clause> = HashMap::new();
        for (place, op) in places.iter() {
            let Op::Term(TermOp::Computed(template, arguments)) = op else {
                continue;
            };
            let held: Type = match self.rewriting {
                Some(_) => self.held(&template.ty),
                None => places.ty(place).clone(),
            };
            let mut instance = self.instance();
            for (variable, binding) in arguments {
                instance.borrow(*variable, binding, places, true);
            }
            let clause: Clause = Clause {
                value: instance.value_of(template, &held),
                terms: if self.is_in_place {
                    self.terms_in(&held)
                } else {
                    self.nearest_terms_in(&template.ty)
                },
                is_open_ended: places.open_ended.contains(&place),
            };
            clauses.insert(place, clause);
        }
        clauses
    }

    fn searched_subterms(self, automaton: &Automaton) -> HashMap<(Descent, Type), Subterms> {
        let mut starts: Vec<(Descent, Type)> = Vec::new();
        for (_, op) in automaton.places.iter() {
            if let Op::Choice(ChoiceOp::Deep(of, descent, _)) = op {
                starts.push((descent.clone(), automaton.places.ty(*of).clone()));
            }
        }
        if let Some(table) = &automaton.table {
            starts.push((Descent::plain(&table.family), table.family.ty.clone()));
        }
        let mut subterms: HashMap<(Descent, Type), Subterms> = HashMap::new();
        for start in starts {
            let entry = subterms.entry(start);
            entry.or_insert_with_key(|(descent, ty)| self.subterms(descent, ty));
        }
        subterms
    }
}
