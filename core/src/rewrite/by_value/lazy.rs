//! The lazy strategy. [`Forcing`] says which operand is rewritten next, and how far.

use std::marker::PhantomData;
use std::ops::Range;

use super::mode::Mode;
use super::passes::{Round, Strategy, in_rounds, try_root, until_unchanged};
use super::revise::{Content, Outcome, Revise};
use super::run::{Run, State};
use super::walk::{Pass, Reduce, Walk};
use crate::laws::SymbolId;
use crate::rewrite::forcing::{Demand, Forcing, Known, Turn};
use crate::rewrite::memo::{Job, Task};
use crate::template::Holds;

/// An operand only when a rule must inspect it.
pub struct Lazy<Types> {
    forcing: Forcing,
    /// Whether a step has changed some node's operator, and with it the numbers of its operands.
    has_renumbered: bool,
    types: PhantomData<Types>,
}

impl<Types> Default for Lazy<Types> {
    fn default() -> Self {
        Self {
            forcing: Forcing::default(),
            has_renumbered: false,
            types: PhantomData,
        }
    }
}

impl<Types> State for Lazy<Types> {
    type Types = Types;
    type Note = ();

    fn accept_operands(&mut self) {
        self.forcing.is_off = true;
    }
}

impl<Types> Strategy for Lazy<Types> {
    fn walk<const TRACED: bool, M: Mode, T, S: Reduce<T, Self>>(
        rules: &mut S,
        run: &mut Run<Self>,
        term: T,
    ) -> T {
        until_unchanged(rules, run, term, |rules, run, term| {
            normalize(&mut Walk::new(rules, run), term, Outcome::bare)
        })
    }
}

impl<Types> Run<Lazy<Types>> {
    /// Where the rules file their demands.
    #[inline]
    pub fn forcing(&mut self) -> &mut Forcing {
        &mut self.state.forcing
    }
}

impl<Types> Lazy<Types> {
    fn renumber(&mut self) {
        self.forcing.known.forget_operands();
        self.has_renumbered = true;
    }
}

/// Runs `visit` with what is known of the operand `number` as the current knowledge.
fn inside<'w, Types, S, P: Pass<State = Lazy<Types>>, R>(
    walk: &mut Walk<'w, S, P>,
    number: usize,
    visit: impl FnOnce(&mut Walk<'w, S, P>) -> R,
) -> R {
    let parent: Known = walk.run.forcing().enter(number);
    let result: R = visit(walk);
    walk.run.forcing().leave(number, parent);
    result
}

/// Runs `visit` on the next operand, which is a passage, with its own terms numbered from zero.
fn in_passage<'w, Types, S, P: Pass<State = Lazy<Types>>, R>(
    walk: &mut Walk<'w, S, P>,
    visit: impl FnOnce(&mut Walk<'w, S, P>, usize) -> R,
) -> R {
    let number: usize = std::mem::take(&mut walk.run.cursor.operand);
    let result: R = visit(walk, number);
    walk.run.cursor.operand = number.saturating_add(1);
    result
}

/// Has `visit` normalize the passage with this `number`. One that is normal already is visited only to count its terms
/// for a position.
fn normalize_passage<'w, Types, S, P: Pass<State = Lazy<Types>>, V>(
    walk: &mut Walk<'w, S, P>,
    number: usize,
    mut value: V,
    visit: impl FnOnce(&mut Walk<'w, S, P>, V) -> V,
) -> V {
    let is_in_normal_value: bool = walk.run.forcing().known.has_normal_operands();
    inside(walk, number, |walk| {
        if is_in_normal_value {
            walk.run.forcing().known.note_normal();
        }
        if walk.run.cursor.is_tracing || !walk.run.forcing().known.has_normal_operands() {
            value = visit(walk, value);
        }
        walk.run.forcing().known.note_normal();
        value
    })
}

fn stabilize<Types, T, S: Reduce<T, Lazy<Types>>, P: Pass<State = Lazy<Types>>, H: Revise<T>>(
    walk: &mut Walk<'_, S, P>,
    held: H,
    adopt: impl Fn(S::Held) -> Outcome<T, H>,
) -> H {
    let is_stable = walk.run.forcing().known.is_stable || S::__reach(held.term()) == 0;
    let held = if is_stable {
        held
    } else {
        walk.switch::<Head<Types>>().apply(held, adopt)
    };
    walk.run.forcing().known.is_stable = true;
    held
}

fn normalize<Types, T, S: Reduce<T, Lazy<Types>>, H: Revise<T>>(
    walk: &mut Walk<'_, S, Normal<Types>>,
    held: H,
    adopt: impl Fn(S::Held) -> Outcome<T, H>,
) -> H {
    let held = stabilize(walk, held, &adopt);
    if walk.run.is_unwinding() || walk.run.forcing().known.has_normal_operands() {
        return held;
    }
    let held = walk.apply(held, adopt);
    walk.run.forcing().known.note_normal_operands();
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
            let (held, fired) = try_root(walk.rules, walk.run, term);
            if fired.is_some() {
                walk.run.forcing().known = Known::default();
                Round::Again(Outcome::Held(held))
            } else if walk.run.forcing().demand.is_some() {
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
        run.forcing().known = Known::default();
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
        // The walk is inside a normal passage only to count its terms.
        if walk.run.forcing().known.has_normal_operands() {
            return held;
        }
        inside(walk, number, |walk| normalize(walk, held, adopt))
    }

    fn passage<'w, S, V>(
        walk: &mut Walk<'w, S, Self>,
        value: V,
        visit: impl FnOnce(&mut Walk<'w, S, Self>, V) -> V,
    ) -> V {
        in_passage(walk, |walk, number| {
            normalize_passage(walk, number, value, visit)
        })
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
        if walk.run.forcing().take_demand_for_all() {
            let term = walk.switch::<Normal<Types>>().operands(term);
            walk.run.forcing().known.note_normal_operands();
            return Outcome::Value(term);
        }
        let term = walk.operands(term);
        walk.run.forcing().demand = None;
        Outcome::Value(term)
    }

    fn operand<T, S: Reduce<T, Lazy<Types>>, H: Revise<T>>(
        walk: &mut Walk<'_, S, Self>,
        number: usize,
        held: H,
        adopt: impl Fn(S::Held) -> Outcome<T, H>,
    ) -> H {
        match walk.run.forcing().turn_of(number) {
            Turn::Skip => held,
            Turn::Stabilize => inside(walk, number, |walk| stabilize(walk, held, adopt)),
            Turn::Follow => inside(walk, number, |walk| walk.apply(held, adopt)),
            Turn::Normalize(demand) => {
                let held: H = Normal::operand(&mut walk.switch(), number, held, adopt);
                walk.run.forcing().demand = Some(demand);
                held
            }
        }
    }

    fn passage<'w, S, V>(
        walk: &mut Walk<'w, S, Self>,
        mut value: V,
        visit: impl FnOnce(&mut Walk<'w, S, Self>, V) -> V,
    ) -> V {
        in_passage(walk, |walk, number| {
            if let Turn::Normalize(demand) = walk.run.forcing().turn_of(number) {
                walk.run.forcing().demand = Some(Demand::EVERYTHING);
                value = normalize_passage(walk, number, value, visit);
                walk.run.forcing().demand = Some(demand);
            } else if walk.run.cursor.is_tracing {
                let demand: Option<Demand> = walk.run.forcing().demand.replace(Demand::NOTHING);
                value = visit(walk, value);
                walk.run.forcing().demand = demand;
            }
            value
        })
    }

    fn retagged<T, S: Reduce<T, Lazy<Types>>>(
        walk: &mut Walk<'_, S, Self>,
        _: SymbolId,
        term: T,
    ) -> T {
        walk.run.state.renumber();
        walk.flatten(term)
    }

    fn task(run: &Run<Lazy<Types>>, content: Content) -> Option<Task> {
        match content {
            Content::Term => None,
            Content::Operands(_) => run.state.forcing.task(run.cursor.operand),
        }
    }

    fn note(run: &Run<Lazy<Types>>) -> Option<()> {
        if run.is_unwinding() || run.state.has_renumbered {
            return None;
        }
        Some(())
    }

    fn recall(run: &mut Run<Lazy<Types>>, (): (), operands: Range<usize>) -> bool {
        run.forcing().learn(&operands);
        true
    }
}
