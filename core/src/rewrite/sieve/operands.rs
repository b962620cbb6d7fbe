//! The loose operands of a sieve, and its loop.

use super::agenda::{Agenda, Keys, Pick};

/// When a sieve takes over, and when it ends. Tests lower them, so that short lists reach a sieve.
#[derive(Clone, Copy)]
pub struct Thresholds {
    /// A sieve leaves at least so many operands. It must have no rule that could tell such a list from a longer one,
    /// or that takes half as many.
    pub floor: usize,
    /// The ordinary steps in a row at one term, after which a sieve takes over. It costs about as much.
    pub patience: u32,
}

impl Thresholds {
    /// Those that the macro plans its sieves for.
    pub const USUAL: Self = Self {
        floor: 32,
        patience: 16,
    };

    /// Counts one more round of ordinary rewriting at a term, and gives whether to try a sieve.
    #[inline(always)]
    pub fn is_due(self, rounds: &mut u32) -> bool {
        *rounds = rounds.wrapping_add(1);
        rounds.is_multiple_of(self.patience)
    }

    /// The same for a sieve whose longest rule has so many `items`.
    pub fn for_items(self, items: usize) -> Self {
        Self {
            floor: self.floor.max(2 * items),
            ..self
        }
    }

    /// Whether an application with so many operands is worth a sieve.
    #[inline]
    pub fn is_large(self, operands: usize) -> bool {
        operands > self.floor + self.patience as usize
    }
}

/// A sieve that has held this many operands for each of its first ones ends, which frees their places.
const TURNOVER: usize = 8;

/// A sieve may at first put each operand beside so many others, which costs as much as the steps that came before it.
const FUEL: usize = Thresholds::USUAL.patience as usize;

/// What became of the operands that a rule was tried on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Verdict {
    /// The rule does not match them.
    Refused,
    /// They were replaced by operands that go before all others.
    Front,
    /// They were replaced by operands that go after all others.
    Back,
    /// They stay, and the next step is not the sieve's to make.
    Halt,
}

/// Operands by their numbers, each with its place in the order of the application.
struct Loose<I> {
    slots: Vec<(isize, Option<I>)>,
    len: usize,
    /// The places in use are between these.
    front: isize,
    back: isize,
}

impl<I> Loose<I> {
    fn take(&mut self, pick: &Pick, picked: &mut Vec<I>) {
        picked.extend(
            pick.iter()
                .filter_map(|&operand| self.slots[operand].1.take()),
        );
        self.len -= pick.len();
    }

    /// Puts operands where those of `pick` were, and any more at the back.
    fn restore(&mut self, pick: &Pick, picked: &mut Vec<I>) {
        let count = pick.len().min(picked.len());
        for (&operand, value) in pick.iter().zip(picked.drain(..count)) {
            self.slots[operand].1 = Some(value);
        }
        self.len += count;
        self.add(picked, Verdict::Back);
    }

    /// The place of the first among `count` new operands at this `end`.
    fn first_place(&self, count: usize, end: Verdict) -> isize {
        if end == Verdict::Front {
            self.front - count.cast_signed()
        } else {
            self.back
        }
    }

    fn add(&mut self, operands: &mut Vec<I>, end: Verdict) {
        let first: isize = self.first_place(operands.len(), end);
        self.front = self.front.min(first);
        self.back = self.back.max(first + operands.len().cast_signed());
        self.len += operands.len();
        self.slots
            .extend((first..).zip(operands.drain(..).map(Some)));
    }

    fn in_order(mut self) -> Vec<I> {
        self.slots.retain(|slot| slot.1.is_some());
        self.slots.sort_by_key(|slot| slot.0);
        self.slots.into_iter().filter_map(|slot| slot.1).collect()
    }
}

/// The operands that a step does not touch.
pub struct Others<'a, I> {
    loose: &'a Loose<I>,
    pick: &'a Pick,
}

impl<I> Others<'_, I> {
    /// All the operands in their order, with the `picked` ones where they stood.
    pub(in crate::rewrite) fn around<'a>(&'a self, picked: &'a [I]) -> Vec<&'a I> {
        let places = self.pick.iter().map(|&operand| self.loose.slots[operand].0);
        self.with(places.zip(picked))
    }

    /// All the operands in their order, with the `results` of a step at this `end`.
    pub(in crate::rewrite) fn beside<'a>(&'a self, results: &'a [I], end: Verdict) -> Vec<&'a I> {
        let first: isize = self.loose.first_place(results.len(), end);
        self.with((first..).zip(results))
    }

    fn with<'a>(&'a self, more: impl Iterator<Item = (isize, &'a I)>) -> Vec<&'a I> {
        let slots = self.loose.slots.iter();
        let present = slots.filter_map(|(place, operand)| Some((*place, operand.as_ref()?)));
        let mut all: Vec<(isize, &I)> = present.chain(more).collect();
        all.sort_by_key(|&(place, _)| place);
        all.into_iter().map(|(_, operand)| operand).collect()
    }
}

/// Makes steps among `operands`, by rules that have so many `items` each. `keys` tells which items an operand
/// may fit. `step` tries a rule on one operand for each item, and puts its flat, normal results in their place.
///
/// # Errors
///
/// The first error of `step`. No operand is lost by it.
#[cold]
pub fn sift<I, E>(
    thresholds: Thresholds,
    operands: &mut Vec<I>,
    items: &[usize],
    keys: impl Fn(&I, &mut Keys<'_>),
    mut step: impl FnMut(usize, &mut Vec<I>, &Others<'_, I>) -> Result<Verdict, E>,
) -> Result<(), E> {
    let most = TURNOVER * operands.len();
    let mut agenda = Agenda::new(items);
    agenda.refuel(FUEL * operands.len());
    let mut loose = Loose {
        slots: Vec::new(),
        len: 0,
        front: 0,
        back: 0,
    };
    let mut picked = std::mem::take(operands);
    let mut outcome = Ok(Verdict::Back);
    while let Ok(end @ (Verdict::Front | Verdict::Back)) = outcome {
        for operand in &picked {
            keys(operand, &mut agenda.admit());
        }
        loose.add(&mut picked, end);
        agenda.refuel(loose.len);
        let mut attempt = |rule: usize, pick: &Pick| {
            loose.take(pick, &mut picked);
            outcome = if loose.len < thresholds.floor || loose.slots.len() > most {
                Ok(Verdict::Halt)
            } else {
                step(
                    rule,
                    &mut picked,
                    &Others {
                        loose: &loose,
                        pick,
                    },
                )
            };
            if !matches!(outcome, Ok(Verdict::Front | Verdict::Back)) {
                loose.restore(pick, &mut picked);
            }
            !matches!(outcome, Ok(Verdict::Refused))
        };
        if !agenda.offer(&mut attempt) {
            break;
        }
    }
    *operands = loose.in_order();
    outcome.map(drop)
}
