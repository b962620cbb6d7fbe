//! The limits of a block. `docs/limits.md` states them for users.

/// The deepest nesting of a pattern, a template or a type.
pub const NESTING: usize = 128;

/// The most rules in one block.
pub const RULES: usize = 10_000;

/// The most constructors, variables and literals in one rule's patterns, or in one template.
pub const RULE_SIZE: usize = 4_000;

/// The most tests and choices that one match of one rule takes, as each nests the emitted code.
pub const TESTS: usize = 320;

/// The deepest nesting of blocks in an emitted search. At about 950, rustc's parser overflows its stack.
pub const EMITTED_DEPTH: usize = 800;

/// The steps that planning the search of one rule may take.
pub const PLANNING_STEPS: usize = 100_000;

/// The most types whose constructors one block names.
pub const TYPES: usize = 48;

/// The states that an automaton may have beyond four for each test in its rules. Past that, the
/// block is compiled to code of linear size.
pub const SPARE_STATES: usize = 2_000;

/// The most rows that the alternatives of one rule are expanded to. More become branches.
pub const EXPANDED_ALTERNATIVES: usize = 16;

/// The steps that one check of one rule may take before it gives up and accepts the rule.
pub const CHECK_STEPS: usize = 200_000;

/// The steps that template analysis may take on one template.
pub const ANALYSIS_STEPS: usize = 64;

/// The most parts that analysis may add to a template.
pub const ANALYSIS_GROWTH: usize = 32;

/// The most results that are worked out beforehand for one constructor.
pub const LOOKUP_ENTRIES: usize = 64;

/// The same for a whole block.
pub const ALL_LOOKUP_ENTRIES: usize = 512;

/// The most rules that such a constructor has or leads to.
pub const LOOKUP_RULES: usize = 64;

/// A search is driven by tables if it has more rules than this, and more than [`TABLE_SEARCHES`].
pub const TABLE_RULES: usize = 20;

/// Searches of unordered or defaulted operands inside others, each of which is about 200 lines of code.
pub const TABLE_SEARCHES: usize = 120;

/// The most rules that are tried where one call stands, when its match is resumed.
pub const RESUMED_RULES: usize = 4;

/// The most `through` fields that one field leads to, as the code for each stands where it is reached.
pub const PASSAGES: usize = 2_000;

/// How deep named patterns may use each other.
pub const NAMED_DEPTH: usize = 32;

/// The most named patterns that one block asks for. Past about 100, rustc wants a higher `recursion_limit`.
pub const NAMED_PATTERNS: usize = 1_000;

/// An `all` block finds its matches at once if each rule only chooses the order of at most so many pairs.
pub const EAGER_SWAPS: usize = 8;

/// The most rules of one symbol that its sieve has.
pub const SIEVED_RULES: usize = 32;

/// The most operands that a rule of a sieve names. A sieve leaves twice as many.
pub const SIEVED_ITEMS: usize = 16;

/// The most constructors, variables and literals that the rules in one function of an impl should have. Templates count twice.
pub const PART_WEIGHT: usize = 8_000;

/// A block with no more rules tries the two patterns of each commutative pair as they are written first.
pub const UNSORTED_RULES: usize = 100;
