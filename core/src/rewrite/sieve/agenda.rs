//! Which sets of operands a sieve has yet to try. It knows an operand only by its number.

use std::collections::VecDeque;

use smallvec::SmallVec;

use crate::hash::Map;
use crate::laws::{Comparison, Laws};

/// An operand for each item of a rule.
pub(super) type Pick = SmallVec<[usize; 4]>;

/// An operand that may fit one item of a rule.
#[derive(Clone, Copy)]
struct Fit {
    operand: usize,
    item: usize,
    key: u64,
}

/// What is known for one rule.
struct Rule {
    items: usize,
    untried: VecDeque<Fit>,
    /// The operands that have been tried with all earlier ones, in a drawer for each item and key.
    drawers: Vec<SmallVec<[usize; 2]>>,
    drawer_of: Map<(usize, u64), usize>,
}

pub(super) struct Agenda {
    rules: Vec<Rule>,
    is_present: Vec<bool>,
    /// How many more times an operand may be put beside others. Ordinary searches prune in ways that
    /// a sieve cannot, so it gives up once it has cost more than the steps that it stands for.
    fuel: usize,
}

/// Takes note of the items that one operand may fit.
pub struct Keys<'a> {
    agenda: &'a mut Agenda,
    operand: usize,
    /// The number that the agenda has for the rule 0.
    first_rule: usize,
}

impl Keys<'_> {
    /// Goes on to the rules of the next set, after so many of this one.
    pub(in crate::rewrite) fn pass_rules(&mut self, count: usize) {
        self.first_rule += count;
    }

    /// Whether the sieve has this `rule`. It leaves out those after its last step.
    #[inline]
    pub fn has_rule(&self, rule: usize) -> bool {
        self.first_rule + rule < self.agenda.rules.len()
    }

    /// The operand may fit this `item` of this `rule`, beside operands with the same `key`.
    pub fn add(&mut self, rule: usize, item: usize, key: u64) {
        if let Some(rule) = self.agenda.rules.get_mut(self.first_rule + rule) {
            let operand = self.operand;
            rule.untried.push_back(Fit { operand, item, key });
        }
    }

    /// The `rule` may have a match that the sieve cannot find, so no later one may fire.
    pub fn end_after(&mut self, rule: usize) {
        self.agenda.rules.truncate(self.first_rule + rule + 1);
    }

    /// What a shared variable adds to a key.
    pub fn digest<T: ?Sized>(laws: impl Laws<T>, value: &T) -> u64 {
        laws.digest(value, &mut Comparison::new(false))
    }
}

impl Agenda {
    /// `items` has the number of items of each rule.
    pub(super) fn new(items: &[usize]) -> Self {
        let rule = |&items: &usize| Rule {
            items,
            untried: VecDeque::new(),
            drawers: Vec::new(),
            drawer_of: Map::default(),
        };
        Self {
            rules: items.iter().map(rule).collect(),
            is_present: Vec::new(),
            fuel: 0,
        }
    }

    pub(super) fn refuel(&mut self, fuel: usize) {
        self.fuel = self.fuel.saturating_add(fuel);
    }

    /// Begins the next operand.
    pub(super) fn admit(&mut self) -> Keys<'_> {
        let operand = self.is_present.len();
        self.is_present.push(true);
        Keys {
            agenda: self,
            operand,
            first_rule: 0,
        }
    }

    /// Offers picks to `attempt`, each with its rule, until it takes one or the fuel is spent. Gives
    /// whether it took one. The operands of that pick are gone.
    pub(super) fn offer(&mut self, attempt: &mut dyn FnMut(usize, &Pick) -> bool) -> bool {
        for (number, rule) in self.rules.iter_mut().enumerate() {
            while let Some(fit) = rule.untried.pop_front() {
                if !self.is_present[fit.operand] {
                    continue;
                }
                let mut pick = Pick::new();
                let attempt = &mut |pick: &Pick| attempt(number, pick);
                if rule.complete(&mut pick, fit, &self.is_present, &mut self.fuel, attempt) {
                    for operand in pick {
                        self.is_present[operand] = false;
                    }
                    return true;
                }
                if self.fuel == 0 {
                    return false;
                }
                rule.file(fit);
            }
        }
        false
    }
}

impl Rule {
    fn file(&mut self, fit: Fit) {
        if self.items > 1 {
            let next: usize = self.drawers.len();
            let drawer: usize = *self.drawer_of.entry((fit.item, fit.key)).or_insert(next);
            if drawer == next {
                self.drawers.push(SmallVec::new());
            }
            self.drawers[drawer].push(fit.operand);
        }
    }

    /// Fills `pick` in each way that has `new` in it, until `attempt` takes one.
    fn complete(
        &mut self,
        pick: &mut Pick,
        new: Fit,
        is_present: &[bool],
        fuel: &mut usize,
        attempt: &mut dyn FnMut(&Pick) -> bool,
    ) -> bool {
        let item = pick.len();
        if item == self.items {
            return attempt(pick);
        }
        let mut with = |rule: &mut Self, pick: &mut Pick, fuel: &mut usize, operand: usize| {
            pick.push(operand);
            let is_taken = rule.complete(pick, new, is_present, fuel, attempt);
            if !is_taken {
                pick.pop();
            }
            is_taken
        };
        if item == new.item {
            return with(self, pick, fuel, new.operand);
        }
        let Some(&drawer) = self.drawer_of.get(&(item, new.key)) else {
            return false;
        };
        let mut filed: SmallVec<[usize; 2]> = std::mem::take(&mut self.drawers[drawer]);
        let mut is_taken = false;
        for at in (0..filed.len()).rev() {
            let operand = filed[at];
            if !is_present[operand] {
                filed.swap_remove(at);
                continue;
            }
            let Some(left) = fuel.checked_sub(1) else {
                break;
            };
            *fuel = left;
            let is_free = operand != new.operand && !pick.contains(&operand);
            if is_free && with(self, pick, fuel, operand) {
                is_taken = true;
                break;
            }
        }
        self.drawers[drawer] = filed;
        is_taken
    }
}
