//! Interned strings.

use std::any::Any;
use std::cmp::Ordering;
use std::collections::BTreeMap;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::atomic::AtomicBool;
use std::sync::{PoisonError, RwLock};

use super::fork::{self, Locks};

static INTERNED: RwLock<BTreeMap<&'static str, Symbol>> = RwLock::new(BTreeMap::new());

/// An interned string: `Copy`, compared for equality in O(1), and ordered by its text.
///
/// Patterns and templates spell a symbol as a string literal. Each distinct text is stored once,
/// and stays until the program ends.
///
/// ```
/// use termatch::Symbol;
///
/// assert_eq!(Symbol::new("x"), Symbol::from("x"));
/// assert!(Symbol::new("a") < Symbol::new("b"));
/// ```
#[derive(Clone, Copy)]
pub struct Symbol(&'static &'static str);

impl Symbol {
    /// Gives the symbol for `text`.
    pub fn new(text: &str) -> Self {
        fork::protect::<Self>();
        let table = INTERNED.read().unwrap_or_else(PoisonError::into_inner);
        if let Some(&symbol) = table.get(text) {
            return symbol;
        }
        drop(table);

        let mut table = INTERNED.write().unwrap_or_else(PoisonError::into_inner);
        if let Some(&symbol) = table.get(text) {
            return symbol;
        }
        let text: &'static str = Box::leak(text.into());
        let symbol = Self(Box::leak(Box::new(text)));
        table.insert(text, symbol);
        symbol
    }

    /// The symbol's text.
    #[inline]
    pub fn as_str(&self) -> &'static str {
        self.0
    }
}

impl Locks for Symbol {
    fn is_registered() -> &'static AtomicBool {
        static IS_REGISTERED: AtomicBool = AtomicBool::new(false);
        &IS_REGISTERED
    }

    fn take_all() -> Box<dyn Any> {
        Box::new(INTERNED.write())
    }
}

impl PartialEq for Symbol {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Eq for Symbol {}

impl PartialEq<str> for Symbol {
    fn eq(&self, other: &str) -> bool {
        self.as_str() == other
    }
}

impl PartialEq<&str> for Symbol {
    fn eq(&self, other: &&str) -> bool {
        self.as_str() == *other
    }
}

impl Ord for Symbol {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        if self == other {
            Ordering::Equal
        } else {
            self.as_str().cmp(other.as_str())
        }
    }
}

impl PartialOrd for Symbol {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// Hashes the text, so that a hash is the same on every run.
impl Hash for Symbol {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.as_str().hash(state);
    }
}

impl Default for Symbol {
    fn default() -> Self {
        Self::new("")
    }
}

impl AsRef<str> for Symbol {
    #[inline]
    fn as_ref(&self) -> &str {
        self.as_str()
    }
}

impl std::ops::Deref for Symbol {
    type Target = str;

    #[inline]
    fn deref(&self) -> &str {
        self.as_str()
    }
}

impl From<&str> for Symbol {
    fn from(text: &str) -> Self {
        Self::new(text)
    }
}

impl From<String> for Symbol {
    fn from(text: String) -> Self {
        Self::new(&text)
    }
}

impl fmt::Debug for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_str().fmt(f)
    }
}

impl fmt::Display for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_str().fmt(f)
    }
}
