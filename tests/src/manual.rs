//! Each Rust block of the README and of `docs/` is a test.

macro_rules! pages {
    ($($name:ident $path:literal),* $(,)?) => {$(
        #[doc = include_str!($path)]
        mod $name {}
    )*};
}

pages! {
    readme "../../README.md",
    tutorial "../../docs/tutorial.md",
    language "../../docs/language.md",
    your_tree "../../docs/your-tree.md",
    arenas "../../docs/arenas.md",
    debugging "../../docs/debugging.md",
    rewriting "../../docs/rewriting.md",
    errors "../../docs/errors.md",
    cost "../../docs/cost.md",
    report "../../docs/report.md",
    limits "../../docs/limits.md",
}
