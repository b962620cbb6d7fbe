//! Running a sieve with core's agenda, on lists that are short enough for the oracle.

use std::cell::RefCell;

use oracle::Tree;
use termatch::__rt::SymbolId;
use termatch::__rt::sieve::{Keys, Lookout, Thresholds, Verdict, sift_behind};

use super::data::{Data, id};
use super::paths::{self, Path};
use super::runtime::{Failed, Rules};
use super::search::{Building, first_match, note_fits};
use super::template::{Builder, flat};
use crate::model::VarId;
use crate::plan::{Action, Sieve};

/// The floor is above the most operands that a generated pattern has.
pub const THRESHOLDS: Thresholds = Thresholds {
    floor: 4,
    patience: 2,
};

/// Sifts `node`, if it is a large application of the sieve's symbol. Gives whether it is.
pub fn run(
    rules: &Rules,
    sieve: &Sieve,
    runtime: &mut dyn Building,
    node: &mut Data,
    lookouts: &[Lookout<Data>],
) -> Result<bool, Failed> {
    let (program, symbol) = (&*rules.program, &sieve.symbol);
    let items = &sieve.filters.items;
    let floor = items
        .iter()
        .chain(lookouts.iter().flat_map(|lookout| lookout.items))
        .fold(THRESHOLDS.floor, |floor, items| floor.max(2 * items));
    if !node.nests_in(symbol, &[]) || node.flat_operands().len() <= floor + 1 {
        return Ok(false);
    }
    let mut whole = node.canonical();
    let mut operands = flat(symbol, &[], vec![node.take()]);
    let thresholds = Thresholds {
        floor,
        patience: Thresholds::USUAL.patience,
    };
    let outcome = sift_behind(
        thresholds,
        &mut operands,
        lookouts,
        Data::target,
        items,
        |operand, keys| note_fits(program, &sieve.filters, operand, keys),
        |rule, picked| step(rules, sieve, rule, runtime, picked, &mut whole),
    );
    let mut builder = Builder::new(program, runtime);
    builder.give(VarId(0), Data::List(operands));
    *node = builder.value(&sieve.rebuilt);
    outcome.map(|()| true)
}

/// Tries one rule on the `picked` operands. `whole` follows the application that they are part of.
fn step(
    rules: &Rules,
    sieve: &Sieve,
    rule: usize,
    runtime: &mut dyn Building,
    picked: &mut Vec<Data>,
    whole: &mut Tree,
) -> Result<Verdict, Failed> {
    let (program, search) = (&*rules.program, &sieve.rules[rule].search);
    let subject = Data::List(picked.clone());
    let Some(found) = first_match(
        program,
        std::slice::from_ref(search),
        &subject,
        Some(runtime),
    )?
    else {
        return Ok(Verdict::Refused);
    };
    let arm = found.arm;
    let Action::Exchange {
        build,
        is_front,
        revisit,
    } = &arm.action
    else {
        paths::take(Path::SieveHalts);
        return Ok(Verdict::Halt);
    };
    if !runtime.may_fire(search.block, arm.rule) {
        return Ok(Verdict::Halt);
    }
    paths::take(if revisit.is_some() {
        Path::SieveInPlace
    } else {
        Path::SieveByValue
    });
    rules.note_step(search.block, arm.rule, || whole.clone());
    for operand in picked.drain(..) {
        let at = whole
            .operands
            .iter()
            .position(|own| *own == operand.canonical());
        whole
            .operands
            .remove(at.expect("a sieve picks among the operands that it has"));
    }
    let built = Builder::new(program, runtime).build(found, build, &mut || subject.clone());
    let mut result = Data::List(flat(&sieve.symbol, &[], built.into_fields()));
    let mut outcome = Ok(());
    if let Some((terms, levels)) = revisit {
        outcome = runtime.finish_exchange(search.block, arm.rule, terms, *levels, &mut result);
    }
    *picked = flat(&sieve.symbol, &[], result.into_fields());
    whole.operands.extend(picked.iter().map(Data::canonical));
    outcome.map(|()| {
        if *is_front {
            Verdict::Front
        } else {
            Verdict::Back
        }
    })
}

thread_local! {
    /// The set and the number of the lookout that was asked for last. A team of the sweep has one earlier set at most.
    static LOOKOUT: RefCell<Option<(Rules, usize)>> = const { RefCell::new(None) };
}

/// The lookout of the current set. Only the first type has symbols.
pub fn lookout(symbol: SymbolId) -> Option<Lookout<Data>> {
    fn keys(operand: &Data, keys: &mut Keys<'_>) {
        let (rules, number) = LOOKOUT.with_borrow(Clone::clone).unwrap();
        let filters = &rules.program.rewriting().impls[0].in_place.lookouts[number];
        note_fits(&rules.program, filters, operand, keys);
    }
    let rules = Rules::current();
    let all = &rules.program.rewriting().impls[0].in_place.lookouts;
    let number = all.iter().position(|own| id(&own.symbol) == symbol)?;
    paths::take(Path::Lookout);
    let items = all[number].items.clone().leak();
    LOOKOUT.set(Some((rules, number)));
    Some(Lookout { items, keys })
}
