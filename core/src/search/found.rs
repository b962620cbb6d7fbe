//! The matches that wait for their arms.

/// The matches of a block that has only few, which are all found at once. Its arms still run one by one.
pub enum Found<T> {
    /// The search has yet to run.
    Unknown,
    Nothing,
    Some(Queue<T>),
}

/// It has no `Drop` of its own, as a `SmallVec` has, since that would keep the subject borrowed.
pub struct Queue<T> {
    first: [Option<T>; 4],
    later: Vec<Option<T>>,
    len: usize,
    taken: usize,
}

impl<T> Found<T> {
    /// Whether the search has yet to run. From now on it counts as run.
    #[inline(always)]
    pub fn start(&mut self) -> bool {
        let is_unknown = matches!(self, Self::Unknown);
        if is_unknown {
            *self = Self::Nothing;
        }
        is_unknown
    }

    /// Matches are rare, and a search has a call for each rule.
    #[inline(never)]
    pub fn push(&mut self, found: T) {
        let Self::Some(queue) = self else {
            *self = Self::Some(Queue {
                first: [Some(found), None, None, None],
                later: Vec::new(),
                len: 1,
                taken: 0,
            });
            return;
        };
        match queue.first.get_mut(queue.len) {
            Some(place) => *place = Some(found),
            None => queue.later.push(Some(found)),
        }
        queue.len += 1;
    }

    #[inline(always)]
    pub fn take(&mut self) -> Option<T> {
        let Self::Some(queue) = self else {
            return None;
        };
        let at = queue.taken;
        queue.taken += 1;
        match at.checked_sub(queue.first.len()) {
            None => queue.first[at].take(),
            Some(at) => queue.later.get_mut(at)?.take(),
        }
    }
}
