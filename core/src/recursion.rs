//! Recursive closures. Emitted code goes through types that it cannot name, so it cannot write functions.

use crate::stack::Descend;

/// A closure's way to call itself.
pub struct Again<'f, W, X, R>(&'f Level<'f, W, X, R>);

type Level<'f, W, X, R> = dyn Fn(&Again<'_, W, X, R>, &mut W, X) -> R + 'f;

impl<W: Descend, X, R> Again<'_, W, X, R> {
    pub fn call(&self, walk: &mut W, value: X) -> R {
        walk.descend(|walk| self.0(self, walk, value))
    }
}

pub fn recursive<W: Descend, X, R>(
    walk: &mut W,
    value: X,
    level: impl Fn(&Again<'_, W, X, R>, &mut W, X) -> R,
) -> R {
    Again(&level).call(walk, value)
}

/// As [`Again`], for a value that each level borrows anew.
pub struct AgainMut<'f, W, X, R>(&'f LevelMut<'f, W, X, R>);

type LevelMut<'f, W, X, R> = dyn Fn(&AgainMut<'_, W, X, R>, &mut W, &mut X) -> R + 'f;

impl<W: Descend, X, R> AgainMut<'_, W, X, R> {
    pub fn call(&self, walk: &mut W, value: &mut X) -> R {
        walk.descend(|walk| self.0(self, walk, value))
    }
}

pub fn recursive_mut<W: Descend, X, R>(
    walk: &mut W,
    value: &mut X,
    level: impl Fn(&AgainMut<'_, W, X, R>, &mut W, &mut X) -> R,
) -> R {
    AgainMut(&level).call(walk, value)
}
