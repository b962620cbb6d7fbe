//! The manual. Begin with the [`tutorial`].
//!
//! These modules hold no code, and exist only in the documentation.

macro_rules! pages {
    ($(#[doc = $summary:literal] $name:ident $file:literal,)*) => {$(
        #[doc = $summary]
        #[doc = ""]
        #[doc = termatch_macros::manual_page!($file)]
        pub mod $name {}
    )*};
}

pages! {
    ///From an enum to a rewriter.
    tutorial "tutorial.md",
    ///Wrapped structs, spans, foreign types, and a host's own traversal.
    your_tree "your-tree.md",
    ///Ids, computed nodes and e-graphs.
    arenas "arenas.md",
    ///Types, laws, patterns, blocks and templates.
    language "language.md",
    ///Strategies, `where` clauses, passes and sharing.
    rewriting "rewriting.md",
    ///Why a rule does not fire, which rule loops, and editors.
    debugging "debugging.md",
    ///Each compile error, and its cure.
    errors "errors.md",
    ///What patterns cost, and how to avoid exponential ones.
    cost "cost.md",
    ///`explain!`, and how to read an automaton.
    report "report.md",
    ///Mathematica, MatchPy and Maude, side by side.
    coming_from "coming-from.md",
    ///Sizes, budgets, platforms, and what stays stable.
    limits "limits.md",
    ///The benchmarks and their figures.
    performance "performance.md",
}
