//! The plan of some impls, stage by stage.

use super::by_value::ByValue;
use super::calls::Calls;
use super::functions::{Group, groups};
use super::in_place::has_own_steps;
use super::ir::{Convention, InPlace, Rewriting, Search, Sieve, Steps, Worth};
use super::planner::Planner;
use super::request::{Impls, Refusal};
use super::searches::Stage;
use super::sieve::{Sifting, Split, sieves};
use super::templates::{self, Analyzer, Templates};
use crate::automaton::Purpose;
use crate::model::{FamilyRef, RuleSet, Strategy};

/// What the passes over the rules have found. Each list has an entry for each impl.
struct Prepared {
    /// The results that use the value of a `where` clause, under `innermost`.
    sharing: Vec<Templates>,
    /// The templates that analysis has changed.
    analyzed: Vec<Templates>,
    /// Both of those, and with the subterms of the match that they can use again. These run when a rule normalizes.
    shortcuts: Vec<Templates>,
    splits: Vec<Vec<Split>>,
}

/// The rules with their automata.
struct Compiled<'a> {
    impls: &'a Impls,
    sets: &'a [RuleSet],
    groups: &'a [Group<'a>],
    /// For each group.
    stages: Vec<Vec<Stage<'a>>>,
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
        let functions: &[Group<'_>] = if impls.is_apply { &[] } else { &groups };
        let mut rewriting: Rewriting = self.outline(impls, sets, functions);
        let compiled: Compiled<'_> =
            (self.with_rules(&rewriting)).compile(impls, sets, &groups, &prepared.splits)?;
        if !impls.is_apply {
            self.add_functions(&mut rewriting, &compiled, &prepared.shortcuts);
        }
        self.add_steps_in_place(&mut rewriting, &compiled, &prepared.sharing);
        for (own, analyzed) in rewriting.impls.iter_mut().zip(&prepared.analyzed) {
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
        let mut analyzed: Vec<Templates> = vec![Templates::new(); sets.len()];
        let mut shortcuts: Vec<Templates> = sharing.clone();
        if let Some(analyzer) = self.analyzer(impls, sets) {
            for (owner, set) in sets.iter().enumerate() {
                analyzed[owner] = templates::analyze(set, &sharing[owner], &analyzer);
                shortcuts[owner].extend(analyzed[owner].clone());
            }
        }
        let mut splits: Vec<Vec<Split>> = sets.iter().map(|_| Vec::new()).collect();
        for (owner, set) in sets.iter_mut().enumerate() {
            if is_innermost {
                splits[owner] = sieves(&families[owner], set);
            }
            if is_eager {
                templates::reuse(set, &mut shortcuts[owner]);
            }
        }
        Prepared {
            sharing,
            analyzed,
            shortcuts,
            splits,
        }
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
        Some(Analyzer::new(impls.families(), sets, self.types))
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
        let mut stages: Vec<Vec<Stage<'r>>> = Vec::new();
        for group in groups {
            let subject = self.subject(group.owner, &sets[group.owner].subject);
            stages.push(self.stages(subject, &group.rules, purpose)?);
        }
        let mut siftings: Vec<Vec<Sifting<'r>>> = Vec::new();
        for (owner, splits) in splits.iter().enumerate() {
            siftings.push(self.siftings(owner, splits));
        }
        Ok(Compiled {
            impls,
            sets,
            groups,
            stages,
            siftings,
        })
    }

    /// Every convention is settled before any template is planned, as that says how the template calls.
    fn add_functions(
        self,
        rewriting: &mut Rewriting,
        compiled: &Compiled<'_>,
        shortcuts: &[Templates],
    ) {
        let calls: Calls<'_> = Calls {
            planner: self.with_rules(rewriting),
            rewriting,
            groups: compiled.groups,
            shortcuts,
        };
        let conventions: Vec<Convention> = calls.conventions(&compiled.stages);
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
                held: &rewriting.impls[group.owner].held,
                shortcuts: &shortcuts[group.owner],
                analyzer: analyzer.as_ref(),
            };
            let stages = compiled.stages[number].iter();
            let searches: Vec<Search> = stages.map(|stage| function.search(stage)).collect();
            let sieves: Vec<Sieve> = compiled.siftings[group.owner]
                .iter()
                .filter(|sifting| group.variants.contains(&sifting.split.symbol.variant))
                .filter(|sifting| sifting.split.worth() != Worth::Never)
                .map(|sifting| planner.sieve(sifting, true))
                .collect();
            rewriting.functions[number].searches = searches;
            rewriting.functions[number].sieves = sieves;
        }
    }

    fn add_steps_in_place(
        self,
        rewriting: &mut Rewriting,
        compiled: &Compiled<'_>,
        sharing: &[Templates],
    ) {
        let has_own_steps: bool = has_own_steps(compiled.impls, compiled.sets);
        for (owner, target) in compiled.impls.targets.iter().enumerate() {
            let mut planner: Planner<'_> = self.with_rules(rewriting);
            planner.is_in_place = true;
            let rules = &compiled.sets[owner].rules;
            let steps: Steps = if has_own_steps {
                let stages = compiled.stages.iter().flatten();
                let stages = stages.filter(|stage| stage.block == owner);
                planner.own_steps(target, rules, &sharing[owner], stages)
            } else {
                planner.steps_by_value(rules)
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

/// The rules that share an automaton: those of one function, or else all those of one impl.
fn group<'r>(impls: &Impls, sets: &'r [RuleSet], shortcuts: &[Templates]) -> Vec<Group<'r>> {
    let mut all: Vec<Group<'r>> = Vec::new();
    for (owner, (target, set)) in impls.targets.iter().zip(sets).enumerate() {
        if impls.is_apply {
            all.push(Group {
                owner,
                variants: Vec::new(),
                rules: set.rules.iter().collect(),
            });
        } else {
            all.extend(groups(owner, &target.family, &set.rules, &shortcuts[owner]));
        }
    }
    all
}
