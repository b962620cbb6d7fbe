//! The paths through a plan that the interpreter has taken.

use std::cell::RefCell;
use std::collections::BTreeSet;
use std::ops::Range;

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
    Switch SharedLoop LaterLineWins Marked Part LaterPart Exists Classes Fitting Skip Find Same Visited Placement
    Cut Repeat Pick HashedPick Subset Swap Deep SharedDeep Context Members Join Readings KeptWrappers
    Linear Table TableGuard TableBuilds ArmGuard SearchGuard WhereClause NamedPattern
    // Demands.
    DemandHead DemandOperands DemandNormal
    // Moves and templates.
    Cloned Excised Salvaged Moved MovedPair MovedItems Unwrapped KeptLabels Repeated Unseen Lifted Code Fill
    Call TailCall Lent Analyzed Settled ByLimit Resumed Descent Lookup
    // Run times.
    Standing SharedByValue SharedInPlace Through Ids StepByValue OwnStep SieveByValue SieveInPlace SieveHalts
    SieveBehindSet SieveStepOfOtherSet SieveObserved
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

/// The paths that a sweep of these `seeds` must take. The first 200 take all, but some paths are too rare for any 200 to.
pub fn expected(seeds: Range<u64>) -> &'static [Path] {
    let enough = if seeds.start == 0 { 200 } else { 5_000 };
    if seeds.end - seeds.start >= enough {
        ALL
    } else {
        &[]
    }
}
