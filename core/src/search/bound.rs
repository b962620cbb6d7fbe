//! Later occurrences of a variable: comparing its value, or finding it among operands.

use super::distribute::Take;
use super::indices::Indices;
use super::operands::{Operands, whole_sequence};
use super::sequence::Sequence;
use crate::laws::{
    Comparison, Flatten, Items, Laws, Probe, Relation, Source, SymbolId, equivalent,
};

/// The value of a variable that need not be a subterm of the subject.
pub enum Value<'a, T> {
    One(&'a T),
    /// An application of the symbol to two or more operands, which is built only if code reads it.
    /// It has the labels of the application that they were taken from.
    Many(SymbolId, Sequence<'a, T>, Option<&'a T>),
    /// The default with this number. Emitted code replaces it before it compares.
    Default(usize),
}

impl<T> Clone for Value<'_, T> {
    #[inline]
    fn clone(&self) -> Self {
        match self {
            Self::One(term) => Self::One(term),
            Self::Many(symbol, operands, from) => Self::Many(*symbol, operands.clone(), *from),
            Self::Default(number) => Self::Default(*number),
        }
    }
}

impl<'a, T> Value<'a, T> {
    /// The value of a variable that took `operands`, at least one, `from` an application of `symbol`.
    #[inline]
    pub fn of(symbol: SymbolId, operands: Sequence<'a, T>, from: &'a T) -> Self {
        match operands.first() {
            Some(only) if operands.len() == 1 => Self::One(only),
            _ => Self::Many(symbol, operands, Some(from)),
        }
    }

    /// This value, or `default` if there is one.
    #[inline]
    pub fn or<'d>(&self, default: &'d Option<T>) -> Value<'d, T>
    where
        'a: 'd,
    {
        default.as_ref().map_or_else(|| self.clone(), Value::One)
    }

    /// This value, or if it is a default, the first of the `candidates` that `is_default`. A default has no
    /// id in an arena, so it is compared by a test.
    pub fn or_among<'c>(
        &self,
        candidates: impl IntoIterator<Item = &'c T>,
        is_default: impl Fn(usize, &'c T) -> bool,
    ) -> Value<'c, T>
    where
        'a: 'c,
    {
        match *self {
            Self::Default(number) => candidates
                .into_iter()
                .find(|term| is_default(number, term))
                .map_or(Value::Default(number), Value::One),
            _ => self.clone(),
        }
    }

    /// This value, or if it is a default, what `find` gives for its number.
    pub fn or_found<'c>(&self, find: impl FnOnce(usize) -> Option<Value<'c, T>>) -> Value<'c, T>
    where
        'a: 'c,
    {
        match *self {
            Self::Default(number) => find(number).unwrap_or(Value::Default(number)),
            _ => self.clone(),
        }
    }

    /// A default that applies `symbol` to so many `pieces`, made of those operands of this application that
    /// fit them. One may stand for several, as the result is only compared.
    pub fn find_application(
        &self,
        symbol: SymbolId,
        has_labels: impl Fn(&'a T) -> bool,
        pieces: usize,
        fits: impl Fn(usize, &'a T) -> bool,
    ) -> Option<Self> {
        let Self::Many(own, operands, from) = self else {
            return None;
        };
        if *own != symbol || !from.is_none_or(has_labels) {
            return None;
        }
        let find = |piece: usize| operands.iter().find(|&operand| fits(piece, operand));
        let found: Vec<&'a T> = (0..pieces).map(find).collect::<Option<_>>()?;
        let found = whole_sequence(Source::gather(found));
        Some(Self::Many(symbol, found, *from))
    }

    /// The term, if it is one of the subject's.
    pub fn subterm(&self) -> Option<&'a T> {
        match self {
            Self::One(term) => Some(term),
            Self::Many(..) | Self::Default(_) => None,
        }
    }

    /// The term, if no symbol and no default is left in the value.
    #[inline]
    pub fn term(&self) -> &'a T {
        match self {
            Self::One(term) => term,
            _ => unreachable!("the plan asks this only of a value that is one term"),
        }
    }

    #[inline]
    pub fn probe(&self) -> Probe<T> {
        Probe::new()
    }

    /// The operands that this value takes up among those of `outer`, if it is an application that joins it.
    pub(crate) fn spread<'s>(
        &self,
        outer: Outer<'_, T>,
        symbols: impl Flatten<'s, T>,
    ) -> Option<Sequence<'s, T>>
    where
        'a: 's,
    {
        let (symbol, outer) = outer;
        let joins = |inner: Option<&T>| {
            outer
                .zip(inner)
                .is_none_or(|(outer, inner)| symbols.joins(outer, inner))
        };
        match self {
            Self::One(term)
                if symbol.is_associative()
                    && symbols.symbol(term) == symbol
                    && joins(Some(term)) =>
            {
                let operands = Operands::new(symbols.flat(*term, symbol));
                (operands.len() > 1).then(|| operands.run(0..operands.len()))
            }
            Self::Many(own, operands, from) if *own == symbol && joins(*from) => {
                Some(operands.clone())
            }
            _ => None,
        }
    }

    pub fn is<'s>(
        &self,
        other: &Value<'s, T>,
        laws: impl Laws<T>,
        symbols: impl Flatten<'s, T>,
    ) -> bool
    where
        'a: 's,
    {
        match (self, other) {
            (Self::One(a), Value::One(b)) => equivalent(laws, *a, *b),
            (Self::Default(a), Value::Default(b)) => a == b,
            (&Value::Many(symbol, _, from), _) | (_, &Value::Many(symbol, _, from)) => {
                let a = self.spread((symbol, from), symbols);
                let b = other.spread((symbol, from), symbols);
                a.zip(b)
                    .is_some_and(|(a, b)| same_operands(&a, &b, symbol.is_commutative(), laws))
            }
            _ => false,
        }
    }
}

/// The symbol whose operands are searched, and its application.
pub type Outer<'a, T> = (SymbolId, Option<&'a T>);

/// Whether each of so many pieces `fits` an item of its own: the next one, or any if they are `unordered`.
pub fn pair_off<T: Copy>(
    items: impl IntoIterator<Item = T>,
    pieces: usize,
    unordered: bool,
    fits: impl Fn(usize, T) -> bool,
) -> bool {
    let mut left = Vec::from_iter(items);
    let mut take = |piece: usize| {
        let mut open = left.iter().take(if unordered { usize::MAX } else { 1 });
        open.position(|&item| fits(piece, item))
            .map(|at| left.remove(at))
            .is_some()
    };
    (0..pieces).all(&mut take) && left.is_empty()
}

/// Whether two runs hold equivalent operands, in any order if `unordered`.
pub fn same_operands<T>(
    a: &Sequence<'_, T>,
    b: &Sequence<'_, T>,
    unordered: bool,
    laws: impl Laws<T>,
) -> bool {
    if a.len() != b.len() {
        return false;
    }
    if !unordered {
        return a.iter().zip(b).all(|(a, b)| equivalent(laws, a, b));
    }
    let a = Source::gather(a);
    let b = Source::gather(b);
    Items(laws, true).relate_sources::<true, T>(&a, &b, &mut Comparison::new(false))
        == Relation::Equal
}

impl<T> Operands<'_, T> {
    /// Where `run` ends, if the operands from `from` on begin with it.
    pub fn skip_run(
        &self,
        from: usize,
        run: &Sequence<'_, T>,
        laws: impl Laws<T>,
    ) -> Option<usize> {
        let end = from + run.len();
        (end <= self.len() && same_operands(&self.run(from..end), run, false, laws)).then_some(end)
    }

    /// Where `value` ends, if the operands of `outer` from `from` on begin with it.
    pub fn skip_value<'s>(
        &'s self,
        from: usize,
        outer: Outer<'_, T>,
        value: &Value<'s, T>,
        laws: impl Laws<T>,
        symbols: impl Flatten<'s, T>,
    ) -> Option<usize> {
        match value.spread(outer, symbols) {
            Some(run) => self.skip_run(from, &run, laws),
            None => (from < self.len() && value.is(&Value::One(self.at(from)), laws, symbols))
                .then_some(from + 1),
        }
    }

    #[inline]
    pub fn take_term(&self, taken: &Indices, term: &T, laws: impl Laws<T>) -> Option<Take> {
        self.find(term, taken, laws)
            .map(|rank| Take::after(taken).with(rank))
    }

    pub fn take_run(
        &self,
        taken: &Indices,
        run: &Sequence<'_, T>,
        laws: impl Laws<T>,
    ) -> Option<Take> {
        run.iter().try_fold(Take::after(taken), |take, term| {
            self.find(term, &take.taken, laws)
                .map(|rank| take.with(rank))
        })
    }

    pub fn take_value<'s>(
        &'s self,
        taken: &Indices,
        outer: Outer<'_, T>,
        value: &Value<'s, T>,
        laws: impl Laws<T>,
        symbols: impl Flatten<'s, T>,
    ) -> Option<Take> {
        match (value.spread(outer, symbols), value) {
            (Some(run), _) => self.take_run(taken, &run, laws),
            (None, Value::One(term)) => self.take_term(taken, term, laws),
            (None, _) => {
                let is_it = |&rank: &usize| {
                    !taken.contains(rank) && value.is(&Value::One(self.at(rank)), laws, symbols)
                };
                (0..self.len())
                    .find(is_it)
                    .map(|rank| Take::after(taken).with(rank))
            }
        }
    }
}
