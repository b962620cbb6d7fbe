//! Running a sieve with core's agenda, on lists that are short enough for the oracle.

use oracle::Tree;
use termatch::__rt::sieve::{Thresholds, Verdict, sift};

use super::data::Data;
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
) -> Result<bool, Failed> {
    let (program, symbol) = (&*rules.program, &sieve.symbol);
    let items: Vec<_> = sieve.rules.iter().map(|rule| rule.items).collect();
    let floor = items
        .iter()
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
    let outcome = sift(
        thresholds,
        &mut operands,
        &items,
        |operand, keys| note_fits(program, sieve, operand, keys),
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
