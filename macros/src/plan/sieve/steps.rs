//! The searches and the steps of a sieve.

use super::split::{Effect, Sieved, Split};
use crate::automaton::places::PlaceId;
use crate::automaton::{Automaton, Purpose};
use crate::model::{Piece, Template, TemplateKind, Type, VarId};
use crate::plan::arms::Matched;
use crate::plan::ir::{Action, Arm, Filters, Fit, Sieve, SievedRule, Value};
use crate::plan::planner::Planner;
use crate::plan::request::Refusal;
use crate::plan::searches::Stage;
use crate::plan::templates::{Instance, Placing};

/// A sieve with its automata, which serve both by value and in place.
pub struct Sifting<'a> {
    pub split: &'a Split,
    /// Its rules are the filters of all the sieve's rules in turn.
    filters: Stage<'a>,
    /// One for each rule.
    searches: Vec<Stage<'a>>,
}

impl Planner<'_> {
    /// The automata for those of the `splits` of an impl that can be used. The rules run without a sieve, so one that
    /// is too large is left out.
    pub(in crate::plan) fn siftings(self, block: usize, splits: &[Split]) -> Vec<Sifting<'_>> {
        let usable = splits.iter().filter(|split| self.can_sift(split));
        usable
            .filter_map(|split| self.sifting(block, split).ok())
            .collect()
    }

    fn sifting(self, block: usize, split: &Split) -> Result<Sifting<'_>, Refusal> {
        let filters = split.rules.iter().flat_map(|sieved| &sieved.filters);
        let filters: Stage<'_> = self.without_rules().stage(
            self.derived_subject(block, &split.symbol.family.ty),
            filters.map(|rule| (rule, Purpose::Every)).collect(),
        )?;
        let mut searches: Vec<Stage<'_>> = Vec::new();
        for sieved in &split.rules {
            let subject = self.derived_subject(block, &split.picked);
            searches.extend(self.stages(subject, &[&sieved.rule], Purpose::First)?);
        }
        Ok(Sifting {
            split,
            filters,
            searches,
        })
    }

    /// The picked operands are put in a list, which must have no rules of its own.
    fn can_sift(self, split: &Split) -> bool {
        let live_operators: &[usize] =
            self.live_operators(&split.symbol.family, split.symbol.variant);
        !self.is_rewritten(&split.picked) && live_operators.is_empty()
    }

    fn filters(self, split: &Split, stage: &Stage<'_>) -> Filters {
        Filters {
            search: self.without_rules().search(stage, Vec::new()),
            fits: fits(split, &stage.automaton),
            items: split.rules.iter().map(|rule| rule.filters.len()).collect(),
        }
    }

    /// It `moves` the operands out of the application, or else clones them.
    pub(in crate::plan) fn sieve(self, sifting: &Sifting<'_>, moves: bool) -> Sieve {
        let split: &Split = sifting.split;
        let inherited: Vec<Template> = inherited(split);
        let mut rules: Vec<SievedRule> = Vec::new();
        let steps: usize = split.up_to_last_step().len();
        // Only in place may a later set have more steps.
        let count: usize = if self.is_in_place {
            split.rules.len()
        } else {
            steps
        };
        for (sieved, stage) in split.rules.iter().zip(&sifting.searches).take(count) {
            let arms: Vec<Arm> = stage.arms(|matched| {
                let mut instance: Instance<'_> = self.instance();
                instance.inherited = &inherited;
                self.sieve_action(matched, instance, sieved, &split.picked, moves)
            });
            rules.push(SievedRule {
                number: sieved.rule.number,
                is_step: sieved.effect != Effect::Halt,
                search: self.search(stage, arms),
                may_fail: self.may_fail([&sieved.rule]),
            });
        }
        let plain: Planner<'_> = self.without_rules();
        let values = inherited.iter();
        Sieve {
            symbol: split.symbol.clone(),
            moves,
            opening: self.opening(&split.symbol.family),
            inherited: values
                .map(|field| plain.instance().value_of(field, &field.ty))
                .collect(),
            filters: self.filters(split, &sifting.filters),
            rules,
            steps,
            is_complete: split.is_complete,
            worth: split.worth(),
            terms: if self.is_in_place {
                self.nearest_terms_in(&split.picked)
            } else {
                None
            },
            rebuilt: self.rebuilt(split, &inherited),
        }
    }

    fn sieve_action(
        self,
        matched: &mut Matched<'_>,
        instance: Instance<'_>,
        sieved: &Sieved,
        picked: &Type,
        moves: bool,
    ) -> Action {
        if sieved.effect == Effect::Halt {
            return Action::Halt;
        }
        Action::Exchange {
            build: matched.build(instance, matched.template(), &Placing::of(picked), moves),
            is_front: sieved.effect == Effect::Front,
            revisit: if self.is_in_place {
                Some(self.new_levels(&sieved.rule))
            } else {
                None
            },
        }
    }

    /// The application of the sieve's symbol to the operands in the variable 0.
    fn rebuilt(self, split: &Split, inherited: &[Template]) -> Value {
        let ty: &Type = &split.symbol.family.ty;
        let operands: Template = Template {
            ty: ty.clone(),
            kind: TemplateKind::Variable(VarId(0)),
        };
        let application: Template = Template {
            ty: ty.clone(),
            kind: TemplateKind::Apply {
                symbol: split.symbol.clone(),
                operands: vec![Piece::Splice(operands)],
                fields: split.fields.clone(),
                identity: None,
                is_stable: false,
            },
        };
        let mut instance: Instance<'_> = self.without_rules().instance();
        instance.opening = Some(self.opening(&split.symbol.family));
        instance.inherited = inherited;
        instance.has_flat_operands = true;
        instance.value_of(&application, ty)
    }
}

/// Each field that some new node inherits, once.
fn inherited(split: &Split) -> Vec<Template> {
    let steps = split
        .rules
        .iter()
        .filter_map(|sieved| sieved.rule.template());
    let templates = steps.chain(split.fields.iter().map(|(_, value)| value));
    let mut inherited: Vec<Template> = Vec::new();
    for part in templates.flat_map(Template::walk) {
        if matches!(part.kind, TemplateKind::Inherited(_)) && !inherited.contains(part) {
            inherited.push(part.clone());
        }
    }
    inherited
}

/// What each line of the `filters` means.
fn fits(split: &Split, filters: &Automaton) -> Vec<Fit> {
    // The rule and the item of each filter.
    let mut items: Vec<(usize, usize)> = Vec::new();
    for (rule, sieved) in split.rules.iter().enumerate() {
        items.extend((0..sieved.filters.len()).map(|item| (rule, item)));
    }
    let mut fits: Vec<Fit> = Vec::new();
    for line in &filters.lines {
        let (rule, item) = items[line.rule];
        let mut fit: Fit = Fit {
            rule,
            item,
            key: Vec::new(),
            spreading: Vec::new(),
        };
        for variable in &split.rules[rule].shared {
            let place: PlaceId = line.bindings[variable].place;
            let of_rule = filters
                .lines
                .iter()
                .filter(|other| items[other.rule].0 == rule);
            let places = of_rule.map(|other| other.bindings[variable].place);
            if have_one_digest(
                places
                    .map(|place| filters.places.ty(place).pointee())
                    .collect(),
            ) {
                fit.key.push(place);
            }
            if split.rules[rule].spreading.contains(variable) {
                fit.spreading.push(place);
            }
        }
        fits.push(fit);
    }
    fits
}

/// Whether equivalent values of these types have one digest. They need not if the types differ, or if a list is
/// ordered in one place and not in another.
fn have_one_digest(types: Vec<&Type>) -> bool {
    let mut all = types.iter();
    all.all(|ty| *ty == types[0] && !ty.holds(&|part| part.list().is_some()))
}
