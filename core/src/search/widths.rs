//! How many flat operands an application has, in time that goes by its nodes and not by its paths.

use crate::hash::Map;
use crate::laws::{Flatten, Source};

/// The widths that have been counted, by the address or the identity of the application. It must not outlive
/// the terms. None stands for a count that is under way.
#[derive(Default)]
pub(super) struct Widths(Map<usize, Option<usize>>);

impl Widths {
    /// The number of flat operands of `application`. It wraps around, as the ranks in a shared graph do.
    pub(super) fn of<'a, T>(&mut self, application: &'a T, symbols: impl Flatten<'a, T>) -> usize {
        self.count(application, symbols).unwrap_or_else(|| {
            self.0.clear();
            symbols.flat(application, symbols.symbol(application)).len()
        })
    }

    /// None if an inner application stands inside itself. Its width then depends on the path to it.
    fn count<'a, T>(&mut self, application: &'a T, symbols: impl Flatten<'a, T>) -> Option<usize> {
        let key = |term: &'a T| {
            symbols
                .identity(term)
                .unwrap_or(std::ptr::from_ref(term).addr())
        };
        let mut pending: Vec<&'a T> = vec![application];
        while let Some(&term) = pending.last() {
            if let Some(Some(_)) = self.0.get(&key(term)) {
                pending.pop();
                continue;
            }
            self.0.insert(key(term), None);
            let waiting: usize = pending.len();
            let parts: Source<'a, T> = symbols.parts(term);
            let mut width: usize = 0;
            for part in parts.iter() {
                if !symbols.nests(term, part) {
                    width = width.wrapping_add(1);
                } else if let Some(&inner) = self.0.get(&key(part)) {
                    width = width.wrapping_add(inner?);
                } else {
                    pending.push(part);
                }
            }
            if pending.len() == waiting {
                self.0.insert(key(term), Some(width));
            }
        }
        self.0[&key(application)]
    }
}
