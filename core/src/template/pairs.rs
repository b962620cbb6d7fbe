//! Applications of an associative symbol with two fields, which are flat when they nest to the left.
//!
//! A node may have other fields, such as a span, and they must stay with it. In
//! `Cat₄(Cat₁(a, b), Cat₃(c, d))` the node 1 spans the same operands before and after, and so does the
//! root. Postorder gives just that: it has each node of the left edge at the place of its last
//! operand. The result is `Cat₄(Cat₃(Cat₁(a, b), c), d)`.

use std::marker::PhantomData;

use super::holds::Holds;
use super::nesting::Nests;

/// An associative symbol of `T` with two fields of type `H`, and the ways to open and close a node.
pub struct Pairs<T, N, H, Split, Join> {
    nesting: N,
    pub(crate) split: Split,
    pub(crate) join: Join,
    of: PhantomData<fn(T, H)>,
}

/// A node of the left edge: its last operand, and its other fields.
pub(crate) type Link<H, Rest> = (H, Rest);

impl<T, N, H, Rest, Split, Join> Pairs<T, N, H, Split, Join>
where
    N: Nests<T>,
    H: Holds<T>,
    Split: Fn(T) -> (H, H, Rest),
    Join: Fn(H, H, Rest) -> T,
{
    /// `split` is called only on applications that nest.
    #[inline]
    pub fn new(nesting: N, split: Split, join: Join) -> Self {
        Self {
            nesting,
            split,
            join,
            of: PhantomData,
        }
    }

    #[inline]
    pub(crate) fn is_applied_by(&self, operand: &H) -> bool {
        self.nesting.nests(operand.term())
    }

    /// Whether `operand` is an application in a transparent wrapper, which flattening removes.
    #[inline]
    pub(crate) fn is_wrapped_in(&self, operand: &H) -> bool {
        self.nesting.is_wrapper(operand.term()) && self.is_applied_by(operand)
    }

    /// Nests `term` to the left, if it applies the symbol.
    pub fn flatten(&self, term: T) -> T {
        if !self.nesting.nests(&term) {
            return term;
        }
        let (left, right, rest) = (self.split)(term);
        let (first, links) = self.open(left, vec![(right, rest)], &mut 0);
        self.close(first, links)
    }

    /// Replaces each operand that is an application by its own operands. `moved` counts the nodes that
    /// were not on the left edge, and the wrappers that were.
    pub(crate) fn open(
        &self,
        mut first: H,
        mut links: Vec<Link<H, Rest>>,
        moved: &mut u64,
    ) -> (H, Vec<Link<H, Rest>>) {
        // Operands and nodes are both met from the right, nodes in reverse postorder.
        let mut operands = Vec::with_capacity(links.len());
        let mut rests = Vec::with_capacity(links.len());
        let mut pending = Vec::new();
        loop {
            while let Some((operand, rest)) = links.pop() {
                rests.push(rest);
                pending.push(operand);
                while let Some(operand) = pending.pop() {
                    if self.is_applied_by(&operand) {
                        let (left, right, rest) = (self.split)(operand.into_term());
                        pending.extend([left, right]);
                        rests.push(rest);
                        *moved += 1;
                    } else {
                        operands.push(operand);
                    }
                }
            }
            if !self.is_applied_by(&first) {
                links.extend(operands.into_iter().zip(rests).rev());
                return (first, links);
            }
            *moved += u64::from(self.nesting.is_wrapper(first.term()));
            let (left, right, rest) = (self.split)(first.into_term());
            first = left;
            links.push((right, rest));
        }
    }

    /// Builds the left edge from its first operand and at least one link.
    pub(crate) fn close(&self, first: H, links: Vec<Link<H, Rest>>) -> T {
        let mut links = links.into_iter();
        let (second, rest) = links.next().expect("a two-field symbol has two operands");
        let innermost = (self.join)(first, second, rest);
        links.fold(innermost, |left, (right, rest)| {
            (self.join)(H::hold(left), right, rest)
        })
    }
}

/// Nests two or more operands to the left.
#[inline]
pub fn nest<T, P: Holds<T>>(operands: Vec<P>, mut join: impl FnMut(P, P) -> T) -> T {
    let mut operands = operands.into_iter();
    let (Some(first), Some(second)) = (operands.next(), operands.next()) else {
        panic!("a two-field symbol without an identity was given fewer than two operands");
    };
    let innermost = join(first, second);
    operands.fold(innermost, |left, right| join(P::hold(left), right))
}

/// Clones of the flat operands of `application`, and the other fields of its nodes in postorder.
pub fn copied_parts<T, H: Holds<T> + Clone, Rest>(
    application: &T,
    nesting: &impl Nests<T>,
    parts: impl Fn(&T) -> (&H, &H, Rest),
) -> (Vec<H>, Vec<Rest>) {
    let (left, right, rest) = parts(application);
    let mut operands = Vec::new();
    let mut rests = vec![rest];
    let mut pending = vec![left, right];
    while let Some(operand) = pending.pop() {
        if nesting.nests(operand.term()) {
            let (left, right, rest) = parts(operand.term());
            pending.extend([left, right]);
            rests.push(rest);
        } else {
            operands.push(operand.clone());
        }
    }
    operands.reverse();
    rests.reverse();
    (operands, rests)
}

/// As [`Pairs::flatten`], for a type whose fields cannot be moved.
pub fn flat_copy<T, H: Holds<T> + Clone, Rest>(
    term: T,
    nesting: &impl Nests<T>,
    parts: impl Fn(&T) -> (&H, &H, Rest),
    join: impl Fn(H, H, Rest) -> T,
) -> T {
    if !nesting.nests(&term) {
        return term;
    }
    let (operands, rests) = copied_parts(&term, nesting, parts);
    let mut rests = rests.into_iter();
    nest(operands, |left, right| {
        let rest = rests.next().expect("each operand but the first has a node");
        join(left, right, rest)
    })
}
