//! What is still to be lowered of one rule, and what has been.

use std::collections::{BTreeMap, HashMap, VecDeque};
use std::rc::Rc;

use crate::automaton::places::{Binding, Goal, Op, PlaceId, Places, Pos};
use crate::model::{Code, Container, Item, ListOf, Part, Pat, Rule, Run, VarId};

/// The items that are still to be placed between `at` and `end`.
#[derive(Clone)]
pub(super) struct Stretch {
    pub(super) list: PlaceId,
    pub(super) of: ListOf,
    pub(super) items: VecDeque<Item>,
    pub(super) at: Pos,
    pub(super) end: Pos,
    /// Whether the items must reach `end`. If not, the frame is told where they stopped.
    pub(super) is_closed: bool,
    /// The latest test of the length, and whether it vouches for all the items.
    pub(super) proof: Option<PlaceId>,
    pub(super) is_counted: bool,
    pub(super) memory: Option<Memory>,
}

/// Keeps the search from failing twice at one item and position, which makes it polynomial.
#[derive(Clone)]
pub(super) struct Memory {
    /// A visited set for each choice to come, the next one last. The first two need none.
    pub(super) sets: Vec<Option<PlaceId>>,
    /// The positions to open again when the list has matched, if other matches may be wanted.
    pub(super) entered: Option<Vec<(PlaceId, PlaceId)>>,
}

/// The items that are still to take operands.
#[derive(Clone)]
pub(super) struct Pool {
    pub(super) list: PlaceId,
    pub(super) of: ListOf,
    pub(super) entries: Vec<PoolItem>,
    pub(super) taken: PlaceId,
    /// The least and the most operands that unnamed wildcards, or items outside a branch, take.
    pub(super) spare: (usize, Option<usize>),
    /// Whether the items and the spare must take every operand. If not, the frame is told what was taken.
    pub(super) is_closed: bool,
    /// Whether the test of the length still vouches for what is left.
    pub(super) is_counted: bool,
    /// Whether to pass over equivalent operands. Two picks are quicker to retry than to compare.
    pub(super) is_distinct: bool,
    /// The patterns whose operands have places of their own, also where those are equivalent.
    pub(super) placed_apart: Rc<[Pat]>,
    pub(super) number: usize,
}

#[derive(Clone)]
pub(super) struct PoolItem {
    pub(super) item: Item,
    pub(super) class: Option<Class>,
}

/// A subpattern's bit in the classification of the operands.
#[derive(Clone)]
pub(super) struct Class {
    pub(super) number: usize,
    /// Whether an operand with the bit is sure to match.
    pub(super) is_exact: bool,
    /// The guards that such an operand is sure to pass.
    pub(super) passed: Vec<Code>,
}

impl Pool {
    pub(super) fn items(&self) -> impl Iterator<Item = &Item> {
        self.entries.iter().map(|entry| &entry.item)
    }

    pub(super) fn is_classified(&self) -> bool {
        self.entries.iter().any(|entry| entry.class.is_some())
    }

    pub(super) fn least_width(&self) -> usize {
        self.spare.0 + self.items().map(|item| item.width().0).sum::<usize>()
    }

    pub(super) fn is_finished(&self) -> bool {
        self.is_closed && self.entries.is_empty() && self.spare.1 == Some(0)
    }

    pub(super) fn is_bag(&self) -> bool {
        self.of
            .list()
            .is_some_and(|list| list.container == Container::Bag)
    }

    pub(super) fn add(&mut self, items: &[Item]) {
        for item in items {
            match item {
                Item::One(Pat::Any)
                | Item::Several(None)
                | Item::Run(Run {
                    name: None,
                    unit: None,
                    ..
                }) if self.is_closed => {
                    let (least, most) = item.width();
                    self.spare = (
                        self.spare.0 + least,
                        self.spare.1.zip(most).map(|(a, b)| a + b),
                    );
                }
                _ => self.entries.push(PoolItem {
                    item: item.clone(),
                    class: None,
                }),
            }
        }
    }
}

pub(super) enum Task {
    Term(PlaceId, Pat),
    Guard(Code),
    Stretch(Stretch),
    Pool(Pool),
    /// Two commutative fields.
    Pair([PlaceId; 2], [Pat; 2]),
    /// A repetition in an ordered list that was placed before these variables were bound.
    CheckRow(Vec<VarId>, Stretch),
    /// The same in an unordered list: the list, what was taken, and what each must match.
    CheckTake(Vec<VarId>, PlaceId, PlaceId, Pat),
}

/// The cost of a choice, cheapest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Cost {
    /// It binds nothing, so it needs to succeed only once.
    Once,
    ByKey,
    Linear,
    /// The multisets of a list. Outer lists, whose numbers are lower, go first.
    Exponential(usize),
}

/// The state of one search: of a rule, or of a branch or a negation in it.
#[derive(Default)]
pub(super) struct Frame {
    pub(super) goals: Vec<Goal>,
    pub(super) bindings: BTreeMap<VarId, Binding>,
    pub(super) agenda: Vec<Task>,
    /// The inline guards that are among its goals.
    pub(super) guards: Vec<Code>,
    /// How often each choice has been made.
    pub(super) choices: HashMap<Op, usize>,
    /// Whether its matches are told apart by their placements.
    pub(super) wants_placements: bool,
    /// Where each occurrence of a variable is, and the placements inside each join.
    pub(super) placed: Vec<(VarId, PlaceId)>,
    pub(super) inner_placements: Vec<PlaceId>,
    /// The number of goals at the latest occurrence of a variable.
    pub(super) named_until: usize,
    /// The choices, by goal, whose outcome the places of the variables do not tell.
    pub(super) unnamed: Vec<usize>,
    /// Whether it left out a condition, so that it may accept too much.
    pub(super) is_relaxed: bool,
    /// Whether it only classifies an operand. Then it leaves out exponential choices, and picks that
    /// would lower a classified subpattern a second time at every level of nesting.
    pub(super) is_filter: bool,
    /// Where an open list ended.
    pub(super) end: Option<PlaceId>,
}

pub(super) struct Lowerer<'a> {
    pub(super) places: &'a mut Places,
    pub(super) rule: &'a Rule,
    pub(super) frame: Frame,
    pub(super) wants_every_match: bool,
    /// The visited sets of the repetition being lowered, if its unit depends on positions alone.
    pub(super) visited: Option<Vec<PlaceId>>,
    pub(super) repetitions: usize,
    pub(super) pools: usize,
    /// The steps that may still be taken. At zero, the rule is past the limits.
    pub(super) steps: usize,
}

impl Task {
    pub(super) fn parts(&self) -> Vec<Part<'_>> {
        match self {
            Self::Term(_, pattern) => vec![pattern.part()],
            Self::Pair(_, patterns) => patterns.iter().map(Pat::part).collect(),
            Self::Stretch(stretch) => stretch.items.iter().map(Item::part).collect(),
            Self::Pool(pool) => pool.items().map(Item::part).collect(),
            Self::Guard(_) | Self::CheckRow(..) | Self::CheckTake(..) => Vec::new(),
        }
    }
}
