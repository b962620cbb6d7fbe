//! Moving a subterm out of a term whose type has no placeholder.
//!
//! Such a type may have a `Drop`, which a macro cannot see, and then no code may move its fields. But any code may
//! exchange the content of a `Box`. So a step leaves a leaf such as `Num(0)`, the *stopgap*, in the place of each subterm
//! that it keeps. A type that does have a `Drop` must never meet a value that its owner has not made, and gets a clone.
//!
//! A large `impl Rewrite` excises too. That saves much code, and it [salvages](super::salvage) the `Box`es that are left.

/// How the rules `Self` get at the subterms of a `T`.
pub trait Excise<T> {
    /// `term` in exchange for the stopgap, or else its clone.
    fn take(term: &mut T) -> T;

    /// What the `Box` in the field with this `number` holds.
    fn child(term: &mut T, number: u8) -> &mut T;
}

/// The subterm of `term` that the fields with these numbers lead to. All rules share this code.
#[inline(never)]
pub fn excise<S: Excise<T>, T>(term: &mut T, path: &[u8]) -> T {
    let mut subterm: &mut T = term;
    for &number in path {
        subterm = S::child(subterm, number);
    }
    S::take(subterm)
}

/// The traits that must be in scope for `(&&probe).has_drop()`.
pub mod choose_drop {
    use crate::laws::Probe;

    pub trait WithDrop {
        #[inline(always)]
        fn has_drop(&self) -> bool {
            true
        }
    }

    #[allow(drop_bounds, reason = "it asks for an impl of the type's own")]
    impl<T: Drop> WithDrop for &Probe<T> {}

    pub trait WithoutDrop {
        #[inline(always)]
        fn has_drop(&self) -> bool {
            false
        }
    }

    impl<T> WithoutDrop for Probe<T> {}
}
