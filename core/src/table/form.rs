//! What the macro writes. A [`Span`] stands in for each list, as rustc checks flat data fastest.

/// The rules of one block.
pub struct Table {
    pub rules: &'static [Rule],
    pub patterns: &'static [Pattern],
    /// Each distinct step, once.
    pub steps: &'static [Step],
    /// The numbers of the steps of each pattern.
    pub programs: &'static [u32],
    pub slots: &'static [Slot],
    /// For each anchor but the first, which is the tuple of subjects: the one above it, and its rank there.
    pub anchors: &'static [(u32, u32)],
    /// The anchors whose values are looked for. A node that equals the nth has the nth head.
    pub sought: &'static [u32],
    pub index: &'static [Entry],
    /// The number of heads: the tests that look at one node and bind nothing.
    pub heads: usize,
    pub defaults: usize,
    /// How far below the subjects any pattern looks.
    pub depth: usize,
}

/// The start and the end of a list within a longer one.
#[derive(Clone, Copy)]
pub struct Span(pub u32, pub u32);

impl Span {
    #[inline]
    pub(super) fn of<T>(self, all: &[T]) -> &[T] {
        &all[self.0 as usize..self.1 as usize]
    }
}

/// An anchor, and the pattern that must match there.
#[derive(Clone, Copy)]
pub struct Rule(pub u32, pub u32);

/// Where a pattern finds a value.
#[derive(Clone, Copy)]
pub enum Slot {
    /// In its own frame. Its inputs come first.
    Local(u32),
    /// At a fixed position of the subject.
    Anchor(u32),
}

/// A subpattern with variables.
pub struct Pattern {
    /// A bit for each head that must be at or below the node. Heads may share a bit.
    pub needs: u128,
    /// The head of the nodes whose operands it takes. Without one, it takes those of any node.
    pub head: Option<u32>,
    pub collapse: Collapse,
    pub is_unordered: bool,
    /// The number of its associative symbol, or zero.
    pub symbol: u32,
    /// The least and the most operands of a node that it matches.
    pub width: (u32, u32),
    /// The least and the most operands that its steps leave over.
    pub spare: (u32, u32),
    pub program: Span,
    /// The number of its first steps that place variables. One success of the others is enough.
    pub named: u32,
    pub locals: u32,
    /// The slots whose values make up a solution.
    pub outputs: Span,
}

/// Which nodes a pattern also takes as its one operand.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Collapse {
    Never,
    /// Those without its head.
    Others,
    /// Those too that have fewer than two operands.
    Short,
    Always,
}

/// One thing that a pattern does. In an ordered list, steps take the operands from left to right.
#[derive(Clone, Copy)]
pub enum Step {
    /// Takes an operand with this head.
    Head(u32),
    /// Takes an operand that the pattern with this number matches, given these inputs. Its outputs
    /// go in the local slots from the last number on.
    Match(u32, Span, u32),
    /// Takes any operands.
    Take(Portion),
    /// Takes what is equivalent to a known value: one operand, or several if true, or else none,
    /// if the value is the default with this number.
    Find(Slot, bool, Option<u32>),
    /// Puts the node itself in this local slot.
    Whole(u32),
    /// Tests that two values are equivalent.
    Same(Slot, Slot),
    /// Runs the guard with this number on these values.
    Guard(u32, Span),
}

/// What a variable or a wildcard takes.
#[derive(Clone, Copy)]
pub struct Portion {
    /// The local slot for its value.
    pub slot: Option<u32>,
    /// The least and the most operands, unless it takes its default.
    pub sizes: (u32, u32),
    /// The least and the most operands that it may leave.
    pub leaves: (u32, u32),
    pub is_sequence: bool,
    pub most_first: bool,
    pub default: Option<u32>,
}

/// A node of the trie of conditions that rules need, in preorder. If a test fails, the walk goes on
/// at the entry that its last number gives.
#[derive(Clone, Copy)]
pub enum Entry {
    /// This head is somewhere in the subject.
    Has(u32, u32),
    /// At this anchor, this pattern matches.
    Fits(u32, u32, u32),
    /// This pattern matches an operand of the node at this anchor, or else that node if true.
    Holds(u32, u32, bool, u32),
    /// The rule with this number may match.
    Try(u32),
}

/// The bit of a head in [`Pattern::needs`].
#[inline]
pub(super) fn bit(head: u32) -> u128 {
    1 << (head % u128::BITS)
}
