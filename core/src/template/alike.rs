//! Types that only behave as a `Box`, a `Vec` or a number.
//!
//! A macro cannot tell `type Child = Box<Expr>` from a pointer of the user's own. Method resolution
//! can: `(&&probe).method(..)` takes the impl for `&Probe` if it applies, and else the one for `Probe`.
//! Code that owns such a field works on a real `Box` or `Vec`, and converts it on the way in and out.

/// The traits that must be in scope for those calls.
pub mod choose_conversion {
    use std::marker::PhantomData;
    use std::ops::Deref;

    use crate::laws::Probe;

    pub trait RealBox<T> {
        #[inline(always)]
        fn boxed(&self, pointer: Box<T>) -> Box<T> {
            pointer
        }

        #[inline(always)]
        fn pointer(&self, boxed: Box<T>) -> Box<T> {
            boxed
        }
    }

    impl<T> RealBox<T> for &Probe<Box<T>> {}

    pub trait OtherPointer<P: Deref<Target: Sized>> {
        #[inline]
        fn boxed(&self, pointer: P) -> Box<P::Target>
        where
            P::Target: Clone,
        {
            Box::new(P::Target::clone(&pointer))
        }

        #[inline]
        #[allow(clippy::boxed_local, reason = "each choice has one signature")]
        fn pointer(&self, boxed: Box<P::Target>) -> P
        where
            P: From<P::Target>,
        {
            P::from(*boxed)
        }
    }

    impl<P: Deref<Target: Sized>> OtherPointer<P> for Probe<P> {}

    pub trait MovingItems<L: IntoIterator> {
        #[inline]
        fn items(&self, list: L) -> Vec<L::Item> {
            Vec::from_iter(list)
        }
    }

    impl<L: IntoIterator> MovingItems<L> for &Probe<L> {}

    pub trait CloningItems<L> {
        fn items<T: Clone>(&self, list: L) -> Vec<T>
        where
            for<'a> &'a L: IntoIterator<Item = &'a T>,
        {
            list.into_iter().cloned().collect()
        }
    }

    impl<L> CloningItems<L> for Probe<L> {}

    pub trait BorrowedText<T: Deref<Target: AsRef<str>>> {
        #[inline(always)]
        fn text<'a>(&self, symbol: &'a T) -> &'a str {
            T::deref(symbol).as_ref()
        }
    }

    impl<T: Deref<Target: AsRef<str>>> BorrowedText<T> for &Probe<T> {}

    /// For an interned `Symbol` of another crate.
    pub trait StaticText<T> {
        #[inline(always)]
        fn text(&self, symbol: &T) -> &'static str
        where
            T: Clone + Into<&'static str>,
        {
            symbol.clone().into()
        }
    }

    impl<T> StaticText<T> for Probe<T> {}

    /// A type that a literal can have.
    pub trait Primitive {}

    macro_rules! primitives {
        ($($ty:ty),*) => {$(impl Primitive for $ty {})*};
    }

    primitives!(
        u8, u16, u32, u64, u128, usize, i8, i16, i32, i64, i128, isize
    );
    primitives!(f32, f64, bool, char, &str, &[u8]);

    pub trait OwnLiteral<T> {
        #[inline(always)]
        fn literal(&self, literal: T) -> T {
            literal
        }
    }

    impl<T: Primitive> OwnLiteral<T> for &Probe<T> {}

    pub trait ConvertedLiteral<T> {
        #[inline]
        fn literal<L>(&self, literal: L) -> T
        where
            T: From<L>,
        {
            T::from(literal)
        }
    }

    impl<T> ConvertedLiteral<T> for Probe<T> {}

    /// Stands for `T`, which is to be built from an integer without a suffix. `Types` are six that the
    /// integer fits, from the most wanted on. Left to itself, rustc would take `i32` wherever `T` has a choice.
    pub struct Integer<T, Types>(PhantomData<fn(T, Types)>);

    impl<T> Probe<T> {
        #[inline(always)]
        pub fn integer<Types>(self) -> Integer<T, Types> {
            Integer(PhantomData)
        }
    }

    impl<T: Primitive, Types> OwnLiteral<T> for &&&&&&&Integer<T, Types> {}

    macro_rules! integers {
        ($($choice:ident: $ty:ident for $receiver:ty;)*) => {$(
            pub trait $choice<T: From<L>, L> {
                #[inline]
                fn literal(&self, literal: L) -> T {
                    T::from(literal)
                }
            }

            impl<T: From<$ty>, A, B, C, D, E, F> $choice<T, $ty> for $receiver {}
        )*};
    }

    integers! {
        FirstInteger: A for &&&&&&Integer<T, (A, B, C, D, E, F)>;
        SecondInteger: B for &&&&&Integer<T, (A, B, C, D, E, F)>;
        ThirdInteger: C for &&&&Integer<T, (A, B, C, D, E, F)>;
        FourthInteger: D for &&&Integer<T, (A, B, C, D, E, F)>;
        FifthInteger: E for &&Integer<T, (A, B, C, D, E, F)>;
        SixthInteger: F for &Integer<T, (A, B, C, D, E, F)>;
    }

    impl<T, Types> ConvertedLiteral<T> for Integer<T, Types> {}
}
