//! A pattern in the few forms that a table can run.

use super::form::Width;
use crate::model::{Code, Collapse, Pat, SymbolRef, VarId};

/// A pattern for one node and its operands.
#[derive(Clone)]
pub(super) struct Outline {
    /// What the node must be. Without it, the operands are not looked at either.
    pub(super) head: Option<usize>,
    /// The variables for the node itself.
    pub(super) names: Vec<VarId>,
    pub(super) collapse: Collapse,
    pub(super) is_unordered: bool,
    pub(super) associative: Option<SymbolRef>,
    /// None if the operands do not matter.
    pub(super) takers: Option<Vec<Taker>>,
    /// Its anchor, if it stands at a fixed position.
    pub(super) anchor: Option<usize>,
}

/// What takes operands.
#[derive(Clone)]
pub(super) enum Taker {
    /// One operand that matches.
    Pattern(Outline),
    /// Any operands.
    Any(Taking),
}

#[derive(Clone)]
pub(super) struct Taking {
    pub(super) name: Option<VarId>,
    pub(super) sizes: Width,
    pub(super) is_sequence: bool,
    pub(super) most_first: bool,
    pub(super) default: Option<usize>,
}

/// A rule's pattern, taken apart.
pub(super) struct Outlined {
    /// The pattern whose operands are the subjects.
    pub(super) root: Outline,
    pub(super) guards: Vec<Code>,
    pub(super) captures: Vec<(VarId, Pat)>,
    pub(super) beside: Pat,
}

impl Outline {
    pub(super) fn new(head: Option<usize>) -> Self {
        Self {
            head,
            names: Vec::new(),
            collapse: Collapse::Never,
            is_unordered: false,
            associative: None,
            takers: None,
            anchor: None,
        }
    }

    pub(super) fn takers(&self) -> &[Taker] {
        self.takers.as_deref().unwrap_or_default()
    }

    /// Adds each occurrence of a variable.
    pub(super) fn variables(&self, found: &mut Vec<VarId>) {
        found.extend(&self.names);
        for taker in self.takers() {
            match taker {
                Taker::Pattern(inner) => inner.variables(found),
                Taker::Any(taking) => found.extend(taking.name),
            }
        }
    }

    /// Whether some list in it may give a repeated variable other operands, while all other variables stay where they
    /// are. That takes two takers without a variable of their own, as in `Add(Neg(x), ..)`.
    pub(super) fn may_move_unseen(&self, is_repeated: &impl Fn(&VarId) -> bool) -> bool {
        let mut unseen: usize = 0;
        let mut has_repeated: bool = false;
        for taker in self.takers() {
            let mut variables: Vec<VarId> = Vec::new();
            match taker {
                Taker::Pattern(inner) if inner.may_move_unseen(is_repeated) => return true,
                Taker::Pattern(inner) => inner.variables(&mut variables),
                Taker::Any(taking) => variables.extend(taking.name),
            }
            if variables.iter().all(is_repeated) {
                unseen += 1;
                has_repeated |= !variables.is_empty();
            }
        }
        let has_choice: bool = self.is_unordered || self.takers().iter().any(Taker::is_flexible);
        has_choice && has_repeated && unseen > 1
    }

    pub(super) fn depth(&self) -> usize {
        let inside = self.takers().iter().map(|taker| match taker {
            Taker::Pattern(inner) => 1 + inner.depth(),
            Taker::Any(_) => 1,
        });
        inside.max().unwrap_or(0)
    }
}

impl Taker {
    pub(super) fn width(&self) -> Width {
        match self {
            Self::Pattern(_) => (1, Some(1)),
            Self::Any(taking) if taking.default.is_some() => (0, taking.sizes.1),
            Self::Any(taking) => taking.sizes,
        }
    }

    pub(super) fn is_named(&self) -> bool {
        match self {
            Self::Pattern(inner) => {
                !inner.names.is_empty() || inner.takers().iter().any(Self::is_named)
            }
            Self::Any(taking) => taking.name.is_some(),
        }
    }

    pub(super) fn is_flexible(&self) -> bool {
        self.width() != (1, Some(1))
    }
}

impl Taking {
    pub(super) fn new(name: Option<VarId>, sizes: Width) -> Self {
        Self {
            name,
            sizes,
            is_sequence: false,
            most_first: false,
            default: None,
        }
    }
}
