//! The choices that hold for a whole macro call.

/// The order in which an impl makes its steps.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Strategy {
    /// Operands first.
    #[default]
    Innermost,
    /// A term before its operands.
    Outermost,
    /// An operand only when a rule must inspect it.
    Lazy,
}

/// Where the terms of a block are.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Storage {
    /// Each node holds its children.
    #[default]
    Tree,
    /// A child is the id of a node.
    Arena,
    /// A child is the id of a class of equal nodes.
    EGraph,
}
