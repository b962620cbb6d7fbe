//! Tuples and lists of rule sets.

use super::api::Apply;
use super::team::Team;

macro_rules! lists {
    ($([$($generics:tt)*] $list:ty;)*) => {$(
        impl<T, S: Apply<T>, $($generics)*> Apply<T> for $list {
            type Error = S::Error;

            fn rule_names(&self) -> Vec<&'static str> {
                self.iter().flat_map(S::rule_names).collect()
            }

            fn __enlist<'s>(&'s mut self, team: &mut Team<'s, T, S::Error>) {
                for set in self {
                    set.__enlist(team);
                }
            }
        }
    )*};
}

lists! {
    [] [S];
    [const N: usize] [S; N];
    [] Vec<S>;
}

macro_rules! tuples {
    ([$($done:tt)*]) => {};
    ([$($done:tt)*] $next:tt $($later:tt)*) => {
        tuples!(@impl $($done)* $next);
        tuples!([$($done)* $next] $($later)*);
    };
    (@impl $(($index:tt $set:ident))*) => {
        impl<T, E, $($set: Apply<T, Error = E>),*> Apply<T> for ($($set,)*) {
            type Error = E;

            fn rule_names(&self) -> Vec<&'static str> {
                [$(self.$index.rule_names()),*].concat()
            }

            fn __enlist<'s>(&'s mut self, team: &mut Team<'s, T, E>) {
                $(self.$index.__enlist(team);)*
            }
        }
    };
}

tuples!([] (0 S0) (1 S1) (2 S2) (3 S3) (4 S4) (5 S5) (6 S6) (7 S7) (8 S8) (9 S9) (10 S10) (11 S11));
