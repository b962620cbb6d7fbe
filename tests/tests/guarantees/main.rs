//! What must hold on every pointer, under every strategy and in every build profile.

#![deny(warnings)]
#![forbid(unsafe_code)]

/// Runs `$check` once for each strategy, with a fresh `$name` that has these impls and a counter.
macro_rules! under_each_strategy {
    ($name:ident $impls:tt $check:block) => {
        under_each_strategy!(@one innermost $name $impls $check);
        under_each_strategy!(@one outermost $name $impls $check);
        under_each_strategy!(@one lazy $name $impls $check);
    };
    (@one $strategy:ident $name:ident { $($ty:ty { $($rules:tt)* })* } $check:block) => {{
        #[derive(Default)]
        struct $name(#[allow(dead_code)] u64);
        termatch::rules! {$(
            impl termatch::Rewrite<$ty> for $name { #![rules(strategy = $strategy)] $($rules)* }
        )*}
        $check
    }};
}

mod accepted;
mod addresses;
mod graphs;
mod kept;
mod reach;
mod stacks;
