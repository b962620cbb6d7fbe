//! What a pass in place keeps for each type of its block.

use crate::rewrite::memo::Memo;

/// `Types` are the generic types of the block, which the keys of its shared values start from.
pub struct Hosts<Types, Each> {
    /// A tuple with a [`Host`](super::Host) for each type.
    pub each: Each,
    pub(super) memo: Option<Box<Memo<Types, ()>>>,
}

impl<Types, Each> Hosts<Types, Each> {
    #[inline(always)]
    pub fn new(each: Each) -> Self {
        Self { each, memo: None }
    }
}
