//! Checks each way to run a rule set against the oracle: by value and in place, alone, in a team and observed.

use std::marker::PhantomData;

use oracle::Tree;
use oracle::random::Rng;
use oracle::system::{Order, Sweep, System, Terms};
use termatch::{__rt as rt, Apply, Fired, Pass, Rewrite};

use super::by_value::{Set, Strategy};
use super::case::{Case, Holder};
use super::data::Data;
use super::failure::{self, ATTEMPT, Checked, Failure, ensure};
use super::in_place::FAILS_AT_WRAPPER;
use super::paths::{self, Path};
use super::program::Declarations;
use super::runtime::{Failed, Rules, number_of, take_steps};
use super::spelling::{Impls, Subjects, statements};
use super::verdicts::{check_result, check_step, check_steps, check_sweep, check_whole};
use crate::plan::ALL_LEVELS;

/// More steps than any case takes that the oracle can follow.
const PLENTY: u64 = 1_000;

/// The limit for rules that may loop. A term may double at each step.
const FEW: u64 = 5;

pub fn check(case: &Case, declarations: &Declarations) -> Checked {
    let width = case
        .subjects
        .iter()
        .map(|subject| subject.operands.len())
        .fold(6, usize::max);
    let mut checker = Checker {
        case,
        declarations,
        oracle: System::new(&case.rules, Order::Innermost, width),
        rng: Rng::with_seed(case.seed),
    };
    checker.strategy::<rt::Innermost<()>>("innermost", Order::Innermost)?;
    checker.strategy::<rt::Outermost<()>>("outermost", Order::Outermost)?;
    checker.strategy::<rt::Lazy<()>>("lazy", Order::Any)
}

struct Checker<'c> {
    case: &'c Case,
    declarations: &'c Declarations,
    oracle: System<'c>,
    rng: Rng,
}

/// The rules of a case in one or two calls, with the text of those.
struct Compiled {
    sets: Vec<Rules>,
    items: String,
    is_apply: bool,
}

/// One subject, and what the oracle says of it.
struct Trial<'t> {
    tree: &'t Tree,
    order: Order,
    normal_forms: Option<Terms>,
    /// Those in any order.
    reachable: Option<Terms>,
    /// The results of each `Sweep`.
    swept: [Option<Terms>; 3],
}

impl<'c> Checker<'c> {
    fn strategy<Y: Strategy>(&mut self, name: &str, order: Order) -> Checked {
        self.oracle.set_order(order);
        let mut ways = Vec::new();
        for calls in self.calls(name) {
            let texts: Vec<_> = calls.iter().map(|call| call.text(self.case)).collect();
            let items: String = texts
                .iter()
                .map(|text| format!("rules! {{\n{text}}}\n"))
                .collect();
            ATTEMPT.with_borrow_mut(|attempt| {
                (attempt.items, attempt.call) = (items.clone(), String::new())
            });
            let mut sets = Vec::new();
            for (call, text) in calls.iter().zip(&texts) {
                match self.declarations.compile(&[], text) {
                    Ok(program) => sets.push(Rules {
                        program,
                        numbers: call.numbers(),
                        has_private_type: self.case.types.is_private,
                    }),
                    Err(errors) => return super::refused(&errors),
                }
            }
            ways.push(Compiled {
                sets,
                items,
                is_apply: calls[0].is_apply,
            });
        }
        for tree in &self.case.subjects {
            let trial = self.trial(tree, order);
            let families = ways[0].sets[0].program.types.families();
            let case = self.case;
            let Some(subject) = Subjects::new(case, families).build(tree) else {
                continue;
            };
            ATTEMPT.with_borrow_mut(|attempt| attempt.subject = statements(&subject));
            // A pass changes a subterm where it is only if nothing else holds it, so each gets a subject of its own.
            let subject = &|| Subjects::new(case, families).build(tree).unwrap();
            for way in &ways {
                ATTEMPT.with_borrow_mut(|attempt| attempt.items.clone_from(&way.items));
                self.run::<Y>(way, &trial, subject)?;
            }
        }
        Ok(())
    }

    fn trial(&mut self, tree: &'c Tree, order: Order) -> Trial<'c> {
        // If the rules may loop in one order, they may in any.
        let may_end = self.oracle.normal_forms(tree, Order::Innermost).is_ok();
        let mut ask = |order| {
            if may_end || order == Order::Outermost {
                self.oracle.normal_forms(tree, order).ok()
            } else {
                None
            }
        };
        let normal_forms = ask(order);
        let reachable = if self.case.types.holder == Holder::Id {
            ask(Order::Any)
        } else {
            None
        };
        let swept = [Sweep::Root, Sweep::BottomUp, Sweep::TopDown]
            .map(|sweep| self.oracle.sweep(tree, sweep).ok());
        Trial {
            tree,
            order,
            normal_forms,
            reachable,
            swept,
        }
    }

    /// The ways to put the rules into calls: all in an `impl Rewrite`, all in an `impl Apply`, and in two sets.
    fn calls(&mut self, strategy: &str) -> Vec<Vec<Impls<'c>>> {
        let (case, rng) = (self.case, &mut self.rng);
        let rules: Vec<_> = case.rules.iter().enumerate().collect();
        let sorts: Vec<_> = if case.types.has_sorts {
            vec![0, 1, 2]
        } else {
            vec![0]
        };
        let may_fail = rng.usize(..3) == 0;
        let mut sizes = Rng::with_seed(!rng.get_seed());
        let mut call = |name, is_apply, may_fail, sorts: &[usize], rules: &[_]| {
            let form = rng.choice([
                "",
                "",
                ", __tables = true",
                ", __tables = true",
                ", __linear",
                ", analyze_templates = false",
            ]);
            let mut options = format!("strategy = {strategy}{}", form.unwrap());
            if sizes.usize(..3) == 0 {
                options += &format!(", __parts = {}", sizes.choice([1, 10, 20, 40]).unwrap());
            }
            if sizes.usize(..4) == 0 {
                options += ", __no_placeholder";
            }
            Impls {
                name,
                is_apply,
                may_fail,
                options,
                sorts: sorts.to_vec(),
                rules: rules.to_vec(),
            }
        };
        let is_arena = case.types.holder == Holder::Id;
        let mut ways = vec![vec![call("R", true, may_fail, &sorts, &rules)]];
        if !is_arena {
            ways.push(vec![call("R", false, false, &sorts, &rules)]);
        }
        // A `where` clause is normalized by its own set alone.
        if rules.iter().all(|rule| rule.1.clause.is_none()) {
            let seed = case.seed as usize;
            let (first, second) = rules.split_at(seed % (rules.len() + 1));
            // Each further type is in one set at least, and in each set that has rules for it.
            let sorts_of = |rules: &[(usize, &oracle::system::Rule)], side: usize| -> Vec<usize> {
                let is_own = |&sort: &usize| {
                    sort == 0
                        || (seed / 7 / 3usize.pow(sort as u32)) % 3 != side
                        || rules.iter().any(|rule| rule.1.sort() == sort)
                };
                sorts.iter().copied().filter(is_own).collect()
            };
            let is_apply = is_arena || (seed / 5).is_multiple_of(2);
            ways.push(vec![
                call("First", is_apply, false, &sorts_of(first, 0), first),
                call("Second", true, false, &sorts_of(second, 1), second),
            ]);
        }
        ways
    }

    fn run<Y: Strategy>(
        &mut self,
        way: &Compiled,
        trial: &Trial<'_>,
        subject: &dyn Fn() -> Data,
    ) -> Checked {
        let set = |number: usize| Set::<Y>(way.sets[number].clone(), PhantomData);
        if let [first, second] = &way.sets[..] {
            let further = |rules: &Rules| [1, 2].map(|sort| rules.program.has_sort(sort));
            if further(first) == [true, false] && further(second) == [false, true] {
                paths::take(Path::SeveralGuides);
            }
            return self
                .in_place(
                    way,
                    trial,
                    subject,
                    "(First, Second)",
                    &mut (set(0), set(1)),
                )
                .map(drop);
        }
        let in_place = self.in_place(way, trial, subject, "R", &mut set(0))?;
        if way.is_apply {
            return Ok(());
        }
        let by_value = way.sets[0].as_current(|| self.by_value(trial, subject, &mut set(0)))?;
        // Lazy rules have many normal forms in the oracle's eyes, but one automaton must choose the same in both.
        let is_comparable = trial.order == Order::Any && trial.normal_forms.is_some();
        ensure(
            !is_comparable || by_value == in_place,
            "by value and in place agree",
            || format!("{by_value:?} and {in_place:?}"),
        )
    }

    /// Gives the normal form, if it has found one.
    fn by_value(
        &mut self,
        trial: &Trial<'_>,
        subject: &dyn Fn() -> Data,
        set: &mut impl Rewrite<Data>,
    ) -> Result<Option<Tree>, Box<Failure>> {
        let limit = if trial.normal_forms.is_some() {
            PLENTY
        } else {
            FEW
        };
        begin(format!("let t = R.normalize_within(t, {limit});"));
        let outcome = set.normalize_within(subject(), limit);
        let is_finished = outcome.is_ok();
        let result = outcome.unwrap_or_else(|limit| limit.term);
        check_result(
            &mut self.oracle,
            &result,
            is_finished,
            trial.normal_forms.as_ref(),
        )?;
        let stored = result.to_tree(false);
        let is_flat = self.case.types.has_pairs || !is_finished || stored == stored.flat();
        ensure(is_flat, "a result by value is flat", || stored.to_string())?;
        if trial.normal_forms.is_some() {
            begin("let t = R.normalize(t);".into());
            check_result(
                &mut self.oracle,
                &set.normalize(subject()),
                true,
                trial.normal_forms.as_ref(),
            )?;
        }

        if trial.swept[Sweep::Root as usize].is_some() {
            begin("let t = R.rewrite_root(t);".into());
            let (Ok(once) | Err(once)) = set.rewrite_root(subject());
            check_sweep(&mut self.oracle, &once, &trial.swept, Sweep::Root)?;
        }
        // The steps of a `where` clause have no limit in these.
        if self.case.rules.iter().all(|rule| rule.clause.is_none()) {
            begin("let t = R.rewrite_bottom_up(t);".into());
            if trial.swept[Sweep::BottomUp as usize].is_some() {
                check_sweep(
                    &mut self.oracle,
                    &set.rewrite_bottom_up(subject()),
                    &trial.swept,
                    Sweep::BottomUp,
                )?;
            }
            begin(format!(
                "let t = R.steps(t).take({FEW}).collect::<Vec<_>>();"
            ));
            self.check_trace(trial, subject(), set)?;
        }
        Ok(is_finished.then(|| result.canonical()))
    }

    /// Each step of `steps` is at the position that it gives.
    fn check_trace(
        &mut self,
        trial: &Trial<'_>,
        subject: Data,
        set: &mut impl Rewrite<Data>,
    ) -> Checked {
        let mut before = subject.to_tree(true).flat();
        for step in set.steps(subject).take(FEW as usize) {
            if !self.case.types.has_wrappers && !trial.tree.has_short_application() {
                let redex = step
                    .position
                    .iter()
                    .try_fold(&before, |term, &at| term.operands.get(at));
                ensure(redex.is_some(), "a step has a position", || {
                    format!("{:?} in {before}", step.position)
                })?;
                check_step(&mut self.oracle, number_of(step.rule), redex.unwrap(), None)?;
            }
            before = step.term.to_tree(true).flat();
        }
        check_steps(&mut self.oracle)
    }

    /// Gives the normal form, if it has found one.
    fn in_place(
        &mut self,
        way: &Compiled,
        trial: &Trial<'_>,
        subject: &dyn Fn() -> Data,
        name: &str,
        set: &mut dyn Apply<Data, Error = Failed>,
    ) -> Result<Option<Tree>, Box<Failure>> {
        let mut normal_forms = &trial.normal_forms;
        if self.may_skip_states(way, trial) {
            normal_forms = &trial.reachable;
        }
        let limit = if normal_forms.is_some() { PLENTY } else { FEW };
        let mut normal = None;
        let mut unobserved = None;
        for (limit, is_observed) in [(limit, false), (limit, true), (1, false)] {
            let pass = Pass::NormalizeWithin(limit);
            let Some((result, applied)) = self.pass(subject(), name, set, pass, is_observed)?
            else {
                continue;
            };
            ensure(applied.steps() <= limit, "a pass keeps its limit", || {
                format!("{applied:?}")
            })?;
            if applied.hit_limit() {
                paths::take(Path::Limit);
            }
            let run = (result.to_tree(true), applied);
            match unobserved.take() {
                Some(plain) if is_observed => {
                    ensure(run == plain, "an observer changes nothing", || {
                        format!("{run:?} and {plain:?}")
                    })?
                }
                _ => unobserved = Some(run),
            }
            let expected = normal_forms
                .as_ref()
                .filter(|_| limit == PLENTY || !applied.hit_limit());
            check_result(&mut self.oracle, &result, !applied.hit_limit(), expected)?;
            if limit == PLENTY {
                normal.get_or_insert(result.canonical());
                paths::take(
                    [Path::ExactInnermost, Path::ExactOutermost, Path::ExactLazy]
                        [trial.order as usize],
                );
            }
        }
        for (pass, sweep) in [
            (Pass::Root, Sweep::Root),
            (Pass::BottomUp, Sweep::BottomUp),
            (Pass::TopDown, Sweep::TopDown),
        ] {
            let is_observed = self.rng.bool();
            if trial.swept[sweep as usize].is_some()
                && self
                    .case
                    .rules
                    .iter()
                    .all(|rule| rule.clause.is_none() || sweep == Sweep::Root)
                && let Some((result, _)) = self.pass(subject(), name, set, pass, is_observed)?
            {
                check_sweep(&mut self.oracle, &result, &trial.swept, sweep)?;
            }
        }
        Ok(normal)
    }

    /// In an arena, an ancestor whose rules look to any depth need not see each state of a shared node.
    fn may_skip_states(&self, way: &Compiled, trial: &Trial<'_>) -> bool {
        let mut reaches = way
            .sets
            .iter()
            .flat_map(|set| &set.program.rewriting().impls[0].reaches);
        self.case.types.holder == Holder::Id
            && trial.order == Order::Outermost
            && reaches.any(|reach| reach.0 == ALL_LEVELS)
    }

    /// Makes a pass, and checks what holds for all of them. None if a guard has failed.
    fn pass(
        &mut self,
        mut term: Data,
        name: &str,
        set: &mut dyn Apply<Data, Error = Failed>,
        pass: Pass,
        is_observed: bool,
    ) -> Result<Option<(Data, termatch::Applied)>, Box<Failure>> {
        let observer = if is_observed {
            ".observe(|step| println!(\"{step:?}\"))"
        } else {
            ""
        };
        begin(format!(
            "println!(\"{{:?}}\", {name}{observer}.try_apply(&mut t, Pass::{pass:?}));"
        ));
        let (before, subject) = (term.to_tree(true), term.canonical());
        let mut seen = Vec::new();
        let note = |step: &Fired<Data>| {
            seen.push((
                number_of(step.rule),
                step.before.canonical(),
                step.after.canonical(),
            ))
        };
        FAILS_AT_WRAPPER.set(pass == Pass::TopDown);
        let outcome = if is_observed {
            set.observe(note).try_apply(&mut term, pass)
        } else {
            set.try_apply(&mut term, pass)
        };
        let has_fired_at_root = matches!(pass, Pass::Root) && term.canonical() != subject;
        for (number, (rule, before, after)) in seen.iter().enumerate().take(2 * FEW as usize) {
            paths::take(Path::Observer);
            // A step of a normalization, as inside a `where` clause, may use the normal form that its clause has found.
            let is_single_step = has_fired_at_root && number + 1 == seen.len();
            let is_as_written = is_single_step || self.case.rules[*rule].clause.is_none();
            check_step(
                &mut self.oracle,
                *rule,
                before,
                is_as_written.then_some(after),
            )?;
        }
        check_steps(&mut self.oracle)?;
        let after = term.to_tree(true);
        check_whole(&after)?;
        let Ok(applied) = outcome else {
            return Ok(None);
        };
        ensure(
            applied.changed() || after == before,
            "an unchanged term stays as it is",
            || after.to_string(),
        )?;
        let has_seen_all =
            !is_observed || self.case.types.has_sorts || seen.len() as u64 == applied.steps();
        ensure(has_seen_all, "an observer sees each step", || {
            format!("{seen:?} and {applied:?}")
        })?;
        Ok(Some((term, applied)))
    }
}

fn begin(call: String) {
    take_steps();
    failure::begin(call);
}
