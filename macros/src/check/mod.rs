//! Dead rules, missing cases and costly slips.
//!
//! Every question is answered from the safe side: a rule that covers others counts for at most what
//! it matches, and a rule that is asked about counts for at least what it matches. So a rule that
//! can fire is never rejected.

mod looping;
mod overlap;
mod placements;
mod shape;
mod shaper;
mod subsume;
mod useful;

use std::collections::BTreeSet;

pub use self::looping::loops;
use self::overlap::Overlaps;
use self::placements::OutOfSteps;
use self::shape::{Bound, Shape};
use self::shaper::Shaper;
use self::subsume::{UsableLaws, subsumes};
use self::useful::Usefulness;
pub use self::useful::write_variant;
use crate::limits;
use crate::model::{Clause, Item, Part, Pat, Rule, RuleSet, Run, VarId};

/// A rule that can never be chosen.
pub struct Dead {
    pub rule: usize,
    /// The earlier rules that match all that it does. None, if it matches nothing.
    pub covered_by: Vec<usize>,
    /// The laws that this rests on, such as "`Add` is commutative".
    pub laws: Vec<String>,
}

pub enum Coverage {
    Complete,
    /// Only until another crate adds a variant to a `#[non_exhaustive]` enum.
    CompleteToday,
    /// With a value that no rule is sure to match, as a pattern.
    Misses(String),
    Unknown,
}

/// The steps that all the checks of one block may take.
const BLOCK_STEPS: usize = 10 * limits::CHECK_STEPS;

pub struct Checker<'a> {
    set: &'a RuleSet,
    /// For each rule, what it surely covers, and what it may match.
    shapes: Vec<(Shape, Shape)>,
    overlaps: Overlaps,
    counts_guards: bool,
    steps: usize,
}

impl<'a> Checker<'a> {
    pub fn new(set: &'a RuleSet) -> Self {
        Self::with(set, true)
    }

    fn with(set: &'a RuleSet, counts_guards: bool) -> Self {
        let shape = |rule: &Rule| {
            let shaper = Shaper {
                set,
                rule,
                counts_guards,
            };
            let covered =
                if counts_guards && !rule.clauses.iter().all(|clause| is_sure(clause, rule)) {
                    Shape::Never
                } else {
                    shaper.shape(&rule.pattern, Bound::Under)
                };
            (covered, shaper.shape(&rule.pattern, Bound::Over))
        };
        let steps = BLOCK_STEPS + 1000 * set.rules.len();
        Self {
            set,
            shapes: set.rules.iter().map(shape).collect(),
            overlaps: Overlaps::new(&set.rules),
            counts_guards,
            steps,
        }
    }

    fn with_steps<T>(&mut self, search: impl FnOnce(&Self, &mut usize) -> T) -> T {
        let granted = self.steps.min(limits::CHECK_STEPS);
        let mut steps = granted;
        let result = search(self, &mut steps);
        self.steps -= granted - steps;
        result
    }

    /// The rules among `others` that cover `rule` by constructors, ranges and counts, if they do.
    fn covering(&mut self, others: &[usize], rule: usize) -> Option<BTreeSet<usize>> {
        self.with_steps(|this, steps| {
            let mut search = Usefulness::new(this.set, steps);
            let missed = search.witness(
                others
                    .iter()
                    .map(|&other| (other, this.shapes[other].0.clone())),
                this.shapes[rule].1.clone(),
            );
            matches!(missed, Ok(None)).then_some(search.used)
        })
    }

    fn subsumes(&mut self, general: usize, specific: usize, laws: UsableLaws) -> bool {
        self.with_steps(|this, steps| {
            let general = &this.set.rules[general];
            let specific = &this.set.rules[specific];
            let is_guarded = this.counts_guards
                && !general
                    .clauses
                    .iter()
                    .all(|clause| is_sure(clause, general));
            !is_guarded && subsumes(general, specific, laws, this.counts_guards, steps)
        })
    }

    /// Whether `rule` is beyond what constructors, ranges and counts decide.
    fn needs_subsumption(&self, rule: usize) -> bool {
        let rule = &self.set.rules[rule];
        rule.variables.iter().any(|variable| variable.is_repeated)
            || rule
                .pattern
                .part()
                .walk()
                .any(|part| matches!(part, Part::Pat(Pat::List(_) | Pat::Deep(..))))
    }

    /// The dead ones among the rules that `is_wanted`.
    pub fn dead_rules(&mut self, is_wanted: impl Fn(&Rule) -> bool) -> Vec<Dead> {
        let is_hard: Vec<bool> = (0..self.set.rules.len())
            .map(|rule| self.needs_subsumption(rule))
            .collect();
        let mut dead: Vec<Dead> = Vec::new();
        for rule in 0..self.set.rules.len() {
            if self.steps == 0 || !is_wanted(&self.set.rules[rule]) {
                continue;
            }
            let earlier: Vec<usize> = self
                .overlaps
                .of(rule)
                .take_while(|&other| other < rule)
                .collect();
            let covered_by = match self.covering(&earlier, rule) {
                Some(used) if used.len() < 2 => Some(used.into_iter().collect()),
                together => {
                    let alone = earlier.iter().copied().find(|&other| {
                        is_hard[other] && self.subsumes(other, rule, UsableLaws::ALL)
                            || together.is_some() && self.covering(&[other], rule).is_some()
                    });
                    alone
                        .map(|other| vec![other])
                        .or(together.map(Vec::from_iter))
                }
            };
            dead.extend(covered_by.map(|covered_by| Dead {
                rule,
                laws: self.laws(&covered_by, rule),
                covered_by,
            }));
        }
        dead
    }

    /// The laws of the symbols in the covering rules, without those that the covering can do without.
    fn laws(&mut self, covering: &[usize], rule: usize) -> Vec<String> {
        let mut needs =
            |laws: UsableLaws| !matches!(covering, &[only] if self.subsumes(only, rule, laws));
        let needs_order = needs(UsableLaws {
            commutes: false,
            ..UsableLaws::ALL
        });
        let needs_nesting = needs(UsableLaws {
            associates: false,
            ..UsableLaws::ALL
        });
        let quoted = if covering.is_empty() {
            &[rule]
        } else {
            covering
        };
        let mut laws = Vec::new();
        for part in quoted
            .iter()
            .flat_map(|&rule| self.set.rules[rule].pattern.part().walk())
        {
            let Part::Pat(Pat::List(list)) = part else {
                continue;
            };
            let name = list
                .of
                .symbol()
                .map_or("the list".into(), |symbol| format!("`{}`", symbol.name));
            let commutes = needs_order
                && list.of.is_unordered()
                && list.items.len() > 1
                && !covering.is_empty();
            let spreads = needs_nesting
                && list
                    .items
                    .iter()
                    .any(|item| matches!(item, Item::Several(_)));
            let law = match (
                list.of.associative().is_some() && (spreads || covering.is_empty()),
                commutes,
            ) {
                (true, true) => format!("{name} is associative and commutative"),
                (true, false) => format!("{name} is associative"),
                (false, true) => format!("{name} is commutative"),
                (false, false) => continue,
            };
            laws.extend(Some(law).filter(|law| !laws.contains(law)));
        }
        laws
    }

    pub fn coverage(&mut self) -> Coverage {
        if self.shapes.iter().any(|shapes| shapes.0 == Shape::Any) {
            return Coverage::Complete;
        }
        let rows = || {
            let covered = self.shapes.iter().map(|shapes| shapes.0.clone());
            covered.enumerate()
        };
        let mut steps = BLOCK_STEPS;
        let mut today = Usefulness::new(self.set, &mut steps).without_growth();
        match today.witness(rows(), Shape::Any) {
            Ok(None) => {}
            Ok(Some(witness)) => return Coverage::Misses(witness),
            Err(OutOfSteps) => return Coverage::Unknown,
        }
        if !self.may_grow() {
            return Coverage::Complete;
        }
        let mut steps = BLOCK_STEPS;
        match Usefulness::new(self.set, &mut steps).witness(rows(), Shape::Any) {
            Ok(Some(_)) => Coverage::CompleteToday,
            Ok(None) | Err(OutOfSteps) => Coverage::Complete,
        }
    }

    /// Whether some rule names a variant of a type that may get more.
    fn may_grow(&self) -> bool {
        let rules = self.set.rules.iter();
        let mut parts = rules.flat_map(|rule| rule.pattern.part().walk());
        parts.any(|part| match part {
            Part::Pat(Pat::Node(family, ..)) => family.may_grow,
            Part::Pat(Pat::List(list)) => list.of.variant().is_some_and(|own| own.0.may_grow),
            _ => false,
        })
    }
}

/// Whether a clause cannot fail.
fn is_sure(clause: &Clause, rule: &Rule) -> bool {
    let is_free = |pattern: &Pat| {
        pattern.as_variable().map_or(*pattern == Pat::Any, |name| {
            !rule.variables[name.0].is_repeated
        })
    };
    match clause {
        Clause::Where(pattern, _) => is_free(pattern),
        Clause::Extract(Pat::Extract(extraction)) => {
            !extraction.is_each && is_free(&extraction.pattern)
        }
        Clause::If(_) | Clause::Extract(_) => false,
    }
}

/// Reorders the rules for `order = most_specific`.
pub fn most_specific_first(set: &mut RuleSet) {
    let count = set.rules.len();
    let mut checker = Checker::with(set, false);
    let mut covers = |general: usize, specific: usize| {
        checker.covering(&[general], specific).is_some()
            || checker.subsumes(general, specific, UsableLaws::ALL)
    };
    let overlaps = Overlaps::new(&set.rules);
    let mut waits_for = vec![0; count];
    let mut blocks = vec![Vec::new(); count];
    for (general, waits_for) in waits_for.iter_mut().enumerate() {
        for specific in overlaps
            .of(general)
            .filter(|&other| other != general && covers(general, other) && !covers(other, general))
        {
            *waits_for += 1;
            blocks[specific].push(general);
        }
    }
    let mut rank = vec![0; count];
    let mut left = (0..count).collect::<BTreeSet<usize>>();
    while let Some(&next) = left
        .iter()
        .find(|&&rule| waits_for[rule] == 0)
        .or(left.first())
    {
        left.remove(&next);
        rank[next] = count - left.len();
        blocks[next]
            .iter()
            .for_each(|&general| waits_for[general] -= 1);
    }
    let mut ranked: Vec<(usize, Rule)> = rank
        .into_iter()
        .zip(std::mem::take(&mut set.rules))
        .collect();
    ranked.sort_by_key(|entry| entry.0);
    set.rules = ranked.into_iter().map(|entry| entry.1).collect();
}

/// The variables that a guard reads, and that may take any subset of an AC symbol's operands.
pub fn exponential_variables(rule: &Rule) -> Vec<VarId> {
    let trailing = rule.clauses.iter().filter_map(|clause| match clause {
        Clause::If(guard) => Some(guard),
        Clause::Where(..) | Clause::Extract(_) => None,
    });
    let guards: Vec<_> = rule
        .pattern
        .part()
        .walk()
        .filter_map(Part::guard)
        .chain(trailing)
        .collect();
    let mut found = Vec::new();
    for part in rule.pattern.part().walk().filter(|_| !guards.is_empty()) {
        let Part::Pat(Pat::List(list)) = part else {
            continue;
        };
        if list.of.is_unordered()
            && list
                .items
                .iter()
                .any(|item| matches!(item, Item::Run(Run { unit: None, .. })))
        {
            let items = list.items.iter().flat_map(|item| {
                item.part()
                    .walk_while(|part| matches!(part, Part::Item(Item::Either(_))))
            });
            found.extend(
                items
                    .filter(|part| matches!(part, Part::Item(Item::Several(_))))
                    .filter_map(Part::variable),
            );
        }
    }
    found.retain(|name| {
        !rule.variables[name.0].is_repeated && guards.iter().any(|guard| guard.reads.contains(name))
    });
    found
}
