//! The `Apply` of a set, for core's walker.

use std::borrow::{Borrow, BorrowMut};
use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use termatch::__rt::apply::{
    self, Approach, Erased, Flow, Host, InPlace, Kind, Outline, Place, Private, Progress, Sort,
    Start, Store, Team, Tried, Walker,
};
use termatch::__rt::keys::Static;
use termatch::__rt::sieve::Thresholds;
use termatch::__rt::{Budget, Forcing, Node};
use termatch::{Applied, Apply, Arena, ArenaMut, Pass};

use super::by_value::{APPETITE, Set, Strategy};
use super::children::{Passing, fields_of, passage};
use super::data::Data;
use super::paths::{self, Path};
use super::program::sort;
use super::runtime::{Failed, Rules, Runtime};
use super::search::{Building, first_match};
use super::sieve;
use super::template::Builder;
use crate::plan::{
    Action, Children, Entrance, Levels, Numbered, Operands, Placeholder, Steps, Way,
};

/// A term of a further type. To core, the second type is plain and the third is generic, so it has no rules.
pub struct Further<const SORT: usize>(Data);

const SORTS: [Sort; 3] = [
    Sort::of::<Data>(false),
    Sort::of::<Further<1>>(false),
    Sort::of::<Further<2>>(true),
];

/// The type at which a pass began, as a host knows it.
pub trait Root: Sized {
    type First: Kind<Data, Self>;
    type Second: Kind<Further<1>, Self>;
}

impl Root for () {
    type First = Private;
    type Second = Private;
}

impl Root for Data {
    type First = Start;
    type Second = Erased;
}

pub trait AnyHost<Y>: Host<Set<Y>, Failed, Types = (), Slots = (), Root: Root> {}

impl<Y, H: Host<Set<Y>, Failed, Types = (), Slots = (), Root: Root>> AnyHost<Y> for H {}

type Walking<'w, Y, H> = Walker<'w, Set<Y>, H, Failed>;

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
                    Place::Root(term) => walker.run_errand(term, errand),
                    Place::Other(_, term) if walker.arena().0.program.has_sort(1) => {
                        walker.run_errand_on_any::<Further<1>>(term, errand)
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

macro_rules! in_place {
    ($ty:ty, $sort:literal, $kind:ty $(, $around:item)?) => {
        impl<Y: Strategy, H: AnyHost<Y>> InPlace<$ty, H, Failed> for Set<Y> {
            type Kind = $kind;

            const __STRATEGY: apply::Strategy = Y::IN_PLACE;
            const __THRESHOLDS: Thresholds = sieve::THRESHOLDS;

            fn __outline() -> &'static Outline {
                outline(&Rules::current(), Y::IN_PLACE, $sort)
            }

            fn __step(&mut self, progress: &mut Progress, host: &mut H, term: &mut $ty) -> Tried<Failed> {
                match $sort {
                    0 => step::<<H::Root as Root>::First, Y, H>(self, progress, host, term.borrow_mut()),
                    _ => step::<Private, Y, H>(self, progress, host, term.borrow_mut()),
                }
            }

            fn __sift(&mut self, progress: &mut Progress, host: &mut H, term: &mut $ty, last_rule: &str) -> Result<(), Failed> {
                sift(&self.0.clone(), &mut Stepping { set: self, progress, host }, term.borrow_mut(), last_rule)
            }

            fn __operands(walker: &mut Walking<'_, Y, H>, term: &mut $ty, depth: usize, is_inner: bool) -> Flow {
                operands(walker, term.borrow_mut(), depth, is_inner)
            }

            fn __reach(&self, term: &$ty) -> usize {
                self.0.program.reach(term.borrow())
            }

            fn __has_rules(&self, term: &$ty) -> bool {
                let term: &Data = term.borrow();
                self.0.program.reach(term) != 0 && !self.0.program.impl_of(term).idle_watchers.contains(&term.variant().1)
            }

            fn __is_wrapper(&self, term: &$ty) -> bool {
                Data::is_wrapper(term.borrow())
            }

            $($around)?
        }
    };
}

in_place!(
    Data,
    0,
    <H::Root as Root>::First,
    fn __around<'w>(
        walker: &mut Walking<'w, Y, H>,
        term: &mut Data,
        approach: Approach,
        visit: impl FnOnce(&mut Walking<'w, Y, H>, &mut Data) -> Flow,
    ) -> Flow {
        if let Data::Id(_) = term {
            paths::take(Path::Ids);
            return walker.once_at_term(term, approach, visit);
        }
        visit(walker, term)
    }
);
in_place!(Further<1>, 1, <H::Root as Root>::Second);
in_place!(Further<2>, 2, Private);

impl<const SORT: usize> BorrowMut<Data> for Further<SORT> {
    fn borrow_mut(&mut self) -> &mut Data {
        &mut self.0
    }
}

impl<const SORT: usize> Borrow<Data> for Further<SORT> {
    fn borrow(&self) -> &Data {
        &self.0
    }
}

fn entrance(children: &Children) -> apply::Entrance {
    match children.entrance {
        Entrance::Field => apply::Entrance::Field,
        Entrance::Through => apply::Entrance::Through,
        Entrance::Item => apply::Entrance::Item,
    }
}

/// The constant that `emit` would write. There are few of them, so each is kept for good.
fn outline(rules: &Rules, strategy: apply::Strategy, own: usize) -> &'static Outline {
    type Key = (u8, bool, bool, u64, usize, [Vec<usize>; 2], bool);
    thread_local!(static OUTLINES: RefCell<HashMap<Key, &'static Outline>> = RefCell::default());
    let plan = rules.program.rewriting();
    let owner = plan
        .families
        .iter()
        .position(|family| sort(&family.ty) == own)
        .unwrap();
    let sort_of = |other: usize| sort(&plan.families[other].ty);
    let further: Vec<_> = plan.further(owner).map(sort_of).collect();
    let ruled: Vec<_> = plan.further_with_rules(owner).map(sort_of).collect();
    let has_rules = plan.impls[owner]
        .reached
        .iter()
        .any(|&other| !plan.impls[other].rules.is_empty());
    let (repeats, clauses) = (plan.repeats_in_place, plan.open_ended_clauses);
    let passes_through = plan.passes_through(owner);
    OUTLINES.with_borrow_mut(|outlines| {
        *outlines
            .entry((
                strategy as u8,
                has_rules,
                repeats,
                clauses,
                own,
                [further, ruled],
                passes_through,
            ))
            .or_insert_with_key(|key| {
                let [further, ruled] = key
                    .5
                    .each_ref()
                    .map(|sorts| &*Vec::from_iter(sorts.iter().map(|&other| SORTS[other])).leak());
                Box::leak(Box::new(Outline {
                    strategy,
                    has_rules,
                    repeats,
                    clauses,
                    appetite: APPETITE,
                    sort: SORTS[own],
                    further,
                    ruled,
                    passes_through,
                }))
            })
    })
}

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
    let searches = match &own.steps {
        Steps::Own { searches, .. } => searches,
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
    let Some(found) = first_match(program, searches, term, Some(runtime))? else {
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
    let result = Builder::new(program, runtime).build(found, build, &mut || {
        let placeholder = placeholder(term);
        std::mem::replace(term, placeholder)
    });
    *term = result.into_target();
    progress.count_step(rules.name(block, arm.rule));
    host.fired::<K, _>(rules.name(block, arm.rule), before, term);
    Ok(Some(levels(host, new_levels)))
}

fn sift(
    rules: &Rules,
    runtime: &mut dyn Building,
    term: &mut Data,
    last_rule: &str,
) -> Result<(), Failed> {
    for own in &rules.program.impl_of(term).in_place.sieves {
        let mut steps = own.rules.iter().filter(|rule| rule.is_step);
        if steps.any(|rule| rules.name(rule.search.block, rule.number) == last_rule)
            && sieve::run(rules, own, runtime, term)?
        {
            break;
        }
    }
    Ok(())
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
        let visit = Visit {
            depth: apply::ANY_DEPTH,
            role: 0,
            is_inner: &|_| false,
        };
        apply::normalize_clause(self.set, self.progress, self.host, order, |walker| {
            visit.value(walker, terms, &mut value, &[])
        })?;
        Ok(value)
    }

    fn finish_exchange(
        &mut self,
        block: usize,
        rule: usize,
        terms: &Children,
        new: Levels,
        result: &mut Data,
    ) -> Result<(), Failed> {
        self.progress.count_step(self.set.0.name(block, rule));
        let visit = Visit {
            depth: levels(self.host, new),
            role: 0,
            is_inner: &|_| false,
        };
        apply::normalize_parts(self.set, self.progress, self.host, |walker| {
            visit.value(walker, terms, result, &[])
        })
    }
}

fn operands<Y: Strategy, H: AnyHost<Y>>(
    walker: &mut Walking<'_, Y, H>,
    term: &mut Data,
    depth: usize,
    is_inner: bool,
) -> Flow {
    if let Data::Id(_) = term {
        if depth == 0 && !term.is_wrapper() {
            return Ok(());
        }
        return walker
            .rebuild::<Data>(term, |walker, node| operands(walker, node, depth, is_inner));
    }
    let rules = walker.arena().0.clone();
    let Operands::Fields {
        applications,
        variants,
    } = &rules.program.impl_of(term).operands
    else {
        panic!("no generated impl is for a list")
    };
    let labels = term.labels();
    match applications
        .iter()
        .find(|own| own.symbol.variant == term.variant().1)
    {
        Some(application) => {
            let is_inner = &|operand: &Data| operand.nests_in(&application.symbol, &labels);
            let role = Node::symbol(term).0 as usize;
            Visit {
                depth,
                role,
                is_inner,
            }
            .fields(walker, &application.operands, term, &[])
        }
        // What is in a wrapper is on the wrapper's level.
        None if term.is_wrapper() => {
            let visit = Visit {
                depth: depth.saturating_add(usize::from(!is_inner)),
                role: usize::from(is_inner),
                is_inner: &|_| is_inner,
            };
            visit.fields(walker, fields_of(variants, term), term, &[])
        }
        None => Visit {
            depth,
            role: 0,
            is_inner: &|_| false,
        }
        .fields(walker, fields_of(variants, term), term, &[]),
    }
}

/// How the terms in a value are visited.
#[derive(Clone, Copy)]
struct Visit<'v> {
    depth: usize,
    role: usize,
    is_inner: &'v dyn Fn(&Data) -> bool,
}

impl Visit<'_> {
    fn fields<Y: Strategy, H: AnyHost<Y>>(
        self,
        walker: &mut Walking<'_, Y, H>,
        fields: &[Numbered],
        node: &mut Data,
        passing: &Passing<'_>,
    ) -> Flow {
        fields.iter().try_for_each(|(number, children)| {
            self.value(walker, children, &mut node.fields_mut()[*number], passing)
        })
    }

    fn value<Y: Strategy, H: AnyHost<Y>>(
        self,
        walker: &mut Walking<'_, Y, H>,
        children: &Children,
        value: &mut Data,
        passing: &Passing<'_>,
    ) -> Flow {
        match (&children.way, value) {
            (way @ (Way::Term | Way::Pointer { .. }), Data::Pointer(pointer)) => {
                paths::take(Path::SharedInPlace);
                let target = if let Way::Pointer { target, .. } = way {
                    target
                } else {
                    children
                };
                let inside = |walker: &mut Walking<'_, Y, H>, value: &mut Data| {
                    self.value(walker, target, value, passing)
                };
                if matches!(target.way, Way::Term) && sort(&target.ty) == 0 {
                    let role = usize::from((self.is_inner)(pointer));
                    walker.shared_term(Static, pointer, self.depth, role, inside)
                } else {
                    walker.shared(Static, pointer, self.depth, self.role, inside)
                }
            }
            (Way::Term, term) => walker.come_by(entrance(children), |walker| {
                self.term(walker, sort(&children.ty), term)
            }),
            (Way::Pointer { target, .. }, value) => self.value(walker, target, value, passing),
            (Way::List(item), list) => list
                .fields_mut()
                .iter_mut()
                .try_for_each(|value| self.value(walker, item, value, passing)),
            (Way::Through { .. } | Way::Again(_), node) => {
                paths::take(Path::Through);
                let (variants, passing) = passage(children, passing);
                let crossed = SORTS[sort(&children.ty)];
                walker.cross(crossed, entrance(children), false, |walker| {
                    self.fields(walker, fields_of(variants, node), node, &passing)
                })
            }
            _ => panic!("no generated type has such a field"),
        }
    }

    fn term<Y: Strategy, H: AnyHost<Y>>(
        self,
        walker: &mut Walking<'_, Y, H>,
        sort: usize,
        term: &mut Data,
    ) -> Flow {
        fn further<const SORT: usize>(
            term: &mut Data,
            visit: impl FnOnce(&mut Further<SORT>) -> Flow,
        ) -> Flow {
            let mut further = Further(term.take());
            let flow = visit(&mut further);
            *term = further.0;
            flow
        }
        match sort {
            0 if (self.is_inner)(term) => walker.visit_inner(term, self.depth),
            0 => walker.visit(term, self.depth),
            1 => further::<1>(term, |term| walker.visit(term, self.depth)),
            _ => further::<2>(term, |term| walker.visit(term, self.depth)),
        }
    }
}
