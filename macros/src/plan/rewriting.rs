//! The plan of some impls, stage by stage.

use std::collections::HashSet;

use super::by_value::ByValue;
use super::calls::Calls;
use super::excision::excision;
use super::functions::{Group, groups};
use super::in_place::has_own_steps;
use super::ir::{Convention, InPlace, Lookup, Matcher, Opening, Rewriting, Sieve, Steps, Worth};
use super::planner::Planner;
use super::request::{Impls, Refusal, Target};
use super::searches::Stage;
use super::sieve::{Sifting, Split, sieves};
use super::templates::{self, Analyzer, Lookups, Templates};
use crate::automaton::Purpose;
use crate::limits;
use crate::model::{FamilyRef, Pointer, Rule, RuleSet, Strategy, Type};

/// What the passes over the rules have found. Each list has an entry for each impl.
struct Prepared {
    /// The results that use the value of a `where` clause, under `innermost`.
    sharing: Vec<Templates>,
    analysis: Analysis,
    /// The templates of both, and with the subterms of the match that they can use again. These run when a rule normalizes.
    shortcuts: Vec<Templates>,
    /// The templates that build the same term as the written ones, only more quickly. These run in each step.
    equals: Vec<Templates>,
    splits: Vec<Vec<Split>>,
}

/// What comes of making steps at compile time. Each list has an entry for each impl.
struct Analysis {
    /// The templates that analysis has changed.
    analyzed: Vec<Templates>,
    lookups: Vec<Vec<Lookup>>,
    /// What runs in place of a shortcut where there is no limit, as it calls a lookup which that one has unfolded.
    unlimited: Vec<Templates>,
}

/// The rules with their automata.
struct Compiled<'a> {
    impls: &'a Impls,
    sets: &'a [RuleSet],
    groups: &'a [Group<'a>],
    /// For each group.
    by_value: Vec<Matcher<Stage<'a>>>,
    /// For each impl, if steps in place have searches of their own.
    in_place: Vec<Matcher<Stage<'a>>>,
    /// For each impl.
    siftings: Vec<Vec<Sifting<'a>>>,
}

impl Planner<'_> {
    pub(super) fn rewriting(
        self,
        impls: &Impls,
        sets: &mut [RuleSet],
    ) -> Result<Rewriting, Refusal> {
        let prepared: Prepared = self.prepare(impls, sets);
        let groups: Vec<Group<'_>> = group(impls, sets, &prepared.shortcuts);
        let mut rewriting: Rewriting = self.outline(impls, sets, &groups);
        let compiled: Compiled<'_> =
            (self.with_rules(&rewriting)).compile(impls, sets, &groups, &prepared.splits)?;
        add_excisions(&mut rewriting, &compiled);
        if !impls.is_apply {
            self.add_functions(&mut rewriting, &compiled, &prepared);
        }
        self.add_steps_in_place(&mut rewriting, &compiled, &prepared);
        for (own, analyzed) in rewriting.impls.iter_mut().zip(&prepared.analysis.analyzed) {
            own.analyzed.clone_from(analyzed);
        }
        Ok(rewriting)
    }

    fn prepare(self, impls: &Impls, sets: &mut [RuleSet]) -> Prepared {
        let families: Vec<FamilyRef> = impls.families();
        let is_innermost: bool = impls.strategy == Strategy::Innermost;
        let is_eager: bool = is_innermost && !impls.is_apply;
        let mut sharing: Vec<Templates> = Vec::new();
        for set in &mut *sets {
            let own: Templates = templates::mark(set, &families, self.types, is_eager);
            sharing.push(if is_innermost { own } else { Templates::new() });
        }
        let analysis: Analysis = self.analysis(impls, sets, &sharing);
        let mut shortcuts: Vec<Templates> = sharing.clone();
        for (own, analyzed) in shortcuts.iter_mut().zip(&analysis.analyzed) {
            own.extend(analyzed.clone());
        }
        let mut splits: Vec<Vec<Split>> = sets.iter().map(|_| Vec::new()).collect();
        let mut equals: Vec<Templates> = vec![Templates::new(); sets.len()];
        for (owner, set) in sets.iter_mut().enumerate() {
            if is_innermost {
                splits[owner] = sieves(&families[owner], set);
            }
            // A subterm that is used again keeps its wrappers, which only a normalization by value may do.
            let is_exact: bool = self.types.are_plain();
            let differing: HashSet<usize> = templates::differing(set, &shortcuts[owner]);
            if is_eager || is_innermost && is_exact {
                templates::reuse(set, &mut shortcuts[owner], is_exact);
            }
            if is_exact {
                equals[owner].clone_from(&shortcuts[owner]);
                equals[owner].retain(|rule, _| !differing.contains(rule));
            }
        }
        Prepared {
            sharing,
            analysis,
            shortcuts,
            equals,
            splits,
        }
    }

    fn analysis(self, impls: &Impls, sets: &[RuleSet], sharing: &[Templates]) -> Analysis {
        let Some(mut analyzer) = self.analyzer(impls, sets) else {
            return Analysis {
                analyzed: vec![Templates::new(); sets.len()],
                lookups: vec![Vec::new(); sets.len()],
                unlimited: vec![Templates::new(); sets.len()],
            };
        };
        let analyzed: Vec<Templates> = (sets.iter().zip(sharing))
            .map(|(set, sharing)| templates::analyze(set, sharing, &analyzer))
            .collect();
        let lookups: Vec<Vec<Lookup>> = self.lookups(impls, &analyzer);
        analyzer.leave_to(&lookups);
        let again = |own: usize| {
            templates::analyze_again(&sets[own], &sharing[own], &analyzed[own], &analyzer)
        };
        let unlimited: Vec<Templates> = (0..sets.len()).map(again).collect();
        Analysis {
            analyzed,
            lookups,
            unlimited,
        }
    }

    /// Those of each impl. Their results are statics, which only `Shared` can point to.
    fn lookups(self, impls: &Impls, analyzer: &Analyzer<'_>) -> Vec<Vec<Lookup>> {
        let families: Vec<FamilyRef> = impls.families();
        let mut spare: usize = limits::ALL_LOOKUP_ENTRIES;
        let of_target = |target: &Target| {
            let family: &FamilyRef = &target.family;
            let held: &Type = &self.held_type(family, &families);
            if held.pointers() != [Pointer::Shared] || !self.may_be_static(target) {
                return Vec::new();
            }
            let lookups: Lookups<'_> = Lookups {
                analyzer,
                family,
                held,
            };
            lookups.all(&mut spare)
        };
        impls.targets.iter().map(of_target).collect()
    }

    /// None if the templates are to stay as they are written.
    fn analyzer<'r>(self, impls: &Impls, sets: &'r [RuleSet]) -> Option<Analyzer<'r>>
    where
        Self: 'r,
    {
        let is_eager: bool = impls.strategy == Strategy::Innermost && !impls.is_apply;
        if !is_eager || impls.keeps_templates || !self.types.are_plain() {
            return None;
        }
        Some(Analyzer::new(impls.families(), sets, self.types, self.code))
    }

    fn compile<'r>(
        self,
        impls: &'r Impls,
        sets: &'r [RuleSet],
        groups: &'r [Group<'r>],
        splits: &'r [Vec<Split>],
    ) -> Result<Compiled<'r>, Refusal> {
        let purpose: Purpose = match impls.strategy {
            Strategy::Innermost | Strategy::Outermost => Purpose::First,
            Strategy::Lazy => Purpose::Lazy,
        };
        let mut by_value: Vec<Matcher<Stage<'r>>> = Vec::new();
        for group in groups {
            let subject = self.subject(group.owner, &sets[group.owner].subject);
            by_value.push(self.staged(subject, &group.rules, purpose)?);
        }
        let mut in_place: Vec<Matcher<Stage<'r>>> = Vec::new();
        if has_own_steps(impls, sets) {
            for (owner, set) in sets.iter().enumerate() {
                let rules: Vec<&Rule> = set.rules.iter().collect();
                in_place.push(self.staged(self.subject(owner, &set.subject), &rules, purpose)?);
            }
        }
        let mut siftings: Vec<Vec<Sifting<'r>>> = Vec::new();
        for (owner, splits) in splits.iter().enumerate() {
            siftings.push(self.siftings(owner, splits));
        }
        Ok(Compiled {
            impls,
            sets,
            groups,
            by_value,
            in_place,
            siftings,
        })
    }

    /// Every convention is settled before any template is planned, as that says how the template calls.
    fn add_functions(
        self,
        rewriting: &mut Rewriting,
        compiled: &Compiled<'_>,
        prepared: &Prepared,
    ) {
        let shortcuts: &[Templates] = &prepared.shortcuts;
        let calls: Calls<'_> = Calls {
            planner: self.with_rules(rewriting),
            rewriting,
            groups: compiled.groups,
            shortcuts,
            unlimited: &prepared.analysis.unlimited,
        };
        let conventions: Vec<Convention> = calls.conventions(&compiled.by_value);
        for (function, convention) in rewriting.functions.iter_mut().zip(conventions) {
            function.convention = convention;
        }

        let analyzer: Option<Analyzer<'_>> = self.analyzer(compiled.impls, compiled.sets);
        for (number, group) in compiled.groups.iter().enumerate() {
            let planner: Planner<'_> = self.with_rules(rewriting);
            let function: ByValue<'_> = ByValue {
                planner,
                number,
                group,
                is_split: compiled.by_value[number].is_split(),
                held: &rewriting.impls[group.owner].held,
                shortcuts: &shortcuts[group.owner],
                unlimited: &prepared.analysis.unlimited[group.owner],
                equals: &prepared.equals[group.owner],
                analyzer: analyzer.as_ref(),
            };
            let matcher: Matcher =
                planner.matcher(&compiled.by_value[number], |stage| function.search(stage));
            let sieves: Vec<Sieve> = compiled.siftings[group.owner]
                .iter()
                .filter(|sifting| group.variants.contains(&sifting.split.symbol.variant))
                .filter(|sifting| sifting.split.worth() != Worth::Never)
                .map(|sifting| planner.sieve(sifting, true))
                .collect();
            let lookups = prepared.analysis.lookups[group.owner].iter();
            let lookups = lookups.filter(|lookup| group.variants.contains(&lookup.variant));
            rewriting.functions[number].lookups = lookups.cloned().collect();
            rewriting.functions[number].matcher = matcher;
            rewriting.functions[number].sieves = sieves;
        }
    }

    fn add_steps_in_place(
        self,
        rewriting: &mut Rewriting,
        compiled: &Compiled<'_>,
        prepared: &Prepared,
    ) {
        for (owner, target) in compiled.impls.targets.iter().enumerate() {
            let mut planner: Planner<'_> = self.with_rules(rewriting);
            planner.is_in_place = true;
            let rules = &compiled.sets[owner].rules;
            let steps: Steps = match compiled.in_place.get(owner) {
                Some(staged) => planner.own_steps(
                    target,
                    rules,
                    (&prepared.sharing[owner], &prepared.equals[owner]),
                    staged,
                ),
                None => planner.steps_by_value(rules),
            };
            let sieves: Vec<Sieve> = compiled.siftings[owner]
                .iter()
                .map(|sifting| planner.sieve(sifting, target.placeholder.is_some()))
                .collect();
            let own: &mut InPlace = &mut rewriting.impls[owner].in_place;
            own.asks_clone = !compiled.impls.is_apply && target.placeholder.is_none();
            (own.steps, own.sieves) = (steps, sieves);
        }
    }
}

/// An `Apply` excises what it would otherwise clone, and a function does so if it is large.
fn add_excisions(rewriting: &mut Rewriting, compiled: &Compiled<'_>) {
    for (owner, own) in rewriting.impls.iter_mut().enumerate() {
        let mut functions = compiled.groups.iter().zip(&compiled.by_value);
        let is_large: bool =
            functions.any(|(group, staged)| group.owner == owner && staged.is_split());
        if own.in_place.opening == Opening::Copying || is_large && rewriting.is_standing {
            own.excision = excision(&rewriting.families[owner]);
        }
    }
}

/// The rules of each function. An `impl Apply` has none.
fn group<'r>(impls: &Impls, sets: &'r [RuleSet], shortcuts: &[Templates]) -> Vec<Group<'r>> {
    let mut all: Vec<Group<'r>> = Vec::new();
    if impls.is_apply {
        return all;
    }
    for (owner, (target, set)) in impls.targets.iter().zip(sets).enumerate() {
        all.extend(groups(owner, &target.family, &set.rules, &shortcuts[owner]));
    }
    all
}
