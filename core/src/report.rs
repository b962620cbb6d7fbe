//! What `explain!` gives.

use std::fmt;

/// The automaton of a block, and what the compiler knows about its rules.
///
/// [`explain!`](crate::explain) builds one. Its `Display` is a Markdown page.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Report {
    states: usize,
    depth: usize,
    sequential: bool,
    dot: &'static str,
    mermaid: &'static str,
    markdown: &'static str,
}

impl Report {
    #[doc(hidden)]
    pub const fn __new(
        states: usize,
        depth: usize,
        sequential: bool,
        [dot, mermaid, markdown]: [&'static str; 3],
    ) -> Self {
        Self {
            states,
            depth,
            sequential,
            dot,
            mermaid,
            markdown,
        }
    }

    /// The number of test nodes.
    pub const fn states(&self) -> usize {
        self.states
    }

    /// The most tests on one path.
    pub const fn depth(&self) -> usize {
        self.depth
    }

    /// Whether every state has an index: a position that any matcher must inspect.
    pub const fn is_sequential(&self) -> bool {
        self.sequential
    }

    /// The automaton in Graphviz's DOT language.
    pub const fn dot(&self) -> &'static str {
        self.dot
    }

    /// The automaton as a Mermaid flowchart.
    pub const fn mermaid(&self) -> &'static str {
        self.mermaid
    }
}

impl fmt::Display for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.markdown)
    }
}
