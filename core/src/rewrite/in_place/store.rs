//! What one rule set keeps during a pass in place.

use crate::rewrite::memo::Memo;
use crate::rewrite::watchers::SeenStep;

/// `Types` are the generic types of the block, which the keys of its shared values start from.
pub struct Store<Types, Slots> {
    /// A tuple with a pair for each type of the block: its [`Kind`](super::Kind), and its [`Spare`] if it needs one.
    pub slots: Slots,
    pub(super) memo: Option<Box<Memo<Types, Option<SeenStep>>>>,
    /// The round of the walk that the memo is about.
    pub(super) round: u32,
}

impl<Types, Slots> Store<Types, Slots> {
    #[inline(always)]
    pub fn new(slots: Slots) -> Self {
        Self {
            slots,
            memo: None,
            round: 0,
        }
    }
}

/// The placeholder of a type that has no cheap one: a clone of the first term that a rule fires at. Each step
/// hands it on to the next.
pub struct Spare<T>(Option<Box<T>>);

impl<T> Spare<T> {
    pub const NONE: Self = Self(None);

    pub fn take(&mut self, subject: &T, clone: fn(&T) -> T) -> T {
        match self.0.take() {
            Some(spare) => *spare,
            None => clone(subject),
        }
    }

    pub fn keep(&mut self, placeholder: T) {
        self.0 = Some(Box::new(placeholder));
    }
}
