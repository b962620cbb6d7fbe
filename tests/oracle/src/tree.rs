//! Terms without a type.

use std::fmt;

/// A head and its operands.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Tree {
    /// A constructor, or a number.
    pub head: String,
    /// In the order in which they are stored.
    pub operands: Vec<Tree>,
}

/// Whether nested applications of `head` count as one.
pub fn is_associative(head: &str) -> bool {
    matches!(head, "Fa" | "Fac" | "Fbc")
}

pub(crate) fn is_commutative(head: &str) -> bool {
    matches!(head, "Pc" | "Fc" | "Fac" | "Fbc")
}

impl Tree {
    /// Applies `head` to `operands`.
    pub fn new(head: &str, operands: Vec<Self>) -> Self {
        Self {
            head: head.into(),
            operands,
        }
    }

    /// Reads `F(A, G(B))`.
    pub fn parse(text: &str) -> Self {
        let mut open = vec![Self::new("", Vec::new())];
        for piece in text.split_inclusive(['(', ',', ')']) {
            let head = piece.trim_end_matches(['(', ',', ')']).trim();
            if !head.is_empty() {
                open.push(Self::new(head, Vec::new()));
            }
            let closed = usize::from(!head.is_empty() && !piece.ends_with('('))
                + usize::from(piece.ends_with(')'));
            for _ in 0..closed {
                let done = open.pop().expect("brackets are balanced");
                open.last_mut()
                    .expect("brackets are balanced")
                    .operands
                    .push(done);
            }
        }
        open.remove(0).operands.remove(0)
    }

    /// With the operands of nested associative applications in their place.
    pub fn flat(&self) -> Self {
        let spread = |operand: Self| {
            if is_associative(&self.head) && operand.head == self.head {
                operand.operands
            } else {
                vec![operand]
            }
        };
        Self::new(
            &self.head,
            self.operands
                .iter()
                .map(Self::flat)
                .flat_map(spread)
                .collect(),
        )
    }

    /// Flat, with unordered operands sorted by their text.
    pub fn canonical(&self) -> Self {
        self.flat().sorted()
    }

    fn sorted(mut self) -> Self {
        self.operands = self.operands.into_iter().map(Self::sorted).collect();
        if is_commutative(&self.head) {
            self.operands.sort_by_cached_key(ToString::to_string);
        }
        self
    }

    /// The number of its nodes.
    pub fn size(&self) -> usize {
        1 + self.operands.iter().map(Self::size).sum::<usize>()
    }
}

impl fmt::Display for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.operands.is_empty() && !self.head.starts_with('F') {
            return f.write_str(&self.head);
        }
        write!(
            f,
            "{}({})",
            self.head,
            self.operands
                .iter()
                .map(Self::to_string)
                .collect::<Vec<_>>()
                .join(", ")
        )
    }
}
