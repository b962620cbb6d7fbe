//! Under `lazy`, what has been forced in the current term, and what is to be forced next.
//!
//! Compiled rules only read a term. When the automaton meets an operand that may still change, it
//! files a [`Demand`] and gives up. The operand is forced, and the automaton runs again. With
//! `And(No, _) => No`, the term `And(Not(Yes), Loop)` demands the head of operand 0, which becomes
//! `No`. The second run matches, and `Loop` is never looked at.
//!
//! A *passage* is a value whose type has no impl, such as a statement that the rules for expressions go `through`. A rule
//! needs all of its terms or none. So it counts as one operand, however many paths lead through it.

use std::ops::Range;

use super::memo::{Job, Task};

/// The number of every operand from the last one that can be counted. A shared value stands for each of its terms
/// once on every path, so a graph of a hundred nodes can get this far.
pub(super) const COUNTLESS: usize = usize::MAX;

/// The numbers of `count` operands, from the `first` on.
pub(super) fn numbers(first: usize, count: usize) -> Range<usize> {
    first..first.saturating_add(count)
}

/// How many operands have these `numbers`.
pub(super) fn count(numbers: Range<usize>) -> usize {
    if numbers.end == COUNTLESS {
        COUNTLESS
    } else {
        numbers.len()
    }
}

/// What the automaton needs of the subterm at some path.
#[derive(Clone)]
enum Need {
    /// That no step can change its constructor.
    Head,
    /// That all its operands are normal.
    AllOperands,
    /// That these operands are normal.
    Operands(Range<usize>),
    /// Inside a passage, that each term is normal.
    Everything,
}

#[derive(Clone)]
pub(super) struct Demand {
    /// What remains of the path, innermost first.
    path: Vec<usize>,
    need: Need,
}

impl Demand {
    /// For the inside of a passage that is to be normalized.
    pub(super) const EVERYTHING: Self = Self {
        path: Vec::new(),
        need: Need::Everything,
    };

    /// For the inside of a passage whose terms are only to be counted.
    pub(super) const NOTHING: Self = Self {
        path: Vec::new(),
        need: Need::Operands(0..0),
    };
}

/// What a demand asks of one operand.
pub(super) enum Turn {
    Skip,
    /// To rewrite it until its head is stable.
    Stabilize,
    /// To normalize it. The demand is put back afterwards, as it may ask the same of later operands.
    Normalize(Demand),
    /// To go on with the demand inside it.
    Follow,
}

#[derive(Default)]
pub struct Forcing {
    /// About the current subterm.
    pub(super) known: Known,
    pub(super) demand: Option<Demand>,
    /// Whether the rules take the operands as they are, as they do in a pass of single steps.
    pub(super) is_off: bool,
}

impl Forcing {
    /// Whether the head at `path` may still change. If so, `rule` is tried again when it cannot.
    pub fn lacks_head(&mut self, path: &[usize], rule: usize) -> bool {
        self.lacks(path, Need::Head, rule)
    }

    /// The same for any operand of the term at `path`.
    pub fn lacks_operands(&mut self, path: &[usize], rule: usize) -> bool {
        self.lacks(path, Need::AllOperands, rule)
    }

    /// The same for the operands with these `numbers`.
    pub fn lacks_normal(&mut self, path: &[usize], numbers: Range<usize>, rule: usize) -> bool {
        !numbers.is_empty() && self.lacks(path, Need::Operands(numbers), rule)
    }

    /// Whether `rule` has not yet failed at this node, so that its clauses are worth running.
    pub fn is_untried(&self, rule: usize) -> bool {
        self.is_off || rule >= self.known.next_rule
    }

    fn lacks(&mut self, path: &[usize], need: Need, rule: usize) -> bool {
        if self.is_off || self.known.covers(path, &need) {
            return false;
        }
        self.known.next_rule = rule;
        self.demand = Some(Demand {
            path: path.iter().rev().copied().collect(),
            need,
        });
        true
    }

    /// Makes the operand `number` the current subterm. Gives what is known of its parent.
    pub(super) fn enter(&mut self, number: usize) -> Known {
        let operand: Known = match self.known.position(number) {
            Ok(at) => std::mem::take(&mut self.known.operands[at].1),
            Err(_) => Known::default(),
        };
        std::mem::replace(&mut self.known, operand)
    }

    /// Goes back from that operand to its `parent`.
    pub(super) fn leave(&mut self, number: usize, parent: Known) {
        let operand: Known = std::mem::replace(&mut self.known, parent);
        if number != COUNTLESS {
            *self.known.operand(number) = operand;
        }
    }

    /// Takes the demand if it is for all operands of the current subterm, and gives whether it was.
    pub(super) fn take_demand_for_all(&mut self) -> bool {
        let is_for_all = |demand: &mut Demand| {
            demand.path.is_empty() && matches!(demand.need, Need::AllOperands)
        };
        self.demand.take_if(is_for_all).is_some()
    }

    /// Brings the demand to the operand `number`.
    pub(super) fn turn_of(&mut self, number: usize) -> Turn {
        let Some(mut demand) = self.demand.take() else {
            return Turn::Skip;
        };
        let is_on_path: bool = demand.path.pop_if(|next| *next == number).is_some();
        let turn: Turn = match &demand.need {
            Need::Head if is_on_path && demand.path.is_empty() => return Turn::Stabilize,
            _ if is_on_path => Turn::Follow,
            Need::Operands(numbers) if demand.path.is_empty() && numbers.contains(&number) => {
                return Turn::Normalize(demand);
            }
            Need::Everything => return Turn::Normalize(demand),
            _ => Turn::Skip,
        };
        self.demand = Some(demand);
        turn
    }

    /// Ends the demand after a walk through all operands. What the walk did not come to, as on a cycle, counts as
    /// forced. Otherwise the automaton would ask for it for ever.
    pub(super) fn close_demand(&mut self) {
        self.learn(&(0..COUNTLESS));
        self.demand = None;
    }

    /// What the demand does to a shared list or tuple, whose first term is the operand `first`. Those terms have no
    /// pointers of their own to be known by, so it is the list that is remembered.
    pub(super) fn task(&self, first: usize) -> Option<Task> {
        let demand: &Demand = self.demand.as_ref()?;
        let need: [usize; 3] = match &demand.need {
            Need::Head => [0, 0, 0],
            Need::AllOperands => [1, 0, 0],
            Need::Operands(numbers) => [2, numbers.start, numbers.end],
            Need::Everything => return Some(Job::LazyPassage.into()),
        };
        let mut task: Task = Task::from(Job::LazyDemand);
        task.context.push(first);
        task.context.extend(need);
        task.context.extend_from_slice(&demand.path);
        Some(task)
    }

    /// Notes that a remembered task has met the demand, as far as it concerns the operands `among`.
    pub(super) fn learn(&mut self, among: &Range<usize>) {
        let Some(Demand { path, need }) = &self.demand else {
            return;
        };
        if path.last().is_some_and(|first| !among.contains(first)) {
            return;
        }
        let mut known: &mut Known = &mut self.known;
        for &number in path.iter().rev() {
            known = known.operand(number);
        }
        match need {
            Need::Head => known.is_stable = true,
            Need::AllOperands => known.note_normal_operands(),
            Need::Operands(numbers) => {
                for number in numbers.clone() {
                    if !path.is_empty() || among.contains(&number) {
                        known.operand(number).note_normal();
                    }
                }
            }
            Need::Everything => {}
        }
    }
}

/// The facts about one subterm. Without them, a term that is stuck at every level would be forced
/// twice at each.
#[derive(Default)]
pub(super) struct Known {
    pub(super) is_stable: bool,
    has_normal_operands: bool,
    /// In a combination, the sets before this one have failed at this node.
    pub(super) next_set: usize,
    /// So have the rules of that set before this one.
    pub(super) next_rule: usize,
    /// By ascending number. An operand that has not been visited has no entry.
    operands: Vec<(usize, Known)>,
}

/// Does not recurse, as a term may be of any depth.
impl Drop for Known {
    #[inline]
    fn drop(&mut self) {
        while let Some((_, mut operand)) = self.operands.pop() {
            self.operands.append(&mut operand.operands);
        }
    }
}

impl Known {
    pub(super) fn has_normal_operands(&self) -> bool {
        self.has_normal_operands
    }

    pub(super) fn note_normal_operands(&mut self) {
        self.has_normal_operands = true;
        self.operands.clear();
    }

    pub(super) fn note_normal(&mut self) {
        self.is_stable = true;
        self.note_normal_operands();
    }

    /// For when the operands have new numbers.
    pub(super) fn forget_operands(&mut self) {
        self.operands.clear();
    }

    /// Where the entry of the operand `number` is, or else where it belongs.
    #[inline]
    fn position(&self, number: usize) -> Result<usize, usize> {
        match self.operands.last() {
            Some(last) if last.0 >= number => {
                self.operands.binary_search_by_key(&number, |entry| entry.0)
            }
            _ => Err(self.operands.len()),
        }
    }

    fn operand(&mut self, number: usize) -> &mut Self {
        let at: usize = self.position(number).unwrap_or_else(|at| {
            self.operands.insert(at, (number, Self::default()));
            at
        });
        &mut self.operands[at].1
    }

    fn get(&self, number: usize) -> Option<&Self> {
        let at: usize = self.position(number).ok()?;
        Some(&self.operands[at].1)
    }

    /// Whether the subterm at `path` has what is needed.
    fn covers(&self, path: &[usize], need: &Need) -> bool {
        if self.has_normal_operands {
            return true;
        }
        match (path, need) {
            ([number, path @ ..], _) => {
                let operand: Option<&Self> = self.get(*number);
                operand.is_some_and(|operand| operand.covers(path, need))
            }
            ([], Need::Head) => self.is_stable,
            ([], Need::AllOperands | Need::Everything) => false,
            ([], Need::Operands(numbers)) => {
                let is_normal = |number: usize| self.get(number).is_some_and(Self::is_normal);
                numbers.clone().all(is_normal)
            }
        }
    }

    fn is_normal(&self) -> bool {
        self.is_stable && self.has_normal_operands
    }
}
