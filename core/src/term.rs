//! The trait that `#[derive(Term)]` implements.

use crate::rt::{ByTerm, Comparison, Node, Relation, equivalent};

/// A type whose values patterns can take apart, and compare modulo their laws.
///
/// Derive it; do not implement it by hand.
#[diagnostic::on_unimplemented(note = "add `#[derive(termatch::Term)]` to `{Self}`")]
pub trait Term: Node {
    /// Equality under the laws: nested applications of an associative symbol count as one, the
    /// order of commutative operands does not count, and neither does a field marked `skip`.
    ///
    /// ```
    /// use termatch::Term;
    ///
    /// #[derive(Term)]
    /// enum Expr {
    ///     Num(i64),
    ///     #[term(associative, commutative)]
    ///     Add(Vec<Expr>),
    /// }
    /// use Expr::{Add, Num};
    ///
    /// let nested = Add(vec![Num(1), Add(vec![Num(2), Num(3)])]);
    /// assert!(nested.equivalent(&Add(vec![Num(3), Num(2), Num(1)])));
    /// ```
    #[inline]
    fn equivalent(&self, other: &Self) -> bool {
        equivalent(ByTerm, self, other)
    }

    /// Relates two terms of one variant, if that takes no look at a subterm.
    #[doc(hidden)]
    fn __glance<const STRICT: bool>(&self, other: &Self, cx: &mut Comparison) -> Option<Relation>;

    /// Relates two terms of one variant, for which a glance was not enough.
    #[doc(hidden)]
    fn __relate<const STRICT: bool>(&self, other: &Self, cx: &mut Comparison) -> Relation;

    #[doc(hidden)]
    fn __digest(&self, cx: &mut Comparison) -> u64;
}
