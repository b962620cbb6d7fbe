//! The paths through a plan that the interpreter has taken.

use std::cell::RefCell;
use std::collections::BTreeSet;

macro_rules! paths {
    ($($path:ident)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Path { $($path),* }

        /// A sweep must take each of these.
        pub const ALL: &[Path] = &[$(Path::$path),*];
    };
}

paths! {
    // Searches.
    Switch SharedLoop LaterLineWins Exists Classes Fitting Skip Find Same Visited Placement
    Cut Repeat Pick HashedPick Subset Swap Deep SharedDeep Context Members Join Readings KeptWrappers
    Linear Table TableGuard TableBuilds ArmGuard SearchGuard WhereClause NamedPattern
    // Demands.
    DemandHead DemandOperands DemandNormal
    // Moves and templates.
    Cloned Moved MovedPair MovedItems Unwrapped KeptLabels Repeated Unseen Lifted Code Fill
    Call TailCall Lent Analyzed Resumed Descent
    // Run times.
    SharedByValue SharedInPlace Through Ids StepByValue OwnStep SieveByValue SieveInPlace SieveHalts
    Team SeveralGuides Observer Error Limit
    // The oracle has had an answer.
    ExactInnermost ExactOutermost ExactLazy ExactRoot ExactBottomUp ExactTopDown
}

thread_local! {
    static TAKEN: RefCell<BTreeSet<Path>> = const { RefCell::new(BTreeSet::new()) };
}

pub fn take(path: Path) {
    TAKEN.with_borrow_mut(|taken| taken.insert(path));
}

/// Those of this thread.
pub fn taken() -> BTreeSet<Path> {
    TAKEN.with_borrow(Clone::clone)
}

/// The paths that a sweep of so many seeds must take. A few seeds, as when one is looked into, need take none.
pub fn expected(seeds: u64) -> impl Iterator<Item = Path> {
    ALL.iter().copied().filter(move |path| match path {
        Path::SieveHalts => seeds >= 5_000,
        _ => seeds >= 200,
    })
}
