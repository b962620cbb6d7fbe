//! What a sieve in place asks of each rule set that takes part in it.

use std::rc::Rc;
use std::sync::Arc;

use super::agenda::Keys;
use super::operands::Verdict;
use crate::types::Shared;

/// The first rules that one set has for the long applications of a symbol, whose operands are each a `T`.
pub struct SieveRules<T> {
    /// Which of the set's sieves has them.
    pub sieve: usize,
    /// The number of items of each rule.
    pub items: &'static [usize],
    /// How many of the rules lead up to the last one whose steps a sieve can make.
    pub steps: usize,
    /// Whether no other rule of the set may match a long application. Only then may a later set follow.
    pub is_complete: bool,
    pub worth: Worth,
    /// Notes the items that an operand may fit.
    pub keys: fn(&T, &mut Keys<'_>),
}

/// When some rules are a reason to begin a sieve.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Worth {
    /// They have no step for it, or each finds its operands in a `Bag` by their keys.
    Never,
    /// They search a `Bag`. An observer's copy of a whole bag is free, and one of loose operands is not.
    UnlessObserved,
    Always,
}

/// A question about an application, with room for the answer.
pub enum Request<T> {
    /// Which rules does the set have for its symbol?
    Rules(Option<SieveRules<T>>),
    /// What does one of those rules make of some operands?
    Exchange(Exchange<T>),
}

/// One try of a `rule` of a `sieve`, on an operand for each of its items.
pub struct Exchange<T> {
    pub sieve: usize,
    pub rule: usize,
    /// Those operands. A step leaves its results here.
    pub picked: Picked<T>,
    pub verdict: Verdict,
    /// After a step, the number of levels of the results that are new.
    pub levels: usize,
}

/// A list for each way in which a symbol may hold its operands. All sets use the same one for one symbol.
pub struct Picked<T> {
    pub plain: Vec<T>,
    pub in_box: Vec<Box<T>>,
    pub in_rc: Vec<Rc<T>>,
    pub in_arc: Vec<Arc<T>>,
    pub in_shared: Vec<Shared<T>>,
}

impl<T> Exchange<T> {
    pub(in crate::rewrite) fn blank() -> Self {
        Self {
            sieve: 0,
            rule: 0,
            picked: Picked {
                plain: Vec::new(),
                in_box: Vec::new(),
                in_rc: Vec::new(),
                in_arc: Vec::new(),
                in_shared: Vec::new(),
            },
            verdict: Verdict::Halt,
            levels: 0,
        }
    }
}
