//! What `why!` gives, and the pieces of its text.

use std::borrow::Borrow;
use std::fmt::{self, Write};

use crate::arena::Arena;

/// Whether a pattern matches, and if not, where the nearest attempt failed. [`why!`](crate::why) gives it.
///
/// Its text is for people, and may be worded differently in a later release.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Why {
    /// None after a match.
    complaint: Option<String>,
    position: Option<Vec<usize>>,
}

impl Why {
    /// Whether the pattern matches, and its guards pass.
    pub const fn is_match(&self) -> bool {
        self.complaint.is_none()
    }
}

impl fmt::Display for Why {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (&self.complaint, self.position.as_deref()) {
            (None, _) => f.write_str("it matches"),
            (Some(complaint), None) => f.write_str(complaint),
            (Some(complaint), Some([])) => write!(f, "at the root: {complaint}"),
            (Some(complaint), Some(position)) => write!(f, "at {position:?}: {complaint}"),
        }
    }
}

/// What `#![rules(diagnose)]` implements.
pub trait Diagnose<T> {
    fn __why(&mut self, term: &T) -> Vec<(&'static str, Why)>;
}

pub fn matched() -> Why {
    Why {
        complaint: None,
        position: None,
    }
}

pub fn failed(position: Option<Vec<usize>>, complaint: String) -> Why {
    Why {
        complaint: Some(complaint),
        position,
    }
}

pub fn or_error<E>(ask: impl FnOnce() -> Result<Why, E>) -> Why {
    ask().unwrap_or_else(|_| {
        failed(
            None,
            "the pattern matches, and a clause gave an error".into(),
        )
    })
}

pub fn holds<E>(guard: impl FnOnce() -> Result<bool, E>) -> bool {
    guard().unwrap_or(false)
}

pub fn is_at<T>(part: &T, wanted: &T) -> bool {
    std::ptr::eq(part, wanted)
}

pub fn with_node<N, G: Arena<N> + ?Sized>(
    arena: &G,
    id: &G::Id,
    show: impl FnOnce(&N) -> String,
) -> String {
    show(arena.node(id).borrow())
}

pub fn around(before: &str, value: &str, after: &str) -> String {
    [before, value, after].concat()
}

/// `complaint`, and what some variables stood for.
pub fn with_values(complaint: &str, values: &[(&str, String)]) -> String {
    let values: Vec<String> = values
        .iter()
        .map(|(name, value)| format!("`{name}` is {value}"))
        .collect();
    if values.is_empty() {
        complaint.into()
    } else {
        format!("{complaint}, where {}", values.join(" and "))
    }
}

/// The most bytes that are shown of a value.
const SHOWN: usize = 160;

/// Stops `Debug` when it has written enough, since a term may be too large to finish.
struct Excerpt(String);

impl Write for Excerpt {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        let fits = text.floor_char_boundary(SHOWN.saturating_sub(self.0.len()));
        self.0 += &text[..fits];
        if fits == text.len() {
            Ok(())
        } else {
            Err(fmt::Error)
        }
    }
}

/// The traits that must be in scope for `(&&probe).show(value)`.
pub mod choose_showing {
    use std::fmt::{Debug, Write};

    use super::Excerpt;
    use crate::laws::Probe;

    pub trait ByDebug<T: Debug + ?Sized> {
        fn show(&self, value: &T) -> String {
            let mut excerpt = Excerpt(String::new());
            let rest = if write!(excerpt, "{value:?}").is_ok() {
                ""
            } else {
                "…"
            };
            format!("`{}{rest}`", excerpt.0)
        }
    }

    impl<T: Debug + ?Sized> ByDebug<T> for &Probe<T> {}

    pub trait ByType<T: ?Sized> {
        fn show(&self, _: &T) -> String {
            format!("a `{}`, which has no `Debug`", std::any::type_name::<T>())
        }
    }

    impl<T: ?Sized> ByType<T> for Probe<T> {}
}
