//! The trait that `#[derive(Term)]` implements.

use super::comparison::{Comparison, Laws, Relation, equivalent};
use super::node::{DERIVED, Declared, Node, visit_pairs};
use super::symbol::SymbolId;
use crate::hash::mix;

/// A type whose values patterns can take apart, and compare modulo their laws.
///
/// Derive it; do not implement it by hand.
#[diagnostic::on_unimplemented(note = "add `#[derive(termatch::Term)]` to `{Self}`")]
pub trait Term: Relate {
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
        equivalent(DERIVED, self, other)
    }
}

/// Comparing and hashing the terms of one variant. The arguments are those of [`Node`].
pub trait Relate<Mark = (), const CALL: u64 = 0>: Node<Mark, CALL> {
    /// Whether every value of the type surely equals itself, so that one address needs no look. It
    /// asks other term types up to `levels` deep, as they may lead back to this one.
    fn __is_reflexive(levels: u8) -> bool;

    /// Relates two terms of one variant, if that takes no look at a subterm.
    fn __glance<const STRICT: bool>(&self, other: &Self, cx: &mut Comparison) -> Option<Relation>;

    /// Relates two terms of one variant, for which a glance was not enough.
    fn __relate<const STRICT: bool>(&self, other: &Self, cx: &mut Comparison) -> Relation;

    fn __digest(&self, cx: &mut Comparison) -> u64;

    /// The [`Laws::head`] of the operator that a shared variant holds, as the `op` of `Binary { op, .. }`.
    #[inline(always)]
    fn __operator(&self) -> u32 {
        0
    }
}

/// The [`Laws::ID`] of a derive's laws.
pub(crate) const DERIVED_ID: u8 = 1;

impl<T: Relate<Mark, CALL>, Mark, const CALL: u64> Laws<T> for Declared<Mark, CALL> {
    const ID: u8 = if CALL == 0 { DERIVED_ID } else { 5 };

    #[inline]
    fn relate<const STRICT: bool>(self, a: &T, b: &T, cx: &mut Comparison) -> Relation {
        let a = a.peeled();
        let b = b.peeled();
        if a.variant() != b.variant() {
            return a.variant().cmp(&b.variant()).into();
        }
        a.__glance::<STRICT>(b, cx)
            .unwrap_or_else(|| relate_inside::<STRICT, T, Mark, CALL>(a, b, cx))
    }

    #[inline]
    fn digest(self, value: &T, cx: &mut Comparison) -> u64 {
        let value = value.peeled();
        let fields = cx.digest_once(value, |cx| value.__digest(cx));
        mix(value.variant().into(), fields)
    }

    #[inline(always)]
    fn head(self, value: &T) -> u32 {
        let value = value.peeled();
        let symbol = value.symbol();
        let operator: u32 = if symbol.has_law() {
            symbol.0
        } else {
            value.__operator()
        };
        value.variant() ^ (operator << 16)
    }

    /// Made of the heads of the flat operands. It takes one flattening for each of some applications, where comparing
    /// them takes two for each pair.
    #[inline]
    fn silhouette(self, value: &T) -> u32 {
        let value: &T = value.peeled();
        let symbol: SymbolId = value.symbol();
        if !symbol.is_associative() {
            return 0;
        }
        let mut sum: u32 = 0;
        let add =
            |_: &T, peeled: &T| sum = sum.wrapping_add(mix(0, self.head(peeled).into()) as u32);
        // Equivalent applications have as many operands, so both are too long or neither is.
        let is_short: bool = visit_pairs(self, value, symbol, add);
        if is_short { sum } else { 0 }
    }

    #[inline(always)]
    fn decide(self, a: &T, b: &T) -> Option<bool> {
        if a.peeled().variant() != b.peeled().variant() {
            return Some(false);
        }
        (std::ptr::eq(a, b) && T::__is_reflexive(2)).then_some(true)
    }
}

#[inline(never)]
fn relate_inside<const STRICT: bool, T: Relate<Mark, CALL>, Mark, const CALL: u64>(
    a: &T,
    b: &T,
    cx: &mut Comparison,
) -> Relation {
    if std::ptr::eq(a, b) && T::__is_reflexive(2) {
        return Relation::Equal;
    }
    cx.relate_once(a, b, |cx| a.__relate::<STRICT>(b, cx))
}
