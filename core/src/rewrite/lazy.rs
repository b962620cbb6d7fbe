//! The lazy strategy.
//!
//! Compiled rules only read a term. When the automaton meets an operand that may still change, it
//! files a [`Demand`] and gives up. The operand is forced, and the automaton runs again.

use std::ops::Range;

use super::holds::{Holds, Outcome};
use super::run::Run;
use super::strategies::try_root;
use super::walk::{Pass, Round, Walk};
use crate::Rewrite;

/// What has been forced in the current term. Without it, a term that is stuck at every level would
/// be forced twice at each.
#[derive(Default)]
pub(super) struct Known {
    is_stable: bool,
    has_normal_operands: bool,
    /// The rules before this one have failed at this node.
    next_rule: usize,
    operands: Vec<Known>,
}

impl Drop for Known {
    #[inline]
    fn drop(&mut self) {
        if !self.operands.is_empty() {
            self.drop_operands();
        }
    }
}

impl Known {
    /// Does not recurse, as a term may be of any depth.
    fn drop_operands(&mut self) {
        while let Some(mut operand) = self.operands.pop() {
            self.operands.append(&mut operand.operands);
        }
    }

    pub(super) fn normal_operands() -> Self {
        let mut known = Self::default();
        known.has_normal_operands = true;
        known
    }

    fn covers(&self, path: &[usize], need: &Need) -> bool {
        if self.has_normal_operands {
            return true;
        }
        let operand = |number: usize| self.operands.get(number);
        match (path, need) {
            ([number, path @ ..], _) => operand(*number).is_some_and(|operand| operand.covers(path, need)),
            ([], Need::Head) => self.is_stable,
            ([], Need::Operands) => false,
            ([], Need::Normal(numbers)) => numbers.clone().all(|number| {
                operand(number).is_some_and(|operand| operand.is_stable && operand.has_normal_operands)
            }),
        }
    }
}

/// What the automaton needs of the subterm at some path.
#[derive(Clone)]
enum Need {
    Head,
    /// That all its operands are normal.
    Operands,
    /// That these operands are normal.
    Normal(Range<usize>),
}

pub(super) struct Demand {
    /// What remains of the path, innermost first.
    path: Vec<usize>,
    need: Need,
}

impl Run {
    /// Whether the head at `path` may still change. If so, `rule` is tried again when it cannot.
    pub fn lacks_head(&mut self, path: &[usize], rule: usize) -> bool {
        self.lacks(path, Need::Head, rule)
    }

    pub fn lacks_operands(&mut self, path: &[usize], rule: usize) -> bool {
        self.lacks(path, Need::Operands, rule)
    }

    pub fn lacks_normal(&mut self, path: &[usize], numbers: Range<usize>, rule: usize) -> bool {
        !numbers.is_empty() && self.lacks(path, Need::Normal(numbers), rule)
    }

    fn lacks(&mut self, path: &[usize], need: Need, rule: usize) -> bool {
        let known = &mut self.frame.known;
        if known.covers(path, &need) {
            return false;
        }
        known.next_rule = rule;
        self.frame.demand = Some(Demand { path: path.iter().rev().copied().collect(), need });
        true
    }

    /// Whether `rule` has not yet failed at this node, so that its clauses are worth running.
    pub fn is_untried(&self, rule: usize) -> bool {
        rule >= self.frame.known.next_rule
    }
}

/// Runs `visit` with what is known of the operand `number` as the current knowledge.
fn inside<S, P: Pass, R>(
    walk: &mut Walk<'_, S, P>,
    number: usize,
    visit: impl FnOnce(&mut Walk<'_, S, P>) -> R,
) -> R {
    let mut parent = std::mem::take(&mut walk.run.frame.known);
    if parent.operands.len() <= number {
        parent.operands.resize_with(number + 1, Known::default);
    }
    std::mem::swap(&mut walk.run.frame.known, &mut parent.operands[number]);
    let result = visit(walk);
    parent.operands[number] = std::mem::take(&mut walk.run.frame.known);
    walk.run.frame.known = parent;
    result
}

fn stabilize<T, S: Rewrite<T>, P: Pass, H: Holds<T>>(
    walk: &mut Walk<'_, S, P>,
    held: H,
    adopt: impl Fn(S::Held) -> Outcome<T, H>,
) -> H {
    let is_stable = walk.run.frame.known.is_stable || S::__reach(held.term()) == 0;
    let held = if is_stable { held } else { walk.switch::<Head>().apply(held, adopt) };
    walk.run.frame.known.is_stable = true;
    held
}

pub(super) fn normalize<T, S: Rewrite<T>, H: Holds<T>>(
    walk: &mut Walk<'_, S, Normal>,
    held: H,
    adopt: impl Fn(S::Held) -> Outcome<T, H>,
) -> H {
    let held = stabilize(walk, held, &adopt);
    if walk.run.is_unwinding() || walk.run.frame.known.has_normal_operands {
        return held;
    }
    let held = walk.apply(held, adopt);
    note_normal_operands(walk.run);
    held
}

fn note_normal_operands(run: &mut Run) {
    run.frame.known.has_normal_operands = true;
    run.frame.known.operands.clear();
}

/// Rewrites a term until its head is stable.
struct Head;

impl Pass for Head {
    const ID: Option<u8> = Some(4);

    fn term<T, S: Rewrite<T>>(walk: &mut Walk<'_, S, Self>, term: T) -> Outcome<T, S::Held> {
        walk.in_rounds(term, |walk, term| {
            if S::__reach(&term) == 0 {
                return Round::Done(Outcome::Value(term));
            }
            let (held, has_fired) = try_root(walk.rules, walk.run, term);
            if has_fired {
                walk.run.frame.known = Known::default();
                Round::Again(Outcome::Held(held))
            } else if walk.run.frame.demand.is_some() {
                Round::Again(<Force as Pass>::term(&mut walk.switch(), held.into_term()))
            } else {
                Round::Done(Outcome::Held(held))
            }
        })
    }
}

/// Normalizes the operands of a term whose head is stable.
pub(super) struct Normal;

impl Pass for Normal {
    const ID: Option<u8> = Some(5);

    fn term<T, S: Rewrite<T>>(walk: &mut Walk<'_, S, Self>, term: T) -> Outcome<T, S::Held> {
        Outcome::Value(walk.operands(term))
    }

    fn operand<T, S: Rewrite<T>, H: Holds<T>>(
        walk: &mut Walk<'_, S, Self>,
        number: usize,
        held: H,
        adopt: impl Fn(S::Held) -> Outcome<T, H>,
    ) -> H {
        inside(walk, number, |walk| normalize(walk, held, adopt))
    }
}

/// Follows the path of the demand, and meets it.
struct Force;

impl Pass for Force {
    const ID: Option<u8> = None;
    const COUNTS: bool = true;

    fn term<T, S: Rewrite<T>>(walk: &mut Walk<'_, S, Self>, term: T) -> Outcome<T, S::Held> {
        let is_whole = |demand: &mut Demand| demand.path.is_empty() && matches!(demand.need, Need::Operands);
        if walk.run.frame.demand.take_if(is_whole).is_some() {
            let term = walk.switch::<Normal>().operands(term);
            note_normal_operands(walk.run);
            return Outcome::Value(term);
        }
        let term = walk.operands(term);
        walk.run.frame.demand = None;
        Outcome::Value(term)
    }

    fn operand<T, S: Rewrite<T>, H: Holds<T>>(
        walk: &mut Walk<'_, S, Self>,
        number: usize,
        held: H,
        adopt: impl Fn(S::Held) -> Outcome<T, H>,
    ) -> H {
        let Some(mut demand) = walk.run.frame.demand.take() else { return held };
        if demand.path.pop_if(|next| *next == number).is_some() {
            if demand.path.is_empty() && matches!(demand.need, Need::Head) {
                return inside(walk, number, |walk| stabilize(walk, held, adopt));
            }
            walk.run.frame.demand = Some(demand);
            return inside(walk, number, |walk| walk.apply(held, adopt));
        }
        let is_wanted = demand.path.is_empty()
            && matches!(&demand.need, Need::Normal(numbers) if numbers.contains(&number));
        let held = if is_wanted { Normal::operand(&mut walk.switch(), number, held, adopt) } else { held };
        walk.run.frame.demand = Some(demand);
        held
    }
}
