//! What resolution has seen, for `why!` and for editors. It is kept even if the rule has a mistake.

use std::collections::HashMap;

use syn::Ident;

use crate::model::{FamilyRef, Type, Variable};
use crate::syntax;

#[derive(Default)]
pub struct Notes {
    /// By the number of a part of a pattern.
    pub sights: HashMap<usize, Sight>,
    /// For each rule, its names in order. None unless an editor has asked.
    pub mentions: Option<Vec<Vec<Mention>>>,
    /// The items that make rustc warn about what is being resolved.
    pub warnings: Vec<proc_macro2::TokenStream>,
}

/// How a part of a pattern meets the subject.
#[derive(Clone, Default)]
pub struct Sight {
    pub ty: Option<Type>,
    /// Whether it may take another number of operands than one.
    pub is_flexible: bool,
    /// Whether several operands may be tried for it.
    pub is_searched: bool,
    /// Whether it has a list of operands, whose length it tests.
    pub has_list: bool,
}

pub enum Mention {
    /// A name that should be a constructor of the family, and the names of its fields. Each says whether it
    /// stands for a variable too.
    Constructor(FamilyRef, Ident, Vec<(Ident, bool)>),
    /// The first occurrence of a variable.
    Binding(Ident, Variable),
    Use(Ident),
    Guard(syntax::Code),
    Code(syntax::Code),
}
