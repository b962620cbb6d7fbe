//! Running a sieve with core's agenda, on lists that are short enough for the oracle.

use std::cell::RefCell;
use std::rc::Rc;

use oracle::Tree;
use termatch::__rt::sieve::{self, Keys, SieveRules, Thresholds, Verdict, sift};

use super::data::Data;
use super::paths::{self, Path};
use super::runtime::{Failed, Inert, Rules};
use super::search::{Building, first_match, note_fits};
use super::template::{Builder, flat};
use crate::model::VarId;
use crate::plan::{Action, Arm, Sieve, Worth};

/// The floor is above the most operands that a generated pattern has.
pub const THRESHOLDS: Thresholds = Thresholds {
    floor: 4,
    patience: 2,
};

thread_local! {
    /// The applications whose operands are loose, as the oracle sees them. The innermost is the last.
    static WHOLES: RefCell<Vec<Tree>> = const { RefCell::new(Vec::new()) };
}

/// Sifts `node`, if it is a large application of the sieve's symbol. Gives whether it is.
pub fn by_value(rules: &Rules, sieve: &Sieve, runtime: &mut dyn Building, node: &mut Data) -> bool {
    let items = &sieve.filters.items[..sieve.steps];
    let thresholds = THRESHOLDS.for_items(*items.iter().max().unwrap());
    if !node.nests_in(&sieve.symbol, &[]) || !thresholds.is_large(node.flat_operands().len()) {
        return false;
    }
    let keys =
        |operand: &Data, keys: &mut Keys<'_>| note_fits(&rules.program, sieve, operand, keys);
    let (outcome, operands) = with_loose_operands(sieve, node.take(), |operands| {
        sift(thresholds, operands, items, keys, |rule, picked, _| {
            let (verdict, step) = try_rule(rules, sieve, rule, runtime, picked)?;
            if step.is_some() {
                paths::take(Path::SieveByValue);
                *picked = flat(&sieve.symbol, &[], std::mem::take(picked));
                note_results(picked);
            }
            Ok::<_, Failed>(verdict)
        })
    });
    outcome.unwrap();
    *node = rebuilt(rules, sieve, operands);
    true
}

/// Gives what `run` does, and the operands that it leaves.
pub fn with_loose_operands<R>(
    sieve: &Sieve,
    node: Data,
    run: impl FnOnce(&mut Vec<Data>) -> R,
) -> (R, Vec<Data>) {
    WHOLES.with_borrow_mut(|wholes| wholes.push(node.canonical()));
    let mut operands = flat(&sieve.symbol, &[], vec![node]);
    let result = run(&mut operands);
    WHOLES.with_borrow_mut(Vec::pop);
    (result, operands)
}

pub fn rebuilt(rules: &Rules, sieve: &Sieve, operands: Vec<Data>) -> Data {
    let runtime = &mut Inert;
    let mut builder = Builder::new(&rules.program, runtime);
    builder.give(VarId(0), Data::List(operands));
    builder.value(&sieve.rebuilt)
}

/// Tries one rule on the `picked` operands. After a step, it also gives the arm that has made it.
pub fn try_rule<'p>(
    rules: &'p Rules,
    sieve: &'p Sieve,
    rule: usize,
    runtime: &mut dyn Building,
    picked: &mut Vec<Data>,
) -> Result<(Verdict, Option<&'p Arm>), Failed> {
    if rule >= sieve.steps {
        paths::take(Path::SieveBehindSet);
    }
    let (program, search) = (&*rules.program, &sieve.rules[rule].search);
    let subject = Data::List(picked.clone());
    let searches = std::slice::from_ref(search);
    let Some(found) = first_match(program, searches, &subject, Some(runtime))? else {
        return Ok((Verdict::Refused, None));
    };
    let arm = found.arm;
    let Action::Exchange {
        build, is_front, ..
    } = &arm.action
    else {
        paths::take(Path::SieveHalts);
        return Ok((Verdict::Halt, None));
    };
    if !runtime.may_fire(search.block, arm.rule) {
        return Ok((Verdict::Halt, None));
    }
    WHOLES.with_borrow_mut(|wholes| {
        let whole = wholes.last_mut().unwrap();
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
    });
    let built = Builder::new(program, runtime).build(found, build, &mut || subject.clone());
    *picked = built.into_fields();
    let end = if *is_front {
        Verdict::Front
    } else {
        Verdict::Back
    };
    Ok((end, Some(arm)))
}

/// The last step has given these flat `results`.
pub fn note_results(results: &[Data]) {
    WHOLES.with_borrow_mut(|wholes| {
        let whole = wholes.last_mut().unwrap();
        whole.operands.extend(results.iter().map(Data::canonical));
    });
}

/// The keys of a sieve are a plain function, so each of these stands for one of the sieves in `ASKED`.
const KEYS: [fn(&Data, &mut Keys<'_>); 8] = [
    keys::<0>, keys::<1>, keys::<2>, keys::<3>, keys::<4>, keys::<5>, keys::<6>, keys::<7>,
];

/// A sieve by its set and its number there, and the time at which its rules were last asked for.
type Asked = (Rules, usize, u64);

thread_local!(static ASKED: RefCell<Vec<Asked>> = const { RefCell::new(Vec::new()) });

fn keys<const SLOT: usize>(operand: &Data, keys: &mut Keys<'_>) {
    let (rules, number, _) = ASKED.with_borrow(|asked| asked[SLOT].clone());
    note_fits(&rules.program, &sieves(&rules)[number], operand, keys);
}

/// The sieves in place. Only the first type has symbols.
pub fn sieves(rules: &Rules) -> &[Sieve] {
    &rules.program.rewriting().impls[0].in_place.sieves
}

pub fn rules_for(rules: &Rules, term: &Data) -> Option<SieveRules<Data>> {
    let number = sieves(rules)
        .iter()
        .position(|own| term.nests_in(&own.symbol, &[]))?;
    let own = &sieves(rules)[number];
    let slot = ASKED.with_borrow_mut(|asked| {
        let now = asked.iter().map(|entry| entry.2 + 1).max().unwrap_or(1);
        asked.resize(KEYS.len(), (rules.clone(), number, 0));
        let is_own =
            |entry: &Asked| Rc::ptr_eq(&entry.0.program, &rules.program) && entry.1 == number;
        let oldest = (0..KEYS.len()).min_by_key(|&slot| asked[slot].2).unwrap();
        let slot = asked.iter().position(is_own).unwrap_or(oldest);
        asked[slot] = (rules.clone(), number, now);
        slot
    });
    Some(SieveRules {
        sieve: number,
        items: own.filters.items.clone().leak(),
        steps: own.steps,
        is_complete: own.is_complete,
        worth: match own.worth {
            Worth::Never => sieve::Worth::Never,
            Worth::UnlessObserved => sieve::Worth::UnlessObserved,
            Worth::Always => sieve::Worth::Always,
        },
        keys: KEYS[slot],
    })
}
