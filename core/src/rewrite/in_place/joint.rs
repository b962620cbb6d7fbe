//! The one sieve that the sets of a team share at an application. A set that is alone is the team of one.
//!
//! The set that made the last step *leads*: it takes the application apart, and builds it again at the end. The sieve has
//! the rules of each set in turn, as if they stood in one block, and asks the set of a rule to try it.

use smallvec::SmallVec;

use super::host::Host;
use super::kind::{Cloner, Kind};
use super::observe::Fired;
use super::order::Order;
use super::progress::Progress;
use super::walker::{Flow, InPlace, Stop, Walker};
use crate::rewrite::sieve::{
    Exchange, Keys, Others, Picked, Request, SieveRules, Thresholds, Verdict, Worth, sift,
};
use crate::template::Holds;

/// The rules of a sieve, set by set.
pub struct JointSieve<T> {
    /// Each with the number of its set.
    sets: SmallVec<[(usize, SieveRules<T>); 2]>,
    /// How many of all those rules lead up to the last step.
    steps: usize,
    thresholds: Thresholds,
}

/// What the leader knows of an application of `T`, whose operands are each an `I`.
pub struct Leader<'a, T, I, W> {
    /// The list of a [`Picked`] that is for this symbol.
    pub list: fn(&mut Picked<T>) -> &mut Vec<I>,
    /// Puts the operands of each inner application in its place.
    pub flat: &'a dyn Fn(Vec<I>) -> Vec<I>,
    /// Applies the symbol to some operands.
    pub rebuild: &'a dyn Fn(Vec<I>) -> T,
    /// Makes the pass on some operands, so many levels deep.
    pub visit: fn(&mut W, &mut Vec<I>, usize) -> Flow,
}

impl<T> JointSieve<T> {
    /// The sieve for the application `term`, unless ordinary steps are as quick or the leader has no part in it.
    #[cold]
    pub fn at<S: InPlace<T, H, E>, H: Host<S, E>, E>(
        rules: &mut S,
        progress: &mut Progress,
        host: &mut H,
        term: &mut T,
    ) -> Option<Self> {
        let mut walker: Walker<'_, S, H, E> = Walker::new(rules, progress, host, Order::Innermost);
        let mut sets: SmallVec<[(usize, SieveRules<T>); 2]> = SmallVec::new();
        for set in walker.sets::<T>() {
            let mut request: Request<T> = Request::Rules(None);
            walker.ask(set, term, &mut request).ok()?;
            let mut may_go_on: bool = true;
            if let Request::Rules(Some(own)) = request {
                may_go_on = own.is_complete;
                sets.push((set, own));
            } else if walker.has_rules(set, term).ok()? {
                may_go_on = false;
            }
            if !may_go_on {
                break;
            }
        }
        let sieve: Self = Self::of(sets, S::__THRESHOLDS);
        let has_leader: bool = sieve.sets.iter().any(|own| own.0 == walker.own_number());
        // Only a set that ordinary steps have tried makes them slow.
        let last_tried: usize = walker.progress.last_tried.max(walker.own_number());
        let tried = sieve.sets.iter().filter(|own| own.0 <= last_tried);
        let is_worthwhile: bool = match tried.map(|own| own.1.worth).max()? {
            Worth::Never => false,
            Worth::UnlessObserved => sieve
                .sets
                .iter()
                .all(|own| cloner(&walker, own.0).is_none()),
            Worth::Always => true,
        };
        if has_leader && is_worthwhile {
            Some(sieve)
        } else {
            None
        }
    }

    fn of(sets: SmallVec<[(usize, SieveRules<T>); 2]>, mut thresholds: Thresholds) -> Self {
        let (mut earlier_rules, mut steps): (usize, usize) = (0, 0);
        for (_, own) in &sets {
            if own.steps > 0 {
                steps = earlier_rules + own.steps;
            }
            earlier_rules += own.items.len();
            thresholds = thresholds.for_items(own.items.iter().copied().max().unwrap_or(0));
        }
        Self {
            sets,
            steps,
            thresholds,
        }
    }

    /// Whether an application with so many operands is worth it.
    pub fn takes(&self, operands: usize) -> bool {
        self.thresholds.is_large(operands)
    }

    /// Makes steps among the loose `operands`. `shell` applies the symbol too, and has the fields that new nodes inherit.
    ///
    /// # Errors
    ///
    /// The first error of a rule. No operand is lost by it.
    pub fn run<'w, I: Holds<T>, S: InPlace<T, H, E>, H: Host<S, E>, E>(
        &self,
        (rules, progress, host): (&'w mut S, &'w mut Progress, &'w mut H),
        shell: &mut T,
        operands: &mut Vec<I>,
        leader: &Leader<'_, T, I, Walker<'w, S, H, E>>,
    ) -> Result<(), E> {
        let all_items = self.sets.iter().flat_map(|(_, own)| own.items);
        let items: Vec<usize> = all_items.take(self.steps).copied().collect();
        let keys = |operand: &I, keys: &mut Keys<'_>| {
            for (_, own) in &self.sets {
                (own.keys)(operand.term(), keys);
                keys.pass_rules(own.items.len());
            }
        };
        let mut request: Request<T> = Request::Exchange(Exchange::blank());
        Walker::new(rules, progress, host, Order::Innermost).run(|walker| {
            let step = |rule: usize, picked: &mut Vec<I>, others: &Others<'_, I>| {
                let set: usize = self.address(exchange_of(&mut request), rule);
                leader.step(walker, shell, (set, &mut request), picked, others)
            };
            sift(self.thresholds, operands, &items, keys, step)
        })
    }

    /// Has `exchange` ask for the sieve's `rule`, and gives the set that has it.
    #[inline]
    fn address(&self, exchange: &mut Exchange<T>, mut rule: usize) -> usize {
        for (set, own) in &self.sets {
            if rule < own.items.len() {
                (exchange.sieve, exchange.rule) = (own.sieve, rule);
                exchange.verdict = Verdict::Halt;
                return *set;
            }
            rule -= own.items.len();
        }
        unreachable!("each rule of a sieve is from one of its sets")
    }
}

impl<'w, T, I: Holds<T>, S: InPlace<T, H, E>, H: Host<S, E>, E>
    Leader<'_, T, I, Walker<'w, S, H, E>>
{
    /// Has a set try one rule on the `picked` operands, and normalizes the results.
    fn step(
        &self,
        walker: &mut Walker<'w, S, H, E>,
        shell: &mut T,
        (set, request): (usize, &mut Request<T>),
        picked: &mut Vec<I>,
        others: &Others<'_, I>,
    ) -> Result<Verdict, Stop> {
        let clone: Option<Cloner<T>> = cloner(walker, set);
        let copies: Option<Vec<I>> = clone.map(|clone| copy(picked.iter(), clone));
        std::mem::swap((self.list)(&mut exchange_of(request).picked), picked);
        let flow: Flow = walker.ask(set, shell, request);
        let exchange: &mut Exchange<T> = exchange_of(request);
        std::mem::swap((self.list)(&mut exchange.picked), picked);
        let verdict: Verdict = exchange.verdict;
        flow?;
        if matches!(verdict, Verdict::Refused | Verdict::Halt) {
            return Ok(verdict);
        }

        *picked = (self.flat)(std::mem::take(picked));
        if let (Some(clone), Some(copies)) = (clone, copies) {
            let before: T = (self.rebuild)(copy(others.around(&copies), clone));
            let after: T = (self.rebuild)(copy(others.beside(picked, verdict), clone));
            report(walker, set, before, after);
        }
        let flow: Flow = (self.visit)(walker, picked, exchange.levels);
        *picked = (self.flat)(std::mem::take(picked));
        // At the limit, the sieve ends with the next step that it is refused.
        if walker.error.is_some() {
            flow?;
        }
        Ok(verdict)
    }
}

#[inline]
fn exchange_of<T>(request: &mut Request<T>) -> &mut Exchange<T> {
    match request {
        Request::Exchange(exchange) => exchange,
        Request::Rules(_) => unreachable!("an answer is of the kind of its question"),
    }
}

/// The function that clones a `T`, if someone observes the steps that this `set` makes at one.
fn cloner<T, S: InPlace<T, H, E>, H: Host<S, E>, E>(
    walker: &Walker<'_, S, H, E>,
    set: usize,
) -> Option<Cloner<T>> {
    S::Kind::cloner(walker.host.observed(set)?)
}

fn copy<'a, T, I: Holds<T> + 'a>(
    operands: impl IntoIterator<Item = &'a I>,
    clone: Cloner<T>,
) -> Vec<I> {
    let operands = operands.into_iter();
    operands.map(|operand| operand.copy(clone)).collect()
}

/// Tells the observers of a `set` of the last step.
fn report<T, S: InPlace<T, H, E>, H: Host<S, E>, E>(
    walker: &mut Walker<'_, S, H, E>,
    set: usize,
    before: T,
    after: T,
) {
    if let (Some(before), Some(after)) = (S::Kind::into_root(before), S::Kind::into_root(after)) {
        let rule: &'static str = walker.progress.budget.last_rule;
        walker.host.report(
            set,
            &Fired {
                rule,
                before,
                after,
            },
        );
    }
}
