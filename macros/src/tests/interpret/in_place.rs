//! The `Apply` of a set, for core's walker.

use std::borrow::{Borrow, BorrowMut};
use std::cell::{Cell, RefCell};
use std::rc::Rc;

use termatch::__rt::apply::{
    self, Approach, Flow, InPlace, JointSieve, Kind, Leader, Outline, Place, Progress, Store, Team,
    Tried,
};
use termatch::__rt::sieve::{Exchange, SieveRules, Thresholds, Verdict};
use termatch::__rt::{Budget, Forcing};
use termatch::{Applied, Apply, Arena, ArenaMut, Pass};

use super::by_value::{Set, Strategy};
use super::data::Data;
use super::operands::{Visit, operands};
use super::paths::{self, Path};
use super::runtime::{Failed, Rules, Runtime};
use super::search::routed_match;
use super::sieve;
use super::sorts::{AnyHost, Further, Private, Root, Walking, outline};
use super::template::{Builder, flat};
use crate::plan::{Action, Arm, Children, Levels, Placeholder, Sieve, Steps};

impl<Y: Strategy> Apply<Data> for Set<Y> {
    type Error = Failed;

    fn try_apply(&mut self, term: &mut Data, pass: Pass) -> Result<Applied, Failed> {
        self.0
            .clone()
            .as_current(|| apply::apply_alone(self, Store::new(()), term, pass))
    }

    fn rule_names(&self) -> Vec<&'static str> {
        Vec::new()
    }

    fn __enlist<'s>(&'s mut self, team: &mut Team<'s, Data, Failed>) {
        paths::take(Path::Team);
        self.0.clone().as_current(|| {
            team.enlist(self, Store::new(()), |walker, place, errand| {
                walker.arena().0.clone().as_current(|| match place {
                    Place::Root(..) => walker.run_errand_at::<Data>(place, errand),
                    Place::Other(sort, _)
                        if sort.is::<Further<1>>() && walker.arena().0.program.has_sort(1) =>
                    {
                        walker.run_errand_at::<Further<1>>(place, errand)
                    }
                    Place::Other(sort, _)
                        if sort.is::<Further<2>>() && walker.arena().0.program.has_sort(2) =>
                    {
                        walker.run_errand_at::<Further<2>>(place, errand)
                    }
                    Place::Other(..) => Ok(None),
                })
            });
        });
    }
}

impl<Y> Arena<Data> for Set<Y> {
    type Id = Data;

    fn node(&self, id: &Data) -> impl Borrow<Data> {
        id.stored().clone()
    }
}

impl<Y> ArenaMut<Data> for Set<Y> {
    fn add(&mut self, node: Data) -> Data {
        Data::Id(Rc::new(node))
    }
}

thread_local! {
    /// Whether a step that gives a wrapper ends the pass. A wrapper is a level, so `TopDown` would go on to the term
    /// inside it. The oracle knows no wrappers, and cannot follow that.
    pub static FAILS_AT_WRAPPER: Cell<bool> = const { Cell::new(false) };
}

macro_rules! in_place {
    ($ty:ty, $sort:literal, $kind:ty $(, $($more:tt)*)?) => {
        impl<Y: Strategy, H: AnyHost<Y>> InPlace<$ty, H, Failed> for Set<Y> {
            type Kind = $kind;

            const __STRATEGY: apply::Strategy = Y::IN_PLACE;
            const __HAS_SIEVES: bool = true;
            const __THRESHOLDS: Thresholds = sieve::THRESHOLDS;

            fn __outline() -> &'static Outline {
                outline(&Rules::current(), Y::IN_PLACE, $sort)
            }

            fn __step(
                &mut self,
                progress: &mut Progress,
                host: &mut H,
                term: &mut $ty,
            ) -> Tried<Failed> {
                let levels = match $sort {
                    0 => step::<<H::Root as Root>::First, Y, H>(
                        self,
                        progress,
                        host,
                        term.borrow_mut(),
                    ),
                    _ => step::<Private, Y, H>(self, progress, host, term.borrow_mut()),
                }?;
                let has_given_wrapper = levels.is_some() && <$ty as Borrow<Data>>::borrow(term).is_wrapper();
                if has_given_wrapper && FAILS_AT_WRAPPER.get() {
                    return Err(Failed);
                }
                Ok(levels)
            }

            $($($more)*)?

            fn __operands(
                walker: &mut Walking<'_, Y, H>,
                term: &mut $ty,
                depth: usize,
                is_inner: bool,
            ) -> Flow {
                operands(walker, term.borrow_mut(), depth, is_inner)
            }

            fn __reach(&self, term: &$ty) -> usize {
                self.0.program.reach(term.borrow())
            }

            fn __has_rules(&self, term: &$ty) -> bool {
                let term: &Data = term.borrow();
                self.0.program.reach(term) != 0
                    && !self
                        .0
                        .program
                        .impl_of(term)
                        .idle_watchers
                        .contains(&term.variant().1)
            }

            fn __is_inert(term: &$ty) -> bool {
                let term: &Data = term.borrow();
                !matches!(term, Data::Id(_)) && Rules::current().program.impl_of(term).inert.contains(&term.variant().1)
            }

            fn __is_wrapper(&self, term: &$ty) -> bool {
                Data::is_wrapper(term.borrow())
            }

            fn __around<'w>(
                walker: &mut Walking<'w, Y, H>,
                term: &mut $ty,
                approach: Approach,
                visit: impl FnOnce(&mut Walking<'w, Y, H>, &mut $ty) -> Flow,
            ) -> Flow {
                if let Data::Id(_) = <$ty as Borrow<Data>>::borrow(term) {
                    paths::take(Path::Ids);
                    return walker.once_at_term(term, approach, visit);
                }
                visit(walker, term)
            }
        }
    };
}

in_place! {
    Data, 0, <H::Root as Root>::First,

    fn __sift(&mut self, progress: &mut Progress, host: &mut H, term: &mut Data, last_rule: &str) -> Result<(), Failed> {
        sift(self, progress, host, term, last_rule)
    }

    fn __sieve_rules(&self, term: &Data) -> Option<SieveRules<Data>> {
        sieve::rules_for(&self.0, term)
    }

    fn __exchange(&mut self, progress: &mut Progress, host: &mut H, _: &Data, asked: &mut Exchange<Data>) -> Result<Verdict, Failed> {
        exchange(&mut Stepping { set: self, progress, host }, asked)
    }
}
in_place!(Further<1>, 1, <H::Root as Root>::Other);
in_place!(Further<2>, 2, <H::Root as Root>::Other);

fn levels<Y, H: AnyHost<Y>>(host: &H, levels: Levels) -> usize {
    if host.is_mixed() {
        levels.of_any_type
    } else {
        levels.own
    }
}

fn step<K: Kind<Data, H::Root>, Y: Strategy, H: AnyHost<Y>>(
    set: &mut Set<Y>,
    progress: &mut Progress,
    host: &mut H,
    term: &mut Data,
) -> Tried<Failed> {
    let rules = set.0.clone();
    let (program, own) = (&*rules.program, &rules.program.impl_of(term).in_place);
    let placeholder = |term: &Data| match &own.placeholder {
        Placeholder::Value(template) => Data::constant(template),
        Placeholder::Spare => term.clone(),
        Placeholder::None => panic!("only a step with a placeholder takes its subject"),
    };
    let matcher = match &own.steps {
        Steps::Own { matcher, .. } => matcher,
        Steps::ByValue { levels: table } => {
            paths::take(Path::StepByValue);
            let fired =
                apply::step_by_value::<K, _, _, _, _>(set, progress, host, term, placeholder);
            let entry = |rule| table.iter().find(|entry| entry.1.contains(&rule)).unwrap();
            return Ok(fired.map(|rule| levels(host, entry(rule).0)));
        }
    };
    let runtime = &mut Stepping {
        set,
        progress,
        host,
    };
    let Some(found) = routed_match(program, matcher, term, runtime)? else {
        return Ok(None);
    };
    let (block, arm) = (found.search.block, found.arm);
    let Action::Replace {
        written,
        shortcut,
        revisit,
    } = &arm.action
    else {
        panic!("a search in place has only steps in place")
    };
    if !runtime.may_fire(block, arm.rule) {
        return Ok(None);
    }
    paths::take(Path::OwnStep);
    let build = match shortcut {
        Some(shortcut) if runtime.progress.is_innermost() => shortcut,
        _ => written,
    };
    rules.note_step(block, arm.rule, || term.canonical());
    let new_levels = if term.applies_associative_symbol() {
        revisit.levels
    } else {
        revisit.unless_associative
    };
    let before = runtime.host.snapshot::<K, _>(term);
    let mut builder = Builder::new(program, runtime);
    builder.excise(&found, build, term);
    let result = builder.build(found, build, &mut || {
        let placeholder = placeholder(term);
        std::mem::replace(term, placeholder)
    });
    *term = result.into_target();
    progress.count_step(rules.name(block, arm.rule));
    host.fired::<K, _>(rules.name(block, arm.rule), before, term);
    Ok(Some(levels(host, new_levels)))
}

/// Leads a sieve at `term`, if `last_rule` is a step of one.
fn sift<Y: Strategy, H: AnyHost<Y>>(
    set: &mut Set<Y>,
    progress: &mut Progress,
    host: &mut H,
    term: &mut Data,
    last_rule: &str,
) -> Result<(), Failed> {
    let rules = &set.0.clone();
    let has_built_it = |own: &&Sieve| {
        let mut steps = own.rules.iter().filter(|rule| rule.is_step);
        steps.any(|rule| rules.name(rule.search.block, rule.number) == last_rule)
            && term.nests_in(&own.symbol, &[])
    };
    let Some(own) = sieve::sieves(rules).iter().find(has_built_it) else {
        return Ok(());
    };
    let joint = JointSieve::at(set, progress, host, term);
    let Some(joint) = joint.filter(|joint| joint.takes(term.flat_operands().len())) else {
        return Ok(());
    };
    let rebuild = |operands| sieve::rebuilt(rules, own, operands);
    let leader = Leader {
        list: |picked| &mut picked.plain,
        flat: &|operands| flat(&own.symbol, &[], operands),
        rebuild: &|operands| {
            paths::take(Path::SieveObserved);
            rebuild(operands)
        },
        visit: visit_results,
    };
    let outer = LEADER.replace(Some((rules.clone(), own.symbol.number)));
    let (outcome, operands) = sieve::with_loose_operands(own, term.take(), |operands| {
        joint.run((set, progress, host), term, operands, &leader)
    });
    LEADER.set(outer);
    *term = rebuild(operands);
    outcome
}

thread_local! {
    /// The set that leads the innermost sieve, and the number of its symbol.
    static LEADER: RefCell<Option<(Rules, usize)>> = const { RefCell::new(None) };
}

fn visit_results<Y: Strategy, H: AnyHost<Y>>(
    walker: &mut Walking<'_, Y, H>,
    picked: &mut Vec<Data>,
    depth: usize,
) -> Flow {
    let (rules, symbol) = LEADER.with_borrow(Clone::clone).unwrap();
    let own = sieve::sieves(&rules)
        .iter()
        .find(|own| own.symbol.number == symbol)
        .unwrap();
    let mut list = Data::List(std::mem::take(picked));
    let flow = Visit::of_subterms(depth).value(walker, own.terms.as_ref().unwrap(), &mut list, &[]);
    *picked = list.into_fields();
    sieve::note_results(&flat(&own.symbol, &[], picked.clone()));
    flow
}

fn exchange<Y: Strategy, H: AnyHost<Y>>(
    runtime: &mut Stepping<'_, Y, H>,
    exchange: &mut Exchange<Data>,
) -> Result<Verdict, Failed> {
    let rules = &runtime.set.0.clone();
    let own = &sieve::sieves(rules)[exchange.sieve];
    let (verdict, step) = sieve::try_rule(
        rules,
        own,
        exchange.rule,
        runtime,
        &mut exchange.picked.plain,
    )?;
    if let Some(Arm {
        rule,
        action: Action::Exchange { revisit, .. },
        ..
    }) = step
    {
        let leader = LEADER.with_borrow(Clone::clone).unwrap().0;
        paths::take(if Rc::ptr_eq(&leader.program, &rules.program) {
            Path::SieveInPlace
        } else {
            Path::SieveStepOfOtherSet
        });
        runtime.progress.count_step(rules.name(0, *rule));
        exchange.levels = levels(runtime.host, revisit.unwrap());
    }
    Ok(verdict)
}

/// A step in place.
struct Stepping<'s, Y, H> {
    set: &'s mut Set<Y>,
    progress: &'s mut Progress,
    host: &'s mut H,
}

impl<Y: Strategy, H: AnyHost<Y>> Runtime for Stepping<'_, Y, H> {
    fn is_deep(&self) -> bool {
        false
    }

    fn budget(&mut self) -> &mut Budget {
        &mut self.progress.budget
    }

    fn forcing(&mut self) -> &mut Forcing {
        self.progress.forcing()
    }

    fn has_company(&self) -> bool {
        !H::IS_ALONE
    }

    fn may_fire(&mut self, _: usize, _: usize) -> bool {
        self.progress.budget.may_fire()
    }

    fn settle(&mut self, terms: &Children, value: Data) -> Result<Data, Failed> {
        let mut value = value.into_target();
        let order = (Y::IN_PLACE, self.set.0.program.rewriting().repeats_in_place);
        let visit = Visit::of_subterms(apply::ANY_DEPTH);
        apply::normalize_clause(self.set, self.progress, self.host, order, |walker| {
            visit.value(walker, terms, &mut value, &[])
        })?;
        Ok(value)
    }
}
