//! Terms without a type.

use std::cmp::Ordering;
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

/// Whether the order of its operands does not count.
pub fn is_commutative(head: &str) -> bool {
    matches!(head, "Pc" | "Fc" | "Fac" | "Fbc")
}

/// The number of the type that has the constructor `head`.
pub fn sort(head: &str) -> usize {
    match head {
        "H" | "K" | "L" => 1,
        "M" => 2,
        _ => 0,
    }
}

impl Tree {
    /// The operands that `deep` goes into. The field of the second type is marked `through`, and that of the third is not.
    pub(crate) fn searched_operands(&self) -> &[Self] {
        if self.head == "Q" {
            &[]
        } else {
            &self.operands
        }
    }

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

    /// The canonical form of a value, from its `Debug` text. `W` is a transparent wrapper, and `Ac` has a label.
    pub fn of_debug(value: &impl fmt::Debug) -> Self {
        fn unwrapped(mut tree: Tree) -> Tree {
            if tree.head == "W" {
                return unwrapped(tree.operands.remove(0));
            }
            Tree::new(
                &tree.head,
                tree.operands.into_iter().map(unwrapped).collect(),
            )
        }
        let text = format!("{value:?}").replace(['[', ']'], "");
        let text = text
            .replace("Ac(false, ", "Fac(")
            .replace("Ac(true, ", "Fbc(");
        unwrapped(Self::parse(&text)).canonical()
    }

    /// Whether an associative symbol in it has fewer than two operands.
    pub fn has_short_application(&self) -> bool {
        is_associative(&self.head) && self.operands.len() < 2
            || self.operands.iter().any(Self::has_short_application)
    }

    /// With the operands of nested associative applications in their place.
    pub fn flat(&self) -> Self {
        let mut operands = Vec::with_capacity(self.operands.len());
        for operand in self.operands.iter().map(Self::flat) {
            if operand.head == self.head && is_associative(&self.head) {
                operands.extend(operand.operands);
            } else {
                operands.push(operand);
            }
        }
        Self::new(&self.head, operands)
    }

    /// Flat, with unordered operands sorted by their text.
    pub fn canonical(&self) -> Self {
        let mut flat = self.flat();
        flat.sort();
        flat
    }

    fn sort(&mut self) {
        self.operands.iter_mut().for_each(Self::sort);
        if is_commutative(&self.head) {
            self.operands.sort_by(Self::compare_texts);
        }
    }

    /// As their texts compare. `(` comes before `)`, that before `,`, and all three before any letter.
    fn compare_texts(&self, other: &Self) -> Ordering {
        self.head.cmp(&other.head).then_with(|| {
            let pairs = self.operands.iter().zip(&other.operands);
            let difference = pairs
                .map(|(a, b)| a.compare_texts(b))
                .find(|order| order.is_ne());
            difference.unwrap_or(self.operands.len().cmp(&other.operands.len()))
        })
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
        f.write_str(&self.head)?;
        f.write_str("(")?;
        for (at, operand) in self.operands.iter().enumerate() {
            f.write_str(if at == 0 { "" } else { ", " })?;
            operand.fmt(f)?;
        }
        f.write_str(")")
    }
}
