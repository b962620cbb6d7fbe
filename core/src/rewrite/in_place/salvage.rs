//! Building the result of a step in the `Box`es of its subject.
//!
//! A step that [excises](super::excise) its variables drops what is left of the subject, and then builds new nodes.
//! Passing the `Box`es from the one to the other spares two calls of the allocator for each.

use std::mem;

use super::excise::Excise;

/// How many `Box`es a step keeps at most.
const MOST: usize = 6;

/// How the rules `Self` take apart a `T`, which has no `Drop`.
pub trait Salvage<T>: Excise<T> {
    /// Offers each `Box` of `node` to `salvaged`, and drops its other fields.
    fn dismantle(node: T, salvaged: &mut Salvaged<T>);
}

/// Some `Box`es, each of which holds the stopgap.
pub struct Salvaged<T> {
    boxes: [Option<Box<T>>; MOST],
    count: usize,
    wanted: usize,
}

impl<T> Salvaged<T> {
    /// Keeps `pointer` if one more is wanted.
    #[inline(always)]
    pub fn offer(&mut self, pointer: Box<T>) {
        if self.count < self.wanted.min(MOST) {
            self.boxes[self.count] = Some(pointer);
            self.count += 1;
        }
    }

    #[inline(always)]
    fn pop(&mut self) -> Option<Box<T>> {
        self.count = self.count.checked_sub(1)?;
        self.boxes[self.count].take()
    }
}

/// Drops `term` but for the `wanted` number of its `Box`es, or `MOST`, and leaves the stopgap.
/// All rules share this code.
#[inline(never)]
pub fn salvage<S: Salvage<T>, T>(term: &mut T, wanted: usize) -> Salvaged<T> {
    let mut salvaged: Salvaged<T> = Salvaged {
        boxes: [const { None }; MOST],
        count: 0,
        wanted,
    };
    let mut node: T = S::take(term);
    for next in 0.. {
        S::dismantle(node, &mut salvaged);
        let Some(Some(pointer)) = salvaged.boxes.get_mut(next) else {
            break;
        };
        node = S::take(pointer);
    }
    salvaged
}

/// `value` in one of the `salvaged` boxes, or else in a new one.
#[inline(never)]
pub fn boxed<T>(value: T, salvaged: &mut Salvaged<T>) -> Box<T> {
    let Some(mut pointer) = salvaged.pop() else {
        return Box::new(value);
    };
    // The stopgap has only numbers, so there is nothing to drop.
    mem::forget(mem::replace(&mut *pointer, value));
    pointer
}
