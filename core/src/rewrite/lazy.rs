//! The lazy strategy.
//!
//! Compiled rules only read a term. When the automaton meets an operand that may still change, it
//! files a [`Demand`] and gives up. The operand is forced, and the automaton runs again. With
//! `And(No, _) => No`, the term `And(Not(Yes), Loop)` demands the head of operand 0, which becomes
//! `No`. The second run matches, and `Loop` is never looked at.

use std::marker::PhantomData;
use std::ops::Range;

use super::knowledge::{Demand, Known, Need};
use super::memo::{Job, Task};
use super::mode::Mode;
use super::passes::{Round, Strategy, in_rounds, try_root};
use super::revise::{Content, Outcome, Revise};
use super::run::{Run, State};
use super::walk::{Pass, Reduce, Walk};
use crate::laws::SymbolId;
use crate::template::Holds;

/// An operand only when a rule must inspect it.
pub struct Lazy<Types> {
    /// About the current subterm.
    known: Known,
    demand: Option<Demand>,
    /// Whether a step has changed some node's operator, and with it the numbers of its operands.
    has_renumbered: bool,
    types: PhantomData<Types>,
}

impl<Types> Default for Lazy<Types> {
    fn default() -> Self {
        Self {
            known: Known::default(),
            demand: None,
            has_renumbered: false,
            types: PhantomData,
        }
    }
}

impl<Types> State for Lazy<Types> {
    type Types = Types;
    type Note = ();

    fn accept_operands(&mut self) {
        self.known = Known::default();
        self.known.note_normal_operands();
    }
}

impl<Types> Strategy for Lazy<Types> {
    fn walk<const TRACED: bool, M: Mode, T, S: Reduce<T, Self>>(
        rules: &mut S,
        run: &mut Run<Self>,
        term: T,
    ) -> T {
        normalize(&mut Walk::new(rules, run), term, Outcome::bare)
    }
}

impl<Types> Run<Lazy<Types>> {
    /// Whether the head at `path` may still change. If so, `rule` is tried again when it cannot.
    pub fn lacks_head(&mut self, path: &[usize], rule: usize) -> bool {
        self.state.lacks(path, Need::Head, rule)
    }

    pub fn lacks_operands(&mut self, path: &[usize], rule: usize) -> bool {
        self.state.lacks(path, Need::AllOperands, rule)
    }

    pub fn lacks_normal(&mut self, path: &[usize], numbers: Range<usize>, rule: usize) -> bool {
        !numbers.is_empty() && self.state.lacks(path, Need::Operands(numbers), rule)
    }

    /// Whether `rule` has not yet failed at this node, so that its clauses are worth running.
    pub fn is_untried(&self, rule: usize) -> bool {
        rule >= self.state.known.next_rule
    }
}

impl<Types> Lazy<Types> {
    fn lacks(&mut self, path: &[usize], need: Need, rule: usize) -> bool {
        if self.known.covers(path, &need) {
            return false;
        }
        self.known.next_rule = rule;
        self.demand = Some(Demand {
            path: path.iter().rev().copied().collect(),
            need,
        });
        true
    }

    fn renumber(&mut self) {
        self.known.forget_operands();
        self.has_renumbered = true;
    }
}

/// Runs `visit` with what is known of the operand `number` as the current knowledge.
fn inside<Types, S, P: Pass<State = Lazy<Types>>, R>(
    walk: &mut Walk<'_, S, P>,
    number: usize,
    visit: impl FnOnce(&mut Walk<'_, S, P>) -> R,
) -> R {
    let mut parent = std::mem::take(&mut walk.run.state.known);
    walk.run.state.known = std::mem::take(parent.operand(number));
    let result = visit(walk);
    *parent.operand(number) = std::mem::take(&mut walk.run.state.known);
    walk.run.state.known = parent;
    result
}

fn stabilize<Types, T, S: Reduce<T, Lazy<Types>>, P: Pass<State = Lazy<Types>>, H: Revise<T>>(
    walk: &mut Walk<'_, S, P>,
    held: H,
    adopt: impl Fn(S::Held) -> Outcome<T, H>,
) -> H {
    let is_stable = walk.run.state.known.is_stable || S::__reach(held.term()) == 0;
    let held = if is_stable {
        held
    } else {
        walk.switch::<Head<Types>>().apply(held, adopt)
    };
    walk.run.state.known.is_stable = true;
    held
}

fn normalize<Types, T, S: Reduce<T, Lazy<Types>>, H: Revise<T>>(
    walk: &mut Walk<'_, S, Normal<Types>>,
    held: H,
    adopt: impl Fn(S::Held) -> Outcome<T, H>,
) -> H {
    let held = stabilize(walk, held, &adopt);
    if walk.run.is_unwinding() || walk.run.state.known.has_normal_operands() {
        return held;
    }
    let held = walk.apply(held, adopt);
    walk.run.state.known.note_normal_operands();
    held
}

/// Rewrites a term until its head is stable.
struct Head<Types>(PhantomData<Types>);

impl<Types> Pass for Head<Types> {
    type State = Lazy<Types>;

    fn term<T, S: Reduce<T, Lazy<Types>>>(
        walk: &mut Walk<'_, S, Self>,
        term: T,
    ) -> Outcome<T, S::Held> {
        in_rounds(walk, term, |walk, term| {
            if S::__reach(&term) == 0 {
                return Round::Done(Outcome::Value(term));
            }
            let (held, has_fired) = try_root(walk.rules, walk.run, term);
            if has_fired {
                walk.run.state.known = Known::default();
                Round::Again(Outcome::Held(held))
            } else if walk.run.state.demand.is_some() {
                Round::Again(<Force<Types> as Pass>::term(
                    &mut walk.switch(),
                    held.into_term(),
                ))
            } else {
                Round::Done(Outcome::Held(held))
            }
        })
    }

    fn task(_: &Run<Lazy<Types>>, _: Content) -> Option<Task> {
        Some(Job::LazyHead.into())
    }

    /// The remembered result may be another term than the one that the facts are about.
    fn recall(run: &mut Run<Lazy<Types>>, (): (), _: Range<usize>) -> bool {
        run.state.known = Known::default();
        true
    }
}

/// Normalizes the operands of a term whose head is stable.
struct Normal<Types>(PhantomData<Types>);

impl<Types> Pass for Normal<Types> {
    type State = Lazy<Types>;

    fn term<T, S: Reduce<T, Lazy<Types>>>(
        walk: &mut Walk<'_, S, Self>,
        term: T,
    ) -> Outcome<T, S::Held> {
        Outcome::Value(walk.operands(term))
    }

    fn operand<T, S: Reduce<T, Lazy<Types>>, H: Revise<T>>(
        walk: &mut Walk<'_, S, Self>,
        number: usize,
        held: H,
        adopt: impl Fn(S::Held) -> Outcome<T, H>,
    ) -> H {
        inside(walk, number, |walk| normalize(walk, held, adopt))
    }

    /// The inner applications of what was an associative symbol are subterms now.
    fn retagged<T, S: Reduce<T, Lazy<Types>>>(
        walk: &mut Walk<'_, S, Self>,
        before: SymbolId,
        term: T,
    ) -> T {
        walk.run.state.renumber();
        if before.is_associative() {
            walk.operands(term)
        } else {
            walk.flatten(term)
        }
    }

    fn task(_: &Run<Lazy<Types>>, _: Content) -> Option<Task> {
        Some(Job::LazyOperands.into())
    }
}

/// Follows the path of the demand, and meets it.
struct Force<Types>(PhantomData<Types>);

impl<Types> Pass for Force<Types> {
    type State = Lazy<Types>;

    fn term<T, S: Reduce<T, Lazy<Types>>>(
        walk: &mut Walk<'_, S, Self>,
        term: T,
    ) -> Outcome<T, S::Held> {
        let is_whole = |demand: &mut Demand| {
            demand.path.is_empty() && matches!(demand.need, Need::AllOperands)
        };
        if walk.run.state.demand.take_if(is_whole).is_some() {
            let term = walk.switch::<Normal<Types>>().operands(term);
            walk.run.state.known.note_normal_operands();
            return Outcome::Value(term);
        }
        let term = walk.operands(term);
        walk.run.state.demand = None;
        Outcome::Value(term)
    }

    fn operand<T, S: Reduce<T, Lazy<Types>>, H: Revise<T>>(
        walk: &mut Walk<'_, S, Self>,
        number: usize,
        held: H,
        adopt: impl Fn(S::Held) -> Outcome<T, H>,
    ) -> H {
        let Some(mut demand) = walk.run.state.demand.take() else {
            return held;
        };
        if demand.path.pop_if(|next| *next == number).is_some() {
            if demand.path.is_empty() && matches!(demand.need, Need::Head) {
                return inside(walk, number, |walk| stabilize(walk, held, adopt));
            }
            walk.run.state.demand = Some(demand);
            return inside(walk, number, |walk| walk.apply(held, adopt));
        }
        let is_wanted = demand.path.is_empty()
            && matches!(&demand.need, Need::Operands(numbers) if numbers.contains(&number));
        let held = if is_wanted {
            Normal::operand(&mut walk.switch(), number, held, adopt)
        } else {
            held
        };
        walk.run.state.demand = Some(demand);
        held
    }

    fn retagged<T, S: Reduce<T, Lazy<Types>>>(
        walk: &mut Walk<'_, S, Self>,
        _: SymbolId,
        term: T,
    ) -> T {
        walk.run.state.renumber();
        walk.flatten(term)
    }

    /// The terms in a shared list or tuple have no pointers of their own to be known by. So it is the
    /// list that is remembered, with the demand on it.
    fn task(run: &Run<Lazy<Types>>, content: Content) -> Option<Task> {
        let demand = run
            .state
            .demand
            .as_ref()
            .filter(|_| matches!(content, Content::Operands(_)))?;
        let need = match &demand.need {
            Need::Head => [0, 0, 0],
            Need::AllOperands => [1, 0, 0],
            Need::Operands(numbers) => [2, numbers.start, numbers.end],
        };
        let mut task = Task::from(Job::LazyDemand);
        task.context.push(run.cursor.operand);
        task.context.extend(need);
        task.context.extend_from_slice(&demand.path);
        Some(task)
    }

    fn note(run: &Run<Lazy<Types>>) -> Option<()> {
        (!run.is_unwinding() && !run.state.has_renumbered).then_some(())
    }

    fn recall(run: &mut Run<Lazy<Types>>, (): (), operands: Range<usize>) -> bool {
        let Lazy { known, demand, .. } = &mut run.state;
        if let Some(demand) = demand {
            known.learn(demand, &operands);
        }
        true
    }
}
