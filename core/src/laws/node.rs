//! Which symbol a term applies, and its flat operands.

use std::marker::PhantomData;

use smallvec::SmallVec;

use super::path::Path;
use super::source::{INLINE, Source};
use super::symbol::SymbolId;

/// The part of a term type that asks nothing of its operands.
///
/// A derive implements it with the default arguments. `signature!` may implement it for a type of
/// another crate only with a `Mark` of its own. A block cannot name that type, so rustc infers it from
/// `CALL`, which tells the calls of `signature!` apart.
pub trait Node<Mark = (), const CALL: u64 = 0>: Sized {
    /// The number of the variant, in the order of declaration.
    fn variant(&self) -> u32;

    fn symbol(&self) -> SymbolId;

    /// The direct operands, if this applies an associative symbol.
    fn parts(&self) -> Source<'_, Self>;

    /// The term inside any transparent wrappers.
    #[inline(always)]
    fn peeled(&self) -> &Self {
        self
    }

    /// Whether two applications of one associative symbol have equal labels.
    #[inline(always)]
    fn has_labels_of(&self, _: &Self) -> bool {
        true
    }
}

/// A way to see the symbols of terms of type `T`. It looks through transparent wrappers.
pub trait Symbols<T>: Copy {
    fn symbol(self, term: &T) -> SymbolId;

    fn is_wrapper(self, term: &T) -> bool;

    /// Whether two applications of one associative symbol count as one where they nest.
    fn joins(self, outer: &T, inner: &T) -> bool;

    /// Whether `inner`, which stands in `outer`, is part of the same application.
    #[inline]
    fn nests(self, outer: &T, inner: &T) -> bool {
        let symbol = self.symbol(inner);
        symbol.is_associative() && self.symbol(outer) == symbol && self.joins(outer, inner)
    }
}

/// A way to get at the operands of associative symbols, for as long as `'a`.
pub trait Flatten<'a, T>: Symbols<T> {
    /// The direct operands of an application.
    fn parts(self, application: &'a T) -> Source<'a, T>;

    /// A term that the other methods take as they take `term`, and that may spare them its wrappers.
    #[inline(always)]
    fn peeled(self, term: &'a T) -> &'a T {
        term
    }

    /// The operands of `application`, which applies the associative `symbol`, with those of nested
    /// applications in their place.
    #[inline]
    fn flat(self, application: &'a T, symbol: SymbolId) -> Source<'a, T> {
        let parts = self.parts(application);
        let nests = |operand: &T| self.symbol(operand) == symbol;
        let is_nested = match &parts {
            Source::Slice(items) => items.iter().any(nests),
            Source::Bag(bag) => bag.has_symbol(symbol, |item| self.symbol(item)),
            parts => parts.iter().any(nests),
        };
        if is_nested {
            flatten(self, application, symbol)
        } else {
            parts
        }
    }

    /// What tells `term` from the terms inside it, if terms can form cycles.
    fn identity(self, _: &'a T) -> Option<usize> {
        None
    }
}

#[inline(never)]
fn flatten<'a, T>(
    symbols: impl Flatten<'a, T>,
    application: &'a T,
    symbol: SymbolId,
) -> Source<'a, T> {
    if symbols.identity(application).is_some() {
        return flatten_cyclic(symbols, application, symbol);
    }
    let mut flat = Source::Few(0, [application; INLINE]);
    if flatten_pairs(&mut flat, symbols, application, symbol) {
        return flat;
    }
    flatten_any(symbols, application, symbol)
}

/// Fills `flat`, which has room for a few operands, from nested applications to two. Gives whether
/// they were such, and fitted.
#[inline]
pub(crate) fn flatten_pairs<'a, T>(
    flat: &mut Source<'a, T>,
    symbols: impl Flatten<'a, T>,
    application: &'a T,
    symbol: SymbolId,
) -> bool {
    let (Source::Few(len, items), None) = (flat, symbols.identity(application)) else {
        return false;
    };
    let mut found: usize = 0;
    let has_fitted: bool = visit_pairs(symbols, application, symbol, |operand, _| {
        items[found % INLINE] = operand;
        found += 1;
    });
    *len = found;
    has_fitted
}

/// Hands `visit` the flat operands of nested applications to two, each as it stands and [peeled](Flatten::peeled).
/// Gives whether they were such, and at most [`INLINE`].
#[inline(always)]
pub(super) fn visit_pairs<'a, T>(
    symbols: impl Flatten<'a, T>,
    application: &'a T,
    symbol: SymbolId,
    mut visit: impl FnMut(&'a T, &'a T),
) -> bool {
    let mut pending: [&'a T; INLINE] = [application; INLINE];
    let mut waiting: usize = 0;
    let mut next: &'a T = application;
    for _ in 1..INLINE {
        let Source::Pair([left, right]) = symbols.parts(next) else {
            return false;
        };
        pending[waiting % INLINE] = right;
        waiting += 1;
        next = left;
        next = loop {
            let peeled: &'a T = symbols.peeled(next);
            if symbols.symbol(peeled) == symbol && symbols.joins(application, peeled) {
                break peeled;
            }
            visit(next, peeled);
            if waiting == 0 {
                return true;
            }
            waiting -= 1;
            next = pending[waiting % INLINE];
        };
    }
    false
}

/// The flat operands of `application`, which is on no cycle.
#[inline(never)]
fn flatten_any<'a, T>(
    symbols: impl Flatten<'a, T>,
    application: &'a T,
    symbol: SymbolId,
) -> Source<'a, T> {
    let mut flat = Source::Slice(&[]);
    let nests = |term: &T| symbols.symbol(term) == symbol && symbols.joins(application, term);
    let mut pending = SmallVec::<[&'a T; 2 * INLINE]>::new();
    let mut inner = application;
    loop {
        let mut next = match symbols.parts(inner) {
            Source::Pair([left, right]) => {
                pending.push(right);
                Some(left)
            }
            parts => {
                pending.extend(parts.iter().rev());
                pending.pop()
            }
        };
        inner = loop {
            match next {
                None => return flat,
                Some(term) if nests(term) => break term,
                Some(term) => flat.push(term),
            }
            next = pending.pop();
        };
    }
}

/// An application that stands inside itself stays one operand there.
fn flatten_cyclic<'a, T>(
    symbols: impl Flatten<'a, T>,
    application: &'a T,
    symbol: SymbolId,
) -> Source<'a, T> {
    let mut flat = Source::Slice(&[]);
    let mut path = Path::default();
    let mut pending: SmallVec<[(&'a T, usize); INLINE]> = smallvec::smallvec![(application, 0)];
    while let Some((term, depth)) = pending.pop() {
        path.truncate(depth);
        let nests =
            depth == 0 || symbols.symbol(term) == symbol && symbols.joins(application, term);
        if nests
            && symbols
                .identity(term)
                .is_some_and(|identity| path.enter(identity))
        {
            pending.extend(
                symbols
                    .parts(term)
                    .iter()
                    .rev()
                    .map(|part| (part, depth + 1)),
            );
        } else {
            flat.push(term);
        }
    }
    flat
}

/// The symbols and laws that a type's [`Node`] declares.
pub struct Declared<Mark = (), const CALL: u64 = 0>(PhantomData<fn() -> Mark>);

/// Those of a derive.
pub const DERIVED: Declared = Declared(PhantomData);

/// Those of one call of `signature!`.
#[inline(always)]
pub fn declared<Mark, const CALL: u64>() -> Declared<Mark, CALL> {
    Declared(PhantomData)
}

impl<Mark, const CALL: u64> Clone for Declared<Mark, CALL> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<Mark, const CALL: u64> Copy for Declared<Mark, CALL> {}

impl<T: Node<Mark, CALL>, Mark, const CALL: u64> Symbols<T> for Declared<Mark, CALL> {
    #[inline(always)]
    fn symbol(self, term: &T) -> SymbolId {
        term.peeled().symbol()
    }

    #[inline(always)]
    fn is_wrapper(self, term: &T) -> bool {
        term.peeled().variant() != term.variant()
    }

    #[inline(always)]
    fn joins(self, outer: &T, inner: &T) -> bool {
        outer.peeled().has_labels_of(inner.peeled())
    }
}

impl<'a, T: Node<Mark, CALL>, Mark, const CALL: u64> Flatten<'a, T> for Declared<Mark, CALL> {
    #[inline(always)]
    fn parts(self, application: &'a T) -> Source<'a, T> {
        application.peeled().parts()
    }

    #[inline(always)]
    fn peeled(self, term: &'a T) -> &'a T {
        term.peeled()
    }
}

/// For a pattern that names a transparent wrapper: a wrapped application stays one operand.
#[derive(Clone, Copy)]
pub struct KeepingWrappers<S>(pub S);

impl<T, S: Symbols<T>> Symbols<T> for KeepingWrappers<S> {
    #[inline]
    fn symbol(self, term: &T) -> SymbolId {
        self.0.symbol(term)
    }

    #[inline]
    fn is_wrapper(self, term: &T) -> bool {
        self.0.is_wrapper(term)
    }

    #[inline]
    fn joins(self, outer: &T, inner: &T) -> bool {
        !self.0.is_wrapper(inner) && self.0.joins(outer, inner)
    }

    #[inline]
    fn nests(self, outer: &T, inner: &T) -> bool {
        !self.0.is_wrapper(outer) && !self.0.is_wrapper(inner) && self.0.nests(outer, inner)
    }
}

impl<'a, T, S: Flatten<'a, T>> Flatten<'a, T> for KeepingWrappers<S> {
    #[inline]
    fn parts(self, application: &'a T) -> Source<'a, T> {
        self.0.parts(application)
    }

    #[inline]
    fn identity(self, term: &'a T) -> Option<usize> {
        self.0.identity(term)
    }
}

/// For a type that declares no symbols.
#[derive(Clone, Copy)]
pub struct NoSymbols;

impl<T> Symbols<T> for NoSymbols {
    #[inline(always)]
    fn symbol(self, _: &T) -> SymbolId {
        SymbolId::NONE
    }

    fn is_wrapper(self, _: &T) -> bool {
        false
    }

    fn joins(self, _: &T, _: &T) -> bool {
        false
    }
}

impl<'a, T> Flatten<'a, T> for NoSymbols {
    fn parts(self, _: &'a T) -> Source<'a, T> {
        Source::Slice(&[])
    }
}
