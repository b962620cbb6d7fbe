//! The ids of variables and of Rust code.

ids! {
    /// A variable of one rule.
    VarId,
    /// A piece of the user's Rust code.
    CodeId
}

/// Rust code, and the variables of its rule that it reads.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Code {
    pub id: CodeId,
    pub reads: Vec<VarId>,
}
