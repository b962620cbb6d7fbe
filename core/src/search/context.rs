//! What `c[p]` binds.

use std::fmt;

use super::subterms::Children;
use super::trail::{Hole, Trail};
use crate::laws::{Flatten, Probe};

/// A term of type `T` with a hole in it, where `c[p]` has matched a subterm of type `H`.
///
/// ```
/// use termatch::{Term, rules, term};
///
/// #[derive(Term, Clone, Debug, PartialEq)]
/// enum Expr {
///     Num(i64),
///     Neg(Box<Expr>),
///     Sub(Box<Expr>, Box<Expr>),
/// }
///
/// let e = term!(Expr: Sub(Num(1), Neg(Num(0))));
/// let found = rules! { match e: Expr {
///     c[Num(0)] => Some((c.position(), c.fill(Expr::Num(5)))),
///     _ => None,
/// }};
/// assert_eq!(found, Some((vec![1, 0], term!(Expr: Sub(Num(1), Neg(Num(5)))))));
/// ```
pub struct Context<'c, T, H = T> {
    whole: &'c T,
    trail: &'c Trail,
    position: Position<T>,
    fill: Fill<T, H>,
}

/// How a context comes by its position.
enum Position<T> {
    Walk(fn(&T, &Trail) -> Vec<usize>),
    /// An arena is read at once, so that an arm holds nothing of it across an `.await`.
    Known(Vec<usize>),
}

type Fill<T, H> = fn(&T, &Trail, H) -> Option<T>;

impl<'c, T, H> Context<'c, T, H> {
    #[doc(hidden)]
    pub fn __in_tree(
        hole: &'c Hole<'_, T>,
        _: Probe<H>,
        position: fn(&T, &Trail) -> Vec<usize>,
        fill: Fill<T, H>,
    ) -> Self {
        Self {
            whole: hole.whole,
            trail: &hole.trail,
            position: Position::Walk(position),
            fill,
        }
    }

    #[doc(hidden)]
    pub fn __in_arena(hole: &'c Hole<'_, T>, _: Probe<H>, position: Vec<usize>) -> Self {
        Self {
            whole: hole.whole,
            trail: &hole.trail,
            position: Position::Known(position),
            fill: |_, _, _| None,
        }
    }

    /// The way to the hole: for each level, the number of the operand that it is in. The operands of
    /// an associative symbol are counted flat.
    pub fn position(&self) -> Vec<usize> {
        match &self.position {
            Position::Walk(walk) => walk(self.whole, self.trail),
            Position::Known(position) => position.clone(),
        }
    }

    /// A copy of the whole term, with `term` in the hole.
    ///
    /// # Panics
    ///
    /// If `T` is not `Clone`, or holds its subterms by `&` or by id.
    #[track_caller]
    pub fn fill(&self, term: H) -> T {
        (self.fill)(self.whole, self.trail, term)
            .expect("only a term that is `Clone`, and owns its subterms, can be filled")
    }
}

impl<T, H> fmt::Debug for Context<'_, T, H> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Context")
            .field("position", &self.position())
            .finish_non_exhaustive()
    }
}

/// The position that `trail` leads to from the `roots`. It begins with the number of the root, if
/// they are inside a value of another type.
pub fn position<'a, T>(
    trail: &Trail,
    mut children: Children<'a, T>,
    counts_roots: bool,
    symbols: impl Flatten<'a, T>,
    push: impl Fn(&'a T, &mut Children<'a, T>),
) -> Vec<usize> {
    let mut position = Vec::new();
    let mut parent: Option<&T> = None;
    let mut before = 0;
    for number in trail.upwards().into_iter().rev() {
        let is_inner = |term: &T| parent.is_some_and(|parent| symbols.nests(parent, term));
        let width = |term: &'a T| {
            if is_inner(term) {
                symbols.flat(term, symbols.symbol(term)).len()
            } else {
                1
            }
        };
        if parent.is_some_and(|parent| symbols.symbol(parent).is_associative()) {
            before += children.in_order().take(number).map(width).sum::<usize>();
        } else {
            before += number;
        }
        let Some(term) = children.get(number) else {
            break;
        };
        if !is_inner(term) {
            position.push(std::mem::take(&mut before));
        }
        parent = Some(term);
        children = Children::of(|children| push(term, children));
    }
    position.split_off(usize::from(!counts_roots))
}
