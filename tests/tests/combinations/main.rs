//! Features in combination, in a crate that forbids the lints which its own code does not raise.

#![deny(warnings, clippy::pedantic)]
#![forbid(
    ambiguous_glob_reexports,
    dead_code,
    deprecated,
    non_local_definitions,
    non_upper_case_globals,
    private_interfaces,
    unreachable_code,
    unreachable_patterns,
    unsafe_code,
    unused_imports,
    unused_variables,
    clippy::diverging_sub_expression,
    clippy::type_complexity,
    clippy::unnested_or_patterns
)]

mod brackets;
mod crossings;
mod declarations;
mod drops;
mod generic_graphs;
mod generic_teams;
mod generics;
mod graphs;
mod labels;
mod large_searches;
mod lists;
mod lookups;
mod names;
mod normal_forms;
mod parts;
mod passages;
mod placements;
mod positions;
mod salvage;
mod settled;
mod strategies;
mod teams;
mod threads;
mod towers;
mod wide;
mod wrappers;
